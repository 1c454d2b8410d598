"""The real and the seeded jobs of the areas benchmark, read from files as a user's are."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from pyogrio.raw import read
from pyproj import Transformer
from shapely import affinity

import riskroute
from riskroute.geo.distance import distance_km
from tests.flight.real_jobs import hills
from tests.survey.shapes import on_globe, random_field, random_line

HOME = (47.0, 8.0)
FIELDS, LINES = "finland_fields.gpkg", "vancouver_power_lines.geojson"
BASES = {FIELDS: (63.332, 22.767), LINES: (49.259, -123.061)}
# The camera of the first keeps up with the drone; that of the second caps its speed.
DRONES = {"drone": "mavic3e", "altitude_m": 80}, {"drone": "mini4pro", "altitude_m": 60}
WIND = {"wind_ms": 6, "wind_from_deg": 250}
WIDTHS_M = 10, 20, 30, 60, 90, 120, 150
CLEARANCE_M = 10
RELIEF_M = 100
REACH_KM = 5
NOWHERE = shapely.Polygon()

Job = tuple[riskroute.Problem, shapely.Geometry]  # with the ground that zones bar


def coverage_jobs(real: Path, folder: Path, seeds: range) -> Iterator[tuple[str, list[Job]]]:
    for name, base in BASES.items():
        yield name, [(_all_in_reach(real / name, base, folder), NOWHERE)]
    fields = [(random_field(seed), setting(seed)) for seed in seeds]
    lines = [
        (random_line(seed), setting(seed) | {"corridor_width": WIDTHS_M[seed % len(WIDTHS_M)]})
        for seed in seeds
    ]
    for kind, shapes in (("fields", fields), ("lines", lines)):
        plain = [job(folder, [shape], **more) for shape, more in shapes]
        yield f"{len(seeds)} random {kind}", [(problem, NOWHERE) for problem in plain]
        zoned = [
            _zoned(folder, shape, seed, more)
            for seed, (shape, more) in zip(seeds, shapes, strict=True)
        ]
        yield "the same, each with a no-fly zone", zoned
        hilly = [
            replace(own, terrain=hills(seed, RELIEF_M))
            for seed, own in zip(seeds, plain, strict=True)
        ]
        yield "the same, over hills", [(problem, NOWHERE) for problem in hilly]


def _all_in_reach(path: Path, base: tuple[float, float], folder: Path) -> riskroute.Problem:
    """With more bases, each put at the place farthest from the others."""
    places, bases = _read(path, base, **DRONES[0]).places, [np.array(base)]
    while (
        away := distance_km(places[:, None], np.array(bases), True).min(axis=1)
    ).max() > REACH_KM:
        bases.append(places[away.argmax()])
    lines = ["version = 1", f"sites = {json.dumps(str(path.resolve()))}", "cover = true"]
    for number, at in enumerate(bases):
        lines += ["[[bases]]", f"name = 'b{number}'", f"at = {at.tolist()}"]
        lines += ["[[drones]]", f"name = 'd{number}'", f"base = 'b{number}'"]
        lines += ["model = '{drone}'\naltitude_m = {altitude_m}".format(**DRONES[0])]
    (scenario := folder / "job.toml").write_text("\n".join(lines))
    return riskroute.read_problem(scenario)


def _zoned(folder: Path, shape: shapely.Geometry, seed: int, more: dict[str, Any]) -> Job:
    """The zone lies on a corner of the shape, or inside, and away from the base."""
    corners = shapely.get_coordinates(shape)
    away = np.hypot(*corners.T)
    middle = np.random.default_rng(seed).choice(corners[away > 0.7 * away.max()])
    zone = random_field(seed, "convex", hectares=3 * away.max() ** 2)
    zone = affinity.translate(zone, *middle * (0.7 if shape.area else 1))
    path = saved(folder / "zones.geojson", [zone], no_fly=True)
    problem = job(folder, [shape], zones=path, clearance_m=CLEARANCE_M, **more)
    return problem, on_globe(zone.buffer(CLEARANCE_M / 1000), *HOME)


def setting(seed: int) -> dict[str, Any]:
    return DRONES[seed % 2] | (WIND if seed % 3 == 0 else {})


def farm(seed: int, count: int, half_km: float) -> Iterator[shapely.Geometry]:
    """Fields of 5 ha or so, one to a square of a grid."""
    random, side = np.random.default_rng(seed), int(np.sqrt(1.5 * count)) + 1
    for square in random.choice(side**2, count, replace=False).tolist():
        at = (np.array(divmod(square, side)) + random.uniform(0.4, 0.6, 2)) / side
        field = random_field(int(random.integers(2**31)), hectares=random.lognormal(1.4, 0.6))
        yield affinity.translate(field, *(half_km * (2 * at - 1)))


def real_fields(real: Path) -> list[shapely.Geometry]:
    """In km from their base."""
    meta, _, shapes, _ = read(real / FIELDS)
    local = "+proj=aeqd +units=km +lat_0={} +lon_0={}".format(*BASES[FIELDS])
    project = Transformer.from_crs(meta["crs"], local, always_xy=True).transform
    return list(
        shapely.transform(shapely.from_wkb(shapes), lambda xy: np.transpose(project(*xy.T)))
    )


def at_origin(field: shapely.Geometry) -> shapely.Geometry:
    return affinity.translate(field, -field.centroid.x, -field.centroid.y)


def job(folder: Path, shapes: Sequence[shapely.Geometry], **more: Any) -> riskroute.Problem:
    return _read(saved(folder / "job.geojson", shapes), HOME, **more)


def _read(path: Path, base: tuple[float, float], **more: Any) -> riskroute.Problem:
    return riskroute.read_problem(path, base=base, cover=True, **more)


def saved(path: Path, shapes: Sequence[shapely.Geometry], **properties: Any) -> Path:
    geometries = (on_globe(shape, *HOME).__geo_interface__ for shape in shapes)
    features = [
        {"type": "Feature", "properties": properties, "geometry": each} for each in geometries
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path
