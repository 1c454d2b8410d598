"""Planning a session's job, and all that is made of its plan."""

import threading
from copy import deepcopy
from dataclasses import replace
from pathlib import PurePosixPath
from typing import Any

from riskroute.app.changes.values import is_blank, number
from riskroute.app.session import Session
from riskroute.app.tasks import Task, search_threads
from riskroute.app.transfer import downloads, saving
from riskroute.app.transfer.downloads import Downloads, Made
from riskroute.app.transfer.formats import FORMATS
from riskroute.app.views.faults import in_words
from riskroute.app.work.draft import Table
from riskroute.app.work.plans import Kept
from riskroute.app.work.reading import SOURCE, Reading, attempt
from riskroute.app.work.refusal import RefusalError, at_field, given, one_of
from riskroute.files.inputs import confined_to
from riskroute.model import checks
from riskroute.model.problem import Problem
from riskroute.model.variables import MAX_VALUES, find_variable
from riskroute.planning.planner import INTERRUPTED
from riskroute.planning.sweeping import Sweep, sweep
from riskroute.read.assemble import assemble
from riskroute.read.problem import vary_job
from riskroute.read.typed import parse_values
from riskroute.report.map.data import problem_data
from riskroute.report.page.data import plan_data
from riskroute.report.page.sections import sections
from riskroute.runtime.errors import collected_warnings, reworded
from riskroute.solve.run import Progress
from riskroute.style.wording import slug
from riskroute.write.sweep import sweep_content, sweep_csv

STOPPED = "Stopped early: this is the best plan found so far."
_SECONDS = checks.Rule("above 0 and at most a day", lambda s: 0 < s <= 86_400)


