import itertools
import math

import numpy as np
import pytest
import shapely
from scipy.sparse.csgraph import csgraph_from_dense, shortest_path
from shapely import box

from riskroute.legs.zones import limits
from riskroute.model.evaluation.evaluator import score
from riskroute.model.plan import Flight
from riskroute.runtime.errors import InputError
from tests.zones.jobs import (
    assert_table_is_what_is_flown,
    blocky,
    hazard,
    legs_among,
    no_fly,
    path,
    ragged,
    shortest,
)

SQUARE = no_fly(box(4, -1, 6, 1), "airport")
ENDS = [(10, 0), (0, 0)]


def test_round_trip_past_a_square():
    legs = legs_among([SQUARE], ENDS)
    plan = score(legs.problem, [Flight((0,))], lambda _: legs)
    assert plan.length_km == pytest.approx(2 * (2 + 2 * math.sqrt(17)), rel=1e-14)
    assert not plan.violations
    assert legs.via(1, 0, 0) in (((4, 1), (6, 1)), ((4, -1), (6, -1)))
    assert legs.via(0, 1, 0) == legs.via(1, 0, 0)[::-1]
    assert legs.table.length_km.shape == (1, 2, 2)
    assert legs.table.extra_hazard.size == 0


def test_a_stored_path_is_checked_without_finding_any():
    legs = legs_among([SQUARE], ENDS)
    via = [(), ((6, 1), (4, 1)), ((6, 0.999), (4, 1)), ((6, 1), (5, 500), (4, 1))]
    measured = legs.measure(np.zeros(4, dtype=int), np.ones(4, dtype=int), via)
    assert measured.forbidden.tolist() == [True, False, True, False]
    assert legs.obstruction(0) is None
    assert "_layers" not in vars(legs)


def plain_shortest_paths(area, places):
    inside = area.buffer(-1e-9, join_style="mitre")
    shapely.prepare(inside)
    points = np.vstack([places, shapely.get_coordinates(area)])
    pairs = np.stack(np.broadcast_arrays(points[:, None], points[None]), axis=2)
    lines = shapely.linestrings(pairs)
    lengths = np.where(shapely.intersects(inside, lines), np.inf, shapely.length(lines))
    graph = csgraph_from_dense(lengths, null_value=np.inf)
    return shortest_path(graph, indices=range(len(places)))[:, : len(places)]


@pytest.mark.parametrize("seed", range(40))
def test_legs_are_exactly_shortest_and_stay_outside(seed):
    rng = np.random.default_rng(seed)
    shapes = [(blocky if seed % 2 else ragged)(rng) for _ in range(rng.integers(3, 14))]
    places = rng.integers(0, 11, (9, 2)) if seed % 2 else rng.uniform(0, 10, (9, 2))
    legs = legs_among([no_fly(shape) for shape in shapes], places)
    area = shapely.union_all(shapes)
    np.testing.assert_allclose(legs.table.length_km[0], plain_shortest_paths(area, places), 1e-10)
    assert_table_is_what_is_flown(legs)
    for a, b in itertools.combinations(range(9), 2):
        if 0 < shortest(legs, a, b) < math.inf:
            assert not area.buffer(-1e-11).intersects(shapely.LineString(path(legs, a, b)))


