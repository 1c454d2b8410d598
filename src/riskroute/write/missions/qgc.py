"""QGroundControl's `.plan` file, with every key that its loader demands."""

import json

from riskroute.write.missions.fence import Circle, Shape
from riskroute.write.missions.mavlink import ABOVE_HOME, Autopilot, Item

RELATIVE_ALTITUDE = 1
QUADROTOR = 2


def plan_text(items: list[Item], fence: list[Shape], speed_ms: float, autopilot: Autopilot) -> str:
    keep_out = {"version": 1, "inclusion": False}
    content = {
        "fileType": "Plan",
        "version": 1,
        "groundStation": "QGroundControl",
        "mission": {
            "version": 2,
            "firmwareType": autopilot.code,
            "vehicleType": QUADROTOR,
            "globalPlanAltitudeMode": RELATIVE_ALTITUDE,
            "cruiseSpeed": speed_ms,
            "hoverSpeed": speed_ms,
            "plannedHomePosition": [*items[0].at, 0],
            "items": [_item(item, number) for number, item in enumerate(items, 1)],
        },
        "geoFence": {
            "version": 2,
            "polygons": [
                keep_out | {"polygon": shape} for shape in fence if not isinstance(shape, Circle)
            ],
            "circles": [
                keep_out | {"circle": {"center": shape.centre, "radius": shape.radius_m}}
                for shape in fence
                if isinstance(shape, Circle)
            ],
        },
        "rallyPoints": {"version": 2, "points": []},
    }
    return json.dumps(content, indent=2, allow_nan=False) + "\n"


def _item(item: Item, number: int) -> dict[str, object]:
    content: dict[str, object] = {
        "type": "SimpleItem",
        "command": item.command,
        "frame": item.frame,
        "autoContinue": True,
        "doJumpId": number,
        "params": [*item.params, *item.at, item.altitude_m],
    }
    if item.frame == ABOVE_HOME:
        content |= {
            "Altitude": item.altitude_m,
            "AltitudeMode": RELATIVE_ALTITUDE,
            "AMSLAltAboveTerrain": None,
        }
    return content