class Results:
    def __init__(self, session: Session) -> None:
        self._session, self.downloads = session, Downloads(session.folder)
        self._sweep: tuple[Sweep, Reading, int, list[str]] | None = None
        self._drawing = threading.Lock()  # matplotlib's settings are those of all threads

    def plan(self, request: Table) -> dict[str, Any]:
        session, seconds = self._session, _seconds(request)
        with session.lock:
            reading, problem = self._ready()
            before = session.plans.best_for(reading)

            def work(task: Task) -> None:
                earlier = None
                if before is not None and request.get("fresh") is not True:
                    earlier = attempt(lambda: session.plans.plan(before))[0]
                with collected_warnings() as warnings:
                    plan = task.search(problem, seconds, earlier)
                notes = tuple(STOPPED if own == INTERRUPTED else own for own in plan.notes)
                # An edit is the likely cause of these, and the change in the figures shows it.
                warnings = [own for own in warnings if "plan to start from" not in own]
                with session.lock:
                    session.plans.add(replace(plan, notes=notes), reading, warnings, before)

            session.tasks.start("plan", work)
        return session.task_view()

    def sweep(self, request: Table) -> dict[str, Any]:
        drone_type, seconds = given(request, "drone_type", str, "") or None, _seconds(request)
        with at_field("vary"):
            variable = find_variable(given(request, "vary", str), drone_type)
        with at_field("values"), reworded({"--vary": "the sweep"}):
            values = variable.tightest_first(
                parse_values(given(request, "values", str), MAX_VALUES)
            )
        session = self._session

        def work(task: Task) -> None:
            def reread(value: float) -> Problem:
                assert reading.job is not None
                vary_job(job := deepcopy(reading.job), variable, value)
                return assemble(job, SOURCE)[0]

            def report(progress: Progress) -> None:
                task.report(progress)
                if task.stop.is_set():
                    raise KeyboardInterrupt  # on which a sweep returns its rows so far

            with confined_to(session.folder.root), collected_warnings() as warnings:
                try:
                    result = sweep(
                        problem,
                        variable.name,
                        values,
                        drone_type=drone_type,
                        reread=reread if problem.areas or problem.crew.launch_points else None,
                        time_limit=seconds,
                        threads=search_threads(),
                        progress=report,
                    )
                except KeyboardInterrupt:
                    return
            new = [own for own in dict.fromkeys(warnings) if own not in reading.warnings]
            self._sweep = result, reading, task.id, new

        with session.lock:
            reading, problem = self._ready()
            session.tasks.start("sweep", work)
        return session.task_view()

    def sweep_view(self) -> dict[str, Any]:
        result, reading, number, warnings = self._last_sweep()
        content = sweep_content(result)
        return content | {
            "notes": self._worded([*warnings, *content["notes"]]),
            "stale": reading.key != self._session.reading().key,
            "plot": f"/api/sweep.svg?{number}",
        }

    def sweep_plot(self) -> bytes:
        from riskroute.report.sweep import sweep_picture

        with self._drawing:
            return sweep_picture(self._last_sweep()[0], "svg")

    def map_view(self) -> Any:
        kept = self._session.plans.best_for(reading := self._session.reading())
        if kept is not None and not kept.is_stale(reading):
            return self.plan_view()
        if (problem := reading.problem or reading.outline) is None:
            return None
        bases = reading.problem is not None or reading.outlines_bases
        if not bases and not len(problem.sites):
            return None
        return self._session.remembered(
            "map", reading.revision, lambda: problem_data(problem, bases)
        )

    def plan_view(self) -> Any:
        session, kept = self._session, self._kept()
        return session.remembered("plan", kept.id, lambda: plan_data(session.plans.plan(kept)))

    def odds_view(self) -> Any:
        session, kept = self._session, self._kept()
        return session.remembered("odds", kept.id, lambda: sections(session.plans.plan(kept)))

    def export(self, request: Table) -> dict[str, Any]:
        session, is_stale = self._session, False
        one_of(request, "format", FORMATS | {"sweep": None})
        with session.lock:
            reading, version = session.reading(), self.version()
            if (format := request["format"]) not in ("scenario", "sweep"):
                is_stale = (kept := self._kept()).is_stale(reading)
        if is_stale and request.get("accept_stale") is not True:
            raise RefusalError("the job was edited after this plan; plan again", 409, stale=True)
        with self._drawing, collected_warnings() as warnings:
            if format == "scenario":
                contents, _ = saving.bundle(reading, session.current_plan(), session.folder)
                made = Made("scenario.zip", downloads.zipped(contents), list(contents))
            elif format == "sweep":
                made = Made("sweep.csv", sweep_csv(self._last_sweep()[0]).encode(), ["sweep.csv"])
            else:
                options = given(request, "options", dict, {})
                made = downloads.make(session.plans.plan(kept), format, options, session.folder)
            title = slug(PurePosixPath(reading.draft.settings.get("sites", "")).stem)
            name = "-".join(filter(None, ["OUT-OF-DATE" * is_stale, title, made.name]))
            url = self.downloads.offer(name, made.content, version)
        stale = ["This plan was made before your last edits, and takes no account of them."]
        return {
            "url": url,
            "name": name,
            "files": made.files,
            "warnings": self._worded([*stale * is_stale, *warnings]),
            "advice": self._worded(list(made.advice)),
        }

    def version(self) -> str:
        """What a download stands for."""
        kept = self._session.plans.best_for(reading := self._session.reading())
        return f"{reading.key}-{kept and kept.id}"

    def _ready(self) -> tuple[Reading, Problem]:
        reading = self._session.reading()
        if reading.problem is None:
            lack = "add some sites first" if reading.draft.is_empty else "place the base first"
            raise RefusalError(reading.error or lack, 409)
        return reading, reading.problem

    def _kept(self) -> Kept:
        if (kept := self._session.plans.best_for(self._session.reading())) is None:
            raise RefusalError("there is no plan yet", 404)
        return kept

    def _last_sweep(self) -> tuple[Sweep, Reading, int, list[str]]:
        if self._sweep is None or self._sweep[1].draft.job != self._session.history.draft.job:
            raise RefusalError("there is no sweep yet", 404)
        return self._sweep

    def _worded(self, messages: list[str]) -> list[str]:
        return [in_words(own, self._session.folder) for own in dict.fromkeys(messages)]


def _seconds(request: Table) -> float | None:
    if is_blank(seconds := request.get("seconds")):
        return None
    with at_field("seconds"):
        return checks.number(number(seconds, "The time", "s"), _SECONDS, "The time in seconds")
