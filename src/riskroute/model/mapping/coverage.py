"""How much of each area some flights map."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from riskroute.model.mapping.areas import Area


class Coverage(NamedTuple):
    """Shares are of the whole area or corridor."""

    id: str
    hectares: float
    share: float  # mapped once the plan is flown, by it or by earlier ones
    done_share: float  # by earlier plans
    blocked_share: float  # that no-fly zones make impossible

    @property
    def planned_hectares(self) -> float:
        return self.hectares * (self.share - self.done_share)


def coverage_of(areas: Sequence[Area], visited: Collection[str]) -> tuple[Coverage, ...]:
    def of(area: Area) -> Coverage:
        flown_m2 = sum(part.area_m2 for part in area.parts if part.id in visited)
        amounts = flown_m2 + area.done_m2, area.done_m2, area.blocked_m2
        shares = (min(round(m2 / (area.area_m2 or 1.0), 6), 1.0) for m2 in amounts)
        return Coverage(area.id, area.area_m2 / 1e4, *shares)

    return tuple(map(of, areas))
