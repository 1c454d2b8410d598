"""The page's forms, derived from the fields' declarations."""

from collections.abc import Mapping
from functools import cache
from typing import Any

from riskroute.app.changes import zones
from riskroute.app.transfer.formats import FORMATS, OPTIONS
from riskroute.app.transfer.uploads import LIMITS
from riskroute.app.views import labels
from riskroute.app.work.draft import FIELDS, SECTIONS
from riskroute.model.drone_models import MODELS
from riskroute.model.fields import DATE, FILE, POINT, REQUIRED, SWITCH, TEXT, Field, declared
from riskroute.model.mapping.cameras import CAMERAS, Camera
from riskroute.model.risk import REFERENCES
from riskroute.model.variables import VARIABLES, Variable
from riskroute.read import edits
from riskroute.read.tables.text import MAX_FILE_BYTES
from riskroute.write.missions.dji_drones import DJI_DRONES
from riskroute.write.missions.formats import CHOICES

_CHOICES: dict[str, Mapping[str, str]] = {
    "drones.model": {name: model.title for name, model in MODELS.items()},
    "survey.camera": {name: name for name in CAMERAS},
    "decimal": {".": "point (1.5)", ",": "comma (1,5)"},
    **{f"zones.{key}_above": {own: own for own in REFERENCES} for key in ("floor", "ceiling")},
    **{f"export.{key}": {own: own for own in names} for key, names in CHOICES.items()},
}


@cache
def schema() -> dict[str, Any]:
    order = ["drones", "", *SECTIONS]
    return {
        "sections": [_section(name) for name in dict.fromkeys(order)],
        "common": labels.COMMON,
        "site_fields": [_site_field(key, own) for key, own in edits.PROPERTIES.items()],
        "zone_fields": [_field("zones", key, own) for key, own in zones.PROPERTIES.items()],
        "camera_fields": [_field("camera", own.name, own) for own in declared(Camera)],
        "drone_models": [{"name": name, "format": _usual_format(name)} for name in MODELS],
        "formats": [
            {"name": name, "label": own.label, "kind": own.kind}
            | {"options": [_field("export", key, OPTIONS[key]) for key in own.options]}
            for name, own in FORMATS.items()
        ],
        "sweep": [
            {"name": name, "label": label, "unit": own.kind.unit}
            | {"of_drones": Variable(name).of_drones}
            for name, own in VARIABLES.items()
            for label in [labels.label_of(section_of(own), own.name)]
        ],
        "limits": {"usual_bytes": MAX_FILE_BYTES} | LIMITS,
    }


def section_of(field: Field) -> str:
    return next(name for name, own in FIELDS.items() if field in own.values())


def _usual_format(model: str) -> str:
    return DJI_DRONES[model].app.format if model in DJI_DRONES else "waypoints"


def _section(name: str) -> dict[str, Any]:
    rank = {own: number for number, own in enumerate(labels.COMMON)}
    keys = sorted(FIELDS[name], key=lambda key: rank.get(_path(name, key), len(rank)))
    return {
        "key": name,
        "label": labels.SECTIONS.get(name, name.capitalize()),
        "help": SECTIONS[name].help if name else "",
        "many": bool(name) and SECTIONS[name].many,
        "fields": [_field(name, key, FIELDS[name][key]) for key in keys],
    }


def _site_field(key: str, field: Field) -> dict[str, Any]:
    """A window is shown and typed on the clock, where the model has minutes."""
    if key in edits.WINDOW:
        help = f"the {key} time at which its work may start, as in 14:30"
        field = field._replace(kind=TEXT, help=help, unset="any time")
    return _field("sites", key, field)


def _field(section: str, key: str, field: Field) -> dict[str, Any]:
    choices = _CHOICES.get(_path(section, key))
    group = next((name for name, keys in labels.GROUPS.items() if key in keys), None)
    group = group or ("Limits" if field.more_is else "Reading the file")
    return {
        "key": key,
        "label": labels.label_of(section, key),
        "type": "choice" if choices else _type(field),
        "many": field.many,
        "unit": field.kind.unit,
        "help": field.help,
        "allowed": field.kind.wording,
        "default": field.default_wording,
        "required": field.default is REQUIRED,
        "choices": choices and [{"value": k, "label": own} for k, own in choices.items()],
        "common": _path(section, key) in labels.COMMON,
        "group": labels.SECTIONS.get(section, section.capitalize()) if section else group,
    }


def _type(field: Field) -> str:
    for kind, name in ((SWITCH, "switch"), (FILE, "file"), (DATE, "date"), (POINT, "point")):
        if field.kind is kind:
            return name
    if field.name.endswith("_column"):
        return "column"
    if field.kind.wording == "a time of day":
        return "time"
    return {int: "integer", float: "number"}.get(field.kind.type, "text")


def _path(section: str, key: str) -> str:
    return f"{section}.{key}" if section else key
