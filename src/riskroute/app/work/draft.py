"""A job as the user has it so far: a scenario's settings, and what was drawn."""

import hashlib
import json
import secrets
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

from riskroute.model.day.crew import AT_SITES
from riskroute.model.fields import FILE, Field, declared
from riskroute.read.options import TOP

Table = dict[str, Any]

SECTIONS = {own.name: own for own in TOP if own.kind.is_section}
# By section, with "" for the top. The app writes `edits` itself.
FIELDS: dict[str, dict[str, Field]] = {
    "": {own.name: own for own in TOP if not own.kind.is_section and own.name != "edits"},
    **{name: {f.name: f for f in declared(own.kind.type)} for name, own in SECTIONS.items()},
}
# What a file may serve as, and the section that names it.
ROLES = {f.name: name for name, own in FIELDS.items() for f in own.values() if f.kind is FILE}


def _blank() -> Table:
    sections: Table = {name: [] if own.many else {} for name, own in SECTIONS.items()}
    return sections | {"drones": [{"name": "drone"}]}


@dataclass
class Draft:
    """Plain JSON throughout. `settings` has a scenario's shape, with the folder's file names."""

    settings: Table = field(default_factory=_blank)
    edits: dict[str, Table] = field(default_factory=dict)  # GeoJSON features, by the site's id
    zones: dict[str, Table] = field(default_factory=dict)  # likewise, by an id of the app's
    launch_points: dict[str, Table] = field(default_factory=dict)
    job: str = field(default_factory=lambda: secrets.token_hex(4))  # whose plans are its own

    def copy(self) -> "Draft":
        """Through JSON, so that it equals what a restart would find."""
        return Draft(**json.loads(json.dumps(vars(self))))

    @property
    def key(self) -> str:
        return digest(vars(self))

    @property
    def is_empty(self) -> bool:
        return "sites" not in self.settings and not self.edits

    def table(self, section: str) -> Table:
        return self.settings[section] if section else self.settings

    def paths(self, role: str) -> list[str]:
        named = self.table(ROLES[role]).get(role, [])
        if role == "launch_points" and named == AT_SITES:
            return []
        return [named] if isinstance(named, str) else list(named)

    def set_paths(self, role: str, paths: list[str]) -> None:
        table = self.table(ROLES[role])
        table.pop(role, None)
        if paths:
            table[role] = paths if FIELDS[ROLES[role]][role].many else paths[-1]

    def files(self) -> Iterator[tuple[str, str]]:
        """Each with its role first."""
        return ((role, path) for role in ROLES for path in self.paths(role))

    def renamed(self, rename: Callable[[str], str]) -> "Draft":
        other = self.copy()
        for role in ROLES:
            if paths := self.paths(role):
                other.set_paths(role, list(map(rename, paths)))
        return other


def digest(content: object) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:16]


def feature(geometry: Table | None, properties: Table) -> Table:
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def point(at: Any, geographic: bool) -> Table:
    return {"type": "Point", "coordinates": [float(own) for own in at[:: -1 if geographic else 1]]}
