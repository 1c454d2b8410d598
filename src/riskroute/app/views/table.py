"""The first rows of the file of sites and what each column served as, also if reading failed."""

from dataclasses import replace
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import Any

from riskroute.app.work.reading import Reading, attempt, stamp
from riskroute.read.account import account_of
from riskroute.read.formats import read_layers
from riskroute.read.positions import Layout
from riskroute.read.tables.headers import NoSuchChoice
from riskroute.read.tables.numbers import plain_numbers
from riskroute.read.tables.table import Table

ROWS, LONGEST_CELL, MOST_GRADES = 8, 80, 30
_ONE_TABLE = (".csv", ".tsv", ".txt", ".geojson", ".json", ".kml", ".kmz", ".gpx", ".shp", ".tsp")


def table_view(reading: Reading, fault: dict[str, Any] | None) -> dict[str, Any] | None:
    if reading.job is None or not reading.draft.paths("sites"):
        return None
    settings, records = reading.job.settings, reading.unedited and reading.unedited.records
    path = Path(settings["sites"])
    table = _unread(path, settings) if records is None else records.table
    sheets = [] if path.suffix.lower() in _ONE_TABLE else _sheets(path, repr(stamp(path)))
    if table is None:
        if not sheets:
            return None
        table = Table(path.name, [], lambda _: [], [])
    shown = list(range(min(ROWS, len(table))))
    if fault and fault["role"] == "sites" and fault["row"] in table.numbers[ROWS:]:
        shown[-1] = table.numbers.index(fault["row"])
    part, account = table.take(shown), None if records is None else account_of(records)
    columns = [part.texts(column) for column in range(len(table.header))]
    axes = None if records is None else records.located.columns
    return {
        "name": path.name,
        "header": list(table.header),
        "rows": [[own[row][:LONGEST_CELL] for own in columns] for row in range(len(shown))],
        "row_numbers": list(part.numbers),
        "count": len(table),
        "sheets": sheets if len(sheets) > 1 else [],
        "sheet": next((own for own in sheets if table.source.endswith(repr(own))), None),
        "has_shapes": any(own and own.get("type") != "Point" for own in table.geometries or ()),
        **(account._asdict() if account else {"used": {}, "unused": [], "filtered_out": 0}),
        "lon_column": axes and table.header[axes[0]],
        "lat_column": axes and table.header[axes[1]],
        "grades": attempt(lambda: _grades(table, settings.get("value_column")))[0] or [],
    }


def _unread(path: Path, settings: dict[str, Any]) -> Table | None:
    """With fewer and fewer of the user's settings, as one of those may be what is wrong."""
    layout = Layout(settings.get("lat_column"), settings.get("lon_column"))
    how: dict[str, Any] = {key: settings.get(key) for key in ("sheet", "encoding")}
    for own, terms in ((layout, how), (replace(layout, lat_column=None, lon_column=None), {})):
        if tables := attempt(read_layers, path, own.rate_header, **terms)[0]:
            return tables[0]
    return None


@lru_cache(maxsize=4)
def _sheets(path: Path, _stamp: str) -> list[str]:
    def ask() -> list[str]:
        try:
            read_layers(path, Layout().rate_header, sheet="\N{REPLACEMENT CHARACTER} no such sheet")
        except NoSuchChoice as error:
            return list(error.names)
        return []

    return attempt(ask)[0] or []


def _grades(table: Table, name: str | None) -> list[str]:
    column = table.find("value") if name is None else table.column(name)
    texts = (
        [] if column is None else list(islice(dict.fromkeys(table.texts(column)), MOST_GRADES + 1))
    )
    are_numbers = plain_numbers([own.replace(",", ".") for own in texts if own]) is not None
    return [] if are_numbers or len(texts) > MOST_GRADES else texts
