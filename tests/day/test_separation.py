"""The check of separation against dense sampling, and timetables against both."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest
import shapely

from riskroute import (
    Base,
    Crew,
    DroneType,
    InputError,
    InputWarning,
    Problem,
    Risk,
    Sites,
    Zone,
    export,
    load_plan,
    save_plan,
)
from riskroute.legs.scoring import ruler_of, score_flights
from riskroute.model.day.separation import conflicts
from riskroute.model.plan import Flight, flights_of, mission_of
from riskroute.solve.day.timetable import timetabled
from tests.day.skies import crowded, one_line, sampled
from tests.survey.surveys import laid_job


def timed(problem, flights):
    return score_flights(problem, timetabled(problem, flights))


def heights(plan):
    return sorted(route.altitude_m for route in plan.routes)


def head_on(fleet=None, **more):
    """Two drones swap bases 3 km apart, so that one must wait for the other, or fly over it."""
    bases = [Base("west", (0, 0)), Base("east", (3, 0))]
    types = [
        DroneType(name=base.name, base=base.name, **{"altitude_m": 60} | (fleet or {}))
        for base in bases
    ]
    flights = [Flight((0,), 0), Flight((1,), 1)]
    return Problem(Sites([(2.8, 0), (0.2, 0)], 1), bases, types, **more), flights


def test_a_conflict_is_a_broken_rule_that_says_when_and_how_near():
    problem, flights = head_on()
    together = [replace(own, start_min=0) for own in flights]
    (fault,) = score_flights(problem, together).violations
    assert fault.startswith("routes 1 and 2 conflict at minute ")
    assert "0 m apart sideways and 0 m in height; they need 30 m sideways" in fault
    for height_m, count in ((70, 1), (70.1, 0)):
        layered = [together[0], replace(together[1], altitude_m=height_m)]
        assert len(score_flights(problem, layered).violations) == count
    assert not score_flights(replace(problem, separation_m=0), together).violations
    next_day = [together[0], replace(together[1], day=2)]
    assert not score_flights(replace(problem, days=2), next_day).violations


def test_layers_do_not_part_drones_that_climb_from_one_point():
    problem, (one, other) = one_line()
    flights = [replace(one, start_min=0), replace(other, start_min=0, altitude_m=120)]
    (conflict,) = conflicts(problem, score_flights(problem, flights).routes, ruler_of(problem))
    assert conflict.minute < 0.6


def test_without_a_height_nothing_is_delayed_or_checked():
    plan = timed(*one_line(3, {"altitude_m": None}))
    assert ([route.start_min for route in plan.routes], plan.violations) == ([0, 0, 0], ())


@pytest.mark.parametrize("seed", range(8))
def test_the_check_agrees_with_sampling(seed):
    """Sampling leaves out braking, which moves a drone by up to 20 m."""
    problem, flights = crowded(seed, separation_m=100)
    rng = np.random.default_rng(seed)
    flights = [replace(own, drone=None, start_min=rng.uniform(0, 6)) for own in flights]
    plan = score_flights(problem, flights)
    found = {own.routes for own in conflicts(problem, plan.routes, ruler_of(problem))}
    surely = {pair for pair, m in sampled(plan, height_m=7).items() if m < 65}
    maybe = {pair for pair, m in sampled(plan, height_m=13).items() if m < 135}
    assert surely
    assert surely <= found <= maybe


@pytest.mark.parametrize("seed", range(8))
def test_timetables_keep_drones_apart_with_a_margin(seed):
    problem, flights = crowded(seed)
    plan = timed(problem, flights)
    assert not plan.violations
    assert sorted((f.sites, f.launch) for f in flights_of(plan)) == sorted(
        (f.sites, f.launch) for f in flights
    )
    assert set(heights(plan)) <= {60, 75, 90, 105, 120}
    assert all(mission_of(r).highest_m <= 120 for r in plan.routes if r.altitude_m > 60)
    rng, count = np.random.default_rng(seed), len(flights)
    astray = sampled(plan, pace=rng.choice([0.97, 1], count), late_s=rng.choice([-3, 3], count))
    assert min(astray.values(), default=math.inf) >= 30
    shifts = rng.choice([-4.9, 4.9], count) / 60
    routes = [
        replace(r, start_min=r.start_min + s) for r, s in zip(plan.routes, shifts, strict=True)
    ]
    assert not conflicts(problem, routes, ruler_of(problem))


def test_a_layer_is_used_only_where_waiting_would_cost_time():
    layered, waiting = timed(*head_on()), timed(*head_on({"altitude_m": 110}))
    assert (heights(layered), heights(waiting)) == ([60, 75], [110, 110])
    assert [route.start_min for route in layered.routes] == [0, 0]
    assert max(route.start_min for route in waiting.routes) > 4
    # A short flight has time to wait for a long one to leave.
    problem, flights = one_line()
    short = timed(replace(problem, sites=Sites([(3, 0), (0, 0.5)])), flights)
    assert heights(short) == [60, 60]
    assert short.crew_minutes == short.routes[0].minutes
    assert heights(timed(*one_line(8, crew=Crew(max_airborne=1)))) == [60] * 8


def test_layers_stay_inside_the_battery_and_below_zones():
    minutes = timed(*head_on()).routes[0].minutes
    lid = Zone(shapely.box(1, -1, 2, 1), no_fly=True, floor_m=100)
    for job in (
        head_on({"endurance_min": minutes + 0.01, "reserve": 0}),
        head_on(risk=Risk(zones=[lid])),
        head_on(risk=Risk(zones=[replace(lid, no_fly=False, loss_per_km=0.1)])),
    ):
        plan = timed(*job)
        assert (heights(plan), plan.violations) == ([60, 60], ())


def test_a_survey_line_keeps_its_height_and_the_other_flight_gives_way():
    job = laid_job([[[(0.2, 0), (2.8, 0)]]], points=[(0.2, 0.01)])
    problem, _ = head_on({"altitude_m": 50})
    problem = replace(job, bases=problem.bases, drones=problem.drones)
    line, mast = Flight((0,), 0), Flight((1,), 1)
    assert [route.altitude_m for route in timed(problem, [line, mast]).routes] == [50, 65]
    assert [route.altitude_m for route in timed(problem, [mast, line]).routes] == [65, 50]


@pytest.fixture(scope="module")
def layered():
    problem, flights = head_on()
    bases = [Base("west", (47, 8)), Base("east", (47, 8.04))]
    sites = Sites([(47, 8.037), (47, 8.003)], geographic=True)
    return timed(replace(problem, sites=sites, bases=bases), flights)


def edited(plan, path, route=None, drone=None):
    save_plan(plan, path)
    content = json.loads(path.read_text())
    content["routes"][1] |= route or {}
    content["problem"]["drones"][0] |= drone or {}
    path.write_text(json.dumps(content | {"expected_value": None}))
    return load_plan(path)


def test_a_saved_plan_keeps_its_layers_and_edits_are_checked(layered, tmp_path):
    path = tmp_path / "plan.json"
    assert flights_of(edited(layered, path)) == flights_of(layered)
    assert heights(edited(layered, path, {"altitude_m": 100})) == [60, 100]
    for height_m in (60, None):
        assert "conflict" in edited(layered, path, {"altitude_m": height_m}).violations[0]
    with pytest.warns(InputWarning, match="given new times and layers"):
        assert not edited(layered, path, {"altitude_m": 60, "length_km": None}).violations
    with pytest.warns(InputWarning, match="keep their own altitude_m") as warned:
        edited(layered, path, drone={"altitude_m": 45})
    assert "delete theirs to fly at the type's 45 m" in str(warned[0].message)
    for height_m, cause in ((50, "is below its drone type's"), (1e9, "route 2: altitude_m must")):
        with pytest.raises(InputError, match=cause):
            edited(layered, path, {"altitude_m": height_m})


@pytest.mark.filterwarnings("error::riskroute.InputWarning")
def test_missions_fly_their_layers_and_other_heights_are_checked_again(layered, tmp_path):
    def flown(**options):
        paths = export(
            layered, "qgc", tmp_path / "".join(options), autopilot="ardupilot", **options
        )
        missions = [json.loads(path.read_text())["mission"]["items"] for path in paths]
        return [{i["params"][6] for i in items if i["command"] == 16} for items in missions]

    assert flown() == [{60}, {75}]
    assert flown(stagger_m=20) == [{60}, {80}]
    with pytest.warns(InputWarning, match="no longer kept apart: routes 1 and 2 conflict"):
        assert flown(altitude_m=80) == [{80}, {80}]


def test_an_export_that_outlasts_the_timetable_says_so(layered, tmp_path):
    tight = replace(layered.problem, day_minutes=max(day.minutes for day in layered.days))
    plan = score_flights(tight, flights_of(layered))
    with pytest.warns(InputWarning, match="timetable no longer holds: day 1 of base 'east' takes"):
        export(plan, "kml", tmp_path, stagger_m=60)
