"""Finds a place for each name and number of a static map, beside the lines and not over them."""

from typing import NamedTuple

import numpy as np
import shapely

from riskroute.model.arrays import Floats
from riskroute.report.scene import Scene

MOST_NUMBERED_FLIGHTS = 60
LONGEST_NAME = 24
FEW_FEATURES = 40  # with more, one gets its name only once it is drawn this large:
LEAST_SIZE_PX = 45
_LETTER_PX, _HEIGHT_PX, _GAP_PX = 7.0, 14.0, 5.0
_BASE_PX, _BADGE_PX = (-30, -9, 30, 28), (-11, -9, 11, 9)  # a base has its name above it
_MOST_SPOTS = 600  # tried for a flight
_HIDDEN_SHARE = 0.01  # of a feature, the most that a name inside it may lie over
_SIDES = np.array([(0, 1), (0, -1)] * 2 + [(1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1)])


class Label(NamedTuple):
    x: float
    y: float
    shift_px: tuple[float, float]  # to the name's middle: right, and up
    half_px: float  # of its width
    least_scale: float  # in pixels to the map's unit, from which it hides nothing


def stop_numbers(scene: Scene, scale: float) -> list[Floats]:
    """For each launch point, the side that is farthest from any line."""
    lines = _drawn(scene)
    found = []
    for own in scene.launches:
        half = np.array([len(own.label) * _LETTER_PX / 2, _HEIGHT_PX / 2])
        spots = own.xy + _SIDES[2:] * (half + 7) / scale
        found.append(spots[_room_px(lines, spots, half, scale).clip(max=4).argmax()])
    return found


def flight_numbers(scene: Scene, scale: float) -> dict[int, Floats]:
    """By row: beside a long leg far out, where routes seldom run together, if there is room."""
    if len(scene.paths) > MOST_NUMBERED_FLIGHTS:
        return {}
    lines, half = _drawn(scene), np.array(_BADGE_PX[2:])
    taken = [*(scene.bases + np.array([0, 15 / scale])), *stop_numbers(scene, scale)]
    found = {}
    for row, path in enumerate(scene.paths):
        legs = np.diff(path, axis=0)
        lengths = np.linalg.norm(legs, axis=1)
        aside = legs[:, ::-1] * (1, -1) / np.maximum(lengths, 1e-12)[:, None] / scale
        ways = [(share, px) for px in (17, -17, 25, -25) for share in (0.5, 0.25, 0.75)]
        spots = np.vstack([path[:-1] + share * legs + px * aside for share, px in ways])
        merit = np.tile(np.minimum(lengths * scale, 60), len(ways))
        merit *= np.linalg.norm(spots - path[0], axis=1)
        merit /= np.repeat([px**4 for _, px in ways], len(legs))
        spots = spots[np.argsort(-merit, kind="stable")[:_MOST_SPOTS]]
        apart = np.abs(spots[:, None] - np.array(taken)).max(axis=2).min(axis=1) * scale > 26
        inside = ((spots > scene.view[:2]) & (spots < scene.view[2:])).all(axis=1)
        clear = apart & inside & (_room_px(lines, spots, half, scale) > 0)
        # The number must not be taken for that of another flight.
        nearest = lines.query_nearest(
            shapely.points(spots), return_distance=True, all_matches=False
        )
        own = shapely.distance(shapely.LineString(path), shapely.points(spots))
        clear &= own < nearest[1] + 5 / scale
        if clear.any():
            found[row] = spots[clear.argmax()]
            taken.append(found[row])
    return found


def _drawn(scene: Scene) -> shapely.STRtree:
    """The sites, and each straight piece of the flights and drives."""
    paths = [*scene.paths, *scene.drives]
    pieces = [shapely.linestrings(np.stack([own[:-1], own[1:]], axis=1)) for own in paths]
    return shapely.STRtree(np.concatenate([shapely.points(scene.sites), *pieces]))


