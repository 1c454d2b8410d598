"""Made-up jobs whose parts are laid by hand, for tests that need no pattern."""

import numpy as np
import shapely

from riskroute import Base, DroneType, Problem, Sites
from riskroute.model.mapping.areas import Area, Part, part_id
from riskroute.model.mapping.cameras import Camera
from riskroute.model.mapping.survey import Survey

# At 50 m: a line every 20.567 m and a photograph every 15.425 m.
CAMERA = Camera(6.17, 4.5, 4000, 3000, 1.0)
HEIGHT_M = 50.0


def survey(camera=CAMERA, height_m=HEIGHT_M):
    return Survey(camera, camera.gsd_cm_per_m * height_m, 0.7, 0.7)


def laid_job(parts, points=(), base=(0, 0), geographic=False, drone=None, values=1.0, **more):
    """`parts` holds each one's lines. They make up the area "field"; points are "p1" and so on."""
    half = 1e-4 if geographic else 0.01
    laid = []
    for number, lines in enumerate(parts, 1):
        xy = [np.array(line)[:, ::-1] if geographic else line for line in lines]
        ground = shapely.MultiLineString(xy).buffer(half, cap_style="flat")
        laid.append(Part(part_id("field", number), lines, ground, 1e4))
    whole = shapely.union_all([part.ground for part in laid])
    sites = Sites(
        [part.lines[0][0] for part in laid] + list(points),
        values,
        ids=[part.id for part in laid] + [f"p{n + 1}" for n in range(len(points))],
        geographic=geographic,
    )
    return Problem(
        sites,
        [Base("base", base)],
        [DroneType(altitude_m=HEIGHT_M, **(drone or {}))],
        areas=[Area("field", whole, 1e4 * len(laid), laid)],
        **{"survey": survey()} | more,
    )
