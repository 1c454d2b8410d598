import json
import signal
from dataclasses import replace
from itertools import pairwise

import pytest
import shapely

import riskroute
from riskroute import Base, DroneType, InputError, Problem, Sites, sweep
from riskroute.legs.scoring import score_flights
from riskroute.model.plan import flights_of
from riskroute.model.variables import VARIABLES, Variable
from riskroute.planning import sweeping
from riskroute.planning.finish import finish
from riskroute.read.problem import read_varied
from tests.day.crews import laid_plan, two_stops
from tests.random_problems import field_problem

QUICK = {"iterations": 20, "threads": 1}


def star(values=(30, 20, 10), required=False):
    """Three sites, each a whole battery away."""
    sites = Sites([(5, 0), (-5, 0), (0, 5)], values, required=required)
    return Problem(sites, [Base("base", (0, 0))], [DroneType(range_km=10.5)])


def search_once(monkeypatch, first=riskroute.plan):
    """Every search but the first comes back with nothing."""

    def failing(problem, start_from, **effort):
        return first(problem, **effort) if start_from is None else finish(problem, [])

    monkeypatch.setattr(sweeping, "plan", failing)


def test_each_drone_takes_the_best_site_left():
    result = sweep(star(), "drones", [4, 0, 2, 1, 3, 2], **QUICK)
    assert [(row.value, row.expected_value, row.gain, row.sites) for row in result.rows] == [
        (0, 0, None, 0),
        (1, 30, 30, 1),
        (2, 50, 20, 2),
        (3, 60, 10, 3),
        (4, 60, 0, 3),
    ]
    assert (result.rows[-1].drones_used, result.interrupted, result.notes) == (3, False, ())


@pytest.mark.parametrize("name", VARIABLES)
def test_a_failed_search_loses_nothing(name, monkeypatch):
    """Also that each field's `more_is` points the right way."""
    flights = ([0], 0, 1), ([1], 1, 1)
    search_once(monkeypatch, lambda problem, **_: laid_plan(problem, *flights))
    low, high = {"reserve": (0, 0.5), "min-survival": (0, 0.5)}.get(name, (2, 9))
    low, high = (70, 90) if name == "day-minutes" else (low, high)
    result = sweep(two_stops(), name, [low, high])
    assert [
        (row.sites, plan.violations) for row, plan in zip(result.rows, result.plans, strict=True)
    ] == [(2, ())] * 2
    assert result.rows[1].gain * (1 if VARIABLES[name].more_is == "better" else -1) >= 0
    for row, plan in zip(result.rows, result.plans, strict=True):
        own = Variable(name).set_in(two_stops(), row.value)
        assert score_flights(own, flights_of(plan)).expected_value == row.expected_value


@pytest.mark.filterwarnings("ignore:.*applied to each")
@pytest.mark.parametrize(
    ("seed", "name", "values"),
    [(1, "flights", [1, 2, 3]), (2, "max_visits", [1, 2, 3]), (3, "drone value", [0, 2, 9])],
)
def test_mixed_jobs_only_get_better(seed, name, values):
    result = sweep(field_problem(seed, 12), name, values, seed=seed, **QUICK)
    rows = result.rows[:: -1 if name == "drone value" else 1]
    assert rows[-1].flights
    for tight, loose in pairwise(rows):
        assert (loose.required, loose.expected_value) >= (tight.required, tight.expected_value)
    assert not any(plan.violations for plan in result.plans)


def test_required_sites_come_first_and_a_note_says_so():
    sites = Sites([(1, 0), (-5, 0)], [30, 1], required=[False, True])
    problem = replace(star(), sites=sites, drones=[DroneType(count=1)])
    result = sweep(problem, "range", [3, 10.5, 13], **QUICK)
    assert [(row.required, row.expected_value) for row in result.rows] == [(0, 30), (1, 1), (1, 31)]
    (note,) = result.notes
    assert note.startswith("range=10.5 is worth less than range=3 because")


def test_areas_are_cut_for_each_battery_and_a_kept_plan_keeps_its_parts(tmp_path, monkeypatch):
    field = shapely.geometry.mapping(shapely.box(5.001, 52.0, 5.007, 52.003))
    feature = {"type": "Feature", "properties": {"value": 100}, "geometry": field}
    path = tmp_path / "field.geojson"
    path.write_text(json.dumps({"type": "FeatureCollection", "features": [feature]}))
    keywords = {"cover": True, "drone": "mavic3e", "base": (52, 5), "drones": 1}
    problems = {own: read_varied(path, keywords, Variable("endurance"), own) for own in (5, 40)}
    assert len(problems[5].parts) > len(problems[40].parts)

    search_once(monkeypatch, lambda own, **_: riskroute.evaluate(own, [own.sites.ids[:1]]))
    result = sweep(problems[5], "endurance", problems, reread=problems.get)
    assert result.rows[1].hectares == result.rows[0].hectares > 0
    riskroute.save_plan(result.plans[1], tmp_path / "plan.json")
    kept = riskroute.load_plan(tmp_path / "plan.json")
    assert (kept.problem.drones[0].endurance_min, kept.violations) == (40, ())
    assert kept.expected_value == result.rows[0].expected_value
    with pytest.warns(riskroute.InputWarning, match="stay cut"):
        sweep(problems[5], "endurance", [5])


@pytest.mark.parametrize("during_search", [True, False])
def test_ctrl_c_keeps_the_rows_so_far(during_search):
    pressed = []

    def press(now):
        if now and not pressed:
            pressed.append(True)
            signal.raise_signal(signal.SIGINT)

    def reread(value):
        press(value == 3)
        return Variable("drones").set_in(star(), value)

    def progress(state):
        press(during_search and state.stage.startswith("drones=2"))

    result = sweep(star(), "drones", [1, 2, 3], reread=reread, progress=progress, **QUICK)
    assert ([row.value for row in result.rows], result.interrupted) == ([1, 2], True)
    assert result.rows[1].gain >= 0
    assert result.notes[-1] == "Interrupted after 2 of 3 values."
    assert ("cut short" in result.notes[0]) == during_search


@pytest.mark.parametrize("values", [[], range(10**12), "1..8", 3, [None], [1.5]])
def test_bad_values_are_refused(values):
    with pytest.raises(InputError):
        sweep(star(), "drones", values)
