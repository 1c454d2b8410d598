"""Drawing and editing launch points. The first edit copies those of the user's file."""

from collections.abc import Iterable

from riskroute.app.changes.change import Change, free_name
from riskroute.app.changes.values import typed
from riskroute.app.work.draft import FIELDS, Table, feature, point
from riskroute.app.work.reading import Reading
from riskroute.app.work.refusal import RefusalError, at_field
from riskroute.model import checks
from riskroute.model.day.crew import AT_SITES
from riskroute.model.fleet import Base
from riskroute.read.crew.launch_file import read_launch_file
from riskroute.read.gis.crs import users_crs
from riskroute.read.job import picked
from riskroute.read.options import FileOptions
from riskroute.runtime.errors import collected_warnings


def add(change: Change, geometry: Table, properties: Table) -> str:
    points = _editable(change)
    key, name = free_name("launch", points), free_name("Launch", _names(points))
    points[key] = feature(None, {"name": name})
    alter(change, key, geometry, properties)
    return key


def alter(change: Change, key: str, geometry: Table | None, properties: Table) -> str:
    own, geographic = _point(change, key), change.before.geographic
    for name, value in properties.items():
        if name != "name":
            raise RefusalError(f"launch points have no property {name!r:.60}")
        with at_field(name):
            own["properties"][name] = value = typed(FIELDS["bases"][name], value, "Name")
        if _names(change.draft.launch_points).count(value) > 1:
            raise RefusalError(f"the name {value!r} is already taken", field=name)
    if geometry is not None:
        if geometry.get("type") != "Point" or not isinstance(geometry.get("coordinates"), list):
            raise RefusalError("a launch point is a single point")
        at = geometry["coordinates"][:2][:: -1 if geographic else 1]
        own["geometry"] = point(checks.point(at, geographic, "the launch point"), geographic)
    return str(own["properties"]["name"])


def remove(change: Change, key: str) -> str:
    name = _point(change, key)["properties"]["name"]
    del change.draft.launch_points[key]
    return str(name)


def listed(reading: Reading) -> dict[str, Table]:
    """Those drawn, or all in the user's file, also the ones that cannot be used."""
    job, listing = reading.job, reading.unedited
    if job is None or listing is None or not reading.draft.paths("launch_points"):
        return reading.draft.launch_points
    how, given = FileOptions(**picked(FileOptions, job.settings)), job.settings
    terms = users_crs(given.get("launch_crs")), given.get("launch_sheet")
    with collected_warnings():
        found = read_launch_file(given["launch_points"], listing.records, how, *terms)
    return as_features(found.points, reading.geographic)


def as_features(points: Iterable[Base], geographic: bool) -> dict[str, Table]:
    return {
        f"launch {number}": feature(point(own.at, geographic), {"name": own.name})
        for number, own in enumerate(points, 1)
    }


def _editable(change: Change) -> dict[str, Table]:
    draft, crew = change.draft, change.draft.settings["crew"]
    if "drive_minutes" in crew:
        raise RefusalError(
            "the drive times are those of these launch points; remove their file first", 409
        )
    if "launch_points" in crew:
        if crew["launch_points"] == AT_SITES:
            change.notices.append("The crew now launches from the points that you draw.")
        else:
            draft.launch_points = listed(change.before)
        del crew["launch_points"]
        for key in ("launch_crs", "launch_sheet"):
            draft.settings.pop(key, None)
    return draft.launch_points


def _point(change: Change, key: str) -> Table:
    if key not in (points := _editable(change)):
        raise RefusalError(f"there is no launch point {key!r:.60}", 404)
    return points[key]


def _names(points: dict[str, Table]) -> list[str]:
    return [own["properties"]["name"] for own in points.values()]
