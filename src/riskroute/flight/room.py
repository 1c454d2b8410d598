"""What a plan has to spare: idle drones, and time in its days.

Time is judged on the safe side, so that whatever is said to fit does.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from riskroute.flight.launching import drives
from riskroute.flight.solo import Solo
from riskroute.flight.windows import ON_TIME
from riskroute.model.arrays import Floats, Ints
from riskroute.model.day.timetable import Day, longest_day
from riskroute.model.plan import Plan

# For a changed flight to keep clear of the others.
SEPARATION_MINUTES = 2.0


def idle_chance(plan: Plan, drone_type: int, day: int | None = None) -> float:
    """The best chance that a drone of this type is there for one more flight, on any or one day."""
    drone = plan.problem.drones[drone_type]
    if drone.count is None:
        return 1.0
    own = (r for r in plan.routes if r.drone_type == drone.name and day in (None, r.day))
    last = {(route.day, route.drone): route for route in own}
    if len(last) < drone.count * (1 if day else plan.problem.days):
        return 1.0
    spare = (route for route in last.values() if route.flight < drone.flights)
    return max((route.start_chance * route.survival for route in spare), default=0.0)


class Room:
    def __init__(self, plan: Plan) -> None:
        self.plan, self.problem = plan, plan.problem
        self._limit = longest_day(self.problem)
        apart = self.problem.separation_m and any(own.altitude_m for own in plan.routes)
        self.margin = SEPARATION_MINUTES if apart else 0.0
        if self.problem.has_windows:  # all the drones may want to take off in the same minute
            self.margin *= max(plan.drones_used / 2, 1)

    @cached_property
    def stops(self) -> Ints:
        """The places of the launch points in use."""
        names = {route.launch.name for route in self.plan.routes if route.launch}
        return np.array(sorted(self.problem.launch_places[name] for name in names), np.int64)

    def cost_of_longer(self, routes: Ints, minutes: Floats) -> Floats | float:
        """Of the crew's time, if these routes took so much longer; infinite if they cannot."""
        if not (self.problem.plans_days and self.plan.days):
            return 0.0
        return self._cost(self._day_minutes[routes], np.maximum(minutes, 0.0))

    @cached_property
    def _day_minutes(self) -> Floats:
        """By route."""
        minutes = np.zeros(len(self.plan.routes))
        for day in self.plan.days:
            minutes[[row for stop in day.stops for row in stop.routes]] = day.minutes
        return minutes

    def more_flights(self, drone_type: int, alone: Solo) -> Iterator[tuple[float, Floats | float]]:
        """For each day with an idle drone: its chance, and what each flight costs the rest."""
        problem, home = self.problem, self.problem.type_ends[drone_type][0]
        takeoffs, minutes, losses = alone.takeoff, alone.minutes, 1 - alone.survival
        if problem.has_windows:
            yield from self._more_in_windows(drone_type, alone)
            return
        if not problem.plans_days:
            if chance := idle_chance(self.plan, drone_type):
                yield chance, 0.0
            return
        base, swap = (
            problem.bases[home - problem.first_base],
            problem.drones[drone_type].swap_minutes,
        )
        days = [day for day in self.plan.days if day.base == base.name]
        if len(days) < problem.days and problem.drones[drone_type].count != 0:
            yield 1.0, self._cost(0.0, self.lone_day(drone_type, takeoffs) + minutes)
        places, which = np.unique(takeoffs, return_inverse=True)
        for day in days:
            if chance := idle_chance(self.plan, drone_type, day.day):
                longer = self._detours(day, home, places)[which] + swap + minutes
                yield (
                    chance,
                    self._cost(day.minutes, longer) + losses * self._stake(day, drone_type),
                )

    def _more_in_windows(self, drone_type: int, alone: Solo) -> Iterator[tuple[float, Floats]]:
        """On a day of its own, beside the other flights if none waits for it, or after them all."""
        problem, drone = self.problem, self.problem.drones[drone_type]
        home, crew = problem.type_ends[drone_type][0], problem.crew
        name = problem.bases[home - problem.first_base].name
        days = [day for day in self.plan.days if day.base == name]
        if len(days) < problem.days and drone.count != 0:
            yield 1.0, self._cost_in_window(home, home, 0.0, 0.0, alone)
        for day in days:
            routes = (self.plan.routes[row] for stop in day.stops for row in stop.routes)
            flying = len({own.drone for own in routes if own.drone_type == drone.name})
            waits = crew.launch_points or crew.max_airborne or flying == drone.count
            waits = waits or self.margin > 2 * SEPARATION_MINUTES
            last = (
                problem.launch_places.get(day.stops[-1].name, home) if crew.launch_points else home
            )
            free = day.stops[-1].leave_min + drone.swap_minutes if waits else 0.0
            if chance := idle_chance(self.plan, drone_type, day.day):
                yield chance, self._cost_in_window(home, last, free, day.minutes, alone)

    def _cost_in_window(
        self, home: int, here: int, free: float, before: float, alone: Solo
    ) -> Floats:
        """For a crew that is here and free from this minute, and whose day took `before`."""
        problem, there, back = self.problem, np.zeros(1), np.zeros(1)
        if problem.crew.launch_points:
            there = drives(problem, here, alone.takeoff) + problem.setup_minutes
            back = drives(problem, alone.takeoff, home)
        start = np.maximum(free + there, alone.release)
        cost = self._cost(before, np.maximum(start + alone.minutes + back - before, 0.0))
        return np.where(start + self.margin * (before > 0) <= alone.due + ON_TIME, cost, np.inf)

    def lone_day(self, drone_type: int, takeoffs: Ints) -> Floats:
        """The minutes of a day with only one of these stops, but for its flights."""
        problem, home = self.problem, self.problem.type_ends[drone_type][0]
        there_and_back = drives(problem, home, takeoffs) + drives(problem, takeoffs, home)
        return there_and_back + problem.setup_minutes

    def _stake(self, day: Day, drone_type: int) -> float:
        """The most that a drone's later flights are worth, as one more may go before them."""
        drone, worths = self.problem.drones[drone_type], defaultdict[int, float](float)
        for route in (self.plan.routes[row] for stop in day.stops for row in stop.routes):
            if route.drone_type == drone.name:
                worths[route.drone] += max(route.value, 0.0)
        all_fly = len(worths) == drone.count and len(day.stops) > 1
        return max(worths.values()) if all_fly else 0.0

    def _detours(self, day: Day, home: int, places: Ints) -> Floats:
        """What a stop at each place adds to the day, before any flight."""
        problem = self.problem
        if not problem.crew.launch_points:
            return np.zeros(len(places))
        stops = [problem.launch_places.get(stop.name, home) for stop in day.stops]
        a, b, via = np.array([home, *stops]), np.array([*stops, home]), places[:, None]
        longer = drives(problem, a, via) + drives(problem, via, b) - drives(problem, a, b)
        return np.where(np.isin(places, stops), 0.0, longer.min(axis=1) + problem.setup_minutes)

    def _cost(self, before: Floats | float, longer: Floats) -> Floats:
        fits = before + longer + self.margin * np.greater(before, 0) <= self._limit
        return np.where(fits, longer * self.problem.crew.hour_cost / 60, np.inf)
