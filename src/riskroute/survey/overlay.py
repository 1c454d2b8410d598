"""Set operations on ground, rounded to a fine grid.

Strips side by side have edges that almost coincide, where GEOS's unrounded ones can lose a strip.
"""

import shapely

from riskroute.legs.zones.shapes import Shape, Shapes, area_of

GRID_M = 2.0**-20


def joined(shapes: Shapes | list[Shape]) -> Shape:
    return shapes[0] if len(shapes) == 1 else _ground(shapely.union_all(shapes, grid_size=GRID_M))


def less(shape: Shape, other: Shape) -> Shape:
    return _ground(shapely.difference(shape, other, grid_size=GRID_M))


def common(shape: Shape, other: Shape) -> Shape:
    return _ground(shapely.intersection(shape, other, grid_size=GRID_M))


def _ground(shape: Shape) -> Shape:
    return shape if isinstance(shape, shapely.Polygon | shapely.MultiPolygon) else area_of(shape)
