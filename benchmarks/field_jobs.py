"""Made-up field jobs: the four kinds of `field/make.py`, and five more."""

import runpy
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

import riskroute
from benchmarks import area_jobs
from riskroute import Problem

KINDS = ("swaps", "mixed", "zones", "backups", "wind", "link", "windows", "crew", "areas")
SITES_A_FIELD = 4  # a field is several parts, and slower to plan than a site


def field_job(data: Path, kind: str, sites: int, seed: int, folder: Path) -> Problem:
    """Its files go to the folder."""
    if kind == "areas":
        return _areas(sites // SITES_A_FIELD, seed, folder)
    make = runpy.run_path(str(data / "field" / "make.py"))["make"]
    scenario = make("swaps" if kind in _VARIED else kind, sites, seed, folder)
    if kind not in _VARIED:
        return riskroute.read_problem(scenario)
    return _VARIED[kind](scenario, np.random.default_rng(seed))


def _wind(scenario: Path, random: np.random.Generator) -> Problem:
    wind = {"wind_ms": 5, "wind_from_deg": random.uniform(0, 360)}
    return riskroute.read_problem(scenario, altitude_m=60, **wind)


def _link(scenario: Path, _: np.random.Generator) -> Problem:
    """With enough risk for a link to matter."""
    return riskroute.read_problem(scenario, link_km=3, survival_per_km=0.997)


def _windows(scenario: Path, random: np.random.Generator) -> Problem:
    """Half the sites can be visited only for one or two hours of a day of eight."""
    problem = riskroute.read_problem(scenario, day_minutes=480)
    count = len(problem.sites)
    timed, opens = random.random(count) < 0.5, random.uniform(0, 360, count).round()
    closes = opens + random.uniform(60, 120, count).round()
    earliest, latest = np.where(timed, opens, 0), np.where(timed, closes, np.inf)
    return replace(problem, sites=replace(problem.sites, earliest=earliest, latest=latest))


def _crew(scenario: Path, _: np.random.Generator) -> Problem:
    """One day, with a launch point at every site and the drones kept in sight."""
    return riskroute.read_problem(scenario, launch_points="sites", radius_km=1.5, day_minutes=480)


def _areas(fields: int, seed: int, folder: Path) -> Problem:
    shapes = list(area_jobs.farm(seed, fields, 2.5))
    fleet = {"drones": 2, "flights": max(fields // 12, 1)}
    return area_jobs.job(folder, shapes, **area_jobs.DRONES[0], **fleet)


_VARIED: dict[str, Callable[[Path, np.random.Generator], Problem]] = {
    "wind": _wind,
    "link": _link,
    "windows": _windows,
    "crew": _crew,
}
