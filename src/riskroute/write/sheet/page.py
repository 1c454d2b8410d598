"""The sheet as one HTML page. A table's head, with the day's heading, repeats on each leaf."""

import os
from collections.abc import Iterator, Sequence
from html import escape
from importlib.resources import files
from pathlib import Path, PurePosixPath

from riskroute.files.atomic import check_writable, write_file
from riskroute.files.itinerary import Itinerary, duration_words, exact_clock
from riskroute.files.mission_names import mission_paths
from riskroute.files.windows import takeoff_words, timed_visits, wait_words
from riskroute.model.day.timetable import Day, Stop
from riskroute.model.plan import Plan, Route, mission_of
from riskroute.runtime.errors import InputError
from riskroute.style.wording import battery_words, counted
from riskroute.write.sheet.notes import alerts_of, notes_of

TITLE = "Field sheet"
# Each with its share of the width, in percent.
_COLUMNS = {
    "Stop": 5,
    "Flight": 6,
    "Drone": 13,
    "Take-off": 11.5,
    "Landing": 11,
    "Height": 10,
    "Battery used": 7.5,
    "File": 26,
    "Flown": 5.5,
    "Lost": 4.5,
}
_BOX = '<td class="tick"><i></i></td>'
_LONGEST_HEADING = 70  # a browser repeats only a short head


def check_sheet_path(path: str | os.PathLike[str]) -> None:
    if Path(path).suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{path}: a field sheet's name must end in .html; print it from a browser")
    check_writable(path)


def write_sheet(plan: Plan, path: str | os.PathLike[str], title: str = TITLE) -> None:
    """Before an export, whose format settles how the files' names end."""
    check_sheet_path(path)
    names = mission_paths(plan, "*")
    notes = ["A file's name ends in its export's code. `riskroute export` writes a sheet with it."]
    write_file(path, sheet_html(plan, names, title, notes=notes))


def sheet_html(
    plan: Plan,
    names: Sequence[PurePosixPath],
    title: str,
    alerts: Sequence[str] = (),
    notes: Sequence[str] = (),
) -> str:
    days, alerts = Itinerary(plan), [*alerts_of(plan), *alerts]
    widths = "".join(f'<col style="width:{share}%">' for share in _COLUMNS.values())
    sections = [
        f"<section><table>{widths}<thead>{_head(days, day, title, alerts)}</thead>\n"
        f"<tbody>{''.join(_rows(days, day, names))}</tbody></table>\n<ul>"
        + "".join(f"<li>{escape(note)}</li>" for note in (*notes_of(plan, day), *notes))
        + "</ul></section>"
        for day in plan.days
    ] or [f"<section><h1>{escape(title)}</h1><p>The plan has no flights.</p></section>"]
    style = (files("riskroute.write.sheet") / "sheet.css").read_text(encoding="utf-8")
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        f'<title>{escape(title)}</title>\n<link rel="icon" href="data:,">\n'
        f"<style>\n{style}</style>\n</head>\n<body>\n"
        + "\n".join(sections)
        + "\n</body>\n</html>\n"
    )


def _head(days: Itinerary, day: Day, title: str, alerts: Sequence[str]) -> str:
    flights = sum(len(stop.routes) for stop in day.stops)
    facts = [f"{days.clock(0)} to {days.clock(day.minutes)} ({duration_words(day.minutes)})"]
    facts.append(counted(flights, "flight"))
    if days.drives:
        facts[-1] += f" from {counted(len(day.stops), 'stop')}"
        facts.append(f"{duration_words(day.drive_minutes)} of driving")
    name, title = (escape(text[:_LONGEST_HEADING]) for text in (days.title(day), title))
    columns = "".join(
        f"<th{' class=tick' * (column in ('Flown', 'Lost'))}>{column}</th>" for column in _COLUMNS
    )
    return (
        f'<tr class="heading"><th colspan="{len(_COLUMNS)}"><h1><small>{title}</small>{name}</h1>'
        f"<p>{'; '.join(facts)}</p>"
        + "".join(f'<p class="alert">{escape(alert)}</p>' for alert in alerts)
        + f'</th></tr><tr class="columns">{columns}</tr>'
    )


def _rows(days: Itinerary, day: Day, names: Sequence[PurePosixPath]) -> Iterator[str]:
    out, *_, back = days.round_trip(day)
    if days.drives:
        yield _stop_row(days, "", out, "", f"leave {days.clock(0)}", "")
    for number, stop in enumerate(day.stops, 1):
        folder = "".join(f"{part}/" for part in names[stop.routes[0]].parent.parts)
        times = f"arrive {days.clock(stop.arrive_min)}", f"leave {days.clock(stop.leave_min)}"
        label = str(number) if days.drives else ""
        yield _stop_row(days, label, stop, *(times if days.drives else ("", "")), folder)
        for row in stop.routes:
            yield _flight_row(days, label, row, names[row].name)
            yield _window_row(days.plan, days.plan.routes[row])
    if days.drives:
        yield _stop_row(days, "", back, f"arrive {days.clock(day.minutes)}", "", "")


def _stop_row(days: Itinerary, label: str, stop: Stop, arrive: str, leave: str, folder: str) -> str:
    return (
        f'<tr class="stop"><th>{label}</th><th colspan="2">{escape(stop.name)}</th>'
        f'<td>{arrive}</td><td>{leave}</td><td colspan="2">{days.position(stop.at)}</td>'
        f'<td colspan="3" class="file">{escape(folder)}</td></tr>\n'
    )


def _flight_row(days: Itinerary, label: str, row: int, name: str) -> str:
    route = days.plan.routes[row]
    cells = (
        escape(f"{route.drone_type} {route.drone}"),
        exact_clock(days.plan, route.start_min),
        exact_clock(days.plan, route.end_min),
        _height(route),
        "" if route.battery_used is None else battery_words(route.battery_used),
    )
    return (
        f'<tr class="flight"><td>{label}</td><th>{row + 1}</th>'
        + "".join(f"<td>{cell}</td>" for cell in cells)
        + f'<td class="file">{escape(name)}</td>{_BOX * 2}</tr>\n'
    )


def _window_row(plan: Plan, route: Route) -> str:
    if not (visits := timed_visits(plan, route)):
        return ""
    entries = (
        f"<span><b>{escape(own.name)}</b> at {exact_clock(plan, own.start_min)}"
        + f" ({own.window})" * bool(own.window)
        + f", <i>waits {wait_words(own.wait_min)} first</i>" * bool(own.wait_min)
        + "</span>"
        for own in visits
    )
    return (
        f'<tr class="windows"><td colspan="2"></td><td colspan="{len(_COLUMNS) - 2}">'
        f"<strong>T{takeoff_words(plan, route)[1:]}.</strong>"
        f"<div>{''.join(entries)}</div></td></tr>\n"
    )


def _height(route: Route) -> str:
    if route.altitude_m is None:
        return ""
    mission = mission_of(route)
    usual, highest = round(route.altitude_m), round(mission.highest_m if mission else 0)
    return f"{usual:,}" + f" ({highest:,})" * (highest > usual) + " m"
