"""A plan's areas summed up for people, who think in fields and not in parts."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from riskroute.model.mapping.areas import Area
from riskroute.model.plan import Plan, Route, mission_of
from riskroute.model.problem import Skipped
from riskroute.style.wording import spans


class Tally(NamedTuple):
    hectares: float  # asked for
    mapped_hectares: float  # once the plan is flown, by it or by earlier ones
    done_hectares: float  # by earlier plans
    blocked_hectares: float
    photos: int  # along the lines of areas
    sites: int  # that are not parts
    visited: int  # of those


def tally(plan: Plan) -> Tally:
    coverage, problem = plan.coverage, plan.problem
    visited = {problem.sites.index[site] for route in plan.routes for site in route.sites}
    return Tally(
        math.fsum(own.hectares for own in coverage),
        math.fsum(own.hectares * own.share for own in coverage),
        math.fsum(own.hectares * own.done_share for own in coverage),
        math.fsum(own.hectares * own.blocked_share for own in coverage),
        sum(map(survey_photos, plan.routes)),
        len(problem.sites) - len(problem.parts),
        len(visited - problem.parts.keys()),
    )


def survey_photos(route: Route) -> int:
    return mission.survey_photos if (mission := mission_of(route)) else 0


class Fold(NamedTuple):
    """One site, or some parts of one area."""

    name: str  # such as "North field, parts 1-14"; for all its parts, the area's id alone
    ids: tuple[str, ...]


class Folder:
    """Shortens lists of sites in which parts stand."""

    def __init__(self, areas: Sequence[Area]) -> None:
        self._areas = areas
        # By a part's id: its area's row, and its number there.
        self.places = {
            part.id: (row, number)
            for row, area in enumerate(areas)
            for number, part in enumerate(area.parts, 1)
        }

    def stops(self, sites: Iterable[str]) -> Iterator[Fold]:
        """In the order flown, with parts of one area that follow each other as one stop."""
        for _, run in groupby(enumerate(sites), lambda own: self._key(*own)):
            yield self._fold([site for _, site in run])

    def skipped(self, records: Iterable[Skipped]) -> Iterator[tuple[Fold, Skipped]]:
        """The parts of an area that share a kind as one entry, with the record of the first."""
        groups: dict[object, list[Skipped]] = {}
        for at, record in enumerate(records):
            groups.setdefault((self._key(at, record.id), record.kind), []).append(record)
        for group in groups.values():
            group.sort(key=lambda record: self.places.get(record.id, (0, 0)))
            yield self._fold([record.id for record in group]), group[0]

    def _key(self, at: int, site: str) -> int:
        return self.places[site][0] if site in self.places else -1 - at

    def _fold(self, ids: list[str]) -> Fold:
        if ids[0] not in self.places:
            return Fold(ids[0], tuple(ids))
        area, numbers = self._areas[self.places[ids[0]][0]], [self.places[own][1] for own in ids]
        which = f", part{'s' * (len(numbers) > 1)} {spans(numbers)}"
        return Fold(area.id + which * (len(set(numbers)) < len(area.parts)), tuple(ids))
