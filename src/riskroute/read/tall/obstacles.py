"""What stays in the way though it is no site of the job."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from riskroute.geo.distance import distance_km
from riskroute.model.arrays import Bools, Floats
from riskroute.model.problem import Problem
from riskroute.model.sites import Sites
from riskroute.model.surroundings import TALL_CLEARANCE_M, Obstacle
from riskroute.read.columns.outermost import Size
from riskroute.read.columns.roles import doubt_unused, find_by_meaning
from riskroute.read.doubts import warn_of_records
from riskroute.read.records import Records
from riskroute.read.tables import headers
from riskroute.read.tables.numbers import is_blank
from riskroute.read.tall.sizes import find_size, size_numbers
from riskroute.runtime.errors import warn
from riskroute.style.wording import amount, counted

# Farther than this beyond the job, no detour meets a thing.
FAR_KM = 100.0


def left_standing(
    records: Records, sites: Sites, kept: Sequence[int], places: Floats, lowest_m: float = 0.0
) -> list[Obstacle]:
    """The tall ones among the sites that are not kept, and among the records filtered out.

    With --cover, a line or polygon that reaches flights at `lowest_m` stands all over its shape.
    """
    gone = np.ones(len(sites), bool)
    gone[list(kept)] = False
    groups = [(records, sites.heights_m * gone, sites.radii_m)]
    if records.dropped_ids:
        groups.append((records.filtered_out, *_filtered_sizes(records, sites)))
    standing = []
    for own, heights, radii in groups:
        for row in np.flatnonzero((heights > 0) & is_near(own.positions, places, own.geographic)):
            tall = Obstacle(own.positions[row], heights[row], radii[row], own.ids[row])
            if tall.name in own.shapes or (own.layout.cover and own.table.geometries is not None):
                from riskroute.read.areas.heights import standing_for

                standing += standing_for(tall, own, int(row), lowest_m)
            else:
                standing.append(tall)
    return standing


def is_near(positions: Floats, places: Floats, geographic: bool) -> Bools:
    reach_km = 2 * distance_km(places, places[-1], geographic).max() + FAR_KM
    return distance_km(positions, places[-1], geographic) <= reach_km


def _filtered_sizes(records: Records, sites: Sites) -> tuple[Floats, Floats]:
    """These records refuse no job, so a size that cannot be read is taken as the largest."""
    dropped = records.filtered_out
    table, rows = dropped.table, np.array(dropped.located.records, int)

    def read(role: str, size: Size | None, others: Floats, tall: Bools) -> Floats:
        if size is None:
            return np.zeros(len(dropped))
        values = size_numbers(dropped, role, size)
        largest = max(np.nan_to_num(values).max(initial=0), others.max(initial=0))
        outcome = f"is taken as the largest, {amount(largest)} m" if largest else "is ignored"
        fault = f"is filtered out, but may be in the way; its {role} cannot be read and {outcome}"
        warn_of_records(table, np.unique(rows[np.isnan(values) & tall]).tolist(), fault)
        return np.nan_to_num(values, nan=largest)

    height, radius = (_find_filtered(records, role) for role in ("height_m", "radius_m"))
    if height is None:
        unseen = [i for i in records.unused() if all(map(is_blank, records.table.cells(i)))]
        doubt_unused(table, unseen, ["height_m"])
    else:
        stated = (row for row, cell in enumerate(table.cells(height.column)) if not is_blank(cell))
        fault = "is filtered out and has a height, but no position at which to keep clear of it"
        warn_of_records(table, sorted(set(stated).difference(rows.tolist())), fault)
    heights = read("height_m", height, sites.heights_m, np.ones(len(dropped), bool))
    return heights, read("radius_m", radius, sites.radii_m, heights > 0)


def _find_filtered(records: Records, role: str) -> Size | None:
    """The column may well be blank in all the records that are kept."""
    others = {name: own for name, own in records.served.items() if name != role}
    dropped = replace(records.filtered_out, served=others)
    if (found := find_size(dropped, role)) is not None:
        return found
    if role in records.served:
        return find_size(replace(records, served=others, checked=False), role)
    # Its cells may all be unreadable.
    column = find_by_meaning(dropped.table, role, "m", dropped.unused(), any_cells=True)
    return None if column is None else Size(column)


def doubt_tall(problem: Problem, records: Records) -> None:
    sites, source = problem.sites, records.table.source
    tall = np.flatnonzero(sites.heights_m)
    level = [drone.altitude_m is None for drone in problem.drones]
    advice = "only if you give --altitude" if all(level) else "only if their type has an altitude_m"
    if any(level) and len(tall) and "height_m" not in records.served:
        warn(f"flights clear the tall sites {advice}")
    elif any(level) and len(tall):
        name = records.table.header[records.served["height_m"][0]]
        warn(
            f"{source}: the column {name!r}{' (read as height_m)' * (name != 'height_m')} has "
            f"sites up to {amount(sites.heights_m.max())} m tall, but flights clear them {advice}"
        )
    elif any(level) and problem.obstacles:
        warn(f"flights clear the obstacles {advice}")
    thin = [sites.ids[row] for row in tall if not sites.radii_m[row]]
    thin += [own.name for own in problem.obstacles if own.height_m and not own.radius_m]
    if thin and not all(level):
        warn(
            f"no radius_m is given for {counted(len(thin), 'tall thing')} "
            f"({headers.listed(thin, 4)}), so flights may pass {TALL_CLEARANCE_M:g} m from the "
            "centre; give one for any with a rotor, arms or guy wires"
        )
