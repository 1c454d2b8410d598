"""Reads the files that a job names and puts the problem together."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from riskroute.model import checks
from riskroute.model.arrays import Floats, Point
from riskroute.model.consistency import check_can_follow_terrain
from riskroute.model.fleet import Base, DroneType
from riskroute.model.mapping.areas import Area
from riskroute.model.problem import Problem, Skipped, with_hulls
from riskroute.model.risk import Zone
from riskroute.model.sites import Sites
from riskroute.model.surroundings import Obstacle
from riskroute.read.areas.optics import settle_survey
from riskroute.read.benchmarks.nodes import matrices, take_fleet
from riskroute.read.collected.done import Mapped, holds_plan, read_done
from riskroute.read.collected.flown import Outcome
from riskroute.read.doubts import doubt_base_unit, doubt_bases, doubt_zones
from riskroute.read.gis.crs import fit_degrees, is_projected, to_lon_lat
from riskroute.read.gis.vertices import feature_of
from riskroute.read.job import Job, picked
from riskroute.read.listing import Listing, read_listing
from riskroute.read.options import FileOptions
from riskroute.read.records import Records
from riskroute.read.tall.obstacles import doubt_tall, is_near, left_standing
from riskroute.runtime.errors import InputError, warn

if TYPE_CHECKING:
    from riskroute.read.crew.launching import Launching


def assemble(job: Job, source: str, listing: Listing | None = None) -> tuple[Problem, Records]:
    """`listing` saves reading the sites again."""
    records, listed, areas, removed, marked, closed = listing or list_sites(job)
    settle_survey(job, any(area.id not in removed for area in areas))
    benchmark = records.table.benchmark
    base_rows = take_fleet(job, benchmark, listed, source) if benchmark else []
    if not job.bases:
        form = "LATITUDE,LONGITUDE" if records.geographic else "X,Y"
        raise InputError(f"{source} names no base; give one with --base {form}")
    drones = [DroneType(**drone) for drone in job.drones]
    done, mapped = _done(job, records, drones)
    done = {own for own in (*done, *marked) if marked.get(own, True)} - removed
    closed = {own: why for own, why in closed.items() if own not in done and own not in removed}
    gone = done | removed | set(closed)
    areas = [area for area in areas if area.id not in gone]
    left_out = [Skipped(own, "already collected", "done") for own in listed.ids if own in done]
    left_out += [Skipped(own, why, "time_window") for own, why in closed.items()]
    rows = [row for row, own in enumerate(listed.ids) if own not in gone and row not in base_rows]
    sites = listed if len(rows) == len(listed) else listed.take(rows)
    bases = [Base(name, base_position(name, at, records)) for name, at in job.bases]
    launching = _launching(job, records, sites, areas, drones)
    homes = launching.positions if launching and len(sites) else [base.at for base in bases]
    places = with_hulls(np.vstack([sites.positions, *homes]), areas, records.geographic)
    lowest_m = min(drone.altitude_m or 0.0 for drone in drones)
    # Even with no height, as an export may yet give one.
    standing = left_standing(records, listed, rows, places, lowest_m)
    _check_wind(job, source)
    contents = {
        "sites": sites,
        "bases": bases,
        "terrain": None,  # its window depends on all the rest
        "launch_points": (),
        "drive_minutes": None,
        "drones": drones,
        "zones": _zones(job, records, places),
        "obstacles": [*_obstacles(job, records, places), *standing],
    }
    problem = Problem(
        **picked(Problem, job.settings | contents),
        matrices=matrices(job, benchmark, sites, base_rows + rows, source) if benchmark else None,
        areas=areas,
        left_out=[*records.left_out, *left_out],
    )
    if launching:
        problem = launching.settled(_with_terrain(launching.proposed(problem, listed), job))
    else:
        problem = _with_terrain(problem, job)
    if not base_rows:
        doubt_bases(problem)
    doubt_zones(problem, ", ".join(map(str, job.settings.get("zones", ()))))
    if problem.risk.zones:
        from riskroute.read.zones.floors import doubt_floors

        doubt_floors(problem)
    _doubt_drones(job)
    if areas:
        from riskroute.read.areas.done import with_done_ground
        from riskroute.read.areas.heights import cleared
        from riskroute.survey.cover import cover

        problem = cover(with_done_ground(cleared(problem), mapped))
    doubt_tall(problem, records)
    return problem, records


def list_sites(job: Job) -> Listing:
    listing = read_listing(job)
    if "edits" not in job.settings:
        return listing
    from riskroute.read.edits import with_edits

    return with_edits(listing, job)


def _launching(
    job: Job, records: Records, sites: Sites, areas: list[Area], drones: list[DroneType]
) -> "Launching | None":
    if "launch_points" not in job.settings:
        for key in job.settings.keys() & {"drive_minutes", "launch_crs", "launch_sheet"}:
            raise InputError(f"{key} needs launch points; give --launch-points FILE or sites")
        return None
    from riskroute.read.crew.launching import Launching

    return Launching(job, records, sites, areas, drones)


def _done(job: Job, records: Records, drones: list[DroneType]) -> tuple[set[str], list[Mapped]]:
    outcome = Outcome(job.settings.get("flown"), job.settings.get("lost", ()), drones)
    if outcome.flown is not None or outcome.lost:
        plans = sum(map(holds_plan, job.settings.get("done", ())))
        if plans != 1:
            raise InputError(
                "--flown and --lost number the routes of one plan; give --done "
                + ("only the latest, which remembers those before it" if plans else "its plan.json")
            )
    if "done" not in job.settings:
        return set(), []
    known = {*records.ids, *records.dropped_ids, *(skipped.id for skipped in records.left_out)}
    how = job.settings.get("id_column"), job.settings.get("encoding")
    # A feature that is done stands for all its vertices or pieces.
    features = {own: feature_of(own) for own in records.ids if job.settings.get("vertices")}
    if job.settings.get("cover"):
        pieces = Counter(records.located.records)
        pairs = zip(records.ids, records.located.records, strict=True)
        features = {own: own.rpartition("/")[0] for own, record in pairs if pieces[record] > 1}
    known |= {*features.values()}
    read = [read_done(path, known, *how, records.shapes, outcome) for path in job.settings["done"]]
    done = {own for ids, _ in read for own in ids}
    mapped = [plan for _, plan in read if plan is not None]
    for plan in () if job.settings.get("cover") or records.shapes else mapped:
        warn(f"{plan.source} maps areas, whose ground counts as done only with --cover")
    return done | {own for own, feature in features.items() if feature in done}, mapped


def _zones(job: Job, records: Records, places: Floats) -> Sequence[Zone]:
    if not (paths := job.settings.get("zones")):
        return ()
    from riskroute.read.zones.reader import Setting, read_zones

    how = FileOptions(**picked(FileOptions, job.settings))
    terms = job.settings.get("clearance_m"), job.settings.get("date")
    return read_zones(paths, Setting(records, places, how, *terms))


def _obstacles(job: Job, records: Records, places: Floats) -> Iterator[Obstacle]:
    for own in job.settings.get("obstacles", ()):
        what = f"obstacle {own['name']!r}"
        at = _position(what, own["at"], records)
        if not is_near(np.array([at]), places, records.geographic)[0]:
            warn(f"{what} at {at[0]:.10g},{at[1]:.10g} is far from the job; is it misplaced?")
        yield Obstacle(**own | {"at": at})


def _check_wind(job: Job, source: str) -> None:
    speed, bearing = job.settings.get("wind_ms"), job.settings.get("wind_from_deg")
    if speed and bearing is None:
        raise InputError(
            f"{source}: wind_ms needs wind_from_deg, as the direction decides which way to fly"
        )
    if speed is None and bearing is not None:
        raise InputError(f"{source}: wind_from_deg needs wind_ms, which is 0 for still air")


def _with_terrain(problem: Problem, job: Job) -> Problem:
    if "terrain" not in job.settings:
        return problem
    from riskroute.read.terrain.reader import read_terrain

    check_can_follow_terrain(problem)
    return replace(problem, terrain=read_terrain(Path(job.settings["terrain"]), problem))


def _doubt_drones(job: Job) -> None:
    for drone in job.drones:
        needs = ["the loss per hour"] if job.settings.get("loss_per_hour") else []
        needs += ["the endurance"] if "endurance_min" in drone else []
        needs += ["the effect of the wind"] if job.settings.get("wind_ms") else []
        whose = f" of {drone['name']!r}" if "name" in drone else ""
        if drone.get("reserve") and not drone.keys() & {"endurance_min", "range_km", "model"}:
            warn(f"the reserve{whose} has no effect without --endurance, --range or --drone")
        if needs and not drone.keys() & {"speed_ms", "model"}:
            warn(
                f"{' and '.join(needs)} depend{'s' * (len(needs) == 1)} on the speed{whose}, "
                f"which is taken as {DroneType.speed_ms:g} m/s; set it with --speed or speed_ms"
            )


def base_position(name: str, at: Point, records: Records) -> Point:
    return _position("the base" if name == "base" else f"base {name!r}", at, records)


def _position(what: str, at: Point, records: Records) -> Point:
    """Beside projected sites, numbers too large for degrees are easting and northing."""
    crs, source, xy = records.located.crs, records.table.source, np.array([at])
    if not records.geographic:
        doubt_base_unit(what, at, records.table, records.located)
    if not records.geographic or fit_degrees(xy[:, ::-1]):
        return at
    if crs is not None and is_projected(crs, source) and not fit_degrees(xy):
        return checks.point(to_lon_lat(xy, crs, source)[0, ::-1], True, what)
    hint = "; are latitude and longitude swapped?" if fit_degrees(xy) else ""
    raise InputError(
        f"{what} must be a latitude from -90 to 90 and then a longitude from -180 to 360, "
        f"not {at[0]:.10g},{at[1]:.10g}{hint}"
    )
