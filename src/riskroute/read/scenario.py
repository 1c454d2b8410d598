"""The scenario file: a whole job in TOML."""

import re
import tomllib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from riskroute.files.inputs import note_input
from riskroute.model.day.crew import AT_SITES
from riskroute.model.fields import CODE, FILE, POINT, SWITCH, Field, Kind, declared
from riskroute.model.problem import MAX_BASES, MAX_DRONE_TYPES
from riskroute.read.job import RIVAL_RISKS, Job
from riskroute.read.options import TOP
from riskroute.read.tables import headers
from riskroute.read.tables.text import FilePath, read_text
from riskroute.runtime.errors import InputError

VERSION = 1
MAX_SCENARIO_BYTES = 1_000_000
MAX_OBSTACLES = 10_000

_TOP = "the top of the file, before any [section]"
_SECTIONS = {
    own: f"[[{own.name}]]" if own.many else f"[{own.name}]" for own in TOP if own.kind.is_section
}
_KEYS = {_TOP: TOP} | {title: declared(own.kind.type) for own, title in _SECTIONS.items()}
_ALIASES = {"dronevalue": "value", "position": "at", "location": "at", "lat": "at", "x": "at"}


def read_scenario(path: FilePath) -> Job:
    content = parse_toml(path)
    version = content.pop("version", VERSION)
    if str(version) not in (f"{VERSION}", f"{VERSION}.0"):
        raise InputError(
            f"{path}: version {version!r} is not known; this riskroute reads {VERSION}"
        )
    settings = _section(content, _TOP, str(path), path)
    if "sites" not in settings:
        raise InputError(f'{path} names no file of sites; start it with sites = "sites.csv"')
    for own, title in _SECTIONS.items():
        if not own.many:
            settings |= _section(settings.pop(own.name, {}), title, f"{path}, {title}", path)
    if settings.keys() >= RIVAL_RISKS:
        raise InputError(f"{path}, [risk]: give survival_per_km or loss_per_hour, not both")
    bases = _entries(settings.pop("bases", []), "bases", "base", MAX_BASES, path)
    drones = _entries(settings.pop("drones", []), "drones", "drone", MAX_DRONE_TYPES, path)
    for base in bases:
        if "at" not in base:
            raise InputError(f"{path}: base {base['name']!r} needs a position, at = [39.3, -76.6]")
    obstacles = settings.get("obstacles", [])
    settings["obstacles"] = _entries(obstacles, "obstacles", "obstacle", MAX_OBSTACLES, path)
    for obstacle in settings["obstacles"]:
        if lacking := [key for key in ("at", "height_m") if key not in obstacle]:
            raise InputError(f"{path}: obstacle {obstacle['name']!r} needs {' and '.join(lacking)}")
    _check_base_names(drones, [base["name"] for base in bases], path)
    return Job(settings, [(base["name"], base["at"]) for base in bases], drones)


def parse_toml(path: FilePath) -> dict[str, Any]:
    text = read_text(path, most=MAX_SCENARIO_BYTES)
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        found = re.search(r"line (\d+)", str(error))
        line = text.split("\n")[int(found[1]) - 1 if found else -1].strip()
        raise InputError(f"{path} is not valid TOML: {error}: {line[:80]}{_hint(line)}") from None
    except (RecursionError, ValueError):
        raise InputError(f"{path} is nested too deeply or has a huge number") from None


def _hint(line: str) -> str:
    for pattern, hint in (
        ("\xa0", "replace the no-break space with a plain one"),
        (r"\\", "write paths with /"),
        ("[\u201c\u201d\u2018\u2019]", 'use straight quotes, "'),
        (r"= *-?\d+,\d", "write numbers with a decimal point and no thousands separator"),
        (r"= *[^\W\d]", "text needs quotes, and true and false are in small letters"),
    ):
        if re.search(pattern, line):
            return f" ({hint})"
    return ""


