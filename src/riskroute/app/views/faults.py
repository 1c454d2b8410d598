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
_SETTING = re.compile(
    rf"(?<!\w)(?:{_QUOTED})"
    r"|(?<![\w-])(--[a-z][a-z-]*)(?: [A-Z][A-Z,/_]*\b(?![:\d]))?"
    r"|(?<![\w/-])([a-z]+(?:_[a-z0-9]+)+)\b(?![/-]|\.\w)"
)
_PHRASES = {
    "^this job: ": "",
    r"(?<=, )as in --[a-z-]+ ": "such as ",
    r", or in a scenario with \[survey\] camera, which also takes": ", or give",
    r'(day_starts) = ("[\d:]+") in a scenario': r"\1 at \2",
}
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
_OTHER_FLAGS = {
    "--drone-type": "Drone type",
    "--max-leg": "Longest leg",
    "--stagger": "Stagger",
    "--autopilot": "Autopilot",
}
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
        flag, key = found[1], found[2]
        # A message on a scenario file must name the keys as they stand in it.
        is_key = key in FIELDS[_KEYS.get(key, "")] and ".toml" not in message
        place = _FLAGS.get(flag) or (is_key and (_KEYS[key], key))
        words = label_of(*place) if place else _OTHER_FLAGS.get(flag)
        return f"\u201c{words}\u201d" if words else found[0]

    for name, words in _DRAWN.items():
        own = rf"{re.escape(str(folder.work))}[/\\](drawn[/\\]\w+[/\\])?{re.escape(name)}"
        message = re.sub(own, words, message)
    for of_the_command, words in _PHRASES.items():
        message = re.sub(of_the_command, words, message)
    text = _SETTING.sub(label, folder.shortened(message))
    return re.sub(r"(\u201c[^\u201d]+\u201d)( or \1| \(\1\))", r"\1", text)


def _file_in(message: str, folder: Folder, draft: Draft) -> tuple[str | None, str | None]:
    named = [(role, own) for role, own in draft.files() if str(folder.root / own) in message]
    if not named:
        return None, None
    role, path = min(named, key=lambda own: message.index(str(folder.root / own[1])))
    return role, path.rpartition("/")[2]


def _fields(text: str, draft: Draft) -> Iterator[str]:
    bare = re.sub(rf"(?<!\w)(?:{_QUOTED})", "", text)
    if (lacking := re.search(r"\b\w+_\w+ needs (\w+_\w+)", bare)) and _KEYS.get(lacking[1]):
        yield _place(_KEYS[lacking[1]], lacking[1], text, draft)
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
