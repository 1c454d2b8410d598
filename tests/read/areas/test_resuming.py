from dataclasses import replace

import pytest
import shapely

from riskroute import InputError, InputWarning, evaluate, save_plan
from riskroute.model.plan import flights_of
from riskroute.planning.warm_start import carry_over
from tests.read.areas.plots import FIELD, LINE, hectares, points, table

SQUARE = "POLYGON ((0 0, 0.6 0, 0.6 0.6, 0 0.6, 0 0))"
JOB = table(("square", SQUARE), ("mast", "POINT (1 1)"))
WINDS = [{"wind_ms": 8, "wind_from_deg": bearing} for bearing in (0, 90)]


@pytest.fixture
def flown(tmp_path):
    def save(problem, ids, name="plan.json"):
        save_plan(plan := evaluate(problem, [ids]), tmp_path / name)
        return plan, tmp_path / name

    return save


def first_half(problem):
    parts = problem.areas[0].parts
    return [part.id for part in parts[: len(parts) // 2]]


def ground(problem, rows):
    return shapely.union_all([problem.parts[row].ground for row in rows if row in problem.parts])


def test_three_days_in_changing_winds_map_each_piece_of_ground_once(covered, flown):
    monday = covered(JOB, **WINDS[0])
    first, path = flown(monday, [*first_half(monday), "mast"])
    tuesday = covered(JOB.replace("square", "renamed"), done=path, **WINDS[1])
    assert points(tuesday) == []
    second, path = flown(tuesday, first_half(tuesday))
    assert second.coverage[0].done_share == pytest.approx(first.coverage[0].share, abs=1e-3)
    wednesday = covered(JOB, done=path, **WINDS[0])
    third, path = flown(wednesday, wednesday.sites.ids)
    days = [ground(own.problem, flights_of(own)[0].sites) for own in (first, second, third)]
    assert shapely.union_all(days).area == pytest.approx(0.36, rel=1e-3)
    assert sum(own.area for own in days) == pytest.approx(0.36, rel=1e-3)
    for _ in range(2):
        rest = covered(JOB, done=path)
        last, path = flown(rest, [])
        assert (len(rest.sites), last.coverage[0].share) == (0, 1)
    assert "The plan is empty: everything is already collected." in last.notes


def test_a_corridor_resumes(covered, flown):
    text = table(("road", "LINESTRING (0 0, 2 0, 2 2)"))
    problem = covered(text, corridor_width=80)
    plan, path = flown(problem, first_half(problem))
    (area,) = covered(text, corridor_width=80, done=path).areas
    assert 0 < area.done_m2 / area.area_m2 == pytest.approx(plan.coverage[0].share, abs=2e-3)


def test_ground_counts_only_for_the_same_sensor(covered, flown):
    text = table(("rgb", FIELD, ""), ("heat", FIELD, "thermal"), header="id;WKT;sensor")
    problem = covered(text)
    for _ in range(2):
        _, path = flown(problem, [part.id for part in problem.areas[0].parts])
        problem = covered(text, done=path)
        assert [round(area.done_m2 / 1e4, 2) for area in problem.areas] == [6, 0]


def test_a_list_marks_whole_features_and_never_parts(covered, flown, save):
    text = table(("a", FIELD), ("b", LINE))
    problem = covered(text, done=save("b", "done.txt"))
    assert (hectares(problem), problem.left_out[0].kind) == ({"a": 6}, "done")
    assert hectares(covered(text, done=flown(problem, [])[1])) == {"a": 6}
    with pytest.raises(InputError, match="'a#1', but parts are numbered afresh"):
        covered(text, done=save("b\na#1", "done.txt"))


def test_one_picture_is_no_map_and_a_part_no_vertex(covered, flown):
    text = table(("a", FIELD))
    with pytest.warns(InputWarning, match="became one site"):
        _, path = flown(covered(text, cover=False), ["a"])
    with pytest.warns(InputWarning, match="did not map 'a'"):
        assert covered(text, done=path).areas[0].done_m2 == 0
    _, path = flown(covered(text), ["a#1"])
    with pytest.warns(InputWarning, match="counts as done only with --cover"):
        assert len(covered(text, cover=False, vertices=True, done=path).sites) == 4


def test_a_plan_of_other_ground_or_a_coarser_gsd_is_doubted(covered, flown):
    _, path = flown(covered(table(("a", FIELD))), ["a#1"])
    with pytest.warns(InputWarning, match="its GSD is 1.6 cm, not 1 cm"):
        covered(table(("a", FIELD)), done=path, gsd_cm=1)
    with pytest.warns(InputWarning, match="maps no ground of these areas"):
        covered(table(("a", "LINESTRING (3 3, 4 3)")), done=path)


def test_a_start_keeps_the_order_and_directions_under_other_names(covered):
    problem = covered(JOB)
    plan = evaluate(problem, [["mast", *first_half(problem)[::-1]]])
    # Not the shortest ways, which could be found again.
    route = replace(plan.routes[0], backwards=plan.routes[0].sites[1:3])
    plan = replace(plan, routes=(route,))
    (flight,) = carry_over(plan, covered(JOB.replace("square", "renamed")))
    (before,) = flights_of(plan)
    assert (flight.sites, flight.backwards) == (before.sites, before.backwards)


def test_a_start_follows_the_ground_when_the_cut_differs(covered):
    before, now = covered(JOB), covered(JOB, gsd_cm=1.1)
    plan = evaluate(before, [first_half(before)])
    (flight,) = carry_over(plan, now)
    then, today = ground(before, flights_of(plan)[0].sites), ground(now, flight.sites)
    assert len(flight.sites) > len(plan.routes[0].sites)
    assert (then & today).area > 0.8 * (then | today).area
