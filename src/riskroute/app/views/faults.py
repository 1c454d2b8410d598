"""The library's messages for the page: in the form's words, and tied to a field or a row."""

import ast
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from riskroute.app.views.labels import label_of
from riskroute.app.work import scenario_files
from riskroute.app.work.draft import FIELDS, ROLES, SECTIONS, Draft
from riskroute.app.work.folder import Folder

_QUOTED = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
# Users' text stands in quotes, and is left as it is.
_FLAG = re.compile(
    rf"(?<!\w)(?:{_QUOTED})|(?<![\w-])(--[a-z][a-z-]*)(?: (?:[A-Z][A-Z,/_]*)\b(?![:\d]))?"
)
_ROW = re.compile(rf", (?:row|feature|line|placemark|waypoint) (\d+)(?:, column ({_QUOTED}))?")
_SITE = re.compile(rf"\b(?:site|area) ({_QUOTED})")
_FLAGS = {
    field.option: (section, key)
    for section, fields in FIELDS.items()
    for key, field in reversed(fields.items())
    if field.flag
}
_KEYS = {key: name for name, own in reversed(FIELDS.items()) for key in own if "_" in key}
_KEYS["height_m"] = _KEYS["radius_m"] = _KEYS["width_m"] = ""  # columns, more often than keys
_EXPORT = {"--max-leg": "Longest leg", "--stagger": "Stagger", "--autopilot": "Autopilot"}
_DRAWN = {
    scenario_files.EDITS: "your edits",
    scenario_files.ZONES: "drawn zones",
    scenario_files.LAUNCH_POINTS: "drawn launch points",
    scenario_files.NO_SITES: "this job",
    scenario_files.SCENARIO: "this job",
}


def fault(message: str, folder: Folder, draft: Draft) -> dict[str, Any]:
    role, name = _file_in(message, folder, draft)
    text = folder.shortened(message)
    # A message that names a file's flag beside another is mended with the other.
    fields = sorted(
        dict.fromkeys(_fields(text, draft)), key=lambda own: own.split(".")[-1] in ROLES
    )
    if role is not None:
        fields.append(f"{ROLES[role]}.{role}".lstrip("."))
    row, site = _ROW.search(text) if name else None, _SITE.search(text)
    return {
        "message": in_words(message, folder),
        "field": fields[0] if fields else None,
        "fields": fields,
        "file": name,
        "role": role,
        "row": int(row[1]) if row else None,
        "column": _unquoted(row[2]) if row and row[2] else None,
        "site": _unquoted(site[1]) if site else None,
    }


def in_words(message: str, folder: Folder) -> str:
    def label(found: re.Match[str]) -> str:
        if found[1] in _FLAGS:
            return f"\u201c{label_of(*_FLAGS[found[1]])}\u201d"
        return f"\u201c{_EXPORT[found[1]]}\u201d" if found[1] in _EXPORT else found[0]

    for name, words in _DRAWN.items():
        own = rf"{re.escape(str(folder.work))}[/\\](drawn[/\\]\w+[/\\])?{re.escape(name)}"
        message = re.sub(own, words, message)
    message = re.sub(r"(?<=, )as in --[a-z-]+ ", "such as ", message)
    return _FLAG.sub(label, folder.shortened(message))


def _file_in(message: str, folder: Folder, draft: Draft) -> tuple[str | None, str | None]:
    named = [(role, own) for role, own in draft.files() if str(folder.root / own) in message]
    if not named:
        return None, None
    role, path = min(named, key=lambda own: message.index(str(folder.root / own[1])))
    return role, path.rpartition("/")[2]


def _fields(text: str, draft: Draft) -> Iterator[str]:
    bare = re.sub(rf"(?<!\w)(?:{_QUOTED})", "", text)
    if re.match(r"(the )?base\b", text):
        yield _place("bases", "at", text, draft)
    for word in re.findall(r"(?<![\w-])--[a-z][a-z-]*|\b[a-z]+(?:_[a-z0-9]+)+\b", bare):
        if word in _FLAGS:
            yield _place(*_FLAGS[word], text, draft)
        elif word in FIELDS[_KEYS.get(word, "")]:
            yield _place(_KEYS[word], word, text, draft)


def _place(section: str, key: str, text: str, draft: Draft) -> str:
    if not section or not SECTIONS[section].many:
        return f"{section}.{key}".lstrip(".")
    rows = (row for row, own in enumerate(draft.settings[section]) if repr(own["name"]) in text)
    return f"{section}.{next(rows, 0)}.{key}"


def _unquoted(text: str) -> str:
    with suppress(ValueError, SyntaxError):
        return str(ast.literal_eval(text))
    return text[1:-1]
