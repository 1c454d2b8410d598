"""Marks a plan's missions, and keeps those of an earlier one from being flown by mistake."""

import hashlib
import re
from collections.abc import Sequence
from pathlib import Path

from riskroute.files.mission_names import MISSION_NAME
from riskroute.runtime.errors import InputError, warn
from riskroute.style.wording import counted
from riskroute.write.lines import camera_runs
from riskroute.write.missions.formats import MISSION_FORMATS
from riskroute.write.missions.waypoints import slowed
from riskroute.write.track import Track

SUPERSEDED = "superseded"
_SUFFIXES = "|".join(re.escape(format.suffix) for format in MISSION_FORMATS.values())
_OURS = re.compile(f"{MISSION_NAME.pattern}({_SUFFIXES})")


def plan_code(format: str, tracks: Sequence[Track]) -> str:
    """Six characters that change with the flights, heights, speeds, photographs or zones."""
    fastest_ms = MISSION_FORMATS[format].fastest_ms
    flown = [
        (
            track.route.drone_type,
            track.route.drone,
            track.drone.climb_ms,
            track.drone.descent_ms,
            [(s.at, s.height_m, s.speed_ms, s.hold_s) for s in slowed(track, fastest_ms).stops],
        )
        for track in tracks
    ]
    zones = {id(zone): zone for track in tracks for zone in track.no_fly_zones}
    forbidden = [zone.geometry.wkt for zone in zones.values()]
    lines = [(t.photo_spacing_m, camera_runs(t.stops)) for t in tracks if t.survey]
    return hashlib.sha256(ascii((flown, forbidden, *lines)).encode()).hexdigest()[:6]


def retire_others(folder: Path, code: str) -> None:
    """Move missions with another code to a subfolder, under a suffix that no station opens."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        stale = [
            path
            for path in folder.iterdir()
            if (match := _OURS.fullmatch(path.name)) and match["code"] != code
        ]
        for path in stale:
            (folder / SUPERSEDED).mkdir(exist_ok=True)
            path.replace(folder / SUPERSEDED / f"{path.name}.old")
    except OSError as error:
        raise InputError(
            f"{folder}: earlier missions could not be cleared ({error.strerror}); "
            f"fly only files with {code} in their names"
        ) from None
    if stale:
        moved = counted(len(stale), "mission file")
        warn(f"moved {moved} of an earlier export to {folder / SUPERSEDED}")
