"""Missions with survey lines, read back from their files."""

import re
import zipfile
from dataclasses import replace

import numpy as np
import pytest
import shapely

from benchmarks.footprints import covered_share, photo_count, photographs
from riskroute import InputError, Obstacle, Risk, Weather, Zone, export, save_plan
from riskroute.legs.scoring import score_flights
from riskroute.model.mapping.tally import tally
from riskroute.model.plan import Flight
from riskroute.model.surroundings import Terrain
from tests.export.flown import commands, minutes, read_back
from tests.export.readers import GEOD, length_km, strict_litchi, strict_plan
from tests.export.test_real_flights import FORMATS, warnings_of
from tests.export.wpml import STOPS, strict_kmz
from tests.sample_plans import HOME
from tests.survey.surveys import CAMERA, laid_job, survey

pytestmark = pytest.mark.filterwarnings("ignore::riskroute.InputWarning")
SPACING_M = survey().optics.line_spacing_m
EVERY = pytest.mark.parametrize("format", FORMATS)


def at(east_m, north_m, home=HOME):
    longitude, latitude, _ = GEOD.fwd(*home[::-1], 90, east_m)
    return GEOD.fwd(longitude, latitude, 0, north_m)[1::-1]


def lines(count=4, length_m=600):
    """Northward and back, eastward from 100 m north of the base."""
    ends = [[at(k * SPACING_M, 100), at(k * SPACING_M, 100 + length_m)] for k in range(count)]
    return [line[:: (-1) ** k] for k, line in enumerate(ends)]


def flown(parts, points=(), order=None, **more):
    problem = laid_job(parts, points, **{"base": HOME, "geographic": True} | more)
    return score_flights(problem, [Flight(order or tuple(range(len(problem.sites))))])


def field(count=4, length_m=600, **more):
    return flown([[line] for line in lines(count, length_m)], **more)


@EVERY
@pytest.mark.parametrize("more", [{}, {"weather": Weather(5, 20)}, {"points": [at(200, 50)]}])
def test_the_files_cover_the_field_in_the_planned_time(format, more, tmp_path):
    plan = field(drone={"speed_ms": 7}, **more)
    paths = export(plan, format, tmp_path)
    assert covered_share(paths, format, plan) > 0.9999
    points = read_back(*paths)
    assert length_km([point.at for point in points]) == pytest.approx(plan.length_km, abs=1e-4)
    assert sum(point.hold > 0 for point in points) == len(more.get("points", ()))
    if format != "dji-fly":
        # 600 m is 38.9 spacings: 40 photographs a line.
        assert photo_count(paths, format, plan) == tally(plan).photos == 160
        assert [point.photos for point in points if point.hold] == [1] * ("points" in more)
        drone = plan.problem.drones[0]
        # For ArduPilot, short turns into wind take the next line's speed.
        gain_s = 1.9 if format == "waypoints" and "weather" in more else 0
        assert minutes(points, drone) == pytest.approx(
            plan.routes[0].minutes - gain_s / 60, rel=3e-4
        )


@pytest.mark.parametrize(
    ("autopilot", "down", "photo"), [("px4", 205, 2000), ("ardupilot", 1000, 203)]
)
def test_mavlink_starts_and_stops_the_camera_on_each_line(autopilot, down, photo, tmp_path):
    slow = survey(replace(CAMERA, min_interval_s=2))
    plan = flown([lines(2)], [at(200, 50)], survey=slow)
    found = commands(*export(plan, "qgc", tmp_path, autopilot=autopilot))
    assert [each[0] for each in found] == [
        *(22, 178, down, 16, 178, 206, 16, 206, 16, 206, 16, 206, 178, 16, photo, 16, 21)
    ]
    on, off = (206, 15.425, 0, 1, 0, 0, 0, 0), (206, 0, 0, 1, 0, 0, 0, 0)
    assert [each for each in found if each[0] == 206] == [on, off] * 2
    assert [each[2] for each in found if each[0] == 178] == [12, 7.7125, 12]


@pytest.mark.parametrize(
    ("autopilot", "apart_m", "slows"),
    [("ardupilot", 20, False), ("ardupilot", 100, True), ("px4", 20, True)],
)
def test_ardupilot_does_not_slow_for_a_short_turn_into_wind(autopilot, apart_m, slows, tmp_path):
    parts = [[[at(0, 100), at(0, 300)]], [[at(apart_m, 300), at(apart_m, 100)]]]
    plan = flown(parts, weather=Weather(7, 90))
    found = commands(*export(plan, "qgc", tmp_path, autopilot=autopilot))
    speeds = [each[2] for each in found if each[0] == 178]
    # Upwind is 12 - 7 m/s, and across the wind the root of 144 - 49.
    assert (min(speeds), speeds[0]) == pytest.approx((5 if slows else 9.75, 9.75), abs=0.01)


