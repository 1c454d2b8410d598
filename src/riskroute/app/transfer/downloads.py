"""Files for the user to take away, made by the command's own writers."""

import io
import secrets
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from riskroute.app.changes.values import is_blank, typed
from riskroute.app.transfer.formats import FORMATS, OPTIONS
from riskroute.app.views.labels import label_of
from riskroute.app.work.folder import Folder
from riskroute.app.work.refusal import RefusalError, at_field
from riskroute.model.plan import Plan
from riskroute.report.output import write_report
from riskroute.write.advice import advice
from riskroute.write.export import MAP_WRITERS, write_export
from riskroute.write.missions.formats import MISSION_FORMATS, Options
from riskroute.write.plan_file import save_plan
from riskroute.write.sheet.page import write_sheet

MOST_KEPT = 8
_DOCUMENTS = {"report": "report.html", "sheet": "field-sheet.html", "plan": "plan.json"}


class Made(NamedTuple):
    name: str
    content: bytes
    files: list[str]
    advice: tuple[str, ...] = ()


class Downloads:
    """A file is made first, so that its warnings can be read before it is fetched."""

    def __init__(self, folder: Folder) -> None:
        self._folder = folder
        self._kept: dict[str, tuple[str, str]] = {}

    def offer(self, name: str, content: bytes, made_for: str) -> str:
        token = secrets.token_hex(12)
        self._folder.write(f"downloads/{token}/{name}", content)
        self._kept[token] = name, made_for
        for old in list(self._kept)[:-MOST_KEPT]:
            del self._kept[old]
            self._folder.discard(f"downloads/{old}")
        return f"/downloads/{token}/{name}"

    def fetch(self, token: str, current: str) -> Path:
        if token not in self._kept:
            raise RefusalError("this download has expired; ask for it again", 404)
        name, made_for = self._kept[token]
        if made_for != current:
            raise RefusalError("the job has changed since; ask for this download again", 409)
        return self._folder.own(f"downloads/{token}/{name}")


def make(plan: Plan, format: str, options: Mapping[str, Any], folder: Folder) -> Made:
    given = _checked(format, options)
    place = folder.own(scratch := f"downloads/{secrets.token_hex(6)}")
    try:
        if format in MISSION_FORMATS:
            return _missions(plan, format, given, place)
        path = place / _DOCUMENTS.get(format, f"map.{format}")
        if format in MAP_WRITERS:
            (path,) = write_export(plan, format, place, None, 0.0, Options()).paths
        else:
            {"plan": save_plan, "sheet": write_sheet}.get(format, write_report)(plan, path)  # type: ignore[operator]
        return Made(path.name, path.read_bytes(), [path.name])
    finally:
        folder.discard(scratch)


def zipped(contents: Mapping[str, bytes]) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in contents.items():
            archive.writestr(name, content)
    return packed.getvalue()


def _checked(format: str, options: Mapping[str, Any]) -> dict[str, Any]:
    checked = {}
    for key, value in options.items():
        if not is_blank(value):
            if key not in FORMATS[format].options:
                raise RefusalError(f"{format} has no option {key!r:.40}")
            with at_field(key):
                checked[key] = typed(OPTIONS[key], value, label_of("export", key))
    return checked


def _missions(plan: Plan, format: str, given: dict[str, Any], place: Path) -> Made:
    heights = given.pop("altitude_m", None), given.pop("stagger_m", 0.0)
    options = Options(**given)
    paths, missions, companions, timed = write_export(plan, format, place, *heights, options)
    if not missions or timed is None:
        raise RefusalError("the plan has no flights, so there are no missions", 409)
    contents = {own.relative_to(place).as_posix(): own.read_bytes() for own in paths + companions}
    words = tuple(own.strip() for own in advice(timed, format, missions, options))
    return Made(f"missions-{format}.zip", zipped(contents), list(contents), words)
