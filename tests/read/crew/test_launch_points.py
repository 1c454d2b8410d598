import numpy as np
import pytest
import shapely
from pyproj import Transformer

from riskroute import InputError, InputWarning, read_problem
from riskroute.geo.distance import distance_km
from riskroute.read.crew import from_sites
from tests.docs.pages import ROOT
from tests.read.terrain import rasters

SITES = "id,lat,lon\nA,52.00,9.10\nB,52.00,9.30\n"
POINTS = [("gate", (52.001, 9.1)), ("yard", (52.001, 9.3))]
FILE = "name,lat,lon\ngate,52.001,9.1\nyard,52.001,9.3\n"


def in_utm(header="name,x,y"):
    grid = Transformer.from_crs(4326, 32632)
    return "\n".join([header, *("{},{},{}".format(n, *grid.transform(*at)) for n, at in POINTS)])


def points(problem):
    return [(own.name, tuple(np.round(own.at, 6))) for own in problem.crew.launch_points]


@pytest.fixture
def read(save):
    def run(launch, sites=SITES, base=(52, 9), **more):
        launch = launch if launch == "sites" else save(launch, "launch.csv")
        return read_problem(save(sites), base=base, launch_points=launch, **more)

    return run


@pytest.mark.parametrize(
    "text",
    [
        FILE,
        "Parking\nID;Breite;Länge\ngate;52,001;9,1\nyard;52,001;9,3\n",
        "id,name,x,y\n1,gate,9.1,52.001\n2,yard,9.3,52.001\n",
        '<gpx><wpt lat="52.001" lon="9.1"><name>gate</name></wpt>'
        '<wpt lat="52.001" lon="9.3"><name>yard</name></wpt></gpx>',
    ],
)
def test_a_file_of_points_is_read_with_its_names(read, text):
    assert points(read(text)) == POINTS


def test_the_sites_options_leave_the_launch_file_alone(read):
    sites = "mast,kind,x,y\nA,pylon,506865,5761043\nB,pole,520595,5761080\n"
    how = {"crs": "EPSG:32632", "where": "kind=pylon", "id_column": "mast"}
    assert points(read(FILE, sites, **how)) == points(read(in_utm(), sites, **how)) == POINTS


def test_names_are_made_unique(read):
    text = "name,lat,lon\ngate,52,9.1\ngate,52,9.2\n,52,9.3\ngate (2),52,9.4\n"
    with pytest.warns(InputWarning, match="several launch points are named 'gate'"):
        names = [name for name, _ in points(read(text))]
    assert names == ["gate", "gate (3)", "launch 3", "gate (2)"]


@pytest.mark.parametrize("header", ["name,x,y", "name,easting,northing", "name,lon,lat"])
def test_another_system_is_named_and_the_advice_works(read, header):
    with pytest.raises(InputError, match="--launch-crs EPSG:326"):
        read(in_utm(header))
    if "lat" not in header:
        assert points(read(in_utm(header), launch_crs=32632)) == POINTS


def test_points_on_the_globe_do_not_fit_sites_on_a_plane(read):
    with pytest.raises(InputError, match=r"another coordinate system .* x, y in km"):
        read(FILE, "x,y\n50,9\n", base=(50, 8))


def test_swapped_axes_are_told(read):
    with pytest.raises(InputError, match="latitude and longitude may be swapped"):
        read(FILE.replace("lat,lon", "lon,lat"))


def test_a_stray_point_is_left_out(read):
    with pytest.warns(InputWarning, match="1 launch point over 30 km from any site: 'far'"):
        assert points(read(FILE + "far,53,9\n", radius_km=1)) == POINTS


def test_a_base_a_drive_away_is_no_surprise(read):
    assert len(read(FILE, base=(51.2, 9)).crew.launch_points) == 2


