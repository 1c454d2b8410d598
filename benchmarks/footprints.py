"""The photographs that exported missions take, and the ground that they cover.

Files are parsed here afresh. Of the plan, only the camera, the terrain and the ground asked for
are used, and never its lines.
"""

import csv
import json
import math
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import shapely
from pyproj import Geod

from riskroute.legs.flown.scenery import Landscape
from riskroute.model.plan import Plan

GEOD = Geod(ellps="WGS84")
ROUNDING = 1e-3  # of the speeds and spacings in a file


@dataclass
class Mark:
    """A waypoint, and how the drone leaves it."""

    latitude: float
    longitude: float
    height_m: float
    speed_ms: float = 0.0
    is_down: bool = False
    photos: int = 0  # taken here
    holds: bool = False
    every_m: float = 0.0
    every_s: float = 0.0
    first_m: float | None = None  # to the trigger's first photograph, if it counts afresh from here
    facing: float | None = None  # for the photographs here, if not the way it came


def covered_share(paths: Iterable[Path], format: str, plan: Plan) -> float:
    """Of the ground asked for, less what is done, blocked or not planned; 1 if that is none.

    A photograph answers for the middle of its footprint: a line spacing by a photo spacing at the
    survey's height, less from lower down, and no more from higher up.
    """
    cells = _cells(paths, format, plan)
    tree, flown = shapely.STRtree(cells), {site for route in plan.routes for site in route.sites}
    wanted_m2 = covered_m2 = 0.0
    for area in plan.problem.areas:
        planned = [part.ground for part in area.parts if part.id in flown]
        if not planned:
            continue
        others = [part.ground for part in area.parts if part.id not in flown]
        wanted = area.geometry - shapely.union_all([*others, area.done])
        wanted_m2 += _m2(wanted) - area.blocked_m2
        if area.blocked_m2:  # only its size is stored: it is what no part holds
            wanted &= shapely.union_all(planned)
        covered_m2 += _m2(wanted & shapely.union_all(cells[tree.query(wanted, "intersects")]))
    return min(covered_m2 / wanted_m2, 1.0) if wanted_m2 else 1.0


def share_of_all(paths: Iterable[Path], format: str, plan: Plan, barred: shapely.Geometry) -> float:
    """Likewise, of all the ground but that barred, whatever the plan says is skipped or blocked."""
    cells = _cells(paths, format, plan)
    tree, wanted = shapely.STRtree(cells), [area.geometry - barred for area in plan.problem.areas]
    covered = (own & shapely.union_all(cells[tree.query(own, "intersects")]) for own in wanted)
    return sum(map(_m2, covered)) / sum(map(_m2, wanted))


def photo_count(paths: Iterable[Path], format: str, plan: Plan) -> int:
    """Without those of sites, which have a hold. A timer takes more, as the drone brakes."""
    return len(photographs(paths, format, plan))


def photographs(paths: Iterable[Path], format: str, plan: Plan) -> np.ndarray:
    """Of those taken looking down: latitude, longitude, height above the ground, heading."""
    read = {"qgc": _qgc, "waypoints": _wpl, "litchi": _litchi, "dji": _wpml, "dji-fly": _wpml}
    landscape, found = Landscape(plan.problem), [np.empty((0, 4))]
    for path in paths:
        marks = read[format](Path(path))
        if format == "dji-fly":  # it has no such trigger; a timer is started by the pilot
            for mark in marks:
                mark.every_m = 0.0
        own = np.array(list(_taken(marks, plan.problem.survey.camera.min_interval_s)))
        if len(own):
            home = np.array([[marks[0].latitude, marks[0].longitude]])
            own[:, 2] += landscape.ground_m(home) - landscape.ground_m(own[:, :2])
            found.append(own)
    return np.vstack(found)


def _taken(marks: list[Mark], shortest_s: float) -> Iterator[tuple[float, float, float, float]]:
    since_m, start = 0.0, marks[0]  # since the last photograph
    if start.is_down and start.facing is not None and start.photos > start.holds:
        yield start.latitude, start.longitude, start.height_m, start.facing
    for a, b in pairwise(marks):
        heading, back, length_m = GEOD.inv(a.longitude, a.latitude, b.longitude, b.latitude)
        if a.is_down and (every_m := a.every_m or a.every_s * a.speed_ms):
            every_m = max(every_m, shortest_s * a.speed_ms * (1 - ROUNDING))
            along_m = max(every_m - since_m, 0.0) if a.first_m is None else a.first_m
            while along_m < length_m:
                longitude, latitude, behind = GEOD.fwd(a.longitude, a.latitude, heading, along_m)
                height_m = a.height_m + (b.height_m - a.height_m) * along_m / length_m
                yield latitude, longitude, height_m, behind + 180
                along_m += every_m
            since_m = length_m - (along_m - every_m)
        # Where a timer runs, the drone stops at each waypoint, and is near it for a photograph.
        for _ in range(b.is_down * max(b.photos - b.holds, bool(a.every_s))):
            yield b.latitude, b.longitude, b.height_m, back + 180 if b.facing is None else b.facing


