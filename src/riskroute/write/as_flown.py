"""The timetable of exported flights, which another height or a slower format may upset."""

import heapq
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from riskroute.legs.scoring import ruler_of
from riskroute.model.day.clock import day_clock
from riskroute.model.day.separation import separation_faults, up_together
from riskroute.model.day.timetable import ROUNDING_MIN, Day, timetable_faults
from riskroute.model.plan import Plan, Route, flights_of, mission_of, work_starts
from riskroute.solve.day.stops import Apron, Job, lanes_for
from riskroute.style.wording import counted
from riskroute.write.track import Track
from riskroute.write.waits import waited_seconds, work_seconds

# Rounded heights and speeds change a flight by less than this.
SAME_MIN = 1 / 60
MOST_MISSED = 8

# Books a route, by its row, for its first start from this minute on.
Slot = Callable[[int, float], float]


class Timed(NamedTuple):
    plan: Plan  # for its days, times, heights and batteries only: the rest is not scored again
    clashes: Sequence[str] = ()  # mended by later take-offs
    overruns: Sequence[str] = ()


def as_flown(plan: Plan, tracks: Sequence[Track]) -> Timed:
    problem = plan.problem
    if problem.matrices is not None:  # the paths behind which are not known
        routes = [replace(_worked(own.route, own), altitude_m=own.altitude_m) for own in tracks]
        return Timed(replace(plan, routes=tuple(routes)), overruns=_missed(plan, tracks, routes))
    routes = list(map(_flown, tracks))
    if not plan.days or all(route is own for route, own in zip(routes, plan.routes, strict=True)):
        return Timed(replace(plan, routes=tuple(routes)), overruns=_missed(plan, tracks, routes))

    clash = _first_new(plan, separation_faults(problem, routes, ruler_of(problem)))
    timed = _put_back(plan, routes, lambda _, ready: ready)
    if up_together(problem, timed.routes, [route.start_min for route in timed.routes]):
        timed = _put_back(plan, routes, _kept_apart(plan, routes))
    clashes = [
        f"as exported, at the plan's times the drones are no longer kept apart: {fault}; "
        "the export's own take-off times are put back until they are, so fly to those"
        for fault in clash
        # Without heights of its own, a plan never kept them apart.
        if any(route.altitude_m for route in plan.routes)
    ]
    overruns = [
        f"as exported, the timetable no longer holds: {fault}"
        for fault in _first_new(plan, timetable_faults(problem, timed.routes, timed.days))
    ]
    return Timed(timed, clashes, overruns + _missed(plan, tracks, timed.routes))


def _missed(plan: Plan, tracks: Sequence[Track], routes: Sequence[Route]) -> list[str]:
    """The windows that the plan meets and the export does not, but for a hold's rounding."""
    sites, starts, missed = plan.problem.sites, plan.problem.day_starts, []
    for track, route in zip(tracks, routes, strict=True):
        times = zip(route.sites, work_starts(track.route), work_starts(route), strict=False)
        for site, planned, flown in times:
            latest = float(sites.latest[sites.index[site]])
            if planned <= latest + ROUNDING_MIN and flown > latest + SAME_MIN:
                missed.append(
                    f"{site!r} on flight {track.number}, reached at {day_clock(starts, flown)} "
                    f"and closed at {day_clock(starts, latest)}"
                )
    if not missed:
        return []
    more = f"; and {len(missed) - MOST_MISSED:,} more" * (len(missed) > MOST_MISSED)
    return [
        f"as exported, {counted(len(missed), 'time window')} would be missed: "
        f"{'; '.join(missed[:MOST_MISSED])}{more}"
    ]


def _first_new(plan: Plan, faults: Iterable[str]) -> list[str]:
    new = [fault for fault in faults if fault not in plan.violations]
    return [fault + " (among other faults)" * (len(new) > 1) for fault in new[:1]]


def _flown(track: Track) -> Route:
    """The planned route itself, if the track is flown as that is."""
    route = track.lifted or track.route
    minutes, mission, used = route.minutes, mission_of(route), route.battery_used
    worked = _worked(route, track)
    # A wait may make up for a delay, so that the flight differs though it lands on time.
    pairs = zip(work_starts(worked), work_starts(route), strict=True)
    shifts = [track.minutes - minutes, *(flown - planned for flown, planned in pairs)]
    shifts += [flown - planned for flown, planned in zip(worked.waits, route.waits, strict=True)]
    if mission and max(map(abs, shifts)) >= SAME_MIN:
        minutes, mission = track.minutes, mission._replace(waypoints=track.waypoints())
        used = used and max(used, minutes / (track.drone.endurance_min or math.inf))
    elif track.lifted is None:
        return route
    height_m = track.altitude_m
    return replace(
        track.route,
        minutes=minutes,
        altitude_m=height_m,
        battery_used=used,
        waits=worked.waits,
        _work_offsets=worked._work_offsets,
        _mission=mission,
    )


