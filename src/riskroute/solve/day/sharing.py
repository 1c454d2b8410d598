"""Shares a crew's flights among its drones, so that its day ends soonest at no cost in value.

The longest flights are dealt first (Graham's rule). Then pairs of drones, single stops and, if it
is short, the whole day are shared anew by branch and bound, within an effort that needs no clock.
"""

import heapq
from collections import Counter
from collections.abc import Sequence

from riskroute.model.day.timetable import ROUNDING_MIN
from riskroute.model.problem import Problem
from riskroute.solve.day.rosters import Rosters, Standing, best_first, fly_stop
from riskroute.solve.day.stops import Drone, Job, Visit, busiest_first, lanes_for, unhindered

# The most flights that are shared all at once.
MOST_AT_ONCE = 16
PAIR_EFFORT = 2_000


def shared(problem: Problem, visits: list[Visit], effort: float) -> list[Visit]:
    """A unit of effort takes about a microsecond."""
    jobs = [job for own in visits for job in own.jobs]
    if problem.crew.max_airborne is None and all(job.pool < 0 for job in jobs):
        return visits
    fleet = _fleet(problem, jobs)
    visits = _better(problem, visits, _in_turn(problem, visits))
    visits = _better(problem, visits, _in_turn(problem, _dealt(visits, fleet)))
    whole = len(visits) > 1 and len(jobs) <= MOST_AT_ONCE
    by_stop = _by_stop(problem, visits, fleet, effort / (4 if whole else 1))
    visits = _better(problem, visits, by_stop)
    if whole and (found := Rosters(problem, visits, fleet, 0.0).better(0.75 * effort)):
        return [own._replace(jobs=jobs) for own, jobs in zip(visits, found, strict=True)]
    return visits


def _fleet(problem: Problem, jobs: Sequence[Job]) -> list[Standing]:
    """At dawn. Idle drones join in where the fleet has a stated size."""
    pools, flights = {job.drone: job.pool for job in jobs}, Counter(job.pool for job in jobs)
    used = Counter(drone_type for drone_type, _ in pools)
    for pool in (pool for pool in flights if pool >= 0):
        idle = min((problem.drones[pool].count or 0) - used[pool], flights[pool])
        pools |= {(pool, -number): pool for number in range(1, idle + 1)}
    return [
        Standing(
            pool,
            0.0,
            -(problem.drones[pool].flights if pool >= 0 else flights[pool]),
            1.0,
            0.0,
            drone,
        )
        for drone, pool in pools.items()
    ]


def _better(problem: Problem, given: list[Visit], other: list[Visit]) -> list[Visit]:
    saved = unhindered(problem, given)[1] - unhindered(problem, other)[1]
    before, after = (sum(_values(own)[0].values()) for own in (given, other))
    gain = after - before + problem.crew.hour_cost * saved / 60
    return other if saved > ROUNDING_MIN and gain >= -1e-12 * abs(before) else given


def _values(visits: Sequence[Visit]) -> list[dict[Drone, float]]:
    """What each drone is yet to bring, if it is alive, before each stop and after the last."""
    values: list[dict[Drone, float]] = [{}]
    for own in reversed(visits):
        values.append(later := values[-1].copy())
        for job in reversed(own.jobs):
            later[job.drone] = job.value + job.survival * later.get(job.drone, 0.0)
    return values[::-1]


def _in_turn(problem: Problem, visits: Sequence[Visit]) -> list[Visit]:
    return [Visit(lead, busiest_first(jobs, lanes_for(problem, jobs))) for lead, jobs in visits]


def _dealt(visits: Sequence[Visit], fleet: Sequence[Standing]) -> list[Visit]:
    """Each flight goes to the drone with least to do at its stop, and then with most batteries."""
    spent, dealt = {own.drone: own.spent for own in fleet}, []
    for lead_min, jobs in visits:
        pools: dict[int, list[tuple[float, int, Drone]]] = {}
        for own in sorted(fleet, key=lambda own: (spent[own.drone], own.drone)):
            if spent[own.drone]:
                pools.setdefault(own.pool, []).append((0.0, spent[own.drone], own.drone))
        drones = {}
        for job in sorted(jobs, key=lambda job: -job.minutes):
            load, _, drone = heapq.heappop(pools[job.pool])
            drones[job.row] = drone
            spent[drone] += 1
            if spent[drone]:
                heapq.heappush(
                    pools[job.pool], (load + job.minutes + job.swap, spent[drone], drone)
                )
        dealt.append(Visit(lead_min, [j._replace(drone=drones[j.row]) for j in best_first(jobs)]))
    return dealt


def _by_stop(
    problem: Problem, visits: Sequence[Visit], fleet: Sequence[Standing], effort: float
) -> list[Visit]:
    """Each stop in turn, with the batteries that the others leave."""
    batteries = Counter(job.drone for own in visits for job in own.jobs)
    each, now, result = effort / batteries.total(), 0.0, []
    drones = {own.drone: own for own in fleet}
    for (lead_min, jobs), later in zip(visits, _values(visits)[1:], strict=True):
        batteries.subtract(job.drone for job in jobs)
        here = [
            own._replace(spent=own.spent + batteries[drone], later=later.get(drone, 0.0))
            for drone, own in drones.items()
            if own.spent + batteries[drone]
        ]
        now, left = now + lead_min, each * len(jobs)
        if 2 < len(here) < len(jobs) and len(here) <= (problem.crew.max_airborne or len(here)):
            jobs, left = _by_pairs(problem, jobs, here, now, left)
        if len(jobs) <= MOST_AT_ONCE or len(here) == 2:
            jobs = (Rosters(problem, [Visit(0.0, jobs)], here, now).better(left) or [jobs])[0]
        result.append(Visit(lead_min, jobs))
        now = fly_stop(problem, jobs, now, drones)
    return result


def _by_pairs(
    problem: Problem, jobs: list[Job], fleet: Sequence[Standing], now: float, effort: float
) -> tuple[list[Job], float]:
    """The drone that lands last shares with another, while that helps. Also the effort left."""
    work: dict[Drone, list[Job]] = {own.drone: [] for own in fleet}
    for job in jobs:
        work[job.drone].append(job)

    def lands(own: Standing) -> float:
        jobs = work[own.drone]
        busy = sum(job.minutes + job.swap for job in jobs)
        return max(now, own.ready) + busy - jobs[0].swap if jobs else now

    while effort > 0:
        *others, last = sorted(fleet, key=lands)
        effort, found = effort - len(jobs) / 4 - len(fleet), None
        for other in (own for own in others if own.pool == last.pool):
            both = work[last.drone] + work[other.drone]
            rosters = Rosters(problem, [Visit(0.0, both)], [last, other], now)
            found = rosters.better(allowed := PAIR_EFFORT + 2 * len(both) ** 2)
            effort -= allowed - rosters.effort + 10 * len(both)
            if found:
                for own in (last, other):
                    work[own.drone] = [job for job in found[0] if job.drone == own.drone]
            if found or effort <= 0:
                break
        if not found:
            break
    return [job for own in work.values() for job in own], effort
