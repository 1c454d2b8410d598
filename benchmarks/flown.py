"""Planned time against the time that ArduCopter's simulator takes."""

import argparse
import csv
import subprocess
import sys
import tempfile
import warnings
from collections import defaultdict
from pathlib import Path

import numpy as np

import riskroute
from benchmarks.flown_jobs import jobs
from riskroute.legs.flown.ruler import level_waypoints
from riskroute.model.mapping.tally import survey_photos
from riskroute.model.mission import Waypoint, mission_seconds
from riskroute.model.plan import Plan
from riskroute.write.missions.mavlink import SET_SPEED, TAKE_OFF, WAYPOINT

MOST_SHORT, MOST_LONG = 0.01, 0.05
PHOTO_ERROR = 0.05  # along survey lines


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds flown/ and terrain/")
    parser.add_argument(
        "--fly",
        nargs=3,
        metavar=("SCRIPT", "SIMULATOR", "DEFAULTS"),
        help="fly riskroute's own exports with this script, simulator and file of parameters",
    )
    parser.add_argument("--only", nargs="+", metavar="JOB", help="the jobs to fly")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="where to leave the missions")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", riskroute.InputWarning)
    misses = _recorded(arguments.data / "flown")
    if arguments.fly:
        print("\n| job | planned s | flown s | error | battery | photographs | breaches |")
        print("|---|--:|--:|--:|--:|--:|--:|")
        with tempfile.TemporaryDirectory() as folder:
            for name, make in jobs(arguments.data).items():
                if not arguments.only or name in arguments.only:
                    plan = riskroute.plan(make(), iterations=100_000, threads=1)
                    misses += _fly(name, plan, Path(arguments.keep or folder, name), arguments.fly)
    if misses:
        sys.exit(f"Targets missed: {', '.join(misses)}")


def _recorded(folder: Path) -> list[str]:
    """The missions, of those flown in calm air, that miss the target."""
    with (folder / "times.csv").open(newline="") as file:
        rows = [row for row in csv.DictReader(file) if not float(row["wind_ms"])]
    errors, misses = defaultdict(list), []
    for row in rows:
        waypoints = _waypoints(folder / "missions" / row["mission"])
        error = mission_seconds(riskroute.DroneType(), waypoints) / float(row["flown_s"]) - 1
        errors[row["kind"]].append(error)
        if not -MOST_SHORT <= error <= MOST_LONG:
            misses.append(row["mission"])
    print("| kind | missions | least error | most |\n|---|--:|--:|--:|")
    for kind, own in errors.items():
        print(f"| {kind} | {len(own)} | {min(own):+.1%} | {max(own):+.1%} |")
    return misses


def _waypoints(path: Path) -> list[Waypoint]:
    """Of a `.waypoints` file that sets one speed and lands below its last waypoint."""
    command, hold, speed, _, _, *place, height = np.loadtxt(path, skiprows=2)[:, 3:11].T
    (speed_ms,), flown = speed[command == SET_SPEED], np.isin(command, (TAKE_OFF, WAYPOINT))
    level = level_waypoints(np.column_stack(place)[flown], True, 0.0)
    return [
        each._replace(height_m=height_m, speed_ms=speed_ms, hold_s=int(hold_s))
        for each, height_m, hold_s in zip(level, height[flown], hold[flown], strict=True)
    ]


def _fly(name: str, plan: Plan, folder: Path, command: list[str]) -> list[str]:
    """The flights that are mistimed, use their reserve, miss a photograph or breach a fence."""
    weather, misses = plan.problem.weather, [] if plan.routes else [name]
    # The script scales the shutter command's fifth parameter like a latitude, so it never fires.
    paths = riskroute.export(plan, "qgc", folder, autopilot="ardupilot", trigger="mavlink")
    for number, (route, path) in enumerate(zip(plan.routes, paths, strict=True), 1):
        drone = plan.problem.drones[plan.drone_type(route)]
        settings = {
            "SIM_WIND_SPD": weather.wind_ms,
            "SIM_WIND_DIR": weather.wind_from_deg,
            "WPNAV_SPEED_UP": 100 * drone.climb_ms,
            "WPNAV_SPEED_DN": 100 * drone.descent_ms,
        }
        if along := survey_photos(route):
            settings["CAM1_INTRVAL_MIN"] = plan.problem.survey.camera.min_interval_s
        sites = [plan.problem.sites.index[site] for site in route.sites]
        expected = along + sum(site not in plan.problem.parts for site in sites)
        flags = [f"--set={key}={value}" for key, value in settings.items()]
        printed = subprocess.check_output([sys.executable, *command, path, *flags], text=True)
        (row,) = csv.DictReader(printed.splitlines())
        seconds, photos, breaches = float(row["flown_s"]), int(row["photos"]), int(row["breaches"])
        error, used = route.minutes * 60 / seconds - 1, seconds / 60 / drone.endurance_min
        print(
            f"| {name} {number} | {route.minutes * 60:.1f} | {seconds:.1f} | {error:+.1%} | "
            f"{used:.1%} | {photos} of {expected} | {breaches} |",
            flush=True,
        )
        timely = -MOST_SHORT <= error <= MOST_LONG and used <= 1 - drone.reserve_share
        if not timely or abs(photos - expected) > PHOTO_ERROR * along or breaches:
            misses.append(f"{name} {number}")
    return misses


if __name__ == "__main__":
    main()
