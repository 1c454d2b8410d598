"""A site at every vertex, as for the pylons of a power line."""

from typing import NamedTuple

from riskroute.model.fields import Field, declared
from riskroute.model.sites import Sites
from riskroute.read.columns.outermost import find_outermost
from riskroute.read.columns.roles import find_by_meaning
from riskroute.read.gis.shapes import parts
from riskroute.read.tables import headers
from riskroute.read.tables.table import MAX_RECORDS, Table
from riskroute.read.windows.columns import ROLES, window_columns
from riskroute.runtime.errors import InputError, warn


class Vertex(NamedTuple):
    record: int
    number: int | None  # from 1 along its feature; None if the feature is a lone point
    x: float
    y: float


def vertices_of(table: Table, records: list[int]) -> list[Vertex]:
    """Spans that meet at a pylon give it once, unless they differ in a column of sites."""
    columns = [
        table.texts(column) for field in declared(Sites) for column in _columns_of(table, field)
    ]
    found: list[Vertex] = []
    seen: set[tuple[object, ...]] = set()
    shared = 0
    for record in records:
        pieces = list(parts((table.geometries or ())[record], table.where(record)))
        # A ring ends where it starts.
        points = {(x, y): 0 for _, rings, _ in pieces for ring in rings for x, y in ring.tolist()}
        is_point = len(pieces) == 1 and pieces[0][0] == "Point"
        cells = [column[record] for column in columns]
        for number, point in enumerate(points, 1):
            if is_point:
                found.append(Vertex(record, None, *point))
            elif (key := (*point, *cells)) in seen:
                shared += 1
            else:
                seen.add(key)
                found.append(Vertex(record, number, *point))
        if len(found) > MAX_RECORDS:
            raise InputError(
                f"{table.source} has more vertices than the limit of {MAX_RECORDS:,} sites"
            )
    if shared:
        warn(
            f"{table.source}: where features share a vertex it is one site, with the columns of "
            f"the first; that leaves out {shared:,} of {shared + len(found):,} vertices"
        )
    return found


def _columns_of(table: Table, field: Field) -> list[int]:
    if field.column in ROLES:
        return window_columns(table, field.column, range(len(table.header)))
    found = headers.matches(table.header, field.column)
    if outermost := find_outermost(table, field.column, range(len(table.header))):
        return [*found, outermost.column]
    meant = find_by_meaning(table, field.column, field.kind.unit, range(len(table.header)))
    return found if found or meant is None else [meant]


def vertex_id(feature: str, number: int | None) -> str:
    return feature if number is None else f"{feature}#{number}"


def feature_of(site: str) -> str:
    feature, _, number = site.rpartition("#")
    return feature if feature and number.isdecimal() else site
