"""Missions with heights, wind, terrain and tall things, read back from their files."""

import csv
import json
import math
import warnings
from dataclasses import replace
from functools import cache
from itertools import pairwise

import numpy as np
import pytest
import shapely

from riskroute import (
    Base,
    DroneType,
    Obstacle,
    Problem,
    Risk,
    Sites,
    Weather,
    Zone,
    export,
    save_plan,
)
from riskroute.legs.scoring import score_flights
from riskroute.model.plan import Flight, mission_of
from riskroute.model.surroundings import Terrain
from tests.export.flown import commands, minutes, read_back
from tests.export.readers import length_km, strict_plan
from tests.export.test_maps import features, lines
from tests.flight.real_jobs import ground, real_job
from tests.sample_plans import HOME, across_the_antimeridian

pytestmark = pytest.mark.filterwarnings("ignore::riskroute.InputWarning")
FORMATS = ["qgc", "waypoints", "litchi", "dji", "dji-fly"]
NORTH = [(47.01, 8.0)]
ACROSS_THE_WAY = shapely.box(7.999, 47.004, 8.001, 47.006)


@cache
def real_plan(seed):
    """Bits of the seed switch on wind, terrain, tall things and zones."""
    problem = real_job(seed, 6)
    drones = [
        replace(drone, count=None, endurance_min=None, range_km=None, speed_ms=drone.speed_ms - 4.5)
        for drone in problem.drones
    ]
    problem = replace(
        problem, drones=drones, weather=replace(problem.weather, wind_ms=seed % 2 * 3)
    )
    free = [s for s in range(6) if not score_flights(problem, [Flight((s,))]).violations]
    return score_flights(
        problem, [Flight(tuple(free[:3])), Flight(tuple(free[3:]), len(drones) - 1)]
    )


def flight(positions=NORTH, zones=(), clearance_m=None, more=(), **drone):
    sites, risk = Sites(positions, geographic=True), Risk(zones=zones, clearance_m=clearance_m)
    problem = Problem(sites, [Base("base", HOME)], [DroneType(**drone)], risk, **dict(more))
    return score_flights(problem, [Flight(tuple(range(len(sites))))])


