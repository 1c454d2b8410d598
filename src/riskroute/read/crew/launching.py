"""Gives a problem its launch points and drive times, in step with the reading of all else."""

import os
from dataclasses import replace
from itertools import compress
from pathlib import Path

import numpy as np
import shapely

from riskroute.geo.distance import to_points
from riskroute.legs.zones.shapes import as_array
from riskroute.model.arrays import Floats
from riskroute.model.day.crew import AT_SITES
from riskroute.model.fleet import DroneType
from riskroute.model.mapping.areas import Area
from riskroute.model.problem import Problem
from riskroute.model.sites import Sites
from riskroute.read.crew.from_sites import from_sites, most_launch_points, thinned
from riskroute.read.crew.launch_file import Candidates, read_launch_file
from riskroute.read.crew.usable import flyable, near_the_job
from riskroute.read.gis.crs import users_crs
from riskroute.read.job import Job, picked
from riskroute.read.options import FileOptions
from riskroute.read.records import Records
from riskroute.runtime.errors import InputError, warn
from riskroute.style.wording import rounded_up


class Launching:
    """Zones and terrain are read round the launch points, and then rule some of them out."""

    def __init__(
        self, job: Job, records: Records, sites: Sites, areas: list[Area], drones: list[DroneType]
    ) -> None:
        settings = self._settings = job.settings
        self._found, self._kept = Candidates("", []), np.zeros(0, bool)
        if os.fspath(settings["launch_points"]) == AT_SITES:
            return
        how = FileOptions(**picked(FileOptions, settings))
        terms = users_crs(settings.get("launch_crs")), settings.get("launch_sheet")
        self._found = read_launch_file(Path(settings["launch_points"]), records, how, *terms)
        reach_km = max(drone.reach_km for drone in drones)
        self._kept = near_the_job(self._found, _work(sites, areas), reach_km, records)
        most = most_launch_points(len(sites), len(drones))
        if len(rows := np.flatnonzero(self._kept)) > most:
            kept, gap_km = thinned(to_points(self.positions, sites.geographic), most)
            warn(
                f"{self._found.source}: {len(rows):,} launch points are more than the limit of "
                f"{most:,}, so {len(kept):,} are kept, at most "
                f"{rounded_up(gap_km):g} km from the rest"
            )
            self._kept[np.delete(rows, kept)] = False

    @property
    def positions(self) -> Floats:
        """Of those from a file."""
        return self._found.positions[self._kept]

    def proposed(self, problem: Problem, listed: Sites) -> Problem:
        """With every candidate. `listed` has the sites that are done too, as a matrix does."""
        if not self._found.points:
            if (whole := "drive_minutes" in self._settings) and problem.areas:
                raise InputError(
                    "drive_minutes needs a file of launch points here, as those that riskroute "
                    "puts round areas are in no matrix"
                )
            self._found = from_sites(problem, listed if whole else problem.sites, not whole)
            self._kept = np.ones(len(self._found.points), bool)
        return self._with_points(problem)

    def settled(self, problem: Problem) -> Problem:
        """With those that can be used."""
        if not self._found.points:
            return problem
        self._kept = flyable(problem, self._found, self._kept)
        if "drive_minutes" not in self._settings:
            return self._with_points(problem)
        from riskroute.read.crew.drives import read_drives

        how = FileOptions(**picked(FileOptions, self._settings))
        path = Path(self._settings["drive_minutes"])
        minutes, self._kept = read_drives(path, problem, self._found, self._kept, how)
        return self._with_points(problem, minutes)

    def _with_points(self, problem: Problem, minutes: Floats | None = None) -> Problem:
        points = list(compress(self._found.points, self._kept))
        drives = None if minutes is None else minutes.tolist()
        crew = replace(problem.crew, launch_points=points, drive_minutes=drives)
        return replace(problem, crew=crew)


def _work(sites: Sites, areas: list[Area]) -> Floats:
    """The sites, and points no more than a few km apart round the areas."""
    shapes = shapely.segmentize(
        as_array([own.geometry for own in areas]), 0.03 if sites.geographic else 3
    )
    return np.vstack(
        [sites.positions, shapely.get_coordinates(shapes)[:, :: -1 if sites.geographic else 1]]
    )
