"""Figures worded and grouped for people, alike on the terminal, the page and the picture."""

import math
from collections.abc import Sequence

from riskroute.model.mapping.tally import tally
from riskroute.model.plan import Plan, Route
from riskroute.style.wording import amount, counted, hectare_words


def percent(chance: float, *, fine: bool = False) -> str:
    """A chance, never rounded to a certainty that it is not."""
    if chance <= 0 or chance >= 1:
        return "0%" if chance <= 0 else "100%"
    if chance < 1e-4 or chance > 1 - 1e-4:
        return "<0.01%" if chance < 0.5 else ">99.99%"
    return f"{chance:.2%}" if fine or min(chance, 1 - chance) < 0.01 else f"{chance:.1%}"


def rough(value: float) -> str:
    """Three significant digits, or the whole number if that has more."""
    if 99.95 <= abs(value) < 1e15:
        return f"{value:,.0f}"
    return f"{value:#.3g}" if value else "0"


def alike(values: Sequence[float]) -> list[str]:
    """Numbers with the same decimals, to be read in a column."""
    largest = max(map(abs, values))
    if largest < 1e-4:
        return [rough(value) for value in values]
    decimals = max(3 - math.floor(math.log10(largest)), 0)
    return [f"{round(value, decimals) + 0.0:,.{decimals}f}" for value in values]


def drone_name(route: Route) -> str:
    return f"{route.drone_type} {route.drone}"


def bound_remark(plan: Plan) -> str:
    if plan.upper_bound is None or plan.gap is None:
        return ""
    if plan.gap == 0:
        return "proven optimal"
    return f"gap {percent(plan.gap)} to the upper bound of {amount(plan.upper_bound)}"


def summary_line(plan: Plan) -> str:
    sums, amounts = tally(plan), []
    if plan.problem.areas:
        amounts.append(
            f"{hectare_words(sums.mapped_hectares)} of {hectare_words(sums.hectares)} ha"
        )
    if sums.sites or not amounts:
        amounts.append(f"{sums.visited:,} of {counted(sums.sites, 'site')}")
    bound = f" ({bound_remark(plan)})" if plan.upper_bound is not None else ""
    return (
        f"Expected value {amount(plan.expected_value)}{bound}; {' and '.join(amounts)} "
        f"in {counted(len(plan.routes), 'flight')}, {rough(plan.length_km)} km"
    )


def round_step(least: float) -> float:
    """The smallest of 1, 2 and 5 times a power of ten that is at least this."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(step * power for step in (1, 2, 5, 10) if step * power >= least * (1 - 1e-12))


def loss_groups(drones_lost: Sequence[float], most: int = 8) -> list[tuple[str, float]]:
    """The chances of losing so many drones in at most `most` rows, with rare tails folded in."""
    likely = [count for count, chance in enumerate(drones_lost) if chance >= max(drones_lost) / 500]
    low, high, end = likely[0], likely[-1], len(drones_lost)
    width = math.ceil((high - low + 1) / most)
    starts = [0, *range(low + width, high + 1, width)]
    if len(starts) == 1:
        # One row for every count would say nothing, so the likely count stands apart.
        starts = sorted({0, low, low + 1} - {end})
    rows = []
    for start, stop in zip(starts, [*starts[1:], end], strict=True):
        label = f"{start:,}" if stop == start + 1 else f"{start:,} to {stop - 1:,}"
        rows.append((label, min(sum(drones_lost[start:stop]), 1.0)))
    return [row for row in rows if row[1]]


def certain_loss(drones_lost: Sequence[float]) -> str:
    """A sentence in place of a table of one row; empty if the trials differ."""
    count, *others = (count for count, chance in enumerate(drones_lost) if chance)
    if others:
        return ""
    return f"Every trial lost {counted(count, 'drone')}." if count else "No trial lost a drone."
