"""What a method decides (flights) and what the user gets (a plan of scored routes)."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from riskroute.model.arrays import Point, Via
from riskroute.model.day.timetable import Day
from riskroute.model.fleet import Base
from riskroute.model.mapping.coverage import Coverage, coverage_of
from riskroute.model.mission import Mission
from riskroute.model.problem import Problem, Skipped
from riskroute.runtime import wiring
from riskroute.runtime.errors import FalseBoundError


@dataclass(frozen=True)
class Flight:
    """One flight, unscored, by row numbers in the problem.

    Flights with the same `day`, `drone_type` and `drone` are flown by one drone, in the order
    listed; None is a drone of its own. `via` has an entry a leg, where None asks for the path of
    least hazard.
    """

    sites: tuple[int, ...]
    drone_type: int = 0
    drone: int | None = None
    via: tuple[Via | None, ...] | None = None
    altitude_m: float | None = None  # in place of its type's
    backwards: frozenset[int] = frozenset()  # the parts that it enters at their far ends
    day: int = 1
    launch: int | None = None  # a row of the crew's launch points
    start_min: float | None = None  # from the start of its day; None until it is timetabled
    waits: tuple[float, ...] = ()  # as a route's; it waits longer only where it would be early


@dataclass(frozen=True, kw_only=True)
class Route:
    """One flight, scored."""

    sites: tuple[str, ...]
    drone_type: str
    drone: int  # from 1 within its type and day
    flight: int  # from 1 within its drone
    length_km: float
    minutes: float
    survival: float  # once it has taken off
    start_chance: float  # that the drone came back from its earlier flights
    data_value: float  # the plain sum over its sites
    cost: float  # once it has taken off: the expected loss of the drone, flight and km costs
    # A leg to a part of an area includes that part, though its `via` does not.
    leg_lengths_km: tuple[float, ...] = field(repr=False)
    leg_hazards: tuple[float, ...] = field(repr=False)
    via: tuple[Via, ...] = field(repr=False)
    altitude_m: float | None = None  # above the ground
    battery_used: float | None = None  # as a share of the endurance or range, whichever is more
    backwards: tuple[str, ...] = field(default=(), repr=False)  # parts flown from their far ends
    day: int = 1
    start_min: float = 0.0  # from the start of its day
    launch: Base | None = None  # where it takes off and lands, if the crew drives
    sends: tuple[str, ...] = field(
        default=(), repr=False
    )  # where its radio link sends all it holds
    # With time windows, by site: the minutes that it waits in the air before it flies there.
    waits: tuple[float, ...] = field(default=(), repr=False)
    _work_offsets: tuple[float, ...] = field(default=(), repr=False)  # from `start_min`
    # With a link: by site, the hazard that it flies through until that data is safe.
    _data_hazards: tuple[float, ...] = field(default=(), repr=False)
    _link_value: float = field(default=0.0, repr=False)  # what sending adds to its value
    _mission: Mission | None = field(default=None, repr=False)

    @property
    def end_min(self) -> float:
        return self.start_min + self.minutes

    @property
    def value(self) -> float:
        """What the flight is worth on its own, ignoring backups and earlier flights."""
        return self.survival * self.data_value + self._link_value - self.cost


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Plan:
    """Routes with their exact expected value. Every site is in a route or in `skipped`."""

    problem: Problem
    routes: tuple[Route, ...]
    expected_value: float
    expected_data: float
    expected_losses: float  # drones
    skipped: tuple[Skipped, ...] = ()
    violations: tuple[str, ...] = ()  # rules broken; only a plan made by hand has any
    upper_bound: float | None = None
    notes: tuple[str, ...] = ()
    method: str = "given"
    details: Mapping[str, Any] = field(default_factory=dict)  # JSON values, by method
    days: tuple[Day, ...] = ()  # the timetable, by day and then by crew

    @property
    def drones_used(self) -> int:
        """The same drones fly on every day."""
        return len({(route.drone_type, route.drone) for route in self.routes})

    @property
    def crew_minutes(self) -> float:
        return math.fsum(day.minutes for day in self.days)

    @property
    def length_km(self) -> float:
        return sum(route.length_km for route in self.routes)

    @property
    def gap(self) -> float | None:
        """The share of `upper_bound` by which the plan may fall short of the best; 0 if optimal."""
        if self.upper_bound is None:
            return None
        check_bound(self.upper_bound, self.expected_value)
        scale = max(abs(self.upper_bound), abs(self.expected_value))
        shortfall = self.upper_bound - self.expected_value
        return shortfall / scale if shortfall > 1e-7 * scale else 0.0

    def drone_type(self, route: Route) -> int:
        """The row of the route's type in `problem.drones`."""
        return [drone.name for drone in self.problem.drones].index(route.drone_type)

    @property
    def coverage(self) -> tuple[Coverage, ...]:
        """How much of each area and corridor is mapped."""
        return coverage_of(self.problem.areas, {s for route in self.routes for s in route.sites})

    def path(self, route: Route) -> tuple[Point, ...]:
        """Every point of a route from take-off to landing, bends and survey lines included."""
        problem, flight = self.problem, flight_of(self, route)
        origins, destinations = leg_ends(problem, flight)
        first, *others = ((a, b) for a, b in problem.places[[origins[0], *destinations]].tolist())
        points = [first]
        for bends, stop, row in zip(route.via, others, (*flight.sites, -1), strict=True):
            part = problem.parts.get(row)
            points += [*bends, *(part.path(row in flight.backwards) if part else [stop])]
        return tuple(points)

    def __repr__(self) -> str:
        return (
            f"<Plan: expected value {self.expected_value:.6g}, {len(self.routes)} flights, "
            f"{len(self.skipped)} sites skipped>"
        )

    def _repr_html_(self) -> str:
        return wiring.load(wiring.views["Plan"])(self)


