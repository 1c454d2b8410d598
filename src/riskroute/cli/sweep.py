"""`riskroute sweep`"""

import threading
from functools import lru_cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from riskroute.cli import options as shared
from riskroute.cli.options import option
from riskroute.cli.printing.console import each_warning_once, plain, print_json, print_table, tell
from riskroute.cli.printing.progress import live_progress
from riskroute.model.risk import INDEPENDENCE_NOTE
from riskroute.model.variables import MAX_VALUES, VARIABLES, Variable, find_variable
from riskroute.read.options import KEYWORDS
from riskroute.read.typed import parse_values
from riskroute.runtime.errors import InputError
from riskroute.style.wording import amount, hectare_words

if TYPE_CHECKING:
    from riskroute.planning.sweeping import Sweep

_VARY = f"As in drones=1..8, 10..40:5 or 1,2,5. NAME is one of {', '.join(VARIABLES)}."


@shared.with_flags(KEYWORDS.values(), before="time_limit")
def command(
    sites: Annotated[
        Path, typer.Argument(metavar="SITES|SCENARIO.toml", help="A file of sites, or a scenario.")
    ],
    *,
    vary: Annotated[str, option("NAME=VALUES", _VARY)],
    drone_type: Annotated[str | None, option("NAME", "Vary it for this type only (all).")] = None,
    time_limit: Annotated[float | None, option("S", "Stop each run after S seconds.")] = None,
    iterations: Annotated[int | None, option("N", "Stop each after N steps, repeatably.")] = None,
    seed: Annotated[int, option("N", "Seeds the random choices (0).")] = 0,
    threads: Annotated[int | None, option("N", "Threads to use (all cores).")] = None,
    out: Annotated[
        list[Path] | None, option("FILE", "Save the table: .csv or .json; repeatable.")
    ] = None,
    plot: Annotated[Path | None, option("FILE", "Draw it: .png, .svg or .pdf.")] = None,
    plans: Annotated[Path | None, option("FOLDER", "Save each run's plan.")] = None,
    as_json: shared.AsJson = False,
    **keywords: Any,
) -> None:
    """Show what more drones, batteries or time would buy.

    Plans once for each value. Flags override a scenario. Ctrl-C keeps the rows so far.
    """
    variable, values = _parse_vary(vary, drone_type, keywords)

    from riskroute.files.atomic import write_files
    from riskroute.planning.sweeping import sweep
    from riskroute.read.problem import read_varied
    from riskroute.runtime.interrupt import stop_on_ctrl_c
    from riskroute.write.sweep import sweep_content

    read = lru_cache(1)(partial(read_varied, sites, keywords, variable))
    plan_paths = {own: plans / f"{variable.name}-{own:.12g}.json" for own in values if plans}
    with each_warning_once():
        problem = read(values[0])
        _check_outputs(out or [], plot, list(plan_paths.values()))
        with live_progress() as progress:
            result = sweep(
                problem,
                variable.name,
                values,
                drone_type=drone_type,
                reread=read if problem.areas or problem.crew.launch_points else None,
                time_limit=time_limit,
                iterations=iterations,
                seed=seed,
                threads=threads,
                progress=progress,
            )
    # A Ctrl-C meant for the search may come just too late.
    with stop_on_ctrl_c(threading.Event()):
        if as_json:
            print_json(sweep_content(result))
        else:
            _print(result)
        write_files(contents := _contents(result, out or [], plot, plan_paths))
    for path in contents:
        tell(f"Wrote {path}")


def _parse_vary(
    text: str, drone_type: str | None, keywords: dict[str, Any]
) -> tuple[Variable, list[float]]:
    name, _, values = text.partition("=")
    if not values.strip():
        raise InputError(f"--vary takes NAME=VALUES, as in drones=1..8, not {text!r:.40}")
    variable = find_variable(name, drone_type)
    # With a type named, the flag still holds for the others.
    if keywords[variable.field.keyword] is not None and drone_type is None:
        raise InputError(f"--{variable.name} fixes what --vary varies; give only one of them")
    return variable, variable.tightest_first(parse_values(values, MAX_VALUES))


def _check_outputs(tables: list[Path], plot: Path | None, plans: list[Path]) -> None:
    """Refuse a bad name now, not after the searches."""
    from riskroute.files.atomic import check_outputs
    from riskroute.report.output import PICTURES
    from riskroute.write.sweep import TABLES

    for path in tables:
        if path.suffix.lower() not in TABLES:
            raise InputError(f"{path}: --out saves the table as .csv or .json; --plot draws it")
    if plot is not None and plot.suffix.lower() not in PICTURES:
        raise InputError(f"{plot}: a plot's name must end in .png, .svg or .pdf")
    check_outputs([*tables, *filter(None, [plot]), *plans])


def _contents(
    result: "Sweep", tables: list[Path], plot: Path | None, plan_paths: dict[float, Path]
) -> dict[Path, str | bytes]:
    from riskroute.write.plan_file import plan_text
    from riskroute.write.sweep import TABLES

    contents: dict[Path, str | bytes] = {own: TABLES[own.suffix.lower()](result) for own in tables}
    if plot is not None:
        from riskroute.report.sweep import sweep_picture

        contents[plot] = sweep_picture(result, plot.suffix.lower()[1:])
    for row, plan in zip(result.rows, result.plans, strict=True):
        if plan_paths:
            contents[plan_paths[row.value]] = plan_text(plan)
    return contents


def _print(result: "Sweep") -> None:
    from riskroute.report.figures import alike, rough

    rows, problem = result.rows, result.plans[0].problem
    worth = alike([*(row.expected_value for row in rows), *(row.gain or 0.0 for row in rows)])
    columns = {
        "expected value": worth[: len(rows)],
        "gain": ["", *worth[len(rows) + 1 :]],
        "sites": [f"{row.sites:,}" for row in rows] * (len(problem.sites) > len(problem.parts)),
        "ha": [hectare_words(row.hectares) for row in rows] * bool(problem.areas),
        "required": [amount(round(row.required, 2)) for row in rows]
        * bool(problem.sites.required.any()),
        "drones lost": [rough(row.expected_losses) for row in rows],
        "drones used": [f"{row.drones_used:,}" for row in rows],
        "flights flown": [f"{row.flights:,}" for row in rows],
        "crew min": [f"{row.crew_minutes:,.0f}" for row in rows],
    }
    shown = {title: cells for title, cells in columns.items() if cells}
    varied = result.vary + f" ({result.drone_type})" * (result.drone_type is not None)
    values = [f"{row.value:,.12g}" for row in rows]
    print_table([varied, *shown], zip(values, *shown.values(), strict=True))
    print()
    for note in (*result.notes, INDEPENDENCE_NOTE):
        print(plain(note))