def _cells(paths: Iterable[Path], format: str, plan: Plan) -> np.ndarray:
    optics = plan.problem.survey.optics
    latitude, longitude, height_m, heading = photographs(paths, format, plan).T
    across, along = optics.line_spacing_m, optics.photo_spacing_m
    reach_m = math.hypot(across, along) / 2 * np.clip(height_m / optics.height_m, 0, 1)
    angle = math.degrees(math.atan2(across, along))
    turns = angle, 180 - angle, 180 + angle, -angle
    corners = [GEOD.fwd(longitude, latitude, heading + turn, reach_m)[:2] for turn in turns]
    rings = np.transpose(corners, (2, 0, 1))
    rings[..., 0] = (rings[..., 0] - longitude[:, None] + 180) % 360 - 180 + longitude[:, None]
    # An area across the antimeridian has longitudes beyond 180.
    far = rings[np.abs(longitude) > 170]
    far[..., 0] -= 360 * np.sign(far[:, :1, 0])
    return shapely.polygons(np.vstack([rings, far]))


def _m2(ground: shapely.Geometry) -> float:
    pieces = shapely.orient_polygons(shapely.get_parts(ground))
    return sum(GEOD.geometry_area_perimeter(piece)[0] for piece in pieces if piece.area)


def _qgc(path: Path) -> list[Mark]:
    items = json.loads(path.read_text())["mission"]["items"]
    return _mavlink([item["command"], *item["params"]] for item in items)


def _wpl(path: Path) -> list[Mark]:
    rows = path.read_text().splitlines()[2:]
    return _mavlink([float(field) for field in row.split()[3:11]] for row in rows)


def _mavlink(commands: Iterable[list[float]]) -> list[Mark]:
    marks = [Mark(0, 0, 0)]
    for command, first, second, third, _, *place in commands:
        last = marks[-1]
        if command in (16, 22):
            holds = command == 16 and first > 0
            marks.append(Mark(*place, last.speed_ms, last.is_down, 0, holds, last.every_m))
        elif (command, first) == (178, 1):
            last.speed_ms = second
        elif command in (205, 1000):
            last.is_down = first == -90
        elif command == 206:
            last.every_m, last.first_m = first, 0.0 if third else first
            last.photos += bool(third and not first)
        elif command in (203, 2000):
            last.photos += 1
    return marks[1:]


def _litchi(path: Path) -> list[Mark]:
    marks = []
    for text in csv.DictReader(path.read_text().splitlines()):
        row = {name: float(cell) for name, cell in text.items()}
        actions = [row[f"actiontype{number}"] for number in range(1, 16)]
        mark = Mark(row["latitude"], row["longitude"], row["altitude(m)"], row["speed(m/s)"])
        mark.is_down = (row["gimbalmode"], row["gimbalpitchangle"]) == (2, -90)
        mark.photos, mark.holds = actions.count(1), 0 in actions
        mark.every_m = mark.first_m = max(round(row["photo_distinterval"], 1), 0)
        if 4 in actions:
            mark.facing = row[f"actionparam{actions.index(4) + 1}"]
        marks.append(mark)
    return marks


def _wpml(path: Path) -> list[Mark]:
    with zipfile.ZipFile(path) as archive:
        root = ElementTree.fromstring(archive.read("wpmz/waylines.wpml"))
    for element in root.iter():
        element.tag = element.tag.partition("}")[2]
    marks, is_down = [], False
    for place in root.iter("Placemark"):
        longitude, latitude = map(float, place.findtext("Point/coordinates").split(","))
        figures = (float(place.findtext(name)) for name in ("executeHeight", "waypointSpeed"))
        for pitch in place.iter("gimbalPitchRotateAngle"):
            is_down = float(pitch.text) == -90
        marks.append(Mark(latitude, longitude, *figures, is_down))
    for group in root.iter("actionGroup"):
        first, last = (int(group.findtext(f"actionGroup{end}Index")) for end in ("Start", "End"))
        actions = [each.text for each in group.iter("actionActuatorFunc")]
        trigger = group.findtext(".//actionTriggerType")
        if trigger == "reachPoint":
            marks[first].photos += actions.count("takePhoto")
            marks[first].holds |= "hover" in actions
        elif "takePhoto" in actions:
            every = float(group.findtext(".//actionTriggerParam"))
            for mark in marks[first:last]:
                mark.every_m = every * (trigger == "multipleDistance")
                mark.every_s = every * (trigger == "multipleTiming")
                mark.first_m = 0.0 if mark is marks[first] or mark.every_s else None
    return marks