def check_bound(bound: float, value: float, scale: float = 0.0) -> None:
    """A bound below a plan's value, by more than rounding, is false and proves nothing."""
    if value - bound > 1e-6 * max(abs(value), scale):
        raise FalseBoundError(
            f"the upper bound {bound:.9g} is below the plan's value {value:.9g}, so it is wrong; "
            "plan without --prove, and please report this"
        )


def mission_of(route: Route) -> Mission | None:
    """None for a flight at constant speed, with no height and no wind."""
    return route._mission


def data_hazards(route: Route) -> tuple[float, ...]:
    """By site, the hazard from the take-off until its data is safe. Empty without a link."""
    return route._data_hazards


def work_starts(route: Route) -> list[float]:
    """By site, the minute of the day at which its work starts. Empty without time windows."""
    return [route.start_min + offset for offset in route._work_offsets]


def deliveries(route: Route) -> list[float]:
    """By site, the chance that a flight which has taken off delivers its data."""
    return [math.exp(-own) for own in route._data_hazards] or [route.survival] * len(route.sites)


def rows_by_drone(flights: Sequence[Flight]) -> list[list[int]]:
    """Each drone's flights as listed, in the order of a plan's routes."""
    sequences: dict[object, list[int]] = {}
    for row, flight in enumerate(flights):
        key = row if flight.drone is None else (flight.day, flight.drone_type, flight.drone)
        sequences.setdefault(key, []).append(row)
    return list(sequences.values())


def entries_of(problem: Problem, flight: Flight) -> list[int]:
    """The place where the flight meets each of its sites."""
    if not flight.backwards:
        return list(flight.sites)
    return [
        int(problem.other_ends[row]) if row in flight.backwards else row for row in flight.sites
    ]


def leg_ends(problem: Problem, flight: Flight) -> tuple[list[int], list[int]]:
    """The places where each leg starts, and where it meets the next site or the landing."""
    start, end = problem.type_ends[flight.drone_type]
    if flight.launch is not None:
        start = end = problem.first_launch + flight.launch
    if not problem.parts:
        return [start, *flight.sites], [*flight.sites, end]
    entries = entries_of(problem, flight)
    return [start, *problem.other_ends[entries].tolist()], [*entries, end]


def flight_of(plan: Plan, route: Route) -> Flight:
    """The decisions behind a route."""
    problem, row_of = plan.problem, plan.problem.sites.index.__getitem__
    return Flight(
        tuple(map(row_of, route.sites)),
        plan.drone_type(route),
        route.drone,
        route.via,
        route.altitude_m,
        frozenset(map(row_of, route.backwards)),
        route.day,
        problem.launch_places[route.launch.name] - problem.first_launch if route.launch else None,
        route.start_min if plan.days else None,
        route.waits,
    )


def flights_of(plan: Plan) -> list[Flight]:
    return [flight_of(plan, route) for route in plan.routes]
