"""The static map."""

import math
import textwrap
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection, LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.markers import MarkerStyle
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path

from riskroute.model.plan import Plan
from riskroute.model.risk import INDEPENDENCE_NOTE
from riskroute.report.drawing import (
    finish_map,
    name_at,
    one_line,
    outline,
    render,
    start_map,
    zone_layers,
)
from riskroute.report.figures import summary_line
from riskroute.report.ground_picture import (
    TRANSIT,
    draw_ground,
    draw_lines,
    draw_names,
    ground_layers,
    map_scale,
)
from riskroute.report.lettering import flight_numbers, stop_numbers
from riskroute.report.scene import BACKUP_RING, Scene
from riskroute.style import palette
from riskroute.style.wording import counted

WIDTH_IN = 9.5
LEGEND_COLUMNS = 6
DRIVE_WIDTH = 3.0
LAUNCH: dict[str, Any] = {"linestyle": "", "marker": "D", "mfc": "white", "mec": palette.INK}
RANGE: dict[str, Any] = {"fc": (palette.LINK, 0.06), "ec": palette.LINK, "ls": ":", "lw": 1.1}
WAVES = MarkerStyle(Path.make_compound_path(Path.arc(-40, 40), Path.arc(140, 220)))
LABEL_ROOM = (0.045, 0.02)  # of the map's width: across, and up


def picture_bytes(plan: Plan, title: str, format: str) -> bytes:
    return render(lambda: _figure(Scene(plan), title), format)


def _figure(scene: Scene, title: str) -> Figure:
    plan = scene.plan
    west, south, east, north = scene.view
    shape = min(max((north - south) / (east - west), 0.5), 1.1)
    figure = Figure(figsize=(WIDTH_IN, WIDTH_IN * shape))
    axes = figure.add_axes((0, 0, 1, 1))  # saving widens the picture to take in the lettering
    start_map(axes, scene, shape)
    if scene.features:
        draw_ground(axes, scene)
        draw_names(axes, scene, WIDTH_IN)
    if scene.radio.rings:
        axes.add_artist(PathPatch(outline(scene.radio.rings), zorder=1.2, **RANGE))
    _draw_drives(axes, scene)
    _draw_flights(axes, scene)
    _draw_sites(axes, scene)
    finish_map(axes, scene)
    _draw_wind(axes, scene)

    beside: dict[str, Any] = {"xycoords": "axes fraction", "textcoords": "offset points"}
    axes.annotate(summary_line(plan), (0, 1), (0, 8), size=10, **beside)
    if plan.violations:
        faults = f"Do not fly: breaks {counted(len(plan.violations), 'rule')}"
        title = f"{faults}. {title}"
    colour = palette.NO_FLY if plan.violations else palette.INK
    axes.set_title(one_line(title, 70), loc="left", size=15, weight="bold", color=colour, pad=24)
    notes = [one_line(note, 300).rstrip(".") + "." for note in plan.notes[:3]]
    finish = [f"The work ends at {scene.itinerary.finish()}."] if plan.days else []
    remarks = " ".join([*finish, *scene.remarks(), INDEPENDENCE_NOTE, *notes])
    marks = scene.marks()
    rows = math.ceil(len(marks) / LEGEND_COLUMNS)
    below = -44 - 14 * rows
    axes.annotate(textwrap.fill(remarks, 150), (0, 0), (0, below), va="top", size=8, **beside)
    axes.legend(
        [_key(mark) for mark in marks],
        [palette.LEGEND[mark] for mark in marks],
        loc="upper left",
        bbox_to_anchor=(0, -0.47 / (WIDTH_IN * shape)),
        borderaxespad=0,
        ncols=math.ceil(len(marks) / rows),
        frameon=False,
    )
    return figure


def _key(mark: str) -> Artist | tuple[Artist, ...]:
    if mark in ("no_fly", "hazard", "overhead"):
        return tuple(Patch(**layer) for layer in zone_layers(mark))
    blue = palette.ROUTES[0]
    if mark in palette.GROUNDS:
        return tuple(Patch(**layer) for layer in ground_layers(mark))
    if mark in ("flight", "lines"):
        return Line2D([], [], color=blue)
    if mark == "transit":
        return Line2D([], [], color=blue, linewidth=0.8, linestyle=TRANSIT)
    if mark == "base":
        return Line2D([], [], linestyle="", marker="s", color=palette.INK)
    if mark == "drive":
        return Line2D([], [], color=palette.DRIVE, linewidth=DRIVE_WIDTH)
    if mark == "launch":
        return Line2D([], [], ms=7, **LAUNCH)
    if mark == "tall":
        return Line2D([], [], linestyle="", marker="^", color=palette.INK, mfc="none", ms=9)
    if mark == "link":
        return Patch(**RANGE)
    if mark == "sends":
        return Line2D([], [], linestyle="", marker=WAVES, color=palette.INK, mfc="none", ms=11)
    if mark == "skipped":
        return Line2D([], [], linestyle="", marker="x", color=palette.SKIPPED)
    dot = Line2D([], [], linestyle="", marker="o", color=blue)
    ring = Line2D([], [], linestyle="", marker="o", color=palette.INK, mfc="white", ms=10)
    return (ring, dot) if mark == "backup" else dot


