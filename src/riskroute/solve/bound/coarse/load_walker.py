"""Prices walks that risk alone keeps short, by tables over their load. It ignores all limits."""

from typing import NamedTuple

import numpy as np

from riskroute.model.arrays import Floats, Ints
from riskroute.runtime.lanes import LANES
from riskroute.solve.bound.coarse.detours import FAR, Detours, Singles
from riskroute.solve.bound.coarse.load_table import LoadTable, fill, trace
from riskroute.solve.bound.coarse.memory import States
from riskroute.solve.bound.coarse.walker import (
    LONGEST_WALK,
    MOVES_A_STATE,
    NEARLY_PROFITABLE,
    ROUNDING,
    Flown,
    Profits,
    Tariff,
    Walker,
    shifts,
)

_STATES_A_CALL = 400_000
_MOST_LEVELS = 250
_MOST_ENTRIES = 3_000_000  # levels times states: about 200 MB


class _Grid(NamedTuple):
    """Where a table has entries."""

    rates: Floats  # `LANES` of them
    loads: Floats  # evenly spaced


def _finer(tariff: Tariff, step: float, wanted: int, entries: float) -> int:
    """Into how many parts to cut a step, in a table that has this many entries before."""
    if np.all(tariff.loads % step == 0):
        return 1
    return max(1, min(wanted, int(_MOST_ENTRIES / entries)))


