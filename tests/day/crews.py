"""Made-up jobs with a crew, and flights laid by hand."""

from riskroute import Base, Crew, DroneType, Problem, Sites
from riskroute.model.plan import Flight
from riskroute.planning.finish import finish
from riskroute.solve.day.timetable import timetabled


def two_stops(**more):
    """Both stops take 40 + 20 + 4 = 64 minutes, at 1 a minute, for 200."""
    points = [Base("near", (10, 0)), Base("far", (20, 0))]
    return Problem(
        Sites([(10, 1), (20, 1)], 100),
        [Base("base", (0, 0))],
        [DroneType(count=1, flights=2, speed_ms=1000 / 60, radius_km=2)],
        crew=Crew(points, drive_kmh=60, detour=1, hour_cost=60),
        **more,
    )


def laid_plan(problem, *flights):
    """Each flight is (sites, launch point, drone) or (sites, launch point, drone, day), as rows."""
    laid = [
        Flight(tuple(sites), drone=drone, launch=launch, day=day[0] if day else 1)
        for sites, launch, drone, *day in flights
    ]
    return finish(problem, timetabled(problem, laid, keep_drones=True))
