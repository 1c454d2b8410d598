"""A matrix of times, as spreadsheets and routers save it: a grid, a list of pairs, or JSON."""

import csv
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from riskroute.model.arrays import Floats
from riskroute.model.day.crew import MAX_DRIVE_MATRIX
from riskroute.read.crew.routers import router_rows
from riskroute.read.formats import OLD_EXCEL, ZIP, text_of
from riskroute.read.gis.geojson import parse_json
from riskroute.read.tables import headers, units
from riskroute.read.tables.numbers import check_decimal, is_blank, is_error
from riskroute.read.tables.quantities import read_quantities, read_quantity
from riskroute.read.tables.table import MAX_TITLE_ROWS, Table, as_text
from riskroute.read.tables.text import read_bytes
from riskroute.runtime.errors import InputError, warn

# Routers write a huge number, or -1, where there is no way.
NO_WAY_MINUTES = 9_999
_NO_WAY = headers.vocabulary("inf infinity unreachable noroute noroad zeroresults notfound x")
_FROM = headers.vocabulary("from origin source fromid originid sourceid inputid originname start")
_TO = headers.vocabulary("to destination target toid destinationid targetid destinationname end")
_TIME = headers.vocabulary("minutes min time duration traveltime drivetime seconds hours")

Rows = list[list[Any]]


class Matrix(NamedTuple):
    source: str
    minutes: Floats  # from, to; NaN where blank, and infinite where there is said to be no way
    origins: list[str] | None
    destinations: list[str] | None


def read_matrix(path: Path, decimal: str | None, encoding: str | None) -> Matrix:
    source, content, separator = str(path), read_bytes(path), None
    if content.startswith((ZIP, OLD_EXCEL)):
        rows = _sheet_rows(content, source)
    elif (text := text_of(content, source, encoding)).lstrip().startswith(("{", "[")):
        rows = router_rows(parse_json(text, source), source)
    else:
        rows, separator = _text_rows(text, source)
    numbered = [(n, row) for n, row in enumerate(rows, 1) if any(map(as_text, row))]
    titles: list[str] = []
    while len(numbered) > 1 and len(titles) < MAX_TITLE_ROWS and _is_title(numbered[0][1]):
        titles.append(" ".join(map(as_text, numbered.pop(0)[1])).strip())
    if not numbered:
        raise InputError(f"{source} is empty")
    margin = min(next(i for i, own in enumerate(row) if as_text(own)) for _, row in numbered)
    grid = _Grid(source, [n for n, _ in numbered], separator, check_decimal(decimal), margin)
    rows = [row[margin:] for _, row in numbered]
    return _from_pairs(grid, rows) or _from_grid(grid, rows, titles)


def _sheet_rows(content: bytes, source: str) -> Rows:
    from riskroute.read.tables.sheets.workbook import read_cells

    sheets = read_cells(content, source)
    likely = [own for own in sheets if {"drive", "drives", "matrix"} & {*headers.words(own)}]
    name = next(iter(likely or sheets), "")
    if len(likely or sheets) > 1:
        warn(f"{source}: sheet {name!r} was read for the drive times; or name one 'drives'")
    return sheets.get(name, [])


def _text_rows(text: str, source: str) -> tuple[Rows, str]:
    lines = text.split("\n")
    sample = [line for line in lines[:200] if line.strip()]
    separator = next(
        (c for c in "\t;|," if 2 * sum(c in own for own in sample) >= len(sample)), " "
    )
    if separator == " ":
        lines = [line.replace("\t", " ").strip() for line in lines]
    try:
        return list(csv.reader(lines, delimiter=separator, skipinitialspace=True)), separator
    except csv.Error as error:
        raise InputError(f"{source} cannot be read as a table: {error}") from None


def _is_title(row: list[Any]) -> bool:
    filled = [own for own in row if as_text(own)]
    return (len(filled) == 1 and _is_name(filled[0])) or as_text(row[0]).startswith("# ")


def _says_no_way(cell: Any) -> bool:
    return type(cell) is str and (headers.key(cell) in _NO_WAY or cell.strip() == "\N{INFINITY}")


def _is_empty(cell: Any) -> bool:
    return is_blank(cell) or is_error(cell) or str(cell).strip().lower() == "nan"


def _is_name(cell: Any) -> bool:
    if type(cell) is not str or _is_empty(cell) or _says_no_way(cell):
        return False
    try:
        read_quantity(cell, "h:mm", "min", "", "," if "," in cell else ".")
    except InputError:
        return True
    return False


@dataclass(frozen=True)
class _Cells(Table):
    """Each distinct cell once, as a large matrix has millions."""

    place: Any = None

    def where(self, record: int, column: int | None = None) -> str:
        return str(self.place(record))