def test_none_lies_in_a_zone_that_reaches_the_flights(read, geojson):
    square = shapely.geometry.mapping(shapely.box(9.09, 52.0012, 9.11, 52.01))  # 22 m from gate
    low, high = (
        geojson((square, {"floor_m": m, "no_fly": 1}), name=f"{m}.geojson") for m in (0, 300)
    )
    with pytest.warns(InputWarning, match="no-fly zone or its clearance: 'gate'$"):
        assert points(read(FILE, zones=low, altitude_m=50)) == POINTS[1:]
    assert points(read(FILE, zones=high, altitude_m=50)) == POINTS
    with pytest.raises(InputError, match="none can be used"):
        read(FILE.replace("yard,52.001,9.3\n", ""), zones=low)


def test_the_word_sites_serves_in_a_scenario(save):
    save(SITES)
    text = 'sites = "sites.csv"\n[[bases]]\nat = [52, 9]\n[crew]\nlaunch_points = "sites"\n'
    assert points(read_problem(save(text, "job.toml"))) == [("A", (52, 9.1)), ("B", (52, 9.3))]


def test_sites_are_moved_clear_of_all_that_is_tall(read, save):
    rng = np.random.default_rng(1)
    at, radii = rng.uniform((52, 9.1), (52.004, 9.106), (30, 2)), rng.uniform(1, 40, 30)
    rows = [f"{a},{b},50,{r}" for (a, b), r in zip(at, radii, strict=True)]
    sites = "\n".join(["lat,lon,height_m,radius_m", *rows])
    problem = read("sites", sites, altitude_m=40, done=save("1\n", "done.txt"))
    moved = problem.places[problem.first_launch :]
    assert (1000 * distance_km(moved[:, None], at, True) > radii + 23).all()
    assert distance_km(moved, at[1:], True).max() < 0.15


def test_a_files_point_under_something_tall_is_left_out(read):
    sites = "lat,lon,height_m,radius_m\n52,9.1,150,100\n52,9.3,30,5\n"
    with pytest.warns(InputWarning, match="something tall: 'gate'"):
        assert points(read(FILE, sites, altitude_m=50)) == POINTS[1:]


def test_too_many_sites_are_thinned_evenly(read, monkeypatch):
    monkeypatch.setattr(from_sites, "MAX_LAUNCH_POINTS", 50)
    xy = np.random.default_rng(0).uniform(0, 10, (400, 2))
    with pytest.warns(InputWarning, match="400 are more than the 50") as caught:
        problem = read("sites", "x,y\n" + "\n".join(f"{x},{y}" for x, y in xy), base=(0, 0))
    kept = problem.places[problem.first_launch :]
    told = float(str(caught[0].message).split("at most ")[1].split()[0])
    assert 30 <= len(kept) <= 50
    assert distance_km(xy[:, None], kept, False).min(axis=1).max() <= told < 2


def test_a_corridor_has_points_all_along_and_beside_it_if_it_is_tall(read):
    sites = 'id,wkt,height_m\nline,"LINESTRING (0 0, 3 0)",60\n'
    how = {"cover": True, "crs": "planar", "camera": "mavic3e", "altitude_m": 120, "radius_km": 0.4}
    with pytest.warns(InputWarning, match="overlap"):
        problem = read("sites", sites, base=(0, 5), **how)
    x, y = problem.places[problem.first_launch :].T
    assert np.diff([0, *x, 3]).max() < 0.2
    assert ((np.abs(y) > 0.023) & (np.abs(y) < 0.04)).all()


def test_terrain_is_needed_at_the_launch_points_and_not_at_the_base(read, tmp_path):
    terrain = rasters.write(tmp_path / "ground.tif")
    launch = "name,lat,lon\nwest,47,7.975\nbeyond,47,8.1\n"
    with pytest.warns(InputWarning, match="where ground.tif has no height: 'beyond'"):
        problem = read(launch, rasters.SITES, (47.2, 8), altitude_m=60, terrain=terrain)
    assert points(problem) == [("west", (47, 7.975))]


def test_the_example_reads_without_a_warning():
    problem = read_problem(ROOT / "examples/power_line/scenario.toml")
    assert (len(problem.sites), len(problem.crew.launch_points), problem.days) == (50, 23, 2)
