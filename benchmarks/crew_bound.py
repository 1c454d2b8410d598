"""The least time in which a crew could serve every site, with straight legs and one drone type."""

import itertools

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import csc_array, hstack

from riskroute import Problem
from riskroute.flight.launching import drives, in_sight
from riskroute.legs.choose import legs_for

LANDMARKS = 11


def least_minutes(problem: Problem) -> float:
    holds = problem.sites.minutes.sum() / problem.drones[0].count
    return _least_drive(problem) + _least_stops(problem) + holds


def _least_stops(problem: Problem) -> float:
    """Set-up and flying, by a linear programme that covers the sites with stops.

    A stop's flights are together no shorter than a triangle from it to any two of its sites.
    """
    seen, drone, legs = in_sight(problem)[:, 0], problem.drones[0], legs_for(problem)
    count, pace = len(problem.sites), drone.minutes_per_km / drone.count
    kinds = []
    for launch, own in enumerate(seen, problem.first_launch):
        rows = np.flatnonzero(own)
        out = legs.between(launch, rows)[0]
        # A row for each farthest site, with the others in the order of their triangles.
        triangles = out[:, None] + out + legs.between(rows[:, None], rows)[0]
        triangles[out > out[:, None]] = np.inf
        order = np.argsort(triangles, axis=1)
        minutes = problem.setup_minutes + pace * np.take_along_axis(triangles, order, axis=1)
        kinds.append((rows[order], minutes))
    columns, costs = [csc_array(np.eye(count))], [1e4] * count
    while True:
        solved = linprog(costs, -hstack(columns), -np.ones(count))
        prices, before = -solved.ineqlin.marginals, len(costs)
        for members, minutes in kinds:
            reduced = minutes - prices[members].cumsum(axis=1)
            farthest, last = np.unravel_index(reduced.argmin(), reduced.shape)
            if reduced[farthest, last] < -1e-6:
                column = np.bincount(members[farthest, : last + 1], minlength=count)
                columns.append(csc_array(column[:, None]))
                costs.append(minutes[farthest, last])
        if len(costs) == before:
            return solved.fun


def _least_drive(problem: Problem) -> float:
    """The shortest drive that has a few far-flung sites in sight: exact, over sets of them."""
    seen, legs = in_sight(problem)[:, 0], legs_for(problem)
    rows, marks = np.arange(len(problem.sites)), [problem.first_base]
    for _ in range(LANDMARKS):
        marks.append(int(legs.between(np.array(marks)[:, None], rows)[0].min(axis=0).argmax()))
    mark_of, places = np.nonzero(seen[:, marks[1:]].T)
    places = places + problem.first_launch
    apart = drives(problem, places[:, None], places)
    least = np.full((2**LANDMARKS, len(places)), np.inf)
    least[1 << mark_of, np.arange(len(places))] = drives(problem, problem.first_base, places)
    for passed, mark in itertools.product(range(1, len(least)), range(LANDMARKS)):
        if not passed >> mark & 1:
            own = mark_of == mark
            least[passed | 1 << mark, own] = (least[passed, :, None] + apart[:, own]).min(axis=0)
    return float((least[-1] + drives(problem, places, problem.first_base)).min())
