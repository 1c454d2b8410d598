import math
import signal

import numpy as np
import pytest

from riskroute.seek.methods import find_front
from riskroute.seek.search import driver
from tests.seek.slow import EXAMPLE, Case, assert_same, scattered

ENDS = [(50, 50), (90, 10), None]


def test_solves_the_worked_example():
    assert_same(find_front(EXAMPLE.problem(), "search", iterations=300), EXAMPLE.best_front())


@pytest.mark.parametrize("end", ENDS)
@pytest.mark.parametrize(("sites", "costs"), [(15, 0), (10, 3)])
def test_comes_within_a_thousandth_of_exact(sites, costs, end):
    case = scattered(sites, 3, costs, end)
    front = find_front(case.problem(), "search", iterations=20_000)
    case.check(front)
    assert -1e-12 <= front.error(find_front(case.problem(), "exact")) <= 1e-3
    assert (front.method, front.exact) == ("search", False)


@pytest.mark.parametrize("end", ENDS)
@pytest.mark.parametrize("costs", [0, 3])
def test_beats_ids_and_reaches_every_site(costs, end):
    case = scattered(70, 1, costs, end)
    problem = case.problem()
    front = find_front(problem, iterations=15_000)
    case.check(front.points[::40])
    assert front.method == "search"
    assert len(front[-1].sites) == 70
    for depth in (1, 2):
        assert front.lift(find_front(problem, "ids", filter_depth=depth)) > 0


def test_finds_a_far_cluster_whose_sites_only_pay_together():
    rng = np.random.default_rng(0)
    near = {f"n{k}": (tuple(rng.uniform(-40, 40, 2)), [(0, 0.01)]) for k in range(60)}
    far = {f"f{k}": ((100 + k / 100, 0), [(0, 0.02)]) for k in range(60)}
    front = find_front(Case(near | far).problem(), iterations=5_000)
    assert front.least_failure(201.2).failure <= 0.98**60 * (1 + 1e-9)


@pytest.mark.parametrize("at", [(0, 0), (3, 4)])
def test_many_sites_in_one_spot(at):
    case = Case({f"s{k}": (at, [(0, 0.5)]) for k in range(80)})
    front = find_front(case.problem(), iterations=1_000)
    assert (front[-1].budget, front[-1].failure) == (2 * math.hypot(*at), 0.5**80)
    assert len(front) == 1 + (at != (0, 0))


def test_a_seed_repeats_its_run():
    problem = scattered(80, 0).problem()
    first, again, other = (find_front(problem, seed=seed, iterations=2_000) for seed in (1, 1, 2))
    assert first.points == again.points != other.points


@pytest.mark.parametrize("question", [{"budget": 200}, {"max_failure": 1e-5}])
def test_a_question_draws_the_effort_but_leaves_the_front_whole(question, monkeypatch):
    targets, episode = [], driver._Searcher._episode

    def record(self, target):
        targets.append(target)
        episode(self, target)

    monkeypatch.setattr(driver._Searcher, "_episode", record)
    front = find_front(scattered(60, 0).problem(), iterations=8_000, **question)
    asked = question.get("budget") or front.least_budget(1e-5).budget
    assert np.mean(np.isclose(targets, asked, rtol=0.05)) > 0.25
    assert len(front[-1].sites) == 60


def test_a_full_archive_is_thinned_and_keeps_its_ends(monkeypatch):
    monkeypatch.setattr(driver, "MAX_POINTS", 25)
    case = scattered(40, 0)
    front = find_front(case.problem(), iterations=2_000)
    case.check(front)
    assert 20 <= len(front) <= 25
    assert (len(front[0].sites), len(front[-1].sites)) == (0, 40)
    assert "thinned" in front.notes[0]


@pytest.mark.parametrize("method", ["search", "ids", "expected-cost", "random"])
def test_ctrl_c_keeps_the_front_so_far(method):
    case, reports = scattered(40, 0), []

    def interrupt(progress):
        reports.append(progress)
        signal.raise_signal(signal.SIGINT)

    front = find_front(case.problem(), method, time_limit=600, progress=interrupt)
    case.check(front)
    assert len(reports) == 1
    assert len(front) > 1
    assert "Interrupted" in front.notes[-1]


def test_the_shortest_time_limit_still_gives_a_whole_front():
    front = find_front(scattered(40, 0).problem(), time_limit=1e-9)
    assert len(front[-1].sites) == 40
