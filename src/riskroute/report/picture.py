"""The static map."""

import io
import math
import re
import textwrap
import warnings

import matplotlib.style
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path
from matplotlib.patheffects import withStroke

from riskroute.errors import warn
from riskroute.model.plan import Plan
from riskroute.model.risk import INDEPENDENCE_NOTE
from riskroute.report import palette
from riskroute.report.figures import round_step, summary_line
from riskroute.report.scene import Scene
from riskroute.wording import counted

WIDTH_IN = 10
DOTS_PER_INCH = 150
_STYLE = {
    "text.parse_math": False,
    "svg.hashsalt": "riskroute",
    "hatch.linewidth": 0.6,
    "font.size": 9,
    "axes.edgecolor": "#c5cacd",
    "axes.facecolor": palette.GROUND,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": palette.GRID,
    "text.color": palette.INK,
}
_NO_DATE = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def picture_bytes(plan: Plan, title: str, format: str) -> bytes:
    content = io.BytesIO()
    with (
        matplotlib.style.context(["default", _STYLE]),
        warnings.catch_warnings(record=True) as complaints,
    ):
        warnings.simplefilter("always")
        figure = _figure(Scene(plan), title)
        figure.savefig(content, format=format, dpi=DOTS_PER_INCH, metadata=_NO_DATE[format])
    if any("missing from font" in str(complaint.message) for complaint in complaints):
        warn("the map's font lacks some letters of your names; an .html report shows them all")
    return content.getvalue()


def _line(text: str, most: int) -> str:
    text = _UNPRINTABLE.sub(" ", text)
    return text if len(text) <= most else text[: most - 1] + "\N{HORIZONTAL ELLIPSIS}"


def _figure(scene: Scene, title: str) -> Figure:
    plan = scene.plan
    west, south, east, north = scene.view
    shape = min(max((north - south) / (east - west), 0.5), 1.1)
    figure = Figure(figsize=(WIDTH_IN, WIDTH_IN * shape + 1.2), layout="constrained")
    axes = figure.add_subplot()
    half_width = max(east - west, (north - south) / shape) / 2
    x, y = (west + east) / 2, (south + north) / 2
    axes.set_xlim(x - half_width, x + half_width)
    axes.set_ylim(y - half_width * shape, y + half_width * shape)
    axes.set_aspect("equal")
    _draw_zones(axes, scene)
    _draw_flights(axes, scene)
    _draw_sites(axes, scene)
    _draw_bases(axes, scene)
    _draw_frame(axes, scene)

    axes.set_title(_line(title, 70), loc="left", fontsize=15, fontweight="bold", pad=24)
    top = {"xycoords": "axes fraction", "textcoords": "offset points", "xytext": (0, 8)}
    axes.annotate(summary_line(plan), (0, 1), fontsize=10, **top)
    if plan.violations:
        faults = f"Do not fly: breaks {counted(len(plan.violations), 'rule')}"
        box = {"facecolor": "white", "edgecolor": palette.NO_FLY, "linewidth": 2, "pad": 6}
        axes.text(0.5, 0.96, faults, transform=axes.transAxes, ha="center", size=13, bbox=box)
    below = {"xycoords": "axes fraction", "textcoords": "offset points", "xytext": (0, -58)}
    notes = [_line(note, 300).rstrip(".") + "." for note in plan.notes[:3]]
    remarks = " ".join([*scene.remarks(), INDEPENDENCE_NOTE, *notes])
    axes.annotate(textwrap.fill(remarks, 150), (0, 0), va="top", size=8, color="#4d5862", **below)
    marks = scene.marks()
    axes.legend(
        [_key(mark) for mark in marks],
        [palette.LEGEND[mark] for mark in marks],
        loc="upper left",
        bbox_to_anchor=(0, -0.47 / (WIDTH_IN * shape)),
        borderaxespad=0,
        ncols=len(marks),
        frameon=False,
    )
    return figure


def _zone_style(no_fly: bool) -> dict[str, object]:
    colour = palette.NO_FLY if no_fly else palette.HAZARD
    return {"facecolor": (colour, 0.13), "edgecolor": colour, "hatch": "////" if no_fly else ".."}


def _key(mark: str) -> Artist:
    if mark in ("no_fly", "hazard"):
        return Patch(**_zone_style(mark == "no_fly"))
    blue = palette.ROUTES[0]
    if mark == "flight":
        return Line2D([], [], color=blue)
    style = {
        "base": {"marker": "s", "color": palette.INK},
        "site": {"marker": "o", "color": blue},
        "backup": {"marker": "o", "color": blue, "mec": palette.INK, "mew": 1.8, "ms": 8},
        "skipped": {"marker": "x", "color": palette.SKIPPED},
    }
    return Line2D([], [], linestyle="", **style[mark])


