"""The sites that are already collected, and the plans that mapped some ground."""

import json
import re
from collections.abc import Collection, Sequence
from itertools import compress
from typing import Any, NamedTuple
from unicodedata import normalize

from riskroute.model.problem import Problem
from riskroute.read.collected.checklist import ticked
from riskroute.read.collected.flown import Outcome, delivered
from riskroute.read.formats import OLD_EXCEL, ZIP, read_layers
from riskroute.read.gis.gdal import gis_suffix
from riskroute.read.gis.geojson import from_geojson, parse_json
from riskroute.read.gis.vertices import feature_of
from riskroute.read.tables import headers
from riskroute.read.tables.delimited import read_delimited
from riskroute.read.tables.table import Table, as_text
from riskroute.read.tables.text import FilePath, decode, read_bytes
from riskroute.runtime.errors import InputError, warn
from riskroute.style.wording import counted


class Mapped(NamedTuple):
    """An earlier plan that has areas."""

    source: str
    problem: Problem
    flown: set[str]


def read_done(
    path: FilePath,
    known: Collection[str],
    id_column: str | None = None,
    encoding: str | None = None,
    areas: Collection[str] = (),
    outcome: Outcome | None = None,
) -> tuple[set[str], Mapped | None]:
    """The `known` ids that a list, a table or an earlier plan names. Some may be `areas`."""
    reader = _Reader(path, known, id_column, areas, outcome or Outcome())
    ids = reader.ids(encoding)
    composed = {normalize("NFC", own): own for own in known}
    # Spreadsheets show an apostrophe before text that looks like a formula.
    ids = [
        own if own in known else composed.get(normalize("NFC", own).removeprefix("'"), own)
        for own in ids
        if own
    ]
    strangers = list(dict.fromkeys(own for own in ids if own not in known))
    if parts := [own for own in strangers if feature_of(own) in areas]:
        raise InputError(
            f"{path} lists {headers.listed(parts, 3)}, but parts are numbered afresh in every "
            "plan; give --done the plan.json, with --flown if not all of it was, or list "
            f"whole features, such as {feature_of(parts[0])!r}"
        )
    if strangers:
        warn(
            f"{path} lists {counted(len(strangers), 'id')} that no site has: "
            + headers.listed(strangers, 6)
        )
    return {own for own in ids if own in known}, reader.mapped


def holds_plan(path: FilePath) -> bool:
    try:
        return _is_plan(json.loads(read_bytes(path)))
    except (ValueError, RecursionError):
        return False


def _is_plan(content: Any) -> bool:
    return isinstance(content, dict) and content.get("format") == "riskroute-plan"


