"""Refuses a job that is too large to cut or to plan, before the work is done."""

import math

from riskroute.runtime.errors import InputError
from riskroute.survey.fleet import line_speed, usable_s
from riskroute.survey.plot import Plot
from riskroute.survey.routing.pace import Pace

MAX_AREAS = 4000
MAX_LINES_KM = 10_000
MAX_LINES = 100_000
MAX_BATTERIES = 400
_ADVICE = "map less at a time, or give a larger --gsd"


def check_count(areas: int) -> None:
    if areas > MAX_AREAS:
        raise InputError(
            f"{areas:,} areas and corridors are more than the limit of {MAX_AREAS:,}; "
            "map fewer at a time"
        )


def check_size(plots: list[Plot], paces: list[Pace]) -> None:
    batteries = (
        plot.length_m / line_speed(pace) / usable_s(pace)
        for plot, pace in zip(plots, paces, strict=True)
    )
    needs = (
        ("km of lines", sum(plot.length_m for plot in plots) / 1000, MAX_LINES_KM),
        ("batteries", sum(batteries), MAX_BATTERIES),
        ("lines", sum(map(_lines, plots)), MAX_LINES),
    )
    for what, amount, most in needs:
        if amount > most:
            largest = max(plots, key=lambda plot: plot.length_m)
            raise InputError(
                f"the areas need about {amount:,.0f} {what}, and the limit is {most:,}; the "
                f"largest is {largest.area.id!r}, of {largest.wanted.area / 1e4:,.0f} ha: {_ADVICE}"
            )


def _lines(plot: Plot) -> float:
    """In a direction taken at random. Passes along a corridor are far fewer."""
    if plot.centre is not None:
        return plot.width_m / plot.spacing_m
    return plot.wanted.length / plot.spacing_m / math.pi
