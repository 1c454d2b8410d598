"""What follows a drone's arrival at each place: it settles, or flies on along a part of an area."""

import math

import numpy as np

from riskroute.legs.profile import Profile
from riskroute.legs.table import Crossing
from riskroute.legs.timing import Joint, Stretch, stretch_timing
from riskroute.model.arrays import Floats, Ints
from riskroute.model.evaluation.measuring import measure_parts
from riskroute.model.evaluation.ruler import Ruler
from riskroute.model.mission import SETTLING_S
from riskroute.model.problem import Problem
from riskroute.runtime.jit import inline_kernel, lean_kernel
from riskroute.runtime.records import plain_records

COLUMNS = 10  # a `Stretch`, flattened


class Arrivals:
    """The parts are measured once, since every type flies them at the same height."""

    def __init__(self, problem: Problem, ruler: Ruler) -> None:
        self._problem, rows = problem, np.array(list(problem.parts), np.int64)
        self.crossings = plain_records(len(problem.places) if len(rows) else 0, Crossing)
        if not len(rows):
            return
        parts = measure_parts(problem, ruler, rows.tolist())
        self._ends = np.array([rows, problem.other_ends[rows]])
        self.crossings["exit"][:] = problem.other_ends
        self.crossings["km"][self._ends] = parts.lengths_km
        self.crossings["extra_hazard"][self._ends] = parts.extra_hazards
        self._barred = np.logical_or(parts.forbidden, [bool(own.fault) for own in parts.traces])
        self._starts = np.cumsum([0, *(len(own.waypoints) - 1 for own in parts.traces)])
        self._pieces = np.array(
            [
                (1000 * end.km, end.height_m - start.height_m, *end.heading)
                for own in parts.traces
                for start, end in zip(own.waypoints, own.waypoints[1:], strict=False)
            ]
        )

    def timed(self, profile: Profile) -> Floats:
        """A row a place, for `arrival_at`."""
        timed = np.zeros((len(self._problem.places), COLUMNS))
        timed[:, 0] = SETTLING_S if profile.acceleration else 0.0
        if len(self.crossings):
            fastest_ms = self._problem.survey.optics.fastest_ms
            _time_parts(profile, fastest_ms, self._pieces, self._starts, self._ends, timed)
            timed[self._ends[:, self._barred], :2] = math.inf
        return timed


@lean_kernel
def _time_parts(
    profile: Profile, fastest_ms: float, pieces: Floats, starts: Ints, ends: Ints, timed: Floats
) -> None:
    for part in range(len(starts) - 1):
        for end in range(2):
            own, row = pieces[starts[part] : starts[part + 1]], timed[ends[end, part]]
            row[0], row[1], first, last = stretch_timing(profile, own, 1.0 - 2 * end, fastest_ms)
            row[2], row[3], row[4], row[5] = first
            row[6], row[7], row[8], row[9] = last


@inline_kernel
def arrival_at(timed: Floats, place: int) -> Stretch:
    row = timed[place]
    first, last = Joint(row[2], row[3], row[4], row[5]), Joint(row[6], row[7], row[8], row[9])
    return Stretch(row[0], row[1], first, last)
