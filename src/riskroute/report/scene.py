"""A plan laid out on a plane, for the page's map and the static one."""

import math
from collections.abc import Container
from typing import NamedTuple

import numpy as np
import shapely

from riskroute.files.itinerary import Itinerary
from riskroute.legs.flown.airspace import zones_that_apply
from riskroute.legs.flown.scenery import Landscape
from riskroute.model.arrays import Floats
from riskroute.model.plan import Plan
from riskroute.model.problem import Problem, Skipped
from riskroute.model.risk import Zone
from riskroute.report.drives import candidates, drive_paths, launches
from riskroute.report.ground import features
from riskroute.report.projection import Projection
from riskroute.report.radio import radio
from riskroute.report.track import track
from riskroute.style.palette import GROUNDS
from riskroute.style.wording import counted, wind_words

SMALLEST_MARK = 0.35  # of the largest, by radius
BACKUP_RING = 0.3  # beyond its mark, likewise
DECIMALS = 4  # of a kilometre, in the outlines of areas

Box = tuple[float, float, float, float]  # west, south, east, north


class ZoneShape(NamedTuple):
    zone: Zone
    rings: list[Floats]
    mark: str  # "no_fly", "hazard", or "overhead" if it applies to no flight
    row: int  # among the problem's zones


class Tall(NamedTuple):
    site: str | None  # its id, unless it is an obstacle
    name: str
    height_m: float
    radius_m: float
    x: float
    y: float
    radius: float  # on the map


class Scene:
    """Its sites are those that get a mark, which the parts of areas do not.

    A problem alone is laid out as a plan with no flights, but nothing in it counts as skipped.
    """

    def __init__(self, shown: Plan | Problem, *, bases: bool = True) -> None:
        plan = shown if isinstance(shown, Plan) else _no_flights(shown)
        problem = plan.problem
        self.plan, self.planned = plan, plan is shown
        self.projection = Projection(problem)
        places = self.projection.points(problem.places)
        self.rows = np.delete(np.arange(len(problem.sites)), list(problem.parts))
        self.ids = [problem.sites.ids[row] for row in self.rows.tolist()]
        self.sites = places[self.rows]
        self.bases = places[problem.first_base : problem.first_launch if bases else 0]
        self.itinerary = Itinerary(plan)
        self.drives = drive_paths(self.itinerary, self.projection)
        self.launches = (
            launches(self.itinerary, self.projection)
            if self.planned
            else candidates(problem, self.projection)
        )
        self.tracks = [track(plan, route, self.projection) for route in plan.routes]
        self.paths = [own.path for own in self.tracks]
        flights_at: dict[str, list[int]] = {}
        for row, route in enumerate(plan.routes):
            for site in dict.fromkeys(route.sites):
                flights_at.setdefault(site, []).append(row)
        self.flights_at = [flights_at.get(site, []) for site in self.ids]
        self.unvisited = _unvisited(plan, flights_at) if self.planned else []
        skipped = [*self.unvisited, *problem.left_out]
        self.features = (
            features(plan, self.projection, flights_at if self.planned else None, skipped)
            if problem.areas
            else []
        )
        self.line_spacing = problem.survey.optics.line_spacing_m / 1000 if problem.parts else 0.0
        self.visits = np.array([len(flights) for flights in self.flights_at], dtype=np.intp)
        self.sizes = _sizes(problem.sites.values[self.rows])
        near = _without_strays(self.sites)
        # Bounds are taken on the map, where the antimeridian cuts no shape.
        corners = np.reshape([own.shape.bounds for own in self.features], (-1, 2))
        drawn = np.vstack([self.bases, *self.paths, *self.drives, near, corners])
        self.view = _box(drawn if len(drawn) else places)
        outside = (self.sites < self.view[:2]) | (self.sites > self.view[2:])
        self.sites_outside = int(outside.any(axis=1).sum())
        outer = self.sizes + BACKUP_RING * (self.visits > 1)
        size_of = dict(zip(self.ids, outer.tolist(), strict=True))
        self.radio = radio(plan, self.projection, self.view, size_of)
        self.landscape = Landscape(problem)
        self.overhead = self._overhead()
        self.zones = self._zones(_box(places))
        self.tall = self._tall()

    def flat(self, points: Floats) -> list[float]:
        """x, y, x, y, ... to a metre, or finer on a small map."""
        decimals = max(6 - math.floor(math.log10(self.view[2] - self.view[0])), 3)
        return points.ravel().round(min(decimals, DECIMALS) if self.features else decimals).tolist()

    def focus(self) -> Box:
        """The flights, or the whole view where that is hardly larger."""
        if not self.paths:
            return self.view
        flights = _box(np.vstack(self.paths))
        sizes = np.ptp(np.reshape([flights, self.view], (2, 2, 2)), axis=1).max(axis=1)
        return self.view if sizes[1] < 1.25 * sizes[0] else flights

    def marks(self) -> list[str]:
        """The keys of `palette.LEGEND` that this map uses."""
        drawn = {zone.mark for zone in self.zones}
        drawn |= {patch.mark for feature in self.features for patch in feature.patches}
        shown = {
            "base": bool(len(self.bases)),
            "launch": bool(self.launches),
            "drive": bool(self.drives),
            "flight": bool(self.paths) and not self.features,
            "lines": "covered" in drawn,
            "transit": bool(self.paths and self.features),
            **{mark: mark in drawn for mark in GROUNDS},
            "site": (self.visits == int(self.planned)).any(),
            "backup": (self.visits > 1).any(),
            "skipped": self.planned and (self.visits == 0).any(),
            "link": bool(self.radio.rings),
            "sends": any(map(len, self.radio.sends)),
            "tall": bool(self.tall),
            **{mark: mark in drawn for mark in ("no_fly", "hazard", "overhead")},
        }
        return [mark for mark, used in shown.items() if used]

    def remarks(self) -> list[str]:
        """What a reader could not tell from the map alone."""
        remarks = []
        if len(self.sizes) and self.sizes.min() < self.sizes.max():
            remarks.append("Larger marks are worth more.")
        if (weather := self.plan.problem.weather).wind_ms:
            remarks.append(f"Wind: {wind_words(weather.wind_ms, weather.wind_from_deg)}.")
        if self.drives:
            remarks.append("Drives are drawn straight; 1.2 is the second stop of day 1.")
        remarks += self.radio.remarks
        if self.sites_outside:
            kind = "distant skipped site" if self.planned else "distant site"
            remarks.append(f"Not in view: {counted(self.sites_outside, kind)}.")
        if self.plan.problem.matrices is not None:
            remarks.append("Legs come from matrices and are drawn straight.")
        return remarks

    def _overhead(self) -> set[int]:
        """The rows of the zones that every drone passes beneath."""
        problem = self.plan.problem
        rows = set(range(len(problem.risk.zones)))
        for altitude_m in {own.altitude_m for own in problem.drones} | {
            own.altitude_m for own in self.plan.routes
        }:
            rows -= set(zones_that_apply(self.landscape, altitude_m))
        return rows

    def _tall(self) -> list[Tall]:
        problem, landscape = self.plan.problem, self.landscape
        ids = [problem.sites.ids[row] for row in np.flatnonzero(problem.sites.heights_m)]
        known: list[tuple[str | None, str]] = [(site, site) for site in ids]
        known += [(None, own.name) for own in problem.obstacles if own.height_m]
        sizes = zip(landscape.heights_m.tolist(), landscape.radii_m.tolist(), strict=True)
        places = self.projection.points(landscape.positions).tolist()
        return [
            Tall(*own, height, radius, x, y, radius / 1000 / self.projection.ground_km(y))
            for own, (height, radius), (x, y) in zip(known, sizes, places, strict=True)
        ]

    def _zones(self, whole: Box) -> list[ZoneShape]:
        """Zones in or near the picture, hazards first; a national file may hold thousands more."""
        box = shapely.box(*whole) | shapely.box(*self.view)
        surroundings = box.buffer(box.length / 2)
        zones = []
        for row, zone in sorted(
            enumerate(self.plan.problem.risk.zones), key=lambda own: own[1].no_fly
        ):
            rings = [
                ring
                for part in self.projection.areas(zone.geometry)
                if surroundings.intersects(part.envelope)
                for ring in rings_of(part)
            ]
            if rings:
                mark = "no_fly" if zone.no_fly else "hazard"
                mark = "overhead" if row in self.overhead else mark
                zones.append(ZoneShape(zone, rings, mark, row))
        return zones


