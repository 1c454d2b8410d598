"""A plan's areas and corridors on the map, in patches by what becomes of their ground."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from riskroute.geo.globe import polygons
from riskroute.model.mapping.areas import Area
from riskroute.model.mapping.coverage import Coverage
from riskroute.model.mapping.tally import Folder
from riskroute.model.plan import Plan
from riskroute.model.problem import Skipped
from riskroute.report.projection import Projection

MOST_POINTS = 40_000  # in all outlines, unless there are too many shapes for that
FINEST_KM = 0.0005
_SEAM_KM = 0.0001  # rounding leaves narrower gaps between neighbouring parts
_LEAST_SHARE = 5e-4


class Patch(NamedTuple):
    mark: str  # a key of `palette.GROUNDS`
    shape: shapely.Geometry | None  # None for the whole of its feature
    name: str = ""  # of its parts, folded
    flights: tuple[int, ...] = ()  # rows of routes
    reason: str = ""  # for which it is skipped


_Piece = tuple[Patch, list[shapely.Geometry]]


class Feature(NamedTuple):
    coverage: Coverage
    shape: shapely.Geometry
    patches: list[Patch]

    @property
    def flights(self) -> list[int]:
        return sorted({row for patch in self.patches for row in patch.flights})


def features(
    plan: Plan,
    projection: Projection,
    flights_at: dict[str, list[int]] | None,
    skipped: Sequence[Skipped],
) -> list[Feature]:
    """`flights_at` holds the routes of each visited site, and `skipped` all the other records.

    Before there is a plan, `flights_at` is None.
    """
    folder, records = Folder(plan.problem.areas), {record.id: record for record in skipped}
    found = []
    for area, coverage in zip(plan.problem.areas, plan.coverage, strict=True):
        whole = _flat(projection, [area.geometry])
        if not whole.is_empty:
            pieces = list(_pieces(area, folder, flights_at, records))
            found.append(Feature(coverage, whole, _patches(projection, whole, pieces)))
    return _simplified(found)


def reason_of(record: Skipped, among: int, folder: Folder) -> str:
    """Each part has figures of its own, so a reason given for several says whose they are."""
    return record.reason + (f" (part {folder.places[record.id][1]})" if among > 1 else "")


def _pieces(
    area: Area, folder: Folder, flights_at: dict[str, list[int]] | None, records: dict[str, Skipped]
) -> Iterator[_Piece]:
    """Each with its grounds. What is in no part and not done comes last, with none."""
    grounds = {part.id: part.ground for part in area.parts}
    flown: dict[tuple[int, ...], list[str]] = {}
    if flights_at is not None:
        for part in grounds:
            flown.setdefault(tuple(flights_at.get(part, ())), []).append(part)
    elif grounds:
        yield Patch("wanted", None), list(grounds.values())
    left = [records[part] for part in flown.pop((), []) if part in records]
    for flights, parts in flown.items():
        (fold,) = folder.stops(parts)
        yield Patch("covered", None, fold.name, flights), [grounds[part] for part in parts]
    for fold, record in folder.skipped(left):
        reason = reason_of(record, len(fold.ids), folder)
        yield Patch("uncovered", None, fold.name, (), reason), [grounds[own] for own in fold.ids]
    if area.done is not None and area.done_m2:
        yield Patch("done", None), [area.done]
    rest_m2 = area.area_m2 - area.done_m2 - sum(part.area_m2 for part in area.parts)
    if rest_m2 >= _LEAST_SHARE * area.area_m2:
        reason = records[area.id].reason if area.id in records else ""
        yield Patch("blocked" if area.blocked_m2 else "uncovered", None, reason=reason), []


def _patches(projection: Projection, whole: shapely.Geometry, pieces: list[_Piece]) -> list[Patch]:
    if len(pieces) == 1:
        return [pieces[0][0]]
    patches: list[Patch] = []
    for patch, grounds in pieces:
        if grounds:
            shape = _flat(projection, grounds)
        else:
            taken = _grown(shapely.union_all([own.shape for own in patches]), _SEAM_KM)
            shape = _grown(_grown(whole - taken, -_SEAM_KM), _SEAM_KM)
        if not shape.is_empty:
            patches.append(patch._replace(shape=shape))
    return patches


def _flat(projection: Projection, grounds: list[shapely.Geometry]) -> shapely.Geometry:
    """As one shape on the map, where the antimeridian no longer cuts it."""
    order = -1 if projection.kind != "plane" else 1
    moved = shapely.transform(grounds, lambda xy: projection.points(xy[:, ::order]))
    flat = polygons(shapely.make_valid(moved))
    if len(flat) == 1:
        return flat[0]
    return (
        _grown(shapely.union_all(_grown(flat, _SEAM_KM)), -_SEAM_KM) if flat else shapely.Polygon()
    )


def _grown(shapes: shapely.Geometry | list[shapely.Geometry], km: float) -> shapely.Geometry:
    return shapely.buffer(shapes, km, join_style="mitre")


def _simplified(found: list[Feature]) -> list[Feature]:
    shapes = [shape for own in found for shape in (own.shape, *(its.shape for its in own.patches))]
    for tolerance in FINEST_KM * 2.0 ** np.arange(6):
        simple = shapely.simplify(np.array(shapes, dtype=object), tolerance)
        if shapely.get_num_coordinates(simple).sum() <= MOST_POINTS:
            break
    each = iter(simple)
    return [
        Feature(
            own.coverage, next(each), [patch._replace(shape=next(each)) for patch in own.patches]
        )
        for own in found
    ]
