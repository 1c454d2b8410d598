import warnings

import numpy as np
import pyogrio.raw
import pytest
import shapely

from riskroute import InputError, InputWarning, read_problem, read_seek_problem
from tests.read.areas.plots import FIELD, LINE, hectares, points, table
from tests.read.terrain.rasters import write as write_raster

UTM = {"field": shapely.box(500100, 0, 500400, 200)}
UTM["levee"] = shapely.LineString([(500000, 300), (500500, 300)])


def test_polygons_lines_and_points_mix(covered):
    holed = "POLYGON Z ((1 0 9, 1.3 0 9, 1.3 0.3 9, 1 0.3 9, 1 0 9), "
    holed += "(1.1 0.1 9, 1.2 0.1 9, 1.2 0.2 9, 1.1 0.2 9, 1.1 0.1 9))"
    twins = "MULTIPOLYGON (((2 0, 2.1 0, 2.1 0.1, 2 0)), ((3 0, 3.1 0, 3.1 0.1, 3 0)))"
    measured = "LINESTRING M (0 0.3 0, 0 0.3 0, 0.5 0.3 500)"
    rows = ("pond", holed, 8, ""), ("twins", twins, 3, "n/a"), ("levee", measured, 5, "100 ft")
    problem = covered(table(*rows, ("mast", "POINT (1 1)", 2, ""), header="id;WKT;value;width_m"))
    # 9 ha less 1; two halves of 1; 500 m by 30.48.
    assert hectares(problem) == {"pond": 8, "twins": 1, "levee": 1.52}
    assert points(problem) == ["mast"]
    assert problem.sites.values.sum() == pytest.approx(18, rel=1e-3)


@pytest.mark.parametrize("suffix", ["gpkg", "fgb", "geojson"])
def test_projected_files(covered, tmp_path, suffix):
    path, shapes = tmp_path / f"a.{suffix}", shapely.to_wkb(list(UTM.values()))
    ids = [np.array(list(UTM), object)]
    pyogrio.raw.write(path, shapes, ids, ["id"], geometry_type="Unknown", crs="EPSG:32618")
    problem = covered(path, base=(0, -75), corridor_width=40)
    assert hectares(problem) == {"field": 6, "levee": 2}


def test_a_shapefile_with_heights(covered, tmp_path):
    shapes = shapely.to_wkb(shapely.force_3d([UTM["field"]], 250))
    kind = {"geometry_type": "Polygon Z", "crs": "EPSG:32618"}
    pyogrio.raw.write(tmp_path / "a.shp", shapes, [np.array([7])], ["id"], **kind)
    assert hectares(covered(tmp_path / "a.shp", base=(0, -75))) == {"7": 6}


def test_of_two_layers_the_one_with_areas_is_read(covered, tmp_path):
    path = tmp_path / "a.gpkg"
    for shape in (shapely.Point(500000, 0), UTM["field"]):
        kind = {"geometry_type": shape.geom_type, "layer": shape.geom_type}
        pyogrio.raw.write(path, shapely.to_wkb([shape]), [], [], crs="EPSG:32618", **kind)
    with pytest.warns(InputWarning, match="only the layer 'Polygon' was read"):
        assert hectares(covered(path, base=(0, -75))) == {"1": 6}


def test_gpx_gives_waypoints_routes_and_tracks(covered, save):
    def run(tag, *longitudes):
        return "".join(f'<{tag} lat="0" lon="{own}"/>' for own in longitudes)

    segments = (f"<trkseg>{run('trkpt', own, own + 0.001)}</trkseg>" for own in (0.01, 0.02))
    text = (
        '<gpx version="1.1"><wpt lat="0.001" lon="0"><name>mast</name></wpt>'
        f"<rte><name>road</name>{run('rtept', 0, 0.004)}</rte>"
        f"<trk><name>walk</name>{''.join(segments)}</trk></gpx>"
    )
    problem = covered(save(text, "a.gpx"), id_column="name", corridor_width=100)
    # A thousandth of a degree is 111.3 m, and the gap between segments was not walked.
    assert (hectares(problem), points(problem)) == ({"road": 4.45, "walk": 2.23}, ["mast"])


