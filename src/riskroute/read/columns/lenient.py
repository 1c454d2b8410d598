"""Reads what can be read of records that are not to be checked."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from riskroute.read.tables.table import Table
from riskroute.runtime.errors import InputError, collected_warnings

Result = TypeVar("Result")


def readable_parts(
    table: Table, rows: Sequence[int], read: Callable[[Table], Result]
) -> Iterator[tuple[Sequence[int], Result]]:
    """What `read` makes of these rows, or else of each half of them, down to single ones."""
    part = table.take(rows)
    results = _attempt(part, read) if rows else []
    yield from ((rows, result) for result in results)
    # If not even the header can be read, no half can.
    if not results and len(rows) > 1 and _attempt(table.take([]), read):
        for half in (range(len(rows) // 2), range(len(rows) // 2, len(rows))):
            for own, result in readable_parts(part, half, read):
                yield [rows[i] for i in own], result


def _attempt(table: Table, read: Callable[[Table], Result]) -> list[Result]:
    try:
        with collected_warnings():
            return [read(table)]
    except InputError:
        return []
