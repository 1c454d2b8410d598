"""riskroute export"""

from pathlib import Path
from typing import Annotated

import typer

from riskroute.cli.console import plain, print_json
from riskroute.wording import counted


def command(
    plan_file: Annotated[Path, typer.Argument(metavar="PLAN", help="A plan.json file.")],
    format: Annotated[
        str,
        typer.Option(
            metavar="NAME",
            help="A mission for each flight: qgc, waypoints or litchi. "
            "The whole plan: geojson, kml, gpx or csv.",
        ),
    ],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to write into.")],
    altitude: Annotated[
        float | None,
        typer.Option(metavar="M", help="Metres above the take-off point. Missions need it."),
    ] = None,
    stagger: Annotated[
        float, typer.Option(metavar="M", help="Fly each drone this much above the one before.")
    ] = 0.0,
    autopilot: Annotated[
        str | None, typer.Option(metavar="NAME", help="px4 or ardupilot: whose limits to check.")
    ] = None,
    max_leg: Annotated[
        float | None, typer.Option(metavar="M", help="Split longer legs with extra waypoints.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="List the files as JSON.")] = False,
) -> None:
    """Write missions for a ground station, or the plan for a GIS or spreadsheet."""
    from riskroute.read.plan_file import load_plan
    from riskroute.write.export import MISSION_SUFFIXES, export

    format = format.lower()
    paths = export(
        load_plan(plan_file),
        format,
        out,
        altitude_m=altitude,
        stagger_m=stagger,
        autopilot=autopilot and autopilot.lower(),
        max_leg_m=max_leg,
    )
    if as_json:
        print_json({"files": [str(path) for path in paths]})
        return
    print(f"Wrote {counted(len(paths), 'file')}")
    for path in paths:
        print(f"  {plain(str(path))}")
    if paths and format in MISSION_SUFFIXES:
        print("Heights are above the take-off point. Terrain and separation between drones are")
        print("not checked: review each mission in the ground station before you fly it.")
