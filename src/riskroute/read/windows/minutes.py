"""Numbers in a window's columns. They are minutes, unless they could as well be clock times."""

import re
from collections.abc import Sequence

import numpy as np

from riskroute.model import checks
from riskroute.model.arrays import Floats
from riskroute.model.day.clock import DAY_MINUTES, clock_words
from riskroute.read.records import Records
from riskroute.read.tables import units
from riskroute.read.tables.quantities import read_quantities
from riskroute.read.windows.columns import IGNORE, Column
from riskroute.runtime.errors import InputError, warn

_CLOCK_HEADER = re.compile(r"[(\[ _](hh?[:.]?mm|24 ?h|clock)", re.I)
_PADDED = re.compile(r"\s*0\d[0-5]\d\s*")
_DOTTED = re.compile(r"\s*\d\d?\.[0-5][05]\s*")
_FIRST_WORKING_HOUR, _LAST_HOUR = 4, 24


def numbers_in(column: Column, records: Records) -> Floats:
    """In minutes, and NaN where a cell is no number."""
    rows, values = column.rows("number"), np.full(len(column.cells), np.nan)
    in_hours = _is_in_hours(column.name)
    for row in rows:
        if (unit := column.cells[row].unit) in ("h", "d") or (in_hours and not unit):
            raise InputError(
                f"{column.quoted(row)} could be a time of day, or a time since the day starts; "
                "write a clock time such as 09:30, or a number of minutes such as 90 min"
            )
    chosen = [column.records[row] for row in rows]
    marks = records.decimal, records.located.mark
    if rows:
        values[rows] = read_quantities(
            column.table, column.number, chosen, "min", *marks, remarks=True
        ).values
    checks.each(values[rows], checks.AMOUNT, lambda i: column.table.where(chosen[i], column.number))
    return values


def _is_in_hours(name: str) -> bool:
    stated = units.split_header(name, units.TIME)[1]
    if _CLOCK_HEADER.search(name):
        return True
    return stated.size > 1 if stated else units.is_unconverted(name.partition("(")[2])


def check_bare(columns: Sequence[Column], numbers: Sequence[Floats], dawn: int) -> None:
    """One number that can only be minutes settles the others, unless clock times stand beside."""
    bare = [
        (column, row, float(values[row]))
        for column, values in zip(columns, numbers, strict=True)
        if units.split_header(column.name, units.TIME)[1] is None
        for row in column.rows("number")
        if values[row] and not column.cells[row].unit
    ]
    has_clocks = any(column.rows("clock") for column in columns)
    is_settled = not has_clocks and any(
        not _other_reading(value, 60 * _FIRST_WORKING_HOUR) for *_, value in bare
    )
    small = [value for *_, value in bare if value <= _LAST_HOUR]
    dotted = any(_DOTTED.fullmatch(_text(column, row)) for column, row, _ in bare)
    only_small = len(small) == len(bare) and max(small, default=0) > 1
    if only_small and not (has_clocks or dotted):
        column, row, _ = bare[0]
        warn(
            f"{column.quoted(row)} is read as minutes from the start of the day, as are the "
            "others; if they are hours of the day, write them as 09:30"
        )
        return
    for column, row, value in bare:
        padded = _PADDED.fullmatch(_text(column, row))
        if (padded or not is_settled) and (other := _other_reading(value, 0 if padded else dawn)):
            raise InputError(
                f"{column.quoted(row)} could be minutes from the start of the day, or {other}; "
                f"write clock times as 09:30, or name the column '{column.name} (min)'; {IGNORE}"
            )


def _text(column: Column, row: int) -> str:
    cell = column.table.cells(column.number)[column.records[row]]
    return cell if isinstance(cell, str) else ""


def _other_reading(value: float, first_minute: float) -> str:
    if value <= 1:
        return f"a spreadsheet's {clock_words(value * DAY_MINUTES)} that has lost its format"
    if value <= _LAST_HOUR:
        return "an hour of the day"
    hours, minutes = divmod(value, 100)
    if value.is_integer() and minutes < 60 and first_minute <= 60 * hours + minutes <= DAY_MINUTES:
        return f"{hours:02.0f}:{minutes:02.0f}"
    return "seconds, or a date that has lost its format" if value > 2 * DAY_MINUTES else ""
