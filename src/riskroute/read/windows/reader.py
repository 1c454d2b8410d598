"""From records to each site's window, in minutes from the start of the day."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from riskroute.model.arrays import Bools, Floats
from riskroute.model.day.clock import DAY_MINUTES, clock_words
from riskroute.read.doubts import warn_of_records
from riskroute.read.records import Records
from riskroute.read.tables.numbers import refuse_errors
from riskroute.read.windows.cells import cells_of
from riskroute.read.windows.columns import (
    IGNORE,
    ROLES,
    Column,
    doubt_unused_times,
    other_content,
    window_columns,
)
from riskroute.read.windows.dates import (
    Calendar,
    Dating,
    check_dates,
    check_zones,
    dating_of,
    is_history,
)
from riskroute.read.windows.minutes import check_bare, numbers_in
from riskroute.runtime.errors import InputError, warn

_LATE_START = "start earlier with --day-starts 06:00"
_OTHER_HOUR = "write the afternoon as 14:00 and the next morning as 02:00 +1"


class Windows(NamedTuple):
    earliest: Floats | float = 0.0
    latest: Floats | float = math.inf
    closed: Mapping[str, str] = {}  # why, by id. These sites have a `latest` of 0


def read_windows(records: Records, calendar: Calendar) -> Windows:
    found = _columns(records, calendar) if len(records) else {}
    if not found:
        return Windows()
    columns, dawn = list(found.values()), calendar.dawn
    for column in columns:
        _check_cells(column, columns, dawn)
    numbers = [numbers_in(column, records) for column in columns]
    check_bare(columns, numbers, dawn)
    check_zones(columns)
    if dating := dating_of(columns, calendar):
        check_dates(columns, dating, calendar)
    times = {role: np.full(len(records), np.nan) for role in ROLES}
    for (role, column), own in zip(found.items(), numbers, strict=True):
        times[role] = _with_clocks(column, own, dating, dawn)
        records.served[role] = [column.number]
    records.remarks["times"] = _account(columns, dating, calendar)
    earliest, latest = times.values()
    if "latest" in found:
        _end_at_midnight(found["latest"], earliest, latest, dawn)
    for row in np.flatnonzero(earliest > latest)[:1].tolist():
        raise InputError(
            f"{found['latest'].quoted(row)} is before the earliest, {found['earliest'].text(row)!r}"
            f"; swap them, or {_OTHER_HOUR}"
        )
    return _within_the_day(records, found, earliest, latest, calendar)


def _columns(records: Records, calendar: Calendar) -> dict[str, Column]:
    table, rows, found = records.table, records.located.records, {}
    for role in ROLES:
        candidates = window_columns(table, role, records.unused())
        if (index := table.only(candidates, role, f"rename all but one; {IGNORE}")) is not None:
            cells = table.cells(index)
            found[role] = Column(table, index, rows, cells_of([cells[row] for row in rows]))
    named = {column.number for column in found.values()}
    timed = [own for own in found.values() if own.rows("clock", "number")]
    for role, column in list(found.items()):
        is_alone = all(own is column for own in timed)
        content = other_content(column, is_alone)
        if is_alone and not content and is_history(column, calendar):
            content = "times before --date" if calendar.date else "times on several dates"
        if content:
            warn(
                f"{table.source}: the column {column.name!r} holds {content}, so it is not read as "
                "a time window; for one, write times such as 09:30"
                + ", or give --date"
                * content.endswith("several dates")
            )
            del found[role]
    missing = [role for role in ROLES if role not in found]
    doubt_unused_times(table, [i for i in records.unused() if i not in named], missing)
    return found


def _check_cells(column: Column, columns: Sequence[Column], dawn: int) -> None:
    refuse_errors(column.table, column.number, column.records)
    for row in column.rows("other", "date")[:1]:
        what = "has no time of day" if column.cells[row].dates else "is no time"
        raise InputError(
            f"{column.quoted(row)} {what}; write one clock time such as 09:30 or 2 pm, or minutes "
            f"from the start of the day, or nothing for no limit; {IGNORE}"
        )
    beside_minutes = any(own.rows("number") for own in columns)
    for row in column.rows("clock"):
        cell = column.cells[row]
        if cell.unit and (beside_minutes or cell.minute < dawn):
            raise InputError(
                f"{column.quoted(row)} could be a time of day, or a time since the day starts; "
                f"write {clock_words(cell.minute)}, or {cell.minute:g} min"
            )


def _with_clocks(column: Column, numbers: Floats, dating: Dating | None, dawn: int) -> Floats:
    """NaN where there is no limit, and below 0 before the day starts."""
    for row in column.rows("clock"):
        cell = column.cells[row]
        numbers[row] = (dating.minute(column, row) if dating and cell.dates else cell.minute) - dawn
    return numbers


def _end_at_midnight(column: Column, earliest: Floats, latest: Floats, dawn: int) -> None:
    """A bare 00:00 may be a formula's empty result, and then closes the window."""
    for row in np.flatnonzero(latest == -dawn).tolist():
        cell = column.cells[row]
        if cell.kind != "clock" or cell.dates:
            continue
        if earliest[row] > -dawn or not column.text(row).startswith("0"):
            latest[row] += DAY_MINUTES


def _within_the_day(
    records: Records,
    found: Mapping[str, Column],
    earliest: Floats,
    latest: Floats,
    calendar: Calendar,
) -> Windows:
    def doubt(rows: Bools, what: str) -> None:
        doubted = np.unique(np.array(records.located.records)[rows])
        warn_of_records(records.table, doubted.tolist(), what)

    def dated(role: str) -> Bools:
        cells = found[role].cells if role in found else []
        return np.array([bool(cell.dates) for cell in cells] or False)

    starts = f"the day starts at {calendar.day_starts}"
    day = f"{starts} on {calendar.date}" if calendar.date else starts
    passed, to_come = latest < 0, (earliest >= DAY_MINUTES) & dated("earliest")
    doubt(
        passed & ~dated("latest"),
        f"is skipped, as its latest has passed when {starts}; {_LATE_START}, or {_OTHER_HOUR}",
    )
    doubt((passed & dated("latest")) | to_come, f"is skipped, as {day}, outside its dated window")
    doubt(
        (earliest < 0) & ~passed & ~dated("earliest"),
        f"has an earliest before {starts}, which is no limit; {_OTHER_HOUR}",
    )
    doubt(latest == 0, f"has a latest that is just as {starts}; for no limit, leave it empty")
    closed = {}
    for rows, role, reason in (
        (passed, "latest", "its time window closes at {}, before {}"),
        (to_come, "earliest", "its time window opens at {}, over 24 hours after {}"),
    ):
        for row in np.flatnonzero(rows).tolist():
            cell = found[role].cells[row]
            when = found[role].text(row) if cell.dates else clock_words(cell.minute)
            closed[records.ids[row]] = reason.format(when, day if cell.dates else starts)
    is_open = ~(passed | to_come)
    opens, closes = np.fmax(earliest, 0), np.fmin(latest, np.inf)
    return Windows(np.where(is_open, opens, 0), np.where(is_open, closes, 0), closed)


def _account(columns: Sequence[Column], dating: Dating | None, calendar: Calendar) -> str:
    clocks = "clock times" + (f" on {dating.day}" if dating else "")
    kinds = {clocks: "clock", "minutes from the start of the day": "number"}
    used = [words for words, kind in kinds.items() if any(own.rows(kind) for own in columns)]
    return f"{' and '.join(used)}; the day starts at {calendar.day_starts}" if used else ""
