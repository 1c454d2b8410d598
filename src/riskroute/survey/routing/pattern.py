"""Lines in the order in which they are flown."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from riskroute.model.arrays import Bools, Floats, Ints
from riskroute.survey.routing.batteries import flights_along
from riskroute.survey.routing.pace import Pace
from riskroute.survey.routing.tours import hop_seconds, improved, nearest_first, path_of

FINEST_STEP_M = 2.0
MOST_STEPS = 10_000
MOST_LINES_IMPROVED = 400
MOST_LINES_CHAINED = 3000


class Pattern(NamedTuple):
    cost: float  # seconds, with a charge for each battery
    points: Floats
    shooting: Bools  # for each piece between two points
    cuts: Floats  # where batteries are best changed: a piece plus a share of it

    @property
    def lines(self) -> list[Floats]:
        return np.split(self.points, np.flatnonzero(~self.shooting) + 1) if len(self.points) else []


NO_PATTERN = Pattern(math.inf, np.zeros((0, 2)), np.zeros(0, bool), np.zeros(0))


def quickest(patterns: Sequence[Pattern]) -> Pattern:
    return min(patterns, key=lambda pattern: pattern.cost, default=NO_PATTERN)


def flown(points: Floats, firsts: Ints, tour: Ints, pace: Pace) -> Pattern:
    """`firsts` holds each line's first row in `points`, and then their number."""
    path, shooting = path_of(points, firsts, tour)
    step_m = max(FINEST_STEP_M, float(np.abs(np.diff(path, axis=0)).sum()) / MOST_STEPS)
    cost, cuts = flights_along(pace, path, shooting, step_m, 0.0)
    return Pattern(cost, path, shooting, cuts)


def ordered(lines: Sequence[Floats], pace: Pace, starts: int) -> Pattern:
    """The best of the order given and of others, found from a few starts."""
    if not len(lines):
        return NO_PATTERN
    points, firsts = np.concatenate(lines), np.cumsum([0, *map(len, lines)])
    outer = np.column_stack([firsts[:-1], firsts[1:] - 1])
    ends = points[outer.ravel()]
    tours: list[Ints] = [2 * np.arange(len(lines))]
    if 1 < len(lines) <= MOST_LINES_CHAINED:
        origins = np.unique(np.linspace(0, len(ends) - 1, starts).astype(int))
        tours += [nearest_first(pace.walls, ends, int(end)) for end in origins]
    if 1 < len(lines) <= MOST_LINES_IMPROVED:
        inward = points[(outer + np.array([1, -1])).ravel()] - ends
        # Over several batteries, the best tour need not be one that ends near its start.
        for homing in (True, False)[not pace.homing :]:
            seconds = hop_seconds(pace._replace(homing=homing), ends, inward)
            tours += [improved(seconds, tour) for tour in tours[: starts + 1]]
    if pace.homing or pace.profile.wind_east_ms or pace.profile.wind_north_ms:
        tours += [tour[::-1] ^ 1 for tour in tours]
    distinct = {tour.tobytes(): tour for tour in tours}
    return quickest([flown(points, firsts, tour, pace) for tour in distinct.values()])
