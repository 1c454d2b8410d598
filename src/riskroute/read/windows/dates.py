"""Clock times that come with a date or a time zone."""

import datetime
from collections.abc import Sequence
from typing import NamedTuple

from riskroute.model.day.clock import DAY_MINUTES, minute_of_day
from riskroute.model.problem import Problem
from riskroute.read.tables import headers
from riskroute.read.windows.columns import IGNORE, Column
from riskroute.runtime.errors import InputError, warn


class Calendar(NamedTuple):
    """When the job is flown."""

    day_starts: str = Problem.day_starts
    date: str | None = None
    days: int = Problem.days

    @property
    def dawn(self) -> int:
        return minute_of_day(self.day_starts, "day_starts")


class Dating(NamedTuple):
    """How a file's dates are counted."""

    day: datetime.date  # of the flights
    order: int  # which of a cell's dates holds

    def minute(self, column: Column, row: int) -> float:
        """After the midnight that begins `day`."""
        cell = column.cells[row]
        return cell.minute + DAY_MINUTES * (cell.dates[self.order] - self.day).days


def _dated(columns: Sequence[Column]) -> list[tuple[Column, int]]:
    return [(own, row) for own in columns for row, cell in enumerate(own.cells) if cell.dates]


def dating_of(columns: Sequence[Column], calendar: Calendar) -> Dating | None:
    """01/02 is read in the way that keeps the dates nearest to the day of the flights."""
    dates = {column.cells[row].dates for column, row in _dated(columns)}
    if not dates:
        return None
    given = datetime.date.fromisoformat(calendar.date) if calendar.date else None
    ways = [Dating(given or min(own[order] for own in dates), order) for order in (0, 1)]
    return min(ways, key=lambda way: sum(abs((own[way.order] - way.day).days) for own in dates))


def is_history(column: Column, calendar: Calendar) -> bool:
    """Whether the only such column tells when things happened, as far as its dates show."""
    dating, rows = dating_of([column], calendar), column.rows("clock", "date", "number")
    if dating is None or not all(column.cells[row].dates for row in rows):
        return False
    last = max(dating.minute(column, row) for row in rows)
    return last < 0 if calendar.date else last >= calendar.dawn + DAY_MINUTES


def check_dates(columns: Sequence[Column], dating: Dating, calendar: Calendar) -> None:
    dated = _dated(columns)
    first, row = dated[0]
    if calendar.days > 1:
        raise InputError(
            f"{first.quoted(row)} has a date, but a window holds on each of the {calendar.days} "
            f"days; leave the dates out, or plan one day at a time with --date; {IGNORE}"
        )
    if calendar.date:
        return
    for column, row in dated:
        if dating.minute(column, row) >= calendar.dawn + DAY_MINUTES:
            raise InputError(
                f"{column.quoted(row)} is not on {dating.day}, as other times are; give the day "
                f"of the flights with --date; {IGNORE}"
            )
    warn(
        f"{first.table.source}: the time windows are dated {dating.day}, which is taken as the "
        f"day of the flights; say so with --date, or {IGNORE}"
    )


def check_zones(columns: Sequence[Column]) -> None:
    """Nothing says which zone the crew's watches keep, and GIS programs mark local times as UTC."""
    zones = {cell.zone: (own, row) for own in columns for row, cell in enumerate(own.cells)}
    zones.pop("", None)
    for own in columns:
        if {"utc", "gmt", "zulu"}.intersection(headers.words(own.name)):
            zones.update(("UTC", (own, row)) for row in own.rows("clock")[:1])
    for zone, (column, row) in list(zones.items())[:1]:
        if len(zones) > 1:
            raise InputError(
                f"{column.quoted(row)} is in {zone}, but other times are in {list(zones)[1]}; "
                "write them all in local time"
            )
        warn(
            f"{column.quoted(row)} is in {zone} and is not converted, so day_starts and every time "
            "in the plan are in that zone too; if the crew's clock differs, write local times"
        )
