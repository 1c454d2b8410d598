"""Which columns hold a window, and which only look as if they might."""

import re
from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from riskroute.read.tables import headers, units
from riskroute.read.tables.headers import vocabulary
from riskroute.read.tables.numbers import is_blank, is_error
from riskroute.read.tables.table import Table
from riskroute.read.windows.cells import Cell, cells_of
from riskroute.runtime.errors import warn

ROLES = ("earliest", "latest")
IGNORE = "if it is no time window, give --ignore-windows"

# Shapefiles cut names to ten letters.
_NAMES = {
    "earliest": vocabulary(
        "earliest earlieststart earliestarrival earliestvisit earliest_t earliest_s notbefore "
        "windowstart window_sta windowopen windowopens windowfrom twstart twopen twearly "
        "frühestens auplustôt"
    ),
    "latest": vocabulary(
        "latest lateststart latestarrival latest_tim latest_sta notafter windowend windowclose "
        "windowcloses window_clo windowto twend twclose twlate spätestens auplustard"
    ),
}
_FILLERS = vocabulary("time local")
_SURE = vocabulary("window windows tw timewindow zeitfenster créneau ventana deadline")
_MAYBE = {
    "earliest": vocabulary("start starts begin from after open opens opening early von ab début"),
    "latest": vocabulary(
        "end ends finish to until till by before close closes closing late bis fin"
    ),
}
_SOLVERS = {"earliest": vocabulary("ready release"), "latest": vocabulary("due")}
_ANY_END = vocabulary("hours slot when")
_SAMPLE = 200
_YEARS = range(1900, 2101)
_STAMP_DIGITS = 5  # Excel's and Unix's dates have at least as many
_FLAGS = {"0", "1", "0.0", "1.0"}


class Column(NamedTuple):
    """Over the records that are read."""

    table: Table
    number: int  # in the header, from 0
    records: Sequence[int]
    cells: list[Cell]

    @property
    def name(self) -> str:
        return self.table.header[self.number]

    def rows(self, *kinds: str) -> list[int]:
        return [row for row, cell in enumerate(self.cells) if cell.kind in kinds]

    def text(self, row: int) -> str:
        return self.table.take([self.records[row]]).texts(self.number)[0][:40]

    def quoted(self, row: int) -> str:
        return f"{self.table.where(self.records[row], self.number)}: {self.text(row)!r}"


def window_columns(table: Table, role: str, unused: Sequence[int]) -> list[int]:
    found = [i for i in headers.matches(table.header, role) if i in unused]
    return found or [i for i in unused if _stem(table.header[i]) in _NAMES[role]]


def _stem(name: str) -> str:
    whole = headers.key(name)
    if any(whole in names for names in _NAMES.values()):
        return whole
    return "".join(own for own in units.split_header(name, units.TIME)[0] if own not in _FILLERS)


def other_content(column: Column, is_alone: bool) -> str:
    """What the column holds, if that is plainly no times, as with the date of a last visit."""
    if column.rows("clock"):
        return ""
    cells = column.table.cells(column.number)
    numbers, others = (
        [cells[column.records[i]] for i in column.rows(k)] for k in ("number", "other")
    )
    if column.rows("date") and not numbers:
        return "dates with no time of day"
    if not is_alone:
        return ""
    if not numbers:
        slips = (is_error(cell) or str(cell).strip()[:1].isdigit() for cell in others)
        return "no times" if others and not any(slips) else ""
    texts = {str(cell).strip().partition(".")[0] for cell in numbers}
    if units.split_header(column.name, units.TIME)[1] or not all(map(str.isdecimal, texts)):
        return ""
    if all(len(text) >= _STAMP_DIGITS or int(text) in _YEARS for text in texts):
        return "numbers that look like years or dates"
    return "only 0 and 1" if {str(own).strip() for own in numbers} <= _FLAGS else ""


def doubt_unused_times(table: Table, unused: Sequence[int], missing: Sequence[str]) -> None:
    alike = [table.header[i] for i in unused if any(_looks_like(table, i, own) for own in missing)]
    if alike:
        which = "column {} is" if len(alike) == 1 else "columns {} are"
        warn(
            f"{table.source}: the {which.format(headers.listed(alike, 4))} ignored; for a time "
            "window, name a column earliest or latest, and give one time in each cell"
        )


def _looks_like(table: Table, column: int, role: str) -> bool:
    name = table.header[column]
    words = set(headers.words(name))
    sure = bool(words & _SURE) or (len(words) == 1 and bool(headers.closest(role, [name], 0.82)))
    timed = "time" in words or units.split_header(name, units.TIME)[1] is not None
    sure = sure or (timed and bool(words & {role, *_SOLVERS[role]}))
    if not (sure or words & {role, *_MAYBE[role], *_SOLVERS[role], *_ANY_END}):
        return False
    sample = list(islice((cell for cell in table.cells(column) if not is_blank(cell)), _SAMPLE))
    # Survey forms stamp each record with a dated start and end.
    return any(
        (cell.kind == "clock" and (sure or not cell.dates))
        or (cell.kind == "number" and sure)
        or (cell.kind == "other" and _is_span(str(given)))
        for cell, given in zip(cells_of(sample), sample, strict=True)
    )


def _is_span(text: str) -> bool:
    ends = re.split("[-\u2013]| to ", text[:80])
    return len(ends) == 2 and cells_of(ends[1:])[0].kind == "clock"
