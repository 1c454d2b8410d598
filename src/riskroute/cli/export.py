"""`riskroute export`"""

from itertools import zip_longest
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from riskroute.cli import options as shared
from riskroute.cli.options import option
from riskroute.cli.printing.console import plain, print_json
from riskroute.style.wording import counted

if TYPE_CHECKING:
    from riskroute.model.plan import Plan
    from riskroute.write.track import Track


def command(
    plan_file: shared.PlanFile,
    format: Annotated[
        str,
        option(
            "NAME",
            "A mission for each flight: qgc, waypoints, litchi, dji or dji-fly. "
            "The whole plan: geojson, kml, gpx or csv.",
        ),
    ],
    out: Annotated[Path, option("DIR", "The folder to write into.")],
    altitude: Annotated[
        float | None, option("M", "Fly at this height, in place of the plan's.")
    ] = None,
    stagger: Annotated[float, option("M", "Fly each drone this much above the last (0).")] = 0.0,
    autopilot: Annotated[
        str | None, option("NAME", "Whose commands and limits: px4 or ardupilot.")
    ] = None,
    trigger: Annotated[
        str | None, option("NAME", "Photo command: mavlink (PX4's default) or wired (ArduPilot's).")
    ] = None,
    drone: Annotated[
        str | None, option("MODEL", "The model that DJI files name, such as mavic3e, m30 or m350.")
    ] = None,
    max_leg: Annotated[float | None, option("M", "Split longer legs with waypoints.")] = None,
    as_json: shared.AsJson = False,
) -> None:
    """Write missions for a ground station, or the plan for a GIS or spreadsheet."""
    from riskroute.files.windows import takeoff_words
    from riskroute.read.plan_file import load_plan
    from riskroute.write.advice import advice
    from riskroute.write.export import write_export
    from riskroute.write.missions.formats import Options

    format, plan = format.lower(), load_plan(plan_file)
    autopilot, trigger, drone = (name and name.lower() for name in (autopilot, trigger, drone))
    options = Options(autopilot, max_leg, trigger, drone)
    paths, missions, companions, timed = write_export(plan, format, out, altitude, stagger, options)
    if as_json:
        figures = [_figures(track) | _takeoff(timed, track) for track in missions]
        flights = {"flights": figures} if missions else {}
        beside = dict(zip(("sheet", "drive"), map(str, companions), strict=False))
        print_json({"files": [str(path) for path in paths], **flights, **beside})
        return
    print(f"Wrote {counted(len(paths) + len(companions), 'file')}")
    for path, track in zip_longest((*paths, *companions), missions):
        print(f"  {plain(str(path))}{_timing(track) if track else ''}")
        if track and timed and timed.problem.has_windows:
            print(f"    {takeoff_words(timed, timed.routes[track.number - 1])}")
    if missions and timed:
        print(*map(plain, advice(timed, format, missions, options)), sep="\n")


def _figures(track: "Track") -> dict[str, float | None]:
    return {
        "flight": track.number,
        "minutes": track.minutes,
        "planned_minutes": track.route.minutes,
        "altitude_m": track.altitude_m,
        "highest_above_ground_m": track.highest_m,
        **({"timer_s": track.timer_s} if track.timer_s else {}),
    }


def _takeoff(timed: "Plan | None", track: "Track") -> dict[str, str]:
    from riskroute.files.itinerary import exact_clock

    if timed is None or not timed.problem.has_windows:
        return {}
    return {"start_time": exact_clock(timed, timed.routes[track.number - 1].start_min)}


def _timing(track: "Track") -> str:
    real, planned = f"{track.minutes:,.1f}", f"{track.route.minutes:,.1f}"
    differs = abs(track.minutes - track.route.minutes) > 0.01 and real != planned
    return f"  {real} min{f' (planned: {planned})' * differs}"
