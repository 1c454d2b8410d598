"""`riskroute report`"""

from pathlib import Path
from typing import Annotated

import typer

from riskroute.cli import options as shared
from riskroute.cli.options import option
from riskroute.cli.printing.console import plain, print_json
from riskroute.runtime.errors import warn


def command(
    plan_file: shared.PlanFile,
    out: Annotated[
        Path | None, option("FILE", "A page (report.html), or a map as .png, .svg or .pdf.")
    ] = None,
    sheet: Annotated[
        Path | None, option("FILE.html", "A field sheet to print; alone, unless --out is given.")
    ] = None,
    tiles: Annotated[
        bool,
        typer.Option(
            "--tiles",
            help="Open on a street map. The page then tells the map's server where the job is.",
        ),
    ] = False,
    title: Annotated[str, option("TEXT", "The heading (Flight plan).")] = "Flight plan",
    as_json: shared.AsJson = False,
) -> None:
    """Show a plan as a page that works offline, as a static map, or as a field sheet."""
    from riskroute.files.atomic import check_outputs
    from riskroute.read.plan_file import load_plan
    from riskroute.report.output import write_report
    from riskroute.write.sheet.page import check_sheet_path, write_sheet

    plan = load_plan(plan_file)
    if out is None and (sheet is None or tiles):
        out = Path("report.html")
    paths = [path for path in (out, sheet) if path is not None]
    if sheet is not None:
        check_sheet_path(sheet)
        check_outputs(paths)
    if out is not None:
        write_report(plan, out, tiles=tiles, title=title)
    if sheet is not None:
        write_sheet(plan, sheet, title)
    for violation in plan.violations:
        warn(f"the plan breaks a rule: {violation}")
    if as_json:
        print_json({"files": list(map(str, paths))})
    else:
        print(*(f"Wrote {plain(str(path))}" for path in paths), sep="\n")