@pytest.mark.parametrize("seed", range(20))
def test_legs_keep_the_clearance_among_hazard_zones(seed):
    rng = np.random.default_rng(seed)
    make = blocky if seed % 2 else ragged
    shapes = [make(rng) for _ in range(4)]
    zones = [*map(no_fly, shapes), hazard(make(rng), 0.3), hazard(shapes[0].buffer(1), 0.02)]
    metres = (0, 0, 30, 400)[seed // 2 % 4]
    places = rng.integers(0, 11, (7, 2)) if seed % 2 else rng.uniform(0, 10, (7, 2))
    legs = legs_among(zones, places, clearance_m=metres)
    assert_table_is_what_is_flown(legs)
    area = shapely.union_all(shapes)
    for a, b in itertools.combinations(range(7), 2):
        for layer in (0, 1) if 0 < shortest(legs, a, b) < math.inf else ():
            line = shapely.LineString(path(legs, a, b, layer))
            assert not area.buffer(-1e-11).intersects(line)
            assert area.distance(line) >= metres / 1000 * 0.999


def test_clearance_is_exact_along_edges_and_nearly_so_at_corners():
    # Twice: a tangent to the circle of 0.5 round a corner, an arc, and half of the straight.
    arc = math.atan2(1, 4) + math.asin(0.5 / math.sqrt(17))
    exact = 2 * (math.sqrt(17 - 0.25) + 0.5 * arc + 1)
    legs = legs_among([SQUARE], [*ENDS, (5, 1.5), (5, 1.2), (0, 0)], clearance_m=500)
    assert exact <= shortest(legs) <= exact * 1.0005
    assert legs.obstruction(2) is None
    assert legs.obstruction(3) == (
        "too near no-fly zone 'airport' (200.0 m from it; the clearance is 500 m)"
    )
    assert legs.measure(np.array([0]), np.array([1]), [((6, 1.2), (4, 1.2))]).forbidden[0]


def test_no_slipping_along_a_shared_edge():
    halves = [no_fly(box(4, -1, 6, 0)), no_fly(box(4.5, 1e-15, 5.5, 1))]
    legs = legs_among(halves, ENDS)
    assert shortest(legs) == pytest.approx(2 * math.hypot(4.5, 1) + 1)
    assert legs.measure(np.array([0]), np.array([1]), [()]).forbidden[0]


def test_places_on_inside_and_walled_in():
    ring = no_fly(box(20, 0, 30, 10) - box(22, 2, 28, 8))
    places = [(4, 0), (6, 1), (5, 0), (5, 0), (23, 3), (27, 6), (0, 0), (0, 0)]
    legs = legs_among([SQUARE, ring], places)
    inside = "inside no-fly zone 'airport'"
    walled = "walled in by no-fly zones, with no path to any base"
    reasons = [legs.obstruction(place) for place in range(8)]
    assert reasons == [None, None, inside, inside, walled, walled, None, None]
    assert [shortest(legs, *pair) for pair in [(0, 1), (4, 5), (6, 7)]] == [3, 5, 0]
    assert shortest(legs, 2, 3) == shortest(legs, 4, 7) == math.inf


def test_a_base_walled_in_by_zones_that_reach_far_away():
    walls = [box(-1, -1, 1, 99), box(1, -1, 99, 1), box(1, 98, 99, 99), box(98, 1, 99, 98)]
    legs = legs_among([*map(no_fly, walls)], [(-2, 5), (2, 5)])
    assert legs.obstruction(0) == "walled off from every base by no-fly zones"
    assert legs.obstruction(1) == "walled in by no-fly zones, with no path to any site"
    assert shortest(legs) == math.inf


def test_a_long_detour_meets_zones_far_from_the_places():
    zones = [no_fly(box(4, -900, 6, 300)), no_fly(box(-50, 200, 4, 201))]
    legs = legs_among(zones, ENDS)
    exact = math.hypot(50, 200) + 1 + math.hypot(54, 99) + 2 + math.hypot(4, 300)
    assert shortest(legs) == pytest.approx(exact, rel=1e-12)


def test_far_zones_are_never_charted_and_set_no_limits(monkeypatch):
    monkeypatch.setattr(limits, "MAX_VERTICES", 10)
    far = [no_fly(shapely.Point(100 + 3 * n, 0).buffer(1)) for n in range(50)]
    legs = legs_among([*far, SQUARE], ENDS)
    assert shortest(legs) == pytest.approx(2 + 2 * math.sqrt(17))
    assert list(legs._atlas._shapes) == [50]
    assert legs_among(far, ENDS).table.length_km.size == 0


def test_limits(monkeypatch):
    crowd = np.random.default_rng(0).uniform(0, 10, (10_002, 2))
    with pytest.raises(InputError, match="10,001 sites are more than the limit of 10,000"):
        shortest(legs_among([SQUARE], crowd))
    with pytest.raises(InputError, match="limit of 6,000 for a job with hazard zones"):
        shortest(legs_among([hazard(SQUARE.geometry, 1)], crowd[:6002]))
    with pytest.raises(InputError, match="20,005 vertices, more than the limit of 20,000"):
        shortest(legs_among([no_fly(shapely.Point(5, 0).buffer(1, quad_segs=5001))], ENDS))
    monkeypatch.setattr(limits, "MAX_LINKS", 5)
    with pytest.raises(InputError, match="straight lines to choose legs from"):
        shortest(legs_among([SQUARE], ENDS))
