"""The trade-off between budget and failure, and the measures that compare two of them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from riskroute.model import checks
from riskroute.model.problem import Skipped
from riskroute.seek.problem import SeekProblem

# Sums taken in another order differ by about this share, and still count as equal.
ROUNDING = 1e-12
BUDGET = checks.Rule("a number of at least 0", lambda x: x >= 0)
INDEPENDENT_SITES_NOTE = "Sites are taken as independent, and the drone as never lost."


@dataclass(frozen=True)
class FrontPoint:
    """Visiting `sites` in order with `budget` kilometres fails with probability `failure`.

    `length_km` is the whole path; any budget beyond it is kept for collecting.
    """

    budget: float
    failure: float
    sites: tuple[str, ...]
    length_km: float


@dataclass(frozen=True, eq=False, repr=False)
class Front:
    """Points by rising budget and falling failure. Index it or loop over it like a tuple.

    `method` is the one that ran, and `exact` says whether the front is proven optimal.
    """

    problem: SeekProblem
    points: tuple[FrontPoint, ...]
    method: str
    exact: bool
    skipped: tuple[Skipped, ...] = ()
    notes: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.points)

    def __iter__(self) -> Iterator[FrontPoint]:
        return iter(self.points)

    def __getitem__(self, index: int) -> FrontPoint:
        return self.points[index]

    def __repr__(self) -> str:
        return f"<Front: {len(self)} points by {self.method}>"

    def least_failure(self, budget: float) -> FrontPoint | None:
        """The best point within the budget, or None if even the direct flight is too long."""
        most = checks.number(budget, BUDGET, "the budget") * (1 + ROUNDING)
        return next((point for point in reversed(self.points) if point.budget <= most), None)

    def least_budget(self, max_failure: float) -> FrontPoint | None:
        """The cheapest point within the limit, or None; `front[-1]` is then the nearest to it."""
        most = checks.number(max_failure, checks.PROBABILITY, "the failure limit") * (1 + ROUNDING)
        return next((point for point in self.points if point.failure <= most), None)

    def area(self, *, up_to: float | None = None) -> float:
        """Failure integrated over budgets from 0 to `up_to`, by default the last point's."""
        end = self[-1].budget if up_to is None else checks.number(up_to, checks.AMOUNT, "up_to")
        steps = [(0.0, 1.0), *((min(point.budget, end), point.failure) for point in self), (end, 0)]
        return math.fsum((right - left) * height for (left, height), (right, _) in pairwise(steps))

    def error(self, exact: "Front", *, up_to: float | None = None) -> float:
        """area / exact area - 1, both up to the larger of the two last budgets.

        To compare more than two fronts, pass the largest budget in any of them as `up_to`.
        """
        return self._area_ratio(exact, up_to) - 1

    def lift(self, random: "Front", *, up_to: float | None = None) -> float:
        """1 - area / random area, over the same range as `error`. Higher is better."""
        return 1 - self._area_ratio(random, up_to)

    def _area_ratio(self, other: "Front", up_to: float | None) -> float:
        end = max(self[-1].budget, other[-1].budget) if up_to is None else up_to
        own, others = self.area(up_to=end), other.area(up_to=end)
        if others == 0:
            return math.inf if own else 1.0
        return own / others
