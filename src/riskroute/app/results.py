"""Planning a session's job, and all that is made of its plan."""

from dataclasses import replace
from pathlib import PurePosixPath
from typing import Any

from riskroute.app.session import Session
from riskroute.app.sweeps import Sweeps
from riskroute.app.tasks import Task, seconds_in
from riskroute.app.transfer import downloads, saving
from riskroute.app.transfer.downloads import Downloads, Made
from riskroute.app.transfer.formats import FORMATS
from riskroute.app.work.draft import Table
from riskroute.app.work.plans import Kept
from riskroute.app.work.reading import attempt
from riskroute.app.work.refusal import RefusalError, given, one_of
from riskroute.planning.planner import INTERRUPTED
from riskroute.report.map.data import problem_data
from riskroute.report.page.data import plan_data
from riskroute.report.page.sections import sections
from riskroute.runtime.errors import collected_warnings
from riskroute.style.wording import slug

STOPPED = "Stopped early: this is the best plan found so far."


class Results:
    def __init__(self, session: Session) -> None:
        self._session, self.downloads = session, Downloads(session.folder)
        self.sweeps = Sweeps(session)

    def plan(self, request: Table) -> dict[str, Any]:
        session, seconds = self._session, seconds_in(request)
        with session.lock:
            reading, problem = session.ready()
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

            session.tasks.start("plan", reading.draft.job, work)
        return session.task_view()

    def map_view(self) -> Any:
        kept = self._session.plans.best_for(reading := self._session.reading())
        if kept is not None and not kept.is_stale(reading):
            return self.plan_view()
        if (problem := reading.problem or reading.outline) is None:
            return None
        bases = reading.problem is not None or reading.outlines_bases
        if not bases and not len(problem.sites) and not problem.areas:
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
                if request.get("plan", kept.id) != kept.id:
                    raise RefusalError(
                        "another plan has taken this one's place; look at it before you download",
                        409,
                    )
        if is_stale and request.get("accept_stale") is not True:
            raise RefusalError("the job was edited after this plan; plan again", 409, stale=True)
        with self._session.drawing, collected_warnings() as warnings:
            if format == "scenario":
                contents, _ = saving.bundle(reading, session.current_plan(), session.folder)
                made = Made("scenario.zip", downloads.zipped(contents), list(contents))
            elif format == "sweep":
                made = Made("sweep.csv", self.sweeps.csv(), ["sweep.csv"])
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
            "warnings": self._session.worded([*stale * is_stale, *warnings]),
            "advice": self._session.worded(list(made.advice)),
        }

    def version(self) -> str:
        """What a download stands for."""
        kept = self._session.plans.best_for(reading := self._session.reading())
        return f"{reading.key}-{kept and kept.id}"

    def _kept(self) -> Kept:
        if (kept := self._session.plans.best_for(self._session.reading())) is None:
            raise RefusalError("there is no plan yet", 404)
        return kept
