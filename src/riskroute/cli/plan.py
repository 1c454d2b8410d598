"""`riskroute plan`"""

import threading
from pathlib import Path
from typing import Annotated, Any

import typer

from riskroute.cli import options as shared
from riskroute.cli.options import option
from riskroute.cli.printing.console import tell
from riskroute.cli.printing.progress import live_progress
from riskroute.read.options import KEYWORDS
from riskroute.runtime.errors import InputError

# Such a name asks for another format.
_NOT_JSON = ("csv", "tsv", "xlsx", "geojson", "kml", "gpx", "gpkg", "html", "png", "svg", "pdf")


@shared.with_flags(KEYWORDS.values(), before="method")
def command(
    sites: Annotated[
        Path, typer.Argument(metavar="SITES|SCENARIO.toml", help="A file of sites, or a scenario.")
    ],
    *,
    method: Annotated[str, option("NAME", "search (default), exact, prc, sg-gain, ...")] = "search",
    method_options: Annotated[
        list[str] | None, option("NAME=VALUE", "An option of the method; repeatable.", "--option")
    ] = None,
    time_limit: Annotated[float | None, option("S", "Stop after this many seconds.")] = None,
    iterations: Annotated[int | None, option("N", "Stop after N steps, repeatably.")] = None,
    seed: Annotated[int, option("N", "Seeds the random choices (0).")] = 0,
    threads: Annotated[int | None, option("N", "Threads to use (all cores).")] = None,
    prove: Annotated[bool, typer.Option("--prove", help="Bound the best possible value.")] = False,
    start_from: Annotated[Path | None, option("PLAN.json", "Improve an earlier plan.")] = None,
    scheduler: Annotated[str | None, option("ADDRESS", "Search on a Dask cluster.")] = None,
    out: Annotated[Path | None, option("PLAN.json", "Save the plan.")] = None,
    report: Annotated[Path | None, option("FILE", "Draw it: .html, .png, .svg or .pdf.")] = None,
    field_sheet: Annotated[Path | None, option("FILE.html", "A sheet to print.")] = None,
    dendrogram: Annotated[Path | None, option("FILE", "Draw the merges of prc.")] = None,
    as_json: shared.AsJson = False,
    **keywords: Any,
) -> None:
    """Plan flights for the highest expected value.

    Flags override a scenario; defaults are in brackets. Ctrl-C keeps the best plan so far.
    """
    import riskroute
    from riskroute.cli.printing.summary import print_summary
    from riskroute.read.problem import read_with_account
    from riskroute.runtime.interrupt import stop_on_ctrl_c

    options = _parse_options(method, method_options or [])
    problem, account = read_with_account(sites, keywords)
    earlier = None if start_from is None else riskroute.load_plan(start_from)
    if out is not None:
        _allow_replanning(out, start_from, keywords["done"] or [])
    _check_outputs(method, out, report, field_sheet, dendrogram)
    with live_progress() as progress:
        plan = riskroute.plan(
            problem,
            method,
            time_limit=time_limit,
            iterations=iterations,
            seed=seed,
            threads=threads,
            prove=prove,
            start_from=earlier,
            scheduler=scheduler,
            progress=progress,
            **options,
        )
    if out is not None:
        # A Ctrl-C meant for the search may come just too late.
        with stop_on_ctrl_c(threading.Event()):
            riskroute.save_plan(plan, out)
    if report is not None:
        riskroute.write_report(plan, report)
    if field_sheet is not None:
        from riskroute.write.sheet.page import write_sheet

        write_sheet(plan, field_sheet)
    if dendrogram is not None:
        riskroute.write_dendrogram(plan, dendrogram)
    print_summary(plan, as_json, account)
    for path in filter(None, (out, report, field_sheet, dendrogram)):
        tell(f"Wrote {path}")


def _allow_replanning(out: Path, start_from: Path | None, done: list[Path]) -> None:
    """The one input that may be replaced: an earlier plan, by the plan that follows from it."""
    from riskroute.files.inputs import allow_replacing, same_file
    from riskroute.read.collected.done import holds_plan

    if (start_from is not None and same_file(out, start_from)) or any(
        same_file(out, path) and holds_plan(path) for path in done
    ):
        allow_replacing(out)


def _check_outputs(
    method: str,
    out: Path | None,
    report: Path | None,
    field_sheet: Path | None,
    dendrogram: Path | None,
) -> None:
    """Refuse a bad output name now, not after the search."""
    from riskroute.files.atomic import check_outputs

    check_outputs([path for path in (out, report, field_sheet, dendrogram) if path is not None])
    if out is not None and out.suffix.lower()[1:] in _NOT_JSON:
        raise InputError(
            f"{out}: --out saves the plan as JSON; --report and `riskroute export` make other files"
        )
    if report is not None:
        from riskroute.report.output import check_report_path

        check_report_path(report)
    if field_sheet is not None:
        from riskroute.write.sheet.page import check_sheet_path

        check_sheet_path(field_sheet)
    if dendrogram is not None:
        from riskroute.report.dendrogram import check_dendrogram

        check_dendrogram(method, dendrogram)


def _parse_options(method: str, given: list[str]) -> dict[str, Any]:
    """Values are read as in TOML, so that numbers and true are typed; anything else is text."""
    import tomllib

    from riskroute.planning.methods import find_method

    parsed: dict[str, Any] = {}
    for item in given:
        name, equals, text = item.partition("=")
        if not equals:
            raise InputError(f"--option takes NAME=VALUE, not {item!r}")
        try:
            value = tomllib.loads(f"value = {'0' * text.startswith('.')}{text}")["value"]
        except tomllib.TOMLDecodeError:
            value = text
        name = name.strip().replace("-", "_")
        if parsed.setdefault(name, value) is not value and parsed[name] != value:
            raise InputError(f"--option {name} is given more than once, but takes one value")
    find_method(method, parsed)
    return parsed