def test_litchi_faces_along_the_line_at_both_ends(tmp_path):
    rows = [row for *_, row in strict_litchi(*export(field(2, 2500), "litchi", tmp_path))]
    assert [row[45] for row in rows] == ["-1", *["15.4", "15.4", "-1"] * 2, "-1"]
    assert [row[3] for row in rows[1:-1]] == ["0"] * 3 + ["180"] * 3
    assert [row[8:12] for row in rows[4:7]] == [
        ["4", "180", "1", "0"],
        *[["1", "0", "-1", "0"]] * 2,
    ]


def test_litchi_rounds_the_spacing_down_and_the_camera_still_keeps_up(tmp_path):
    plan = field(1, survey=survey(replace(CAMERA, min_interval_s=2)))
    assert [point.speed for point in read_back(*export(plan, "litchi", tmp_path))[1:]] == [
        12,
        7.7,
        12,
    ]


def test_pilot_2_has_a_group_for_each_line_and_stops_at_none(tmp_path):
    waylines = strict_kmz(*export(field(2), "dji", tmp_path))
    tags = "actionGroupStartIndex", "actionGroupEndIndex", "actionTriggerParam", "fileSuffix"
    groups = [[g.findtext(f".//{tag}") for tag in tags] for g in waylines.iter("actionGroup")]
    assert groups[1:3] == [["1", "2", "15.425", "field"], ["2", "2", None, "field"]]
    stops = [mode.text in STOPS for mode in waylines.iter("waypointTurnMode")]
    assert stops == [True, False, False, False, False, True]
    assert {mode.text for mode in waylines.iter("waypointHeadingMode")} == {"followWayline"}


@EVERY
def test_parts_in_a_row_are_one_line(format, tmp_path):
    a, b, c, d, e = at(0, 100), at(0, 130), at(0, 400), at(0, 700), at(300, 900)
    cut, whole = flown([[[a, b]], [[b, c]], [[c, d]], [[d, e]]]), flown([[[a, d, e]]])
    files = [export(plan, format, tmp_path / name) for name, plan in (("a", cut), ("b", whole))]
    assert read_back(*files[0]) == read_back(*files[1])
    assert photo_count(files[0], format, cut) == photo_count(files[1], format, whole)


@EVERY
def test_a_line_may_begin_at_the_base_and_pass_a_site_or_a_mast(format, tmp_path):
    a, b = at(0, 300), at(0, 700)
    mast = {"obstacles": [Obstacle(at(0, 500), 60)]}
    plan = flown([[[HOME, a]], [[a, b]]], [a], order=(0, 2, 1), **mast)
    paths = export(plan, format, tmp_path)
    points = read_back(*paths)
    assert covered_share(paths, format, plan) > 0.999
    assert max(point.height for point in points) >= 80
    assert [length_km([point.at, a]) < 1e-5 for point in points if point.hold] == [True]
    if format == "qgc":
        assert [each[1] for each in commands(*paths) if each[0] == 206] == [15.425, 0]


@EVERY
def test_a_line_too_short_for_a_leg_is_photographed(format, tmp_path):
    plan = flown([[[at(0, 100), at(0, 100.3)]]])
    assert covered_share(export(plan, format, tmp_path), format, plan) > 0.999


@EVERY
def test_lines_follow_the_terrain(format, tmp_path):
    waves = 500 + 25 * np.sin(np.arange(160, dtype=np.float32) / 2)
    terrain = Terrain(np.tile(waves, (160, 1)).T, (0.0005, 0, 7.96, 0, -0.0005, 47.04), "EPSG:4326")
    plan = field(2, 900, terrain=terrain)
    paths = export(plan, format, tmp_path)
    assert len(read_back(*paths)) > 8
    assert np.abs(photographs(paths, format, plan)[:, 2] - 50).max() < 10
    assert covered_share(paths, format, plan) > 0.9  # a footprint shrinks where the ground is near


def test_fly_stops_for_each_photograph_where_that_fits(tmp_path):
    plan = field(2, 300)
    said = warnings_of(plan, "dji-fly", tmp_path)
    paths = list(tmp_path.iterdir())
    assert "with one for each photograph, which adds" in said
    assert "Timed Shot" not in said
    assert photo_count(paths, "dji-fly", plan) == tally(plan).photos == 42
    assert set(photographs(paths, "dji-fly", plan)[:, 3].round() % 180) == {0}
    assert covered_share(paths, "dji-fly", plan) > 0.9999
    tight = field(2, 300, drone={"endurance_min": plan.routes[0].minutes / 0.6})
    assert "Timed Shot every 2 s" in warnings_of(tight, "dji-fly", tmp_path)


