"""Changes to a scenario's keys and sections."""

from copy import deepcopy
from typing import Any

from riskroute.app.changes import roles
from riskroute.app.changes.change import Change, free_name
from riskroute.app.changes.values import is_blank, typed
from riskroute.app.views.labels import label_of
from riskroute.app.work.draft import FIELDS, Draft, Table
from riskroute.app.work.refusal import RefusalError, at_field, given, one_of
from riskroute.model.day.crew import AT_SITES
from riskroute.model.fields import FILE, POINT, REQUIRED
from riskroute.model.problem import MAX_BASES, MAX_DRONE_TYPES
from riskroute.read.assemble import base_position
from riskroute.read.job import RIVAL_RISKS
from riskroute.read.scenario import MAX_OBSTACLES
from riskroute.runtime.errors import InputError, collected_warnings

_LISTS = {"bases": MAX_BASES, "drones": MAX_DRONE_TYPES, "obstacles": MAX_OBSTACLES}
_OF_A_BASE = ("base", "lands_at")


def set_field(change: Change, edit: Table) -> str:
    path, value = given(edit, "field", str), edit.get("value")
    section, *middle, key = path.split(".") if "." in path else ("", path)
    if key not in FIELDS.get(section, ()) or len(middle) != (section in _LISTS):
        raise RefusalError(f"there is no setting {path!r:.60}")
    with at_field(path):
        if section not in _LISTS:
            _set(change, section, change.draft.table(section), key, value)
        elif middle[0] == str(len(change.draft.settings[section])):
            append(change, {"section": section, "values": {key: value}})
        else:
            _set(change, section, _entry(change.draft, section, middle[0]), key, value)
    return f"Change {label_of(section, key).lower()}"


def append(change: Change, edit: Table) -> str:
    most, section = one_of(edit, "section", _LISTS), edit["section"]
    entries, noun, values = (
        change.draft.settings[section],
        section[:-1],
        given(edit, "values", dict, {}),
    )
    if len(entries) >= most:
        raise RefusalError(f"a job has at most {most:,} {section}")
    taken = {f"{noun} 1", *(own["name"] for own in entries)}
    entries.append(entry := {"name": free_name(noun, taken) if entries else noun})
    needed = [key for key, own in FIELDS[section].items() if own.default is REQUIRED]
    for key in dict.fromkeys([*values, *(own for own in needed if own != "name")]):
        if key not in FIELDS[section]:
            raise RefusalError(f"{section} have no setting {key!r:.60}")
        with at_field(f"{section}.{len(entries) - 1}.{key}"):
            _set(change, section, entry, key, values.get(key))
    bases, drones = change.draft.settings["bases"], change.draft.settings["drones"]
    for drone in drones if len(bases) > 1 else ():
        drone.setdefault("base", bases[0]["name"])
    if section == "bases" and len(bases) > 1:
        like = {key: deepcopy(own) for key, own in drones[0].items() if key not in _OF_A_BASE}
        name = free_name("drone", {"drone 1", *(own["name"] for own in drones)})
        drones.append(like | {"name": name, "base": entry["name"]})
        change.notices.append(f"{entry['name']} was given drones like those of the first base.")
    return f"Add {'an' if noun == 'obstacle' else 'a'} {noun}"


def delete(change: Change, edit: Table) -> str:
    one_of(edit, "section", _LISTS)
    section, settings = edit["section"], change.draft.settings
    entry = _entry(change.draft, section, str(edit.get("index")))
    if section == "drones" and len(settings["drones"]) == 1:
        raise RefusalError("a job needs one type of drone")
    settings[section] = [own for own in settings[section] if own is not entry]
    if section == "bases":
        others = [own for own in settings["drones"] if own.get("base") != entry["name"]]
        if 0 < len(others) < len(settings["drones"]):
            change.notices.append(f"The drones of {entry['name']} were removed with it.")
            settings["drones"] = others
        _rename_base(change.draft, entry["name"], None)
    return f"Remove {entry['name']}"


def _entry(draft: Draft, section: str, index: str) -> Table:
    entries = {str(row): own for row, own in enumerate(draft.settings[section])}
    if index not in entries:
        raise RefusalError(f"there is no entry {index!r:.20} among the {section}")
    return entries[index]


def _set(change: Change, section: str, table: Table, key: str, value: Any) -> None:
    field, label, draft = FIELDS[section][key], label_of(section, key), change.draft
    if field.kind is FILE:
        names = [] if is_blank(value) else value if isinstance(value, list) else [value]
        if key == "launch_points" and value == AT_SITES:
            roles.assign(change, key, [])
            table[key] = AT_SITES
        else:
            roles.assign(change, key, [given({key: own}, key, str) for own in names])
        return
    if is_blank(value) or (value is False and field.default is False):
        if field.default is REQUIRED or key == "name":
            raise InputError(f"{label} cannot be empty")
        if table.pop(key, None) is not None and not section:
            roles.follow_option(change, key)
        return
    value = typed(field, value, label)
    if field.kind is POINT and (listing := change.before.unedited) is not None:
        with collected_warnings():
            base_position(table["name"], tuple(value), listing.records)
    if key == "name" and section != "obstacles":
        if any(own["name"] == value for own in draft.settings[section] if own is not table):
            raise InputError(f"the name {value!r} is already taken")
        if section == "bases":
            _rename_base(draft, table["name"], value)
    if key in _OF_A_BASE and value not in [own["name"] for own in draft.settings["bases"]]:
        raise InputError(f"there is no base {value!r}")
    _unset_rivals(draft, key)
    was, table[key] = table.get(key), value
    if not section and was != value:
        roles.follow_option(change, key)


def _unset_rivals(draft: Draft, key: str) -> None:
    for rival in RIVAL_RISKS - {key} if key in RIVAL_RISKS else ():
        draft.settings["risk"].pop(rival, None)
    for drone in draft.settings["drones"] if key == "gsd_cm" else ():
        drone.pop("altitude_m", None)
    if key == "altitude_m":
        draft.settings["survey"].pop("gsd_cm", None)


def _rename_base(draft: Draft, old: str, new: str | None) -> None:
    bases = draft.settings["bases"]
    for drone in draft.settings["drones"]:
        for key in _OF_A_BASE:
            if drone.get(key) == old:
                del drone[key]
                if new is not None or (key == "base" and len(bases) > 1):
                    drone[key] = new or bases[0]["name"]
