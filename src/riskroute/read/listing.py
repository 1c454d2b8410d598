"""The sites, areas and corridors that a job's file lists, before any is left out or cut up."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

from riskroute.model.mapping.areas import Area
from riskroute.model.sites import Sites
from riskroute.read.job import Job, picked
from riskroute.read.options import FileOptions, SiteOptions
from riskroute.read.records import Records, read_records
from riskroute.read.sites import to_sites
from riskroute.read.windows.dates import Calendar
from riskroute.read.windows.reader import Windows, read_windows


class Listing(NamedTuple):
    """`records` and `sites` have the same rows. Until it is cut, an area is among them too."""

    records: Records
    sites: Sites
    areas: list[Area]
    removed: frozenset[str] = frozenset()
    done: Mapping[str, bool] = MappingProxyType({})  # overrides the files of collected sites
    closed: Mapping[str, str] = MappingProxyType({})  # why a time window rules out the whole day


def read_listing(job: Job) -> Listing:
    """Without the job's edits."""
    how, areas = SiteOptions(**picked(SiteOptions, job.settings)), []
    options = picked(FileOptions, job.settings)
    records = read_records(job.settings["sites"], distinct_ids=True, cover=how.cover, **options)
    if how.cover:
        from riskroute.read.areas import features

        records = features.with_shapes(records)
        areas = features.read_areas(records, job.settings.get("width_m"))
    windows = Windows() if how.ignore_windows else read_windows(records, calendar_of(job))
    sites = to_sites(records, how, bool(areas) or has_altitude(job), windows)
    sites = features.for_cutting(sites, records) if how.cover else sites
    return Listing(records, sites, areas, closed=windows.closed)


def calendar_of(job: Job) -> Calendar:
    return Calendar(**{key: job.settings[key] for key in Calendar._fields if key in job.settings})


def has_altitude(job: Job) -> bool:
    given = any(drone.keys() & {"altitude_m", "model"} for drone in job.drones)
    return given or job.settings.get("gsd_cm") is not None
