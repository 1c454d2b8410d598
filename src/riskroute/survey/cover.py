"""Turns a problem's areas and corridors into parts."""

from dataclasses import replace

import numpy as np
import shapely

from riskroute.legs.zones.atlas import Atlas
from riskroute.legs.zones.shapes import Shapes, as_array
from riskroute.model.fields import declared
from riskroute.model.mapping.areas import Area, Part, part_id
from riskroute.model.problem import Problem, Skipped
from riskroute.model.sites import Sites
from riskroute.runtime.errors import InputError
from riskroute.survey.cutting import Cutter, Lines, cut_all
from riskroute.survey.fences import atlas_of, zone_named
from riskroute.survey.fleet import Fleet
from riskroute.survey.grounds import grounds_of
from riskroute.survey.limits import check_count, check_size
from riskroute.survey.patterns import pattern_of
from riskroute.survey.plot import Plot, plot_of
from riskroute.survey.slivers import with_slivers_joined

# In edges and lines tried; a million take about a second.
JOB_EFFORT, AREA_EFFORT = 2e6, 1e6
ROUNDING_M2 = 0.1


def cover(problem: Problem) -> Problem:
    """The problem with the site of each uncut area replaced by the sites of its parts."""
    index = problem.sites.index
    uncut = [area for area in problem.areas if not area.parts and area.id in index]
    if not uncut:
        return problem
    check_count(len(uncut))
    atlas = atlas_of(problem)
    plots = [plot_of(area, problem, atlas) for area in uncut]
    parts = _parts(plots, problem)
    cut = {
        plot.area.id: _area(plot, *parts.get(plot.area.id, ([], as_array([])))) for plot in plots
    }
    left_out = [_left_out(plot, atlas) for plot in plots if not cut[plot.area.id].parts]
    return replace(
        problem,
        sites=_sites(problem.sites, cut),
        areas=[cut.get(area.id, area) for area in problem.areas],
        left_out=[*problem.left_out, *left_out],
    )


def _parts(plots: list[Plot], problem: Problem) -> dict[str, tuple[list[Lines], Shapes]]:
    """With the ground of each."""
    fleet = Fleet(problem, len(plots))
    paces = [fleet.pace_for(plot) for plot in plots]
    check_size(plots, paces)
    # Half of the effort is shared out equally, and half by size.
    lengths = np.array([plot.length_m + 1 for plot in plots])
    efforts = np.minimum(JOB_EFFORT * (1 / len(plots) + lengths / lengths.sum()) / 2, AREA_EFFORT)
    cutters = {}
    for plot, pace, effort in zip(plots, paces, efforts, strict=True):
        pattern = pattern_of(plot, pace, effort)
        if len(pattern.points):
            cutters[plot.area.id] = Cutter(pattern, plot, pace, fleet)
    parts = dict(zip(cutters, cut_all(list(cutters.values())), strict=True))
    return {
        name: with_slivers_joined(
            parts[name], grounds_of(parts[name], plot), cutters[name].may_run_on
        )
        for plot in plots
        if (name := plot.area.id) in parts
    }


def _area(plot: Plot, pattern: list[Lines], grounds: Shapes) -> Area:
    area, sheet = plot.area, plot.sheet
    sizes, undone_m2 = shapely.area(grounds), plot.undone.area
    blocked_m2 = undone_m2 - float(sizes.sum())
    if sizes.any() and (plot.fence.is_empty or blocked_m2 < ROUNDING_M2):
        sizes, blocked_m2 = sizes * (undone_m2 / sizes.sum()), 0.0
    # A part whose ground others have taken need not be flown.
    useful = np.flatnonzero(sizes > 0)
    parts: list[Part] = []
    for row, ground in zip(useful, sheet.placed(grounds[useful]), strict=True):
        points = iter(sheet.positions(np.concatenate(pattern[row])).tolist())
        lines = tuple(tuple(next(points) for _ in line) for line in pattern[row])
        parts.append(Part(part_id(area.id, len(parts) + 1), lines, ground, float(sizes[row])))
    return replace(
        area,
        geometry=area.geometry if plot.centre is None else sheet.placed(as_array([plot.whole]))[0],
        area_m2=plot.whole.area,
        parts=tuple(parts),
        width_m=plot.width_m or None,
        done_m2=max(plot.whole.area - undone_m2, 0.0),
        blocked_m2=blocked_m2,
    )


def _left_out(plot: Plot, atlas: Atlas | None) -> Skipped:
    name = plot.area.id
    if plot.undone.is_empty and not plot.whole.is_empty:
        return Skipped(name, "already collected", "done")
    if atlas is None or plot.fence.is_empty:
        raise InputError(f"area {name!r} has no extent; give it as a point, or leave it out")
    zone = zone_named(atlas, plot.sheet, plot.undone)
    reason = f"cut off by a no-fly zone: inside no-fly zone {zone} or its clearance"
    return Skipped(name, reason, "no_fly")


def _sites(sites: Sites, cut: dict[str, Area]) -> Sites:
    """Value goes with the ground. So does hazard, so that all the parts run the risk once."""
    counts = [len(cut[name].parts) if name in cut else 1 for name in sites.ids]
    rows = np.repeat(np.arange(len(sites)), counts)
    ids, positions = [sites.ids[row] for row in rows], sites.positions[rows]
    columns = {each.name: np.array(getattr(sites, each.name))[rows] for each in declared(Sites)}
    for name, area in cut.items():
        if not area.parts:
            continue
        if taken := next((part.id for part in area.parts if part.id in sites.index), None):
            raise InputError(f"id {taken!r} is needed for a part of area {name!r}; rename it")
        own = slice(*np.searchsorted(rows, [sites.index[name], sites.index[name] + 1]))
        sizes = np.array([part.area_m2 for part in area.parts])
        ids[own] = [part.id for part in area.parts]
        positions[own] = [part.lines[0][0] for part in area.parts]
        columns["values"][own] *= sizes / area.area_m2
        columns["risks"][own] = -np.expm1(np.log1p(-columns["risks"][own]) * sizes / sizes.sum())
        # A part has no time on site, and is not a tall thing.
        for column in ("minutes", "heights_m", "radii_m"):
            columns[column][own] = 0
    return Sites(positions, ids=ids, geographic=sites.geographic, **columns)
