from dataclasses import replace

import pytest

from riskroute import Skipped, evaluate
from riskroute.model.mapping.tally import Folder, tally
from riskroute.style.wording import hectare_words, share_words, spans
from tests.survey.surveys import laid_job


def job():
    parts = [[[(0.1, 0.02 * n), (0.4, 0.02 * n)]] for n in range(6)]
    return laid_job(parts, [(0.5, 0), (0.6, 0)], max_visits=2)


def ids(*numbers):
    return [f"field#{number}" for number in numbers]


def test_parts_count_as_ground_and_not_as_sites():
    problem = job()
    area = replace(problem.areas[0], area_m2=9e4, done_m2=2e4, blocked_m2=1e4)
    plan = evaluate(replace(problem, areas=[area]), [[*ids(1, 2), "p1"], ids(2)])
    # A line of 300 m takes 21 photographs, and a backup takes its own but adds no ground.
    assert tally(plan) == pytest.approx((9, 4, 2, 1, 63, 2, 1), abs=1e-4)


def test_stops_fold_in_the_order_flown():
    folder = Folder(job().areas)
    names = [stop.name for stop in folder.stops([*ids(3, 2, 1, 5), "p1", "p2", *ids(6)])]
    assert names == ["field, parts 3\N{EN DASH}1, 5", "p1", "p2", "field, part 6"]
    assert [stop.name for stop in folder.stops(ids(6, 5, 4, 3, 2, 1))] == ["field"]


def test_skipped_parts_fold_by_their_kind():
    kinds = {"field#4": "far", "p1": "far", "field#1": "wind", "field#3": "far", "p2": "far"}
    folds = Folder(job().areas).skipped(Skipped(own, "", kind) for own, kind in kinds.items())
    assert [(fold.name, record.id) for fold, record in folds] == [
        ("field, parts 3\N{EN DASH}4", "field#3"),
        ("p1", "p1"),
        ("field, part 1", "field#1"),
        ("p2", "p2"),
    ]


def test_words_for_ground():
    assert spans([1, 2, 1, 9]) == "1\N{EN DASH}2, 1, 9"
    shares = [share_words(share) for share in (0, 0.002, 0.5, 0.996, 0.99999)]
    assert shares == ["0%", "0.2%", "50%", "99.6%", "100%"]
    sizes = [hectare_words(size) for size in (0, 0.001, 1.234, 40, 12345.6)]
    assert sizes == ["0", "<0.01", "1.23", "40.0", "12,346"]
