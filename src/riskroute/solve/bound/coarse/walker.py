"""What both kinds of pricing over walks share. A walk may repeat a site that it has forgotten."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np
from scipy import sparse

from riskroute.model.arrays import Floats, Ints
from riskroute.solve.bound.coarse.detours import FAR, Layout, Singles
from riskroute.solve.bound.coarse.memory import States
from riskroute.solve.bound.coarse.pay import Pay, peak_between
from riskroute.solve.bound.effort import Effort
from riskroute.solve.bound.network import Network

# Twice what single precision can lose at one visit, as a share of the largest sum.
ROUNDING = 1e-6
NEARLY_PROFITABLE = 0.02
LONGEST_WALK = 300
MOVES_A_STATE = 4  # of a memory, roughly
_LEAST_RATE = 1e-9


class Tariff(NamedTuple):
    """What a walk gets and pays."""

    loads: Floats
    prices: Floats  # none negative
    flights: Floats  # a price for each drone type
    tolls: sparse.coo_array  # on legs; no true route pays more of these than it gets in rebates
    rebates: Floats


class Flown(NamedTuple):
    """The walks in use. Tables are finest near them, which never affects whether a table holds."""

    loads: Floats
    survivals: Floats
    types: Ints


class Profits(NamedTuple):
    """By [first site, band of rates]."""

    most: Floats  # no route makes more
    loads: Floats  # and none holds less


class Walker(ABC):
    """Prices one drone type's walks."""

    ROUNDS_A_CHECK: int  # how many calls of `good_walks` take as long as one of `profits`

    def __init__(self, network: Network, drone_type: int, bend: float, effort: Effort) -> None:
        self.network, self.drone_type, self._effort = network, drone_type, effort
        self._pay, self._layout = Pay(network.profile.drone_value, bend), Layout(network)
        self._survival = np.maximum(network.best_survival, 1e-300)
        self._least_entry = np.minimum(network.hazard[:-1, :-1].min(axis=1), FAR)

    @abstractmethod
    def good_walks(
        self, states: States, tariff: Tariff, flown: Flown, turn: int, grade: int
    ) -> list[Ints]:
        """Rows of stops that seem profitable, some empty. Each turn looks somewhere else.

        If there are two lists, `profits` cannot rule out a blend of two rows in the same place.
        """

    @abstractmethod
    def profits(self, states: States, tariff: Tariff, flown: Flown, grade: int) -> Profits | None:
        """A higher grade is tighter and slower. None if time ran out."""

    @abstractmethod
    def most_moves(self, tariff: Tariff, flown: Flown) -> float:
        """Of a memory whose tables still fit."""

    def _fixed(self, tariff: Tariff) -> float:
        profile = self.network.profile
        return profile.drone_value + profile.flight_cost + float(tariff.flights[self.drone_type])

    def _usual_rates(self, tariff: Tariff, high: float, count: int) -> Floats:
        """A route with a profit earns more than its fixed costs, and its rate is higher still."""
        low = max(0.999 * self._fixed(tariff), _LEAST_RATE)
        return in_single(np.linspace(low**0.5, max(high, 1.1 * low) ** 0.5, count) ** 2)

    def _high_rates(self, tariff: Tariff, above: float, count: int) -> Floats:
        """In growing steps, to beyond the rate of any route."""
        turns = np.arange(1, count + 1)
        spread = max(self._highest_rate(tariff.loads) / above, 1) ** (turns / count) ** 2
        return in_single(above * 1.03**turns * spread)

    def _highest_rate(self, loads: Floats) -> float:
        """A route with little hazard holds only near sites, and few of them."""
        hazards = np.concatenate([[0.0], np.geomspace(1e-4, 50, 200), [np.inf]])
        near = loads @ (-np.log(self._survival)[:, None] <= hazards[1:])
        order = np.argsort(self._least_entry / np.maximum(loads, 1e-100))
        few = np.interp(hazards[1:], np.cumsum(self._least_entry[order]), np.cumsum(loads[order]))
        most = np.minimum(near, few + loads.max())
        return float(np.max(self._pay.rate(most, np.exp(-hazards[:-1]))))

    def _after_take_off(self, entered: Singles, rates: Singles) -> Floats:
        """Whole lines by [first site, rate], from what entering each site brings."""
        hazard, cost = np.hsplit(self._layout.first, 2)
        # Costs beyond all earnings can round by more than the visits' slack allows for.
        slack = ROUNDING * self.network.profile.max_sites * np.maximum(-entered, 0.0)
        return np.asarray(entered.astype(float) + slack - rates * hazard - cost)

    def _profits(self, tariff: Tariff, rates: Floats, lines: Floats) -> Profits:
        """From the best lines by [first site, rate]."""
        survival = self._survival[:, None]
        loads = (rates[:-1] - self._pay.drone_value * survival) / self._pay.odds(survival)
        loads, earned = np.maximum(loads, tariff.loads[:, None]), peak_between(rates, lines)
        # A route below the lowest rate earns less than that.
        earned[:, 0], loads[:, 0] = np.maximum(earned[:, 0], rates[0]), tariff.loads
        return Profits(earned - self._fixed(tariff), loads)


def shifts(turn: int) -> tuple[float, float]:
    """Points that fill the unit square evenly, turn by turn."""
    return turn * 0.754878 % 1, turn * 0.569840 % 1


def in_single(numbers: Floats) -> Floats:
    return numbers.astype(np.float32).astype(float)
