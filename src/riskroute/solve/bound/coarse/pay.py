"""What a route earns for its load, as the highest of lines in its hazard."""

from typing import NamedTuple

import numpy as np

from riskroute.model.arrays import Floats
from riskroute.runtime.formulas import Amount


class Pay(NamedTuple):
    """A route with load W and survival S earns W * per_load(S) + drone_value * S.

    That is convex in the hazard, so it is the highest of `height(W, r) - r * hazard` over rates r.
    """

    drone_value: float
    bend: float  # 0 pays the survival itself; near 1, -ln(1 - survival), which adds over backups

    def per_load(self, survival: Amount) -> Amount:
        return -np.log1p(-self.bend * survival) / self.bend if self.bend else survival

    def odds(self, survival: Amount) -> Amount:
        """How fast `per_load` falls with hazard."""
        return survival / (1 - self.bend * survival)

    def rate(self, load: Amount, survival: Amount) -> Floats:
        """What a route loses for each further unit of hazard."""
        return np.asarray(load * self.odds(survival) + self.drone_value * survival)

    def survival_at(self, load: Amount, rate: Amount) -> Floats:
        """Of the route with this load that loses `rate` for each unit of hazard."""
        half = (load + self.drone_value + self.bend * rate) / 2
        root = np.sqrt(np.maximum(half * half - self.bend * self.drone_value * rate, 0.0))
        return np.minimum(rate / np.maximum(half + root, 1e-100), 1.0 if self.bend else np.inf)

    def line(self, load: Amount, rate: Amount, survival: Amount) -> Floats:
        """Earnings plus `rate` times the hazard. The least over all survivals is the height."""
        earned = load * self.per_load(survival) + self.drone_value * survival
        return earned - rate * np.log(survival)

    def height(self, load: Amount, rate: Amount) -> Floats:
        return self.line(load, rate, self.survival_at(load, rate))

    def softness(self, load: Amount, rate: Amount) -> Floats:
        """From this load on, exp(height / softness) is convex in the load."""
        survival = self.survival_at(load, rate)
        odds = self.odds(survival)
        curvature = rate + np.maximum(rate - self.drone_value, 0.0) * self.bend * odds
        return curvature * (self.per_load(survival) / odds) ** 2


def peak_between(rates: Floats, tables: Floats) -> Floats:
    """For each two neighbouring rates, a bound at all rates between them, from those at the two.

    A route's line less r * (1 - ln r) is convex in r, so it lies under its chord.
    """
    rest = tables - rates * (1 - np.log(rates))
    slope = np.diff(rest) / np.diff(rates)
    peak = np.clip(np.exp(np.minimum(slope, 700.0)), rates[:-1], rates[1:])
    return peak * (1 - np.log(peak)) + rest[..., :-1] + slope * (peak - rates[:-1])
