"""The evaluator on timetables, and their place in a saved plan."""

import datetime
import json
from dataclasses import replace

import pytest

from riskroute import Base, Crew, InputError, Risk, load_plan, save_plan
from riskroute.legs.scoring import score_flights
from riskroute.model.day.clock import clock_words, minute_of_day
from riskroute.model.plan import Flight, flights_of
from tests.day.crews import laid_plan, two_stops

BOTH = ([0], 0, 1), ([1], 1, 1)


def varied(drone=None, crew=None, **more):
    problem = two_stops(**more)
    drones = [replace(problem.drones[0], **(drone or {}))]
    return replace(problem, drones=drones, crew=replace(problem.crew, **(crew or {})))


def test_two_stops_take_64_minutes_and_the_first_alone_32():
    plan = laid_plan(two_stops(), *BOTH)
    assert (plan.expected_value, plan.violations) == (pytest.approx(136), ())
    (day,) = plan.days
    assert (day.minutes, day.drive_minutes) == pytest.approx((64, 40))
    assert [own[2:4] for own in day.stops] == [pytest.approx((10, 22)), pytest.approx((32, 44))]
    assert [t for r in plan.routes for t in (r.start_min, r.end_min)] == pytest.approx(
        [20, 22, 42, 44]
    )
    assert laid_plan(two_stops(), BOTH[0]).expected_value == pytest.approx(68)


def test_a_matrix_gives_each_drive_its_own_time():
    problem = varied(crew={"drive_minutes": [[0, 1, 2], [4, 0, 8], [16, 32, 0]]})
    assert laid_plan(problem, *BOTH).days[0].drive_minutes == 1 + 8 + 16
    assert laid_plan(problem, *BOTH[::-1]).days[0].drive_minutes == 2 + 32 + 4


def test_a_lost_drone_misses_only_the_rest_of_its_day():
    problem = varied(crew={"hour_cost": 0}, days=2, risk=Risk(loss_per_flight=0.5))
    assert laid_plan(problem, *BOTH).expected_value == pytest.approx(50 + 25)
    two_days = laid_plan(problem, BOTH[0], (*BOTH[1], 2))
    assert (two_days.expected_value, two_days.drones_used) == (pytest.approx(100), 1)


def test_swaps_and_a_limit_on_drones_in_the_air_delay_flights():
    far = {"radius_km": 20, "count": 2}
    flights = ([0], 0, 1), ([1], 0, 1)
    assert laid_plan(varied(far | {"swap_minutes": 3}), *flights).routes[
        1
    ].start_min == pytest.approx(25)
    flights = ([0], 0, 1), ([1], 0, 2)
    assert [r.start_min for r in laid_plan(varied(far), *flights).routes] == pytest.approx([20, 20])
    one_up = laid_plan(varied(far, {"max_airborne": 1}), *flights)
    assert min(r.end_min for r in one_up.routes) == max(r.start_min for r in one_up.routes)


@pytest.mark.parametrize(
    ("problem", "change", "fault"),
    [
        (two_stops(day_minutes=60), {}, "day 1 takes 64 min; day_minutes is 60"),
        (two_stops(), {"start_min": 41}, "the crew at 'far' is not ready until 42"),
        (varied({"swap_minutes": 21}), {}, "its drone is not ready until 43"),
        (two_stops(), {"launch": 0}, "goes 10.0499 km from its take-off; the radius is 2 km"),
        (two_stops(), {"via": (((22, 0.1),), ())}, "goes 2.0025 km from its take-off"),
        (two_stops(), {"day": 2}, "is on day 2; the job has 1"),
        (varied({"radius_km": None}), {"launch": None}, "takes off from no launch point"),
        (
            varied({"radius_km": None, "count": 2}, {"max_airborne": 1}),
            {"launch": 0, "drone": 2, "start_min": 21},
            "makes 2 drones in the air; max_airborne is 1",
        ),
    ],
)
def test_each_rule_of_the_day_is_checked(problem, change, fault):
    first = Flight((0,), drone=1, launch=0, start_min=20)
    second = replace(Flight((1,), drone=1, launch=1, start_min=42), **change)
    (found,) = score_flights(problem, [first, second]).violations
    assert fault in found


def test_a_saved_plan_keeps_its_times_until_a_flight_is_edited(tmp_path):
    problem, path = (
        varied({"radius_km": 20}, {"drive_minutes": [[0, 9, 9]] * 3}),
        tmp_path / "p.json",
    )
    first, second = flights_of(laid_plan(problem, *BOTH))
    late = score_flights(problem, [first, replace(second, start_min=50)])
    save_plan(late, path)
    content = json.loads(path.read_text())
    assert content["version"] == 2
    assert content["routes"][1]["launch"] == {"name": "far", "at": [20, 0]}
    assert content["days"][0]["stops"][1] == {
        "name": "far", "at": [20, 0], "arrive_min": 30, "leave_min": pytest.approx(52)
    }  # fmt: skip
    assert (load_plan(path).days, load_plan(path).problem.crew) == (late.days, problem.crew)
    content["routes"][0]["sites"], content["routes"][1]["sites"] = ["2"], ["1"]
    path.write_text(json.dumps(content | {"expected_value": None}))
    edited = load_plan(path)
    assert not edited.violations
    assert edited.routes[1].start_min == pytest.approx(edited.routes[0].end_min + 9 + 10)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ("7:30", "07:30"),
        ("07.30", "07:30"),
        ("7h30", "07:30"),
        ("2 pm", "14:00"),
        ("noon", "12:00"),
        ("12:05AM", "00:05"),
        (datetime.time(6, 15), "06:15"),
        ("18:00:00", "18:00"),
    ],
)
def test_times_of_day(given, words):
    assert clock_words(minute_of_day(given, "it")) == words


@pytest.mark.parametrize("given", [8, "8", "24:00", "13 pm", "7:60", "7:30:20", 7.5])
def test_what_is_no_time_of_day_is_refused(given):
    with pytest.raises(InputError, match="time of day"):
        two_stops(day_starts=given)


def test_a_matrix_of_the_wrong_size_says_what_it_needs():
    with pytest.raises(InputError, match=r"2 rows, but needs 3: the bases \(1\) and then"):
        varied(crew={"drive_minutes": [[0, 1], [1, 0]]})
    with pytest.raises(InputError, match="two launch points are named 'a'"):
        replace(two_stops(), crew=Crew([Base("a", (0, 0))] * 2))
