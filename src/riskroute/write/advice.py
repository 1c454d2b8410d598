"""What a crew should know before it flies the missions of an export."""

from collections.abc import Iterator, Sequence

from riskroute.files.itinerary import separation_words
from riskroute.model.plan import Plan
from riskroute.write.missions.formats import MISSION_FORMATS, Options, autopilot_for
from riskroute.write.sheet.notes import NO_CLOCK, timer_words
from riskroute.write.track import Track

_TO_WAYPOINTS = " The drone must face its next waypoint, and the gimbal turn with it."
_FACING = {"qgc": _TO_WAYPOINTS, "waypoints": _TO_WAYPOINTS, "litchi": " Set Heading Mode to Auto."}


def advice(plan: Plan, format: str, missions: Sequence[Track], options: Options) -> Iterator[str]:
    if plan.problem.terrain is None:
        yield "Heights are above the take-off point, and the ground is taken as level with it."
    else:
        home = "each stop's own position" if plan.problem.crew.launch_points else "the base"
        yield f"Heights are above the take-off point and follow the terrain: take off at {home}."
    if "autopilot" in MISSION_FORMATS[format].options:
        name = autopilot_for(format, missions, options).name
        yield f"Written for {name} (--autopilot). For these minutes, its limits must be at least:"
        for drone in {track.drone.name: track.drone for track in missions}.values():
            yield (
                f"  {drone.name}: acceleration {drone.accel_ms2:g} m/s2, jerk "
                f"{drone.jerk_ms3:g} m/s3, climb {drone.climb_ms:g} m/s, descent "
                f"{drone.descent_ms:g} m/s"
            )
    else:
        yield "The minutes come from a model of ArduCopter. No DJI drone has been timed against it."
    yield from _survey_advice(format, missions)
    if plan.problem.has_windows:
        yield NO_CLOCK
    yield from separation_words(plan)
    yield "Review each mission before you fly it, and take its time from the field sheet."


def _survey_advice(format: str, missions: Sequence[Track]) -> Iterator[str]:
    track = next((track for track in missions if track.survey), None)
    if track is None:
        return
    if track.timer_s:
        yield timer_words(track)
        return
    yield f"Lines get a photograph every {track.photo_spacing_m:.3g} m." + _FACING.get(format, "")
