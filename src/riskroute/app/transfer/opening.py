"""A scenario, a plan or a file of sites as a new draft."""

import datetime
import math
import os
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from riskroute.app.changes.change import Change
from riskroute.app.changes.roles import name_of
from riskroute.app.transfer.drawings import take_back
from riskroute.app.transfer.from_plan import draft_of
from riskroute.app.work.draft import FIELDS, SECTIONS, Draft, Table, feature
from riskroute.app.work.folder import Folder
from riskroute.app.work.reading import attempt
from riskroute.app.work.refusal import RefusalError
from riskroute.files.inputs import confined_to
from riskroute.files.plan_format import FORMAT, problem_digest
from riskroute.model.plan import Plan
from riskroute.read.edits import edited_features
from riskroute.read.plan_file import load_plan
from riskroute.read.scenario import parse_toml, read_scenario
from riskroute.read.tables.text import read_text
from riskroute.runtime.errors import collected_warnings

MOST_TRIED = 6  # of the scenarios or plans that lie beside the file


class Opened(NamedTuple):
    plan: Plan | None = None
    warnings: tuple[str, ...] = ()


def open_file(change: Change, path: Path, dropped: list[Path] | None = None) -> Opened:
    """Replaces the change's draft. An uploaded scenario may name the `dropped` files."""
    name = change.folder.name_of(path)
    if not path.exists():
        raise RefusalError(f"{path}: no such file", 404)
    if path.suffix.lower() == ".toml":
        change.draft = _scenario(change.folder, path, dropped, change.notices)
        wanted = change.reading().digest
        for own in islice(filter(is_plan, _beside(path, ".json", change.folder)), MOST_TRIED):
            if wanted and wanted in (attempt(read_text, own)[0] or ""):
                found = attempt(_plan, own)[0]
                if found and found.plan and problem_digest(found.plan.problem) == wanted:
                    return found
        return Opened()
    if is_plan(path):
        return _with_its_job(change, path, _plan(path))
    change.draft = Draft()
    change.draft.settings["sites"] = name
    return Opened()


def is_plan(path: Path) -> bool:
    if path.suffix.lower() != ".json" or not path.is_file():
        return False
    with path.open("rb") as file:
        start = file.read(1_000_000).replace(b"\0", b"")
    return f'"{FORMAT}"'.encode() in start


def _plan(path: Path) -> Opened:
    with collected_warnings() as warnings:
        return Opened(load_plan(path), tuple(warnings))


def _with_its_job(change: Change, path: Path, opened: Opened) -> Opened:
    assert opened.plan is not None
    wanted = problem_digest(opened.plan.problem)
    for own in islice(_beside(path, ".toml", change.folder), MOST_TRIED):
        draft = attempt(_scenario, change.folder, own, None, [])[0]
        if draft is not None and change.reader.read(draft).digest == wanted:
            change.draft = draft
            return opened
    change.draft = draft_of(opened.plan.problem, change.folder, path.stem, change.notices)
    return opened


def _beside(path: Path, suffix: str, folder: Folder) -> list[Path]:
    found = sorted(own for own in path.parent.iterdir() if own.suffix.lower() == suffix)
    return [own for own in found if attempt(folder.name_of, own)[0]]


def _scenario(folder: Folder, path: Path, dropped: list[Path] | None, notices: list[str]) -> Draft:
    def find(text: str) -> str:
        named = text.strip().replace("\\", "/")
        places = [path.parent / named]
        if dropped is not None:
            known = {own for each in dropped for own in (each, *each.parents)}
            known -= {folder.work / "uploads", folder.work, *folder.work.parents}
            places = [own for own in places if Path(os.path.normpath(own)) in known]
            places += [own for own in sorted(known) if own.name == name_of(named)]
            if not places and folder.path(named).exists():
                notices.append(f"{named} was not dropped, so the one in the app's folder is used.")
            places.append(folder.root / named)
        return folder.name_of(places[0])

    draft = _settings(path).renamed(find)
    if (edits := draft.settings.pop("edits", None)) is not None:
        if not (source := folder.path(find(edits))).exists():
            raise RefusalError(f"{path} needs {name_of(edits)}; drop the two together", 404)
        features = edited_features(source)
        draft.edits = {
            name: feature(own.get("geometry"), own["properties"] | {"id": name})
            for name, own in features.items()
        }
    take_back(draft, folder)
    return draft


def _settings(path: Path) -> Draft:
    """As they were written, with the names that the reader gives."""
    with collected_warnings():
        # The names of its files are checked later, once it is known where they are.
        with confined_to(None):
            job = read_scenario(path)
        content = _plain(parse_toml(path))
    draft = Draft()
    content.pop("version", None)
    names = {
        "bases": [name for name, _ in job.bases],
        "drones": [own["name"] for own in job.drones],
        "obstacles": [own["name"] for own in job.settings["obstacles"]],
    }
    for key, value in content.items():
        if key in names:
            entries = zip([value] if isinstance(value, dict) else value, names[key], strict=True)
            listed = [_listed(key, own) | {"name": name} for own, name in entries]
            draft.settings[key] = listed or draft.settings[key]
        else:
            draft.settings |= (
                {key: _listed(key, value)} if key in SECTIONS else _listed("", {key: value})
            )
    for drone in draft.settings["drones"]:
        drone |= {key: drone[key].strip() for key in ("base", "lands_at") if key in drone}
    return draft


def _listed(section: str, table: Table) -> Table:
    many = {key for key, field in FIELDS[section].items() if field.many}
    return {k: [v] if k in many and not isinstance(v, list) else v for k, v in table.items()}


def _plain(value: Any) -> Any:
    """TOML has dates, times and infinity, which JSON lacks."""
    if isinstance(value, dict):
        return {key: _plain(own) for key, own in value.items()}
    if isinstance(value, list):
        return list(map(_plain, value))
    if isinstance(value, datetime.time):
        return f"{value:%H:%M}"
    is_word = isinstance(value, datetime.date) or (
        type(value) is float and not math.isfinite(value)
    )
    return str(value) if is_word else value
