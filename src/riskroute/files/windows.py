"""A plan's time windows in words, alike on the field sheet, in the exports and in the summary."""

import math
from typing import NamedTuple

from riskroute.files.itinerary import exact_clock
from riskroute.model.day.window_clocks import window_clocks
from riskroute.model.evaluation.windows import start_window
from riskroute.model.mapping.tally import Folder
from riskroute.model.plan import Plan, Route, work_starts
from riskroute.model.problem import Problem


class TimedVisit(NamedTuple):
    """A site, or parts of one area that follow each other."""

    name: str
    window: str
    start_min: float
    wait_min: float


def timed_visits(plan: Plan, route: Route) -> list[TimedVisit]:
    """Those that have a window or are waited for."""
    if not route.waits:
        return []
    problem, starts, visits, first = plan.problem, work_starts(route), [], 0
    for name, ids in Folder(problem.areas).stops(route.sites):
        window, waits = window_words(problem, ids[0]), route.waits[first : first + len(ids)]
        if window or any(waits):
            visits.append(TimedVisit(name, window, starts[first], sum(waits)))
        first += len(ids)
    return visits


def window_words(problem: Problem, site: str) -> str:
    opens, closes = window_clocks(problem, site)
    if opens and closes:
        return f"{opens} to {closes}"
    return f"from {opens}" if opens else f"by {closes}" if closes else ""


def wait_words(minutes: float) -> str:
    whole, seconds = divmod(max(round(60 * minutes), 1), 60)
    return " ".join([f"{whole:,} min"] * bool(whole) + [f"{seconds} s"] * bool(seconds))


def takeoff_words(plan: Plan, route: Route) -> str:
    """The take-off that a mission's windows depend on, and how far it may be off."""
    words = f"take off at {exact_clock(plan, route.start_min)}"
    words += f" on day {route.day}" * (plan.problem.days > 1)
    if not any(window_words(plan.problem, site) for site in route.sites):
        return words
    release, due = start_window(plan.problem, route)
    early_s, late_s = (60 * own for own in (route.start_min - release, due - route.start_min))
    if late_s < -1.5:
        return f"{words}, which misses a time window"
    limits = []
    if release:
        limits.append(f"at most {_spare(early_s)} early" if early_s >= 1 else "no sooner")
    if due < math.inf:
        limits.append(f"at most {_spare(late_s)} late" if late_s >= 1 else "no later")
    return words + f": for its time windows, {' and '.join(limits)}" * bool(limits)


def _spare(seconds: float) -> str:
    """Rounded down."""
    return wait_words(seconds // 60 if seconds >= 600 else math.floor(seconds) / 60)