def test_a_kml_pin_on_its_polygon_is_a_label(covered, save):
    ring = "0,0,5 0.001,0,5 0.001,0.001,5 0,0.001,5 0,0,5"
    text = (
        "<kml><Placemark><MultiGeometry><Point><coordinates>0.0005,0.0005</coordinates></Point>"
        f"<Polygon><outerBoundaryIs><LinearRing><coordinates>{ring}</coordinates></LinearRing>"
        "</outerBoundaryIs></Polygon></MultiGeometry></Placemark></kml>"
    )
    with pytest.warns(InputWarning, match="taken as a label"):
        problem = covered(save(text, "a.kml"))
    assert (hectares(problem), points(problem)) == ({"1": 1.23}, [])


def test_a_collection_is_split_and_shares_its_value(covered, save):
    outline = "LINESTRING (0.1 0, 0.4 0)"
    row = "farm", f"GEOMETRYCOLLECTION (POINT (1 1), {LINE}, {outline}, {FIELD})", 9
    text = table(row, header="id;WKT;value")
    with pytest.warns(InputWarning, match="share its value"):
        problem = covered(text, corridor_width=20)
    assert (hectares(problem), points(problem)) == ({"farm/1": 6, "farm/2": 1}, ["farm/3"])
    assert problem.sites.values[-1] == 3
    with pytest.warns(InputWarning, match="share its value"):
        assert not len(covered(text, done=save("farm", "done.txt")).sites)


@pytest.mark.parametrize(
    ("ring", "size"),
    [
        ([(0, 0), (2, 2), (2, 0), (0, 2), (0, 0)], 2),  # a bow tie keeps both halves
        ([(0, 0), (2, 0), (2, 2), (0, 2)], 4),
        # An outline that loops round the square from 1 to 2 twice keeps that too.
        ([(0, 0), (2, 0), (2, 2), (1, 2), (1, 1), (3, 1), (3, 3), (0, 3), (0, 0)], 8),
    ],
)
def test_outlines_are_repaired_without_losing_ground(covered, geojson, ring, size):
    path = geojson(({"type": "Polygon", "coordinates": [(np.array(ring) / 10).tolist()]}, {}))
    with pytest.warns(InputWarning, match="it was repaired"):
        assert hectares(covered(path, crs="planar")) == {"1": size}


@pytest.mark.parametrize("flat", ["POLYGON ((0 0, 1 0, 2 0, 0 0))", "LINESTRING (1 0, 1 0)"])
def test_what_has_no_extent_is_a_site(covered, flat):
    with pytest.warns(InputWarning, match="row 3 has no area or length"):
        assert points(covered(table(("a", FIELD), ("b", flat)))) == ["b"]


def test_wkt_goes_before_the_middle_that_stands_beside_it(covered, save):
    text = table(("a", FIELD, 0.25, 0.1), ("mast", "", 1, 2), header="id;WKT;x;y")
    problem = covered(text)
    assert (hectares(problem), problem.sites.positions[-1].tolist()) == ({"a": 6}, [1, 2])
    with pytest.warns(InputWarning, match="which --cover would map"):
        assert points(covered(text, cover=False)) == ["a", "mast"]


def test_without_the_option_it_is_named_once_and_only_where_it_exists(covered, save):
    text = table(("a", FIELD, 0.5), ("b", LINE, 0.5), header="id;WKT;probability")
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always")
        assert points(covered(text, cover=False)) == ["a", "b"]
        read_seek_problem(save(text), origin=(0, 0), crs="planar")
    assert ["--cover" in str(own.message) for own in heard] == [True, False]


@pytest.mark.parametrize(
    ("column", "cell", "width"),
    [("Width (ft)", 200, 60.96), ("corridor_width", 50, 50), ("WIDTH_M", "0.1 km", 100)],
)
def test_widths_have_units_and_blanks_take_the_jobs(covered, column, cell, width):
    text = table(("a", LINE, cell), ("b", LINE, ""), ("c", LINE, 0), header=f"id;WKT;{column}")
    widths = [area.width_m for area in covered(text, corridor_width=25).areas]
    assert widths == pytest.approx([width, 25, 25])


