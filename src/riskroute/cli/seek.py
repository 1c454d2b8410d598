"""`riskroute seek`: the trade-off between one drone's budget and its chance of failure."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from riskroute.cli import options as shared
from riskroute.cli.options import option
from riskroute.cli.printing.console import parse_point, plain, print_table
from riskroute.cli.printing.progress import live_progress
from riskroute.model.fields import declared
from riskroute.read.options import KEYWORDS, FileOptions
from riskroute.runtime.errors import InputError
from riskroute.style.wording import counted

if TYPE_CHECKING:
    from riskroute.seek.answer import Answer
    from riskroute.seek.front import Front

SHOWN_POINTS = 40
SHOWN_STOPS = 8


@shared.with_flags([KEYWORDS["clearance_m"], *declared(FileOptions)], before="out")
def command(
    sites: Annotated[
        Path, typer.Argument(metavar="SITES", help="Positions, probability, optional id and cost.")
    ],
    origin: Annotated[str, option("A,B", "The origin: x,y or latitude,longitude.", "--from")],
    to: Annotated[str | None, option("A,B", "The destination; by default the origin.")] = None,
    open_path: Annotated[bool, typer.Option("--open", help="End at the last site.")] = False,
    method: Annotated[
        str, option("NAME", "auto (default), exact, search, ids, expected-cost, greedy or random.")
    ] = "auto",
    filter_depth: Annotated[
        int | None, option("N", "For ids: drop dominated paths from N sites on (default 1).")
    ] = None,
    budget: Annotated[float | None, option("KM", "Give the least failure within this.")] = None,
    max_failure: Annotated[float | None, option("P", "Give the least budget for this.")] = None,
    time_limit: Annotated[float | None, option("S", "Stop after this many seconds.")] = None,
    iterations: Annotated[int | None, option("N", "Stop after N steps, repeatably.")] = None,
    seed: Annotated[int, option("N", "For search and random (default 0).")] = 0,
    zones: Annotated[list[Path] | None, option("FILE", "No-fly zones. May be repeated.")] = None,
    probability_column: Annotated[str | None, option("C", "By default probability.")] = None,
    cost_column: Annotated[str | None, option("C", "By default cost, if there.")] = None,
    *,
    out: Annotated[
        list[Path] | None,
        option("FILE", "Save as .json, .csv, or a picture (.png, .svg, .pdf). May be repeated."),
    ] = None,
    in_full: Annotated[bool, typer.Option("--all", help="Print every point and stop.")] = False,
    as_json: shared.AsJson = False,
    **keywords: Any,
) -> None:
    """Trade one drone's budget against its chance of not finding the data."""
    if to is not None and open_path:
        raise InputError("give --to or --open, not both")

    from riskroute.read.seek_sites import read_seek_problem
    from riskroute.report.front.output import check_front_path, front_json, save_fronts
    from riskroute.seek.answer import answer_to, checked_question
    from riskroute.seek.methods import find_front

    question = checked_question(budget, max_failure)
    problem = read_seek_problem(
        sites,
        origin=parse_point(origin, "--from"),
        destination=None if to is None else parse_point(to, "--to"),
        open_path=open_path,
        zones=zones,
        probability_column=probability_column,
        cost_column=cost_column,
        **keywords,
    )
    for path in out or ():
        check_front_path(path)
    with live_progress() as progress:
        front = find_front(
            problem,
            method,
            filter_depth=filter_depth,
            time_limit=time_limit,
            iterations=iterations,
            seed=seed,
            budget=budget,
            max_failure=max_failure,
            progress=progress,
        )
    answer = answer_to(question, front)
    save_fronts(front, out or (), answer)
    if as_json:
        print(front_json(front, answer), end="")
    else:
        _print_front(front, answer, in_full)
        for path in out or ():
            print(f"Wrote {plain(str(path))}")


def _print_front(front: "Front", answer: "Answer | None", in_full: bool) -> None:
    from riskroute.seek.answer import chance, headline, km
    from riskroute.seek.front import INDEPENDENT_SITES_NOTE

    points = front.points if in_full else [front[index] for index in _sample(len(front))]
    rows = []
    for before, point in zip([None, *points], points, strict=False):
        rate = before and (before.failure - point.failure) / (point.budget - before.budget)
        figures = (km(point.budget), chance(point.failure), f"{rate:.3g}" if before else "")
        rows.append([*figures, str(len(point.sites)), _path(point.sites, in_full)])
    print_table(["budget km", "failure", "fall per km", "sites", "path"], rows, left=[4])
    if len(points) < len(front):
        print(f"Showing {len(points)} of {len(front):,} points; --all, --json and --out give all.")
    print("", headline(front), *front.notes, INDEPENDENT_SITES_NOTE, sep="\n")
    if front.skipped:
        reasons = "; ".join(f"{site.id} ({site.reason})" for site in front.skipped[:5])
        more = "; ..." if len(front.skipped) > 5 else ""
        print(plain(f"Left out, {counted(len(front.skipped), 'site')}: {reasons}{more}"))
    if answer is not None:
        print("", answer.sentence, plain(f"Path: {_path(answer.point.sites, True)}"), sep="\n")


def _sample(count: int) -> list[int]:
    """The first points, where the failure falls fastest, then ever fewer up to the last."""
    spread = max(count - SHOWN_POINTS, 0)
    ranks = range(min(count, SHOWN_POINTS))
    return [rank + int(spread * (rank / (SHOWN_POINTS - 1)) ** 4) for rank in ranks]


def _path(sites: Sequence[str], in_full: bool) -> str:
    if not in_full and len(sites) > SHOWN_STOPS:
        sites = [*sites[: SHOWN_STOPS - 3], "...", *sites[-2:]]
    return " > ".join(sites) or "(no site)"
