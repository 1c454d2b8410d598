"""What static maps share: style, zones, bases and the frame."""

import io
import math
import re
import warnings
from collections.abc import Callable
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.patheffects import withStroke

from riskroute.model.arrays import Floats
from riskroute.report.figures import round_step
from riskroute.report.scene import Scene
from riskroute.runtime.errors import warn
from riskroute.style import palette

DOTS_PER_INCH = 150
STYLE = {
    "text.parse_math": False,
    "svg.hashsalt": "riskroute",
    "savefig.bbox": "tight",
    "savefig.pad_inches": 0.2,
    "hatch.linewidth": 0.6,
    "font.size": 9,
    "axes.edgecolor": "#c5cacd",
    "axes.facecolor": palette.GROUND,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": palette.GRID,
    "text.color": palette.INK,
}
NO_DATE = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def render(make_figure: Callable[[], Figure], format: str) -> bytes:
    """The same bytes for the same figure, whatever the user's matplotlib settings."""
    content = io.BytesIO()
    with (
        matplotlib.style.context(["default", STYLE]),
        warnings.catch_warnings(record=True) as complaints,
    ):
        warnings.simplefilter("always")
        figure = make_figure()
        figure.savefig(content, format=format, dpi=DOTS_PER_INCH, metadata=NO_DATE[format])
    if any("missing from font" in str(complaint.message) for complaint in complaints):
        warn("the picture's font lacks some letters of your names, and shows boxes for them")
    return content.getvalue()


def one_line(text: str, most: int) -> str:
    text = _UNPRINTABLE.sub(" ", text)
    return text if len(text) <= most else text[: most - 1] + "\N{HORIZONTAL ELLIPSIS}"


def zone_layers(mark: str) -> list[dict[str, Any]]:
    """The tint and the pattern, apart: in SVG, one patch would make both as faint as the tint."""
    if mark == "overhead":
        return [{"facecolor": "none", "edgecolor": palette.SKIPPED, "linestyle": "--"}]
    no_fly = mark == "no_fly"
    colour = palette.NO_FLY if no_fly else palette.HAZARD
    return [
        {"facecolor": (colour, 0.13), "edgecolor": "none"},
        {"facecolor": "none", "edgecolor": colour, "hatch": "////" if no_fly else ".."},
    ]


def outline(rings: list[Floats]) -> Path:
    return Path.make_compound_path(*(Path(ring, closed=True) for ring in rings))


def start_map(axes: Axes, scene: Scene, shape: float) -> None:
    """Fit the view to a map of this height for its width, and draw the zones."""
    west, south, east, north = scene.view
    half = max(east - west, (north - south) / shape) / 2
    x, y = (west + east) / 2, (south + north) / 2
    axes.set(xlim=(x - half, x + half), ylim=(y - half * shape, y + half * shape), aspect="equal")
    for _, rings, mark, _ in scene.zones:
        for layer in zone_layers(mark):
            axes.add_artist(PathPatch(outline(rings), linewidth=0.9, **layer))


def name_at(axes: Axes, name: str, at: Floats, shift: tuple[int, int], size: int = 9) -> None:
    axes.annotate(
        one_line(name, 30),
        (at[0], at[1]),
        shift,
        textcoords="offset points",
        ha="center",
        size=size,
        fontweight="bold",
        path_effects=[withStroke(linewidth=3, foreground="white")],
        zorder=6,
    ).set_in_layout(False)


def finish_map(axes: Axes, scene: Scene) -> None:
    """The bases, ticks in degrees or kilometres, and on the globe a scale bar."""
    axes.plot(*scene.bases.T, "s", color=palette.INK, ms=9.5, mec="white", zorder=6)
    for base, at in zip(scene.plan.problem.bases, scene.bases, strict=True):
        name_at(axes, base.name, at, (0, 9))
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
