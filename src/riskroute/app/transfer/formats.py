"""What can be downloaded, and the options of each."""

from typing import NamedTuple

from riskroute.model.fields import METRES, TEXT, Field
from riskroute.model.fleet import ALTITUDE
from riskroute.write.export import MAP_WRITERS
from riskroute.write.missions.formats import MISSION_FORMATS


class Format(NamedTuple):
    label: str
    kind: str
    options: tuple[str, ...] = ()


OPTIONS = {
    own.name: own
    for own in (
        Field("altitude_m", None, ALTITUDE, "fly at this height instead", unset="the plan's"),
        Field("stagger_m", 0.0, METRES, "fly each drone this much above the last"),
        Field("max_leg_m", None, METRES, "split longer legs with waypoints"),
        Field("autopilot", None, TEXT, "whose commands and limits"),
        Field("trigger", None, TEXT, "the photo command", unset="the autopilot's"),
        Field("drone", None, TEXT, "the model that the files name", unset="the plan's"),
    )
}
_LABELS = {
    "qgc": "QGroundControl",
    "waypoints": "Mission Planner",
    "litchi": "Litchi",
    "dji": "DJI Pilot 2",
    "dji-fly": "DJI Fly",
    "geojson": "GeoJSON",
    "kml": "Google Earth (KML)",
    "csv": "Spreadsheet (CSV)",
}
_OF_MISSIONS = ("altitude_m", "stagger_m", "max_leg_m")
FORMATS = {
    **{
        name: Format(_LABELS.get(name, name), "missions", (*own.options, *_OF_MISSIONS))
        for name, own in MISSION_FORMATS.items()
    },
    **{name: Format(_LABELS.get(name, name.upper()), "map") for name in MAP_WRITERS},
    **{name: Format(f"Picture ({name.upper()})", "map") for name in ("png", "svg", "pdf")},
    "report": Format("Report", "document"),
    "sheet": Format("Field sheet", "document"),
    "plan": Format("Plan file", "document"),
    "scenario": Format("Scenario with its files", "document"),
}
