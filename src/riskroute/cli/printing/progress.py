"""Live progress on a terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from riskroute.style.wording import amount

if TYPE_CHECKING:
    from riskroute.solve.run import Progress


@contextmanager
def live_progress() -> Iterator["Callable[[Progress], None] | None"]:
    """A callback that draws a bar, or None where standard error is not a terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich import progress
    from rich.console import Console

    bar = progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(bar_width=24),
        progress.TimeElapsedColumn(),
        progress.TextColumn("{task.fields[figures]}", markup=False),
        console=Console(stderr=True),
        transient=True,
        refresh_per_second=5,
        redirect_stdout=False,
    )
    task = bar.add_task("starting", total=1.0, figures="")

    def show(state: "Progress") -> None:
        named = (("best", state.value), ("bound", state.upper_bound))
        figures = "  ".join(f"{name} {amount(value)}" for name, value in named if value is not None)
        done = min(state.fraction or 0.0, 0.999)
        bar.update(task, description=state.stage, completed=done, figures=figures)

    with bar:
        yield show
