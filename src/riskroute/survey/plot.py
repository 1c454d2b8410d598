"""One area on its sheet: what is left to photograph, and where the drone may not go."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from riskroute.legs.zones.atlas import Atlas
from riskroute.legs.zones.shapes import Shape, offset, polygons, ring_edges, with_clearance
from riskroute.model.arrays import Floats
from riskroute.model.mapping.areas import Area
from riskroute.model.mission import CORNER_M
from riskroute.model.problem import Problem
from riskroute.runtime.errors import InputError
from riskroute.survey.fences import fence_near
from riskroute.survey.overlay import common, less
from riskroute.survey.sheet import Sheet

# What earlier plans leave is taken as rounding if it is narrower than twice this.
SLIVER_M = 0.15
# Corners keep this far from a zone's clearance, as the drone cuts them.
ROOM_M = 1.05 * CORNER_M
# The width, in line spacings, of a corridor that has none. The rest of its strip spares waypoints.
ONE_PASS_WIDTH = 0.5
MANY_BENDS, MAX_BENDS = 2000, 10_000


@dataclass(frozen=True)
class Plot:
    """Shapes are on the sheet, in metres."""

    area: Area
    sheet: Sheet
    spacing_m: float
    bridge_m: float  # the camera stays on over a gap shorter than this
    centre: Shape | None  # a corridor's lines
    width_m: float
    whole: Shape
    undone: Shape
    fence: Shape  # no-fly zones with their clearance

    @cached_property
    def wanted(self) -> Shape:
        return (
            self.undone if self.fence.is_empty else without_slivers(less(self.undone, self.fence))
        )

    @cached_property
    def keep_out(self) -> Shape:
        """What no line may enter."""
        return self.fence if self.fence.is_empty else with_clearance(self.fence, ROOM_M)

    @cached_property
    def walls(self) -> Floats:
        """Its edges."""
        return np.zeros((0, 4)) if self.fence.is_empty else ring_edges(self.keep_out)[0]

    @cached_property
    def rims(self) -> list[Floats]:
        """Rings with few corners round it, whose strips reach to the fence."""
        away = max(self.spacing_m / 2 - ROOM_M, self.spacing_m / 10) / 2
        rings = shapely.get_rings(polygons(self.keep_out.buffer(away)))
        return list(map(shapely.get_coordinates, shapely.simplify(rings, 0.9 * away)))

    @property
    def length_m(self) -> float:
        """Of its lines, roughly."""
        return self.wanted.area / min(self.spacing_m, self.width_m or self.spacing_m)


def plot_of(area: Area, problem: Problem, atlas: Atlas | None) -> Plot:
    sheet, optics = Sheet(area, problem.geographic), problem.survey.optics
    spacing, footprint = optics.line_spacing_m, optics.footprint_m[1]
    whole, centre, width = sheet.flat(shapely.force_2d(area.geometry)), None, 0.0
    if shapely.get_dimensions(whole) == 1:
        width = area.width_m or problem.survey.width_m or ONE_PASS_WIDTH * spacing
        centre = _centre_line(whole, width, area.id)
        whole = shapely.buffer(centre, width / 2, cap_style="flat")
    undone = whole
    if area.done is not None and (done := sheet.flat(area.done)).intersects(whole):
        undone = without_slivers(less(whole, done))
    fence = fence_near(atlas, sheet, undone, 3 * spacing + width + 10 * ROOM_M)
    return Plot(area, sheet, spacing, footprint, centre, width, whole, undone, fence)


def _centre_line(lines: Shape, width_m: float, name: str) -> Shape:
    centre = shapely.simplify(lines, min(0.01, width_m / 1000), preserve_topology=False)
    if shapely.get_num_coordinates(centre) > MANY_BENDS:
        # The jitter of a recorded track takes minutes to widen into a polygon.
        centre = shapely.simplify(centre, width_m / 100, preserve_topology=False)
    if (bends := shapely.get_num_coordinates(centre)) > MAX_BENDS:
        raise InputError(
            f"corridor {name!r} has {bends:,} bends, and the limit is {MAX_BENDS:,}; "
            "simplify the line, or divide it"
        )
    return shapely.line_merge(centre)


def without_slivers(shape: Shape) -> Shape:
    return common(shape, offset(offset(shape, -SLIVER_M), 1.1 * SLIVER_M))
