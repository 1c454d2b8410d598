"""The mission formats, and the options that each takes."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from riskroute.model import checks
from riskroute.runtime.errors import InputError
from riskroute.write.missions import dji, litchi
from riskroute.write.missions.dji_drones import DJI_DRONES, FLY, PILOT
from riskroute.write.missions.fence import fences_of
from riskroute.write.missions.mavlink import (
    AUTOPILOTS,
    TRIGGERS,
    Autopilot,
    at_its_speeds,
    missions_of,
)
from riskroute.write.missions.mission_planner import waypoints_text
from riskroute.write.missions.qgc import plan_text
from riskroute.write.missions.way_home import WayHome
from riskroute.write.missions.waypoints import split, warn_of_delays
from riskroute.write.track import Track
from riskroute.write.waits import with_waits


class Format(NamedTuple):
    suffix: str
    options: tuple[str, ...] = ()  # beside the longest leg, which all take
    fastest_ms: float = math.inf


MISSION_FORMATS = {
    "qgc": Format(".plan", ("autopilot", "trigger")),
    "waypoints": Format(".waypoints", ("autopilot", "trigger")),
    "litchi": Format(".csv", fastest_ms=litchi.FASTEST_MS),
    PILOT.format: Format(".kmz", ("drone",), PILOT.fastest_ms),
    FLY.format: Format("-fly.kmz", ("drone",), FLY.fastest_ms),
}
CHOICES = {"autopilot": list(AUTOPILOTS), "trigger": list(TRIGGERS), "drone": list(DJI_DRONES)}
_LEG = checks.Rule("from 10 to 1,000,000 m", lambda x: 10 <= x <= 1e6)


class Options(NamedTuple):
    autopilot: str | None = None
    max_leg_m: float | None = None
    trigger: str | None = None
    drone: str | None = None


def check_options(format: str, options: Options) -> None:
    for name, choices in CHOICES.items():
        if (value := getattr(options, name)) is None:
            continue
        if value not in choices:
            listed = f"{', '.join(choices[:-1])} or {choices[-1]}"
            raise InputError(f"the {name} must be {listed}, not {value!r}")
        takers = [each for each, own in MISSION_FORMATS.items() if name in own.options]
        if format not in takers:
            raise InputError(f"the {name} is chosen for {' and '.join(takers)}, not for {format}")
    if options.max_leg_m is not None:
        checks.number(options.max_leg_m, _LEG, "the longest leg")
        if format not in MISSION_FORMATS:
            raise InputError(f"legs are split in missions, not in {format}")


def autopilot_for(format: str, tracks: Sequence[Track], options: Options) -> Autopilot:
    is_ardupilot = format == "waypoints" or any(t.drone.model == "arducopter" for t in tracks)
    autopilot = AUTOPILOTS[options.autopilot or ("ardupilot" if is_ardupilot else "px4")]
    if options.trigger is None:
        return autopilot
    return autopilot._replace(photo=TRIGGERS[options.trigger])


def missions_in(
    format: str, tracks: Sequence[Track], ways: Sequence[WayHome], options: Options
) -> tuple[Sequence[Track], Sequence[str | bytes]]:
    """The tracks as this format flies them, and their files' contents."""
    if format == "litchi":
        return litchi.missions_of(tracks, options.max_leg_m)
    if app := {PILOT.format: PILOT, FLY.format: FLY}.get(format):
        return dji.missions_of(app, tracks, ways, options.max_leg_m, options.drone)
    autopilot = autopilot_for(format, tracks, options)
    flown = [with_waits(at_its_speeds(split(own, options.max_leg_m), autopilot)) for own in tracks]
    missions = missions_of(flown, autopilot)
    warn_of_delays(tracks, flown, "--max-leg puts waypoints close together")
    if format == "waypoints":
        return flown, [waypoints_text(items) for items in missions]
    files = zip(tracks, missions, fences_of(tracks, autopilot), strict=True)
    return flown, [
        plan_text(items, fence, track.drone.speed_ms, autopilot) for track, items, fence in files
    ]
