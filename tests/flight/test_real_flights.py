"""Worked examples of time, reserve, wind, tall things and zone floors."""

import math
from dataclasses import replace

import numpy as np
import pytest
from shapely import box

import riskroute
from riskroute import (
    Base,
    DroneType,
    InputError,
    Matrices,
    Obstacle,
    Problem,
    Risk,
    Sites,
    Weather,
    Zone,
    evaluate,
)
from riskroute.model.drone_models import FILLED, MODELS
from riskroute.model.mission import Waypoint, ground_speed, stretch_seconds, vertical_seconds
from riskroute.model.plan import mission_of
from tests.docs.pages import ROOT
from tests.flight.real_jobs import HOME, hills

EAST, NORTH = (1, 0), (0, 1)


def job(positions, drone, *, values=100, sites=None, **more):
    table = Sites(positions, values, **(sites or {}))
    return Problem(table, [Base("home", (0, 0))], [DroneType(**drone)], **more)


def plan(problem, **more):
    return riskroute.plan(problem, iterations=500, threads=1, **more)


@pytest.mark.parametrize(
    ("pieces", "seconds"),
    [
        ([(0.4, EAST, 60)], 33.333 + 8.205 + 0.5),
        ([(0.2, EAST, 60), (0.2, NORTH, 60)], 2 * 24.871 - 4.394 + 0.5),
        ([(0.15, EAST, 30)], 20 + 6.227 + 0.5),
    ],
)
def test_stretches(pieces, seconds):
    waypoints = [Waypoint((0, 0), height, km, heading, 12) for km, heading, height in pieces]
    timed = stretch_seconds(DroneType(), [Waypoint((0, 0), 60), *waypoints])
    assert timed == pytest.approx(seconds, abs=0.002)


def test_a_flight_is_its_take_off_stretches_holds_and_landing():
    assert vertical_seconds(DroneType(), 60, 60, 0) == pytest.approx(27 + 56.333, abs=0.001)
    (route,) = evaluate(job([(0.4, 0)], {"altitude_m": 60, "endurance_min": 10}), [[1]]).routes
    assert 60 * route.minutes == pytest.approx(27 + 42.038 + 1 + 42.038 + 56.333, abs=0.002)
    assert route.battery_used == pytest.approx(route.minutes / 10)


def test_hourly_risk_covers_all_the_time_in_the_air_but_that_at_sites():
    problem = job(
        [(0.4, 0)], {"altitude_m": 60}, sites={"minutes": 5}, risk=Risk(loss_per_hour=0.1)
    )
    (route,) = evaluate(problem, [[1]]).routes
    assert route.survival == pytest.approx(0.9 ** ((route.minutes - 5) / 60))


@pytest.mark.parametrize(("track", "speed"), [(180, 12), (90, 10.3923), (45, 6.9823), (0, 6)])
def test_ground_speed_in_a_north_wind(track, speed):
    heading = math.sin(math.radians(track)), math.cos(math.radians(track))
    assert ground_speed(DroneType(), Weather(6, 0), heading) == pytest.approx(speed, abs=1e-4)


@pytest.mark.parametrize(("site", "seconds"), [((0, 3), 750), ((3, 0), 577.35)])
def test_out_and_back_in_wind_without_a_height(site, seconds):
    problem = job([site], {"range_km": 10}, weather=Weather(6, 0))
    (route,) = plan(problem).routes
    assert (60 * route.minutes, route.length_km) == pytest.approx((seconds, 6), abs=0.01)
    assert route.battery_used == pytest.approx(seconds * 0.012 / 10, abs=1e-5)


def test_wind_has_the_same_bearings_on_the_globe():
    sites = Sites([HOME + np.array([0.02, 0])], geographic=True)
    problem = Problem(sites, [Base("home", HOME)], weather=Weather(6, 0))
    speeds = [each.speed_ms for each in mission_of(evaluate(problem, [[1]]).routes[0]).waypoints]
    assert speeds[1:] == pytest.approx([6, 12])


def test_the_search_chooses_the_direction_that_fits():
    problem = job([(0, 4), (2, 2)], {"count": 1}, weather=Weather(8, 0))
    minutes = {
        order: evaluate(problem, [order]).routes[0].minutes for order in (("1", "2"), ("2", "1"))
    }
    assert max(minutes.values()) > min(minutes.values()) + 0.01
    tight = replace(
        problem, drones=[DroneType(count=1, endurance_min=min(minutes.values()) + 0.001)]
    )
    for seed in range(5):
        assert [route.sites for route in plan(tight, seed=seed).routes] == [
            min(minutes, key=minutes.get)
        ]


