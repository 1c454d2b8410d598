"""The legs of a job with a height or wind: level paths, and then how each type flies them."""

from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from riskroute.geo.distance import to_points
from riskroute.legs.flown.ruler import HeightRuler
from riskroute.legs.flown.scenery import Landscape
from riskroute.legs.leg import Leg
from riskroute.legs.level import level_legs
from riskroute.legs.profile import Profile, profile_of
from riskroute.legs.straight import Legs
from riskroute.legs.table import LegTable
from riskroute.model.arrays import Floats, Ints, Via
from riskroute.model.problem import Problem

if TYPE_CHECKING:
    from riskroute.legs.flown.timed import Timed


class FlownLegs(Legs):
    def __init__(self, problem: Problem, all_zones: Legs | None = None) -> None:
        """`all_zones` are the level legs among all the problem's zones, if already known."""
        self.problem = problem
        self._paths = {tuple(range(len(problem.risk.zones))): all_zones} if all_zones else {}
        self._at_height: dict[float | None, Legs] = {}

    @cached_property
    def landscape(self) -> Landscape:
        return Landscape(self.problem)

    def paths_at(self, altitude_m: float | None) -> Legs:
        """Level legs among the zones that apply at this height."""
        if altitude_m in self._at_height:
            return self._at_height[altitude_m]
        problem, zones = self.problem, self.problem.risk.zones
        rows = tuple(range(len(zones)))
        if altitude_m is not None and zones:
            from riskroute.legs.flown.airspace import zones_that_apply

            rows = zones_that_apply(self.landscape, altitude_m)
        if rows not in self._paths:
            # Unnamed zones are known by their number, which must outlast the others' leaving.
            kept = [
                zone if row in rows else replace(zone, no_fly=False, loss_per_km=0)
                for row, zone in enumerate(zones)
            ]
            among = replace(problem, risk=replace(problem.risk, zones=kept if rows else ()))
            self._paths[rows] = level_legs(among, self.pace)
        return self._at_height.setdefault(altitude_m, self._paths[rows])

    def ruler_at(self, altitude_m: float | None) -> HeightRuler:
        return HeightRuler(
            self.paths_at(altitude_m), self.safest_via, lambda: self.landscape, altitude_m
        )

    def safest_via(self, origin: int, destination: int, drone_type: int) -> Via:
        return self._paths_of(drone_type).safest_via(origin, destination, drone_type)

    def profiles(self, drone_type: int) -> list[Profile]:
        return self._timed.profiles[drone_type]

    @property
    def table(self) -> LegTable:  # type: ignore[override]
        return self._timed.table

    def safest_layer(self, drone_type: int) -> int:
        return self.profiles(drone_type)[0].layer

    def via(self, origin: int, destination: int, layer: int) -> Via:
        paths, own_layer = self._timed.layers[layer]
        return paths.via(origin, destination, own_layer)

    def bend_positions(self, layer: int) -> Floats:
        paths, own_layer = self._timed.layers[layer]
        return paths.bend_positions(own_layer)

    def bends_from(self, source: int, layer: int) -> Ints:
        paths, own_layer = self._timed.layers[layer]
        return paths.bends_from(source, own_layer)

    def flown(self, profile: Profile, origins: Ints | int, destinations: Ints | int) -> Leg:
        from riskroute.legs.lookup import legs_between

        ends = np.array(np.broadcast_arrays(origins, destinations), np.int64)
        legs = np.empty((len(Leg._fields), *ends.shape[1:]))
        legs_between(
            self.table, profile, ends[0].ravel(), ends[1].ravel(), legs.reshape(len(legs), -1)
        )
        return Leg._make(legs)

    def obstruction(self, place: int) -> str | None:
        problem, types = self.problem, range(len(self.problem.drones))
        if place >= problem.first_base and any(drone.altitude_m for drone in problem.drones):
            if near := self.landscape.too_near(problem.places[place]):
                return near
            if np.isnan(self.landscape.ground_m(problem.places[[place]])[0]):
                return "where the terrain has no data"
        return next(filter(None, (self._paths_of(row).obstruction(place) for row in types)), None)

    def barrier(
        self, drone_type: int, takeoff: int, site: int, no_leg: bool
    ) -> tuple[str, str] | None:
        problem, drone = self.problem, self.problem.drones[drone_type]
        wind, profile = f"{problem.weather.wind_ms:g} m/s", self.profiles(drone_type)[0]
        if problem.stays_down(drone):
            return "wind", f"{wind} is above the limit of {drone.max_wind_ms:g} m/s"
        if not profile.max_sites:
            near = self.obstruction(profile.takeoff) or self.obstruction(profile.landing)
            return "no_drone", f"its base is {near}"
        landing = takeoff if problem.crew.launch_points else profile.landing
        ends = np.array([takeoff, site]), np.array([site, landing])
        if not no_leg or np.isinf(self.between(*ends, profile.layer)[0]).any():
            return None
        if problem.weather.wind_ms > 0.99 * drone.speed_ms:
            return "wind", f"at {drone.speed_ms:g} m/s a drone makes no headway against {wind}"
        there = np.isnan(self.landscape.ground_m(problem.places[[site]])[0])
        where = "along its lines, or on the way" if site in problem.parts else "on the way there"
        return "no_terrain", f"the raster has none {'at the site' if there else where}"

    @cached_property
    def points(self) -> Floats:  # type: ignore[override]
        return to_points(self.problem.places, self.problem.geographic)

    @cached_property
    def _timed(self) -> "Timed":
        from riskroute.legs.flown.timed import timed_legs

        drones = self.problem.drones
        paths = [self._paths_of(row) for row in range(len(drones))]
        return timed_legs(paths, self.landscape, self.ruler_at(drones[0].altitude_m))

    def _paths_of(self, drone_type: int) -> Legs:
        return self.paths_at(self.problem.drones[drone_type].altitude_m)

    @cached_property
    def pace(self) -> Profile | None:
        """The type that close bends slow most, if any has a height."""
        types = (profile_of(self.problem, row) for row in range(len(self.problem.drones)))
        return max((each for each in types if each.acceleration), key=_ramp_km, default=None)


def _ramp_km(profile: Profile) -> float:
    """The way that a type needs to reach its speed and stop again."""
    speed, acceleration = profile.speed_ms, profile.acceleration
    return speed * (speed / acceleration + acceleration / profile.jerk) / 1000