@pytest.mark.parametrize(
    ("rows", "extra", "keywords", "words"),
    [
        ([("a", "POINT (1 1)")], "", {}, "has no polygon or line, so --cover maps nothing"),
        ([("a", FIELD)], "", {"corridor_width": 9}, "no line, so --corridor-width has no effect"),
        ([("a", FIELD, 9)], ";width_m", {}, "no line, so the column 'width_m' has no effect"),
        ([("a", LINE, 9)], ";width_m", {"corridor_width": 9}, "every line has its width"),
        ([("a", LINE, 9)], ";buffer", {}, "'buffer' is ignored, so the lines have no width"),
        ([("a", "POLYGON ((0 0, 0.2 0, 0.2 0.2, 0 0.2))")], "", {}, "is not closed"),
        ([("a", FIELD, 9)], ";minutes", {}, "its minutes are not used"),
        ([("a", "LINESTRING (0 0, 0.2 0, 0.2 0.2, 0 0)")], "", {}, "is a closed line"),
        ([("a", FIELD, 35)], ";height_m", {}, "35 m up, the lines' pictures overlap by only 16%"),
        ([("a", LINE, 9)], ";height_m", {"base": (0.1, 0.31)}, "the way straight up is clear"),
    ],
)
def test_nothing_is_ignored_silently(covered, rows, extra, keywords, words):
    with pytest.warns(InputWarning, match=words):
        covered(table(*rows, header=f"id;WKT{extra}"), **keywords)


@pytest.mark.parametrize(
    ("rows", "extra", "keywords", "words"),
    [
        ([("a", FIELD)], "", {"vertices": True}, "or --vertices, not both"),
        ([("a", FIELD), ("a#99", "POINT (1 1)")], "", {}, "row 3: the id 'a#99' is needed"),
        ([("a", LINE, -3)], ";width_m", {}, "row 2, column 'width_m'"),
        ([("a", LINE, 45)], ";height_m", {}, "use --altitude 65 or --gsd 1.74, or more"),
    ],
)
def test_refusals(covered, rows, extra, keywords, words):
    with pytest.raises(InputError, match=words):
        covered(table(*rows, header=f"id;WKT{extra}"), **keywords)


@pytest.mark.parametrize("how", ["where", "done"])
def test_a_tall_line_that_is_not_mapped_stands_all_along(covered, save, how):
    text = table(("a", FIELD, ""), ("wire", LINE, 50), header="id;WKT;height_m")
    keywords = {how: "id=a" if how == "where" else save("wire", "done.txt")}
    obstacles = covered(text, **keywords).obstacles
    discs = shapely.union_all(
        [shapely.Point(own.at).buffer(own.radius_m / 1e3) for own in obstacles]
    )
    assert discs.covers(shapely.from_wkt(LINE))
    assert {own.height_m for own in obstacles} == {50}
    assert not covered(text, altitude_m=80, **keywords).obstacles


def test_a_base_at_the_end_of_a_long_line_is_near_it(covered, geojson):
    line = {"type": "LineString", "coordinates": [[0, 0], [0.6, 0]]}
    corner = {"type": "Point", "coordinates": [0.6, 0]}
    zones = geojson((corner, {"no_fly": True, "radius_m": 500}), name="zones.geojson")
    (area,) = covered(geojson((line, {})), zones=zones, altitude_m=120).areas
    assert area.blocked_m2 / area.width_m == pytest.approx(530, rel=0.05)


def test_terrain_is_read_for_the_whole_outline(geojson, tmp_path):
    write_raster(raster := tmp_path / "a.tif")
    job = {"cover": True, "drone": "mavic3e", "terrain": raster, "base": (47, 8)}

    def read(east):
        line = {"type": "LineString", "coordinates": [[8, 47], [east, 47]]}
        return read_problem(geojson((line, {})), **job).terrain

    terrain = read(8.028)
    step, _, west = terrain.transform[:3]
    assert west + step * terrain.heights_m.shape[1] > 8.028
    with pytest.warns(InputWarning, match="lacks heights for some of 1 area"):
        read(8.1)