def _draw_zones(axes: Axes, scene: Scene) -> None:
    for zone, rings in scene.areas:
        outline = Path.make_compound_path(*(Path(ring, closed=True) for ring in rings))
        axes.add_artist(PathPatch(outline, linewidth=0.9, **_zone_style(zone.no_fly)))


def _draw_flights(axes: Axes, scene: Scene) -> None:
    colours = [palette.route_colour(row) for row in range(len(scene.paths))]
    width = 1.3 if len(scene.sites) < 1000 and len(scene.paths) < 100 else 0.6
    axes.add_collection(LineCollection(scene.paths, colors=colours, linewidths=width), False)
    for row, (x, y) in enumerate(scene.labels()):
        badge = {"boxstyle": "round,pad=0.25", "facecolor": "white", "edgecolor": colours[row]}
        axes.text(x, y, str(row + 1), ha="center", va="center", size=8, bbox=badge, zorder=5)


def _draw_sites(axes: Axes, scene: Scene) -> None:
    largest = min(max(230 / math.sqrt(len(scene.sites) + 1), 3), 13)  # points across
    areas = (largest * scene.sizes) ** 2
    skipped = scene.visits == 0
    x, y = scene.sites.T
    thin = largest / 13
    axes.scatter(x[skipped], y[skipped], areas[skipped] * 0.6, palette.SKIPPED, marker="x", lw=thin)
    for rows, edge, width in (
        (scene.visits == 1, "white", 0.6),
        (scene.visits > 1, palette.INK, 2),
    ):
        colours = [palette.route_colour(scene.flights_at[row][0]) for row in np.flatnonzero(rows)]
        if colours:
            axes.scatter(x[rows], y[rows], areas[rows], colours, ec=edge, lw=width * thin, zorder=3)


def _draw_bases(axes: Axes, scene: Scene) -> None:
    axes.scatter(*scene.bases.T, 90, palette.INK, marker="s", edgecolors="white", zorder=6)
    for base, (x, y) in zip(scene.plan.problem.bases, scene.bases, strict=True):
        axes.annotate(
            _line(base.name, 30),
            (x, y),
            (0, 9),
            textcoords="offset points",
            ha="center",
            fontweight="bold",
            path_effects=[withStroke(linewidth=3, foreground="white")],
            zorder=6,
        ).set_in_layout(False)


def _draw_frame(axes: Axes, scene: Scene) -> None:
    """Ticks in degrees or kilometres, and on the globe a scale bar."""
    projection = scene.projection
    axes.grid()
    axes.tick_params(length=0, labelsize=8, labelcolor="#4d5862")
    if projection.kind == "plane":
        axes.set(xlabel="x (km)", ylabel="y (km)")
        return
    (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    km = round_step((right - left) / 10 * projection.ground_km((bottom + top) / 2))
    share = km / projection.ground_km((bottom + top) / 2) / (right - left)
    axes.plot([0.02, 0.02 + share], [0.025] * 2, color=palette.INK, transform=axes.transAxes)
    label = f"{km:,g} km" if km >= 1 else f"{km * 1000:g} m"
    axes.text(0.02 + share / 2, 0.035, label, ha="center", transform=axes.transAxes)
    if projection.kind == "polar":
        axes.set_xlabel(f"km from {projection.latitude:.3f}, {projection.longitude:.3f}")
        return
    (south, west), (north, east) = projection.degrees(left, bottom), projection.degrees(right, top)
    longitudes, latitudes = _ticks(west, east), _ticks(south, north)
    axes.set_xticks(
        np.radians(np.array(longitudes) - projection.longitude) * projection.radius_km,
        [_degrees((longitude + 180) % 360 - 180, "EW") for longitude in longitudes],
    )
    axes.set_yticks(
        [projection.points((latitude, 0))[0, 1] for latitude in latitudes],
        [_degrees(latitude, "NS") for latitude in latitudes],
    )


def _ticks(low: float, high: float) -> list[float]:
    step = round_step((high - low) / 8)
    return [k * step for k in range(math.ceil(low / step), math.floor(high / step) + 1)]


def _degrees(value: float, sides: str) -> str:
    size = round(abs(value), 7)
    return f"{size:.10g}\N{DEGREE SIGN}{'' if size in (0, 180) else sides[value < 0]}"
