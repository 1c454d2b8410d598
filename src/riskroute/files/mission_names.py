"""Where each flight's mission goes in an export. The field sheet gives the same names."""

import re
from pathlib import PurePosixPath

from riskroute.model.plan import Plan
from riskroute.style.wording import slug

# A file's name, but for its format's suffix.
MISSION_NAME = re.compile(r"flight-\d+-[a-z0-9-]+-\d+-(?P<code>[0-9a-f]{6})")
FOLDER_NAME = re.compile(r"day-\d+|(crew|stop)-\d+(-[a-z0-9-]+)?")


def mission_paths(plan: Plan, code: str, suffix: str = "") -> list[PurePosixPath]:
    """For each route, within the export's folder. Folders sort by name into the order flown."""
    paths, folders, flights = [], _folders(plan), max(len(plan.routes), 10)
    for row, route in enumerate(plan.routes):
        flight = _numbered("flight", row + 1, flights, slug(route.drone_type) or "drone")
        paths.append(PurePosixPath(*folders.get(row, ()), f"{flight}-{route.drone}-{code}{suffix}"))
    return paths


def _folders(plan: Plan) -> dict[int, list[str]]:
    """By the route's row. Numbers keep apart names that are alike as slugs."""
    bases, drives = [base.name for base in plan.problem.bases], plan.problem.crew.launch_points
    last_day = max((day.day for day in plan.days), default=1)
    most_stops = max((len(day.stops) for day in plan.days), default=1)
    folders: dict[int, list[str]] = {}
    for day in plan.days if drives or last_day > 1 else ():
        above = [_numbered("day", day.day, last_day)]
        if drives and len(bases) > 1:
            above.append(_numbered("crew", bases.index(day.base) + 1, len(bases), slug(day.base)))
        for number, stop in enumerate(day.stops, 1):
            own = [_numbered("stop", number, most_stops, slug(stop.name))] if drives else []
            folders |= dict.fromkeys(stop.routes, above + own)
    return folders


def _numbered(kind: str, number: int, last: int, name: str = "") -> str:
    return f"{kind}-{number:0{len(str(last))}}" + f"-{name}" * bool(name)
