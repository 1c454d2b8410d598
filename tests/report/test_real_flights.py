"""What the summary and the report say of battery, height, wind and terrain."""

import json
from dataclasses import replace

import numpy as np
import pytest
from shapely import box

from riskroute import Base, DroneType, Obstacle, Problem, Risk, Sites, Weather, Zone, save_plan
from riskroute.model.plan import Flight
from riskroute.report.output import write_report
from riskroute.report.page import profile
from riskroute.report.page.assumptions import assumptions
from riskroute.report.scene import Scene
from tests.flight.real_jobs import ground, hills
from tests.sample_plans import MARKUP, scored, survey

HOME, MAST, BARN = (47.0, 8.0), (47.01, 8.0), (47.0, 7.985)


def real_plan(**changes):
    zones = [
        Zone(box(7.99, 47.002, 8.01, 47.004), no_fly=True, floor_m=900, name=MARKUP),
        Zone(box(8.01, 47.005, 8.02, 47.006), no_fly=True, floor_m=70),
    ]
    problem = Problem(
        Sites([MAST, BARN], geographic=True, heights_m=[80, 0], radii_m=[10, 0]),
        [Base("home", HOME)],
        [DroneType(altitude_m=60, endurance_min=20, reserve=0.25)],
        Risk(zones=zones),
        weather=Weather(6, 270),
        obstacles=[Obstacle((46.995, 8.01), 150, 50, MARKUP)],
    )
    return scored(replace(problem, **changes), [Flight((0,)), Flight((1,))])


def test_the_summary_gives_battery_and_height(cli, tmp_path):
    plan, path = real_plan(), tmp_path / "plan.json"
    save_plan(plan, path)
    text, used = cli("evaluate", path).out, plan.routes[0].minutes / 20
    assert "6 m/s from 270 degrees (W)" in text
    assert f" {np.ceil(100 * used):.0f}%  60, up to 100\n" in text
    first = json.loads(cli("evaluate", path, "--json").out)["routes"][0]
    figures = [first[key] for key in ("battery_used", "altitude_m", "highest_m")]
    assert figures == pytest.approx([used, 60, 100], rel=0.005)


def test_the_assumptions_are_those_of_the_plan():
    plain, flat, hilly = (
        " ".join(assumptions(Scene(plan)))
        for plan in (survey(), real_plan(), real_plan(terrain=hills(1)))
    )
    for words, holds in {
        "taken as still": (True, False, False),
        "not checked against terrain": (True, False, False),
        "6 m/s from 270": (False, True, True),
        "25% of the battery kept in reserve": (False, True, True),
        "hills are not checked": (False, True, False),
        "above the ground of hills.tif": (False, False, True),
        "clear 2 tall things by 20 m": (False, True, True),
        "beneath 1 zone": (False, True, True),
    }.items():
        assert tuple(words in text for text in (plain, flat, hilly)) == holds, words


def test_a_zone_is_drawn_as_overhead_only_if_it_is_for_every_drone(tmp_path):
    assert [zone.mark for zone in Scene(real_plan()).zones] == ["overhead", "no_fly"]
    drones = [DroneType(altitude_m=60), DroneType("kite")]
    assert [zone.mark for zone in Scene(real_plan(drones=drones)).zones] == ["no_fly"] * 2
    write_report(real_plan(), tmp_path / "map.svg")
    drawn = (tmp_path / "map.svg").read_text(encoding="utf-8")
    assert all(words in drawn for words in ("Zone above the flights", "Tall site", "Wind: 6 m/s"))


def test_a_profile_shows_the_ground_and_the_flight_over_it(monkeypatch):
    scene = Scene(real_plan(terrain=hills(1)))
    mast, barn = profile.profiles(scene)
    km, out = np.array(barn["km"]), barn["stops"][0]
    share = 1 - np.abs(km - out)[:, None] / out
    beneath = ground(hills(1), HOME + share * np.subtract(BARN, HOME))
    assert np.abs(barn["ground"] - beneath).max() < 1.5
    assert np.abs(barn["flight"] - beneath - 60).max() < 11
    at_mast = mast["km"].index(mast["stops"][0])
    assert (mast["flight"][at_mast] - mast["ground"][at_mast] >= 99, mast["tall"]) == (True, [80])
    monkeypatch.setattr(profile, "MOST_POINTS", 10)
    first, second = profile.profiles(scene)
    assert (len(first["km"]) <= profile.COARSEST, second) == (True, None)


def test_the_page_shows_battery_reserve_and_profile(show):
    plan = real_plan()
    page = show(plan)
    row = page.locator("#flights tbody tr").first
    used, reserve, whole = (
        row.locator(part).bounding_box()["width"] for part in (".gauge i", ".gauge u", ".gauge")
    )
    shares = used / (whole - 2), reserve / (whole - 2)
    assert shares == pytest.approx((plan.routes[0].minutes / 20, 0.25), abs=0.01)
    assert "100 m" in row.inner_text()
    assert "Flight 1: 60 m above the ground, at most 100 m" in page.inner_text("#profile")
    assert page.locator("#profile .tall").count() == 1
    page.locator("#flights tbody tr").last.click()
    assert "Flight 2: 60 m above the ground. " in page.inner_text("#profile")
    assert page.locator("#profile .tall").count() == 0
    assert show(survey()).locator("#profile").is_hidden()
