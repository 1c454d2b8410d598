"""The crews' drives and the launch points in use, on the map."""

from typing import NamedTuple

from riskroute.files.itinerary import Itinerary
from riskroute.model.arrays import Floats, Point
from riskroute.model.problem import Problem
from riskroute.report.projection import Projection
from riskroute.style.wording import spans

MOST_STAYS = 6


class Launch(NamedTuple):
    name: str
    at: Point
    xy: Floats
    label: str  # 2.3 for the third stop of the second day
    stays: list[tuple[str, str]]  # the first few: which stop, and what happens there
    routes: list[int]


def drive_paths(days: Itinerary, projection: Projection) -> list[Floats]:
    return [projection.points([stop.at for stop in days.round_trip(day)]) for day in days.drives]


def candidates(problem: Problem, projection: Projection) -> list[Launch]:
    """Before there is a plan: every launch point, unless it is a site and has that mark."""
    sites = {*map(tuple, problem.sites.positions.tolist())} if problem.crew.launch_points else ()
    places = projection.points(problem.places[problem.first_launch :])
    return [
        Launch(own.name, own.at, xy, "", [], [])
        for own, xy in zip(problem.crew.launch_points, places, strict=True)
        if own.at not in sites
    ]


def launches(days: Itinerary, projection: Projection) -> list[Launch]:
    found: dict[tuple[str, Point], Launch] = {}
    for day in days.drives:
        for number, stop in enumerate(day.stops, 1):
            key, label = (stop.name, stop.at), f"{day.day}.{number}"
            if key not in found:
                found[key] = Launch(*key, projection.points(stop.at)[0], label, [], [])
            elif len(found[key].stays) < 3:
                more = label if len(found[key].stays) < 2 else "\N{HORIZONTAL ELLIPSIS}"
                found[key] = found[key]._replace(label=f"{found[key].label}, {more}")
            found[key].routes.extend(stop.routes)
            if len(found[key].stays) < MOST_STAYS:
                times = f"{days.clock(stop.arrive_min)} to {days.clock(stop.leave_min)}"
                flights = spans(sorted(row + 1 for row in stop.routes))
                noun = "flights" if len(stop.routes) > 1 else "flight"
                found[key].stays.append((f"Stop {label}", f"{times}, {noun} {flights}"))
    return list(found.values())
