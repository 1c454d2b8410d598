"""Gives files their roles in a job, and keeps edits from passing to other sites unnoticed."""

from pathlib import PurePosixPath

import numpy as np

from riskroute.app.changes.change import Change
from riskroute.app.work.draft import FIELDS, ROLES, Draft, Table
from riskroute.app.work.reading import Reading
from riskroute.app.work.refusal import RefusalError, given, one_of
from riskroute.model.fields import declared
from riskroute.read.options import FileOptions
from riskroute.read.tall.obstacles import is_near
from riskroute.style.wording import counted

# These say how to read one file, and go with it.
_OF_FILE = {
    "sites": ["value_column", "value_map", "minutes_column", "cover", "ignore_windows"]
    + [own.name for own in declared(FileOptions)],
    "launch_points": ["launch_crs", "launch_sheet"],
    "done": ["flown", "lost"],
}


def use(change: Change, edit: Table) -> str:
    one_of(edit, "role", ROLES)
    role, path = edit["role"], given(edit, "path", str)
    kept = change.draft.paths(role) if FIELDS[ROLES[role]][role].many else []
    # A newer copy of a file takes its place, as does the file that a scenario was missing.
    others = [own for own in kept if name_of(own) != name_of(path)]
    if any(change.folder.path(own).exists() for own in set(kept) - {*others, path}):
        change.notices.append(
            f"The earlier {name_of(path)} no longer applies, as this one takes its place. "
            "To keep both, press Undo, rename this one and add it again."
        )
    assign(change, role, [*others, path])
    return f"Use {name_of(path)}"


def drop(change: Change, edit: Table) -> str:
    one_of(edit, "role", ROLES)
    role, path = edit["role"], given(edit, "path", str)
    if path not in (paths := change.draft.paths(role)):
        raise RefusalError(f"{path!r:.80} is not in use")
    assign(change, role, [own for own in paths if own != path])
    return f"Remove {name_of(path)}"


def name_of(path: str) -> str:
    return PurePosixPath(path).name


def assign(change: Change, role: str, names: list[str]) -> None:
    folder, draft, before = change.folder, change.draft, change.draft.paths(role)
    names = list(dict.fromkeys(folder.name_of(folder.path(own)) for own in names))
    if len(names) > 1 and not FIELDS[ROLES[role]][role].many:
        raise RefusalError(f"{role} takes one file")
    for name in names:
        if name not in before and not folder.path(name).exists():
            raise RefusalError(f"{name}: no such file", 404)
    draft.set_paths(role, names)
    is_newer_copy = list(map(name_of, names)) == list(map(name_of, before))
    if not is_newer_copy and not (role == "done" and names):
        for key in _OF_FILE.get(role, ()):
            draft.settings.pop(key, None)
    if role == "launch_points":
        draft.launch_points = {}
    if role == "sites" and names != before:
        if not is_newer_copy:
            _forget_changes(change)
        _leave_behind(change)


def follow_option(change: Change, key: str) -> None:
    """After a change to how the sites are read."""
    draft, old = change.draft, change.before.unedited
    if key == "sheet":
        _forget_changes(change)
    elif key == "id_column" and draft.edits and old is not None:
        if (new := change.reading().unedited) is None:
            raise RefusalError(change.reading().error or "", field=key)
        ids = dict(zip(old.sites.ids, new.sites.ids, strict=False))
        for name, own in draft.edits.items():
            own["properties"]["id"] = ids.get(name, name)
        draft.edits = {own["properties"]["id"]: own for own in draft.edits.values()}


def _forget_changes(change: Change) -> None:
    edits = change.draft.edits
    drawn = {name: own for name, own in edits.items() if own["properties"]["edit"] == "add"}
    if len(drawn) < len(edits):
        edited = counted(len(edits) - len(drawn), "earlier site")
        change.notices.append(f"Your edits of {edited} were dropped. Undo brings them back.")
    change.draft.edits = drawn


def _leave_behind(change: Change) -> None:
    """Sites in another part of the world begin a new job, with the same drone."""
    old = change.draft
    if not old.paths("sites") or not _is_elsewhere(change.before, change.reading()):
        return
    new = change.draft = Draft()
    new.settings |= {k: old.settings[k] for k in ("sites", *_OF_FILE["sites"]) if k in old.settings}
    drone = old.settings["drones"][0]
    new.settings["drones"] = [{k: own for k, own in drone.items() if k not in ("base", "lands_at")}]
    change.notices.append("These sites lie elsewhere, so they begin a new job. Undo goes back.")


def _is_elsewhere(before: Reading, after: Reading) -> bool:
    if (was := before.problem or before.outline) is None:
        return False
    if after.unedited is None or not len(sites := after.unedited.sites):
        return False
    if sites.geographic != was.geographic or after.unedited.records.table.benchmark is not None:
        return True
    return not np.any(is_near(was.places, sites.positions, sites.geographic))
