"""Made-up jobs to fly in the simulator, each of which tries one part of the flight model."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely

from riskroute import Base, DroneType, Problem, Risk, Sites, Weather, Zone, read_problem
from riskroute.model.mapping.areas import Area
from riskroute.model.mapping.cameras import CAMERAS
from riskroute.model.mapping.survey import Survey
from riskroute.read.terrain.reader import read_terrain
from riskroute.survey.cover import cover

HOME = (47.0, 8.0)
METRES_A_DEGREE = np.array([111_200, 75_840])
# The simulator's ground is flat, so a base among hills must be on a valley's floor.
VALLEYS = {"zion_srtm.tif": (37.45833, -113.16500), "peru_dem.tif": (-9.64424, -78.29566)}
FLOOD = Path(__file__).parents[1] / "examples/flood/scenario.toml"
# In metres north and east of the base.
FIELD = shapely.Polygon([(60, 40), (90, 420), (380, 470), (420, 10)])
BOOT = shapely.Polygon([(50, 0), (50, 450), (170, 450), (170, 130), (480, 130), (480, 0)])
ELBOW = shapely.Polygon([(40, 0), (40, 480), (200, 480), (280, 260), (480, 200), (480, 0)])
POND = shapely.Point(180, 140).buffer(80, quad_segs=3)
PLOT = shapely.Polygon([(30, 20), (35, 110), (120, 100), (110, 10)])
PADDOCK = shapely.Polygon([(-80, 100), (-100, 330), (-260, 300), (-220, 90)])
LEVEE = shapely.LineString([(40, 0), (300, 120), (420, 400), (380, 650), (600, 820), (900, 800)])


def jobs(data: Path) -> dict[str, Callable[[], Problem]]:
    zion, peru = (data / "terrain" / name for name in VALLEYS)
    return {
        "flood": lambda: read_problem(FLOOD),
        "close": lambda: _job(30, 150),
        "circles": lambda: _among_circles(30),
        "circles-fast": lambda: _among_circles(30, speed_ms=20),
        "no-clearance": lambda: _among_circles(0, sides=20),
        "tall": _tall,
        "canyon": lambda: _among_hills(zion),
        "hills": lambda: _among_hills(peru),
        "mavic3e": lambda: _tall(model="mavic3e"),
        "mavic3e-hills": lambda: _among_hills(peru, model="mavic3e"),
        "wind": lambda: replace(_among_circles(30), weather=Weather(7, 250)),
        "wind-hills": lambda: replace(_among_hills(peru), weather=Weather(6, 40)),
        "field": lambda: _survey([FIELD]),
        "holed": lambda: _survey([ELBOW - POND]),
        "two-fields": lambda: _survey([BOOT, PADDOCK], [(300, 350)]),
        "corridor": lambda: _survey([LEVEE]),
        "field-wind": lambda: _survey([FIELD], weather=Weather(7, 250)),
        "short-lines-wind": lambda: _survey([PADDOCK], height_m=35, weather=Weather(7, 100)),
        "slow-camera": lambda: _survey([FIELD], camera="mini4pro"),
        "low-plot": lambda: _survey([PLOT], height_m=25),
        "field-hills": lambda: _survey([FIELD], raster=peru),
    }


def _job(
    count: int, within_m: float, home: tuple[float, float] = HOME, altitude_m=60, **drone
) -> Problem:
    metres = np.random.default_rng(1).uniform(-within_m, within_m, (count, 2))
    return Problem(
        Sites(home + metres / METRES_A_DEGREE, geographic=True),
        [Base("base", home)],
        [DroneType(count=1, altitude_m=altitude_m, endurance_min=45, **drone)],
        Risk(loss_per_hour=0.01),
    )


def _among_circles(clearance_m: float, sides: int = 48, **drone) -> Problem:
    """Sites between circles of radius 100 m, so that most legs must bend."""
    corners = shapely.get_coordinates(shapely.Point(0, 0).buffer(100, quad_segs=sides // 4))
    centres = [(300 * north, 150 + 300 * east) for north in (0, 1) for east in range(3)]
    rings = [HOME + (corners + centre) / METRES_A_DEGREE for centre in centres[::2]]
    zones = [Zone(shapely.Polygon(ring[:, ::-1]), no_fly=True) for ring in rings]
    around = [(0, 140), (-100, -100), (100, -100)]
    metres = np.array([np.add(centre, offset) for centre in centres[::2] for offset in around])
    return replace(
        _job(1, 0, **drone),
        sites=Sites(HOME + metres / METRES_A_DEGREE, geographic=True),
        risk=Risk(loss_per_hour=0.01, zones=zones, clearance_m=clearance_m),
    )


def _tall(**drone) -> Problem:
    job = _job(12, 700, **drone)
    heights = np.resize([150, 0, 90], 12)
    sites = Sites(job.sites.positions, geographic=True, heights_m=heights, radii_m=heights / 3)
    return replace(job, sites=sites)


def _survey(
    shapes, points=(), camera="mavic3e", height_m=60, raster: Path | None = None, **more
) -> Problem:
    home = VALLEYS[raster.name] if raster else HOME
    areas = [
        Area(f"area {n}", shapely.transform(shape, lambda m: (home + m / METRES_A_DEGREE)[:, ::-1]))
        for n, shape in enumerate(shapes, 1)
    ]
    metres = np.array([*(shapely.get_coordinates(shape)[0] for shape in shapes), *points])
    ids = [*(area.id for area in areas), *(f"mast {n + 1}" for n in range(len(points)))]
    job = replace(
        _job(1, 0, home, altitude_m=height_m),
        sites=Sites(home + metres / METRES_A_DEGREE, ids=ids, geographic=True),
        survey=Survey(camera, height_m * CAMERAS[camera].gsd_cm_per_m, width_m=80),
        areas=areas,
        **more,
    )
    return cover(replace(job, terrain=read_terrain(raster, job)) if raster else job)


def _among_hills(raster: Path, **drone) -> Problem:
    job = _job(8, 600, VALLEYS[raster.name], **drone)
    return replace(job, terrain=read_terrain(raster, job))
