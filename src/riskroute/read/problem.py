"""A whole problem from a file of sites or a scenario, and flags."""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from riskroute.errors import InputError, warn
from riskroute.model import checks
from riskroute.model.arrays import Point
from riskroute.model.fleet import DEFAULT_SPEED_MS, Base, DroneType
from riskroute.model.problem import Problem
from riskroute.model.risk import Risk
from riskroute.read.crs import fit_degrees, is_projected, to_lon_lat
from riskroute.read.doubts import doubt_bases
from riskroute.read.job import Job
from riskroute.read.records import Records, read_records
from riskroute.read.sites import to_sites
from riskroute.read.text import FilePath

_FILE_OPTIONS = ("id_column", "lat_column", "lon_column", "crs", "sheet", "encoding", "decimal")


def read_problem(
    path: FilePath,
    *,
    base: ArrayLike | None = None,
    drone_value: float | None = None,
    survival_per_km: float | None = None,
    loss_per_hour: float | None = None,
    loss_per_flight: float | None = None,
    drones: int | None = None,
    flights: int | None = None,
    range_km: float | None = None,
    endurance_min: float | None = None,
    speed_ms: float | None = None,
    flight_cost: float | None = None,
    km_cost: float | None = None,
    max_visits: int | None = None,
    min_survival: float | None = None,
    max_sites_per_flight: int | None = None,
    require_all: bool = False,
    zones: FilePath | None = None,
    clearance_m: float | None = None,
    done: FilePath | None = None,
    value_column: str | None = None,
    id_column: str | None = None,
    lat_column: str | None = None,
    lon_column: str | None = None,
    crs: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Problem:
    """Read a file of sites, or a scenario if the name ends in `.toml`.

    Arguments that are given override the scenario; those about drones apply to every type.
    docs/input.md defines them all. Raises `InputError` and warns with `InputWarning`.
    """
    job = Job({"sites": path})
    if Path(path).suffix.lower() == ".toml":
        from riskroute.read.scenario import read_scenario

        job = read_scenario(path)
    job.override_settings(
        {
            "survival_per_km": survival_per_km,
            "loss_per_hour": loss_per_hour,
            "loss_per_flight": loss_per_flight,
            "max_visits": max_visits,
            "min_survival": min_survival,
            "max_sites_per_flight": max_sites_per_flight,
            "require_all": require_all or None,
            "zones": zones,
            "clearance_m": clearance_m,
            "done": done,
            "value_column": value_column,
            "id_column": id_column,
            "lat_column": lat_column,
            "lon_column": lon_column,
            "crs": crs,
            "sheet": sheet,
            "encoding": encoding,
            "decimal": decimal,
        }
    )
    job.override_drones(
        {
            "value": drone_value,
            "count": drones,
            "flights": flights,
            "range_km": range_km,
            "endurance_min": endurance_min,
            "speed_ms": speed_ms,
            "flight_cost": flight_cost,
            "km_cost": km_cost,
        }
    )
    if base is not None:
        job.override_base(checks.point(base, False, "--base"))
    return _assemble(job, str(path))


def _assemble(job: Job, source: str) -> Problem:
    records = read_records(job.settings["sites"], **job.pick(*_FILE_OPTIONS))
    sites = to_sites(records, job.settings.get("value_column"), job.settings.get("require_all"))
    if not job.bases:
        form = "LATITUDE,LONGITUDE" if records.geographic else "X,Y"
        raise InputError(f"{source} names no base; give one with --base {form}")
    problem = Problem(
        sites,
        [Base(name, _base_position(name, at, records)) for name, at in job.bases],
        [DroneType(**drone) for drone in job.drones],
        Risk(**job.pick("survival_per_km", "loss_per_hour", "loss_per_flight", "clearance_m")),
        left_out=records.left_out,
        **job.pick("max_visits", "min_survival", "max_sites_per_flight"),
    )
    doubt_bases(problem)
    return problem


def _base_position(name: str, at: Point, records: Records) -> Point:
    """Beside projected sites, numbers too large for degrees are easting and northing."""
    what = "the base" if name == "base" else f"base {name!r}"
    crs, source, xy = records.located.crs, records.table.source, np.array([at])
    if not records.geographic or fit_degrees(xy[:, ::-1]):
        return at
    if crs is not None and is_projected(crs, source) and not fit_degrees(xy):
        return checks.point(to_lon_lat(xy, crs, source)[0, ::-1], True, what)
    hint = "; are latitude and longitude swapped?" if fit_degrees(xy) else ""
    raise InputError(
        f"{what} must be a latitude from -90 to 90 and then a longitude from -180 to 360, "
        f"not {at[0]:.10g},{at[1]:.10g}{hint}"
    )
