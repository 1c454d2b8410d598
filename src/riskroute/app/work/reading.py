"""Reads a draft with the command's own reader, and keeps as much as could be read."""

import os
from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path
from typing import ParamSpec, TypeVar

from riskroute.app.work.draft import FIELDS, Draft, digest
from riskroute.app.work.folder import Folder
from riskroute.app.work.scenario_files import SCENARIO, scenario_text
from riskroute.files.inputs import confined_to, with_companions
from riskroute.files.plan_format import problem_digest
from riskroute.model.fields import declared
from riskroute.model.fleet import Base
from riskroute.model.problem import Problem
from riskroute.read.assemble import assemble
from riskroute.read.edits import with_edits
from riskroute.read.job import Job
from riskroute.read.listing import Listing, has_altitude, read_listing
from riskroute.read.options import FileOptions
from riskroute.read.scenario import read_scenario
from riskroute.read.terrain.tiles import MAX_FILES
from riskroute.runtime.errors import InputError, collected_warnings

Given = ParamSpec("Given")
Result = TypeVar("Result")

SOURCE = "this job"
_STAND_IN = "the stand-in base"
# Any key at the top may bear on how the sites are read, as the day's start does on their windows.
_OF_FILE = {*FIELDS[""], "width_m"}
_OF_OUTLINE = {"zones", "clearance_m", "date", "obstacles", "done", "flown", "lost", "cover"}
_OF_OUTLINE |= {own.name for own in declared(FileOptions)}


@dataclass
class Reading:
    draft: Draft
    revision: str  # changes with the draft and with its files
    job: Job | None = None
    unedited: Listing | None = None
    listing: Listing | None = None
    problem: Problem | None = None  # if it is ready to plan
    outline: Problem | None = None  # else what can be drawn
    digest: str = ""  # of the problem
    has_base: bool = False
    outlines_bases: bool = False
    error: str | None = None
    warnings: list[str] = field(default_factory=list)

    @property
    def geographic(self) -> bool:
        return self.unedited is None or self.unedited.sites.geographic

    @property
    def key(self) -> str:
        """The same for all drafts that one plan would serve."""
        return self.digest or self.revision


class Reader:
    """Remembers the last readings, and the last file of sites, which most edits leave alone."""

    def __init__(self, folder: Folder) -> None:
        self._folder = folder
        self._recent: dict[str, Reading] = {}
        self._listed: tuple[str, Listing, list[str]] | None = None

    def read(self, draft: Draft) -> Reading:
        revision = digest([draft.key, [stamp(self._folder.root / own) for _, own in draft.files()]])
        reading = self._recent.pop(revision, None) or self._read(Reading(draft, revision))
        self._recent = dict([*self._recent.items()][-2:]) | {revision: reading}
        return reading

    def _read(self, reading: Reading) -> Reading:
        with confined_to(self._folder.root), collected_warnings() as warnings:
            _, reading.error = attempt(lambda: self._fill(reading, warnings))
            if reading.problem is None and (reading.listing or reading.unedited):
                reading.outline, _ = attempt(lambda: _outline(reading, warnings))
        reading.warnings = [own for own in dict.fromkeys(warnings) if _STAND_IN not in own]
        return reading

    def _fill(self, reading: Reading, warnings: list[str]) -> None:
        job = reading.job = self._job(reading.draft, True)
        reading.unedited = self._listing(job, warnings)
        if not reading.geographic:
            job = reading.job = self._job(reading.draft, False)
        reading.listing = with_edits(reading.unedited, job)
        if not len(reading.listing.sites) and not reading.draft.is_empty:
            warnings.append(f"{job.settings['sites']} holds no site that has a position")
        for rule in (own["properties"] for own in reading.draft.zones.values()):
            if not rule["no_fly"] and not rule.get("loss_per_km"):
                warnings.append(
                    f"zone {rule['name']!r} has no effect: it is not no-fly, and has no loss per km"
                )
        reading.has_base = bool(job.bases or reading.listing.records.table.benchmark)
        if reading.has_base and not reading.draft.is_empty:
            reading.problem, _ = assemble(deepcopy(job), SOURCE, reading.listing)
            reading.digest = problem_digest(reading.problem)

    def _job(self, draft: Draft, geographic: bool) -> Job:
        folder = self._folder

        def put(name: str, text: str) -> str:
            # Named by their content, as a sweep may still be reading the last ones.
            if not (path := folder.own(name := f"drawn/{digest(text)}/{name}")).exists():
                folder.write(name, text)
            return path.as_posix()

        whole = draft.renamed(lambda name: folder.path(name).as_posix())
        job = read_scenario(folder.write(SCENARIO, scenario_text(whole, geographic, put)))
        job.override({})
        return job

    def _listing(self, job: Job, warnings: list[str]) -> Listing:
        options = {key: repr(own) for key, own in job.settings.items() if key in _OF_FILE}
        key = digest([options, has_altitude(job), stamp(job.settings["sites"])])
        if self._listed is None or self._listed[0] != key:
            self._listed, before = None, len(warnings)
            self._listed = key, read_listing(job), warnings[before:]
        else:
            warnings += self._listed[2]
        return self._listed[1]


