import json
from dataclasses import replace

import pytest

import riskroute
from riskroute.legs.scoring import score_flights
from riskroute.model.mapping.cameras import CAMERAS, camera_of
from riskroute.model.mapping.survey import Survey
from riskroute.model.mission import mission_seconds
from riskroute.model.plan import Flight, mission_of
from tests.survey.surveys import CAMERA, laid_job, survey

OUT, BACK = [(0.2, 0), (0.8, 0)], [(0.8, 0.02), (0.2, 0.02)]


def flown(problem, *rows, backwards=(), **more):
    return score_flights(problem, [Flight(rows, backwards=frozenset(backwards), **more)])


def test_the_optics_of_a_worked_example():
    optics = survey().optics
    assert survey().gsd_cm == pytest.approx(1.71389, abs=1e-5)
    assert (optics.height_m, optics.fastest_ms) == pytest.approx((50, 15.425))
    assert (optics.line_spacing_m, optics.photo_spacing_m) == pytest.approx((20.567, 15.425), 1e-4)


def test_cameras_by_name_and_by_figures():
    assert camera_of("DJI Mavic 3E", "camera") is CAMERAS["mavic3e"]
    assert camera_of(vars(CAMERA), "camera") == CAMERA
    for given, cause in (("gopro", "one of mavic3e"), ({"focal": 4}, "unknown key"), ({}, "needs")):
        with pytest.raises(riskroute.InputError, match=cause):
            Survey(given)
    with pytest.raises(riskroute.InputError, match=r"for 80%, give 0\.8"):
        Survey(front_overlap=80)


def test_parts_in_a_row_cost_what_the_uncut_pattern_does():
    whole = flown(laid_job([[OUT, BACK]]), 0).routes[0]
    halves = [[(0.2, 0), (0.5, 0)]], [[(0.5, 0), (0.8, 0)]], [BACK[::-1]]
    cut = flown(laid_job(halves), 0, 1, 2, backwards=[2]).routes[0]
    assert (cut.minutes, cut.length_km) == pytest.approx((whole.minutes, whole.length_km))
    # 600 m is 38.9 spacings: 39 photographs after the first, on each of two lines.
    assert mission_of(cut).survey_photos == mission_of(whole).survey_photos == 80


def test_a_flight_holds_at_points_and_not_at_the_ends_of_lines():
    problem = laid_job([[OUT], [BACK]], points=[(0.9, 0.1)])
    route = flown(problem, 0, 2, 1).routes[0]
    waypoints = mission_of(route).waypoints
    assert [own.at for own in waypoints if own.hold_s] == [(0.9, 0.1)]
    assert [own.at for own in waypoints if own.shooting] == [OUT[1], BACK[1]]
    assert 60 * route.minutes == pytest.approx(mission_seconds(problem.drones[0], waypoints))


def test_a_slow_camera_caps_the_speed_on_lines_alone():
    problem = laid_job([[OUT]], survey=survey(replace(CAMERA, min_interval_s=2)))
    speeds = [own.speed_ms for own in mission_of(flown(problem, 0).routes[0]).waypoints[1:]]
    assert speeds == pytest.approx([12, 15.425 / 2, 12])


def test_another_height_breaks_the_survey():
    assert "misses the overlaps" in flown(laid_job([[OUT]]), 0, altitude_m=40).violations[0]
    with pytest.raises(riskroute.InputError, match="laid out for a height of 50 m"):
        replace(laid_job([[OUT]]), drones=[riskroute.DroneType(altitude_m=80)])


def test_a_saved_plan_keeps_its_parts_and_their_directions(tmp_path):
    problem = laid_job([[OUT], [BACK], [[(0, 1), (1, 1)]]])
    plan, path = flown(problem, 0, 1, backwards=[0]), tmp_path / "plan.json"
    riskroute.save_plan(plan, path)
    content = json.loads(path.read_text())
    assert (content["version"], content["coverage"][0]["share"]) == (2, pytest.approx(2 / 3))
    again = riskroute.load_plan(path)
    assert again.routes == plan.routes
    assert (again.problem.areas, again.problem.survey) == (problem.areas, problem.survey)
    assert again.path(again.routes[0]) == ((0, 0), *OUT[::-1], *BACK, (0, 0))


def test_routes_given_by_id_take_the_shortest_ways():
    plan = riskroute.evaluate(laid_job([[OUT], [BACK[::-1]]]), [["field#1", "field#2"]])
    assert plan.routes[0].backwards == ("field#2",)


def test_what_cannot_honour_areas_says_so():
    with pytest.raises(riskroute.InputError, match="areas"):
        riskroute.plan(laid_job([[OUT]]), "sg")
