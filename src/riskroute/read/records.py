"""The records of a file in any format, with checked positions and typed columns."""

import gc
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np

from riskroute.model import checks
from riskroute.model.arrays import Bools, Floats
from riskroute.model.problem import Skipped
from riskroute.read.columns.choices import kept_by
from riskroute.read.columns.ids import read_ids
from riskroute.read.columns.lenient import readable_parts
from riskroute.read.columns.unit_columns import with_unit_column
from riskroute.read.doubts import doubt_positions, warn_of_records
from riskroute.read.formats import read_layers
from riskroute.read.gis.crs import PLANAR, users_crs
from riskroute.read.gis.datum import doubt_datum
from riskroute.read.gis.vertices import vertex_id, vertices_of
from riskroute.read.options import FileOptions
from riskroute.read.positions import Layout, Located, locate, to_positions, with_geometries
from riskroute.read.tables import headers
from riskroute.read.tables.numbers import check_decimal, read_flags, refuse_errors
from riskroute.read.tables.quantities import read_quantities
from riskroute.read.tables.table import Table
from riskroute.read.tables.text import FilePath
from riskroute.runtime.errors import InputError, warn


@dataclass(frozen=True)
class Records:
    """The records that have a position: x, y in km, or latitude, longitude if `geographic`.

    Columns are found whatever their case. Ids may repeat. `served` notes the columns that have
    been read, under their roles.
    """

    positions: Floats
    ids: tuple[str, ...]
    left_out: tuple[Skipped, ...]
    table: Table
    located: Located
    layout: Layout
    served: dict[str, Sequence[int]] = field(default_factory=dict)
    dropped: Table | None = None  # by --where
    dropped_ids: Sequence[str] = ()
    checked: bool = True
    shapes: Mapping[str, Any] = field(default_factory=dict)  # of areas and corridors, by id
    remarks: dict[str, str] = field(default_factory=dict)  # on how columns were read

    def __len__(self) -> int:
        return len(self.ids)

    @property
    def geographic(self) -> bool:
        return self.located.crs not in (None, PLANAR)

    @property
    def decimal(self) -> str | None:
        return self.layout.decimal

    @cached_property
    def filtered_out(self) -> "Records":
        """The records that --where dropped, where their positions can be read.

        They are not checked: `numbers` gives NaN for a cell that it cannot read.
        """

        # Only the records that are kept get advice on --cover.
        layout = replace(self.layout, cover=self.layout.cover or None)
        columns = self.located.columns
        if columns and columns[0] == columns[1]:  # a geopoint, which only sound cells give away
            name = self.table.header[columns[0]]
            layout = replace(layout, lat_column=name, lon_column=name)

        def place(table: Table) -> Records:
            table = with_geometries(table, layout)
            found = locate(table, layout)
            ids = ("",) * len(found.records)
            own = Records(to_positions(table, found), ids, (), table, found, self.layout)
            return _at_vertices(own) if self.layout.vertices else own

        table = self.table.take([]) if self.dropped is None else self.dropped
        parts = list(readable_parts(table, range(len(table)), place))
        records = [rows[i] for rows, own in parts for i in own.located.records]
        xy = np.vstack([np.empty((0, 2)), *(own.located.xy for _, own in parts)])
        positions = np.vstack([np.empty((0, 2)), *(own.positions for _, own in parts)])
        located = self.located._replace(records=records, xy=xy)
        if layout.cover:
            pairs = (zip(rows, own.table.geometries or (), strict=False) for rows, own in parts)
            found = dict(chain.from_iterable(pairs))
            table = replace(table, geometries=[found.get(row) for row in range(len(table))])
        ids = tuple(self.dropped_ids[record] for record in records)
        return Records(positions, ids, (), table, located, self.layout, checked=False)

    def has(self, name: str) -> bool:
        return self.table.find(name) is not None

    def column(self, name: str) -> int:
        found = None if self.table.header.count(name) == 1 else self.table.find(name)
        return self.table.column(name) if found is None else found

    def where(self, i: int) -> str:
        return self.table.where(self.located.records[i])

    def numbers(
        self,
        name: str,
        rule: checks.Rule,
        default: float | None = None,
        unit: str = "value",
        column: int | None = None,
    ) -> Floats:
        """A column of numbers in `unit`: the one called `name`, unless `column` says which.

        `default` stands in for blank cells, or for the whole column.
        """
        if not len(self) or (default is not None and column is None and not self.has(name)):
            return np.full(len(self), default, np.float64)
        found, records = self._serve(name, column), self.located.records
        dressed, unit_column = with_unit_column(self.table, found, unit)
        if unit_column is not None:
            self.served[name] = [found, unit_column]

        def read(table: Table, rows: Sequence[int] | None = None) -> Floats:
            rows = range(len(table)) if rows is None else rows
            values, blank, _ = read_quantities(
                table, found, rows, unit, self.decimal, self.located.mark
            )
            if blank.any() and default is None:
                place = table.where(rows[int(blank.argmax())], found)
                others = f", as are {blank.sum() - 1:,} more" if blank.sum() > 1 else ""
                raise InputError(f"{place} is empty or NA{others}; it must be {rule.wording}")
            given = np.flatnonzero(~blank)
            checks.each(values[given], rule, lambda i: table.where(rows[given[i]], found))
            return values if default is None else np.where(blank, default, values)

        if self.checked:
            return read(dressed, records)
        values = np.full(len(self.table), np.nan)
        for rows, part in readable_parts(dressed, records, read):
            values[rows] = part
        return values[records]

    def texts(self, name: str) -> tuple[str, ...]:
        """A column of text, empty if the file lacks it."""
        if not self.has(name):
            return ("",) * len(self)
        column = self._serve(name)
        refuse_errors(self.table, column, self.located.records if self.checked else ())
        texts = self.table.texts(column)
        return tuple(texts[record] for record in self.located.records)

    def flags(self, name: str) -> Bools:
        """A column of yes and no. Blank means no."""
        if not self.has(name):
            return np.zeros(len(self), bool)
        return read_flags(self.table, self._serve(name), self.located.records)

    def unused(self) -> list[int]:
        """The named columns that have served no role so far. A filter may serve one too."""
        used = {i for role, own in self.served.items() if role != "where" for i in own}
        return [i for i, name in enumerate(self.table.header) if name and i not in used]

    def _serve(self, name: str, column: int | None = None) -> int:
        self.served[name] = [self.column(name) if column is None else column]
        return self.served[name][0]


