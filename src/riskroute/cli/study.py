"""`riskroute study`: rerun an experiment of the dissertation, or one of your own."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from riskroute.cli import options as shared
from riskroute.cli.options import option
from riskroute.cli.printing.console import plain, print_json, print_table, tell
from riskroute.cli.printing.progress import live_progress
from riskroute.research.studies.catalogue import BUILT_IN
from riskroute.runtime.errors import warn
from riskroute.style.wording import counted

if TYPE_CHECKING:
    from riskroute.research.studies.runner import StudyResult

_NAMES = ", ".join(f"{name} ({figures})" for name, figures in BUILT_IN.items())
_HEADLINES = ("expected_value", "gain_percent", "error_percent", "lift_percent", "cpu_seconds")
_SECONDS_BETWEEN_LINES = 10


def command(
    name: Annotated[
        str, typer.Argument(metavar="NAME", help=f"{_NAMES}, all, or a TOML file of your own.")
    ],
    out: Annotated[Path, option("DIR", "Folder for the results; a rerun resumes in it.")],
    quick: Annotated[
        bool, typer.Option("--quick", help="Fewer and smaller instances: about a minute.")
    ] = False,
    instances: Annotated[int | None, option("N", "Instances a setting (100).")] = None,
    method: Annotated[
        list[str] | None, option("NAME", "Run only this method for now. May be repeated.")
    ] = None,
    max_sites: Annotated[int | None, option("N", "Leave larger settings for later.")] = None,
    data: Annotated[Path | None, option("FOLDER", "Holds the input files, as for tsp.")] = None,
    workers: Annotated[int | None, option("N", "Local processes; by default one a core.")] = None,
    scheduler: Annotated[str | None, option("ADDRESS", "Run on this Dask cluster instead.")] = None,
    as_json: shared.AsJson = False,
) -> None:
    """Rerun an experiment of the dissertation, or one of your own."""
    from riskroute.research.studies.runner import run_study

    folders = {each: out / each for each in BUILT_IN} if name == "all" else {name: out}
    if name == "all" and method:
        raise typer.BadParameter("goes with one study, not with all", param_hint="--method")
    if name == "all" and data is None:
        warn("the study tsp is left out, as it needs --data")
        del folders["tsp"]
    contents = {}
    for study, folder in folders.items():
        try:
            with _counter(Path(study).name) as progress:
                result = run_study(
                    study,
                    folder,
                    quick=quick,
                    instances=instances,
                    methods=method or None,
                    max_sites=max_sites,
                    data=data,
                    workers=workers,
                    scheduler=scheduler,
                    progress=progress,
                )
        except KeyboardInterrupt:
            tell("Stopped. Finished runs are saved; the same command resumes.")
            raise typer.Exit(130) from None
        contents[study] = _content(result)
        if not as_json:
            _print_summary(result)
    if as_json:
        print_json(contents if name == "all" else contents[name])


@contextmanager
def _counter(study: str) -> Iterator[Callable[[int, int], None]]:
    """A bar on a terminal, and a line now and then in a log."""
    from riskroute.solve.run import Progress

    due = 0.0
    with live_progress() as bar:

        def show(done: int, total: int) -> None:
            nonlocal due
            words = f"{plain(study)}: {done:,} of {counted(total, 'run')}"
            if bar is not None:
                bar(Progress(words, 0.0, done / total))
            elif done == total or time.monotonic() >= due:
                tell(words)
                due = time.monotonic() + _SECONDS_BETWEEN_LINES

        yield show


def _content(result: "StudyResult") -> dict[str, object]:
    return {
        "title": result.title,
        "rows": len(result.rows),
        "new_rows": result.new_rows,
        "files": [str(path) for path in result.files],
        "summary": [dict(row) for row in result.summary],
        "note": result.note,
    }


def _print_summary(result: "StudyResult") -> None:
    means: dict[str, dict[str, list[float]]] = {}
    for row in result.summary:
        means.setdefault(row["label"], {}).setdefault(row["measure"], []).append(row["mean"])
    shown = [name for name in _HEADLINES if any(name in each for each in means.values())]
    print(plain(result.title))
    print(f"{counted(len(result.rows), 'run')}, {result.new_rows:,} of them new. ", end="")
    print("The lowest and highest mean over the settings:\n")
    print_table(
        ["method", *shown],
        ([label, *(_span(each.get(name)) for name in shown)] for label, each in means.items()),
        left=[0],
    )
    print(f"\n{result.note}")
    print(plain(f"In {result.files[0].parent}: {', '.join(path.name for path in result.files)}"))


def _span(means: list[float] | None) -> str:
    if not means:
        return ""
    ends = (
        f"{end:,.0f}" if abs(end) >= 100 else f"{round(end, 9) + 0:.3g}"
        for end in (min(means), max(means))
    )
    return " to ".join(dict.fromkeys(ends))