class _Grid(NamedTuple):
    source: str
    numbers: list[int]  # of the rows
    separator: str | None
    decimal: str | None
    margin: int  # empty columns at the left

    def minutes(self, rows: Rows, top: int, left: int, title: str) -> Floats:
        """`rows` are of one length, and start that far into the grid."""
        index: dict[Any, int] = {}
        try:
            keys = np.array([index.setdefault(own, len(index)) for own in chain(*rows)], np.int64)
        except TypeError:
            raise InputError(f"{self.source}: every drive time must be one number") from None
        no_way = np.array([_says_no_way(own) for own in index], bool)
        cells = [
            None if no or _is_empty(own) else own for own, no in zip(index, no_way, strict=True)
        ]

        def place(record: int) -> str:
            row, column = divmod(int((keys == record).argmax()), len(rows[0]))
            column += self.margin + left + 1
            return f"{self.source}, row {self.numbers[top + row]}, column {column}"

        table = _Cells(
            self.source, [title], lambda _: cells, [], separator=self.separator, place=place
        )
        # As 1.234 minutes is likelier than 1,234, and a comma between cells is no decimal mark.
        likely = "." if self.separator == "," else None
        values = read_quantities(
            table, 0, range(len(cells)), "min", self.decimal, likely, remarks=True
        ).values
        values[no_way | (values < 0) | (values >= NO_WAY_MINUTES)] = np.inf
        return np.asarray(values[keys].reshape(len(rows), -1))

    def check_size(self, *sizes: int) -> None:
        if max(sizes) > MAX_DRIVE_MATRIX:
            raise InputError(
                f"{self.source} has {max(sizes):,} places; the limit is {MAX_DRIVE_MATRIX:,}"
            )


def _from_pairs(grid: _Grid, rows: Rows) -> Matrix | None:
    titles = list(map(as_text, rows[0]))
    columns = [[i for i, own in enumerate(titles) if headers.key(own) in n] for n in (_FROM, _TO)]
    times = [i for i, own in enumerate(titles) if _TIME & {headers.key(own), *headers.words(own)}]
    if not all([*columns, times, rows[1:]]):
        return None
    body = [row + [""] * (len(titles) - len(row)) for row in rows[1:]]
    origins, destinations = ([as_text(row[own[0]]) for row in body] for own in columns)
    names = {name: i for i, name in enumerate(dict.fromkeys([*origins, *destinations]))}
    grid.check_size(len(names))
    values = grid.minutes([[row[times[0]]] for row in body], 1, times[0], titles[times[0]])[:, 0]
    minutes = np.full((len(names), len(names)), np.nan)
    # Of a pair that is listed twice, the longer time.
    starts, ends = (np.array([names[own] for own in side]) for side in (origins, destinations))
    np.fmax.at(minutes.reshape(-1), starts * len(names) + ends, values)
    listed = np.zeros(minutes.shape, bool)
    listed[starts, ends] = True
    if not (listed & listed.T & ~np.eye(len(names), dtype=bool)).any():
        minutes = np.fmin(minutes, minutes.T)
    return Matrix(grid.source, minutes, [*names], [*names])


def _from_grid(grid: _Grid, rows: Rows, titles: list[str]) -> Matrix:
    def length(row: Sequence[Any]) -> int:
        return next(i for i in range(len(row), 0, -1) if as_text(row[i - 1]))

    first, width = rows[0], max(map(length, rows))
    grid.check_size(len(rows) - 1, width - 1)
    # Names may be numbers. A first row and column of those are told by what they repeat.
    across, down = [as_text(own) for own in first[1:width]], [as_text(r[0]) for r in rows[1:]]
    repeats = len(across) > 1 and sorted(across) == sorted(down) and len({*down}) == len(down)
    numbered = repeats and not as_text(first[0]) and all(len(r) > 1 for r in rows[1:])
    numbered = numbered and _has_diagonal([row[1:] for row in rows[1:]], across, down)
    has_names = (
        numbered or any(_is_name(row[0]) for row in rows[1:]) or _is_name(first[0]) * repeats
    )
    has_header = numbered or any(map(_is_name, first[1:])) or _is_name(first[0]) * repeats
    if not (has_names or has_header) and _is_name(first[0]):
        has_header, has_names = len(rows) >= width, len(rows) <= width
    elif not has_header:
        has_header = _is_counting(first[:width]) and len(rows) == width + 1
    top, left = int(has_header), int(has_names)
    destinations = None
    if has_header:
        # R leaves out the corner, and numpy puts a # before the names.
        short = has_names and as_text(first[0]) in down and length(first) < width
        destinations = [
            as_text(own).removeprefix("# ") for own in first[left * (not short) : width]
        ]
        destinations = destinations[: width - left]
        destinations += [""] * (width - left - len(destinations))
        titles = titles + [as_text(first[0])] * (has_names and not short)
    if len(rows) == top or width == left:
        raise InputError(f"{grid.source} holds no drive times")
    body = [row[left:width] + [""] * (width - max(len(row), left)) for row in rows[top:]]
    stating = (own for own in reversed(titles) if _states_a_unit(own))
    minutes = grid.minutes(body, top, left, next(stating, "minutes"))
    origins = [as_text(row[0]) for row in rows[top:]] if has_names else None
    return Matrix(grid.source, minutes, origins, destinations)


def _has_diagonal(rows: Rows, across: list[str], down: list[str]) -> bool:
    """A matrix with no names and an empty diagonal also repeats its first row down its side."""
    cells = [row[i] for row, i in zip(rows, map(across.index, down), strict=True) if i < len(row)]
    return any(not _is_empty(own) for own in cells) or _is_counting(across)


def _is_counting(row: Sequence[Any]) -> bool:
    texts = list(map(as_text, row))
    return any(texts == [str(first + i) for i in range(len(texts))] for first in (0, 1))


def _states_a_unit(title: str) -> bool:
    return units.split_header(title, units.TIME)[1] is not None or ":mm" in title or ":ss" in title
