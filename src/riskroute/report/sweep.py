"""The plot of a sweep: value, coverage and losses against what is varied."""

import math
import textwrap

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from riskroute.model.mapping.tally import tally
from riskroute.model.risk import INDEPENDENCE_NOTE
from riskroute.model.variables import VARIABLES
from riskroute.planning.sweeping import Sweep
from riskroute.report.drawing import one_line, render
from riskroute.style import palette
from riskroute.style.wording import amount, hectare_words

_MOST_TICKS = 10


def sweep_picture(sweep: Sweep, format: str) -> bytes:
    return render(lambda: _figure(sweep), format)


def _figure(sweep: Sweep) -> Figure:
    rows, problem, sums = sweep.rows, sweep.plans[0].problem, tally(sweep.plans[0])
    # Each has its figures, and the most that they can be.
    panels: dict[str, tuple[list[float], float | None]] = {
        "Expected value": ([row.expected_value for row in rows], None)
    }
    if problem.areas:
        panels["Hectares mapped"] = [row.hectares for row in rows], sums.hectares
    if sums.sites or not problem.areas:
        panels["Sites visited"] = [row.sites for row in rows], sums.sites
    panels["Expected drones lost"] = [row.expected_losses for row in rows], None

    figure = Figure(figsize=(3.7 * len(panels), 3.7), layout="constrained")
    for number, (title, (figures, most)) in enumerate(panels.items()):
        axes = figure.add_subplot(1, len(panels), number + 1)
        axes.set_title(title, loc="left", fontweight="bold")
        _draw(axes, _lay_values(axes, sweep), figures, most, palette.route_colour(number))
    remarks = textwrap.fill(" ".join([*sweep.notes, INDEPENDENCE_NOTE]), 55 * len(panels))
    figure.supxlabel(remarks, size=8, color=palette.SKIPPED, x=0.01, ha="left")
    return figure


def _lay_values(axes: Axes, sweep: Sweep) -> list[float]:
    """Labels the horizontal axis, and gives each row's place on it."""
    values, field = [row.value for row in sweep.rows], VARIABLES[sweep.vary]
    unit = f" ({field.kind.unit})" * (field.kind.unit not in ("", "value"))
    whose = f" of type {one_line(sweep.drone_type, 24)}" if sweep.drone_type else ""
    axes.set_xlabel(sweep.vary.replace("-", " ") + unit + whose)
    if math.isinf(values[-1]) or len(values) == 1:
        every = math.ceil(len(values) / _MOST_TICKS)
        axes.set_xticks(range(len(values))[::-every], map(amount, values[::-every]))
        return list(range(len(values)))
    axes.locator_params("x", integer=field.kind.type is int, steps=[1, 2, 5, 10])
    return values


def _draw(
    axes: Axes, places: list[float], figures: list[float], most: float | None, colour: str
) -> None:
    axes.plot(places, figures, "o-", color=colour, markersize=4, clip_on=False, zorder=3)
    if most:
        label = f"{most:,}" if isinstance(most, int) else hectare_words(most)
        axes.axhline(most, color=palette.SKIPPED, linestyle="--", linewidth=0.8)
        at = {"xycoords": ("axes fraction", "data"), "textcoords": "offset points"}
        axes.annotate(f"all {label}", (0, most), (4, 3), size=8, **at)  # type: ignore[arg-type]
    low, high = min(0, *figures), max(most or 0, *figures)
    room = 0.1 * (high - low) or 1.0
    axes.set_ylim(low - room * (low < 0), high + room)
    axes.locator_params("y", integer=all(isinstance(own, int) for own in figures), nbins=6)
    axes.yaxis.set_major_formatter(lambda value, _: amount(round(value, 12)))
    axes.grid()
