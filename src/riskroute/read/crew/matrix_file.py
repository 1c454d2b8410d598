"""A matrix of times, as spreadsheets and routers save it: a grid, a list of pairs, or JSON."""

import csv
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from riskroute.model.arrays import Floats
from riskroute.read.crew.matrix_cells import Grid, Rows, counts_up, is_empty, is_name
from riskroute.read.crew.routers import router_rows
from riskroute.read.formats import OLD_EXCEL, ZIP, text_of
from riskroute.read.gis.geojson import parse_json
from riskroute.read.tables import headers, units
from riskroute.read.tables.numbers import check_decimal
from riskroute.read.tables.table import MAX_TITLE_ROWS, as_text
from riskroute.read.tables.text import read_bytes
from riskroute.runtime.errors import InputError, warn

_FROM = headers.vocabulary("from origin source fromid originid sourceid inputid originname start")
_TO = headers.vocabulary("to destination target toid destinationid targetid destinationname end")
_TIME = headers.vocabulary("minutes min time duration traveltime drivetime seconds hours")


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
    while len(numbered) > 2 and _is_footer(numbered[-1][1], numbered[0][1]):
        numbered.pop()
    if not numbered:
        raise InputError(f"{source} is empty")
    margin = min(next(i for i, own in enumerate(row) if as_text(own)) for _, row in numbered)
    grid = Grid(source, [n for n, _ in numbered], separator, check_decimal(decimal), margin)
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
    return (len(filled) == 1 and is_name(filled[0])) or as_text(row[0]).startswith("# ")


def _is_footer(row: list[Any], header: list[Any]) -> bool:
    """A place with no drives also has nothing but a name."""
    filled = [own for own in row if as_text(own)]
    return all(map(is_name, filled)) and as_text(filled[0]) not in map(as_text, header)


def _from_pairs(grid: Grid, rows: Rows) -> Matrix | None:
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


def _from_grid(grid: Grid, rows: Rows, titles: list[str]) -> Matrix:
    width = max(map(_length, rows))
    grid.check_size(len(rows) - 1, width - 1)
    rows = [row[:width] + [""] * (width - len(row)) for row in rows]
    top, left = map(int, _margins(rows))
    origins = [as_text(row[0]) for row in rows[top:]] if left else None
    destinations, body = None, [row[left:] for row in rows[top:]]
    if top:
        # R leaves out the corner, and numpy puts a # before the names.
        names = [as_text(own).removeprefix("# ") for own in rows[0]]
        cornerless = names[0] in (origins or ()) and not names[-1]
        destinations = names[:-1] if cornerless else names[left:]
        titles = titles + names[: left * (not cornerless)]
        while body and destinations and _holds_remarks(destinations[-1], origins, body):
            destinations, body = destinations[:-1], [row[:-1] for row in body]
    if not (body and body[0]):
        raise InputError(f"{grid.source} holds no drive times")
    title = next((own for own in reversed(titles) if _states_a_unit(own)), "minutes")
    return Matrix(grid.source, grid.minutes(body, top, left, title), origins, destinations)


def _length(row: Sequence[Any]) -> int:
    return next(i for i in range(len(row), 0, -1) if as_text(row[i - 1]))


def _margins(rows: Rows) -> tuple[bool, bool]:
    """Whether the first row holds names, and whether the first column does."""
    corner, *across = rows[0]
    down = [row[0] for row in rows[1:]]
    # Names may be numbers, which are told by standing in both.
    one, other = [*map(as_text, across)], [*map(as_text, down)]
    repeats = len({*one}) == len(one) > 1 and sorted(one) == sorted(other)
    if repeats and (is_name(corner) or any(map(is_name, across))):
        return True, True
    if repeats and not as_text(corner) and _has_diagonal([row[1:] for row in rows[1:]], one, other):
        return True, True
    # A lone word among numbers is more likely a slip.
    top, left = (2 * sum(map(is_name, own)) >= len(own) > 0 for own in (across, down))
    if not (top or left) and is_name(corner):
        return len(rows) >= len(rows[0]), len(rows) <= len(rows[0])
    return top or (len(rows) == len(rows[0]) + 1 and counts_up([*map(as_text, rows[0])])), left


def _holds_remarks(name: str, origins: list[str] | None, body: Rows) -> bool:
    """Of the last column."""
    cells = [row[-1] for row in body if as_text(row[-1])]
    return name not in (origins or [name]) and all(map(is_name, cells))


def _has_diagonal(rows: Rows, across: list[str], down: list[str]) -> bool:
    """A matrix with no names and an empty diagonal also repeats its first row down its side."""
    cells = [row[i] for row, i in zip(rows, map(across.index, down), strict=True) if i < len(row)]
    return any(not is_empty(own) for own in cells) or counts_up(across)


def _states_a_unit(title: str) -> bool:
    return units.split_header(title, units.TIME)[1] is not None or ":mm" in title or ":ss" in title
