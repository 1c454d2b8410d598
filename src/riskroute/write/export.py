"""Exports a plan for ground stations, GIS software and spreadsheets."""

import math
import os
from collections.abc import Sequence
from itertools import pairwise, starmap
from pathlib import Path
from typing import NamedTuple

from riskroute.files.atomic import write_files
from riskroute.files.mission_names import mission_paths
from riskroute.geo.globe import metres
from riskroute.legs.flown.scenery import Landscape
from riskroute.model import checks
from riskroute.model.plan import Plan
from riskroute.runtime.errors import InputError, warn
from riskroute.write.as_flown import as_flown
from riskroute.write.heights import altitudes_of, tracks_of
from riskroute.write.maps.geojson import geojson_text
from riskroute.write.maps.gpx import drive_text, gpx_text
from riskroute.write.maps.kml import kml_text
from riskroute.write.maps.table import table_text
from riskroute.write.missions.cautions import warn_of_dangers, warn_of_faults, warn_of_surveys
from riskroute.write.missions.folder import drive_name, plan_code, sheet_name, write_folder
from riskroute.write.missions.formats import MISSION_FORMATS, Options, check_options, missions_in
from riskroute.write.missions.way_home import way_home
from riskroute.write.sheet.notes import export_alerts, export_notes
from riskroute.write.sheet.page import TITLE, sheet_html
from riskroute.write.track import Stop, Track, names

MAP_WRITERS = {"geojson": geojson_text, "kml": kml_text, "gpx": gpx_text, "csv": table_text}


class Exported(NamedTuple):
    paths: tuple[Path, ...]
    missions: Sequence[Track] = ()  # as each file is flown
    companions: tuple[Path, ...] = ()  # the field sheet, and any drive
    timed: Plan | None = None  # with the missions' own times and heights


def export(
    plan: Plan,
    format: str,
    folder: str | os.PathLike[str],
    *,
    altitude_m: float | None = None,
    stagger_m: float = 0.0,
    autopilot: str | None = None,
    max_leg_m: float | None = None,
    trigger: str | None = None,
    drone: str | None = None,
) -> tuple[Path, ...]:
    """Write the plan into a folder and return the files, missions in the order of `plan.routes`.

    "qgc", "waypoints", "litchi", "dji" and "dji-fly" give a mission for each flight, and move those
    of an earlier export aside. With a crew, each day and stop has a subfolder. A field sheet and
    the drive go beside them, and are not returned. "geojson", "kml", "gpx" and "csv" give one file.

    Flights keep the plan's heights. With `altitude_m`, which missions need if the plan has none, or
    `stagger_m` between drones, they are timed and checked again. `autopilot` is "px4" or
    "ardupilot", `trigger` is "mavlink" or "wired" for the photo command, `drone` is the model
    that DJI files name, and `max_leg_m` splits longer legs.
    """
    options = Options(autopilot, max_leg_m, trigger, drone)
    return write_export(plan, format, Path(folder), altitude_m, stagger_m, options).paths


def write_export(
    plan: Plan,
    format: str,
    folder: Path,
    altitude_m: float | None,
    stagger_m: float,
    options: Options,
) -> Exported:
    checks.instance(plan, Plan, "plan")
    formats = [*MISSION_FORMATS, *MAP_WRITERS]
    if format not in formats:
        raise InputError(f"the format must be one of {', '.join(formats)}, not {format!r}")
    check_options(format, options)
    if os.path.exists(folder) and not os.path.isdir(folder):
        raise InputError(f"{folder}: is a file; give a folder")
    if format != "csv" and not plan.problem.geographic:
        raise InputError(
            f"{format} needs latitudes and longitudes, but this plan is planar (x, y in km) and "
            "has no place on the Earth; export it as csv, or plan from a geographic file"
        )
    landscape = Landscape(plan.problem)
    tracks, faults = tracks_of(plan, landscape, altitudes_of(plan, altitude_m, stagger_m))
    if format in MAP_WRITERS:
        warn_of_faults(faults if plan.problem.matrices is None else [])
        warn_of_surveys(tracks)
        timed = as_flown(plan, tracks)
        for change in (*timed.clashes, *timed.overruns):
            warn(change)
        return Exported((_write_map(timed.plan, tracks, format, folder),))

    _check_flyable(plan, tracks)
    ways = [way_home(track, landscape) for track in tracks]
    flown, contents = missions_in(format, tracks, ways, options)
    code, timed = plan_code(plan, format, tracks), as_flown(plan, flown)
    inside = mission_paths(plan, code, MISSION_FORMATS[format].suffix)
    paths = tuple(folder / path for path in inside)
    companions = {}
    if plan.days:
        alerts, notes = export_alerts(timed.overruns, flown), export_notes(plan, timed.plan)
        sheet = sheet_html(timed.plan, inside, f"{TITLE}: {format}, {code}", alerts, notes)
        companions[folder / sheet_name(format, code)] = sheet
    if plan.days and plan.problem.crew.launch_points:
        companions[folder / drive_name(format, code)] = drive_text(timed.plan)
    write_folder(folder, dict(zip(paths, contents, strict=True)) | companions, code)
    for change in (*timed.clashes, *timed.overruns):
        warn(change)
    warn_of_faults(faults)
    warn_of_surveys(tracks)
    warn_of_dangers(flown, ways, landscape)
    if not tracks:
        warn("the plan has no flights, so there are no missions to write")
    return Exported(paths, flown, tuple(companions), timed.plan)


def _write_map(plan: Plan, tracks: Sequence[Track], format: str, folder: Path) -> Path:
    for violation in plan.violations:
        warn(f"the plan breaks a rule: {violation}")
    if format != "csv" and (unknown := _off_the_line(plan, tracks)):
        warn(f"legs from matrices are drawn straight, which changes the length of {unknown}")
    path = folder / f"plan.{format}"
    write_files({path: MAP_WRITERS[format](plan, tracks)})
    return path


def _check_flyable(plan: Plan, tracks: Sequence[Track]) -> None:
    if plan.violations:
        raise InputError(
            f"no missions are written for a plan that breaks a rule: {plan.violations[0]} "
            "(`riskroute evaluate` lists every fault)"
        )
    if unknown := _off_the_line(plan, tracks):
        raise InputError(
            f"the matrices give legs that are not straight lines to {unknown}, and the paths "
            "behind them are not known; plan with zones to get missions"
        )
    if level := [track for track in tracks if track.altitude_m is None]:
        raise InputError(
            f"missions need an altitude, and the plan has none for {names(level, 3)}; plan again "
            "with --altitude, so that the flights fit the battery, or give --altitude here"
        )


def _off_the_line(plan: Plan, tracks: Sequence[Track]) -> str:
    """The names of flights with a leg whose length in the user's matrix is not the straight one."""
    if plan.problem.matrices is None:
        return ""

    def is_straight(a: Stop, b: Stop) -> bool:
        given_m = (b.flown_km - a.flown_km) * 1000
        return math.isclose(given_m, metres(a.at, b.at), rel_tol=0.01, abs_tol=1)

    def legs(track: Track) -> "pairwise[tuple[Stop, Stop]]":
        return pairwise(stop for stop in track.stops if stop.kind != "bend")

    return names([track for track in tracks if not all(starmap(is_straight, legs(track)))])