@pytest.mark.parametrize(
    ("drone", "served"),
    [
        ({"range_km": 7}, True),
        ({"range_km": 7, "reserve": 0.2}, False),
        ({"range_km": 7, "altitude_m": 60}, False),  # 6 km is more than 0.8 of 7
        ({"range_km": 7, "altitude_m": 60, "reserve": 0}, True),
        ({"endurance_min": 12, "altitude_m": 60}, False),  # 10.03 min, of 9.6
        ({"endurance_min": 12.6, "altitude_m": 60}, True),
    ],
)
def test_the_reserve_is_kept_and_named(drone, served):
    problem = job([(3, 0)], drone)
    result = plan(problem)
    assert bool(result.routes) == served
    assert bool(evaluate(problem, [[1]]).violations) != served
    assert all("20% of the battery is kept in reserve" in site.reason for site in result.skipped)


@pytest.mark.parametrize(
    ("drone", "wind", "kind", "words"),
    [
        ({"max_wind_ms": 8}, 9, "wind", "above the limit of 8 m/s"),
        ({}, 12, "wind", "no headway"),
        ({"altitude_m": 50}, 30, "wind", "no headway"),
        ({"endurance_min": 10}, 6, "out_of_range", "12.5 min in a wind of 6 m/s"),
    ],
)
def test_wind_is_named_where_it_stops_a_flight(drone, wind, kind, words):
    problem = job([(0, 3)], drone, weather=Weather(wind, 0))
    result = plan(problem)
    assert (result.routes, result.skipped[0].kind) == ((), kind)
    assert words in result.skipped[0].reason
    assert kind != "wind" or "The plan is empty: too much wind" in " ".join(result.notes)
    assert evaluate(problem, [[1]]).violations


def test_a_type_that_stays_down_leaves_the_work_to_another():
    fleet = [DroneType("light", max_wind_ms=5), DroneType("heavy", flight_cost=5)]
    result = plan(replace(job([(1, 0)], {}, weather=Weather(7, 90)), drones=fleet))
    assert [route.drone_type for route in result.routes] == ["heavy"]
    assert "'light' stays down" in " ".join(result.notes)


def test_a_one_way_flight_may_run_before_a_wind_stronger_than_itself():
    bases = [Base("up", (0, 5)), Base("down", (0, -5))]
    drone = DroneType(base="up", lands_at="down", count=1)
    problem = Problem(Sites([(0, -1), (0, 1), (9, 0)]), bases, [drone], weather=Weather(14, 0))
    assert [route.sites for route in plan(problem).routes] == [("2", "1")]


def test_a_tall_site_is_photographed_from_above_and_the_height_is_warned_of():
    result = plan(job([(2, 0)], {"altitude_m": 60}, sites={"heights_m": 140, "radii_m": 50}))
    (stop,) = (each for each in mission_of(result.routes[0]).waypoints if each.hold_s)
    assert stop.height_m == 160
    assert "flight 1 must rise to 16" in " ".join(result.notes)


def test_a_flight_stays_high_from_one_turbine_to_the_next():
    problem = job([(2, 0), (2.5, 0)], {"altitude_m": 60}, sites={"heights_m": 140, "radii_m": 50})
    waypoints = mission_of(evaluate(problem, [[1, 2]]).routes[0]).waypoints
    first, second = (at for at, each in enumerate(waypoints) if each.hold_s)
    assert second == first + 1


@pytest.mark.parametrize("listed", [True, False])
def test_a_flight_goes_round_what_it_does_not_visit(listed, tmp_path):
    problem = job([(3, 0)], {"altitude_m": 60}, obstacles=[Obstacle((1.5, 0), 150, 60)])
    if listed:
        tall = {"heights_m": [0, 150], "radii_m": 60}
        problem = job([(3, 0), (1.5, 0)], {"altitude_m": 60}, values=[100, 0], sites=tall)
    riskroute.save_plan(plan(problem), tmp_path / "plan.json")
    result = riskroute.load_plan(tmp_path / "plan.json")
    (route,) = result.routes
    assert (mission_of(route).highest_m, result.violations) == (60, ())
    assert route.minutes < evaluate(problem, [[1]]).routes[0].minutes


def test_no_take_off_beside_something_tall():
    problem = job([(3, 0)], {"altitude_m": 60}, obstacles=[Obstacle((0.03, 0), 25, 15, "crane")])
    result = plan(problem)
    assert not result.routes
    assert "Base 'home' is within 20 m of tall obstacle 'crane'." in result.notes
    assert "takes off or lands" in evaluate(problem, [[1]]).violations[0]


@pytest.mark.parametrize(
    ("altitude", "zone", "tall_m", "applies"),
    [
        (60, {"floor_m": 120}, 0, False),
        (90, {"floor_m": 120}, 0, True),  # just 30 m above
        (None, {"floor_m": 120}, 0, True),
        (60, {"floor_m": 5000, "floor_above": "sea"}, 0, True),  # the ground's height is unknown
        (60, {"floor_m": 5000, "floor_above": "unknown"}, 0, True),
        (60, {"floor_m": 120}, 80, True),  # the climb over a mast beneath it
        (100, {"ceiling_m": 20}, 0, True),
    ],
)
def test_a_zone_well_above_the_flight_does_not_apply(altitude, zone, tall_m, applies):
    risk = Risk(zones=[Zone(box(4, -1, 6, 1), no_fly=True, **zone)])
    more = {"risk": risk, "obstacles": [Obstacle((5, 0), tall_m)]}
    result = plan(job([(10, 0)], {"altitude_m": altitude}, **more))
    assert result.length_km == pytest.approx(20.49 if applies else 20, abs=0.03)
    assert not result.violations


