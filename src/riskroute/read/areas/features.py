"""From records to areas and corridors. Each also has a row, like a site's, for its columns."""

from collections import Counter
from dataclasses import replace
from typing import Any

import numpy as np

from riskroute.model.arrays import Floats
from riskroute.model.checks import Rule
from riskroute.model.mapping.areas import Area
from riskroute.model.mapping.survey import WIDTH
from riskroute.model.sites import Sites
from riskroute.read.areas.shapes import is_line, position_on, shapes_of
from riskroute.read.columns.roles import doubt_unused, find_by_meaning
from riskroute.read.doubts import warn_of_records
from riskroute.read.gis.vertices import feature_of
from riskroute.read.records import Records
from riskroute.read.tables import headers
from riskroute.runtime.errors import InputError, warn


def with_shapes(records: Records) -> Records:
    """A row for each area, corridor and point of a record."""
    table, located = records.table, records.located
    if table.geometries is None:
        return records
    rows, ids, positions, shapes = [], [], [], {}
    doubts: dict[str, list[int]] = {}
    for row, (record, name) in enumerate(zip(located.records, records.ids, strict=True)):
        geometry: Any = table.geometries[record]
        pieces, own_doubts = [], []  # type: ignore[var-annotated]
        if geometry.get("type") != "Point":
            pieces, own_doubts = shapes_of(geometry, str(located.crs), table.where(record))
        for doubt in own_doubts:
            doubts.setdefault(doubt, []).append(record)
        for number, piece in enumerate(pieces or [None], 1):
            rows.append(row)
            ids.append(f"{name}/{number}" if len(pieces) > 1 else name)
            positions.append(
                position_on(piece, records.geographic) if piece else records.positions[row]
            )
            if piece and piece.geom_type != "Point":
                shapes[ids[-1]] = piece
    for doubt, doubted in doubts.items():
        warn_of_records(table, doubted, doubt)
    located = located._replace(records=[located.records[row] for row in rows], xy=located.xy[rows])
    placed = np.array(positions, np.float64).reshape(-1, 2)
    records = replace(records, positions=placed, ids=tuple(ids), located=located, shapes=shapes)
    _check_ids(records)
    return records


def _check_ids(records: Records) -> None:
    counts = Counter(records.ids)
    for row, name in enumerate([*records.ids, *(own.id for own in records.left_out)]):
        whole = name.rpartition("/")[0] if counts[name] > 1 else feature_of(name)
        if counts[name] > 1 or (whole != name and whole in records.shapes):
            raise InputError(
                f"{records.where(row) if row < len(records) else records.table.source}: the id "
                f"{name!r} is needed for a part of {whole!r}; change it, or name another column "
                "with --id-column"
            )


def read_areas(records: Records, usual_width_m: float | None) -> list[Area]:
    """Not yet cut into parts."""
    source, shapes = records.table.source, records.shapes
    if len(records) and not shapes:
        among = " among the records that --where keeps" if records.dropped_ids else ""
        warn(f"{source} has no polygon or line{among}, so --cover maps nothing")
    lines = [row for row, name in enumerate(records.ids) if is_line(shapes.get(name))]
    widths = {
        records.ids[row]: width
        for row, width in zip(lines, _widths(records, lines).tolist(), strict=True)
        if width
    }
    if shapes and not lines and (usual_width_m or records.has("width_m")):
        given = "--corridor-width" if usual_width_m else "the column 'width_m'"
        warn(f"{source} has no line, so {given} has no effect")
    elif lines and usual_width_m and len(widths) == len(lines):
        name = records.table.header[records.served["width_m"][0]]
        warn(f"{source}: every line has its width in {name!r}, so --corridor-width has no effect")
    return [Area(name, shape, width_m=widths.get(name)) for name, shape in shapes.items()]


def _widths(records: Records, rows: list[int]) -> Floats:
    """0 where none is given, which is also what a GIS writes for that."""
    if not rows:
        return np.zeros(0)
    table, unused = records.table, records.unused()
    if headers.named(table.header, "width_m"):
        column: int | None = records.column("width_m")
    else:
        found = (
            find_by_meaning(table, own, "m", unused) for own in ("corridor_width_m", "width_m")
        )
        column = next((own for own in found if own is not None), None)
    if column is None:
        doubt_unused(table, unused, ["width_m"])
        return np.zeros(len(rows))
    rule = WIDTH.rule
    assert rule is not None
    located = records.located._replace(records=[records.located.records[row] for row in rows])
    or_none = Rule(rule.wording, lambda m: (m == 0) | rule.holds(m))
    return replace(records, located=located).numbers("width_m", or_none, 0.0, "m", column)


def for_cutting(sites: Sites, records: Records) -> Sites:
    """The pieces of a record share its value, and an area's time is that of its lines."""
    mapped = np.array([name in records.shapes for name in sites.ids], bool)
    rows = np.array(records.located.records, int)
    warn_of_records(
        records.table,
        np.unique(rows[mapped & (sites.minutes > 0)]).tolist(),
        "is mapped, which takes as long as its lines do, so its minutes are not used",
    )
    values = sites.values / np.bincount(rows)[rows]
    return replace(sites, values=values, minutes=sites.minutes * ~mapped)
