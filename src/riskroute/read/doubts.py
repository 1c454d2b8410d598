"""Warnings about input that can be used but is probably not what was meant."""

from collections.abc import Sequence

import numpy as np

from riskroute.geo.distance import distance_km
from riskroute.model.arrays import Floats, Point
from riskroute.model.problem import Problem
from riskroute.read.gis.crs import PLANAR, fit_degrees
from riskroute.read.positions import Located
from riskroute.read.tables import units
from riskroute.read.tables.table import Table
from riskroute.runtime.errors import warn
from riskroute.style.wording import amount

FAR_KM = {True: 30.0, False: 150.0}  # on the globe, and on a plane
LONG_DRIVE_KM = 300.0
_HALF_EQUATOR_KM = 20_000.0


def warn_of_records(table: Table, records: Sequence[int], what: str) -> None:
    """One warning for all the records that share a fault."""
    if not len(records):
        return
    others = ", ".join(str(table.numbers[record]) for record in records[1:6])
    others += f" and {len(records) - 6:,} more" if len(records) > 6 else ""
    unit = table.unit + ("s" if len(records) > 2 else "")
    warn(f"{table.where(records[0])} {what}" + (f"; likewise {unit} {others}" if others else ""))


def doubt_positions(table: Table, located: Located, positions: Floats) -> None:
    if not len(positions) or located.crs == PLANAR:
        return
    if located.crs is not None:
        at_zero = ~positions.any(axis=1)
        if (
            at_zero.any()
            and not at_zero.all()
            and np.abs(positions[~at_zero]).max(axis=1).min() > 3
        ):
            records = [located.records[i] for i in np.flatnonzero(at_zero)]
            warn_of_records(table, records, "is at 0, 0, which often stands for no position")
    elif _other_unit(table, located):
        return
    elif np.median(np.abs(positions).max(axis=1)) > _HALF_EQUATOR_KM:
        warn(
            f"{table.source}: x and y are read as kilometres, but look like projected metres; "
            "if so, name their system, as in --crs EPSG:32618 (--crs planar ends this warning)"
        )
    elif _look_like_degrees(positions):
        warn(
            f"{table.source}: x and y are read as kilometres, but look like degrees; if they are "
            "longitude and latitude, use --crs EPSG:4326 (--crs planar ends this warning)"
        )


def _look_like_degrees(xy: Floats) -> bool:
    """A small patch, well away from the origin, given to many decimals."""
    if not (fit_degrees(xy) or fit_degrees(xy[:, ::-1])):
        return False
    span = np.ptp(xy, axis=0).max()

    def finer_than(decimals: int) -> bool:
        return bool(np.mean(np.abs(xy - xy.round(decimals)) > 1e-9) >= 0.5)

    compact = (span < 2 and finer_than(1)) or (span < 10 and finer_than(3))
    return compact and bool(np.abs(xy.mean(axis=0)).max() > max(3 * span, 2))


def doubt_base_unit(what: str, at: Point, table: Table, located: Located) -> None:
    if any(at) and (name := _other_unit(table, located)):
        warn(f"{what} at {at[0]:.10g},{at[1]:.10g} is in km, though {name!r} is not")


def _other_unit(table: Table, located: Located) -> str | None:
    """A column of the position that states another unit than km."""
    names = [table.header[column] for column in located.columns or ()]
    stated = ((name, units.split_header(name, units.LENGTH)[1]) for name in names)
    return next((name for name, unit in stated if unit and unit.symbol != "km"), None)


def doubt_bases(problem: Problem) -> None:
    sites, geographic = problem.sites.positions, problem.geographic
    if not len(sites) or problem.matrices is not None:
        return
    # Medians keep one stray site from hiding a misplaced base.
    spread = float(np.median(distance_km(sites, sites[len(sites) // 2], geographic)))
    far = max(FAR_KM[geographic], 3 * spread)
    for base in problem.bases:
        at = np.array(base.at)
        if problem.areas:
            sites = np.vstack([problem.sites.positions, problem.nearest_ground(at, problem.areas)])
        gap = float(distance_km(sites, at, geographic).min())
        if gap <= far:
            continue
        cause = misplacement(sites, at, geographic, min(gap / 5, far), "the base")
        if problem.crew.launch_points and not cause and gap <= max(far, LONG_DRIVE_KM):
            continue
        name = "the base" if len(problem.bases) == 1 else f"base {base.name!r}"
        warn(
            f"{name} at {at[0]:.10g},{at[1]:.10g} is {amount(gap)} km from the nearest site" + cause
        )


def misplacement(sites: Floats, at: Floats, geographic: bool, near_km: float, where: str) -> str:
    axes = "latitude and longitude" if geographic else "x and y"
    guesses = [(at[::-1], f"{axes} may be swapped, in {where} or in the sites")]
    guesses += [(at * signs, "a minus sign may be wrong") for signs in ((1, -1), (-1, 1), (-1, -1))]
    for guess, cause in guesses:
        gap = float(distance_km(sites, guess, geographic).min())
        if gap < near_km and not (geographic and abs(guess[0]) > 90):
            return f"; {cause}: {guess[0]:.10g},{guess[1]:.10g} is {amount(gap)} km from one"
    return ""


def doubt_zones(problem: Problem, source: str) -> None:
    """Zones in other coordinates than the sites would silently forbid nothing."""
    if not problem.risk.zones:
        return
    import shapely

    xy = problem.flown_outline[:, :: -1 if problem.geographic else 1]
    shapes = [zone.geometry for zone in problem.risk.zones]

    def near(points: Floats) -> bool:
        margin = max(2 * np.ptp(points, axis=0).max(), 0.5 if problem.geographic else 10)
        low, high = points.min(axis=0) - margin, points.max(axis=0) + margin
        turns = [(-360, 0), (0, 0), (360, 0)] if problem.geographic else [(0, 0)]
        boxes = (shapely.box(*(low + turn), *(high + turn)) for turn in turns)
        return any(shapely.intersects(box, shapes).any() for box in boxes)

    if not near(xy):
        order = "longitude, latitude" if problem.geographic else "x, y in km"
        swapped = ", and these look swapped" if near(xy[:, ::-1]) else ""
        warn(f"{source}: no zone is near the sites; coordinates are read as {order}{swapped}")
