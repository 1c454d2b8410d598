"""Flags that several commands share."""

from pathlib import Path
from typing import Annotated, Any

import typer


def option(metavar: str, help: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=help, show_default=False)


PlanFile = Annotated[Path, typer.Argument(metavar="PLAN.json", help="A saved plan.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON, for programs.")]
Zones = Annotated[Path | None, option("FILE", "No-fly and hazard zones.")]
Clearance = Annotated[float | None, option("M", "Metres to keep from no-fly zones.")]
IdColumn = Annotated[str | None, option("C", "The column of ids; by default id, if there.")]
LatColumn = Annotated[str | None, option("C", "The column of latitude or y.")]
LonColumn = Annotated[str | None, option("C", "The column of longitude or x.")]
Crs = Annotated[str | None, option("CODE", "The coordinate system, as in EPSG:32618.")]
Sheet = Annotated[str | None, option("NAME", "The sheet or layer to read.")]
Encoding = Annotated[str | None, option("NAME", "The text encoding, as in cp1252.")]
Decimal = Annotated[str | None, option("MARK", "The decimal mark: . or ,")]
