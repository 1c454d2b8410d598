"""The timetable as lanes of bars. A bar is [kind, first minute, last minute, words or a route]."""

import math
import statistics
from collections.abc import Iterator
from itertools import pairwise

from riskroute.files.itinerary import Itinerary, duration_words
from riskroute.model.day.clock import DAY_MINUTES, clock_words
from riskroute.model.day.timetable import Day
from riskroute.report.figures import drone_name, round_step
from riskroute.style.wording import counted

MOST_TICKS = 10
ZOOMS = (1, 3, 9, 27)
# Zooming stops once a usual flight is this share of the width.
LEGIBLE_SHARE = 0.04
_STEPS_MIN = (1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720, DAY_MINUTES)

Bar = tuple[str, float, float, str | int]


def timeline_data(days: Itinerary) -> dict[str, object] | None:
    plan = days.plan
    if not plan.days:
        return None
    span = max(1.0, *(day.minutes for day in plan.days))
    usual = statistics.median(route.minutes for route in plan.routes) / span
    zooms = [1, *(zoom for before, zoom in pairwise(ZOOMS) if before * usual < LEGIBLE_SHARE)]
    return {
        "span": span,
        "finish": _finish_words(days),
        "levels": [{"zoom": zoom, "ticks": _ticks(days.dawn, span, zoom)} for zoom in zooms],
        "lanes": [lane for day in plan.days for lane in _lanes(days, day)],
    }


def _finish_words(days: Itinerary) -> str:
    plan, words = days.plan, f"Ends at {days.finish()}"
    facts = [f"{duration_words(plan.crew_minutes)} of crew time"]
    if days.drives:
        driving = duration_words(math.fsum(day.drive_minutes for day in plan.days))
        facts += [f"{driving} of it driving", counted(sum(len(d.stops) for d in plan.days), "stop")]
    return f"{words}: {', '.join(facts)}"


def _ticks(dawn: int, span: float, zoom: int) -> list[tuple[float, str]]:
    """At round times of the clock."""
    least = span / (MOST_TICKS * zoom)
    step = next((own for own in _STEPS_MIN if own >= least), None)
    every = step or DAY_MINUTES * round_step(least / DAY_MINUTES)
    counts = range(math.ceil(dawn / every), math.floor((dawn + span) / every) + 1)
    return [(k * every - dawn, clock_words(k * every)) for k in counts]


def _lanes(days: Itinerary, day: Day) -> Iterator[dict[str, object]]:
    plan = days.plan
    bars = list(_crew_bars(days, day)) if days.drives else []
    yield {"name": days.title(day), "ends": (day.minutes, days.clock(day.minutes)), "bars": bars}
    types = {drone.name: row for row, drone in enumerate(plan.problem.drones)}
    drones: dict[tuple[int, int], list[int]] = {}
    for row in (row for stop in day.stops for row in stop.routes):
        drones.setdefault((types[plan.routes[row].drone_type], plan.routes[row].drone), []).append(
            row
        )
    for (drone_type, _), rows in sorted(drones.items()):
        swap_minutes, bars = plan.problem.drones[drone_type].swap_minutes, []
        for row in rows:
            route = plan.routes[row]
            bars.append(("flight", round(route.start_min, 3), round(route.end_min, 3), row))
            if swap_minutes and row != rows[-1]:
                bars.append(_bar(days, "swap", route.end_min, route.end_min + swap_minutes, "Swap"))
        yield {"name": drone_name(plan.routes[rows[0]]), "bars": bars}


def _crew_bars(days: Itinerary, day: Day) -> Iterator[Bar]:
    for number, (before, stop) in enumerate(pairwise(days.round_trip(day)), 1):
        yield _bar(days, "drive", before.leave_min, stop.arrive_min, f"Drive to {stop.name}")
        if stop.routes:
            ready = min(stop.arrive_min + days.plan.problem.setup_minutes, stop.leave_min)
            yield _bar(days, "setup", stop.arrive_min, ready, f"Set up at {stop.name}")
            yield _bar(days, "stay", ready, stop.leave_min, f"{number}: {stop.name}")


def _bar(days: Itinerary, kind: str, start: float, end: float, words: str) -> Bar:
    return (
        kind,
        round(start, 3),
        round(end, 3),
        f"{words}\n{days.clock(start)} to {days.clock(end)}",
    )