class LoadWalker(Walker):
    ROUNDS_A_CHECK = 6

    def good_walks(
        self, states: States, tariff: Tariff, flown: Flown, turn: int, grade: int
    ) -> list[Ints]:
        """From each first site, the walk that seems best."""
        rate, step, levels = self._reach(tariff, flown)
        rates = self._usual_rates(tariff, rate * (1 + 0.1 * shifts(turn)[0]), LANES)
        detours = self._layout.detours(states, tariff.tolls)
        finer = _finer(tariff, step, 2**grade, levels * states.of_site[-1])
        grid = _Grid(rates, step / finer * np.arange(levels * finer, dtype=float))
        table = self._table(detours, tariff, grid, None)
        lines, work = self._fill(detours, table)
        self._effort.count(work)
        if lines is None:
            return []
        sites = np.flatnonzero(lines.max(axis=1) > self._fixed(tariff) - NEARLY_PROFITABLE)
        stops = np.full((len(sites), min(2 * levels, LONGEST_WALK)), -1, dtype=np.int32)
        stops[:, 0] = sites
        parts = zip(
            *(np.array_split(each, 8) for each in (lines[sites].argmax(axis=1), stops)), strict=True
        )
        self._effort.map(lambda part: trace(detours, table, *part), parts)
        self._effort.count(1000 * int(np.sum(stops >= 0)) + detours.others.size)
        return [stops]

    def profits(self, states: States, tariff: Tariff, flown: Flown, grade: int) -> Profits | None:
        rate, step, levels = self._reach(tariff, flown)
        rates = self._usual_rates(tariff, rate, (3 if grade else 1) * LANES)
        rates = np.append(rates, self._high_rates(tariff, rates[-1], LANES))
        kept = min(levels, tariff.loads.max() / step + 3)
        finer = _finer(tariff, step, 2 ** (grade + 1), kept * states.of_site[-1])
        detours = self._layout.detours(states, tariff.tolls)

        def at(own: Floats) -> tuple[Floats | None, int]:
            """Heavy loads seldom pay, so a rougher table will do for them."""
            heavy = _Grid(own, step * np.arange(levels, levels * (4 + 2 * grade), dtype=float))
            ceiling = self._ceiling(tariff, own, heavy.loads[-1]).repeat(np.diff(states.of_site), 0)
            table = self._table(detours, tariff, heavy, ceiling)
            filled, work = self._fill(detours, table)
            if filled is None:
                return None, work
            light = _Grid(own, step / finer * np.arange(levels * finer + 1.0))
            table = self._table(detours, tariff, light, table.best[0].copy())
            lines, more = self._fill(detours, table)
            return lines, work + more

        parts = self._effort.map(at, rates.reshape(-1, LANES))
        self._effort.count(sum(work for _, work in parts))
        lines = [own for own, _ in parts if own is not None]
        if len(lines) * LANES < len(rates):
            return None
        return self._profits(tariff, rates, np.hstack(lines))

    def most_moves(self, tariff: Tariff, flown: Flown) -> float:
        return MOVES_A_STATE * _MOST_ENTRIES / self._reach(tariff, flown)[2]

    def _reach(self, tariff: Tariff, flown: Flown) -> tuple[float, float, int]:
        """The highest rate, the step of load and the levels that cover the walks in use."""
        loads, rate = tariff.loads, self._pay.rate(flown.loads, flown.survivals).max(initial=1.0)
        load = 1.3 * flown.loads.max(initial=loads.max())
        step = float(loads.max() if np.ptp(loads) == 0 else loads.mean() / 2) or 1.0
        step = max(step, load / _MOST_LEVELS)
        return 1.05 * float(rate), step, int(load / step) + 4

    def _ceiling(self, tariff: Tariff, rates: Floats, load: float) -> Floats:
        """[site, rate]: a bound from this load on that ignores order, and counts each site once.

        The hazard to come is at least that of the way home, and that of entering the sites.
        """
        pay, home = self._pay, np.minimum(self.network.home.hazard, FAR)[:, None]
        least = np.full((len(home), len(rates)), np.inf)
        for share in (0.0, 0.5, 1.0):
            costs = tariff.prices[:, None] + share * rates * self._least_entry[:, None]
            for survival in pay.survival_at(load, rates) * 0.8 ** np.arange(24)[:, None]:
                gains = np.maximum(tariff.loads[:, None] * pay.per_load(survival) - costs, 0)
                bound = pay.line(load, rates, survival) + gains.sum(axis=0)
                least = np.minimum(least, bound + share * rates * home)
        return least

    def _table(
        self, detours: Detours, tariff: Tariff, grid: _Grid, top: Floats | Singles | None
    ) -> LoadTable:
        """With only its top level filled. If none is given, walks end there, and can be traced."""
        pay, rates, loads = self._pay, grid.rates, grid.loads[:, None]
        step, levels, landed = grid.loads[1] - grid.loads[0], len(loads), pay.height(loads, rates)
        kept = levels if top is None else min(levels, int(tariff.loads.max() / step) + 3)
        best = np.empty((kept, detours.states.of_site[-1], LANES), dtype=np.float32)
        best[(levels - 1) % kept] = landed[-1] if top is None else top
        slack = ROUNDING * (np.abs(landed[1:]).max() + tariff.rebates.max())
        return LoadTable(
            rates.astype(np.float32),
            tariff.loads / step,
            (tariff.prices - tariff.rebates - slack).astype(np.float32),
            landed.astype(np.float32),
            (1 / (8 * pay.softness(loads, rates))).astype(np.float32),
            (step * pay.per_load(pay.survival_at(loads[-1], rates))).astype(np.float32),
            best,
            np.zeros((kept, len(detours.blocks) - 1, LANES), dtype=np.float32),
        )

    def _fill(self, detours: Detours, table: LoadTable) -> tuple[Floats | None, int]:
        """The best line by [first site, rate], unless time ran out, and the work done."""
        states, work = table.best.shape[1], 0
        entered = np.full((states + 1, LANES), -FAR, dtype=np.float32)
        at_once = 1 + _STATES_A_CALL // (states + 30 * len(table.steps))
        for high in range(len(table.landed) - 1, 0, -at_once):
            if self._effort.over:
                return None, work
            work += 3 * fill(detours, table, high, max(high - at_once, 0), entered)
        return self._after_take_off(entered[detours.states.of_site[:-1]], table.rates), work
