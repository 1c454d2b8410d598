"""What time windows leave a plan's flights, judged on the safe side: what is said to fit, does."""

import math
from itertools import accumulate

import numpy as np

from riskroute.flight.tasks import legs_flown, tasks_of
from riskroute.flight.windows import (
    ON_TIME,
    Timing,
    airborne_minutes,
    arrival_windows,
    climbing,
    landing,
    meets_windows,
    release,
    then,
    working,
)
from riskroute.legs.profile import Profile
from riskroute.model.arrays import Floats, Ints
from riskroute.model.day.timetable import longest_day
from riskroute.model.evaluation.windows import start_window
from riskroute.model.plan import Plan


class Slack:
    """Of the legs of some routes of one type, end to end."""

    def __init__(self, plan: Plan, profile: Profile, rows: list[int], margin: float) -> None:
        """`margin` is for a changed flight to keep clear of the others."""
        problem, routes = plan.problem, [plan.routes[row] for row in rows]
        self._profile, self._margin = profile, margin
        self._tasks = np.array(working(tasks_of(problem).minutes, *arrival_windows(problem))[:3])
        legs = iter(legs_flown(profile, routes).minutes.tolist())
        before, after = list[Timing](), list[Timing]()
        for route in routes:
            tasks = [self._task(problem.sites.index[site]) for site in route.sites]
            *there, home = (next(legs) for _ in range(len(tasks) + 1))
            onward = zip(there, tasks, strict=True)
            back = zip([*there[1:], home][::-1], tasks[::-1], strict=True)
            first, last = climbing(profile), landing(profile, longest_day(problem))
            before += accumulate(onward, lambda so_far, s: then(so_far, *s), initial=first)
            after += [*accumulate(back, lambda rest, s: then(s[1], s[0], rest), initial=last)][::-1]
        self._before: Floats = np.array(before).T
        self._after: Floats = np.array(after).T
        counts = [len(route.sites) + 1 for route in routes]
        self._opens, self._ends, self._back_by = np.repeat(_room(plan)[:, rows], counts, axis=1)

    def _task(self, sites: Ints | int) -> Timing:
        return Timing(*self._tasks[:, sites], 0.0)  # type: ignore[call-arg]

    def later_by(self, legs: Ints, sites: Ints, there: Floats, onward: Floats) -> Floats:
        """How much later the flight lands with a visit on this leg; infinite if it cannot."""
        reached = then(Timing(*self._before[:, legs]), there, self._task(sites))
        flight = then(reached, onward, Timing(*self._after[:, legs]))
        start = np.maximum(self._opens[legs], release(flight))
        end = start + airborne_minutes(flight)
        over = np.maximum(start - flight.starts_by, end - self._back_by[legs]) + self._margin
        fits = meets_windows(self._profile, flight) & (over <= ON_TIME)
        return np.where(fits, end - self._ends[legs], np.inf)


def _room(plan: Plan) -> Floats:
    """By route: its first possible start, its landing, and the last that makes no other late."""
    problem, routes = plan.problem, plan.routes
    queues = bool(problem.crew.launch_points or problem.crew.max_airborne)
    opens = [own.start_min * (queues or own.flight > 1) for own in routes]
    back_by, spare = np.full(len(routes), math.inf), dict[object, float]()
    for row in sorted(range(len(routes)), key=lambda row: -routes[row].start_min):
        route = routes[row]
        queue = route.day if queues else (route.day, route.drone_type, route.drone)
        later = spare.get(queue, math.inf)
        back_by[row] = route.end_min + later
        spare[queue] = min(later, start_window(problem, route).due - route.start_min)
    return np.array([opens, [own.end_min for own in routes], back_by])