def test_each_type_meets_the_zones_at_its_own_height():
    fleet = [
        DroneType(name, altitude_m=metres, sensors=name)
        for name, metres in (("low", 40), ("high", 110))
    ]
    risk = Risk(zones=[Zone(box(4, -1, 6, 1), no_fly=True, floor_m=120)])
    problem = job([(10, 0)] * 2, {}, sites={"sensors": ["low", "high"]}, risk=risk)
    lengths = {r.drone_type: r.length_km for r in plan(replace(problem, drones=fleet)).routes}
    assert lengths == pytest.approx({"low": 20, "high": 20.49}, abs=0.03)


@pytest.mark.parametrize(
    ("floor_m", "above", "applies"),
    [(1100, "sea", False), (700, "sea", True), (1100, "unknown", True), (1981, "unknown", False)],
)
def test_with_terrain_a_floor_above_the_sea_can_be_compared(floor_m, above, applies):
    zone = Zone(box(8.004, 46.997, 8.008, 47.003), no_fly=True, floor_m=floor_m, floor_above=above)
    sites, terrain = (
        Sites([HOME + np.array([0, 0.015])], geographic=True),
        hills(1),
    )  # 500 to 900 m high
    problem = Problem(
        sites, [Base("a", HOME)], [DroneType(altitude_m=60)], Risk(zones=[zone]), terrain=terrain
    )
    assert any(plan(problem).routes[0].via) == applies


def test_no_leg_crosses_a_gap_in_the_terrain():
    terrain = hills(1)
    terrain = replace(
        terrain, heights_m=np.where(np.arange(160) == 100, np.float32("nan"), terrain.heights_m)
    )
    sites = Sites(HOME + np.array([(0, 0.005), (0, 0.02), (0, -0.2)]), geographic=True)
    problem = Problem(sites, [Base("a", HOME)], [DroneType(altitude_m=60)], terrain=terrain)
    result = plan(problem)
    assert [route.sites for route in result.routes] == [("1",)]
    assert [site.reason.split("none ")[1] for site in result.skipped] == [
        "on the way there",
        "at the site",
    ]
    assert "crosses a gap in the terrain" in evaluate(problem, [[2]]).violations[0]


def test_an_even_slope_needs_no_waypoint():
    terrain = replace(hills(1), heights_m=np.tile(np.arange(160, dtype=np.float32) * 3, (160, 1)))
    sites = Sites([HOME + np.array([0.01, 0.02])], geographic=True)
    problem = Problem(sites, [Base("a", HOME)], [DroneType(altitude_m=60)], terrain=terrain)
    heights = [each.height_m for each in mission_of(plan(problem).routes[0]).waypoints]
    assert heights == pytest.approx([60, 180, 60], abs=0.01)  # 40 cells of 3 m


def test_a_model_fills_in_what_is_not_given():
    drone = DroneType(model="DJI Mini 4 Pro", endurance_min=18, climb_ms=2.5)
    figures = drone.model, drone.altitude_m, drone.speed_ms, drone.endurance_min, drone.climb_ms
    assert figures == ("mini4pro", 60, 10, 18, 2.5)
    assert DroneType(model="mini4pro", speed_ms=12).speed_ms == 12
    with pytest.raises(InputError, match="one of mavic3e"):
        DroneType(model="kite")


@pytest.mark.parametrize("asked", [{"method": "exact"}, {"method": "prc"}])
def test_other_methods_refuse_a_height_and_wind_but_keep_a_reserve(asked):
    with pytest.raises(InputError, match="cannot honour altitude_m, wind_ms"):
        plan(job([(3, 0)], {"altitude_m": 60}, weather=Weather(3, 0)), **asked)
    result = plan(job([(3, 0), (2, 0)], {"range_km": 7, "reserve": 0.2}), **asked)
    assert [route.sites for route in result.routes] == [("2",)]


def test_matrices_give_no_paths_to_time():
    with pytest.raises(InputError, match="matrices"):
        job([(1, 0)], {"altitude_m": 60}, matrices=Matrices([[0, 1], [1, 0]]))


def test_a_flight_with_no_limit_or_no_height_is_remarked_on():
    far = Problem.from_arrays([HOME + np.array([1, 0])], base=HOME, geographic=True)
    assert "would last up to 309 minutes" in " ".join(plan(far).notes)
    limited = replace(far, drones=[DroneType(range_km=300)])
    assert "Planning with --altitude avoids that" in " ".join(plan(limited).notes)


def test_the_manual_lists_each_models_figures():
    page = (ROOT / "docs/flying.md").read_text(encoding="utf-8")
    for name, model in MODELS.items():
        figures = " | ".join(f"{getattr(model, field):g}" for field in FILLED[:-1])
        assert f"| `{name}` | {figures} |" in page