def _entries(content: Any, key: str, noun: str, most: int, path: FilePath) -> list[dict[str, Any]]:
    sections = [content] if isinstance(content, dict) else content
    if not isinstance(sections, list):
        raise InputError(f"{path}: {key} must be [[{key}]] sections, not {content!r:.40}")
    if len(sections) > most:
        raise InputError(f"{path} has {len(sections):,} [[{key}]]; the limit is {most:,}")
    entries: list[dict[str, Any]] = []
    for number, section in enumerate(sections, 1):
        where = f"{path}, [[{key}]] number {number}"
        entry = _section(section, f"[[{key}]]", where, path)
        entry.setdefault("name", noun if len(sections) == 1 else f"{noun} {number}")
        if key != "obstacles" and any(entry["name"] == other["name"] for other in entries):
            raise InputError(f"{where}: the name {entry['name']!r} is already taken")
        entries.append(entry)
    return entries


def _section(content: Any, section: str, where: str, path: FilePath) -> dict[str, Any]:
    if not isinstance(content, dict):
        raise InputError(f"{where} must be a {section} section, not {content!r:.40}")
    fields = {own.name: own for own in _KEYS[section]}
    for key in content:
        if key not in fields:
            raise InputError(f"{where}: unknown key {key!r}; {_suggestion(key, section)}")
    return {
        key: read_value(fields[key], own, f"{where}: {key}", path) for key, own in content.items()
    }


def _suggestion(key: str, section: str) -> str:
    homes = {"version": _TOP} | {own.name: home for home, keys in _KEYS.items() for own in keys}
    own = [field.name for field in _KEYS[section]] + ["version"] * (section == _TOP)
    alias = _ALIASES.get(headers.key(key))
    starts = [name for name in own if len(key) > 2 and name.startswith(key.lower())]
    guess = (
        alias
        or headers.closest(key, own, 0.8)
        or headers.closest(key, homes, 0.8)
        or next(iter(starts), None)
        or headers.closest(key, own)
        or headers.closest(key, homes)
    )
    if guess is None:
        return f"the keys here are {', '.join(own)}"
    if guess in own:
        return f"did you mean {guess!r}?"
    move = f"belongs {'at' if homes[guess] == _TOP else 'under'} {homes[guess]}"
    return f"it {move}" if guess == key else f"did you mean {guess!r}, which {move}?"


def read_value(field: Field, value: Any, what: str, path: FilePath) -> Any:
    if field.kind.is_section or (field.name == "launch_points" and value == AT_SITES):
        return value
    if field.many:
        values = value if isinstance(value, list) else [value]
        return [_checked(field.kind, own, what, path) for own in values]
    return _checked(field.kind, value, what, path)


def _checked(kind: Kind, value: Any, what: str, path: FilePath) -> Any:
    if kind is POINT and (
        not isinstance(value, list) or any(type(part) not in (int, float) for part in value)
    ):
        raise InputError(f"{what} must be two numbers, such as [39.3, -76.6], not {value!r:.60}")
    if kind.check is not None:
        return kind.check(value, what)
    if kind is SWITCH:
        if not isinstance(value, bool):
            raise InputError(f"{what} must be true or false, not {value!r:.40}")
        return value
    text = str(value) if kind is CODE and type(value) is int else value
    if not isinstance(text, str) or not text.strip():
        raise InputError(f"{what} must be some text in quotes, not {value!r:.40}")
    if kind is not FILE:
        return text.strip()
    named = Path(path).parent / text.strip().replace("\\", "/")
    note_input(named)  # even if a flag then takes its place
    return named


def _check_base_names(drones: list[dict[str, Any]], names: Sequence[str], path: FilePath) -> None:
    known = headers.listed(names)
    if len(names) > 1 and not drones:
        raise InputError(f"{path} has several bases, so it needs [[drones]] that name theirs")
    for drone in drones if names else ():
        where = f"{path}, drone type {drone['name']!r}"
        if len(names) > 1 and "base" not in drone:
            raise InputError(f"{where} must name its base: one of {known}")
        for key in ("base", "lands_at"):
            if key in drone and drone[key] not in names:
                guess = headers.closest(drone[key], names, 0.8)
                hint = f"did you mean {guess!r}?" if guess else f"the bases are {known}"
                raise InputError(f"{where}: {key} {drone[key]!r} is not a base; {hint}")
