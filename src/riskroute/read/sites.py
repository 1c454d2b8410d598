"""From records to sites."""

from typing import Any

from riskroute.model import checks
from riskroute.model.arrays import Floats
from riskroute.model.fields import SWITCH, Field, declared
from riskroute.model.sites import Sites
from riskroute.read.columns.choices import mapped_values
from riskroute.read.columns.roles import doubt_second_time, doubt_unused, find_by_meaning
from riskroute.read.options import SiteOptions
from riskroute.read.records import Records
from riskroute.read.tables.numbers import is_blank
from riskroute.read.tall.sizes import read_sizes
from riskroute.read.windows.columns import ROLES
from riskroute.read.windows.reader import Windows
from riskroute.runtime.errors import InputError


def to_sites(
    records: Records,
    how: SiteOptions | None = None,
    has_altitude: bool = False,
    windows: Windows | None = None,
) -> Sites:
    how, windows = how or SiteOptions(), windows or Windows()
    columns: dict[str, Any] = {"values": _values(records, how)}
    columns |= {"earliest": windows.earliest, "latest": windows.latest}
    if how.require_all:
        columns["required"] = True
    for field in declared(Sites):
        if field.name == "heights_m":
            columns["heights_m"], columns["radii_m"] = read_sizes(records, has_altitude)
        elif field.name not in columns:
            named = how.minutes_column if field.name == "minutes" else None
            columns[field.name] = _column(records, field, named)
    unneeded = {sensor for sensor in set(columns["sensors"]) if is_blank(sensor)}
    columns["sensors"] = ["" if sensor in unneeded else sensor for sensor in columns["sensors"]]
    settled = {*records.served, *ROLES, *["required"] * how.require_all}
    missing = [field.column for field in declared(Sites) if field.column not in settled]
    doubt_unused(records.table, records.unused() if len(records) else [], missing)
    if how.minutes_column is None and "minutes" in records.served:
        doubt_second_time(records.table, records.unused(), records.served["minutes"][0])
    return Sites(records.positions, ids=records.ids, geographic=records.geographic, **columns)


def _column(records: Records, field: Field, named: str | None = None) -> Any:
    if field.kind is SWITCH:
        return records.flags(field.column)
    if field.kind.rule is None:
        return records.texts(field.column)
    column = _find(records, field.column, field.kind.unit, named)
    return records.numbers(field.column, field.kind.rule, field.default, field.kind.unit, column)


def _find(records: Records, role: str, unit: str, named: str | None) -> int | None:
    if not len(records):
        return None
    if named is not None:
        return records.table.column(named)
    if records.has(role):
        return records.column(role)
    return find_by_meaning(records.table, role, unit, records.unused())


def _values(records: Records, how: SiteOptions) -> Floats | float:
    column = _find(records, "value", "value", how.value_column)
    if column is None:
        if how.value_map is not None and len(records):
            raise InputError(
                f"{records.table.source} has no column 'value'; "
                "name the one that --value-map is for with --value-column"
            )
        return 1.0
    if how.value_map is None:
        # A blank value is refused: next to values in thousands, a silent 1 would drop the site.
        return records.numbers("value", checks.AMOUNT, column=column)
    records.served["value"] = [column]
    return mapped_values(records.table, column, records.located.records, how.value_map)
