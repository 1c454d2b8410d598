"""Survey lines among a flight's stops: where they join, and where the camera runs."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

from riskroute.geo.globe import bearing, metres, step
from riskroute.model.mission import stretch_seconds
from riskroute.write.track import Stop, Track

# A junction is on a straight line if it is within this much of it, sideways and in height.
STRAIGHT_M, LEVEL_M = 0.1, 0.02
SAME_SPEED = 1e-3
SHORT_TURN_GAIN_S = 1.0  # the most that a higher speed saves on a turn that is nearly all ramp


def camera_runs(stops: Sequence[Stop]) -> list[tuple[int, int]]:
    """The rows of the stops at which the camera starts and stops. It also stops for a wait."""
    runs: list[tuple[int, int]] = []
    for row, (before, stop) in enumerate(pairwise(stops), 1):
        if stop.maps:
            runs_on = runs and before.maps and not before.wait_s
            runs.append((runs.pop()[0] if runs_on else row - 1, row))
    return runs


def speeds_through_turns(track: Track) -> list[float]:
    """Each stop's speed, but a short, slow turn has that of the line that follows.

    ArduPilot would gather the turn's speed on the line, level off, and only then gather the rest.
    """
    speeds, waypoints = [stop.speed_ms for stop in track.stops], track.waypoints()
    for row, (turn, line) in enumerate(pairwise(track.stops[1:]), 1):
        if line.maps and not (turn.maps or turn.hold_s) and turn.speed_ms < line.speed_ms:
            start, end = waypoints[row - 1 : row + 1]
            planned_s = stretch_seconds(track.drone, [start, end])
            quicker_s = stretch_seconds(track.drone, [start, end._replace(speed_ms=line.speed_ms)])
            if planned_s - quicker_s < SHORT_TURN_GAIN_S:
                speeds[row] = line.speed_ms
    return speeds


def joined(stops: Iterable[Stop], geographic: bool) -> list[Stop]:
    """Without the waypoints that only mark where one part ends and the next begins."""
    distinct = _through_climbs(_distinct(stops))
    return _straightened(distinct) if geographic else distinct


def _distinct(stops: Iterable[Stop]) -> list[Stop]:
    kept: list[Stop] = []
    for stop in stops:
        if not kept or (kept[-1].at, kept[-1].height_m) != (stop.at, stop.height_m):
            kept.append(stop)
        elif (last := kept[-1]).kind == "bend" and not (last.may_wait and stop.reaches):
            stop = stop.with_marks_of(last, stop)
            kept[-1] = stop._replace(speed_ms=last.speed_ms, maps=last.maps)
        elif stop.kind != "bend":
            kept.append(stop)
        else:
            kept[-1] = last.with_marks_of(last, stop)
    return kept


def _through_climbs(stops: list[Stop]) -> list[Stop]:
    """Where the drone goes only up or down, the camera is on if it is before and after."""
    moves = [row for row in range(1, len(stops)) if stops[row].at != stops[row - 1].at]
    maps = {row: stops[row].maps for row in moves}
    for before, after in pairwise(moves):
        maps |= dict.fromkeys(range(before + 1, after), maps[after] and maps[before])
    return [stop._replace(maps=maps.get(row, "")) for row, stop in enumerate(stops)]


def _straightened(stops: list[Stop]) -> list[Stop]:
    kept, passed = stops[:2], list[Stop]()
    for stop in stops[2:]:
        start, junction = kept[-2:]
        passed.append(junction)
        if (
            junction.kind == "bend"
            and not junction.may_wait
            and junction.maps == stop.maps != ""
            and abs(junction.speed_ms / stop.speed_ms - 1) < SAME_SPEED
            and all(_lies_between(start, each, stop) for each in passed)
        ):
            kept[-1] = stop._replace(speed_ms=min(junction.speed_ms, stop.speed_ms))
        else:
            kept.append(stop)
            passed = []
    return kept


def _lies_between(start: Stop, stop: Stop, end: Stop) -> bool:
    along_m, length_m = metres(start.at, stop.at), metres(start.at, end.at)
    if not 0 < along_m < length_m:
        return False
    height_m = start.height_m + (end.height_m - start.height_m) * along_m / length_m
    on_line = step(start.at, bearing(start.at, end.at), along_m)
    return metres(on_line, stop.at) < STRAIGHT_M and abs(height_m - stop.height_m) < LEVEL_M
