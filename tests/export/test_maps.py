"""Whole-plan files, read back with GDAL."""

import csv
import json
from dataclasses import replace

import pytest
import shapely
from pyogrio.raw import read

from riskroute import Base, DroneType, InputWarning
from riskroute.write.export import export
from tests.export.readers import assert_follows, length_km
from tests.sample_plans import MARKUP, across_the_antimeridian, one_flight, scored, survey

ROUTE_LAYERS = {"geojson": None, "kml": "Flights", "gpx": "routes"}
SITE_LAYERS = {"geojson": None, "kml": "Sites", "gpx": "waypoints"}


def features(path, layer=None, **options):
    about, _, shapes, columns = read(path, layer=layer, **options)
    names = [name.lower() for name in about["fields"]]
    return [
        dict(zip(names, row, strict=True), shape=shapely.from_wkb(shape))
        for shape, *row in zip(shapes, *columns, strict=True)
    ]


def lines(path, format):
    shapes = (feature["shape"] for feature in features(path, ROUTE_LAYERS[format]))
    return [shape for shape in shapes if shape and "LineString" in shape.geom_type]


def points(shape):
    return [(y, x) for x, y in shapely.get_coordinates(shape)]


@pytest.mark.parametrize("format", ROUTE_LAYERS)
def test_routes_and_sites_are_the_plans(format, tmp_path):
    plan = survey()
    (path,) = export(plan, format, tmp_path, altitude_m=60)
    for route, line in zip(plan.routes, lines(path, format), strict=True):
        assert_follows(points(line), plan, route)
    found = {feature["name"]: feature["shape"] for feature in features(path, SITE_LAYERS[format])}
    sites = plan.problem.sites
    for site in ("dam", "Brücke 橋", MARKUP, "=1+1"):
        assert points(found[site]) == [tuple(sites.positions[sites.index[site]])]


@pytest.mark.parametrize(("format", "layer"), [("geojson", None), ("kml", "Zones")])
def test_zones_keep_their_shape(format, layer, tmp_path):
    plan = survey()
    found = {
        each["name"]: each["shape"] for each in features(*export(plan, format, tmp_path), layer)
    }
    assert all(found[zone.name].equals(zone.geometry) for zone in plan.problem.risk.zones)


def test_geojson_tells_sites_apart(tmp_path):
    plan = survey()
    found = {each["name"]: each for each in features(*export(plan, "geojson", tmp_path))}
    first, second, third = (route.survival for route in plan.routes)
    assert found[MARKUP]["flights"] == "2 3"
    assert found[MARKUP]["delivery"] == pytest.approx(1 - (1 - first * second) * (1 - third))
    assert (found["far"]["kind"], found["far"]["reason"]) == ("skipped", plan.skipped[0].reason)
    assert (found["nowhere"]["kind"], found["nowhere"]["shape"]) == ("skipped", None)


@pytest.mark.parametrize("format", ROUTE_LAYERS)
def test_the_antimeridian_does_not_send_a_line_round_the_world(format, tmp_path):
    plan = across_the_antimeridian()
    (line,) = lines(*export(plan, format, tmp_path), format)
    assert_follows(points(line), plan, plan.routes[0], extra=True)
    if format != "gpx":  # whose routes are lists of points, not shapes
        assert line.length < 0.1


def test_csv_lists_each_point_in_order(tmp_path):
    plan = survey()
    (path,) = export(plan, "csv", tmp_path, altitude_m=60, stagger_m=5)
    rows = features(path, X_POSSIBLE_NAMES="longitude", Y_POSSIBLE_NAMES="latitude")
    for number, route in enumerate(plan.routes, 1):
        own = [row for row in rows if row["flight"] == str(number)]
        flown = [points(row["shape"])[0] for row in own]
        assert_follows(flown, plan, route)
        so_far = [length_km(flown[: k + 1]) for k in range(len(flown))]
        assert [float(row["flown_km"]) for row in own] == pytest.approx(so_far, abs=1e-5)
    assert [(row["kind"], row["id"], row["altitude_m"]) for row in rows[-6:]] == [
        ("takeoff", "south", "65.0"),
        ("site", "'=1+1", "65.0"),
        ("site", MARKUP, "65.0"),
        ("landing", "north", "65.0"),
        ("skipped", "far", ""),
        ("skipped", "nowhere", ""),
    ]


def test_a_planar_plan_exports_as_csv(tmp_path):
    (path,) = export(one_flight([(300, -400)], base=(0, 0), geographic=False), "csv", tmp_path)
    rows = csv.DictReader(path.read_text().splitlines())
    figures = [[float(row[column]) for column in ("x", "y", "flown_km")] for row in rows]
    assert figures == [[0, 0, 0], [300, -400, 500], [0, 0, 1000]]


@pytest.mark.parametrize(("format", "layer"), [("kml", "Bases"), ("gpx", "waypoints")])
def test_an_empty_plan_and_control_characters_give_valid_xml(format, layer, tmp_path):
    problem = survey().problem
    problem = replace(problem, bases=[Base("a\x00\x1bb", (1, 2))], drones=[DroneType()])
    base, *_ = features(*export(scored(problem, []), format, tmp_path), layer)
    assert base["name"] == "a\ufffd\ufffdb"


def test_a_plan_that_breaks_a_rule_is_mapped_with_a_warning(tmp_path):
    with pytest.warns(InputWarning, match="breaks a rule: route 1 is"):
        (path,) = export(one_flight([(47.1, 8.0)], range_km=1), "geojson", tmp_path)
    assert len(json.loads(path.read_text())["features"]) == 3
