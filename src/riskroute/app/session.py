"""One folder's job, its history and its plans. Each public method answers a request."""

import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

from riskroute.app.changes.change import Change
from riskroute.app.changes.edits import apply_edits
from riskroute.app.tasks import Tasks
from riskroute.app.tiles.backgrounds import Backgrounds
from riskroute.app.transfer import saving, sorting
from riskroute.app.transfer.opening import Opened, is_plan, open_file
from riskroute.app.transfer.uploads import Uploads
from riskroute.app.views.faults import fault, in_words
from riskroute.app.views.features import features_view
from riskroute.app.views.state import plan_view, reading_view
from riskroute.app.work.draft import ROLES, Draft, Table, digest
from riskroute.app.work.folder import Folder
from riskroute.app.work.history import History
from riskroute.app.work.plans import Plans
from riskroute.app.work.reading import Reader, Reading, attempt, stamp
from riskroute.app.work.refusal import RefusalError, given, one_of
from riskroute.files.inputs import confined_to
from riskroute.model.plan import Plan
from riskroute.model.problem import Problem

LONGEST_LABEL = 100
STOP_SECONDS = 120.0


class Session:
    def __init__(self, root: Path) -> None:
        self.folder = folder = Folder(root)
        self.lock = threading.RLock()
        self.drawing = threading.Lock()  # matplotlib's settings are those of all threads
        with confined_to(folder.root):
            self.backgrounds = Backgrounds(folder)
        self.history, self.plans, self.reader = History(folder), Plans(folder), Reader(folder)
        self.uploads, self.tasks = Uploads(folder), Tasks()
        self._views: dict[str, tuple[str, Any]] = {}
        for name in ("drawn", "downloads", "tmp"):
            folder.discard(name)
        attempt(self.history.tidy, self.backgrounds.names)

    def close(self) -> None:
        """A running search leaves its best plan so far."""
        self.tasks.stop(STOP_SECONDS if self.tasks.task.sketch else 1.0)
        self.folder.close()

    def reading(self) -> Reading:
        with self.lock:
            return self.reader.read(self.history.draft)

    def ready(self) -> tuple[Reading, Problem]:
        reading = self.reading()
        if reading.problem is None:
            lack = "add some sites first" if reading.draft.is_empty else "place the base first"
            raise RefusalError(reading.error or lack, 409)
        return reading, reading.problem

    def current_plan(self) -> Plan | None:
        kept = self.plans.best_for(reading := self.reading())
        return None if kept is None or kept.is_stale(reading) else self.plans.plan(kept)

    def remembered(self, name: str, key: str, make: Callable[[], Any]) -> Any:
        if (view := self._views.get(name)) is None or view[0] != key:
            view = self._views[name] = key, make()
        return view[1]

    def fault(self, message: str) -> dict[str, Any]:
        return fault(message, self.folder, self.history.draft)

    def worded(self, messages: list[str]) -> list[str]:
        return [in_words(own, self.folder) for own in dict.fromkeys(messages)]

    def task_view(self, seen: str | None = None) -> dict[str, Any]:
        view = self.tasks.view(self.history.draft.job, seen)
        return view | {"error": view["error"] and self.fault(view["error"])}

    def revision(self) -> str:
        """Changes with the job, its files and its plan."""
        with self.lock:
            kept = self.plans.best_for(reading := self.reading())
            return f"{reading.revision}-{kept and kept.id}"

    def news(self, seen: str) -> dict[str, Any]:
        """Between searches, with the revision: another tab or program may have changed the job."""
        view = self.task_view(seen)
        return view if view["running"] else view | {"revision": self.revision()}

    def state(self, **more: Any) -> dict[str, Any]:
        with self.lock:
            # Before the plan: a search that has ended has left its plan.
            task = self.task_view()
            reading, folder, history = self.reading(), self.folder, self.history
            kept = self.plans.best_for(reading)
            return {
                **self.remembered("state", reading.revision, lambda: reading_view(reading, folder)),
                "revision": self.revision(),
                "folder": str(folder.root).encode(errors="replace").decode(),
                "saved": history.is_saved,
                "undo": history.undo_label,
                "redo": history.redo_label,
                "plan": kept and plan_view(kept, reading, folder),
                "job": task,
                "backgrounds": self.backgrounds.listed,
                "notices": [],
                **more,
            }

    def features(self) -> dict[str, Any]:
        with self.lock:
            reading, revision = self.reading(), self.revision()
            view = self.remembered(
                "features", revision, lambda: features_view(reading, self.folder)
            )
            return view | {"revision": revision}

    def edit(self, request: Table) -> dict[str, Any]:
        with self.lock:
            label = apply_edits(change := self._change(), request)
            return self._commit(change, label)

    def step(self, by: int) -> dict[str, Any]:
        with self.lock:
            self.history.move(by)
            return self.state()

    def new(self) -> dict[str, Any]:
        with self.lock:
            self.history.push(Draft(), "Start a new job", "")
            return self.state()

    def open(self, path: Path, again: bool = True, dropped: list[Path] | None = None) -> Table:
        """Unless `again`, work that began as this file carries on."""
        with self.lock, confined_to(self.folder.root):
            name, label = self.folder.name_of(path), f"Open {path.name}"[:LONGEST_LABEL]
            # Sites are read afresh anyway, where a scenario's or a plan's content is copied.
            is_copied = path.suffix.lower() == ".toml" or is_plan(path)
            origin = digest([name, is_copied and stamp(path)])
            earlier = None if again else self.history.latest(origin)
            if earlier is not None and (is_copied or earlier.paths("sites") == [name]):
                self.history.push(earlier, label, origin)
                return self.state()
            opened = open_file(change := self._change(), path, dropped)
            self.history.push(change.draft.copy(), label, origin)
            self.history.mark_saved()
            return self._with_plan(opened, change)

    def upload(self, batch: str, request: Table) -> dict[str, Any]:
        if (role := request.get("role")) is not None:
            one_of(request, "role", ROLES | {"background": ""})
        with self.lock:
            place, files = self.uploads.close(batch)
            files = sorting.unpacked(self.folder, place, files)
            found = sorting.datasets(files)
            if role in (None, "sites") and (whole := sorting.to_open(found)):
                return self.open(whole, dropped=files)
            change = self._change()
            for path in list(sorting.put_to_use(change, place, found, role)):
                self.backgrounds.add(self.folder.name_of(path))
                change.notices += [f"{path.name} was taken as a background."] * (role is None)
            return self._commit(change, f"Add {found[0].name}")

    def save(self, request: Table) -> dict[str, Any]:
        name, overwrite = given(request, "name", str).strip(), request.get("overwrite") is True
        with self.lock:
            notices = saving.save(self.reading(), self.current_plan(), self.folder, name, overwrite)
            self.history.mark_saved()
            command = f"riskroute plan {saving.quoted(f'{name}/scenario.toml')}"
            return self.state(notices=notices, saved_to=name, command=command)

    def background(self, request: Table) -> dict[str, Any]:
        name = given(request, "url" if "url" in request else "path", str)
        with self.lock:
            (self.backgrounds.remove if request.get("remove") else self.backgrounds.add)(name)
            return self.state()

    def _change(self) -> Change:
        return Change(self.folder, self.reader, self.reading(), self.history.draft.copy())

    def _commit(self, change: Change, label: str) -> dict[str, Any]:
        self.history.push(change.draft.copy(), label[:LONGEST_LABEL])
        return self.state(notices=change.notices, created=change.created)

    def _with_plan(self, opened: Opened, change: Change) -> dict[str, Any]:
        if opened.plan is not None:
            self.plans.add(opened.plan, self.reading(), list(opened.warnings), None)
        return self.state(notices=change.notices)
