"""One step of the history, while it is being made."""

from collections.abc import Container
from dataclasses import dataclass, field
from itertools import count

from riskroute.app.work.draft import Draft
from riskroute.app.work.folder import Folder
from riskroute.app.work.reading import Reader, Reading


@dataclass
class Change:
    """`draft` is a copy, so a refusal half way leaves the job as it was."""

    folder: Folder
    reader: Reader
    before: Reading
    draft: Draft
    notices: list[str] = field(default_factory=list)
    created: list[str] = field(default_factory=list)

    def reading(self) -> Reading:
        """Of the draft as it now stands."""
        return self.reader.read(self.draft.copy())


def free_name(stem: str, taken: Container[str]) -> str:
    return next(name for number in count(1) if (name := f"{stem} {number}") not in taken)
