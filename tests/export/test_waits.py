"""Waits for time windows in the exports, read back from their files and timed."""

import csv
import json
import math
import random
from dataclasses import replace

import pytest

from riskroute import Base, DroneType, Problem, Sites, Weather, export, load_plan, save_plan
from riskroute.legs.scoring import score_flights
from riskroute.model import mission as autopilot
from riskroute.model.plan import Flight, work_starts
from tests.export.flown import commands, read_back, waypoints_of
from tests.export.readers import strict_litchi
from tests.export.test_real_flights import FORMATS, warnings_of
from tests.export.test_survey_missions import at
from tests.export.wpml import strict_kmz
from tests.sample_plans import HOME
from tests.survey.surveys import laid_job

pytestmark = pytest.mark.filterwarnings("ignore::riskroute.InputWarning")
EVERY = pytest.mark.parametrize("format", FORMATS)
INF = math.inf
DRONE = DroneType(altitude_m=40, speed_ms=10)


def planned(places, earliest, latest=INF, drone=DRONE, flights=None, **more):
    ids = "ABCDEFGH"[: len(places)]
    windows = {"earliest": earliest, "latest": latest, "minutes": 0.1}
    sites = Sites([at(*own) for own in places], ids=list(ids), geographic=True, **windows)
    problem = Problem(sites, [Base("base", HOME)], [drone], **more)
    return score_flights(problem, flights or [Flight(tuple(range(len(ids))), start_min=0.0)])


def actions(path):
    """For each waypoint, what happens there in order: a hold's seconds, or None for a photo."""
    if path.suffix == ".kmz":
        marks = strict_kmz(path, fly=path.stem.endswith("-fly")).findall("Folder/Placemark")
        found = "actionGroup/actionTrigger[actionTriggerType='reachPoint']/../action"
        return [
            [
                float(own.findtext(".//hoverTime", 0)) or None
                for own in mark.findall(found)
                if own.findtext("actionActuatorFunc") != "gimbalRotate"
            ]
            for mark in marks
        ]
    if path.suffix == ".csv":
        pairs = (zip(row[8:38:2], row[9:38:2], strict=True) for *_, row in strict_litchi(path))
        return [[int(ms) / 1000 or None for kind, ms in own if kind in "01"] for own in pairs]
    return [[own.hold] * bool(own.hold) + [None] * own.photos for own in read_back(path)]


def timeline(path, drone):
    """The seconds of each photograph and of the landing, by the model, from the file alone."""
    points, done = [], []
    for point, own in zip(read_back(path), actions(path), strict=True):
        if (
            points
            and (points[-1].at, points[-1].height) == (point.at, point.height)
            and None not in own
        ):
            points[-1] = points[-1]._replace(hold=points[-1].hold + point.hold)
            done[-1] += own
        else:
            points.append(point)
            done.append(own)
    waypoints, photos = waypoints_of(points, with_halts=True), []
    now, first = autopilot.climb_seconds(drone, points[0].height), 0
    for row, own in enumerate(done):
        if row and waypoints[row].hold_s:
            now, first = now + autopilot.stretch_seconds(drone, waypoints[first : row + 1]), row
        for seconds in own:
            photos += [] if seconds else [now]
            now += seconds or 0
    return photos, autopilot.mission_seconds(drone, waypoints)


@EVERY
def test_no_site_is_early_and_the_flight_is_under_a_second_late(format, tmp_path):
    for seed in range(6):
        rng = random.Random(seed)
        places = [(rng.uniform(-300, 300), rng.uniform(-300, 300)) for _ in range(6)]
        earliest = [rng.choice([0, 1, 1]) * (2 * k + rng.uniform(1, 2)) for k in range(6)]
        plan = planned(places, earliest, weather=Weather(seed % 2 * 3, 40))
        (route,), (path,) = plan.routes, export(plan, format, tmp_path / str(seed))
        photos, seconds = timeline(path, DRONE)
        assert any(route.waits)
        for photo, start in zip(photos, work_starts(route), strict=True):
            assert -0.06 < photo - 6 - 60 * start < 1
        assert -0.06 < seconds - 60 * route.minutes < 1


@EVERY
def test_sites_at_one_place_are_photographed_each_in_its_window(format, tmp_path):
    plan = planned([(0, 0), (100, 0), (100, 0)], [1, 0, 4])
    photos, _ = timeline(*export(plan, format, tmp_path), DRONE)
    assert [round(photos[0] - 6.45), round(photos[2] - 6.45)] == [60, 240]
    assert photos[1] < 100


@pytest.mark.parametrize(("format", "minutes"), [("litchi", 25), ("qgc", 1200)])
def test_a_wait_too_long_for_one_hold_is_spread(format, minutes, tmp_path):
    (path,) = export(planned([(100, 0), (200, 0)], [0, minutes]), format, tmp_path)
    photos, _ = timeline(path, DRONE)
    assert photos[0] < 60
    assert 0 <= photos[1] - 6 - 60 * minutes + 0.06 < 1
    assert max(point.hold for point in read_back(path)) <= 65_535


def waiting_between_parts():
    """Two parts of one straight line, and then a site."""
    problem = laid_job(
        [[[at(0, 100), at(0, 200)]], [[at(0, 200), at(0, 300)]]],
        [at(100, 300)],
        base=HOME,
        geographic=True,
        drone={"speed_ms": 7},
    )
    problem = replace(problem, sites=replace(problem.sites, earliest=[0, 3, 6]))
    return score_flights(problem, [Flight((0, 1, 2), start_min=0.0)])


