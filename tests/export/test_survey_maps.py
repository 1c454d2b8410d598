"""Areas, parts and lines in whole-plan files, read back with GDAL."""

import csv
from dataclasses import replace

import pytest
import shapely

from riskroute import evaluate, export
from riskroute.model.mapping.areas import Area
from riskroute.model.problem import Skipped
from tests.export.readers import length_km
from tests.export.test_maps import features, points
from tests.export.test_survey_missions import at, field, lines
from tests.sample_plans import MARKUP
from tests.survey.surveys import laid_job

POND = shapely.box(8.01, 47.01, 8.011, 47.011)


@pytest.fixture(scope="module")
def plan():
    """Two of a field's four lines and a site; another area is done."""
    problem = field(points=[at(200, 50)]).problem
    problem = replace(
        problem,
        areas=[*problem.areas, Area(MARKUP, POND, 8000, done=POND, done_m2=8000)],
        left_out=[Skipped(MARKUP, "it is done", "done")],
    )
    return evaluate(problem, [["field#1", "field#2", "p1"]])


def test_geojson_has_shapes_for_areas_parts_and_lines_and_pins_for_sites_alone(plan, tmp_path):
    found = features(*export(plan, "geojson", tmp_path))
    assert [(each["kind"], each["name"]) for each in found] == [
        *(("area", "field"), ("area", MARKUP), ("part", "field#1"), ("part", "field#2")),
        *(("skipped_part", "field#3"), ("skipped_part", "field#4")),
        *(("flight", "flight 1 (drone 1)"), ("lines", "field, flight 1")),
        *(("base", "base"), ("site", "p1")),
    ]
    area, pond, part, _, skipped, _, flight, flown, *_ = found
    assert (area["covered_share"], area["hectares"], area["flights"]) == (0.5, 4, "1")
    assert (pond["covered_share"], pond["done_share"], pond["reason"]) == (1, 1, "it is done")
    assert part["shape"].equals(plan.problem.parts[0].ground)
    assert skipped["reason"] == plan.skipped[0].reason
    assert (flight["site_count"], flight["survey_photos"]) == (1, 80)
    for line, laid in zip(flown["shape"].geoms, lines(2), strict=True):
        assert all(length_km(pair) < 1e-5 for pair in zip(points(line), laid, strict=True))


def test_kml_has_a_folder_for_each(plan, tmp_path):
    (path,) = export(plan, "kml", tmp_path)
    layers = "Sites", "Areas", "Parts", "Survey lines"
    assert [[each["name"] for each in features(path, layer)] for layer in layers] == [
        *(["p1"], ["field", MARKUP], [f"field#{n}" for n in (1, 2, 3, 4)], ["field, flight 1"])
    ]
    assert features(path, "Areas")[1]["shape"].equals(POND)


def test_gpx_has_one_point_an_area(plan, tmp_path):
    (path,) = export(plan, "gpx", tmp_path)
    _, site, area, pond = features(path, "waypoints")
    assert (site["name"], area["desc"]) == ("p1", "4.00 ha, 50% covered")
    assert POND.contains(pond["shape"])
    kinds = [each["type"] for each in features(path, "route_points")]
    assert kinds == ["takeoff", *["line_start", "line_end"] * 2, "site", "landing"]


def test_the_table_says_where_the_camera_runs_also_on_a_plane(tmp_path):
    bent, others = [[(0, 1), (0, 2), (1, 2)]], [[[(5, y), (6, y)]] for y in (1, 2)]
    plan = evaluate(laid_job([bent, [[(1, 2), (1, 0)]], *others]), [["field#1", "field#2"]])
    rows = list(csv.DictReader(export(plan, "csv", tmp_path)[0].read_text().splitlines()))
    columns = "kind", "id", "camera_on", "flown_km", "covered_share"
    assert [[row[column] for column in columns] for row in rows] == [
        ["takeoff", "base", "0", "0.0", ""],
        ["line_start", "field", "1", "1.0", ""],
        ["bend", "", "1", "2.0", ""],
        ["bend", "", "1", "3.0", ""],
        ["line_end", "field", "0", "5.0", ""],
        ["landing", "base", "0", "6.0", ""],
        ["area", "field", "", "", "0.5"],
        ["skipped_part", "field, parts 3\N{EN DASH}4", "", "", ""],
    ]
