"""A file of launch points, in any format that sites may have."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from riskroute.model.arrays import Floats
from riskroute.model.fleet import Base
from riskroute.read.crew.systems import other_system, system_for
from riskroute.read.doubts import warn_of_records
from riskroute.read.formats import read_layers
from riskroute.read.gis.crs import PLANAR
from riskroute.read.gis.datum import doubt_datum
from riskroute.read.options import FileOptions
from riskroute.read.positions import Layout, locate, to_positions, with_geometries
from riskroute.read.records import Records
from riskroute.read.tables import headers
from riskroute.read.tables.numbers import is_error
from riskroute.read.tables.table import Table
from riskroute.read.tables.text import FilePath
from riskroute.runtime.errors import InputError, reworded, warn

# The sites' flags do not apply to this file.
_ADVICE = {
    "--crs": "--launch-crs",
    "--sheet": "--launch-sheet",
    "rename them, or use --lat-column and --lon-column": "rename them",
    "name the right ones with --lat-column and --lon-column": "rename the others",
}


class Candidates(NamedTuple):
    source: str
    points: list[Base]
    aliases: Sequence[Sequence[str]] = ()  # other names for them all, which a matrix may use
    unplaced: Sequence[int] = ()  # among the file's records, those that had no position
    xy: Floats | None = None  # as the file has them

    @property
    def positions(self) -> Floats:
        return np.array([own.at for own in self.points]).reshape(-1, 2)


def read_launch_file(
    path: FilePath, sites: Records, how: FileOptions, crs: str | None, sheet: str | None
) -> Candidates:
    """In the sites' kind of coordinates. `how` is for the sites, and serves where it fits."""
    named = Layout(how.lat_column, how.lon_column)

    def rate_header(names: Sequence[str]) -> int:
        return Layout().rate_header(names) or 2 * (named.rate_header(names) == 2)

    with reworded(_ADVICE):
        encoding = how.encoding if _needs_encoding(path) else None
        (table,) = read_layers(path, rate_header, sheet=sheet, encoding=encoding)
        plain = table.geometries is not None or Layout().rate_header(table.header)
        layout = named if not plain and rate_header(table.header) else Layout()
        table = with_geometries(table, layout)
        if not len(table):
            raise InputError(f"{table.source} holds no launch point")
    crs = crs or system_for(table, layout, sites)
    with reworded(_ADVICE):
        # With `vertices`, shapes bring none of the advice that is meant for sites.
        found = locate(table, replace(layout, crs=crs, decimal=sites.decimal, vertices=True))
    if not found.records:
        raise InputError(f"{table.source}: no launch point has a position")
    if (found.crs not in (None, PLANAR)) != sites.geographic:
        raise other_system(table.source, found.xy, sites)
    with reworded(_ADVICE):
        positions = to_positions(table, found)
        doubt_datum(found.xy, found.crs, table.source)
    unplaced = sorted(set(range(len(table))).difference(found.records))
    warn_of_records(table, unplaced, "has no position and is no launch point")
    shapes = [i for i, own in enumerate(table.geometries or ()) if own and own["type"] != "Point"]
    warn_of_records(table, shapes, "is no single point, so one spot on it is the launch point")
    names, *aliases = _names(table, found.records, how.id_column)
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        warn(
            f"{table.source}: several launch points are named {headers.listed(repeated, 4)}, "
            "so the later ones are marked (2), (3) and so on"
        )
    points = list(map(Base, distinct(names), positions.tolist()))
    return Candidates(table.source, points, aliases, unplaced, found.xy)


def distinct(names: Iterable[str]) -> list[str]:
    names = list(names)
    taken, seen = set(names), Counter[str]()
    for row, name in enumerate(names):
        seen[name] += 1
        if seen[name] > 1:
            while f"{name} ({seen[name]})" in taken:
                seen[name] += 1
            names[row] = f"{name} ({seen[name]})"
            taken.add(names[row])
    return names


def _names(table: Table, records: Sequence[int], id_column: str | None) -> list[list[str]]:
    """The best for a field sheet first: names, unless only the ids tell the points apart."""
    titles = filter(None, ("name", "launch point", "launch", "label", "title", id_column, "id"))
    columns = [own for title in titles for own in headers.named(table.header, title)]
    options = []
    for texts in map(table.texts, dict.fromkeys(columns)):
        options.append(["" if is_error(texts[i]) else texts[i] for i in records])
    options = sorted(filter(any, options), key=lambda own: len({*own} - {""}) < len(own))
    best, *others = options or [[""] * len(records)]
    return [[own or f"launch {i + 1}" for own, i in zip(best, records, strict=True)], *others]


def _needs_encoding(path: FilePath) -> bool:
    """The encoding may have been named for the sites alone, so UTF-8 goes before it."""
    try:
        with open(path, "rb") as file:
            file.read(10_000_000).decode()
    except UnicodeDecodeError as error:
        return error.reason != "unexpected end of data"
    except (OSError, ValueError):
        pass  # the reader says why
    return False
