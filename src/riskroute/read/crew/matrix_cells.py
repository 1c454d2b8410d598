"""The cells of a matrix: which are names, and how many minutes the others are."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from riskroute.model.arrays import Floats
from riskroute.model.day.crew import MAX_DRIVE_MATRIX
from riskroute.read.tables import headers
from riskroute.read.tables.numbers import is_blank, is_error
from riskroute.read.tables.quantities import read_quantities, read_quantity
from riskroute.read.tables.table import Table
from riskroute.runtime.errors import InputError

# Routers write a huge number, or -1, where there is no way.
NO_WAY_MINUTES = 9_999
_NO_WAY = headers.vocabulary("inf infinity unreachable noroute noroad zeroresults notfound x")

Rows = list[list[Any]]


def _says_no_way(cell: Any) -> bool:
    return type(cell) is str and (headers.key(cell) in _NO_WAY or cell.strip() == "\N{INFINITY}")


def is_empty(cell: Any) -> bool:
    return is_blank(cell) or is_error(cell) or str(cell).strip().lower() == "nan"


def is_name(cell: Any) -> bool:
    if type(cell) is not str or is_empty(cell) or _says_no_way(cell):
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


class Grid(NamedTuple):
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
            None if no or is_empty(own) else own for own, no in zip(index, no_way, strict=True)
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


def counts_up(labels: Sequence[str]) -> bool:
    """As a program numbers rows that have no names."""
    return any(list(labels) == [str(first + i) for i in range(len(labels))] for first in (0, 1))
