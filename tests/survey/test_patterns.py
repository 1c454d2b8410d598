import numpy as np
import pytest
import shapely

from benchmarks.footprints import share_of_all
from benchmarks.plain_pattern import plain_pattern
from riskroute import InputError, Risk, Weather, Zone, export, plan
from riskroute.model.mapping.areas import Area
from riskroute.survey.cover import cover
from riskroute.survey.patterns import THOROUGH_EFFORT
from tests.flight.real_jobs import HOME, hills
from tests.survey.shapes import on_globe, random_field, random_line, uncut_job
from tests.survey.surveys import survey

DRONE = {"endurance_min": 12, "speed_ms": 12}
SPACING_KM = survey().optics.line_spacing_m / 1000


@pytest.fixture(autouse=True)
def _less_effort(monkeypatch):
    monkeypatch.setattr("riskroute.survey.cover.AREA_EFFORT", THOROUGH_EFFORT)


def lines_of(problem):
    return [np.array(line) for part in problem.parts.values() for line in part.lines]


def covered(folder, shape, width_m=None, **more):
    area = Area("a", on_globe(shape, *HOME), width_m=width_m)
    found = plan(cover(uncut_job([area], tuple(HOME), True, DRONE, **more)), iterations=0)
    assert not found.violations
    return share_of_all(export(found, "qgc", folder), "qgc", found, shapely.Polygon())


@pytest.mark.parametrize("seed", range(5))
def test_photographs_cover_a_field(tmp_path, seed):
    assert covered(tmp_path, random_field(seed, hectares=4)) > 0.995


@pytest.mark.parametrize("seed", range(5))
def test_photographs_cover_a_corridor_round_its_bends(tmp_path, seed):
    assert covered(tmp_path, random_line(seed, km=0.8), [15, 40][seed % 2]) > 0.995


def test_overlaps_hold_over_hills(tmp_path):
    assert covered(tmp_path, random_field(0, hectares=10), terrain=hills(0, 100)) > 0.995


@pytest.mark.parametrize(("seed", "hectares", "wind_ms"), [(1, 3, 6), (3, 12, 0), (4, 4, 0)])
def test_no_slower_than_a_plain_pattern(seed, hectares, wind_ms):
    field, base = random_field(seed, hectares=hectares), (0.2, -0.3)
    problem = cover(uncut_job([field], base, drone=DRONE, weather=Weather(wind_ms, 250)))
    ours, plain = plan(problem, iterations=0), plain_pattern(field, base, problem, step=10)
    assert not ours.skipped
    assert len(ours.routes) <= plain.batteries
    assert sum(route.minutes for route in ours.routes) <= plain.minutes + 1e-6


def test_a_thin_polygon_is_flown_along_its_bends():
    levee = shapely.Point(0, 0).buffer(0.3) - shapely.Point(0, 0).buffer(0.285)
    lines = lines_of(cover(uncut_job([levee], drone=DRONE)))
    assert shapely.MultiLineString(lines).length < 1.1 * levee.exterior.length
    assert sum(map(len, lines)) < 60


def test_a_road_needs_few_of_its_vertices():
    road = random_line(1, "road", km=2)
    assert sum(map(len, lines_of(cover(uncut_job([road], drone=DRONE))))) < len(road.coords) / 5


def test_a_gap_between_pieces_is_crossed_at_most_there_and_back():
    field = shapely.box(0, 0, 0.2, 0.15) | shapely.box(0.7, 0, 0.9, 0.15)
    beyond = np.concatenate(lines_of(cover(uncut_job([field], drone=DRONE))))[:, 0] > 0.45
    assert 1 <= np.count_nonzero(np.diff(beyond)) <= 2


def test_a_sliver_is_no_part_of_its_own():
    # The last strip holds only the tip.
    tip = (0.3, 4.02 * SPACING_KM)
    field = shapely.Polygon([(0, 0), (0.6, 0), (0.6, 4 * SPACING_KM), tip, (0, 4 * SPACING_KM)])
    sizes = [part.area_m2 for part in cover(uncut_job([field], drone=DRONE)).parts.values()]
    assert min(sizes) > 0.2 * np.mean(sizes)
    assert sum(sizes) == pytest.approx(1e6 * field.area)


def test_lines_stop_at_a_zone_and_only_its_ground_is_lost():
    field, zone = shapely.box(0, 0, 0.3, 0.2), shapely.Point(0.15, 0.1).buffer(0.04)
    problem = cover(uncut_job([field], drone=DRONE, risk=Risk(zones=[Zone(zone, no_fly=True)])))
    assert not any(zone.intersects(shapely.LineString(p.path())) for p in problem.parts.values())
    assert problem.areas[0].blocked_m2 == pytest.approx(1e6 * zone.area, abs=3e3 * field.area)


def test_a_field_inside_a_zone_is_left_out():
    risk = Risk(zones=[Zone(shapely.box(0.5, 0.5, 2, 2), no_fly=True)])
    problem = cover(uncut_job([shapely.box(1, 1, 1.2, 1.2)], drone=DRONE, risk=risk))
    assert not problem.parts
    assert "inside no-fly zone" in problem.left_out[0].reason


def test_a_county_is_refused():
    with pytest.raises(InputError, match="map less at a time"):
        cover(uncut_job([shapely.box(0, 0, 60, 60)], drone=DRONE))
