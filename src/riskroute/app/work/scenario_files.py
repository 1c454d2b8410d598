"""A draft as the files that the command reads. The app reads the same ones."""

import json
import re
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from riskroute.app.work.draft import SECTIONS, Draft, Table

SCENARIO = "scenario.toml"
NO_SITES, EDITS = "no-sites.geojson", "edits.geojson"
ZONES, LAUNCH_POINTS = "drawn-zones.geojson", "drawn-launch-points.geojson"
NAMES = (SCENARIO, NO_SITES, EDITS, ZONES, LAUNCH_POINTS)

# Said of launch points, which the reader would otherwise doubt if they lay far from the sites.
_DEGREES = {"crs": {"type": "name", "properties": {"name": "urn:ogc:def:crs:OGC:1.3:CRS84"}}}


def scenario_text(draft: Draft, geographic: bool, put: Callable[[str, str], str]) -> str:
    """`put` takes the name and text of a file of drawn things, and says what to call it."""
    draft = draft.copy()
    if "sites" not in draft.settings:
        draft.settings["sites"] = put(NO_SITES, geojson_text([]))
    if draft.edits:
        draft.settings["edits"] = put(EDITS, geojson_text(draft.edits.values()))
    if draft.zones:
        drawn = put(ZONES, geojson_text(draft.zones.values()))
        draft.set_paths("zones", [*draft.paths("zones"), drawn])
    if draft.launch_points:
        text = geojson_text(draft.launch_points.values(), geographic)
        draft.set_paths("launch_points", [put(LAUNCH_POINTS, text)])
    return "\n".join(_lines(draft.settings)) + "\n"


def geojson_text(features: Iterable[Table], in_degrees: bool = False) -> str:
    head = json.dumps({"type": "FeatureCollection", **(_DEGREES if in_degrees else {})})[:-1]
    return f'{head}, "features": [\n' + ",\n".join(map(json.dumps, features)) + "\n]}\n"


def _lines(settings: Table) -> Iterator[str]:
    top = {key: own for key, own in settings.items() if key not in SECTIONS}
    yield from _pairs({"sites": top["sites"]} | top)
    for name, section in SECTIONS.items():
        for table in settings[name] if section.many else filter(None, [settings[name]]):
            yield f"\n[[{name}]]" if section.many else f"\n[{name}]"
            yield from _pairs(table)


def _pairs(table: Table) -> Iterator[str]:
    for key, value in table.items():
        name = key if re.fullmatch(r"\w+", key, re.ASCII) else _value(key)
        yield f"{name} = {_value(value)}"


def _value(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(_pairs(value)) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_value, value)) + "]"
    # JSON's numbers, truths and escapes are TOML's too, which also wants DEL escaped.
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
