"""The edits that the page may ask for."""

from collections.abc import Callable
from typing import Any

from riskroute.app.changes import launch_points, roles, settings, sites, zones
from riskroute.app.changes.change import Change
from riskroute.app.work.draft import Table
from riskroute.app.work.refusal import RefusalError, given, one_of

_LAYERS: dict[str, Any] = {"sites": sites, "zones": zones, "launch_points": launch_points}


def apply_edits(change: Change, request: Table) -> str:
    """Returns what to call the step."""
    edits = given(request, "edits", list)
    if not edits or not all(isinstance(edit, dict) for edit in edits):
        raise RefusalError("edits must be a list of objects")
    labels = [one_of(edit, "op", _OPERATIONS)(change, edit) for edit in edits]
    return given(request, "label", str, labels[0])


def _add(change: Change, edit: Table) -> str:
    layer, properties = one_of(edit, "layer", _LAYERS), given(edit, "properties", dict, {})
    change.created.append(layer.add(change, _geometry(edit), properties))
    return f"Add {change.created[-1]}"


def _change(change: Change, edit: Table) -> str:
    layer, properties = one_of(edit, "layer", _LAYERS), given(edit, "properties", dict, {})
    geometry = None if edit.get("geometry") is None else _geometry(edit)
    names = [layer.alter(change, own, geometry, properties) for own in _ids(edit)]
    return f"Change {_named(names)}"


def _remove(change: Change, edit: Table) -> str:
    layer = one_of(edit, "layer", _LAYERS)
    return f"Remove {_named([layer.remove(change, own) for own in _ids(edit)])}"


def _geometry(edit: Table) -> Table:
    geometry = given(edit, "geometry", dict)
    return {key: geometry.get(key) for key in ("type", "coordinates")}


def _ids(edit: Table) -> list[str]:
    ids = given(edit, "ids", list, [edit.get("id")]) or [None]
    return list(dict.fromkeys(given({"id": own}, "id", str) for own in ids))


def _named(names: list[str]) -> str:
    return names[0] + f" and {len(names) - 1:,} more" * (len(names) > 1)


_OPERATIONS: dict[str, Callable[[Change, Table], str]] = {
    "set": settings.set_field,
    "append": settings.append,
    "delete": settings.delete,
    "add": _add,
    "change": _change,
    "remove": _remove,
    "unlock": zones.unlock,
    "use": roles.use,
    "drop": roles.drop,
}
