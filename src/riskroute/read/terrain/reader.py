"""The terrain of a job, from one elevation raster or a folder of them."""

import math
from pathlib import Path

import numpy as np

from riskroute.geo.chart import Chart, chart_for
from riskroute.geo.raster import Grid
from riskroute.model.arrays import Floats
from riskroute.model.problem import Problem
from riskroute.model.surroundings import MAX_TERRAIN_CELLS, Terrain
from riskroute.read.gis.datum import doubt_datum
from riskroute.read.terrain import doubts
from riskroute.read.terrain.heights import Heights
from riskroute.read.terrain.mosaic import (
    Mosaic,
    cell_m,
    heights_at,
    merged,
    mosaics,
    read_mosaic,
    widened,
)
from riskroute.read.terrain.tiles import Tile, find_tiles
from riskroute.runtime.errors import warn

ROOM_KM = 0.3
FARTHEST_DETOUR_KM = 10.0  # and half the job's width
FEWEST_CELLS = 25


def read_terrain(path: Path, problem: Problem, most_cells: int = MAX_TERRAIN_CELLS) -> Terrain:
    """The window round the problem's places, and round the zones that flights may go round."""
    tiles = find_tiles(path)
    found = mosaics(tiles, _area(problem))
    if not found:
        raise doubts.misses_the_job(path, tiles, problem)
    used = [tile for mosaic in found for tile, *_ in mosaic.tiles]
    doubts.doubt_unit(used)
    for grid, tile in {own.grid.crs: (own.grid, own.tiles[0][0]) for own in found}.values():
        doubt_datum(grid.xy(np.array([grid.shape[::-1]]) / 2), grid.crs, str(tile.path))
    grid, heights, coarsened = _window(path, found, most_cells)
    if coarsened:
        warn(
            f"{path}: the job spans more than {most_cells:,} cells, so they are joined into cells "
            f"of {cell_m(grid):.3g} m that keep the highest ground; flights err on the high side"
            + ", but for the cells round a launch point"
            * bool(problem.crew.launch_points)
        )
        homes = problem.crew.launch_points or problem.bases
        _restore_ground(grid, heights, used, np.array([own.at for own in homes]))
    doubts.doubt_cover(path, used, grid, heights, problem)
    return Terrain(heights, grid.transform, grid.crs, path.absolute().name)


def _window(path: Path, found: list[Mosaic], most_cells: int) -> tuple[Grid, Heights, bool]:
    layers = [read_mosaic(mosaic, most_cells) for mosaic in found]
    for _, heights in layers:
        doubts.drop_zero_fill(path, heights)
    doubts.doubt_overlaps(found, layers)
    finest = found[0].grid
    while (excess := math.prod(widened(layers).shape) / most_cells) > 1:
        allowed = int(0.9 * layers[0][1].size / excess)
        if allowed < FEWEST_CELLS:
            warn(f"{found[0].tiles[0][0].path} is left out, as it is too small for so wide a job")
            found, layers = found[1:], layers[1:]
        else:
            layers[0] = read_mosaic(found[0], allowed)
            doubts.drop_zero_fill(None, layers[0][1])
    return *merged(layers), layers[0][0] != finest


def _restore_ground(grid: Grid, heights: Heights, tiles: list[Tile], homes: Floats) -> None:
    """Heights are flown above the take-off point, so raising that would lower every flight."""
    cells, grounds = grid.cells(homes), np.full(len(homes), np.nan)
    for row in np.flatnonzero(grid.holds(cells)):
        home = homes[[row]]
        exact = (
            heights_at(own.grid, own.read(0, own.grid.shape[0]), home)[0]
            for own in mosaics(tiles, home)
        )
        grounds[row] = next((height for height in exact if not math.isnan(height)), np.nan)
    # Where two share a cell the lower ground counts, which raises the flights from the other.
    for at in np.argsort(-grounds)[: np.isfinite(grounds).sum()]:
        column, row = cells[at].astype(int)
        heights[row : row + 2, column : column + 2] = grounds[at]


def _area(problem: Problem) -> Floats:
    """Positions all over the ground that is needed, starting with a take-off point."""
    chart = chart_for(problem)
    xy = chart.project(problem.flown_outline)[:, :2]
    # The ground beneath a tall thing is needed wherever a flight may meet it.
    radius_m = max([0.0, *(each.radius_m for each in problem.obstacles)])
    widths_m = [own.width_m or problem.survey.width_m or 0.0 for own in problem.areas]
    room = ROOM_KM + (radius_m + max(widths_m, default=0.0) / 2) / 1000
    box = np.array([xy.min(axis=0) - room, xy.max(axis=0) + room])
    if problem.risk.zones:
        box = _round_zones(box, room + problem.clearance_m / 1000, chart, problem)
    mesh = np.stack(np.meshgrid(*np.linspace(box[0], box[1], 17).T), axis=-1).reshape(-1, 2)
    return np.vstack([problem.places[-1:], chart.positions(mesh)])


def _round_zones(box: Floats, room: float, chart: Chart, problem: Problem) -> Floats:
    """Widened to hold every zone that reaches into it, and those that these touch."""
    import shapely

    farthest = FARTHEST_DETOUR_KM + np.ptp(box, axis=0).max() / 2
    limit = box + np.array([[-farthest], [farthest]])
    outlines = (shapely.get_coordinates(zone.geometry)[:, ::-1] for zone in problem.risk.zones)
    charted = [chart.project(outline)[:, :2] for outline in outlines]
    lows = np.array([xy.min(axis=0) for xy in charted]) - room
    highs = np.array([xy.max(axis=0) for xy in charted]) + room
    while True:
        met = np.all((lows < box[1]) & (highs > box[0]), axis=1)
        corners = np.vstack([box, lows[met], highs[met]]).clip(*limit)
        wider = np.array([corners.min(axis=0), corners.max(axis=0)])
        if np.array_equal(wider, box):
            return box
        box = wider
