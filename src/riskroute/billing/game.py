"""The cost-sharing game: what any set of sites is worth, and what each member gets from it."""

import math
from typing import NamedTuple

import numpy as np

from riskroute.billing.large_routes import good_order
from riskroute.billing.rules import check_rule, split_by_gap, split_equally
from riskroute.flight.course import Course, allowed_value, courses_of, flight_over
from riskroute.legs.choose import legs_for
from riskroute.model.arrays import Floats, Ints
from riskroute.model.features import FIELD_MODEL, refuse_beyond
from riskroute.model.plan import Flight, Plan
from riskroute.model.problem import Problem
from riskroute.runtime.errors import InputError
from riskroute.runtime.jit import kernel, lean_kernel
from riskroute.solve.tours.exact import EXACT_SITES, best_order

# Backups and sequences are refused where a plan uses them, not where its problem allows them.
SUPPORTS = FIELD_MODEL | {"altitude_m", "wind_ms", "terrain"}
MAX_ROUTE_SITES = 5_000  # a route's legs are held as a matrix


class Tour(NamedTuple):
    """An ordered set of sites. `course` is None for the paths that a given plan flies."""

    sites: Ints
    drone_type: int
    course: Course | None
    value: float
    survival: float
    length_km: float


class Game:
    def __init__(self, problem: Problem, rule: str) -> None:
        check_rule(rule)
        refuse_beyond(problem, SUPPORTS, "cost sharing")
        self.problem, self.rule = problem, rule
        types = [row for row, drone in enumerate(problem.drones) if drone.count != 0]
        self.courses = {row: courses_of(problem, row) for row in types}
        self._unlimited = [row for row in types if problem.drones[row].count is None]
        self.alone_by_type = {
            row: _first_allowed([_lone_values(course) for course in courses])
            for row, courses in self.courses.items()
        }
        # Minus infinity where no flight of its own is possible.
        self.alone = np.max(
            [np.full(len(problem.sites), -np.inf), *self.alone_by_type.values()], axis=0
        )
        self.low = np.where(np.isfinite(self.alone), self.alone, 0.0)
        if rule == "fair":
            self.low[(self.low < 0) & ~problem.sites.required] = 0.0

    def types_for(self, drone_type: int) -> list[int]:
        """The types open to a route: its own, and those of which there is always one more."""
        return [drone_type, *(row for row in self._unlimited if row != drone_type)]

    def best(self, sites: Ints, drone_type: int) -> Tour | None:
        """The best route found over these sites, or None if all break a rule."""
        best = None
        for row in self.types_for(drone_type):
            for course in self.courses[row]:
                order = _solve(course, sites, False)[0]
                tour = Tour(order, row, course, *_assess(course, order))
                if tour.value > -math.inf:
                    if best is None or tour.value > best.value:
                        best = tour
                    break
        return best

    def improved(self, tour: Tour) -> Tour:
        """A better route over the same sites, or this one."""
        other = self.best(tour.sites, tour.drone_type)
        return other if other and other.value > tour.value + self.noise(tour) else tour

    def rests(self, tour: Tour) -> Floats:
        """The value without each site in turn; minus infinity if the others cannot be flown."""
        if len(tour.sites) == 1:
            return np.zeros(1)
        by_type = [
            _first_allowed([_solve(course, tour.sites, True)[1] for course in self.courses[row]])
            for row in self.types_for(tour.drone_type)
        ]
        return np.max(by_type, axis=0)

    def utilities(self, tour: Tour, high: Floats | None = None) -> Floats:
        """Each member's utility. `high` is what each adds to the route, if already known."""
        if self.rule == "equal":
            return split_equally(tour.survival * self.problem.sites.values[tour.sites], tour.value)
        if high is None:
            high = contributions(tour.value, self.rests(tour))
        return split_by_gap(self.low[tour.sites], high, tour.value, self.noise(tour))

    def noise(self, tour: Tour) -> float:
        """Differences on this route that rounding can explain."""
        data = float(self.problem.sites.values[tour.sites].sum())
        return 1e-12 * (data + abs(tour.value))

    def flight(self, tour: Tour) -> Flight:
        sites = tuple(tour.sites.tolist())
        via = tour.course and legs_for(self.problem).vias(tour.course.profile, sites)
        return Flight(sites, tour.drone_type, via=via)


def _solve(course: Course, sites: Ints, with_rests: bool) -> tuple[Ints, Floats]:
    return (best_order if len(sites) <= EXACT_SITES else good_order)(course, sites, with_rests)


@lean_kernel
def _assess(course: Course, order: Ints) -> tuple[float, float, float]:
    """Value, survival and length of a route as ordered."""
    flight = flight_over(course, order)
    return allowed_value(course, flight), math.exp(-flight.hazard), flight.km


@kernel
def _lone_values(course: Course) -> Floats:
    sites, values = np.arange(len(course.tasks)), np.empty(len(course.tasks))
    for site in sites:
        values[site] = _assess(course, sites[site : site + 1])[0]
    return values


def contributions(value: float, rests: Floats) -> Floats:
    """What each member adds. Where the others cannot fly without it, that is the whole value."""
    return value - np.where(np.isfinite(rests), rests, 0.0)


def tours_of(plan: Plan) -> list[Tour]:
    """The plan's routes as flown, after checking that the theory covers them."""
    refuse_beyond(plan.problem, SUPPORTS, "cost sharing")
    if plan.violations:
        raise InputError(f"a plan that breaks a rule cannot be priced: {plan.violations[0]}")
    outside = "cost sharing is defined for one route a site and one flight a drone"
    holder: dict[str, int] = {}
    tours = []
    for number, route in enumerate(plan.routes, 1):
        if route.flight > 1:
            raise InputError(
                f"plans with several flights a drone are outside the theory: {outside}, and route "
                f"{number} is a drone's flight {route.flight}; plan again with flights = 1"
            )
        for site in route.sites:
            if holder.setdefault(site, number) != number:
                raise InputError(
                    f"plans with backup visits are outside the theory: {outside}, and site "
                    f"{site!r} is in routes {holder[site]} and {number}; plan again with "
                    "--max-visits 1"
                )
        if not 1 <= len(route.sites) <= MAX_ROUTE_SITES:
            raise InputError(
                f"route {number} has {len(route.sites):,} sites; cost sharing takes routes of "
                f"1 to {MAX_ROUTE_SITES:,}"
            )
        rows = np.array([plan.problem.sites.index[site] for site in route.sites], dtype=np.int64)
        tours.append(
            Tour(rows, plan.drone_type(route), None, route.value, route.survival, route.length_km)
        )
    return tours


def _first_allowed(values: list[Floats]) -> Floats:
    return values[0] if len(values) == 1 else np.where(np.isfinite(values[0]), *values)
