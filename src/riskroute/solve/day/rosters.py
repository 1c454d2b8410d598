"""Branch and bound over which drone flies what, and in what order, for the soonest last landing."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from riskroute.model.day.timetable import ROUNDING_MIN
from riskroute.model.problem import Problem
from riskroute.solve.day.stops import Apron, Drone, Job, Visit, lanes_for


class Standing(NamedTuple):
    """A drone between flights. Two that differ only in `drone` are as good as each other."""

    pool: int
    ready: float
    spent: int  # batteries, counted up to 0, at which it has none left
    alive: float  # the chance that it is still there
    later: float  # the value of its flights after those being shared, if it lives to fly them
    drone: Drone

    def after(self, job: Job, end: float) -> "Standing":
        return Standing(
            self.pool, end + job.swap, self.spent + 1, self.alive * job.survival, *self[4:]
        )


class _State(NamedTuple):
    stop: int
    todo: tuple[Job, ...]  # at this stop
    lanes: tuple[float, ...]  # when each place in the air is free; one if drones never queue
    fleet: tuple[Standing, ...]
    value: float
    end: float


def best_first(jobs: Sequence[Job]) -> list[Job]:
    """The order in which one drone gets most from them, and else the longest first."""

    def rank(job: Job) -> tuple[float, float]:
        if job.pool < 0:  # these keep the order that they have
            return -math.inf, -math.inf
        if job.survival == 1:
            return -math.copysign(math.inf, job.value), -job.minutes
        return -job.value / (1 - job.survival), -job.minutes

    return sorted(jobs, key=rank)


def fly_stop(
    problem: Problem, jobs: Sequence[Job], opens: float, fleet: dict[Drone, Standing]
) -> float:
    """Brings the `fleet` up to date, and returns the last landing."""
    apron = Apron(opens, lanes_for(problem, jobs), {j.drone: fleet[j.drone].ready for j in jobs})
    for job, start in zip(jobs, apron.fly_all(jobs), strict=True):
        fleet[job.drone] = fleet[job.drone].after(job, start + job.minutes)
    return apron.end


class Rosters:
    def __init__(
        self, problem: Problem, visits: Sequence[Visit], fleet: Sequence[Standing], now: float
    ) -> None:
        """The `visits` as they are set the mark: a better roster is sooner, and worth as much."""
        self._visits, self._minute_cost = visits, problem.crew.hour_cost / 60
        most = problem.crew.max_airborne or len(fleet)
        self._lanes = [most if most < min(len(fleet), len(own.jobs)) else 0 for own in visits]
        # For the stops after each: the least that they take, and the most that they bring.
        self._rest = [(0.0, 0.0)]
        for lead_min, jobs in visits[:0:-1]:
            minutes = [job.minutes for job in jobs]
            least = lead_min + max(*minutes, sum(minutes) / min(most, len(fleet)))
            self._rest.insert(0, (self._rest[0][0] + least, self._rest[0][1] + _gains(jobs)))
        self._root = self._opened(_State(-1, (), (), tuple(fleet), 0.0, now))
        self.end, worth = self._as_given(problem, now)
        scale = sum(abs(job.value) for own in visits for job in own.jobs) + abs(worth)
        self._least_worth = worth - 1e-13 * scale
        self._seen: dict[object, float] = {}
        self._best: list[Job] = []
        self.effort = 0.0

    def better(self, effort: float) -> list[list[Job]] | None:
        """Each stop's jobs. If any of the effort is left in `self.effort`, they are the best."""
        self.effort = effort
        self._branch(self._root, [])
        jobs = iter(self._best)
        return [[next(jobs) for _ in own.jobs] for own in self._visits] if self._best else None

    def _as_given(self, problem: Problem, end: float) -> tuple[float, float]:
        fleet, value = {own.drone: own for own in self._root.fleet}, 0.0
        for lead_min, jobs in self._visits:
            end = fly_stop(problem, jobs, end + lead_min, fleet)
        alive = {own.drone: own.alive for own in self._root.fleet}
        for job in (job for own in self._visits for job in own.jobs):
            value += alive[job.drone] * job.value
            alive[job.drone] *= job.survival
        value += sum(own.alive * own.later for own in fleet.values())
        return end, value - self._minute_cost * end

    def _opened(self, state: _State) -> _State:
        lead_min, jobs = self._visits[stop := state.stop + 1]
        opens = state.end + lead_min
        lanes, fleet = (opens,) * (self._lanes[stop] or 1), _not_before(state.fleet, opens)
        return _State(stop, tuple(best_first(jobs)), lanes, fleet, state.value, opens)

    def _branch(self, state: _State, path: list[Job]) -> None:
        if not state.todo and state.stop + 1 < len(self._visits):
            state = self._opened(state)
        self.effort -= 6 + len(state.fleet) + len(state.todo)
        end = self._soonest(state)
        if end > self.end - ROUNDING_MIN:
            return
        if self._most_value(state) - self._minute_cost * end < self._least_worth:
            return
        if not state.todo:
            self.end, self._best = end, path.copy()
        elif self._is_new(state):
            for job, after in self._steps(state):
                if self.effort <= 0:
                    break
                self._branch(after, [*path, job])

    def _steps(self, state: _State) -> Iterator[tuple[Job, _State]]:
        """Where drones do not queue, only each one's own order matters, and the best is known."""
        stop, todo, lanes, fleet, value, end = state
        queueing = self._lanes[stop] > 0
        for at, job in enumerate(todo if queueing else todo[:1]):
            if job.pool < 0 and any(own.pool == job.pool for own in todo[:at]):
                continue
            for row, drone in enumerate(fleet):
                if drone.pool != job.pool or not drone.spent:
                    continue
                if row and drone[:-1] == fleet[row - 1][:-1]:
                    continue
                lands, free = drone.ready + job.minutes, lanes
                if queueing:
                    free = tuple(sorted([lands, *(max(own, drone.ready) for own in lanes[1:])]))
                others = [*fleet[:row], drone.after(job, lands), *fleet[row + 1 :]]
                rest, gain = todo[:at] + todo[at + 1 :], drone.alive * job.value
                yield (
                    job._replace(drone=drone.drone),
                    _State(
                        stop,
                        rest,
                        free,
                        _not_before(others, free[0]),
                        value + gain,
                        max(end, lands),
                    ),
                )

    def _soonest(self, state: _State) -> float:
        """No roster from here on ends before this."""
        end, pools = state.end, dict[int, list[Job]]()
        for job in state.todo:
            pools.setdefault(job.pool, []).append(job)
        for pool, jobs in pools.items():
            ready = [own.ready for own in state.fleet if own.pool == pool and own.spent]
            minutes, swap = [job.minutes for job in jobs], jobs[0].swap
            ready = ready[: len(jobs)]
            even = (sum(ready) + sum(minutes) + swap * len(jobs)) / len(ready) - swap
            end = max(end, even, ready[0] + max(minutes))
        if self._lanes[state.stop]:
            busy = sum(state.lanes) + sum(job.minutes for job in state.todo)
            end = max(end, busy / len(state.lanes))
        return end + self._rest[state.stop][0]

    def _most_value(self, state: _State) -> float:
        alive = max((own.alive for own in state.fleet if own.spent), default=0.0)
        to_come = _gains(state.todo) + self._rest[state.stop][1]
        if state.todo:
            later = sum(own.alive * max(own.later, 0.0) for own in state.fleet)
        else:
            later = sum(own.alive * own.later for own in state.fleet)
        return state.value + alive * to_come + later

    def _is_new(self, state: _State) -> bool:
        """Other orders of the same flights often lead to the same state."""
        if not state.stop and not self._lanes[0]:
            return True
        key = (
            tuple([job.row for job in state.todo]),
            tuple([round(own, 9) for own in (state.end, *state.lanes)]),
            tuple([(own.pool, round(own.ready, 9), *own[2:5]) for own in state.fleet]),
        )
        if state.value <= self._seen.get(key, -math.inf):
            return False
        self._seen[key] = state.value
        return True


def _not_before(fleet: Sequence[Standing], now: float) -> tuple[Standing, ...]:
    """In order, so that like drones are neighbours and the first ready is tried first."""
    return tuple(
        sorted([own if own.ready >= now else Standing(own[0], now, *own[2:]) for own in fleet])
    )


def _gains(jobs: Sequence[Job]) -> float:
    return sum([job.value for job in jobs if job.value > 0])
