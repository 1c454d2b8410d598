"""Areas and corridors on the static map."""

from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgb
from matplotlib.patches import PathPatch
from matplotlib.patheffects import withStroke

from riskroute.report.drawing import one_line, outline
from riskroute.report.lettering import LONGEST_NAME, labels
from riskroute.report.scene import Scene, rings_of
from riskroute.style import palette

TRANSIT = (0, (4, 2.5))
_POINTS_PER_PX = 0.7  # lettering is spaced in pixels
_BENEATH_ZONES = 0.8


def ground_layers(mark: str) -> list[dict[str, Any]]:
    """The filling, and the border."""
    look = palette.GROUNDS[mark]
    faint = np.average([to_rgb(look.fill), to_rgb(look.edge)], axis=0, weights=(1, 3))
    return [
        {"facecolor": look.fill, "edgecolor": faint, "hatch": look.hatch * 4, "linewidth": 0},
        {"facecolor": "none", "edgecolor": look.edge, "linewidth": 0.6},
    ]


def draw_ground(axes: Axes, scene: Scene) -> None:
    shapes: dict[str, list[shapely.Geometry]] = {mark: [] for mark in palette.GROUNDS}
    for feature in scene.features:
        for patch in feature.patches:
            shapes[patch.mark].append(patch.shape or feature.shape)
    # A border between two flights' ground would look like one more line.
    borders = shapes | {"covered": [own.shape for own in scene.features if own.flights]}
    for mark in shapes:
        for drawn, layer in zip((shapes[mark], borders[mark]), ground_layers(mark), strict=True):
            if rings := [ring for shape in drawn for ring in rings_of(shape)]:
                axes.add_artist(PathPatch(outline(rings), zorder=_BENEATH_ZONES, **layer))


def draw_lines(axes: Axes, scene: Scene, width_in: float) -> None:
    """Where lines lie too close to tell apart, they merge into a patch of their flight's colour."""
    apart = scene.line_spacing * map_scale(axes, width_in) * _POINTS_PER_PX
    transit = 0.7 if len(scene.paths) <= 20 else 0.4
    styles: dict[bool, dict[str, Any]] = {
        False: {"linewidths": transit, "linestyles": [TRANSIT]},
        True: {"linewidths": min(max(0.45 * apart, 1.1), 1.7), "zorder": 2.1},
    }
    for shooting, style in styles.items():
        lines, colours = [], []
        for row, (path, ends) in enumerate(scene.tracks):
            for k in range(shooting, len(ends) - 1, 2):
                lines.append(path[ends[k] : ends[k + 1] + 1])
                colours.append(palette.route_colour(row))
        axes.add_collection(LineCollection(lines, colors=colours, **style), False)


def draw_names(axes: Axes, scene: Scene, width_in: float) -> None:
    """The largest features first; a name that would overlap another is left off."""
    scale = map_scale(axes, width_in)
    named = zip(scene.features, labels(scene, scale), strict=True)
    taken: list[shapely.Polygon] = []
    for feature, label in sorted(named, key=lambda own: -own[0].coverage.hectares):
        x, y = np.array(label[:2]) * scale + label.shift_px
        box = shapely.box(x - label.half_px, y - 7, x + label.half_px, y + 7)
        if label.least_scale > scale or shapely.intersects(box, taken).any():
            continue
        taken.append(box)
        side = int(np.sign(label.shift_px[0]))
        axes.text(
            (x - side * label.half_px) / scale,
            y / scale,
            one_line(feature.coverage.id, LONGEST_NAME),
            ha=("center", "left", "right")[side],
            va="center",
            size=8,
            style="italic",
            path_effects=[withStroke(linewidth=2.5, foreground="white")],
            zorder=4,
        )


def map_scale(axes: Axes, width_in: float) -> float:
    """Pixels to the map's unit."""
    left, right = axes.get_xlim()
    return 72 * width_in / _POINTS_PER_PX / (right - left)
