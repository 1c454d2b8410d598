"""What one more visit to a site would gain, given a plan. Explanations are built on this."""

from functools import cached_property

import numpy as np

from riskroute.flight.launching import nearest_of, sees
from riskroute.flight.link import Exposure, exposures, link_gain, sends
from riskroute.flight.room import Room, idle_chance
from riskroute.flight.segment import (
    Segment,
    call_at,
    join,
    travel,
    visit,
    without,
)
from riskroute.flight.slack import Slack
from riskroute.flight.solo import solo, ways_in
from riskroute.flight.tasks import flights_flown, has_sensor, legs_flown, tasks_of
from riskroute.flight.value import (
    detour_gain,
    loss_chance,
    within_limits,
)
from riskroute.geo.distance import between_points, position_keys
from riskroute.legs.choose import legs_for
from riskroute.legs.leg import Leg
from riskroute.legs.profile import Profile
from riskroute.model.arrays import Bools, Floats, Ints
from riskroute.model.plan import Flight, Plan, deliveries, flights_of, leg_ends
from riskroute.model.problem import Problem

# Up to this many pairs of a site and a leg, all are tried; beyond it, the nearest legs.
ALL_PAIRS = 1_000_000
NEAREST_LEGS = 8
PAIRS_AT_ONCE = 10_000  # so that the many arrays of a segment stay in the processor's cache