def _worked(route: Route, track: Track) -> Route:
    """With the track's waits and times of work. An unmarked part moves with what came before."""
    if not route.waits or track.altitude_m is None:
        return route
    seconds, waits = {site: own for site, _, own in work_seconds(track)}, waited_seconds(track)
    offsets, shift = [], 0.0
    for site, offset in zip(route.sites, route._work_offsets, strict=True):
        shift = seconds[site] / 60 - offset if site in seconds else shift
        offsets.append(offset + shift)
    waited = tuple(waits.get(site, 0) / 60 for site in route.sites)
    return replace(route, waits=waited, _work_offsets=tuple(offsets))


def _kept_apart(plan: Plan, routes: Sequence[Route]) -> Slot:
    from riskroute.solve.day.layers import Layers
    from riskroute.solve.day.sky import Sky

    versions = Layers(plan.problem, flights_of(plan), routes).lowest
    drones = {row: (route.drone_type, route.drone) for row, route in enumerate(routes)}
    skies = {day.day: Sky(plan.problem, drones) for day in plan.days}

    def slot(row: int, ready: float) -> float:
        sky = skies[routes[row].day]
        start = sky.earliest(versions[row], ready)
        sky.place(versions[row], start)
        return start

    return slot


def _put_back(plan: Plan, routes: Sequence[Route], slot: Slot) -> Plan:
    flown = list(routes)
    if plan.problem.has_windows:
        days = tuple(_day_with_windows(plan, day, flown, slot) for day in plan.days)
    else:
        days = tuple(_day(day, plan.routes, flown, slot) for day in plan.days)
    return replace(plan, routes=tuple(flown), days=days)


def _day_with_windows(plan: Plan, day: Day, flown: list[Route], slot: Slot) -> Day:
    """As `_day`, but time spent waiting on the ground takes up a delay."""
    problem, delay, start, stops = plan.problem, 0.0, 0.0, []
    apron = Apron(0.0, 0, {})
    for stop in day.stops:
        jobs = []
        for row in stop.routes:
            route, kind = plan.routes[row], plan.drone_type(plan.routes[row])
            drone, swap = (kind, route.drone), problem.drones[kind].swap_minutes
            jobs.append(Job(row, drone, flown[row].minutes, swap, kind, 1.0, 0.0, route.start_min))
        arrive_min = stop.arrive_min + delay
        apron = Apron(arrive_min + problem.setup_minutes, lanes_for(problem, jobs), apron.ready)
        for job in jobs:
            start = slot(job.row, max(start, apron.earliest(job)))
            flown[job.row] = replace(flown[job.row], start_min=start)
            apron.fly(job, start + job.minutes)
        delay = max(apron.end - stop.leave_min, 0.0)
        stops.append(stop._replace(arrive_min=arrive_min, leave_min=stop.leave_min + delay))
    return day._replace(minutes=day.minutes + delay, stops=tuple(stops))


def _day(day: Day, planned: Sequence[Route], flown: list[Route], slot: Slot) -> Day:
    """Moves the starts in `flown`, so that whatever followed a landing follows it as long after.

    That keeps the swaps, the drives, the set-up and the number of drones in the air.
    """
    delay, start, stops = 0.0, 0.0, []
    for stop in day.stops:
        arrive_min = stop.arrive_min + delay
        landings: list[tuple[float, float]] = []  # when planned, and how late
        for row in stop.routes:
            route = planned[row]
            while landings and landings[0][0] <= route.start_min + ROUNDING_MIN:
                delay = max(delay, heapq.heappop(landings)[1])
            start = slot(row, max(start, route.start_min + delay))
            flown[row] = replace(flown[row], start_min=start)
            heapq.heappush(landings, (route.end_min, flown[row].end_min - route.end_min))
        delay = max(delay, *(late for _, late in landings))
        stops.append(stop._replace(arrive_min=arrive_min, leave_min=stop.leave_min + delay))
    return day._replace(minutes=day.minutes + delay, stops=tuple(stops))
