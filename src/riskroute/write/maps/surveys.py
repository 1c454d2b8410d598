"""Areas, their parts and the lines flown over them, as named features."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import Any, NamedTuple

import shapely

from riskroute.geo.globe import line_parts, tidy
from riskroute.model.arrays import Point
from riskroute.model.mapping.tally import Folder
from riskroute.model.plan import Plan
from riskroute.write.lines import camera_runs
from riskroute.write.maps.features import Place, Properties, site_properties
from riskroute.write.track import Stop, Track


class Shape(NamedTuple):
    name: str
    geometry: Any  # x before y, or longitude before latitude
    properties: Properties


def areas_of(plan: Plan, tracks: Sequence[Track]) -> list[Shape]:
    flights: dict[str, list[str]] = {}
    for track in tracks:
        for name in {stop.maps for stop in track.stops}:
            flights.setdefault(name, []).append(str(track.number))
    reasons = {record.id: record.reason for record in plan.problem.left_out}
    return [
        Shape(
            area.id,
            area.geometry,
            {
                "kind": "area",
                "hectares": round(coverage.hectares, 4),
                "covered_share": coverage.share,
                "done_share": coverage.done_share,
                "blocked_share": coverage.blocked_share,
                "flights": " ".join(flights.get(area.id, [])) or None,
                "reason": reasons.get(area.id),
            },
        )
        for area, coverage in zip(plan.problem.areas, plan.coverage, strict=True)
    ]


def area_points(plan: Plan, tracks: Sequence[Track]) -> list[Place]:
    """One point on each area, for formats that have no polygons."""
    return [
        Place(name, _inside(plan, geometry), about)
        for name, geometry, about in areas_of(plan, tracks)
    ]


def _inside(plan: Plan, geometry: Any) -> Point:
    point = geometry.representative_point()
    return tidy((point.y, point.x)) if plan.problem.geographic else (point.x, point.y)


def parts_of(plan: Plan, tracks: Sequence[Track]) -> list[Shape]:
    """The ground that each part answers for."""
    if not plan.problem.parts:
        return []
    sites, shapes = site_properties(plan, tracks), []
    for area in plan.problem.areas:
        for part in (part for part in area.parts if part.id in sites):
            kind = "part" if sites[part.id]["flights"] else "skipped_part"
            about: Properties = {"kind": kind, "area": area.id}
            about["hectares"] = round(part.area_m2 / 1e4, 4)
            shapes.append(Shape(part.id, part.ground, sites[part.id] | about))
    return shapes


def skipped_parts(plan: Plan) -> list[Place]:
    """Those of an area that are skipped for one kind of reason are one entry."""
    folder = Folder(plan.problem.areas)
    records = [record for record in plan.skipped if record.id in folder.places]
    return [
        Place(fold.name, None, {"kind": "skipped_part", "reason": first.reason})
        for fold, first in folder.skipped(records)
    ]


def lines_flown(tracks: Sequence[Track]) -> Iterator[Shape]:
    """Where the camera runs, for each flight and area."""
    for track in tracks:
        found: dict[str, list[list[Point]]] = {}
        for area, run in groupby(pairwise(track.stops), lambda piece: piece[1].maps):
            if area:
                pieces = list(run)
                points = [pieces[0][0].at, *(end.at for _, end in pieces)]
                found.setdefault(area, []).extend(line_parts(points))
        for area, lines in found.items():
            yield Shape(
                f"{area}, flight {track.number}",
                shapely.MultiLineString([[(x, y) for y, x in line] for line in lines]),
                {
                    "kind": "lines",
                    "area": area,
                    "flight": track.number,
                    "photo_spacing_m": track.photo_spacing_m,
                },
            )


def labelled(track: Track) -> list[Stop]:
    """The stops, with those at which the camera starts and stops named for their area."""
    stops = list(track.stops)
    for first, last in camera_runs(stops):
        for row, kind, piece in ((first, "line_start", first + 1), (last, "line_end", last)):
            if stops[row].kind == "bend":
                stops[row] = stops[row]._replace(kind=kind, name=stops[piece].maps)
    return stops
