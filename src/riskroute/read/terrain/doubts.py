"""What is wrong or doubtful about a raster, for this job."""

import math
from itertools import combinations
from pathlib import Path

import numpy as np

from riskroute.geo.raster import Grid
from riskroute.model.arrays import Bools, Floats
from riskroute.model.mapping.areas import Area
from riskroute.model.problem import Problem
from riskroute.read.tables import headers
from riskroute.read.terrain.heights import STATE_THE_UNIT, Heights
from riskroute.read.terrain.mosaic import Mosaic, heights_at, outline
from riskroute.read.terrain.tiles import Tile
from riskroute.runtime.errors import InputError, warn
from riskroute.style.wording import counted

# Ground that is all higher than this does not drop to exactly 0 from one cell to the next.
INLAND_M = 50.0
# Few places on land are lower.
SEA_BED_M = -30.0
DISAGREEMENT_M = 15.0
SAMPLES = 250_000


def misses_the_job(path: Path, tiles: list[Tile], problem: Problem) -> InputError:
    return InputError(
        f"{path} does not cover the job: it spans {_extent(tiles)}, "
        f"and the sites and bases {_span(problem.flown_outline)}"
    )


def doubt_unit(tiles: list[Tile]) -> None:
    if tile := next((own for own in tiles if own.unit_m is None and own.hints_at_feet), None):
        warn(
            f"{tile.path} does not state the unit of its heights. They are read as metres, but "
            f"may be feet, as {tile.hints_at_feet}; say which, as with {STATE_THE_UNIT}"
        )


def drop_zero_fill(path: Path | None, heights: Heights) -> None:
    """Clipping or warping a raster often fills its corners with zeros, without saying so."""
    zeros = heights == 0
    lowest = heights.min(where=~zeros & ~np.isnan(heights), initial=np.inf)
    if zeros.any() and INLAND_M < lowest < np.inf:
        heights[zeros] = np.nan
        if path is not None:
            warn(f"{path}: heights of 0 are taken as voids, as all others are over {lowest:.0f} m")


def doubt_overlaps(found: list[Mosaic], layers: list[tuple[Grid, Heights]]) -> None:
    for first, second in combinations(range(len(layers)), 2):
        grid, heights = layers[first]
        cells, own = _sample(heights, SAMPLES // 100)
        differences = np.abs(own - heights_at(*layers[second], grid.positions(cells)))
        differences = differences[~np.isnan(differences)]
        if len(differences) and (usual := np.median(differences)) > DISAGREEMENT_M:
            one, other = (found[i].tiles[0][0].path for i in (first, second))
            warn(
                f"{one} and {other} differ by about {usual:,.0f} m where they overlap, and the "
                "first counts there; are their heights in the same unit, above the same datum?"
            )
            return


def doubt_cover(
    path: Path, tiles: list[Tile], grid: Grid, heights: Heights, problem: Problem
) -> None:
    places, count = problem.places, len(problem.sites)
    unknown = np.flatnonzero(np.isnan(heights_at(grid, heights, places)))
    covered = _covered(tiles, places[unknown])
    flown_from = {end for drone in problem.drones for end in problem.ends(drone)}
    for place, inside in zip(unknown.tolist(), covered, strict=True):
        if place in flown_from and not problem.crew.launch_points:
            base = problem.bases[place - problem.first_base]
            what = "the base" if len(problem.bases) == 1 else f"base {base.name!r}"
            where = (
                f"at a void in {path}"
                if inside
                else f"outside {path}, which spans {_extent(tiles)}"
            )
            raise InputError(
                f"{what} at {base.at[0]:.10g},{base.at[1]:.10g} is {where}; "
                "heights are measured from the ground there"
            )
    areas = {area.id for area in problem.areas}
    for rows, fault in ((unknown[~covered], "does not cover"), (unknown[covered], "has voids at")):
        names = [problem.sites.ids[row] for row in rows if row < count]
        if names := [name for name in names if name not in areas]:
            warn(
                f"{path} {fault} {counted(len(names), 'site')}, which cannot be flown to: "
                + headers.listed(names, 6)
            )
    if names := [own.id for own in problem.areas if _has_gap(own, grid, heights)]:
        warn(
            f"{path} lacks heights for some of {counted(len(names), 'area')}, and no line is flown "
            f"over a gap: {headers.listed(names, 6)}"
        )
    flown = problem.flown_outline
    _doubt_between(path, tiles, grid, heights, flown[~np.isnan(heights_at(grid, heights, flown))])


def _has_gap(area: Area, grid: Grid, heights: Heights) -> bool:
    """At its corners. Voids within it are among those between the sites."""
    import shapely

    corners = shapely.get_coordinates(area.geometry)[:, ::-1]
    return bool(np.isnan(heights_at(grid, heights, corners)).any())


def _doubt_between(
    path: Path, tiles: list[Tile], grid: Grid, heights: Heights, places: Floats
) -> None:
    import shapely

    hull = shapely.multipoints(grid.cells(places)).convex_hull.buffer(1.5)
    gaps = np.flatnonzero(np.isnan(heights))
    cells = np.column_stack(np.divmod(gaps[:: len(gaps) // SAMPLES + 1], heights.shape[1])[::-1])
    if len(cells := cells[shapely.contains_xy(hull, cells)]):
        at = grid.positions(cells[[len(cells) // 2]])
        fault = "has voids" if _covered(tiles, at)[0] else "does not cover all the ground"
        warn(
            f"{path} {fault} between the sites, as at {at[0, 0]:.5f},{at[0, 1]:.5f}; "
            "no leg is flown over a gap"
        )
    cells, own = _sample(heights, SAMPLES)
    low = own < SEA_BED_M
    if len(deep := own[low][shapely.contains_xy(hull, cells[low])]):
        warn(
            f"{path} goes down to {deep.min():,.0f} m between the sites. Flights follow it, "
            "so it must show the surface of any water, not its bed"
        )


def _sample(heights: Heights, most: int) -> tuple[Floats, Heights]:
    step = math.isqrt(heights.size // most) + 1
    rows, columns = np.mgrid[: len(heights) : step, : heights.shape[1] : step].reshape(2, -1)
    return np.column_stack([columns, rows]), heights[rows, columns]


def _covered(tiles: list[Tile], positions: Floats) -> Bools:
    return np.any([tile.grid.holds(tile.grid.cells(positions)) for tile in tiles], axis=0)


def _extent(tiles: list[Tile]) -> str:
    return _span(np.vstack([outline(tile.grid) for tile in tiles]))


def _span(positions: Floats) -> str:
    positions = positions[np.all(np.abs(positions) <= (91, 361), axis=1)]
    if not len(positions):
        return "no place on the Earth (is its coordinate system right?)"
    (south, west), (north, east) = positions.min(axis=0), positions.max(axis=0)
    return f"latitudes {south:.4f} to {north:.4f} and longitudes {west:.4f} to {east:.4f}"
