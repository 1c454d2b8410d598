"""Marks a plan's missions, and keeps those of an earlier one from being flown by mistake."""

import hashlib
import os
import re
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from riskroute.files.atomic import write_files
from riskroute.files.mission_names import FOLDER_NAME, MISSION_NAME, mission_paths
from riskroute.files.windows import window_words
from riskroute.model.plan import Plan
from riskroute.runtime.errors import InputError, warn
from riskroute.style.wording import counted
from riskroute.write.lines import camera_runs
from riskroute.write.missions.formats import MISSION_FORMATS
from riskroute.write.missions.waypoints import slowed
from riskroute.write.track import Track

SUPERSEDED = "superseded"
_SUFFIXES = "|".join(re.escape(format.suffix) for format in MISSION_FORMATS.values())
_MISSION = re.compile(f"{MISSION_NAME.pattern}({_SUFFIXES})")
_COMPANION = re.compile(
    rf"(field-sheet|drive)-({'|'.join(MISSION_FORMATS)})-(?P<code>[0-9a-f]{{6}})\.(html|gpx)"
)


def sheet_name(format: str, code: str) -> str:
    return f"field-sheet-{format}-{code}.html"


def drive_name(format: str, code: str) -> str:
    return f"drive-{format}-{code}.gpx"


def plan_code(plan: Plan, format: str, tracks: Sequence[Track]) -> str:
    """Six characters that change with the flights, heights, speeds, photographs, zones or times."""
    fastest_ms = MISSION_FORMATS[format].fastest_ms
    flown = [
        (
            track.route.drone_type,
            track.route.drone,
            track.drone.climb_ms,
            track.drone.descent_ms,
            [(s.at, s.height_m, s.speed_ms, s.hold_s) for s in slowed(track, fastest_ms).stops],
        )
        for track in tracks
    ]
    zones = {id(zone): zone for track in tracks for zone in track.no_fly_zones}
    forbidden = [zone.geometry.wkt for zone in zones.values()]
    lines = [(t.photo_spacing_m, camera_runs(t.stops)) for t in tracks if t.survey]
    windows = [
        ([stop.wait_s for stop in t.stops], [window_words(plan.problem, s) for s in t.route.sites])
        for t in tracks
        if t.not_before_s
    ]
    everything = flown, forbidden, *lines, *_timetable(plan), *windows
    return hashlib.sha256(ascii(everything).encode()).hexdigest()[:6]


def _timetable(plan: Plan) -> Iterator[object]:
    """All that the folders, the sheet and the drive say beyond the flights themselves."""
    if plan.days:
        yield plan.problem.day_starts, [(base.name, base.at) for base in plan.problem.bases]
        yield (
            [round(60 * route.start_min) for route in plan.routes],
            [*map(str, mission_paths(plan, ""))],
        )
        yield [round(60 * day.minutes) for day in plan.days]


def write_folder(folder: Path, contents: Mapping[Path, str | bytes], code: str) -> None:
    """Write all of the files or none, and then put those of earlier exports aside."""
    needed = {parent for path in contents for parent in path.parents if folder in parent.parents}
    new = {each for each in needed if not os.path.lexists(each)}
    try:
        write_files(contents)
    finally:
        _remove_if_empty(new)
    _retire_others(folder, code, needed)


def _retire_others(folder: Path, code: str, needed: Container[Path]) -> None:
    """Move files with another code to a subfolder, under a suffix that no station opens."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        stale = [path for path, own in _exported(folder, needed) if own != code]
        for path in stale:
            (folder / SUPERSEDED).mkdir(exist_ok=True)
            path.replace(folder / SUPERSEDED / f"{path.name}.old")
    except OSError as error:
        raise InputError(
            f"{folder}: earlier missions could not be cleared ({error.strerror}); "
            f"fly only files with {code} in their names"
        ) from None
    _remove_if_empty({each for path in stale for each in path.parents if folder in each.parents})
    if missions := sum(bool(_MISSION.fullmatch(path.name)) for path in stale):
        moved = counted(missions, "mission file")
        warn(f"moved {moved} of an earlier export to {folder / SUPERSEDED}")


def _exported(folder: Path, needed: Container[Path]) -> Iterator[tuple[Path, str]]:
    """Files named as exports name them, with their codes. A link is followed only if in use."""
    for path in folder.iterdir():
        if match := _MISSION.fullmatch(path.name) or _COMPANION.fullmatch(path.name):
            yield path, match["code"]
        elif FOLDER_NAME.fullmatch(path.name) and (
            path in needed or (path.is_dir() and not path.is_symlink())
        ):
            yield from _exported(path, needed)


def _remove_if_empty(folders: Iterable[Path]) -> None:
    for folder in sorted(folders, reverse=True):
        with suppress(OSError):
            folder.rmdir()
