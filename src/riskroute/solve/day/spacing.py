"""Keeps drones apart: by delays where those cost no time, and else by layers."""

import heapq
import random
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from riskroute.model.day.timetable import ROUNDING_MIN
from riskroute.model.problem import Problem
from riskroute.solve.day.layers import Layers, Version
from riskroute.solve.day.sky import Sky
from riskroute.solve.day.stops import (
    Apron,
    Drone,
    Job,
    Tour,
    busiest_first,
    lanes_for,
    latest_starts,
    work_left,
)

# A layer must bring the end of a stop forward by this much.
LEAST_GAIN_MIN = 1 / 60
# A flight may slip in before this many that were given their starts earlier.
LOOK_BACK = 12
# The effort for trials, in pairs of flights met; a point that is scored again counts as several.
EFFORT, EFFORT_PER_FLIGHT, EFFORT_PER_POINT, EFFORT_PER_START = 40_000, 30, 3, 3
SHUFFLES = 40
MOST_FLIGHTS_TRIED = 1_000  # at one stop; more only wait, in the order given

Placed = list[tuple[Version, float]]  # each with its start


class Trial(NamedTuple):
    """One timetable for a stop."""

    jobs: Sequence[Job]
    placed: Placed
    apron: Apron
    late: float  # minutes past time windows, over all its flights

    @property
    def layers(self) -> dict[int, int]:
        return {version.row: version.layer for version, _ in self.placed if version.layer}

    def beats(self, other: "Trial") -> bool:
        """Less late; then sooner; or, where they end together, on fewer layers."""
        if abs(self.late - other.late) > 1e-9:
            return self.late < other.late
        mine, theirs = (sorted(own.layers.values(), reverse=True) for own in (self, other))
        allowance = LEAST_GAIN_MIN * ((mine < theirs) - (mine > theirs))
        return self.apron.end < other.apron.end + allowance - 1e-9


def spaced_day(problem: Problem, tours: Sequence[Tour], layers: Layers) -> Placed:
    """The crews of one day. If it is too long, more orders of take-off are tried."""
    placed, minutes = _day(problem, tours, layers, pressed=False)
    if problem.day_minutes is not None and minutes > problem.day_minutes:
        again, sooner = _day(problem, tours, layers, pressed=True)
        return again if sooner < minutes else placed
    return placed


def _day(
    problem: Problem, tours: Sequence[Tour], layers: Layers, pressed: bool
) -> tuple[Placed, float]:
    """The stops of all crews in the order that they open, each clear of those before."""
    drones = {job.row: job.drone for tour in tours for own in tour.visits for job in own.jobs}
    sky, placed, minutes = Sky(problem, drones), Placed(), 0.0
    ready: list[Mapping[Drone, float]] = [{} for _ in tours]
    waiting = sorted((tour.visits[0].lead_min, crew, 0) for crew, tour in enumerate(tours))
    while waiting:
        opens, crew, number = heapq.heappop(waiting)
        visits = tours[crew].visits
        jobs = visits[number].jobs
        effort = len(jobs) * (EFFORT * (1 + pressed) / len(layers.lowest) + EFFORT_PER_FLIGHT)
        best = _Stop(sky, layers, opens, lanes_for(problem, jobs), ready[crew], effort).best(
            jobs, pressed
        )
        for version, start in best.placed:
            sky.place(version, start)
        placed += best.placed
        ready[crew] = best.apron.ready
        if number + 1 < len(visits):
            heapq.heappush(
                waiting, (best.apron.end + visits[number + 1].lead_min, crew, number + 1)
            )
        else:
            minutes = max(minutes, best.apron.end + tours[crew].home_min)
    return placed, minutes


