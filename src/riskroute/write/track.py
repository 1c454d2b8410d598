"""A flight point by point, as every export lists it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from riskroute.legs.flown.ruler import level_waypoints
from riskroute.model.arrays import Point
from riskroute.model.fleet import DroneType
from riskroute.model.mapping.survey import Survey
from riskroute.model.mission import Waypoint, mission_seconds
from riskroute.model.plan import Route
from riskroute.model.risk import Zone


class Stop(NamedTuple):
    kind: str  # takeoff, bend (sideways, up or down), site or landing
    name: str  # of the base, the launch point or the site
    at: Point
    flown_km: float
    height_m: float  # above the take-off point
    ground_m: float  # above the sea; 0 without terrain
    speed_ms: float  # over the ground, on the way here
    minutes: float = 0.0  # on site, as the user gave them
    hold_s: int = 0
    photos: tuple[str, ...] = ()  # one of each of these sites
    halts: bool = False  # even without a hold, as the format cannot fly through
    maps: str = ""  # the area that the camera photographs on the way here, if it runs
    snaps: str = ""  # an area that gets one photograph from here, which the format would not take
    # With time windows:
    wait_s: int = 0  # after its hold and its photographs, with the camera off
    may_wait: bool = False  # the leg to a site with a window or a wait begins here
    reaches: tuple[str, ...] = ()  # the sites whose work starts as it arrives
    enters: tuple[str, ...] = ()  # the parts whose work starts as it leaves

    def with_marks_of(self, first: "Stop", second: "Stop") -> "Stop":
        """Where it stands for both."""
        return self._replace(
            wait_s=first.wait_s + second.wait_s,
            may_wait=first.may_wait or second.may_wait,
            reaches=first.reaches + second.reaches,
            enters=first.enters + second.enters,
        )


@dataclass(frozen=True)
class Track:
    number: int  # the route's place in the plan, from 1
    route: Route  # as planned, which may be at another height
    stops: tuple[Stop, ...]  # from above the take-off point to above the landing
    drone: DroneType
    geographic: bool
    zones: tuple[Zone, ...]  # those that reach down to it
    altitude_m: float | None  # above the ground; without one, the stops' heights mean nothing
    highest_m: float  # above the ground
    survey: Survey | None = None  # if it flies lines
    timer_s: int = 0  # between photographs, where the pilot must run the camera's timer
    lifted: Route | None = None  # scored again, if the height is not the plan's
    not_before_s: Mapping[str, float] = field(default_factory=dict)  # by site, from the take-off

    @property
    def name(self) -> str:
        return f"flight {self.number} ({self.route.drone_type} {self.route.drone})"

    @property
    def points(self) -> list[Point]:
        return [stop.at for stop in self.stops]

    @property
    def photo_spacing_m(self) -> float:
        """Rounded down to the millimetre."""
        assert self.survey is not None
        return max(math.floor(round(1000 * self.survey.optics.photo_spacing_m, 6)), 1) / 1000

    @property
    def no_fly_zones(self) -> list[Zone]:
        return [zone for zone in self.zones if zone.no_fly]

    @cached_property
    def minutes(self) -> float:
        """Of exactly these stops, from take-off to touchdown."""
        if self.altitude_m is None:
            return self.route.minutes
        halts = sum(stop.halts and not stop.hold_s for stop in self.stops)
        landing_m = self.stops[-1].ground_m - self.stops[0].ground_m
        return (mission_seconds(self.drone, self.waypoints(), landing_m) - halts) / 60

    def waypoints(self) -> tuple[Waypoint, ...]:
        """A halt becomes a hold of one second, which `minutes` takes off again."""
        pieces = level_waypoints(np.array(self.points), self.geographic, 0.0)
        return tuple(
            piece._replace(
                height_m=to.height_m,
                speed_ms=to.speed_ms,
                hold_s=to.hold_s or to.halts,
                wait_s=to.wait_s,
            )
            for piece, to in zip(pieces, self.stops, strict=True)
        )


def names(tracks: Sequence[Track], most: int = 20) -> str:
    more = f" and {len(tracks) - most:,} more" if len(tracks) > most else ""
    return ", ".join(track.name for track in tracks[:most]) + more
