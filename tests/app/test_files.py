"""Dropping, opening and saving. What is saved, the command must read as the app did."""

import io
import shutil
import sqlite3
from dataclasses import replace
from pathlib import Path

import numpy as np
import pyogrio.raw
import pytest
import rasterio
import shapely
from matplotlib.image import imread, imsave

import riskroute
from riskroute.app.tiles.sources import corner
from riskroute.files.plan_format import problem_digest, stored_problem
from riskroute.geo.raster import grid_of
from riskroute.read.terrain.mosaic import heights_at
from tests.app.serving import SITES, point, square

pytestmark = pytest.mark.filterwarnings("ignore::riskroute.InputWarning")
ROOT = Path(__file__).parents[2]
EXAMPLES = sorted(own.parent.name for own in ROOT.glob("examples/*/scenario.toml"))


def saved(app, folder, name="saved"):
    app.post("save", name=name)
    return riskroute.read_problem(folder / name / "scenario.toml")


def geotiff(bands, west=4.95, north=52.05, cell=0.001):
    where = {"crs": "EPSG:4326", "transform": rasterio.Affine(cell, 0, west, 0, -cell, north)}
    with rasterio.MemoryFile() as file:
        with file.open("GTiff", *bands.shape[::-1], dtype=bands.dtype, **where) as raster:
            raster.write(bands)
        return file.read()


def ground_at_sites(problem):
    terrain = problem.terrain
    return (
        heights_at(grid_of(terrain), terrain.heights_m, problem.sites.positions).round(3).tolist()
    )


GROUND = np.linspace(100, 120, 100 * 100, dtype="float32").reshape(1, 100, 100)


@pytest.mark.parametrize("example", EXAMPLES)
def test_an_example_is_saved_as_the_same_problem(app, folder, example):
    shutil.copytree(ROOT / "examples" / example, folder / example)
    before = {own: own.read_bytes() for own in (folder / example).glob("*.*")}
    assert app.post("open", path=f"{example}/scenario.toml")["ready"]
    wanted = riskroute.read_problem(folder / example / "scenario.toml")
    assert stored_problem(saved(app, folder)) == stored_problem(wanted)
    assert {own: own.read_bytes() for own in (folder / example).iterdir()} == before


def test_all_that_was_drawn_and_dropped_is_saved_and_can_be_edited_again(job, folder):
    state = job.drop(
        {
            "west.tif": geotiff(GROUND),
            "east.tif": geotiff(GROUND, west=5.05),
            "done.txt": "D\n",
            "a/zones.csv": "lat,lon,radius_m,no_fly\n52.02,5,50,1\n",
        }
    )
    assert [own["role"] for own in state["files"]] == ["sites", "terrain", "done", "zones"]
    line = {"type": "LineString", "coordinates": [[5, 51.996], [5.002, 51.996]]}
    job.edit("add", layer="sites", geometry=line, properties={"width_m": 40})
    job.edit("add", layer="zones", geometry=square(52.01, 5.01), properties={"ceiling_m": 90})
    job.edit("add", layer="launch_points", geometry=point(52.001, 5), properties={"name": 'a "b"'})
    job.edit("change", layer="sites", id="A", properties={"height_m": 50, "done": True})
    job.set("drones.0.name", 'new\nline "\\\x7f\N{HELICOPTER}')
    problem, features = saved(job, folder), job.get("features")
    assert [own.id for own in problem.left_out] == ["A", "D"]
    assert [(own.name, own.height_m) for own in problem.obstacles] == [("A", 50)]
    assert [(own.id, own.width_m) for own in problem.areas] == [("Corridor 1", 40)]
    assert [(own.no_fly, own.ceiling_m) for own in problem.risk.zones] == [(True, None), (True, 90)]
    assert (problem.crew.launch_points[0].name, problem.drones[0].name[-4:]) == (
        'a "b"',
        '"\\\x7f🚁',
    )
    assert job.post("save", 409, name="saved")["exists"]
    _, packed = job.download("scenario")
    job.post("new")
    assert job.drop({"job.zip": packed})["ready"]
    assert job.get("features") | {"revision": 0, "zone_sources": 0} == features | {
        "revision": 0,
        "zone_sources": 0,
    }
    assert problem_digest(saved(job, folder, "again")) == problem_digest(problem)


def test_a_saved_folder_opens_with_its_plan_from_either_file(job, folder):
    value = job.plan()["value"]
    job.post("save", name="job")
    kinds = {own["path"]: own["kind"] for own in job.get("files")["files"]}
    assert kinds == {
        "job/plan.json": "plan",
        "job/scenario.toml": "scenario",
        "job/sites.csv": "data",
    }
    for path in ("job/scenario.toml", "job/plan.json"):
        state = job.post("open", path=path)
        assert (state["plan"]["value"], state["plan"]["stale"]) == (value, False)
        assert state["settings"]["sites"] == "job/sites.csv"
    job.set("days", 2)
    assert "earlier plan" in job.post("save", name="job", overwrite=True)["notices"][0]
    assert riskroute.read_problem(folder / "job/scenario.toml").days == 2
    job.drop({"sites.csv": SITES + "E,52.003,5.003,1\n"})
    job.post("save", name="job", overwrite=True)
    assert len(riskroute.read_problem(folder / "job/scenario.toml").sites) == 5
    assert (folder / "job/sites.csv").read_text() == SITES
    job.edit("use", role="done", path="job/plan.json")
    job.plan()
    assert "job's files" in job.post("save", 400, name="job", overwrite=True)["message"]