class _Stop:
    def __init__(
        self,
        sky: Sky,
        layers: Layers,
        opens: float,
        lanes: int,
        ready: Mapping[Drone, float],
        effort: float,
    ) -> None:
        self._sky, self._layers, self._apron = sky, layers, lambda: Apron(opens, lanes, ready)
        self._starts_found = self._last_trial_pairs = 0
        self._limit = self._spent() + effort

    def best(self, jobs: Sequence[Job], pressed: bool) -> Trial:
        best, unhindered = self._trial(jobs, {}), self._apron()
        unhindered.fly_all(jobs)
        in_time = best.apron.end < unhindered.end + LEAST_GAIN_MIN and not best.late
        if in_time or len(jobs) > MOST_FLIGHTS_TRIED:
            return best
        pressed |= best.late > 0
        room = {job.row: self._layers.above(job.row) for job in jobs}
        choices: Iterable[tuple[Sequence[Job], int]]
        choices = self._choices(jobs, highest := max(room.values()), pressed)
        if highest and self._tired(trials=4):  # layers gain more than orders do
            choices = [(jobs, highest)]
        for order, most in choices:
            trial = self._trial(order, {row: min(own, most) for row, own in room.items()}, True)
            if trial.beats(best) and any(version.is_sketch for version, _ in trial.placed):
                trial = self._trial(order, trial.layers)
            best = trial if trial.beats(best) else best
            if self._tired():
                break
        return self._lowered(best)

    def _choices(
        self, jobs: Sequence[Job], room: int, pressed: bool
    ) -> Iterator[tuple[Sequence[Job], int]]:
        """Orders of take-off, and the most layers for each; the likeliest first."""
        orders = [list(jobs)]
        lanes = len(self._apron().lanes)
        for order in (_by_urgency(jobs), busiest_first(jobs, lanes), _by_landing(jobs)):
            orders += [order] * (order not in orders)
        for most in dict.fromkeys([0, room, *range(1, room)]):
            yield from ((order, most) for order in orders[not most :])
        shuffler = random.Random(0)
        for _ in range(SHUFFLES * pressed):
            yield _shuffled(jobs, shuffler), room

    def _lowered(self, best: Trial) -> Trial:
        """Brings down each flight that need not be so high, with an effort of its own."""
        self._limit = self._spent() + EFFORT_PER_FLIGHT * 5 * min(len(best.jobs), 100)
        end, improved = best.apron.end, True
        while improved:
            improved = False
            for row in sorted(best.layers, key=lambda row: -best.layers[row]):
                for layer in range(best.layers.get(row, 0)):
                    if self._tired():
                        return best
                    trial = self._trial(best.jobs, best.layers | {row: layer})
                    if trial.beats(best) and trial.apron.end < end + LEAST_GAIN_MIN:
                        best, improved = trial, True
                        break
        return best

    def _trial(self, jobs: Sequence[Job], room: Mapping[int, int], rough: bool = False) -> Trial:
        """`room` has each row's highest layer. Only a `rough` trial may hold sketches."""
        raised = self._layers.sketched if rough else self._layers.raised
        sky, apron, unhindered, left = self._sky, self._apron(), self._apron(), work_left(jobs)
        unhindered.fly_all(jobs)
        placed, latest, end = Placed(), list[float](), unhindered.end
        pairs_before, dues, late = sky.pairs_met, latest_starts(jobs), 0.0
        queueing = len(apron.lanes) < len({job.drone for job in jobs})
        for job in jobs:
            ready = max(apron.earliest(job), latest[0] if len(latest) > LOOK_BACK else 0.0)
            version, after = self._layers.lowest[job.row], left[job.row] - job.minutes
            start = sky.earliest(version, ready)
            # Where drones queue for their turn in the air, any delay may put off the end.
            in_time = 0.0 if queueing else min(end - after, dues[job.row] + job.minutes)
            for layer in range(1, room.get(job.row, 0) + 1):
                lands = start + version.minutes
                if lands <= in_time or start <= ready:
                    break
                if higher := raised(job.row, layer):
                    limit = lands - higher.minutes - LEAST_GAIN_MIN
                    if (sooner := sky.earliest(higher, ready, limit)) <= limit:
                        version, start = higher, sooner
            sky.place(version, start)
            placed.append((version, start))
            # A higher layer takes longer to reach, so its sites come later too.
            late += max(start + version.minutes - job.minutes - job.due - ROUNDING_MIN / 2, 0.0)
            apron.fly(job, start + version.minutes)
            end = max(end, start + version.minutes + after)
            (heapq.heappushpop if len(latest) > LOOK_BACK else heapq.heappush)(latest, start)
        for version, start in placed:
            sky.remove(version, start)
        self._starts_found += len(jobs)
        self._last_trial_pairs = sky.pairs_met - pairs_before
        return Trial(jobs, placed, apron, late)

    def _spent(self) -> float:
        scoring = EFFORT_PER_POINT * self._layers.points_scored
        return self._sky.pairs_met + scoring + EFFORT_PER_START * self._starts_found

    def _tired(self, trials: int = 1) -> bool:
        """Whether so many more would pass the limit."""
        return self._spent() + trials * self._last_trial_pairs > self._limit


def _by_urgency(jobs: Sequence[Job]) -> list[Job]:
    """As given, where no flight has a time window."""
    dues = latest_starts(jobs)
    return sorted(jobs, key=lambda job: dues[job.row])


def _by_landing(jobs: Sequence[Job]) -> list[Job]:
    """Drones that take off in the order that they would land do not crowd the landing."""
    ready: dict[Drone, float] = {}
    lands = {}
    for job in jobs:
        lands[job.row] = ready[job.drone] = ready.get(job.drone, -job.swap) + job.swap + job.minutes
    return sorted(jobs, key=lambda job: lands[job.row])


def _shuffled(jobs: Sequence[Job], shuffler: random.Random) -> list[Job]:
    """Near the given order, and keeping that of each drone's own flights."""
    own: dict[Drone, list[Job]] = {}
    for job in reversed(jobs):
        own.setdefault(job.drone, []).append(job)
    turns = sorted(range(len(jobs)), key=lambda turn: turn + shuffler.uniform(0, 2 * len(own)))
    return [own[jobs[turn].drone].pop() for turn in turns]