def warnings_of(*arguments, **options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        export(*arguments, **options)
    return "\n".join(str(each.message) for each in caught)


def landing_m(plan, points):
    terrain = plan.problem.terrain
    return np.diff(ground(terrain, [points[0].at, points[-1].at]))[0] if terrain else 0


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("seed", [0, 1, 2, 4, 9, 15, 31])
def test_the_plans_minutes_are_the_files(seed, format, tmp_path):
    plan = real_plan(seed)
    for route, path in zip(plan.routes, export(plan, format, tmp_path), strict=True):
        points, drone = read_back(path), plan.problem.drones[plan.drone_type(route)]
        assert minutes(points, drone, landing_m(plan, points)) == pytest.approx(
            route.minutes, rel=3e-4
        )
        assert sum(point.photos for point in points) == len(route.sites)
        for planned in mission_of(route).waypoints:
            own = min(points, key=lambda point: length_km([point.at, planned.at]))
            assert length_km([own.at, planned.at]) < 1e-5
            assert -1e-6 < own.height - planned.height_m < 0.04, "never rounded down"


@pytest.mark.parametrize("format", FORMATS)
def test_the_command_gives_the_minutes_of_the_file_as_it_is_flown(format, cli, tmp_path):
    plan = flight([(47.01, 8.0), (47.01, 8.01)], more={"weather": Weather(5, 20)})
    save_plan(plan, tmp_path / "plan.json")
    flags = "--format", format, "--out", tmp_path, "--altitude", 60, "--max-leg", 50
    code, out, err = cli("export", tmp_path / "plan.json", *flags, "--json")
    (path,), (about,) = (json.loads(out)[key] for key in ("files", "flights"))
    flown = minutes(read_back(tmp_path / path), plan.problem.drones[0], with_halts=True)
    assert code == 0
    assert about["minutes"] == pytest.approx(flown, rel=1e-4)
    assert "which adds up to" in err
    shown = f"{flown:.1f} min (planned: {plan.routes[0].minutes:.1f})"
    assert shown in cli("export", tmp_path / "plan.json", *flags).out


@pytest.mark.parametrize("format", FORMATS)
def test_added_waypoints_keep_to_the_height_over_the_ground(format, tmp_path):
    plan = real_plan(3)
    for route, path in zip(plan.routes, export(plan, format, tmp_path, max_leg_m=150), strict=True):
        points = read_back(path)
        home_m = ground(plan.problem.terrain, [points[0].at])
        assert len(points) > len(mission_of(route).waypoints)
        for a, b in pairwise(points):
            assert length_km([a.at, b.at]) <= 0.15
            line = np.linspace([*a.at, a.height], [*b.at, b.height], 40)
            above = home_m + line[:, 2] - ground(plan.problem.terrain, line[:, :2])
            assert np.abs(above - route.altitude_m).max() < 10


def test_added_time_is_warned_of_only_where_it_matters(tmp_path):
    plan = flight(altitude_m=60)
    assert warnings_of(plan, "waypoints", tmp_path, max_leg_m=600) == ""
    tight = flight(altitude_m=60, endurance_min=plan.routes[0].minutes / 0.799)
    assert "out of the reserve of flight 1" in warnings_of(tight, "qgc", tmp_path, max_leg_m=80)
    assert "too short for flight 1" in warnings_of(tight, "qgc", tmp_path, max_leg_m=10)


def test_each_stretch_has_its_ground_speed(tmp_path):
    # 10 m/s into 6 m/s leaves 4; an autopilot gains nothing on the way back.
    plan = flight(altitude_m=60, speed_ms=10, more={"weather": Weather(6, 0)})
    for format in FORMATS:
        assert [each.speed for each in read_back(*export(plan, format, tmp_path))[1:]] == [4, 10]


@pytest.mark.parametrize(
    ("model", "options", "firmware", "expected"),
    [
        (None, {}, 12, [22, 178, 205, 16, 2000, 16, 21]),
        ("m30", {"trigger": "wired"}, 12, [22, 178, 205, 16, 203, 16, 21]),
        ("arducopter", {}, 3, [22, 178, 1000, 16, 203, 16, 21]),
        ("arducopter", {"trigger": "mavlink"}, 3, [22, 178, 1000, 16, 2000, 16, 21]),
        ("m30", {"autopilot": "ardupilot"}, 3, [22, 178, 178, 178, 1000, 16, 203, 16, 21]),
    ],
)
def test_the_commands_suit_the_autopilot(model, options, firmware, expected, tmp_path):
    (path,) = export(flight(altitude_m=60, model=model), "qgc", tmp_path, **options)
    assert strict_plan(path)["mission"]["firmwareType"] == firmware
    assert [each[0] for each in commands(path)] == expected
    vertical = [each[1:3] for each in commands(path) if each[0] == 178][1:]
    assert vertical in ([], [(2, 3), (3, 2)])


def test_no_waypoint_has_the_height_that_ardupilot_reads_as_unset(tmp_path):
    heights = np.full((160, 160), 560, np.float32)
    heights[:70] = 500
    terrain = Terrain(heights, (0.0005, 0, 7.96, 0, -0.0005, 47.04), "EPSG:4326")
    plan = flight(altitude_m=60, more={"terrain": terrain})
    (site,) = (each for each in read_back(*export(plan, "waypoints", tmp_path)) if each.photos)
    assert site.height == 0.02


def test_another_height_is_timed_and_checked_again(tmp_path):
    plan = flight(altitude_m=40, endurance_min=6.3)
    assert warnings_of(plan, "waypoints", tmp_path) == ""
    said = warnings_of(plan, "waypoints", tmp_path, altitude_m=121)
    (path,) = tmp_path.glob("*.waypoints")
    flown = minutes(read_back(path), plan.problem.drones[0])
    assert flown - plan.routes[0].minutes == pytest.approx((81 / 2.5 + 81 / 1.5) / 60, abs=1e-4)
    assert f"flight 1 (drone 1) takes {flown:.3f}"[:-1] in said
    assert "less a reserve of 20%" in said
    assert "above 120 m over the ground" in said


def test_a_plan_without_a_height_is_warned_of_and_lifted_over_what_is_tall(tmp_path):
    mast = {"obstacles": [Obstacle((47.005, 8.0), 90, 10)]}
    plan = flight(endurance_min=3.2, more=mast)  # 2.2 km at 12 m/s takes 3.09 minutes
    assert "the endurance is 3.2 min" in warnings_of(plan, "waypoints", tmp_path, altitude_m=60)
    assert max(each.height for each in read_back(*tmp_path.iterdir())) >= 110


def test_a_stagger_parts_drones_that_have_their_own_heights(tmp_path):
    problem = flight().problem
    drones = [DroneType(name, altitude_m=m) for name, m in (("a", 100), ("b", 60), ("c", 65))]
    problem = replace(problem, drones=drones, max_visits=4)
    plan = score_flights(problem, [Flight((0,), row) for row in (0, 1, 1, 2)])
    paths = export(plan, "waypoints", tmp_path, stagger_m=10)
    assert [read_back(path)[0].height for path in paths] == [100, 60, 70, 80]


def test_a_zone_is_fenced_only_at_heights_that_it_reaches(tmp_path):
    plan = flight(zones=[Zone(ACROSS_THE_WAY, no_fly=True, floor_m=100, name="CTR")], altitude_m=60)
    assert warnings_of(plan, "qgc", tmp_path / "low", autopilot="ardupilot") == ""
    said = warnings_of(plan, "qgc", tmp_path / "high", altitude_m=75)
    assert "the floor of zone 'CTR'" in said
    assert "enters a no-fly zone" in said
    for folder, count in (("low", 0), ("high", 1)):
        assert len(strict_plan(*(tmp_path / folder).iterdir())["geoFence"]["polygons"]) == count


def test_other_heights_or_speeds_have_another_code(tmp_path):
    calm = flight(altitude_m=60, speed_ms=16)
    exports = [
        export(calm, "qgc", tmp_path),
        export(calm, "litchi", tmp_path),  # at 15 m/s
        export(calm, "qgc", tmp_path, altitude_m=61),
        *(
            export(flight(altitude_m=60, speed_ms=16, **other), "qgc", tmp_path)
            for other in (
                {"climb_ms": 4},
                {"more": {"weather": Weather(3, 0)}},
                {"more": {"obstacles": [Obstacle(NORTH[0], 70)]}},
            )
        ),
    ]
    assert len({path.stem for (path,) in exports}) == len(exports)


def test_a_way_home_across_a_zone_is_warned_of(tmp_path):
    # No waypoint is behind the zone, but the middle of the second leg is.
    zones = [Zone(ACROSS_THE_WAY, no_fly=True, name="jail")]
    plan = flight([(47.01, 7.99), (47.01, 8.01)], zones, altitude_m=60)
    assert "would cross no-fly zone 'jail'" in warnings_of(plan, "waypoints", tmp_path)
    aside = flight([(47.01, 8.02), (47.01, 8.01)], zones, altitude_m=60)
    assert warnings_of(aside, "waypoints", tmp_path / "aside") == ""


def test_a_way_home_across_the_antimeridian_meets_the_zones_there(tmp_path):
    zone = Zone(shapely.box(-179.996, -16.801, -179.994, -16.7995), no_fly=True)
    plan = across_the_antimeridian()
    assert "way home" not in warnings_of(plan, "waypoints", tmp_path, altitude_m=60)
    plan = replace(plan, problem=replace(plan.problem, risk=Risk(zones=[zone])))
    assert "would cross no-fly zone 1 " in warnings_of(plan, "waypoints", tmp_path, altitude_m=60)


def test_a_way_home_into_a_hill_or_a_mast_is_warned_of(tmp_path):
    heights = np.full((160, 160), 500, np.float32)
    heights[68:72, 78:82] = 650  # between the base and the second leg
    hill = Terrain(heights, (0.0005, 0, 7.96, 0, -0.0005, 47.04), "EPSG:4326")
    for more in ({"terrain": hill}, {"obstacles": [Obstacle((47.005, 8.0), 150)]}):
        plan = flight([(47.01, 7.99), (47.01, 8.01)], altitude_m=60, more=more)
        assert "at least 170 m above the take-off" in warnings_of(plan, "waypoints", tmp_path)
        aside = flight([(47.01, 8.02), (47.01, 8.01)], altitude_m=60, more=more)
        assert "way home" not in warnings_of(aside, "waypoints", tmp_path)


@pytest.mark.parametrize(("clearance_m", "warned"), [(0, True), (5, False)])
def test_no_clearance_may_breach_the_fence(clearance_m, warned, tmp_path):
    plan = flight(zones=[Zone(ACROSS_THE_WAY, no_fly=True)], clearance_m=clearance_m, altitude_m=60)
    assert ("breach its own fence" in warnings_of(plan, "qgc", tmp_path)) == warned


@pytest.mark.parametrize(("limit", "warned"), [({}, True), ({"endurance_min": 200}, False)])
def test_an_endless_flight_is_warned_of(limit, warned, tmp_path):
    said = warnings_of(flight([(47.4, 8.0)], **limit), "waypoints", tmp_path, altitude_m=60)
    assert ("flight 1 would last up to 125 minutes" in said) == warned


def test_maps_carry_heights_above_the_sea_where_it_is_known(tmp_path):
    plan = real_plan(6)
    home_m = ground(plan.problem.terrain, [plan.problem.bases[0].at])[0]
    planned = [[w.height_m for w in mission_of(route).waypoints] for route in plan.routes]
    above_sea = pytest.approx(home_m + np.concatenate(planned), abs=0.05)
    for format in ("geojson", "kml"):
        shapes = lines(*export(plan, format, tmp_path), format)
        assert shapely.get_coordinates(shapes, include_z=True)[:, 2] == above_sea
    assert "<altitudeMode>absolute<" in (tmp_path / "plan.kml").read_text()
    points = features(*export(plan, "gpx", tmp_path), "route_points")
    assert np.array([point["ele"] for point in points]) == above_sea
    rows = list(csv.DictReader(export(plan, "csv", tmp_path)[0].read_text().splitlines()))
    rows = [row for row in rows if row["flight"]]
    below = ground(
        plan.problem.terrain, [(float(r["latitude"]), float(r["longitude"])) for r in rows]
    )
    for column, zero_m in (("sea", 0), ("takeoff", home_m), ("ground", below)):
        assert zero_m + np.array([float(row[f"above_{column}_m"]) for row in rows]) == above_sea


def test_maps_without_terrain_measure_from_the_take_off_point(tmp_path):
    plan = flight(altitude_m=60, more={"obstacles": [Obstacle(NORTH[0], 70)]})
    planned = [math.ceil(w.height_m) for w in mission_of(plan.routes[0]).waypoints]
    line = json.loads(export(plan, "geojson", tmp_path)[0].read_text())["features"][0]
    assert line["properties"]["altitude_above"] == "take-off point"
    assert np.ceil(line["properties"]["above_takeoff_m"]).tolist() == planned
    assert {len(position) for position in line["geometry"]["coordinates"]} == {2}
    gpx = export(plan, "gpx", tmp_path)[0].read_text()
    assert "90 m above the take-off point" in gpx
    assert "<ele>" not in gpx
    (line,) = lines(*export(across_the_antimeridian(), "kml", tmp_path, altitude_m=45), "kml")
    assert set(shapely.get_coordinates(line, include_z=True)[:, 2]) == {45}