def _draw_drives(axes: Axes, scene: Scene) -> None:
    if not scene.launches:
        return
    crowded = len(scene.launches) > 60
    width = DRIVE_WIDTH / (2 if crowded else 1)
    roads = LineCollection(scene.drives, colors=palette.DRIVE, linewidths=width, zorder=1.5)
    axes.add_collection(roads, False)
    points = np.array([own.xy for own in scene.launches])
    axes.plot(*points.T, ms=3.5 if crowded else 7, mew=0.6 if crowded else 1, zorder=5.5, **LAUNCH)
    room, named = np.ptp(axes.get_xlim()) * np.array(LABEL_ROOM) * (1 + crowded), points[:0]
    for own, at in zip(scene.launches, stop_numbers(scene, map_scale(axes, WIDTH_IN)), strict=True):
        if not (np.abs(named - at) < room).all(axis=1).any():
            named = np.vstack([named, at])
            name_at(axes, own.label, at, (0, -3), size=8)


def _draw_flights(axes: Axes, scene: Scene) -> None:
    colours = [palette.route_colour(row) for row in range(len(scene.paths))]
    width = 1.3 if len(scene.sites) < 1000 and len(scene.paths) < 100 else 0.6
    if scene.features:
        draw_lines(axes, scene, WIDTH_IN)
    else:
        axes.add_collection(LineCollection(scene.paths, colors=colours, linewidths=width), False)
    for row, (x, y) in flight_numbers(scene, map_scale(axes, WIDTH_IN)).items():
        badge = {"boxstyle": "round,pad=0.25", "facecolor": "white", "edgecolor": colours[row]}
        axes.text(x, y, str(row + 1), ha="center", va="center", size=8, bbox=badge, zorder=5)


def _draw_sites(axes: Axes, scene: Scene) -> None:
    largest = min(max(230 / math.sqrt(len(scene.sites) + 1), 3), 13)  # points across
    areas = (largest * scene.sizes) ** 2
    skipped = scene.visits == 0
    x, y = scene.sites.T
    thin = largest / 13
    axes.scatter(x[skipped], y[skipped], areas[skipped], palette.SKIPPED, marker="x", lw=thin)
    backups, visited = scene.visits > 1, np.flatnonzero(scene.visits)
    rings = (largest * (scene.sizes[backups] + BACKUP_RING)) ** 2
    axes.scatter(x[backups], y[backups], rings, "white", ec=palette.INK, lw=thin, zorder=3)
    colours = [palette.route_colour(scene.flights_at[row][0]) for row in visited]
    axes.scatter(x[visited], y[visited], areas[visited], colours, ec="w", lw=thin / 2, zorder=3)
    if len(sends := np.vstack([np.empty((0, 3)), *scene.radio.sends])):
        waves: dict[str, Any] = {
            "marker": WAVES,
            "ec": palette.INK,
            "lw": 0.8 * thin,
            "zorder": 2.5,
        }
        axes.scatter(sends[:, 0], sends[:, 1], (largest * sends[:, 2]) ** 2, "none", **waves)
    if scene.tall:
        xy = np.array([(own.x, own.y) for own in scene.tall])
        across = [2 * own.radius for own in scene.tall]
        reach = EllipseCollection(across, across, 0, units="xy", offsets=xy, fc=(palette.INK, 0.12))
        reach.set_offset_transform(axes.transData)
        axes.add_collection(reach, False)
        triangle: dict[str, Any] = {"marker": (3, 0, 0), "ec": palette.INK, "lw": 0.8 * thin}
        axes.scatter(xy[:, 0], xy[:, 1], (1.7 * largest) ** 2, "none", **triangle)


def _draw_wind(axes: Axes, scene: Scene) -> None:
    weather = scene.plan.problem.weather
    if weather.wind_ms and scene.projection.kind != "polar":
        axes.text(
            0.06,
            0.92,
            "wind",
            transform=axes.transAxes,
            rotation=(turn := (270 - weather.wind_from_deg) % 360) - 180 * (90 < turn < 270),
            ha="center",
            va="center",
            bbox={"boxstyle": "larrow" if 90 < turn < 270 else "rarrow", "fc": "w", "lw": 0.8},
            zorder=7,
        )
