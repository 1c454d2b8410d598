"""Finds an earlier plan's parts among today's, which another wind may have cut differently."""

from itertools import groupby

import numpy as np

from riskroute.model.mapping.areas import Part
from riskroute.model.plan import Plan, Route
from riskroute.model.problem import Problem


class SameGround:
    def __init__(self, earlier: Plan, problem: Problem) -> None:
        self._problem = problem
        flown = {site for route in earlier.routes for site in route.sites}
        self._old = {part.id: part for part in earlier.problem.parts.values() if part.id in flown}
        self._area_of = {part.id: area.id for area in problem.areas for part in area.parts}
        self._heirs: dict[str, list[int]] = {name: [] for name in self._old}
        if not self._old or earlier.problem.geographic != problem.geographic:
            return
        import shapely

        old, areas = list(self._old.values()), earlier.problem.areas
        was_in = {part.id: area.id for area in areas for part in area.parts}
        grounds = shapely.make_valid([part.ground for part in old])
        tree = shapely.STRtree(grounds)
        for row, part in problem.parts.items():
            near, ground = np.sort(tree.query(part.ground)), shapely.make_valid(part.ground)
            shared = shapely.area(shapely.intersection(grounds[near], ground))
            if shared.sum() > ground.area / 2:
                # Features may lie on each other, as for two sensors.
                own = [was_in[old[i].id] == self._area_of[part.id] for i in near]
                self._heirs[old[near[np.argmax(shared * np.where(own, 2, 1))]].id].append(row)

    def rows(self, route: Route) -> list[int]:
        """Today's sites and parts for the route, in its order."""
        problem, rows = self._problem, []
        for site in route.sites:
            if site in self._old:
                rows += self._heirs[site]
            elif (row := problem.sites.index.get(site)) is not None and row not in problem.parts:
                rows.append(row)
        if self.backwards(route, rows) is not None:
            return rows
        # Lines that run another way than before are flown in their new pattern's order.
        runs = [list(run) for _, run in groupby(rows, self._whole)]
        return [row for run in runs for row in sorted(run, reverse=run[0] > run[-1])]

    def backwards(self, route: Route, rows: list[int]) -> frozenset[int] | None:
        """The parts to enter at their far ends. None unless all have the lines that it flew."""
        ways = {
            _ends(self._old[site], site in route.backwards)
            for site in route.sites
            if site in self._old
        }
        parts = {row: self._problem.parts[row] for row in rows if row in self._problem.parts}
        turned = frozenset(row for row, part in parts.items() if _ends(part, False) not in ways)
        return turned if all(_ends(parts[row], True) in ways for row in turned) else None

    def _whole(self, row: int) -> object:
        return self._area_of.get(self._problem.sites.ids[row], row)


def _ends(part: Part, backwards: bool) -> tuple[object, ...]:
    ends = part.lines[0][0], part.lines[-1][-1]
    return ends[::-1] if backwards else ends
