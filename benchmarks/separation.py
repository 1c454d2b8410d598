"""Conflicts before and after timetabling, the minutes that it adds, and the time that it takes."""

import argparse
import math
import time
from dataclasses import replace
from itertools import pairwise

import numpy as np

from riskroute import Base, Crew, DroneType, Problem, Sites
from riskroute.legs.scoring import ruler_of, score_flights
from riskroute.model.day.separation import conflicts
from riskroute.model.plan import Flight
from riskroute.solve.day.timetable import timetabled

# Sites, stops, drones and sites a flight. The fleet of the last two has a drone for each flight.
JOBS = (
    (40, 1, 4, 10),
    (300, 1, 4, 15),
    (300, 12, 3, 8),
    (2_500, 100, 3, 8),
    (2_500, 1, 10, 25),
    (2_500, 1, 100, 25),
    (100_000, 1, 2_000, 50),
)


def job(
    sites: int, stops: int, drones: int, each: int, altitude_m: float | None = 60
) -> tuple[Problem, list[Flight]]:
    """Made-up sites within 1.5 km of stops 2 km apart, flown in wedges, out and back."""
    rng, stop_of = np.random.default_rng(1), np.arange(sites) * stops // sites
    angles, radii = rng.uniform(0, 2 * math.pi, sites), 1.5 * np.sqrt(rng.random(sites))
    at = np.column_stack([2 * stop_of + radii * np.cos(angles), radii * np.sin(angles)])
    flights: list[Flight] = []
    for stop in range(stops):
        rows = np.flatnonzero(stop_of == stop)
        rows = rows[np.argsort(angles[rows])]
        cuts = np.linspace(0, len(rows), round(len(rows) / each) + 1).astype(int)
        for wedge in (rows[a:b] for a, b in pairwise(cuts)):
            out, back = (own[np.argsort(radii[own])] for own in np.array_split(wedge, 2))
            visits, launch = (*out.tolist(), *back[::-1].tolist()), stop if stops > 1 else None
            flights.append(Flight(visits, drone=len(flights) % drones, launch=launch))
    points = [Base(f"stop {stop}", (2 * stop, 0)) for stop in range(stops)] * (stops > 1)
    fleet = DroneType(count=drones, flights=math.ceil(len(flights) / drones), altitude_m=altitude_m)
    bases = [Base("base", (0, 0))]
    return Problem(Sites(at), bases, [replace(fleet, swap_minutes=2)], crew=Crew(points)), flights


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--most-sites", type=int, default=100_000)
    most_sites = parser.parse_args().most_sites
    timetabled(*job(*JOBS[0]))  # compiles
    print(
        "| sites | stops | drones | flights | minutes as dealt | shared | kept apart | layered "
        "| conflicts before | after | timetable, s | check, s | with no height, s |"
    )
    print("|--:" * 13 + "|")
    for size in (own for own in JOBS if own[0] <= most_sites):
        print("|", " | ".join(_row(*size)), "|", flush=True)


def _row(*size: int) -> list[str]:
    problem, flights = job(*size)
    careless, ruler = replace(problem, separation_m=0), ruler_of(problem)
    dealt = score_flights(careless, timetabled(careless, flights, keep_drones=True))
    shared = score_flights(careless, timetabled(careless, flights))
    timed, seconds = _timed(timetabled, problem, flights)
    plan = score_flights(problem, timed)
    after, checking = _timed(conflicts, problem, plan.routes, ruler)
    before = conflicts(problem, shared.routes, ruler, most=10_000)
    level = _timed(timetabled, *job(*size, altitude_m=None))[1]
    return [
        *(f"{count:,}" for count in (*size[:3], len(flights))),
        *(f"{own.crew_minutes:,.1f}" for own in (dealt, shared, plan)),
        f"{sum(route.altitude_m > 60 for route in plan.routes):,}",
        f"{len(before):,}" if len(before) <= 10_000 else "over 10,000",
        str(len(after)),
        *(f"{own:.2f}" for own in (seconds, checking, level)),
    ]


def _timed(function, *arguments):
    begun = time.process_time()
    return function(*arguments), time.process_time() - begun


if __name__ == "__main__":
    main()
