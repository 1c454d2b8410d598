from dataclasses import replace

from riskroute import Base, Crew, DroneType, Problem, Sites
from riskroute.cli.printing import days
from riskroute.cli.printing.summary import print_summary
from tests.day.crews import laid_plan, two_stops

BOTH = ([0], 0, 1), ([1], 1, 1)


def printed(plan, capsys):
    print_summary(plan, False)
    return [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]


def test_a_crews_summary_has_its_stops_times_and_cost(capsys):
    # 10 to drive, 10 to set up and 2 to fly, twice; then 20 back.
    assert {
        "Finishes 09:04, starting at 08:00",
        "Crew's time 1 h 04 min, with 2 stops and 40 min of driving",
        "Crew's cost 64 at 60 an hour, taken off the value",
        "Day 1 1 near 08:10 08:22 1",
        "2 far 08:32 08:44 2",
        "back at base 09:04",
    } <= {*printed(laid_plan(two_stops(), *BOTH), capsys)}


def test_a_long_plan_gets_a_line_a_day(capsys, monkeypatch):
    monkeypatch.setattr(days, "STOPS_SHOWN", 1)
    lines = printed(laid_plan(two_stops(days=2), ([0], 0, 1), ([1], 1, 1, 2)), capsys)
    assert {"Day 1 08:32 1 1 20 min", "Day 2 08:52 2 1 40 min"} <= {*lines}
    assert "Finishes 08:52 on day 2, starting at 08:00 each day" in lines


def test_without_a_crew_one_line_says_when_it_finishes(capsys):
    problem = Problem(Sites([(3, 4)]), [Base("base", (0, 0))], [DroneType(speed_ms=1000 / 60)])
    timed = [line for line in printed(laid_plan(problem, ([0], None, 1)), capsys) if "08:" in line]
    assert timed == ["Finishes 08:10, starting at 08:00"]


def notes(problem, *flights):
    return " ".join(laid_plan(problem, *flights).notes)


def test_a_day_too_short_for_any_stop_names_one_that_would_do():
    assert (
        "too short for any stop: one at 'near' takes 20 min to drive there and back, 10 to set up "
        "and 2 to fly. --day-minutes 32 would"
    ) in notes(two_stops(day_minutes=31))
    assert "too short" not in notes(two_stops(day_minutes=32))


def test_notes_say_what_the_crews_figures_rest_on():
    problem = two_stops()
    assert "Drives are estimates" in notes(problem, *BOTH)
    assert "breaks ties" not in notes(problem, *BOTH)
    drives = [[0, 10, 20], [10, 0, 10], [20, 10, 0]]
    free = replace(problem, crew=replace(problem.crew, hour_cost=0, drive_minutes=drives))
    assert "breaks ties" in notes(free, *BOTH)
    assert "estimates" not in notes(free, *BOTH)


def test_sites_beyond_the_bases_reach_suggest_a_crew():
    sites = Sites([(52, 9.01), (52, 9.5)], geographic=True)
    problem = Problem(sites, [Base("base", (52, 9))], [DroneType(range_km=5)])
    assert "too far from 1 site. With --launch-points" in notes(problem, ([0], None, 1))
    driving = replace(problem, crew=Crew([Base("gate", (52, 9.001))]))
    assert "No launch point is near enough for 1 site" in notes(driving, ([0], 0, 1))


def test_a_take_off_is_never_shown_later_than_it_is(capsys):
    problem = two_stops()
    problem = replace(problem, crew=replace(problem.crew, setup_minutes=10.5))
    first = next(line for line in printed(laid_plan(problem, *BOTH), capsys) if line[:2] == "1 ")
    assert first.endswith("08:20")
