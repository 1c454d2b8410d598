"""Drawing and editing sites, areas and corridors."""

from typing import Any

from riskroute.app.changes.change import Change, free_name
from riskroute.app.changes.values import is_blank, typed
from riskroute.app.views.labels import label_of
from riskroute.app.work.draft import Table, feature
from riskroute.app.work.refusal import RefusalError, at_field
from riskroute.read.edits import PROPERTIES, WINDOW, checked_edit, window_clock
from riskroute.read.listing import Listing

_NOUNS = {"Point": "Site", "LineString": "Corridor", "MultiLineString": "Corridor"}


def add(change: Change, geometry: Table, properties: Table) -> str:
    records = _listing(change).records
    taken = {*records.ids, *records.dropped_ids, *(own.id for own in records.left_out)}
    name = free_name(_NOUNS.get(str(geometry.get("type")), "Area"), taken | {*change.draft.edits})
    change.draft.edits[name] = feature(None, {"id": name, "edit": "add"})
    alter(change, name, geometry, properties)
    return name


def alter(change: Change, name: str, geometry: Table | None, properties: Table) -> str:
    edited = _edit_of(change, name)
    own = edited["properties"]
    for key, value in properties.items():
        if key not in PROPERTIES:
            raise RefusalError(f"sites have no property {key!r:.60}")
        with at_field(key):
            own[key] = _value(key, value)
    edited["properties"] = own = {key: value for key, value in own.items() if value is not None}
    edited["geometry"] = geometry or edited["geometry"]
    checked_edit(edited, change.before.geographic, name)
    if edited["geometry"] is None and own.keys() <= {"id", "edit", "was"}:
        del change.draft.edits[name]
    return name


def remove(change: Change, name: str) -> str:
    own = _edit_of(change, name)["properties"]
    if own["edit"] == "add":
        del change.draft.edits[name]
    else:
        own["edit"] = "remove"
    return name


def _value(key: str, value: Any) -> Any:
    if is_blank(value):
        # Blank text overrides the file's, where null goes back to it.
        return "" if value == "" and PROPERTIES[key].kind.rule is None else None
    if key in WINDOW:
        return window_clock(str(value), label_of("sites", key))
    return typed(PROPERTIES[key], value, label_of("sites", key))


def _edit_of(change: Change, name: str) -> Table:
    sites, edits = _listing(change).sites, change.draft.edits
    if name not in edits and name in sites.index:
        edits[name] = feature(None, {"id": name, "edit": "change"})
    if name not in edits or edits[name]["properties"]["edit"] == "remove":
        raise RefusalError(f"there is no site {name!r:.60}", 404)
    if name in sites.index:
        edits[name]["properties"]["was"] = sites.positions[sites.index[name]].tolist()
    return edits[name]


def _listing(change: Change) -> Listing:
    if (listing := change.before.unedited) is None:
        raise RefusalError("the file of sites cannot be read yet; put that right first", 409)
    if listing.records.table.benchmark is not None:
        raise RefusalError("the sites of a benchmark file cannot be edited", 409)
    return listing