@pytest.mark.parametrize(
    ("speed_ms", "timer_s", "line_ms"), [(5, 3, 5), (7, 2, 7), (11, 2, 7.7125)]
)
def test_fly_otherwise_has_the_pilot_start_a_timer(speed_ms, timer_s, line_ms, cli, tmp_path):
    save_plan(field(points=[at(200, 50)], drone={"speed_ms": speed_ms}), tmp_path / "plan.json")
    _, out, err = cli("export", tmp_path / "plan.json", "--format", "dji-fly", "--out", tmp_path)
    points = read_back(*tmp_path.glob("*.kmz"))
    assert f"Timed Shot every {timer_s} s" in err
    assert f"Timed Shot, every {timer_s} s" in out
    assert ("slower than planned" in err) == (line_ms < speed_ms)
    assert points[2].speed == line_ms
    assert [point.hold for point in points if point.hold] == [timer_s]


def test_too_many_lines_get_advice_that_works(tmp_path):
    plan = field(125, 100)
    advice = r"shorter flights \(try --endurance (\d+)\), or with fewer lines"
    assert re.search(f"505 mission items.*{advice}", warnings_of(plan, "qgc", tmp_path))
    for format, most in (("dji-fly", 200), ("litchi", 99)):
        with pytest.raises(InputError, match=f"holds {most} waypoints.*{advice}") as refusal:
            export(plan, format, tmp_path)
    endurance_min = int(re.search(advice, str(refusal.value))[1])
    assert field(49, 100, drone={"endurance_min": endurance_min}).violations, "100 waypoints"
    assert not field(35, 100, drone={"endurance_min": endurance_min}).violations


def test_another_height_says_what_the_survey_loses(tmp_path):
    plan = field()
    assert warnings_of(plan, "waypoints", tmp_path / "same", altitude_m=50) == ""
    # At 40 m the footprint is 0.8 of its size, and the spacing 0.3 / 0.8 of that.
    (said,) = warnings_of(plan, "waypoints", tmp_path, altitude_m=40).splitlines()
    assert "overlaps of 62.5% and 62.5%, not 70% and 70%" in said
    assert covered_share(tmp_path.glob("*.waypoints"), "waypoints", plan) < 0.85
    assert "ground unseen" in warnings_of(plan, "kml", tmp_path, altitude_m=12)
    pair = score_flights(plan.problem, [Flight((0, 1)), Flight((2, 3))])
    (said,) = warnings_of(pair, "waypoints", tmp_path / "pair", stagger_m=10).splitlines()
    assert "flight 2 (drone 2) have a ground sample distance of 2.06 cm, not 1.71 cm" in said


def test_the_fence_and_the_way_home_know_of_the_lines(tmp_path):
    zone = Zone(shapely.Point(at(150, 400)[::-1]).buffer(3e-4, 2), no_fly=True, name="barn")
    plan = flown([[[at(0, 100), at(0, 800), at(400, 800), at(400, 0)]]], risk=Risk(zones=[zone]))
    assert "would cross no-fly zone 'barn'" in warnings_of(plan, "qgc", tmp_path)
    assert len(strict_plan(*tmp_path.iterdir())["geoFence"]["polygons"]) == 1


def test_another_photo_spacing_has_another_code(tmp_path):
    plans = field(), field(survey=replace(survey(), front_overlap=0.72))
    assert len({export(plan, "qgc", tmp_path) for plan in plans}) == 2


@pytest.mark.parametrize(
    ("format", "good", "bad", "least", "most"),
    [
        ("qgc", "15.425", "30.85", 0.5, 0.53),
        ("qgc", "-90", "0", 0, 0),
        ("waypoints", "\t178\t1\t7\t", "\t178\t1\t31\t", 0.5, 0.53),  # too fast for the camera
        ("waypoints", "\t206\t15.425", "\t206\t0", 0.02, 0.03),
        ("litchi", "-1,15.4", "-1,-1", 0.02, 0.03),
        ("dji", "Param>15.425<", "Param>30.85<", 0.5, 0.53),
        ("dji", "EndIndex>8<", "EndIndex>7<", 0.75, 0.76),
        ("dji-fly", "Param>2<", "Param>5<", 0.4, 0.55),
    ],
)
def test_a_spoilt_file_covers_less(format, good, bad, least, most, tmp_path):
    plan = field(drone={"speed_ms": 7})
    (path,) = export(plan, format, tmp_path)
    if path.suffix == ".kmz":
        with zipfile.ZipFile(path) as old:
            text = old.read("wpmz/waylines.wpml").decode()
        with zipfile.ZipFile(path, "w") as new:
            new.writestr("wpmz/waylines.wpml", text.replace(good, bad))
    else:
        path.write_text(path.read_text().replace(good, bad))
    assert least <= covered_share([path], format, plan) <= most


def test_ground_that_is_not_planned_is_not_asked_of_the_files(tmp_path):
    half = field(order=(0, 1))
    paths = export(half, "qgc", tmp_path)
    assert covered_share(paths, "qgc", half) > 0.9999
    assert covered_share(paths, "qgc", field()) == pytest.approx(0.5, abs=0.01)
