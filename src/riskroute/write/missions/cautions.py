"""What a pilot should know of missions that are written all the same."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from riskroute.geo.globe import zone_parts
from riskroute.legs.flown.airspace import FLOOR_CLEARANCE_M, zones_that_apply
from riskroute.legs.flown.scenery import Landscape
from riskroute.model.consistency import HEIGHT_TOLERANCE_M
from riskroute.model.mission import CORNER_M, USUAL_CEILING_M
from riskroute.model.risk import Zone
from riskroute.planning.cautions import endless_flights
from riskroute.runtime.errors import warn
from riskroute.write.missions.fence import FENCE_MARGIN_M, degrees_of, path_of
from riskroute.write.missions.way_home import WayHome, swept_home
from riskroute.write.track import Track, names

MOST_FAULTS = 20


def warn_of_faults(faults: Sequence[tuple[Track, str]]) -> None:
    """The rules that flights break at heights for which they were not planned."""
    for track, fault in faults[:MOST_FAULTS]:
        height = f"{track.altitude_m:g}"
        warn(f"at {height} m, {track.name} {fault}; plan again with --altitude {height}")
    if others := list({track.number: track for track, _ in faults[MOST_FAULTS:]}.values()):
        warn(f"more rules are broken at these heights, by {names(others, 200)}")


def warn_of_surveys(tracks: Sequence[Track]) -> None:
    """What is lost where lines and photographs keep their spacing at another height."""
    moved: dict[float, list[Track]] = {}
    for track in tracks:
        if track.survey and track.altitude_m not in (None, track.route.altitude_m):
            moved.setdefault(track.altitude_m or 0.0, []).append(track)
    for height_m, own in moved.items():
        survey = own[0].survey
        assert survey is not None
        planned_m, gsd_cm = survey.optics.height_m, survey.gsd_cm or 0.0
        scale, asked = height_m / planned_m, (survey.front_overlap, survey.side_overlap)
        if abs(height_m - planned_m) <= HEIGHT_TOLERANCE_M:
            continue
        lost = f"a ground sample distance of {gsd_cm * scale:.3g} cm, not {gsd_cm:.3g} cm"
        if scale < 1:
            front, side = (1 - (1 - overlap) / scale for overlap in asked)
            lost = (
                f"front and side overlaps of {_percent(front)} and {_percent(side)}, "
                f"not {_percent(asked[0])} and {_percent(asked[1])}"
            ) + ", which leaves ground unseen" * (min(front, side) < 0)
        warn(
            f"at {height_m:g} m, the photographs of {names(own)} have {lost}; the lines were laid "
            f"for {planned_m:.4g} m, so fly at that, or plan again with --altitude {height_m:g}"
        )


def _percent(overlap: float) -> str:
    return f"{max(math.floor(round(1000 * overlap, 6)), 0) / 10:g}%"


def warn_of_dangers(tracks: Sequence[Track], ways: Sequence[WayHome], landscape: Landscape) -> None:
    if high := [track for track in tracks if track.highest_m > USUAL_CEILING_M + 1e-3]:
        warn(
            f"above {USUAL_CEILING_M:g} m over the ground, the legal ceiling in many countries, "
            f"and up to {max(track.highest_m for track in high):.0f} m: {names(high)}"
        )
    unlimited = [track for track in tracks if track.route.battery_used is None]
    if endless := endless_flights({track.number: track.minutes for track in unlimited}):
        warn(endless)
    if landscape.problem.risk.zones:
        _warn_of_zones(tracks, landscape)
    if low := [(track, way) for track, way in zip(tracks, ways, strict=True) if way.is_blocked]:
        warn(
            "a straight and level way home, as on a low battery or a lost link, could hit the "
            f"ground or something tall on {names([track for track, _ in low])}; set the return "
            f"height to at least {math.ceil(max(way.clear_m for _, way in low))} m above the "
            "take-off point"
        )


def _warn_of_zones(tracks: Sequence[Track], landscape: Landscape) -> None:
    problem = landscape.problem
    zones = _Zones(problem.risk.zones)
    planned = {
        height: set(zones_that_apply(landscape, height))
        for height in {track.route.altitude_m for track in tracks}
    }
    reached: dict[int, list[Track]] = {}
    crossed: dict[int, list[Track]] = {}
    grazing = []
    for track in tracks:
        own = {zones.rows[id(zone)] for zone in track.zones}
        no_fly = {row for row in own if problem.risk.zones[row].no_fly}
        if new := own - planned[track.route.altitude_m]:
            for row in new & zones.near(track, problem.clearance_m):
                reached.setdefault(row, []).append(track)
        for row in no_fly and no_fly & zones.met_by(swept_home(track)):
            crossed.setdefault(row, []).append(track)
        if problem.clearance_m < FENCE_MARGIN_M and no_fly & zones.near(track, FENCE_MARGIN_M):
            grazing.append(track)
    if reached:
        warn(
            f"the floor of {zones.named(reached)} was clear in the plan, but is less than "
            f"{FLOOR_CLEARANCE_M:g} m above {_flights(reached)} at these heights"
        )
    if crossed:
        warn(
            "the straight way home, as on a low battery or a lost link, would cross no-fly "
            f"{zones.named(crossed)} from parts of {_flights(crossed)}"
        )
    if grazing:
        warn(
            f"a drone cuts corners by up to {CORNER_M:g} m and drifts, so a clearance of "
            f"{problem.clearance_m:g} m may take it into a no-fly zone and breach its own fence "
            f"on {names(grazing)}; plan again with a --clearance of {FENCE_MARGIN_M:g} or more"
        )


def _flights(by_zone: dict[int, list[Track]]) -> str:
    tracks = {track.number: track for own in by_zone.values() for track in own}
    return names([tracks[number] for number in sorted(tracks)])


class _Zones:
    """Finds zones, by their rows, from shapes in degrees."""

    def __init__(self, zones: Sequence[Zone]) -> None:
        self._zones, self.rows = zones, {id(zone): row for row, zone in enumerate(zones)}
        parts = [zone_parts(zone.geometry) for zone in zones]
        self._owners = np.repeat(np.arange(len(zones)), [len(own) for own in parts])
        self._tree = shapely.STRtree([part for own in parts for part in own])

    def met_by(self, shapes: np.ndarray) -> set[int]:
        return set(self._owners[self._tree.query(shapes, "intersects")[1]].tolist())

    def near(self, track: Track, distance_m: float) -> set[int]:
        path = path_of(track)
        found = self._tree.query(path, "dwithin", distance=degrees_of(distance_m / 1000, path))
        return set(self._owners[found].tolist())

    def named(self, rows: dict[int, list[Track]]) -> str:
        first = sorted(rows)[:5]
        labels = [repr(name) if (name := self._zones[row].name) else str(row + 1) for row in first]
        more = f" and {len(rows) - len(first):,} more" if len(rows) > len(first) else ""
        return f"zone{'s' * (len(rows) > 1)} {', '.join(labels)}{more}"
