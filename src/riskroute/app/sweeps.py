"""A sweep of a session's job, in the background, and its table and plot."""

from copy import deepcopy
from typing import Any

from riskroute.app.session import Session
from riskroute.app.tasks import Task, search_threads, seconds_in
from riskroute.app.work.draft import Table
from riskroute.app.work.reading import SOURCE, Reading
from riskroute.app.work.refusal import RefusalError, at_field, given
from riskroute.files.inputs import confined_to
from riskroute.model.problem import Problem
from riskroute.model.variables import MAX_VALUES, find_variable
from riskroute.planning.sweeping import Sweep, sweep
from riskroute.read.assemble import assemble
from riskroute.read.problem import vary_job
from riskroute.read.typed import parse_values
from riskroute.runtime.errors import collected_warnings, reworded
from riskroute.solve.run import Progress
from riskroute.write.sweep import sweep_content, sweep_csv


class Sweeps:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._sweep: tuple[Sweep, Reading, int, list[str]] | None = None

    def start(self, request: Table) -> dict[str, Any]:
        drone_type, seconds = given(request, "drone_type", str, "") or None, seconds_in(request)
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
            reading, problem = session.ready()
            session.tasks.start("sweep", reading.draft.job, work)
        return session.task_view()

    def view(self) -> dict[str, Any]:
        result, reading, number, warnings = self._last()
        content = sweep_content(result)
        return content | {
            "notes": self._session.worded([*warnings, *content["notes"]]),
            "stale": reading.key != self._session.reading().key,
            "plot": f"/api/sweep.svg?{number}",
        }

    def plot(self) -> bytes:
        from riskroute.report.sweep import sweep_picture

        with self._session.drawing:
            return sweep_picture(self._last()[0], "svg")

    def csv(self) -> bytes:
        return sweep_csv(self._last()[0]).encode()

    def _last(self) -> tuple[Sweep, Reading, int, list[str]]:
        if self._sweep is None or self._sweep[1].draft.job != self._session.history.draft.job:
            raise RefusalError("there is no sweep yet", 404)
        return self._sweep
