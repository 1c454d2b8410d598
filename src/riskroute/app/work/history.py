"""Every state of the job, on disk, for undo and for carrying on after a restart."""

from typing import Any, NamedTuple

from riskroute.app.work.draft import Draft
from riskroute.app.work.folder import Folder
from riskroute.app.work.refusal import RefusalError

MOST_STEPS = 200


class Step(NamedTuple):
    key: str  # of its draft
    label: str  # what led to it
    opened: str = ""  # stands for the file that the job began as, and that file's content


class History:
    def __init__(self, folder: Folder) -> None:
        self._folder = folder
        try:
            stored = folder.recall("history.json")
            self._steps, self._at = [Step(*own) for own in stored["steps"]], stored["at"]
            self._saved, self.draft = stored["saved"], self._load(self._steps[self._at])
        except (TypeError, LookupError, ValueError):
            self.draft = Draft()
            self._steps, self._at, self._saved = [self._keep(self.draft, "", "")], 0, self.draft.key

    @property
    def undo_label(self) -> str | None:
        return self._steps[self._at].label if self._at else None

    @property
    def redo_label(self) -> str | None:
        return self._steps[self._at + 1].label if self._at + 1 < len(self._steps) else None

    def latest(self, opened: str) -> Draft | None:
        """Of the work that began as this file."""
        steps = [step for step in self._steps[: self._at + 1] if step.opened == opened]
        return self._load(steps[-1]) if steps else None

    @property
    def is_saved(self) -> bool:
        return self.draft.is_empty or bool(self._saved == self._steps[self._at].key)

    def mark_saved(self) -> None:
        self._saved = self.draft.key
        self._go(self._steps, self._at, self.draft)

    def push(self, draft: Draft, label: str, opened: str | None = None) -> None:
        if draft.key != self._steps[self._at].key:
            if opened is None:
                opened = self._steps[self._at].opened * (draft.job == self.draft.job)
            step = self._keep(draft, label, opened)
            steps = [*self._steps[: self._at + 1], step][-MOST_STEPS:]
            self._go(steps, len(steps) - 1, draft)

    def move(self, by: int) -> None:
        if not 0 <= (at := self._at + by) < len(self._steps):
            raise RefusalError(f"there is nothing to {'undo' if by < 0 else 'redo'}", 409)
        self._go(self._steps, at, self._load(self._steps[at]))

    def tidy(self, in_use: list[str]) -> None:
        """Remove the drafts and uploads that no step needs, and that are not otherwise in use."""
        needed = {f"{step.key}.json" for step in self._steps}
        needed.update(part for path in in_use for part in path.split("/"))
        for step in self._steps:
            stored = self._folder.recall(f"steps/{step.key}.json")
            for _, path in Draft(**stored).files() if stored else ():
                needed.update(path.split("/"))
        for name in ("steps", "uploads"):
            for entry in {own.name for own in self._folder.own(name).glob("*")} - needed:
                self._folder.discard(f"{name}/{entry}")

    def _go(self, steps: list[Step], at: int, draft: Draft) -> None:
        self._folder.store("history.json", {"steps": steps, "at": at, "saved": self._saved})
        self._steps, self._at, self.draft = steps, at, draft

    def _keep(self, draft: Draft, label: str, opened: str) -> Step:
        self._folder.store(f"steps/{draft.key}.json", vars(draft))
        return Step(draft.key, label, opened)

    def _load(self, step: Step) -> Draft:
        stored: Any = self._folder.recall(f"steps/{step.key}.json")
        if not isinstance(stored, dict) or (draft := Draft(**stored)).key != step.key:
            raise RefusalError("that step was lost from the app's folder", 409)
        return draft