class Prospects:
    def __init__(self, plan: Plan) -> None:
        self.plan, self.problem, self.flights = plan, plan.problem, flights_of(plan)
        self.room = Room(plan)
        # One entry a visit: its site, its route, and the chance that it fails.
        self._site = np.array([site for f in self.flights for site in f.sites], dtype=np.int64)
        self._segments = flights_flown(plan)[1]
        self._route = np.repeat(np.arange(len(self.flights)), self._segments.visits)
        self._fails = 1 - np.array([r.start_chance * p for r in plan.routes for p in deliveries(r)])
        self.visits = np.bincount(self._site, minlength=len(self.problem.sites))
        self.miss = np.ones(len(self.problem.sites))
        np.multiply.at(self.miss, self._site, self._fails)

    def worth(self, rows: Ints) -> Floats:
        return self.problem.sites.values[rows] * self.miss[rows]

    def own_flight(self, rows: Ints) -> Floats:
        """The gain from a flight of its own by an idle drone; minus infinity if there is none."""
        best, choices = np.full(len(rows), -np.inf), list[Ints | None]([None])
        if len(self.room.stops):
            choices.append(nearest_of(self.problem, self.room.stops, rows))
        for drone_type in range(len(self.problem.drones)):
            for stops in choices if idle_chance(self.plan, drone_type) else ():
                alone = solo(self.problem, drone_type, rows, stops)
                for chance, crew in self.room.more_flights(drone_type, alone):
                    gain = chance * (alone.delivery * self.worth(rows) - alone.cost) - crew
                    best = np.maximum(best, np.where(alone.allowed, gain, -np.inf))
        return best

    def detour(self, rows: Ints) -> Floats:
        """The gain from the best detour of a drone that does not go there yet."""
        best, stakes = np.full(len(rows), -np.inf), self._stakes()
        for drone_type in {flight.drone_type for flight in self.flights}:
            for entries in ways_in(self.problem, rows):
                best = np.maximum(best, self._detour_by(drone_type, rows, entries, stakes))
        return best

    @cached_property
    def _worths(self) -> Floats:
        """By visit: the site's value times the chance that its other visits fail."""
        worths = self.problem.sites.values[self._site]
        return np.divide(self.worth(self._site), self._fails, out=worths, where=self._fails > 0)

    def _exposures(self, routes: list[int]) -> Floats:
        """Of the legs of these routes, end to end."""
        firsts = self._segments.visits.cumsum()[:-1]
        worths = np.split(self._worths, firsts)
        hazards = np.split(tasks_of(self.problem).hazard[self._site], firsts)
        return np.vstack([exposures(self.plan.routes[r], worths[r], hazards[r]) for r in routes])

    def _stakes(self) -> Floats:
        """What each route brings if it returns, later flights included, that is otherwise lost.

        With a link, that leaves out its own data.
        """
        chances = [chance for route in self.plan.routes for chance in deliveries(route)]
        held, brought = (
            np.bincount(self._route, own, len(self.flights)).tolist()
            for own in (self._worths * (not self.problem.has_link), self._worths * chances)
        )
        stakes, later = np.zeros(len(self.flights)), 0.0
        for row in reversed(range(len(self.flights))):
            flight, route = self.flights[row], self.plan.routes[row]
            stakes[row] = held[row] + later + self.problem.drones[flight.drone_type].value
            later = brought[row] + route.survival * later - route.cost if route.flight > 1 else 0.0
        return stakes

    def _detour_by(self, drone_type: int, rows: Ints, entries: Ints, stakes: Floats) -> Floats:
        problem, legs, routes = self.problem, legs_for(self.problem), self.plan.routes
        profile = legs.profiles(drone_type)[0]
        own = [row for row, flight in enumerate(self.flights) if flight.drone_type == drone_type]
        owner = np.repeat(own, [len(self.flights[row].sites) + 1 for row in own])
        origins, destinations = _arrivals(problem, [self.flights[row] for row in own])
        takeoffs = origins[np.searchsorted(owner, owner)]
        all_tried = _legs_to_try(legs.points, origins, destinations, entries)
        flown, tasks = legs_flown(profile, [routes[row] for row in own]), tasks_of(problem)
        numbers, starts = np.transpose([(each.drone, each.start_chance) for each in routes])
        days = np.array([each.day for each in routes])
        keys = (numbers.astype(np.int64) * (days.max() + 1) + days) * len(self.miss)
        held = np.unique((keys[self._route] + self._site)[np.isin(self._route, own)])
        survivals, best = np.exp(-self._segments.hazard), np.empty(len(rows))
        exposed = self._exposures(own) if problem.has_link else None
        slack = Slack(self.plan, profile, own, self.room.margin) if problem.has_windows else None
        step = max(PAIRS_AT_ONCE // all_tried.shape[1], 1)
        for some in (slice(first, first + step) for first in range(0, len(rows), step)):
            tried, site = all_tried[some], rows[some, None]
            route = owner[tried]
            there = legs.flown(profile, origins[tried], entries[some, None])
            onward = legs.flown(profile, entries[some, None], destinations[tried])
            call = call_at(profile, there, visit(tasks[site], self.worth(site)), onward)
            detour = without(call, travel(profile, Leg._make(column[tried] for column in flown)))
            flight = Segment._make(column[route] for column in self._segments)
            loss = loss_chance(detour)
            if exposed is None:
                gain = detour_gain(survivals[route], stakes[route], detour, loss)
            else:
                sending = sends(problem, profile, takeoffs[tried], entries[some, None])
                leg, reached = (
                    Exposure._make(exposed.T[:, tried]),
                    there.hazard + tasks[site].hazard,
                )
                gain = link_gain(leg, detour, loss, sending, np.exp(-reached))
                gain -= survivals[route] * stakes[route] * loss + detour.cost
            allowed = within_limits(profile, join(flight, detour))
            allowed &= call.range_km < profile.missing_km
            pairs = keys[route] + site
            allowed &= held[np.searchsorted(held, pairs).clip(max=len(held) - 1)] != pairs
            if problem.drones[drone_type].radius_km is not None:
                allowed &= sees(problem, drone_type, takeoffs[tried], site)
                if problem.risk.zones:  # a way round one may leave the radius
                    ends = origins[tried], entries[some, None], destinations[tried]
                    allowed &= _is_straight(problem, profile, *ends[:2])
                    allowed &= _is_straight(problem, profile, *ends[1:])
            longer = detour.minutes
            if slack is not None:
                longer = slack.later_by(tried, site, there.minutes, onward.minutes)
                allowed &= (in_time := np.isfinite(longer))
                longer = np.where(in_time, longer, 0.0)
            gain = starts[route] * gain - self.room.cost_of_longer(route, longer)
            best[some] = np.max(gain, axis=1, where=allowed, initial=-np.inf)
        return np.where(has_sensor(problem, drone_type)[rows], best, -np.inf)


def _is_straight(problem: Problem, profile: Profile, origins: Ints, destinations: Ints) -> Bools:
    legs, exits = legs_for(problem), problem.other_ends[origins]
    direct = between_points(legs.points[exits], legs.points[destinations], problem.geographic)
    return legs.between(exits, destinations, profile.layer)[0] <= direct * (1 + 1e-9)


def _arrivals(problem: Problem, flights: list[Flight]) -> tuple[Ints, Ints]:
    """For each leg, the places where the drone last arrived and where it arrives next."""
    legs = [leg_ends(problem, flight) for flight in flights]
    starts, ends = (
        [place for own in column for place in own] for column in zip(*legs, strict=True)
    )
    return problem.other_ends[starts], np.array(ends)


def _legs_to_try(points: Floats, origins: Ints, destinations: Ints, rows: Ints) -> Ints:
    if len(rows) * len(origins) <= ALL_PAIRS or len(origins) <= NEAREST_LEGS:
        return np.broadcast_to(np.arange(len(origins)), (len(rows), len(origins)))
    from scipy.spatial import KDTree

    # A tree of many equal points is slow to search, so each position keeps only a few legs.
    keys = position_keys(points[destinations])
    order = np.argsort(keys, kind="stable")
    rank = np.arange(len(order)) - np.searchsorted(keys[order], keys[order])
    kept = order[rank < NEAREST_LEGS // 2]
    arriving = kept[KDTree(points[destinations[kept]]).query(points[rows], NEAREST_LEGS // 2)[1]]
    return np.hstack([arriving, (arriving + 1) % len(origins)])
