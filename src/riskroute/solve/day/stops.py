"""A crew's stops, and the starts at one of them when batteries, windows and crew set the pace."""

import heapq
import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

from riskroute.legs.scoring import ruler_of
from riskroute.model.day.timetable import drive_minutes
from riskroute.model.plan import Flight
from riskroute.model.problem import Problem

Drone = tuple[int, int]  # its type and its number


class Job(NamedTuple):
    """What a timetable needs to know of a flight."""

    row: int
    drone: Drone
    minutes: float
    swap: float
    pool: int  # of the drones that may fly it: their type, or below 0 if it must keep its own
    survival: float
    value: float
    release: float = 0.0  # its time windows allow a take-off from here
    due: float = math.inf  # to here


class Visit(NamedTuple):
    """A stop that has no times yet."""

    lead_min: float  # from the last landing at the stop before: the drive and the set-up
    jobs: list[Job]  # in the order of take-off


class Tour(NamedTuple):
    """One crew's day."""

    day: int
    visits: list[Visit]
    home_min: float  # the last drive


def tours_of(problem: Problem, flights: Sequence[Flight], jobs: Sequence[Job]) -> Iterator[Tour]:
    """A crew stays at a launch point for as long as the next of its `jobs` takes off there."""
    ruler, crews = ruler_of(problem), dict[tuple[int, int], list[Job]]()
    for job in jobs:
        flight = flights[job.row]
        crews.setdefault((flight.day, problem.type_ends[flight.drone_type][0]), []).append(job)
    for (day, home), own in sorted(crews.items()):
        here, visits = home, []
        for launch, there in groupby(own, key=lambda job: flights[job.row].launch):
            place = home if launch is None else problem.first_launch + launch
            lead_min = drive_minutes(problem, ruler, here, place) + problem.setup_minutes
            visits.append(Visit(lead_min, list(there)))
            here = place
        yield Tour(day, visits, drive_minutes(problem, ruler, here, home))


class Apron:
    """Who is ready when, as a stop's flights are given their starts one by one."""

    def __init__(self, opens: float, lanes: int, ready: Mapping[Drone, float]) -> None:
        self.lanes, self.ready, self.end = [opens] * lanes, dict(ready), opens

    def earliest(self, job: Job) -> float:
        return max(self.lanes[0], self.ready.get(job.drone, 0.0), job.release)

    def fly(self, job: Job, end: float) -> None:
        heapq.heapreplace(self.lanes, end)
        self.ready[job.drone], self.end = end + job.swap, max(self.end, end)

    def fly_all(self, jobs: Sequence[Job]) -> list[float]:
        """Each as soon as it can go. Returns the starts."""
        starts = []
        for job in jobs:
            starts.append(self.earliest(job))
            self.fly(job, starts[-1] + job.minutes)
        return starts


def lanes_for(problem: Problem, jobs: Sequence[Job]) -> int:
    """How many may be in the air at once: all, unless there are more drones than allowed."""
    most = problem.crew.max_airborne
    return most if most and most < len({job.drone for job in jobs}) else len(jobs)


def unhindered(problem: Problem, visits: Sequence[Visit]) -> tuple[dict[int, float], float]:
    """The starts by row and the last landing, as if drones could not meet."""
    starts, apron = dict[int, float](), Apron(0.0, 0, {})
    for lead_min, jobs in visits:
        apron = Apron(apron.end + lead_min, lanes_for(problem, jobs), apron.ready)
        starts.update(zip((job.row for job in jobs), apron.fly_all(jobs), strict=True))
    return starts, apron.end


def work_left(jobs: Sequence[Job]) -> dict[int, float]:
    """By row: the least time from its take-off to the last landing of its drone."""
    left, later = {}, dict[Drone, float]()
    for job in reversed(jobs):
        left[job.row] = later[job.drone] = job.minutes + job.swap + later.get(job.drone, -job.swap)
    return left


def latest_starts(jobs: Sequence[Job]) -> dict[int, float]:
    """By row: the last take-off that lets it and its drone's later flights meet their windows."""
    dues, later = {}, dict[Drone, float]()
    for job in reversed(jobs):
        back_by = later.get(job.drone, math.inf) - job.swap
        dues[job.row] = later[job.drone] = min(job.due, back_by - job.minutes)
    return dues


def busiest_first(jobs: Sequence[Job], lanes: int) -> list[Job]:
    """Each turn goes to the ready drone with most left to do. Its own flights keep their order."""
    left, own, order = work_left(jobs), dict[Drone, list[Job]](), list[Job]()
    for job in reversed(jobs):
        own.setdefault(job.drone, []).append(job)
    apron, now = Apron(0.0, lanes, {}), 0.0
    waiting, ready = sorted((0.0, each.pop()) for each in own.values()), list[tuple[float, Job]]()
    while waiting or ready:
        now = max(now, apron.lanes[0], now if ready else waiting[0][0])
        while waiting and waiting[0][0] <= now:
            job = heapq.heappop(waiting)[1]
            heapq.heappush(ready, (-left[job.row], job))
        order.append(job := heapq.heappop(ready)[1])
        apron.fly(job, now + job.minutes)
        if own[job.drone]:
            heapq.heappush(waiting, (apron.ready[job.drone], own[job.drone].pop()))
    return order
