"""Excel and OpenDocument workbooks."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from riskroute.read.tables import headers
from riskroute.read.tables.archive import unzip
from riskroute.read.tables.grid import find_header, from_rows
from riskroute.read.tables.sheets.books import Book, open_book
from riskroute.read.tables.sheets.sheet import fill_merges
from riskroute.read.tables.table import MAX_TITLE_ROWS, HeaderTest, Table
from riskroute.runtime.errors import InputError, warn


def read_workbook(
    content: bytes | dict[str, bytes], source: str, test: HeaderTest, sheet: str | None
) -> Table:
    """The named sheet, else the first visible one that has a header."""
    with _readable(source):
        book = open_book(content, source)
        names = book.visible or book.names
        if sheet is not None:
            names = [headers.choose(book.names, str(sheet), "sheet", source)]
        found = {
            name: find_header(book.sheet(name, MAX_TITLE_ROWS + 1).rows, test) for name in names
        }
        fitting = [name for name in names if found[name][0][0]]
        name = fitting[0] if fitting else max(names, key=lambda name: found[name][0])
    if len(fitting) > 1:
        others = headers.listed(fitting[1:])
        warn(f"{source}: sheet {name!r} was read and {others} not; choose with --sheet")
    return _table(book, name, found[name][1], source)


def read_every_sheet(
    content: bytes | dict[str, bytes], source: str, test: HeaderTest
) -> list[Table]:
    """All that have a header, hidden or not."""
    with _readable(source):
        book = open_book(content, source)
        found = {n: find_header(book.sheet(n, MAX_TITLE_ROWS + 1).rows, test) for n in book.names}
    tables = [_table(book, n, index, source) for n, ((fit, _), index) in found.items() if fit]
    others = [name for name, ((fit, width), _) in found.items() if not fit and width > 1]
    if tables and others:
        warn(f"{source}: not read, for lack of columns for a position: {headers.listed(others)}")
    return tables


def read_cells(content: bytes, source: str) -> dict[str, list[list[Any]]]:
    """The rows of each visible sheet that has any, with no search for a header."""
    with _readable(source):
        book = open_book(unzip(content, source) if content.startswith(b"PK") else content, source)
        sheets = {name: book.sheet(name, None).rows for name in book.visible or book.names}
    return {name: rows for name, rows in sheets.items() if rows}


def _table(book: Book, name: str, header_index: int, source: str) -> Table:
    with _readable(source):
        sheet = book.sheet(name, None)
    fill_merges(sheet, header_index)
    source += f", sheet {name!r}" if len(book.names) > 1 else ""
    return from_rows(source, sheet.rows, header_index, row_numbers=sheet.numbers)


@contextmanager
def _readable(source: str) -> Iterator[None]:
    try:
        yield
    except (InputError, Warning, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in the Rust reader is no Exception
        raise InputError(f"{source} cannot be read as a workbook: {error}") from None