def _room_px(drawn: shapely.STRtree, spots: Floats, half_px: Floats, scale: float) -> Floats:
    """Round a box at each spot, beyond the marks of sites."""
    boxes = shapely.box(*(spots - half_px / scale).T, *(spots + half_px / scale).T)
    (_, nearest), away = drawn.query_nearest(boxes, return_distance=True, all_matches=False)
    return away * scale - np.where(shapely.get_dimensions(drawn.geometries[nearest]), 2, 7)


def labels(scene: Scene, scale: float) -> list[Label]:
    """Each on the side that is clear soonest, as the map is enlarged from this scale."""
    features, badges = scene.features, np.reshape([*flight_numbers(scene, scale).values()], (-1, 2))
    marks = np.vstack([scene.bases, *(own.xy for own in scene.launches), badges])
    margins = np.array([_BASE_PX] * len(scene.bases) + [_BADGE_PX] * len(marks[len(scene.bases) :]))
    shapes = np.array([own.shape for own in features], dtype=object)
    letters = np.array([min(len(own.coverage.id), LONGEST_NAME) for own in features])
    halves = np.column_stack([letters * _LETTER_PX, np.full(len(letters), _HEIGHT_PX)]) / 2
    shifts = _SIDES * (halves[:, None] + _GAP_PX)
    anchors = np.array([_anchors(shape) for shape in shapes])
    sizes = np.ptp(shapely.bounds(shapes).reshape(-1, 2, 2), axis=1).max(axis=1)
    legible = LEAST_SIZE_PX / sizes * (len(shapes) > FEW_FEATURES)
    # A feature with neighbours all round is named inside, once it dwarfs the name.
    inside = np.sqrt(4 * halves.prod(axis=1) / _HIDDEN_SHARE / shapely.area(shapes))
    middles = shapely.get_coordinates(shapely.point_on_surface(shapes)).tolist()
    found = [
        Label(x, y, (0, 0), half, least)
        for (x, y), half, least in zip(middles, halves[:, 0].tolist(), inside.tolist(), strict=True)
    ]
    tree, waiting = shapely.STRtree(shapes), np.arange(len(shapes))
    for step in range(30):
        now = scale * 1.5**step
        centres = anchors[waiting] + shifts[waiting] / now
        low, high = (centres + side * halves[waiting, None] / now for side in (-1, 1))
        boxes = shapely.box(*low.reshape(-1, 2).T, *high.reshape(-1, 2).T)
        clear = np.ones(len(boxes), bool)
        clear[tree.query(boxes, "intersects")[0]] = False
        marked = shapely.box(*(np.tile(marks, 2) + margins / now).T)
        clear[shapely.STRtree(marked).query(boxes)[0]] = False
        sides = clear.reshape(-1, len(_SIDES))
        placed = sides.any(axis=1)
        for row, side in zip(waiting[placed], sides[placed].argmax(axis=1), strict=True):
            (x, y), (right, up) = anchors[row, side].tolist(), shifts[row, side].tolist()
            least = max(now if step else 0.0, float(legible[row]))
            found[row] = Label(x, y, (right, up), found[row].half_px, least)
        waiting = waiting[~placed & (inside[waiting] > 1.5 * now)]
        if not len(waiting):
            break
    return found


def _anchors(shape: shapely.Geometry) -> Floats:
    """On its largest piece: straight above and below the middle, then outermost on each side."""
    pieces = shapely.get_parts(shape)
    piece = pieces[shapely.area(pieces).argmax()]
    points, x = shapely.get_coordinates(piece.exterior), piece.centroid.x
    plumb = shapely.LineString([(x, points[:, 1].min() - 1), (x, points[:, 1].max() + 1)])
    _, south, _, north = (piece.exterior & plumb).bounds
    outermost = points[(points @ _SIDES[2:].T).argmax(axis=0)]
    return np.vstack([(x, north), (x, south), outermost])