class _Reader:
    def __init__(
        self,
        path: FilePath,
        known: Collection[str],
        id_column: str | None,
        areas: Collection[str],
        outcome: Outcome,
    ) -> None:
        self.areas, self.outcome = areas, outcome
        self.mapped: Mapped | None = None
        self.path, self.source, self.known = path, str(path), known
        self.names = [name for name in (id_column, "id", "site_id", "site") if name]

    def ids(self, encoding: str | None) -> list[str]:
        content = read_bytes(self.path)
        if content.startswith((ZIP, OLD_EXCEL)) or gis_suffix(content):
            return self._from_table(read_layers(self.path, self._rate_header)[0])
        # The encoding may have been named for the sites alone, so UTF-8 goes before it.
        is_utf8 = content.decode(errors="ignore").encode() == content
        text = decode(content, self.source, None if is_utf8 else encoding).strip()
        lines = [line.strip() for line in text.split("\n") if line.strip()]
        if all(line in self.known for line in lines):
            return lines
        if text.startswith(("{", "[")):
            return self._from_json(parse_json(text, self.source))
        if text.startswith("<"):
            return self._from_table(read_layers(self.path, self._rate_header)[0])
        if any(self._rate_header(re.split(r"[,;\t|]", line[:10_000])) for line in lines[:100]):
            return self._from_table(read_delimited(text, self.source, self._rate_header))
        return self._from_list([line for line in lines if line in self.known or line[0] != "#"])

    def _rate_header(self, row: Sequence[str]) -> int:
        titles = [cell for cell in row if cell.strip() not in self.known]
        return int(any(headers.named(titles, name) for name in self.names))

    def _from_table(self, table: Table) -> list[str]:
        for name in self.names:
            if headers.named(table.header, name):
                return _visited(table, table.column(name))
        if len(table.header) == 1 and table.header[0] in self.known:
            return [table.header[0], *table.texts(0)]
        raise self._no_id_column()

    def _from_list(self, lines: list[str]) -> list[str]:
        rows = [self._split(line) for line in lines]
        # In a table without a header, coordinates and values could pass for record numbers.
        several = sum(len(row) > 1 for row in rows) > 1
        if several and not all(own in self.known for row in rows for own in row):
            raise self._no_id_column()
        return [own for row in rows for own in row]

    def _split(self, line: str) -> list[str]:
        whole = line if line in self.known else line.strip(",;\t").strip('"').replace('""', '"')
        if whole in self.known:
            return [whole]
        cells = [cell.strip().strip('"') for cell in re.split(r"[,;\t]", line)]
        if len(cells) == 1 and all(word in self.known for word in line.split()):
            return line.split()
        return [cell for cell in cells if cell]

    def _from_json(self, content: Any) -> list[str]:
        if isinstance(content, list) and not any(isinstance(own, dict | list) for own in content):
            return [as_text(own) for own in content]
        if not _is_plan(content):
            return self._from_table(from_geojson(content, self.source))
        try:
            routes = [list.copy(route["sites"]) for route in content["routes"]]
            rows = delivered(content, self.outcome, self.source)
            visited = [site for row in rows for site in routes[row]]
            earlier = [own["id"] for own in content.get("skipped", ()) if own.get("kind") == "done"]
        except (KeyError, TypeError, AttributeError):
            raise InputError(f"{self.source}: every route needs a list of 'sites'") from None
        return self._from_plan(content, [*map(as_text, visited)], [*map(as_text, earlier)])

    def _from_plan(self, content: Any, visited: list[str], earlier: list[str]) -> list[str]:
        """Areas count by their ground, unless the plan itself knew them only as done."""
        problem = content["problem"] if isinstance(content.get("problem"), dict) else {}
        if problem.get("areas"):
            from riskroute.read.plan_file import stored_plan

            try:
                self.mapped = Mapped(self.source, stored_plan(content).problem, set(visited))
            except InputError as error:
                raise InputError(f"{self.source}: {error}") from None
            areas = self.mapped.problem.areas
            cut = {own.id for own in areas} | {part.id for own in areas for part in own.parts}
            visited, earlier = (
                [own for own in ids if own not in cut] for ids in (visited, earlier)
            )
        as_sites = visited if problem.get("survey") else visited + earlier
        if unmapped := dict.fromkeys(own for own in as_sites if own in self.areas):
            warn(
                f"{self.source} did not map {headers.listed([*unmapped], 4)} but took one picture "
                "of each, so they are not done; to leave them out, give --done a list of ids"
            )
        return [own for own in visited + earlier if own not in unmapped]

    def _no_id_column(self) -> InputError:
        return InputError(
            f"{self.source} has no column {self.names[0]!r}; add that header, or list one id a line"
        )


def _visited(table: Table, column: int) -> list[str]:
    """riskroute's own exports also list bases, bends and the sites that were skipped."""
    kinds = table.texts(table.column("kind")) if "kind" in table.header else []
    exported = not {"base", "takeoff", "skipped"}.isdisjoint(kinds)
    done = [kind == "site" for kind in kinds] if exported else ticked(table, column)
    return list(compress(table.texts(column), done))
