"""What is said of time windows: why one cannot be met, and what a pilot must know."""

from collections.abc import Iterator

from riskroute.flight.launching import drives
from riskroute.flight.solo import Solo
from riskroute.model.day.clock import day_clock
from riskroute.model.day.timetable import ROUNDING_MIN
from riskroute.model.day.window_clocks import window_clocks
from riskroute.model.evaluation.windows import start_window
from riskroute.model.plan import Plan
from riskroute.model.problem import Problem
from riskroute.planning.cautions import flights_named

# A flight that may take off later than planned by less than this is pointed out.
TIGHT_MINUTES = 2.0


def window_words(problem: Problem, row: int) -> str:
    opens, closes = window_clocks(problem, problem.sites.ids[row])
    since, until = f"from {opens}" if opens else "", f"until {closes}" if closes else ""
    return f"{since} {until}".strip()


def why_untimely(problem: Problem, row: int, alone: Solo) -> str | None:
    """None if a day for this site alone would meet its window."""
    if not problem.sites.has_window[row]:
        return None
    home, there, back = problem.type_ends[int(alone.drone_type)][0], 0.0, 0.0
    if problem.crew.launch_points:
        there = float(drives(problem, home, alone.takeoff)) + problem.setup_minutes
        back = float(drives(problem, alone.takeoff, home))
    is_open = f"it is open {window_words(problem, row)}"
    if (late := there - float(alone.due)) > ROUNDING_MIN:
        soonest = day_clock(problem.day_starts, float(problem.sites.latest[row]) + late)
        return f"{is_open}, and a drone gets there at {soonest} at the soonest"
    ends, limit = float(alone.release + alone.minutes) + back, problem.day_minutes
    if limit is not None and alone.release > there and ends > limit + ROUNDING_MIN:
        done, over = (day_clock(problem.day_starts, minute) for minute in (ends, limit))
        return f"{is_open}, which keeps the crew out until {done}, and the day ends at {over}"
    return None


def window_notes(plan: Plan) -> Iterator[str]:
    problem, routes = plan.problem, list(enumerate(plan.routes, 1))
    if not problem.has_windows:
        return
    room = {number: start_window(problem, own).due - own.start_min for number, own in routes}
    if tight := [number for number, minutes in room.items() if minutes < TIGHT_MINUTES]:
        yield (
            f"A delay of {TIGHT_MINUTES:g} minutes would make {flights_named(tight)} miss a time "
            "window. Where a limit is strict, give a window that closes a little sooner."
        )
    endless = {own.name for own in problem.drones if own.endurance_min is None and own.range_km}
    waits = {n: sum(own.waits) for n, own in routes if own.drone_type in endless and any(own.waits)}
    if waits:
        yield (
            f"Warning: {flights_named(list(waits))} must wait in the air for up to "
            f"{max(waits.values()):.3g} min, which a range does not count. Plan with --endurance."
        )
