"""What one cell of a time window holds."""

import datetime
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache, lru_cache
from typing import Literal, NamedTuple

from riskroute.model.day.clock import DAY_MINUTES, clock_minutes
from riskroute.read.tables import headers, units
from riskroute.read.tables.durations import read_duration
from riskroute.read.tables.numbers import is_error, is_unplaced, tidy
from riskroute.read.tables.table import Formatted

_NO_LIMIT = headers.vocabulary("inf infinity any anytime always nolimit unlimited allday nat")
_NUMBER = re.compile(r"[+-]?[.,]?\d[\d.,' ]*(?:[eE][+-]?\d+)?([^\W\d]*)\.?")
_MONTH = r"[^\W\d]{3,9}\.?"
_DATED = re.compile(
    rf"(?:[^\W\d]{{2,9}}[.,]* )??(\d{{1,4}}([-/.])\d\d?\2\d{{1,4}}|\d\d?[ -]{_MONTH}[ -]\d{{2,4}}"
    rf"|{_MONTH} \d\d?,? \d{{4}})(?:(?:T|,? (?:at )?)(.+))?"
)
_ZONE = re.compile(r"(.*:\d\d(?:\.\d+)?)(?: ?(Z|UTC|GMT)|(?: ?UTC| ?GMT)?([+-]\d\d)(?::?(\d\d))?)")
_ODS_TIME = re.compile(r"PT\d\dH\d\dM\d\dS")  # as a cell of 24:00 or more is handed over
_NAMED_ORDERS = ("%Y %m %d", "%d %b %Y", "%d %B %Y", "%d %b %y", "%b %d %Y", "%B %d %Y")
# Programs that must give a time some date give it one of these. Excel's 1 is midnight at the end.
_NO_DATE = {(1899, 12, 30): 0, (1899, 12, 31): 0, (1900, 1, 1): 1, (1970, 1, 1): 0}
_LONGEST_CELL = 60


class Cell(NamedTuple):
    kind: Literal["blank", "number", "clock", "date", "other"]
    minute: float = 0.0  # of a clock time, after midnight
    dates: tuple[datetime.date, ...] = ()  # read day first, and month first
    zone: str = ""
    unit: str = ""  # of a number; "h" also marks a clock time such as 2h30


_BARE = Cell("number")


def cells_of(column: Sequence[object]) -> list[Cell]:
    from_text: Callable[[str], Cell] = cache(_from_text)
    return [from_text(cell) if isinstance(cell, str) else _typed(cell) for cell in column]


def _typed(cell: object) -> Cell:
    if is_unplaced(cell) or cell == float("inf"):
        return Cell("blank")
    if isinstance(cell, datetime.date):
        return _from_text(cell.isoformat())
    if isinstance(cell, datetime.time | datetime.timedelta):
        minute = round(60 * (read_duration(cell, "", None) or 0.0)) / 60
        return Cell("clock", minute) if minute >= 0 else Cell("other")
    if isinstance(cell, Formatted):
        return _number_in(cell.unit)
    return Cell("number" if type(cell) in (int, float) else "other")


def _from_text(cell: str) -> Cell:
    if cell.replace(".", "", 1).isdecimal():
        return _BARE
    text = " ".join(tidy(cell[: 2 * _LONGEST_CELL], currencies=False).split())
    if is_error(text) or len(text) > _LONGEST_CELL:
        return Cell("other")
    if is_unplaced(text) or text == "∞" or (text[0] != "-" and headers.key(text) in _NO_LIMIT):
        return Cell("blank")
    if _ODS_TIME.fullmatch(text):
        return Cell("clock", read_duration(text, "", None) or 0.0)
    if dated := _DATED.fullmatch(text):
        return _dated(dated[1], dated[3])
    number = _NUMBER.fullmatch(text)
    if number and not number[1]:
        return _BARE
    clock = _clock(text)
    return _number_in(number[1]) if number and clock.kind == "other" else clock


def _number_in(name: str) -> Cell:
    unit = units.find_unit(name, units.TIME)
    return Cell("number", unit=unit.symbol) if unit else Cell("other")


def _clock(text: str) -> Cell:
    zone = ""
    # After a space, +1 is the next day, and with a minus sign 9:00-11:00 is a whole window.
    if (zoned := _ZONE.fullmatch(text)) and (zoned[2] or zoned[1].count(":") > 1 or "+" in text):
        offset = f"{zoned[3] or '+00'}:{zoned[4] or '00'}"
        text, zone = zoned[1], "UTC" + offset * (offset[1:] != "00:00")
    minute = clock_minutes(text)
    if minute is None:
        return Cell("other")
    may_last = ":" not in text and re.search(r"[\d ]h", text.lower())
    return Cell("clock", minute, zone=zone, unit="h" if may_last else "")


def _dated(date: str, time: str | None) -> Cell:
    dates, cell = _dates(date), Cell("date") if time is None else _clock(time)
    if not dates or cell.kind == "other":
        return Cell("other")
    if (days := _NO_DATE.get(dates[0].timetuple()[:3])) is not None:
        return cell._replace(kind="clock", minute=cell.minute + days * DAY_MINUTES)
    return cell._replace(dates=dates, unit="")


@lru_cache(maxsize=4096)
def _dates(text: str) -> tuple[datetime.date, ...]:
    spaced = " ".join(re.findall(r"[^\W_]+", text))

    def first(*orders: str) -> datetime.date | None:
        for order in orders:
            with suppress(ValueError):
                return datetime.datetime.strptime(spaced, order).date()
        return None

    day_first = first(*_NAMED_ORDERS, "%d %m %Y", "%d %m %y")
    month_first = None if day_first and "." in text else first("%m %d %Y", "%m %d %y")
    one, other = day_first or month_first, month_first or day_first
    return (one, other) if one and other else ()
