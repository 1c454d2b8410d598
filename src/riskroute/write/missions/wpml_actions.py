"""What the camera does in a DJI wayline: at waypoints, and along survey lines."""

from collections.abc import Iterator
from itertools import count
from typing import Any

from riskroute.style.wording import slug
from riskroute.write.lines import camera_runs
from riskroute.write.missions.dji_drones import FLY, DjiDrone
from riskroute.write.track import Stop, Track

_LOOK_DOWN = {
    "gimbalHeadingYawBase": "north",
    "gimbalRotateMode": "absoluteAngle",
    "gimbalPitchRotateEnable": 1,
    "gimbalPitchRotateAngle": -90,
    "gimbalRollRotateEnable": 0,
    "gimbalRollRotateAngle": 0,
    "gimbalYawRotateEnable": 0,
    "gimbalYawRotateAngle": 0,
    "gimbalRotateTimeEnable": 0,
    "gimbalRotateTime": 0,
    "payloadPositionIndex": 0,
}

# Children by tag. A list repeats its tag, and None leaves it out.
Tree = dict[str, Any]
Action = tuple[str, Tree]


def action_groups(track: Track, drone: DjiDrone) -> Iterator[list[Tree]]:
    """The groups that begin at each stop."""
    is_fly = drone.app is FLY
    # Fly numbers from 1, and its actions through the whole file.
    group_ids, action_ids = count(int(is_fly)), count(1)

    def group(
        first: int, last: int, trigger: str, every: float | None, actions: list[Action]
    ) -> Tree:
        numbered = zip(actions, action_ids if is_fly else count(), strict=False)
        return {
            "actionGroupId": next(group_ids),
            "actionGroupStartIndex": first,
            "actionGroupEndIndex": last,
            "actionGroupMode": "parallel" if is_fly else "sequence",
            "actionTrigger": {"actionTriggerType": trigger, "actionTriggerParam": every},
            "action": [
                {"actionId": number, "actionActuatorFunc": name, "actionActuatorFuncParam": how}
                for (name, how), number in numbered
            ],
        }

    lines = {} if is_fly else dict(camera_runs(track.stops))
    for index, stop in enumerate(track.stops):
        groups = []
        if actions := list(_actions(stop, drone, is_first=not index)):
            groups.append(group(index, index, "reachPoint", None, actions))
        if index in lines:
            photo = _photo(track.stops[index + 1].maps, drone)
            groups.append(
                group(index, lines[index], "multipleDistance", track.photo_spacing_m, [photo])
            )
        if track.timer_s and not index:
            # Fly is said to ignore this, but it records the timer that the pilot must start.
            last, photo = len(track.stops) - 1, _photo("survey", drone)
            groups.append(group(0, last, "multipleTiming", track.timer_s, [photo]))
        yield groups


def _actions(stop: Stop, drone: DjiDrone, is_first: bool) -> Iterator[Action]:
    if is_first or stop.hold_s:
        yield "gimbalRotate", _LOOK_DOWN
    if stop.hold_s:
        yield "hover", {"hoverTime": stop.hold_s}
    for subject in filter(None, (*stop.photos, stop.snaps)):
        yield _photo(subject, drone)
    if stop.wait_s:
        yield "hover", {"hoverTime": stop.wait_s}


def _photo(subject: str, drone: DjiDrone) -> Action:
    return "takePhoto", {
        "payloadPositionIndex": 0,
        "fileSuffix": slug(subject) or "site",  # it ends the picture's file name
        "payloadLensIndex": drone.lenses,
        "useGlobalPayloadLensIndex": 0,
    }
