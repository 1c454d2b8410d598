"""A problem's zones on the chart. A zone costs nothing until a window reaches it."""

import math
from functools import cached_property

import numpy as np
import shapely

from riskroute.geo.chart import Box, GlobeChart, chart_for
from riskroute.legs.zones import outline
from riskroute.legs.zones.shapes import (
    INTRICATE_VERTICES,
    Shape,
    Shapes,
    area_of,
    as_array,
    inside_of,
    offset,
    with_clearance,
)
from riskroute.model.arrays import Bools, Floats, Ints
from riskroute.model.problem import Problem
from riskroute.runtime.errors import InputError


class Atlas:
    """Rounding is kept from deciding which side of an edge a leg is on by two small distances.

    No-fly zones begin a `hair` inside their edges and hazard zones a hair outside; bends at the
    edge of a hazard zone keep a `step` from it.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.chart = chart_for(problem)
        self.places = self.chart.project(problem.places)
        numbered = [
            (number, zone)
            for number, zone in enumerate(problem.risk.zones, 1)
            if zone.no_fly or zone.loss_per_km
        ]
        self.names = [repr(zone.name) if zone.name else f"number {n}" for n, zone in numbered]
        self.no_fly = np.array([zone.no_fly for _, zone in numbered], dtype=bool)
        self.rates = np.array([zone.hazard_per_km for _, zone in numbered])
        self._given = shapely.force_2d(as_array([zone.geometry for _, zone in numbered]))
        if problem.geographic:
            west, _, east, _ = shapely.bounds(self._given).T
            for zone in np.flatnonzero(east - west > 180):
                self._given[zone] = outline.unwrapped(self._given[zone])
        self._tree = shapely.STRtree(self._given)
        self._shapes: dict[int, Shape] = {}
        self._fences: dict[int, Shape] = {}
        self._scenes: dict[int, Scene] = {}
        enclosing = self.chart.project(problem.outline)[:, :2]
        self._low, self._high = enclosing.min(axis=0), enclosing.max(axis=0)
        self.clearance = problem.clearance_m / 1000
        self._margin = max((self._high - self._low).max() / 4, 0.1)
        self.hair, self.step = self._tolerances()
        if self.clearance < 100 * self.hair:
            self.clearance = 0.0

    def _tolerances(self) -> tuple[float, float]:
        if self.problem.geographic:
            return 1e-7, 1.5 * outline.EDGE_TOLERANCE_KM
        size = np.abs(self.window(0)).max()
        zones = np.abs(shapely.bounds(self._given[self.near(self.window(0))])).max(initial=size)
        hair = 1e-10 * min(zones, 100 * size)
        return hair, 1000 * hair

    def window(self, level: int) -> Box:
        """A box round the places, whose margin triples with each level."""
        margin = self._margin * 3.0**level
        (west, south), (east, north) = self._low - margin, self._high + margin
        return west, south, east, north

    def scene(self, level: int) -> "Scene":
        if level not in self._scenes:
            self._scenes[level] = Scene(self, self.window(level))
        return self._scenes[level]

    def level_for(self, xy: Floats) -> int:
        """The first level whose window holds these points well inside."""
        if np.hypot(*xy.T).max(initial=0) > self.chart.horizon_km:
            raise InputError(
                f"a leg goes more than {self.chart.horizon_km:,.0f} km from the middle of the "
                "job, which is as far as zones are followed"
            )
        beyond = np.maximum(self._low - xy, xy - self._high).max(initial=self._margin / 2)
        return max(0, math.ceil(math.log(1.01 * beyond / self._margin, 3)))

    def near(self, window: Box) -> Ints:
        """The zones that may reach into a window, with their clearance."""
        reach = 1.2 * self.clearance
        west, south, east, north = window
        boxes = self.chart.boxes((west - reach, south - reach, east + reach, north + reach))
        return np.unique(self._tree.query(shapely.box(*np.transpose(boxes)))[1])

    def zones_among_places(self) -> bool:
        """Whether any zone may touch a straight leg."""
        hull = shapely.multipoints(self.places[:, :2]).convex_hull
        reach = 1.2 * self.clearance * self.no_fly + self.step
        return any(
            shapely.dwithin(self.shape(zone), hull, reach[zone])
            for zone in self.near(self.window(0))
        )

    def shape(self, zone: int) -> Shape:
        if zone not in self._shapes:
            shape = self._given[zone]
            if isinstance(self.chart, GlobeChart):
                shape = outline.charted(shape, self.chart, self._pins(zone))
            self._shapes[zone] = shape
        return self._shapes[zone]

    def fence(self, zone: int) -> Shape:
        """A no-fly zone with its clearance."""
        if zone not in self._fences:
            shape = self.shape(zone)
            if self.clearance and not shape.is_empty:
                farthest = np.hypot(*shapely.get_coordinates(shape).T).max()
                stretch = self.chart.stretch(min(farthest, np.abs(self.window(2)).max()))
                shape = with_clearance(shape, self.clearance * stretch)
            self._fences[zone] = shape
        return self._fences[zone]

    def _pins(self, zone: int) -> Floats:
        neighbours = self._tree.query(self._given[zone])
        corners = shapely.get_coordinates(self._given[neighbours[neighbours != zone]])
        pins = np.vstack([corners, self.problem.places[:, ::-1]])
        west, south, east, north = self._given[zone].bounds
        return pins[((pins >= (west, south)) & (pins <= (east, north))).all(axis=1)]


class Scene:
    """The zones within one window."""

    def __init__(self, atlas: Atlas, window: Box) -> None:
        self.atlas = atlas
        self.frame = shapely.box(*window)
        near = atlas.near(window)
        self.no_fly_zones = near[atlas.no_fly[near]]
        hazard_zones = near[~atlas.no_fly[near]]
        shapes = self.clipped([atlas.shape(zone) for zone in hazard_zones])
        present = ~shapely.is_empty(shapes)
        self.hazards = shapes[present]
        self.rates = atlas.rates[hazard_zones[present]]
        self.charged = offset(self.hazards, atlas.hair)
        shapely.prepare(self.charged)

    @cached_property
    def fences(self) -> Shape:
        fences = self.clipped([self.atlas.fence(zone) for zone in self.no_fly_zones])
        area = area_of(shapely.union_all(fences))
        if shapely.get_num_coordinates(area) <= INTRICATE_VERTICES:
            return area
        from riskroute.legs.zones.dead_ends import without_dead_ends

        places, margin = self.atlas.places[:, :2], 100 * float(self.atlas.hair)
        return without_dead_ends(area, places, self.hazards, margin)

    @cached_property
    def core(self) -> Shape:
        """What no planned leg may touch."""
        core = inside_of(self.fences, self.atlas.hair, self.atlas.hair)
        shapely.prepare(core)
        return core

    @cached_property
    def forbidden(self) -> Shape:
        """What a checked leg may not touch or, where there is a clearance, come near."""
        atlas = self.atlas
        area = shapely.union_all([atlas.shape(zone) for zone in self.no_fly_zones])
        if not atlas.clearance:
            area = inside_of(self.clipped([area])[0], atlas.hair, 3 * atlas.hair)
        shapely.prepare(area)
        return area

    def blocked(self, xy: Floats) -> Bools:
        return shapely.intersects_xy(self.core, xy[:, 0], xy[:, 1])

    def rate_at(self, xy: Floats) -> Floats:
        """The zones' hazard per km at each point."""
        zone, point = shapely.STRtree(shapely.points(xy[:, :2])).query(self.charged, "intersects")
        return np.bincount(point, self.rates[zone], len(xy)).astype(np.float64)

    def clipped(self, shapes: list[Shape]) -> Shapes:
        frame = self.frame
        return as_array([each if frame.covers(each) else area_of(each & frame) for each in shapes])