@EVERY
def test_the_camera_is_off_while_it_waits_at_the_end_of_a_part(format, tmp_path):
    plan = waiting_between_parts()
    (path,) = export(plan, format, tmp_path)
    photos, _ = timeline(path, plan.problem.drones[0])
    assert -0.06 < photos[-1] - 1 - 360 < 1
    if format in ("qgc", "waypoints"):
        said = [(own[0], own[1] > 0) for own in commands(path) if own[0] in (16, 206)]
        line = [(206, True), (16, False), (206, False), (16, True)]
        assert said == [(16, False), *line, *line, (16, True), (16, False)]
    elif format == "dji":
        groups = strict_kmz(path).findall(".//*[actionTriggerType='multipleDistance']/..")
        assert [(own[1].text, own[2].text) for own in groups] == [("1", "2"), ("2", "3")]
    else:
        assert not [own for own in photos if 120 < own < 179.9]
        assert [own for own in photos if 179.9 < own < 186]


def test_a_slower_format_waits_less_and_names_the_windows_that_it_misses(tmp_path):
    fast = replace(DRONE, speed_ms=15)
    places = [(1500, 0), (1500, 100), (0, 200)]
    starts = work_starts(planned(places, [0, 5, 0], drone=fast).routes[0])
    plan = planned(places, [0, 5, 0], [INF, 5, starts[2] + 0.1], drone=fast)
    said = warnings_of(plan, "dji-fly", tmp_path)
    assert "1 time window would be missed: 'C' on flight 1" in said
    photos, _ = timeline(next(tmp_path.glob("*.kmz")), fast)
    assert -0.06 < photos[1] - 306 < 1
    assert "on flight 1, reached at" in next(tmp_path.glob("*.html")).read_text()
    assert not warnings_of(plan, "waypoints", tmp_path / "as planned")


@pytest.mark.parametrize(("planned_m", "flown_m"), [(None, 60), (100, 20), (20, 100)])
def test_at_another_height_the_waits_follow(planned_m, flown_m, tmp_path):
    drone = replace(DRONE, altitude_m=planned_m)
    first = work_starts(planned([(300, 0)], 0, 99, drone).routes[0])[0]
    plan = planned([(300, 0), (300, 300)], [first, 5], [first + 0.1, 5], drone)
    said = warnings_of(plan, "waypoints", tmp_path, altitude_m=flown_m)
    photos, _ = timeline(next(tmp_path.glob("*.waypoints")), DRONE)
    assert photos[0] - 6 > 60 * first - 0.06
    assert -0.06 < photos[1] - 306 < 1
    assert ("'A' on flight 1" in said, "'B'" in said) == (flown_m > 20, False)


def test_time_on_the_ground_takes_up_a_delay(tmp_path):
    flights = [Flight((0,), drone=1, start_min=0.0), Flight((1,), drone=1, start_min=60.0)]
    drone = replace(DRONE, flights=2)
    plan = planned([(300, 0), (0, 300)], [0, 65], [INF, 65], drone, flights)
    assert not warnings_of(plan, "waypoints", tmp_path, altitude_m=100)
    sheet = next(tmp_path.glob("*.html")).read_text()
    assert "Take off at 09:00:00: for its time windows, no sooner and no later." in sheet


def test_tables_maps_and_commands_give_the_times(cli, tmp_path):
    plan = planned([(300, 0), (300, 300)], [0, 5], [30, INF])
    with export(plan, "csv", tmp_path)[0].open() as file:
        row = next(own for own in csv.DictReader(file) if own["id"] == "B")
    assert (row["earliest"], row["latest"], row["work_time"]) == ("08:05", "", "08:05:00")
    assert float(row["wait_min"]) == pytest.approx(plan.routes[0].waits[1], abs=1e-3)
    features = json.loads(export(plan, "geojson", tmp_path)[0].read_text())["features"]
    about = {own["properties"]["name"]: own["properties"] for own in features}
    assert (about["A"]["latest"], about["B"]["work_min"]) == ("08:30", 5)
    save_plan(plan, path := tmp_path / "plan.json")
    said = cli("export", path, "--format", "qgc", "--out", tmp_path)[1]
    assert "take off at 08:00:00: for its time windows, at most 29 min late" in said
    assert "from 08:05" in cli("evaluate", path)[1]


def test_stored_waits_come_back_unless_the_sites_are_edited(tmp_path):
    flight = Flight((0, 1, 2), start_min=0.0, waits=(0.0, 9.0, 0.0))
    plan = planned([(300, 0), (300, 300), (0, 300)], [0, 5, 0], [INF, 30, INF], flights=[flight])
    save_plan(plan, path := tmp_path / "plan.json")
    content = json.loads(path.read_text())
    assert (content["version"], content["problem"]["sites"]["latest"]) == (2, ["inf", 30, "inf"])
    assert load_plan(path).routes == plan.routes
    content["routes"][0]["sites"].reverse()
    path.write_text(json.dumps(content))
    (route,) = load_plan(path).routes
    assert route.waits == pytest.approx((0, 0, 0), abs=1e-6)
    assert work_starts(route)[1] == pytest.approx(5)
