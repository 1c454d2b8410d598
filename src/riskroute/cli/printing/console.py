"""How commands talk: results to standard output, everything else to standard error."""

import json
import re
import sys
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from riskroute.runtime.errors import InputError

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def plain(text: str) -> str:
    """Users' text without the control characters that a terminal would obey."""
    return _CONTROL.sub(" ", text)


def tell(message: str) -> None:
    print("\n".join(map(plain, message.split("\n"))), file=sys.stderr)


@contextmanager
def each_warning_once() -> Iterator[None]:
    """Python's own "once" forgets what it has shown whenever a library touches the filters."""
    show, seen = warnings.showwarning, set()

    def show_new(message: Warning | str, *place: Any, **more: Any) -> None:
        if str(message) not in seen:
            seen.add(str(message))
            show(message, *place, **more)

    with warnings.catch_warnings():
        warnings.showwarning = show_new
        yield


def print_json(content: object) -> None:
    print(json.dumps(content, indent=2, allow_nan=False))


def print_table(
    header: Sequence[str], rows: Iterable[Sequence[str]], left: Sequence[int] = ()
) -> None:
    """Columns are aligned right, but for those numbered in `left`."""
    lines = [[plain(cell) for cell in row] for row in (header, *rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        cells = (
            cell.ljust(width) if column in left else cell.rjust(width)
            for column, (cell, width) in enumerate(zip(line, widths, strict=True))
        )
        print("  ".join(cells).rstrip())


def parse_point(
    text: str, flag: str, form: str = "x,y or latitude,longitude"
) -> tuple[float, float]:
    try:
        first, second = map(float, text.replace("\N{MINUS SIGN}", "-").strip("()[] ").split(","))
    except ValueError:
        raise InputError(
            f"{flag} takes two numbers with a comma between, {form}, not {text!r}"
        ) from None
    return first, second
