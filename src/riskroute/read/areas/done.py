"""The ground that earlier plans mapped. Another wind cuts other parts, so names do not count."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from riskroute.geo.chart import SHORTEST_DEGREE_KM
from riskroute.legs.zones.shapes import area_of
from riskroute.model.mapping.areas import Area
from riskroute.model.problem import Problem
from riskroute.read.areas.shapes import is_line
from riskroute.read.collected.done import Mapped
from riskroute.runtime.errors import InputError, warn

# A GSD this much coarser is worth a word.
COARSER = 1.1


def with_done_ground(problem: Problem, earlier: Sequence[Mapped]) -> Problem:
    """Ground counts for every area that needs the same sensor, whatever it was called then."""
    found: dict[str, list[Any]] = {area.id: [] for area in problem.areas}
    reaches = [_reach(area, problem) for area in problem.areas]
    for plan in earlier:
        if plan.problem.geographic != problem.geographic:
            raise InputError(f"{plan.source} is in another kind of coordinates than this job")
        pairs = list(_grounds(plan, problem))
        tree, met = shapely.STRtree([ground for ground, _ in pairs]), False
        for area, reach in zip(problem.areas, reaches, strict=True):
            near = np.sort(tree.query(area.geometry, "dwithin", reach))
            own = [pairs[i][0] for i in near if pairs[i][1] == _sensor(problem, area)]
            found[area.id] += own
            met |= bool(own)
        then, now = plan.problem.survey.gsd_cm or 0.0, problem.survey.gsd_cm or 0.0
        if pairs and not met:
            warn(f"{plan.source} maps no ground of these areas, with the sensors that they need")
        elif met and then > COARSER * now:
            warn(f"{plan.source} counts as done, though its GSD is {then:.3g} cm, not {now:.3g} cm")
    areas = [
        replace(area, done=area_of(shapely.union_all(own))) if (own := found[area.id]) else area
        for area in problem.areas
    ]
    return replace(problem, areas=areas)


def _grounds(plan: Mapped, today: Problem) -> Iterator[tuple[Any, str]]:
    """Each with its sensor, which a plan does not keep for an area that was all done."""
    for area in plan.problem.areas:
        grounds = [part.ground for part in area.parts if part.id in plan.flown]
        grounds += [] if area.done is None else [area.done]
        sensor = _sensor(plan.problem if area.parts else today, area)
        for ground in shapely.make_valid(grounds):
            if not (ground := area_of(ground)).is_empty:
                yield ground, sensor


def _sensor(problem: Problem, area: Area) -> str:
    row = problem.sites.index.get(area.parts[0].id if area.parts else area.id)
    return "" if row is None else problem.sites.sensors[row].casefold()


def _reach(area: Area, problem: Problem) -> float:
    """No less than how far a corridor's ground lies from its line, in the job's coordinates."""
    if not is_line(area.geometry):
        return 0.0
    km = (area.width_m or problem.survey.width_m or problem.survey.optics.footprint_m[0]) / 1000
    poleward = np.radians(min(np.abs(area.geometry.bounds[1::2]).max(), 89))
    return km / (SHORTEST_DEGREE_KM * np.cos(poleward)) if problem.geographic else km
