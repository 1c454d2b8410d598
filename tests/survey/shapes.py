"""Seeded, made-up fields and lines, in km round the origin, and jobs that hold them uncut."""

import numpy as np
import shapely
from shapely import affinity

from riskroute import Base, DroneType, Problem, Sites
from riskroute.geo.chart import GlobeChart
from riskroute.geo.distance import to_points
from riskroute.model.mapping.areas import Area
from tests.survey.surveys import survey

FIELD_KINDS = ("convex", "concave", "arms", "holes", "several")
LINE_KINDS = ("pylons", "road", "hairpins", "ring", "branches")


def random_field(seed, kind=None, hectares=None):
    """By default the kinds take turns, and sizes run from 2 to 60 hectares."""
    rng = np.random.default_rng(seed)
    kind = kind or FIELD_KINDS[seed % len(FIELD_KINDS)]
    if kind == "convex":
        shape = shapely.multipoints(rng.uniform(-1, 1, (rng.integers(4, 12), 2))).convex_hull
    elif kind == "concave":
        shape = _star(rng, 0.3)
    elif kind == "arms":
        shape = _walk(rng, rng.integers(2, 5), (0.7, 1.5), (1.0, 1.9))
        shape = shape.buffer(rng.uniform(0.1, 0.25), cap_style="flat", join_style="mitre")
    elif kind == "holes":
        shape = _star(rng, 0.8)
        for middle in rng.uniform(-0.4, 0.4, (rng.integers(1, 4), 2)):
            size = rng.uniform(0.08, 0.25)
            shape -= affinity.affine_transform(_star(rng, 0.6), [size, 0, 0, size, *middle])
    else:
        places = [(2.3 * row, rng.uniform(-1.5, 1.5)) for row in range(rng.integers(2, 5))]
        shape = shapely.union_all([affinity.translate(_star(rng, 0.6), *at) for at in places])
    shape = affinity.scale(shape, 1, rng.uniform(0.5, 1))
    scale = np.sqrt((hectares or 2 * 30 ** rng.random()) / 100 / shape.area)
    return _centred(affinity.scale(shape, scale, scale), rng)


def random_line(seed, kind=None, km=None):
    """By default the kinds take turns, and lengths run from 0.5 to 4 km."""
    rng = np.random.default_rng(seed)
    kind = kind or LINE_KINDS[seed % len(LINE_KINDS)]
    if kind == "pylons":
        shape = _walk(rng, rng.integers(3, 12), (0.5, 1.5), (0, 0.7))
    elif kind == "road":
        headings = np.cumsum(np.convolve(rng.normal(0, 0.25, 220), np.ones(21) / 21, "valid"))
        shape = shapely.LineString(np.cumsum([np.cos(headings), np.sin(headings)], axis=1).T)
    elif kind == "hairpins":
        shape = _walk(rng, rng.integers(3, 7), (0.5, 1.5), (1.5, 3.1))
    elif kind == "ring":
        shape = shapely.LineString(_star(rng, 0.6).exterior)
    else:
        trunk = _walk(rng, 5, (0.5, 1.5), (0, 0.6))
        twigs = [affinity.translate(_walk(rng, 2, (0.4, 1), (0, 1)), *at) for at in trunk.coords]
        shape = shapely.MultiLineString([trunk, *twigs[1:4]])
    scale = (km or rng.uniform(0.5, 4)) / shape.length
    return _centred(affinity.scale(shape, scale, scale), rng)


def on_globe(shape, latitude, longitude):
    """In longitude and latitude, with the origin at this place."""
    chart = GlobeChart(to_points(np.array([latitude, longitude], float), True))
    return shapely.transform(shape, lambda xy: chart.positions(xy)[:, ::-1])


def uncut_job(shapes, base=(0, 0), geographic=False, drone=None, sites=None, **more):
    """`shapes` are geometries, named "a1" and so on, or Areas."""
    areas = [
        each if isinstance(each, Area) else Area(f"a{number}", each)
        for number, each in enumerate(shapes, 1)
    ]
    corners = np.array([shapely.get_coordinates(area.geometry)[0] for area in areas])
    ids = [area.id for area in areas]
    more = {"survey": survey()} | more
    return Problem(
        Sites(
            corners[:, ::-1] if geographic else corners,
            ids=ids,
            geographic=geographic,
            **(sites or {}),
        ),
        [Base("base", base)],
        [DroneType(altitude_m=more["survey"].optics.height_m, **(drone or {}))],
        areas=areas,
        **more,
    )


def _star(rng, least_radius):
    count = rng.integers(6, 15)
    angles = 2 * np.pi * (np.arange(count) + rng.uniform(0, 0.8, count)) / count
    radii = rng.uniform(least_radius, 1, count)
    return shapely.Polygon(np.column_stack([radii * np.cos(angles), radii * np.sin(angles)]))


def _walk(rng, steps, lengths, turns):
    headings = np.cumsum(rng.uniform(*turns, steps) * rng.choice([-1, 1], steps))
    moves = rng.uniform(*lengths, steps) * np.array([np.cos(headings), np.sin(headings)])
    return shapely.LineString(np.vstack([(0, 0), np.cumsum(moves.T, axis=0)]))


def _centred(shape, rng):
    shape = affinity.rotate(shape, rng.uniform(0, 360))
    return affinity.translate(shape, -shape.centroid.x, -shape.centroid.y)