@pytest.mark.parametrize("name", ["v1-zones", "v2-windows", "v2-flown"])
def test_a_plan_with_no_scenario_gets_one(app, folder, name):
    path = ROOT / f"tests/released/stored/{name}.json"
    state = app.drop({"plan.json": path.read_bytes()})
    assert (state["ready"], state["plan"]["stale"]) == (True, False)
    got, wanted = saved(app, folder), riskroute.load_plan(path).problem
    for key in ("sites", "bases", "drones", "weather", "crew", "max_visits", "day_starts"):
        assert stored_problem(got)[0].get(key) == stored_problem(wanted)[0].get(key)
    for own, other in zip(got.risk.zones, wanted.risk.zones, strict=True):
        assert replace(own, name=other.name) == other
    if wanted.terrain is not None:
        assert ground_at_sites(got) == ground_at_sites(wanted)
    assert app.set("days", 2)["plan"]["stale"]


def test_a_plan_on_a_matrix_can_be_looked_at(app):
    state = app.drop({"p.json": (ROOT / "tests/released/stored/v1-matrices.json").read_bytes()})
    assert (state["ready"], state["plan"]["stale"]) == (False, False)
    assert app.get("map")["flights"]


def test_a_shapefile_is_dropped_with_its_companions_and_saved_with_them(app, folder, tmp_path):
    shapes = shapely.to_wkb(shapely.points([(637000, 5763000), (637100, 5763000)]))
    how = {"geometry_type": "Point", "crs": "EPSG:32631"}
    pyogrio.raw.write(str(tmp_path / "masts.shp"), shapes, [np.array([3, 4])], ["value"], **how)
    files = {own.name: own.read_bytes() for own in tmp_path.iterdir()}
    assert ".shx" in app.drop({"masts.shp": files["masts.shp"]})["error"]["message"]
    assert app.drop(files)["counts"]["sites"] == 2
    app.set("bases.0.at", [52, 5])
    app.edit("add", layer="sites", geometry=point(52.001, 5))
    wanted = riskroute.read_problem(tmp_path / "masts.shp", base=(52, 5)).sites.positions.tolist()
    assert saved(app, folder).sites.positions.tolist() == [*wanted, [52.001, 5]]


def test_a_dropped_scenario_asks_for_its_files(app):
    scenario = (
        'sites = "data/list.csv"\nvalue_column = "lat"\ndate = 2030-06-15\n[bases]\nat = [52, 5]'
    )
    error = app.drop({"job.toml": scenario})["error"]
    assert (error["field"], error["message"]) == ("sites", "data/list.csv: no such file")
    state = app.drop({"list.csv": SITES})
    assert (state["ready"], state["table"]["used"]["value"]) == (True, ["lat"])
    assert "did you mean 'days'" in app.drop({"job.toml": 'sites = "a"\ndayz = 1'}, 400)["message"]


def test_own_tiles_and_rasters_are_backgrounds(app, folder):
    imsave(content := io.BytesIO(), np.zeros((2, 2, 3)), format="png")
    (folder / "xyz/3/4").mkdir(parents=True)
    (folder / "xyz/3/4/2.png").write_bytes(png := content.getvalue())
    (folder / "xyz/3/4/1.png").write_text("<script>")
    with sqlite3.connect(folder / "a.mbtiles") as tiles:
        tiles.execute("CREATE TABLE metadata AS SELECT 'attribution' name, '<b>Me</b>' value")
        tiles.execute("CREATE TABLE tiles (zoom_level, tile_column, tile_row, tile_data)")
        tiles.execute("INSERT INTO tiles VALUES (3, 4, 5, ?)", [png])  # counted from the south
    tiles.close()
    for path in ("xyz", "a.mbtiles"):
        added = app.post("backgrounds", path=path)["backgrounds"][-1]
        assert app.send("GET", added["url"].format(z=3, x=4, y=2))[2] == png
        assert app.send("GET", added["url"].format(z=3, x=4, y=1))[0] == 204
    assert (added["credit"], added["bounds"]) == ("Me", [corner(3, 4, 3), corner(3, 5, 2)])
    # Red in its northern half and blue in its southern, from the middle of a tile eastwards.
    photo, (north, west) = np.zeros((3, 64, 64), "uint8"), corner(16, 33678.5, 21648.5)
    photo[0, :32] = photo[2, 32:] = 255
    state = app.drop({"photo.tif": geotiff(photo, west, north + 0.0016, 0.00005)})
    tile = imread(
        io.BytesIO(
            app.send("GET", state["backgrounds"][-1]["url"].format(z=16, x=33678, y=21648))[2]
        )
    )
    assert tile[[126, 130, 126], [130, 130, 126]].tolist() == [
        [1, 0, 0, 1],
        [0, 0, 1, 1],
        [0, 0, 0, 0],
    ]
