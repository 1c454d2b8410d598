"""How long an autopilot takes: the fast twin of `model.mission`, which explains it."""

import math
from typing import NamedTuple

from riskroute.legs.profile import Profile
from riskroute.model.arrays import Floats
from riskroute.model.mission import CORNER_M, SETTLING_S
from riskroute.model.surroundings import LEAST_GROUND_SPEED_MS
from riskroute.runtime.jit import inline_kernel, inner_kernel

# The columns of a stretch's straight pieces: metres along and up, and the heading.
ALONG, UP, EAST, NORTH = range(4)


class Joint(NamedTuple):
    """The first or last piece of a stretch, as the piece beyond meets it. All 0 at a stop."""

    share: float  # the most seconds by which it overlaps another
    east: float
    north: float
    up: float


class Stretch(NamedTuple):
    seconds: float  # from rest to rest, without settling; infinite with no headway
    range_km: float
    first: Joint
    last: Joint


@inline_kernel
def _ground_speed(profile: Profile, east: float, north: float) -> float:
    """Below the least where the track cannot be flown."""
    along = profile.wind_east_ms * east + profile.wind_north_ms * north
    across = profile.wind_east_ms * north - profile.wind_north_ms * east
    speed = (
        math.sqrt(profile.speed_ms**2 - across**2) + along
        if abs(across) <= profile.speed_ms
        else 0.0
    )
    return min(speed, profile.speed_ms)


@inline_kernel
def rest_to_rest(profile: Profile, length: float, speed: float) -> tuple[float, float]:
    """Seconds for a piece, and for the ramp up to its top speed."""
    lag = profile.acceleration / profile.jerk
    ramp = speed / profile.acceleration + lag
    if speed < profile.acceleration * lag:
        ramp = 2 * math.sqrt(speed / profile.jerk)
    if length >= speed * ramp:
        return length / speed + ramp, ramp
    if length >= 2 * profile.acceleration * lag * lag:
        return lag + math.sqrt(lag * lag + 4 * length / profile.acceleration), ramp
    return 4 * (length / (2 * profile.jerk)) ** (1 / 3), ramp


@inline_kernel
def overlap_seconds(profile: Profile, most: float, turn: float) -> float:
    """At a bend. `turn` is the squared distance between the two directions, each of length 1."""
    sharpness = profile.jerk * math.sqrt(turn) / 2
    if (most / 2) ** 3 * sharpness > 3 * CORNER_M:
        most = 2 * (3 * CORNER_M / sharpness) ** (1 / 3)
    return most


@inline_kernel
def straight_timing(profile: Profile, km: float, east: float, north: float) -> tuple[float, float]:
    """Minutes and range for one level piece; infinite where the wind allows no headway."""
    speed = _ground_speed(profile, east, north)
    if speed < LEAST_GROUND_SPEED_MS:
        return math.inf, math.inf
    seconds = 1000 * km / speed
    if profile.acceleration:
        seconds = rest_to_rest(profile, 1000 * km, speed)[0] + SETTLING_S
    return seconds / 60, km * profile.speed_ms / speed


@inline_kernel
def _overlap(profile: Profile, one: Joint, other: Joint) -> float:
    turn = (one.east - other.east) ** 2 + (one.north - other.north) ** 2 + (one.up - other.up) ** 2
    return overlap_seconds(profile, min(one.share, other.share), turn)


@inner_kernel
def stretch_timing(profile: Profile, pieces: Floats, way: float, fastest_ms: float) -> Stretch:
    """Many pieces, flown forwards (1) or backwards (-1), at no more than this ground speed."""
    seconds = cruising = 0.0
    first = last = Joint(0.0, 0.0, 0.0, 0.0)
    for step in range(len(pieces)):
        row = step if way > 0 else len(pieces) - 1 - step
        along, up = pieces[row, ALONG], way * pieces[row, UP]
        east, north = way * pieces[row, EAST], way * pieces[row, NORTH]
        speed = _ground_speed(profile, east, north)
        if speed < LEAST_GROUND_SPEED_MS:
            return Stretch(math.inf, math.inf, first, last)
        level = along / min(speed, fastest_ms)
        cruising += level
        length = math.sqrt(along * along + up * up)
        if not profile.acceleration or not length:
            seconds += level
            continue
        slowest = max(level, up / profile.climb_ms, -up / profile.descent_ms)
        own, ramp = rest_to_rest(profile, length, length / slowest)
        piece = Joint(
            min(ramp, own / 2), east * along / length, north * along / length, up / length
        )
        seconds += own - _overlap(profile, last, piece)
        first, last = first if first.share else piece, piece
    return Stretch(seconds, cruising * profile.speed_ms / 1000, first, last)


@inline_kernel
def flowing_seconds(profile: Profile, before: Joint, stretch: Stretch, after: Joint) -> float:
    """The stretch's time, less what is saved by not stopping at its ends."""
    if not stretch.first.share:
        return stretch.seconds - _overlap(profile, before, after)
    saved = _overlap(profile, before, stretch.first) + _overlap(profile, stretch.last, after)
    return stretch.seconds - saved
