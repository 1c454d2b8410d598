"""DJI's wayline file: a zip of the template that an app edits and the waylines that are flown.

Elements keep the order that the apps give them.
"""

import io
import math
import zipfile
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from riskroute.geo.globe import degrees
from riskroute.write.markup import add, xml_text
from riskroute.write.missions.dji_drones import FLY, DjiDrone
from riskroute.write.missions.waypoints import onward_speeds
from riskroute.write.missions.wpml_actions import Tree, action_groups
from riskroute.write.track import Stop, Track

# Fixed, so that the same flight gives the same bytes.
CREATED = (2025, 1, 1, 0, 0, 0)
CREATED_MS = 1_735_689_600_000
HIGHEST_M = 1500
LOWEST_CLIMB_M, LOWEST_RETURN_M = 1.2, 20
STOP = "toPointAndStopWithDiscontinuityCurvature"
PASS = "toPointAndPassWithContinuityCurvature"
TURN_EARLY = "coordinateTurn"
_KML = ("Document", "Folder", "Placemark", "Point", "coordinates")
_HEADING = {
    "waypointHeadingMode": "followWayline",
    "waypointHeadingAngle": 0,
    "waypointPoiPoint": "0.000000,0.000000,0.000000",
    "waypointHeadingPathMode": "followBadArc",
}


class Wayline(NamedTuple):
    track: Track
    drone: DjiDrone
    turns_m: list[float]  # for each stop; 0 where the drone halts
    return_m: float  # above the take-off point


def kmz_bytes(wayline: Wayline) -> bytes:
    is_fly, config = wayline.drone.app is FLY, _config(wayline)
    template = {
        "author": "fly" if is_fly else "riskroute",
        "createTime": CREATED_MS,
        "updateTime": CREATED_MS,
        "missionConfig": config,
        "Folder": None if is_fly else _template(wayline),
    }
    waylines = {"missionConfig": config, "Folder": _waylines(wayline)}
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, document in (("template.kml", template), ("waylines.wpml", waylines)):
            root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
            root.set("xmlns:wpml", wayline.drone.app.namespace)
            _grow(root, {"Document": document})
            entry = zipfile.ZipInfo(f"wpmz/{name}", CREATED)
            entry.create_system, entry.external_attr = 3, 0o644 << 16  # as on Unix, everywhere
            archive.writestr(entry, xml_text(root), zipfile.ZIP_DEFLATED)
    return content.getvalue()


def _grow(parent: Element, tree: Tree) -> None:
    for name, content in tree.items():
        tag = name if name in _KML else f"wpml:{name}"
        for each in content if isinstance(content, list) else [content]:
            if isinstance(each, dict):
                _grow(add(parent, tag), each)
            elif isinstance(each, float):
                add(parent, tag, np.format_float_positional(each + 0.0, trim="-"))
            elif each is not None:
                add(parent, tag, each)


def _config(wayline: Wayline) -> Tree:
    track, drone, is_fly = wayline.track, wayline.drone, wayline.drone.app is FLY
    climb_m = min(max(track.stops[0].height_m, LOWEST_CLIMB_M), HIGHEST_M)
    return_m = min(max(math.ceil(wayline.return_m), LOWEST_RETURN_M), HIGHEST_M)
    payload = {"payloadEnumValue": drone.payload, "payloadSubEnumValue": 0}
    return {
        "flyToWaylineMode": "safely",
        # Going home, at the end or on a lost link, would fly straight across any zone.
        "finishAction": "autoLand",
        "exitOnRCLost": "goContinue",
        "executeRCLostAction": "goBack",
        "takeOffSecurityHeight": None if is_fly else climb_m,
        "globalTransitionalSpeed": track.stops[1].speed_ms,
        "globalRTHHeight": None if is_fly else return_m,
        "droneInfo": {"droneEnumValue": drone.type, "droneSubEnumValue": drone.subtype},
        "payloadInfo": None if is_fly else payload | {"payloadPositionIndex": 0},
    }


def _template(wayline: Wayline) -> Tree:
    track = wayline.track
    marks = [
        {
            **_position(index, stop),
            "ellipsoidHeight": stop.height_m,
            "height": stop.height_m,
            "waypointSpeed": speed_ms,
            "waypointTurnParam": turn,
            "useGlobalHeight": 0,
            "useGlobalSpeed": 0,
            "useGlobalHeadingParam": 1,
            "useGlobalTurnParam": 0,
            "useStraightLine": 1,
            "actionGroup": groups,
        }
        for index, (stop, speed_ms, turn, groups) in enumerate(_waypoints(wayline))
    ]
    return {
        "templateType": "waypoint",
        "templateId": 0,
        "waylineCoordinateSysParam": {
            "coordinateMode": "WGS84",
            "heightMode": "relativeToStartPoint",
        },
        "autoFlightSpeed": track.stops[1].speed_ms,
        "globalHeight": track.stops[0].height_m,
        "gimbalPitchMode": "manual",
        "globalWaypointHeadingParam": _HEADING,
        "globalWaypointTurnMode": STOP,
        "globalUseStraightLine": 1,
        "Placemark": marks,
    }


def _waylines(wayline: Wayline) -> Tree:
    track, is_fly = wayline.track, wayline.drone.app is FLY
    marks = [
        {
            **_position(index, stop),
            "executeHeight": stop.height_m,
            "waypointSpeed": speed_ms,
            "waypointHeadingParam": _HEADING,
            "waypointTurnParam": turn,
            "useStraightLine": 1,
            "actionGroup": groups,
        }
        for index, (stop, speed_ms, turn, groups) in enumerate(_waypoints(wayline))
    ]
    return {
        "templateId": 0,
        "executeHeightMode": "relativeToStartPoint",
        "waylineId": 0,
        "distance": 0 if is_fly else round(1000 * track.route.length_km, 1),
        "duration": 0 if is_fly else round(60 * track.minutes, 1),
        "autoFlightSpeed": track.stops[1].speed_ms,
        "Placemark": marks,
    }


def _position(index: int, stop: Stop) -> Tree:
    return {"Point": {"coordinates": ",".join(map(degrees, stop.at[::-1]))}, "index": index}


def _waypoints(wayline: Wayline) -> Iterator[tuple[Stop, float, Tree, list[Tree]]]:
    """Each stop, with the speed from there on, its turn and its actions."""
    track, drone = wayline.track, wayline.drone
    columns = track.stops, onward_speeds(track), wayline.turns_m, action_groups(track, drone)
    for stop, speed_ms, turn_m, groups in zip(*columns, strict=True):
        mode = STOP if not turn_m else PASS if drone.keeps_straight else TURN_EARLY
        yield stop, speed_ms, {"waypointTurnMode": mode, "waypointTurnDampingDist": turn_m}, groups
