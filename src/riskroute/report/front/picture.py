"""The picture of a front beside the map of a few of its paths."""

import math
import textwrap
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke

from riskroute.legs.scoring import score_flights
from riskroute.model.arrays import Floats
from riskroute.model.fleet import DroneType
from riskroute.model.plan import Flight
from riskroute.report.drawing import finish_map, one_line, render, start_map
from riskroute.report.scene import Scene
from riskroute.seek.answer import Answer, chance, headline, km
from riskroute.seek.front import INDEPENDENT_SITES_NOTE, Front, FrontPoint
from riskroute.seek.problem import geometry_of
from riskroute.style import palette
from riskroute.style.wording import counted

_MOST_NAMED_SITES = 40
_MOST_MARKED_POINTS = 150
_FLAT = 1e-3  # smaller failures cannot be told from 0 on a linear scale
_MARKERS = "osD"
_DASHES = ("-", (0, (4, 1.5)), "-")
_WIDTHS = (2.4, 1.7, 0.9)


def front_picture(front: Front, answer: Answer | None, format: str) -> bytes:
    return render(lambda: _figure(front, answer), format)


def _figure(front: Front, answer: Answer | None) -> Figure:
    figure = Figure(figsize=(13, 7), layout="constrained")
    chart, ground = figure.subplots(1, 2)
    shown = [answer.point] if answer else _samples(front)
    _draw_front(chart, front, shown)
    scene = _draw_map(ground, front, shown)
    left = {"x": 0.01, "ha": "left"}
    title = answer.sentence if answer else "What each extra kilometre buys"
    figure.suptitle(title, fontsize=13, fontweight="bold", **left)
    remarks = [headline(front), *front.notes, INDEPENDENT_SITES_NOTE]
    if len(set(scene.sizes)) > 1:
        remarks.append("Larger sites are likelier to hold the data.")
    if scene.zones:
        remarks.append("Hatched areas are no-fly zones.")
    if scene.sites_outside:
        remarks.append(f"Not in view: {counted(scene.sites_outside, 'distant site')}.")
    figure.supxlabel(textwrap.fill(" ".join(remarks), 200), size=8, color="#4d5862", **left)
    return figure


def _samples(front: Front) -> list[FrontPoint]:
    """Paths for even odds, for good odds, and the best of all."""
    floor = front[-1].failure
    points = [front.least_budget(floor + (1 - floor) * share) for share in (0.5, 0.02, 0.0)]
    return list(dict.fromkeys(filter(None, points)))


def _draw_front(axes: Axes, front: Front, shown: list[FrontPoint]) -> None:
    budgets, failures = np.array([(point.budget, point.failure) for point in front]).T
    end, possible = 1.05 * budgets[-1] or 1.0, failures > 0
    if possible.sum() > 1 and failures[possible][-1] < _FLAT:
        _draw_log_scale(axes, budgets[possible], failures[possible], shown)
        if possible.all():
            end = min(end, 1.5 * budgets[np.argmax(failures < _FLAT)] or end)
    marked = len(front) <= _MOST_MARKED_POINTS
    axes.step([0, *budgets, end], [1, *failures, failures[-1]], where="post", c=palette.INK, lw=1.2)
    axes.plot(budgets[: len(front) * marked], failures[: len(front) * marked], ".", c=palette.INK)
    for row, point in enumerate(shown):
        label = f"{km(point.budget)} km, failure {chance(point.failure)}, "
        label += counted(len(point.sites), "site")
        look: dict[str, Any] = {"color": palette.route_colour(row), "mec": "white", "ms": 10}
        look["clip_on"] = bool(point.budget > end)
        axes.plot(point.budget, point.failure, _MARKERS[row], label=label, **look)
    axes.set(xlabel="budget (km)", ylabel="chance of failure", xlim=(0, end), ylim=(0, 1.02))
    axes.grid()
    axes.legend(loc="upper right", framealpha=1)


def _draw_log_scale(axes: Axes, budgets: Floats, failures: Floats, shown: list[FrontPoint]) -> None:
    """Small failures on a scale of their own, leaving the main one to the steep part."""
    tail = axes.inset_axes((0.5, 0.4, 0.47, 0.42))
    tail.step(budgets, np.log10(failures), where="post", c=palette.INK, lw=1)
    for row, point in enumerate(shown):
        if point.failure:
            look: dict[str, Any] = {"color": palette.route_colour(row), "mec": "white", "ms": 8}
            tail.plot(point.budget, math.log10(point.failure), _MARKERS[row], **look)
    tail.locator_params("y", integer=True, nbins=6)
    tail.yaxis.set_major_formatter(lambda power, _: f"1e{power:.0f}" if power else "1")
    tail.set_title("The whole front, on a log scale", size=8)
    tail.tick_params(labelsize=7)
    tail.grid()


def _draw_map(axes: Axes, front: Front, shown: list[FrontPoint]) -> Scene:
    problem, geometry = front.problem, geometry_of(front.problem)
    flights = [Flight(tuple(geometry.sites.index[site] for site in p.sites)) for p in shown]
    plan = score_flights(geometry, flights)
    if problem.destination in (None, problem.origin):
        drones = [DroneType(plan.problem.drones[0].name)]
        plan = replace(plan, problem=replace(geometry, bases=geometry.bases[:1], drones=drones))
    scene = Scene(plan)
    start_map(axes, scene, 1.0)
    for row, (flight, line) in enumerate(zip(flights, scene.paths, strict=True)):
        if flight.sites and problem.destination is None:
            last = np.linalg.norm(line - scene.sites[flight.sites[-1]], axis=1)
            line = line[: len(line) - last[::-1].argmin()]
        _draw_path(axes, line, row)
    largest = min(max(120 / math.sqrt(len(scene.sites) + 1), 3), 13)
    colours = [palette.INK if visits else "#a5adb5" for visits in scene.visits]
    if colours:
        xs, ys = scene.sites.T
        axes.scatter(xs, ys, (largest * scene.sizes) ** 2, colours, lw=0, zorder=4)
    if len(scene.sites) <= _MOST_NAMED_SITES:
        halo = [withStroke(linewidth=2, foreground="white")]
        look: dict[str, Any] = {"textcoords": "offset points", "size": 8, "path_effects": halo}
        near_edge = np.quantile(axes.get_xlim(), 0.75)
        for name, at in zip(problem.ids, scene.sites, strict=True):
            side, shift = ("left", 5) if at[0] < near_edge else ("right", -5)
            label = axes.annotate(one_line(name, 20), at, (shift, -11), ha=side, **look)
            label.set_in_layout(False)
    finish_map(axes, scene)
    return scene


def _draw_path(axes: Axes, line: Floats, row: int) -> None:
    """With an arrow on its longest leg: with costs, the direction matters."""
    look: dict[str, Any] = {"color": palette.route_colour(row), "zorder": 3 - row / 10}
    axes.plot(*line.T, linestyle=_DASHES[row], linewidth=_WIDTHS[row], **look)
    legs = np.diff(line, axis=0)
    if legs.any():
        longest = np.linalg.norm(legs, axis=1).argmax()
        tail, head = (line[longest] + share * legs[longest] for share in (0.59, 0.6))
        arrow = {"arrowstyle": "-|>", "mutation_scale": 18, "shrinkA": 0, "shrinkB": 0, **look}
        axes.annotate("", head, tail, arrowprops=arrow)