def rings_of(shape: shapely.Geometry) -> list[Floats]:
    """Outer rings run anticlockwise and holes clockwise."""
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(shape)))
    return [shapely.get_coordinates(ring) for ring in rings]


def _no_flights(problem: Problem) -> Plan:
    return Plan(problem=problem, routes=(), expected_value=0, expected_data=0, expected_losses=0)


def _unvisited(plan: Plan, visited: Container[str]) -> list[Skipped]:
    """Sites and parts that no flight holds."""
    known = {own.id: own for own in reversed(plan.skipped)}
    return [
        known.get(site) or Skipped(site, "no flight visits it", "not_visited")
        for site in plan.problem.sites.ids
        if site not in visited
    ]


def _sizes(values: Floats) -> Floats:
    """Relative radii, with area following value. A few very valuable sites do not dwarf all."""
    if not len(values) or values.min() == values.max():
        return np.full(len(values), 0.6)
    top = np.percentile(values, 99, method="higher") or values.max()
    return np.sqrt(np.minimum(values, top) / top).clip(SMALLEST_MARK, 1)


def _without_strays(sites: Floats) -> Floats:
    """One mistyped position would otherwise shrink the whole job to a dot."""
    if not len(sites):
        return sites
    distances = np.linalg.norm(sites - np.median(sites, axis=0), axis=1)
    return sites[distances <= 5 * (np.percentile(distances, 90, method="lower") or np.inf)]


def _box(points: Floats) -> Box:
    low, high = points.min(axis=0), points.max(axis=0)
    margin = max(0.05 * (high - low).max() or 0.5, 0.005)
    return (*(low - margin).tolist(), *(high + margin).tolist())  # type: ignore[return-value]
