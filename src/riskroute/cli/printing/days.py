"""What the summary says of a plan's days."""

import math

from riskroute.cli.printing.console import print_table
from riskroute.files.itinerary import Itinerary, duration_words
from riskroute.model.day.timetable import Day
from riskroute.model.plan import Plan
from riskroute.style.wording import amount, counted, spans

STOPS_SHOWN = 16
DAYS_SHOWN = 10
LONGEST_CELL = 32


def day_lines(plan: Plan) -> list[tuple[str, str]]:
    if not plan.days:
        return []
    itinerary, problem = Itinerary(plan), plan.problem
    several = itinerary.last_day > 1
    start = f", starting at {problem.day_starts}" + " each day" * several
    lines = [("Finishes", itinerary.finish() + start)]
    if itinerary.drives or several or problem.crew.hour_cost:
        crews = len({day.base for day in plan.days})
        time = duration_words(plan.crew_minutes) + f" for {crews} crews" * (crews > 1)
        if itinerary.drives:
            driving = duration_words(math.fsum(day.drive_minutes for day in plan.days))
            stops = counted(sum(len(day.stops) for day in plan.days), "stop")
            time += f", with {stops} and {driving} of driving"
        lines.append(("Crew's time", time))
    if rate := problem.crew.hour_cost:
        cost = amount(round(rate * plan.crew_minutes / 60, 2))
        lines.append(("Crew's cost", f"{cost} at {amount(rate)} an hour, taken off the value"))
    return lines


def print_days(plan: Plan) -> None:
    """Every stop where they are few, and else a line a day."""
    itinerary = Itinerary(plan)
    if not (itinerary.drives or itinerary.last_day > 1):
        return
    print()
    if itinerary.drives and sum(len(day.stops) for day in plan.days) <= STOPS_SHOWN:
        rows = [row for day in plan.days for row in _stop_rows(itinerary, day)]
        print_table(["", "stop", "at", "arrive", "leave", "routes"], rows, left=[0, 2, 5])
        return
    header = ["", "ends", "routes", *["stops", "driving"] * bool(itinerary.drives)]
    rows = [
        [
            itinerary.title(day),
            itinerary.clock(day.minutes),
            _routes([row for stop in day.stops for row in stop.routes]),
            f"{len(day.stops):,}",
            duration_words(day.drive_minutes),
        ][: len(header)]
        for day in plan.days[:DAYS_SHOWN]
    ]
    print_table(header, rows, left=[0, 2])
    if len(plan.days) > DAYS_SHOWN:
        print(f"... and {len(plan.days) - DAYS_SHOWN:,} more; --out or --json gives them all")


def _stop_rows(itinerary: Itinerary, day: Day) -> list[list[str]]:
    clock = itinerary.clock
    rows = [
        [
            itinerary.title(day) * (number == 1),
            str(number),
            short(stop.name),
            clock(stop.arrive_min),
            clock(stop.leave_min),
            _routes(list(stop.routes)),
        ]
        for number, stop in enumerate(day.stops, 1)
    ]
    return [*rows, ["", "", short(f"back at {day.base}"), clock(day.minutes), "", ""]]


def _routes(rows: list[int]) -> str:
    """As --flown takes them."""
    return short(spans(row + 1 for row in sorted(rows)).replace("\N{EN DASH}", "-"))


def short(text: str) -> str:
    half = LONGEST_CELL // 2
    return text if len(text) <= LONGEST_CELL else f"{text[: half - 3]}...{text[-half:]}"