def _outline(reading: Reading, warnings: list[str]) -> Problem | None:
    """The sites, with as many of the bases and zones as can be read."""
    job, listing = reading.job, reading.listing or reading.unedited
    assert job is not None
    assert listing is not None
    if not (anywhere := listing.sites.positions[:1].tolist() or [at for _, at in job.bases]):
        return None
    stand_in = [(_STAND_IN, tuple(anywhere[0]))]
    settings = {key: own for key, own in job.settings.items() if key in _OF_OUTLINE}
    bases, uncut = job.bases or stand_in, listing._replace(areas=[], closed={})
    plain = Job(settings, bases, [{"base": bases[0][0]}])
    with collected_warnings() as doubts:
        problem, error = attempt(lambda: assemble(plain, SOURCE, uncut)[0])
    if not reading.has_base:
        reading.error = reading.error or error
        warnings += [own for own in doubts if "--altitude" not in own and "the base" not in own]
    reading.outlines_bases = problem is not None and bool(job.bases)
    if problem is None:
        kept = [row for row, own in enumerate(listing.sites.ids) if own not in listing.removed]
        problem = Problem(listing.sites.take(kept), [Base(*stand_in[0])])
    areas = {own.id: own for own in listing.areas if own.id in problem.sites.index}
    points = [row for row, own in enumerate(problem.sites.ids) if own not in areas]
    sites = problem.sites.take(points) if areas else problem.sites
    return replace(problem, sites=sites, areas=list(areas.values()))


def attempt(
    work: Callable[Given, Result], *given: Given.args, **named: Given.kwargs
) -> tuple[Result | None, str | None]:
    """Its result, or why there is none. No file may leave the app unable to show its state."""
    try:
        return work(*given, **named), None
    except Exception as error:
        return None, explained(error)


def explained(error: Exception) -> str:
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, MemoryError):
        return "this job needs more memory than the machine has"
    if isinstance(error, OSError):
        return f"{error.filename}: " * bool(error.filename) + str(error.strerror or error)
    return f"riskroute failed, through a fault of its own: {type(error).__name__}: {error!s:.200}"


def stamp(path: Path) -> list[object]:
    """Changes when the file, a companion or anything in the folder does."""
    walked = (Path(inside, name) for inside, _, names in os.walk(path) for name in names)
    found: list[object] = []
    for own in (*with_companions(path), *sorted(islice(walked, MAX_FILES + 1))):
        try:
            facts = own.stat()
        except (OSError, ValueError):
            continue
        found.append([own.name, facts.st_size, facts.st_mtime_ns, facts.st_ino])
    return found