@contextmanager
def no_garbage_collection() -> Iterator[None]:
    """Searching the growing table for cycles, of which it has none, doubles the time to read."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()


@no_garbage_collection()
def read_records(
    path: FilePath, *, distinct_ids: bool = False, cover: bool | None = None, **options: Any
) -> Records:
    """Read a table or a GIS file. Records without a position go to `left_out`, with a warning.

    With `distinct_ids`, record numbers replace ids that repeat, unless the user named the column.
    """
    how = FileOptions(**options)
    layout = Layout(how.lat_column, how.lon_column, users_crs(how.crs), check_decimal(how.decimal))
    layout = replace(layout, vertices=how.vertices, cover=cover)
    if cover and how.vertices:
        raise InputError("give --cover, to map lines and polygons, or --vertices, not both")
    (whole,) = read_layers(
        path, layout.rate_header, sheet=how.sheet, encoding=how.encoding, cover=bool(cover)
    )
    kept, filters = kept_by(whole, how.where or ())
    table = with_geometries(whole.take(kept) if filters else whole, layout)
    located = locate(table, layout)
    positions = to_positions(table, located)
    doubt_datum(located.xy, located.crs, table.source)
    doubt_positions(table, located, positions)
    # Record numbers count the dropped records too, so that a site keeps its id under any filter.
    all_ids, id_column = read_ids(
        whole, how.id_column, [kept[record] for record in located.records], distinct_ids
    )
    ids = [all_ids[record] for record in kept]
    unplaced = sorted(set(range(len(table))).difference(located.records))
    warn_of_records(table, unplaced, "has no position and is left out")
    left_out = tuple(
        Skipped(ids[i], f"no position in {table.unit} {table.numbers[i]}", "no_position")
        for i in unplaced
    )
    placed = tuple(ids[record] for record in located.records)
    served: dict[str, Sequence[int]] = {
        "position": _position_columns(table, located, whole.geometries is not None),
        "id": [] if id_column is None else [id_column],
        "where": filters,
    }
    dropped = sorted(set(range(len(whole))).difference(kept))
    rest = whole.take(dropped), [all_ids[record] for record in dropped]
    records = Records(positions, placed, left_out, table, located, layout, served, *rest)
    return _at_vertices(records) if how.vertices else records


def _at_vertices(records: Records) -> Records:
    table, located = records.table, records.located
    if table.geometries is None:
        warn(f"{table.source} has no lines or areas, so --vertices changes nothing")
        return records
    found = vertices_of(table, located.records)
    names = dict(zip(located.records, records.ids, strict=True))
    xy = np.array([(own.x, own.y) for own in found], np.float64).reshape(-1, 2)
    located = located._replace(records=[own.record for own in found], xy=xy)
    ids = tuple(vertex_id(names[own.record], own.number) for own in found)
    return replace(records, positions=to_positions(table, located), ids=ids, located=located)


def _position_columns(table: Table, located: Located, has_shapes: bool) -> list[int]:
    if located.columns is None:
        return [] if has_shapes else headers.matches(table.header, "wkt")
    return list(dict.fromkeys([*sorted(located.columns), *located.more_columns]))
