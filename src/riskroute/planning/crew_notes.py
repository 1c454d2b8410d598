"""Notes on driving and on the length of the day."""

import math
from collections.abc import Iterator

import numpy as np

from riskroute.flight.prospects import Prospects
from riskroute.flight.solo import solo
from riskroute.model.mapping.tally import Folder
from riskroute.model.plan import Plan
from riskroute.planning.mapping_notes import how_many

LONG_DAY_MINUTES = 12 * 60


def crew_notes(plan: Plan, prospects: Prospects) -> Iterator[str]:
    problem = plan.problem
    # On a bare plane, nobody will drive it as it stands.
    real = problem.geographic and problem.matrices is None
    if not plan.routes:
        yield from _short_day(prospects)
    if far := _skipped(plan, "out_of_range"):
        if problem.crew.launch_points:
            yield f"No launch point is near enough for {far}: add some, or allow longer flights."
        elif real and all(start == end for start, end in problem.type_ends):
            yield (
                f"The base is too far from {far}. With --launch-points FILE, or --launch-points "
                "sites, a crew drives to where it can reach them."
            )
    if plan.routes and problem.plans_days:
        if left := _skipped(plan, "no_time"):
            yield f"No time is left for {left}: allow more --days or --day-minutes."
        if left := _skipped(plan, "no_drone"):
            yield (
                f"No flight is left for {left}: allow more --days, or more --flights, which "
                "counts every take-off however short the flight."
            )
    longest = max(plan.days, key=lambda day: day.minutes, default=None)
    if real and longest and problem.day_minutes is None and longest.minutes > LONG_DAY_MINUTES:
        yield (
            f"Warning: day {longest.day} lasts {longest.minutes / 60:,.0f} hours, as nothing "
            "limits a day. Plan with --day-minutes and --days."
        )
    crew = problem.crew
    if not (plan.routes and crew.launch_points):
        return
    if not crew.hour_cost:
        yield "With no --hour-cost, the crew's time only breaks ties, so a shorter day may exist."
    if crew.drive_minutes is None:
        yield (
            f"Drives are estimates: {crew.detour:g} times the straight distance, at "
            f"{crew.drive_kmh:g} km/h. Check that each stop can be reached; --drive-minutes takes "
            "real times."
        )


def _skipped(plan: Plan, *kinds: str) -> str:
    """How many, in words; nothing if none."""
    folder, index = Folder(plan.problem.areas), plan.problem.sites.index
    skipped = (own for own in plan.skipped if own.kind in kinds and own.id in index)
    folds = [fold for fold, _ in folder.skipped(skipped)]
    return "ground in " * any(own.ids[0] in folder.places for own in folds) + how_many(
        folds, folder
    )


def _short_day(prospects: Prospects) -> Iterator[str]:
    problem, options = prospects.problem, []
    if problem.day_minutes is None or not len(rows := np.arange(len(problem.sites))):
        return
    for drone_type in (row for row, own in enumerate(problem.drones) if own.count != 0):
        alone = solo(problem, drone_type, rows)
        grounded = prospects.room.lone_day(drone_type, alone.takeoff)
        days = np.where(alone.allowed, grounded + alone.minutes, np.inf)
        best = int(days.argmin())
        options.append((float(days[best]), float(grounded[best]), int(alone.takeoff[best])))
    minutes, around, place = min(options, default=(math.inf, 0.0, 0))
    if not problem.day_minutes < minutes < math.inf:
        return
    cause = f"any flight: the shortest takes {minutes:.4g} min"
    if problem.crew.launch_points:
        name, setup = (
            problem.crew.launch_points[place - problem.first_launch].name,
            problem.setup_minutes,
        )
        cause = (
            f"any stop: one at {name!r} takes {around - setup:.4g} min to drive there and back, "
            f"{setup:g} to set up and {minutes - around:.3g} to fly"
        )
    yield (
        f"A day of {problem.day_minutes:g} min is too short for {cause}. "
        f"--day-minutes {math.ceil(minutes)} would allow it."
    )
