"""The ground and the tall things of a job, on its chart, in the form that kernels read."""

import math
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from riskroute.geo.chart import Chart, chart_for
from riskroute.geo.distance import distance_km
from riskroute.geo.raster import grid_of
from riskroute.model.arrays import Bools, Floats, Ints
from riskroute.model.problem import Problem
from riskroute.model.surroundings import TALL_CLEARANCE_M

# Beyond the clearance, for the corners that an autopilot cuts.
SIDE_MARGIN_M = 3.0
# Over this distance a straight flight stays within centimetres of a straight line on any raster.
MESH_KM = 0.5
MOST_MESH_STEPS = 500
MOST_BINS = 500

X, Y, REACH, TOP, HEIGHT = range(5)


class Mesh(NamedTuple):
    """Squares on the chart."""

    west: float
    south: float
    step_km: float


class Scenery(NamedTuple):
    ground: NDArray[Any]  # the terrain's heights; empty where the ground is taken as flat, at 0
    mesh: Mesh
    cells: Floats  # [row, column] of the mesh: the column and the row of `ground` there
    # A row a tall thing. REACH (km), TOP (above the sea) and HEIGHT include the clearance.
    tall: Floats
    bins: Mesh
    bin_starts: Ints  # [row, column], into `binned`; a row has one more entry, for its end
    binned: Ints  # the tall things that reach to within half a step of each bin


class Landscape:
    def __init__(self, problem: Problem) -> None:
        sites, others = problem.sites, [each for each in problem.obstacles if each.height_m]
        rows = np.flatnonzero(sites.heights_m)
        self.problem = problem
        self.names = [f"site {sites.ids[row]!r}" for row in rows]
        self.names += [f"obstacle {each.name!r}" if each.name else "an obstacle" for each in others]
        self.positions = np.vstack([sites.positions[rows], *(each.at for each in others)])
        self.heights_m = np.append(sites.heights_m[rows], [each.height_m for each in others])
        self.radii_m = np.append(sites.radii_m[rows], [each.radius_m for each in others])
        self.reaches_km = (self.radii_m + TALL_CLEARANCE_M + SIDE_MARGIN_M) / 1000

    def is_level(self, altitude_m: float | None) -> bool:
        """Whether every leg at this height is flown level."""
        highest = self.heights_m.max(initial=-math.inf) + TALL_CLEARANCE_M
        return altitude_m is None or (self.problem.terrain is None and highest <= altitude_m)

    def too_near(self, position: Floats) -> str | None:
        """The tall thing, if any, that forbids a take-off or a landing here."""
        away_m = 1000 * distance_km(self.positions, position, self.problem.geographic)
        near = np.flatnonzero(away_m < self.radii_m + TALL_CLEARANCE_M)
        return f"within {TALL_CLEARANCE_M:g} m of tall {self.names[near[0]]}" if len(near) else None

    def can_launch(self, positions: Floats, altitude_m: float) -> Bools:
        """Whether the ground is known there, and the climb to this height passes nothing tall."""
        clear = (
            self.stop_heights_m(positions, altitude_m)
            <= self.ground_m(positions) + altitude_m + 1e-6
        )
        if len(self.positions):
            clear &= np.array([not self.too_near(position) for position in positions], bool)
        return clear

    def ground_m(self, positions: Floats) -> Floats:
        """Above the sea, or 0 without terrain. NaN in a gap."""
        if self.problem.terrain is None:
            return np.zeros(len(positions))
        from riskroute.legs.flown.ground import grounds_at

        return grounds_at(self._bare, self.chart.project(positions))

    def stop_heights_m(self, positions: Floats, altitude_m: float) -> Floats:
        """Above the sea: how high a drone is when it stops over these places."""
        if self.is_level(altitude_m):
            return np.full(len(positions), altitude_m)
        from riskroute.legs.flown.heights import stop_height

        xy = self.chart.project(positions)
        return np.array([stop_height(self.scenery, altitude_m, at) for at in xy])

    @cached_property
    def chart(self) -> Chart:
        return chart_for(self.problem)

    @cached_property
    def scenery(self) -> Scenery:
        xy = self.chart.project(self.positions)[:, :2]
        stretch = self.chart.stretch(float(np.abs(self._window).max()))
        reach = stretch * self.reaches_km
        heights = self.heights_m + TALL_CLEARANCE_M
        # On unknown ground nothing shows how high is high enough, so no leg may pass.
        tops = np.nan_to_num(self.ground_m(self.positions) + heights, nan=np.inf)
        tall = np.column_stack([xy, reach, tops, heights])
        # One far away cannot be met, and must not spread the bins thin.
        low, high = self._window
        tall = tall[np.all((xy > low - 100) & (xy < high + 100), axis=1)]
        bins, starts, binned = _binned(tall)
        return self._bare._replace(tall=tall, bins=bins, bin_starts=starts, binned=binned)

    @cached_property
    def _window(self) -> Floats:
        """The corners of a box round the places, with room for detours."""
        xy = self.chart.project(self.problem.outline)[:, :2]
        margin = np.ptp(xy, axis=0).max() / 2 + 10
        return np.array([xy.min(axis=0) - margin, xy.max(axis=0) + margin])

    @cached_property
    def _bare(self) -> Scenery:
        terrain, (low, high) = self.problem.terrain, self._window
        mesh = Mesh(
            float(low[0]), float(low[1]), max(MESH_KM, float((high - low).max()) / MOST_MESH_STEPS)
        )
        if terrain is None:
            return no_scenery()
        axes = (
            np.arange(a, b + mesh.step_km, mesh.step_km) for a, b in zip(low, high, strict=True)
        )
        xy = np.stack(np.meshgrid(*axes), axis=-1)
        cells = grid_of(terrain).cells(self.chart.positions(xy.reshape(-1, 2))).reshape(xy.shape)
        ground = np.array(terrain.heights_m, np.float32, order="C")
        return no_scenery()._replace(ground=ground, mesh=mesh, cells=cells)


def no_scenery() -> Scenery:
    flat, mesh, tall = np.zeros((0, 0), np.float32), Mesh(0.0, 0.0, 1.0), np.zeros((0, 5))
    return Scenery(flat, mesh, np.zeros((0, 0, 2)), tall, *_binned(tall))


def _binned(tall: Floats) -> tuple[Mesh, Ints, Ints]:
    if not len(tall):
        return Mesh(0.0, 0.0, 1.0), np.zeros((0, 1), np.int64), np.zeros(0, np.int64)
    xy, reach = tall[:, [X, Y]], tall[:, [REACH]]
    span = float(np.ptp(xy, axis=0).max())
    step = max(span / min(math.isqrt(len(tall)) + 1, MOST_BINS), float(reach.max()))
    origin = xy.min(axis=0) - 2 * step
    first, last = (
        ((xy + way * (reach + step / 2) - origin) // step).astype(int) for way in (-1, 1)
    )
    columns, rows = (last.max(axis=0) + 1).tolist()
    keys, things = [], []
    for offset in np.ndindex(4, 4):
        own = np.flatnonzero(np.all(first + offset <= last, axis=1))
        keys.append((first[own] + offset) @ (1, columns + 1))
        things.append(own)
    key = np.concatenate(keys)
    order = np.argsort(key, kind="stable")
    starts = np.searchsorted(key[order], np.arange(rows * (columns + 1))).reshape(rows, -1)
    return Mesh(float(origin[0]), float(origin[1]), step), starts, np.concatenate(things)[order]
