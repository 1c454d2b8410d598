"""The places whose data is wanted."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from riskroute.model import checks
from riskroute.model.arrays import Bools, Floats
from riskroute.model.fields import (
    LOSS,
    MINUTES,
    SWITCH,
    TEXT,
    WORTH,
    Field,
    declare,
    declared,
    detail,
    number,
)
from riskroute.model.surroundings import SIZE
from riskroute.runtime.errors import InputError

MAX_SITES = 200_000

_DEADLINE = number(checks.Rule("a number from 0, or inf", lambda x: x >= 0), "min")


@dataclass(frozen=True, eq=False, repr=False)
class Sites:
    """A read-only table of sites.

    `positions` holds x, y in kilometres, or latitude, longitude if `geographic`. A numeric column
    takes one number for all sites or one for each. Ids default to "1", "2", and so on. An empty
    sensor or customer means none. `earliest` and `latest` are minutes from the start of a day.
    """

    positions: Floats
    values: Floats = declare(1.0, WORTH, "what its data is worth", column="value")
    _: KW_ONLY
    ids: tuple[str, ...] = None  # type: ignore[assignment]
    geographic: bool = False
    minutes: Floats = declare(0.0, MINUTES, "time spent there", column="minutes")
    risks: Floats = declare(0.0, LOSS, "chance of losing the drone there", column="risk")
    sensors: tuple[str, ...] = declare(None, TEXT, "the sensor that it needs", column="sensor")
    required: Bools = declare(False, SWITCH, "visit it even at a loss", column="required")
    customers: tuple[str, ...] = declare(None, TEXT, "who pays for it", column="customer")
    heights_m: Floats = detail(0.0, SIZE, "its highest point, above the ground", column="height_m")
    radii_m: Floats = detail(0.0, SIZE, "how far a tall site reaches sideways", column="radius_m")
    earliest: Floats = declare(
        0.0, MINUTES, "its work may not start before this", column="earliest", since=2
    )
    latest: Floats = declare(
        math.inf, _DEADLINE, "nor after this", column="latest", unset="no limit", since=2
    )

    if TYPE_CHECKING:
        # It takes more types than it holds.
        def __init__(self, positions: ArrayLike, values: ArrayLike = 1.0, **columns: Any): ...

    def __post_init__(self) -> None:
        points = _pairs(self.positions)
        ids = range(1, len(points) + 1) if self.ids is None else self.ids
        names = _texts(ids, len(points), "ids")
        _check_ids(names)
        for column, (axis, rule) in zip(points.T, checks.axes(self.geographic), strict=True):
            checks.each(column, rule, lambda i, axis=axis: f"site {names[i]!r}: {axis}")  # type: ignore[misc]
        columns = {"positions": points, "ids": names, "geographic": bool(self.geographic)}
        for field in declared(Sites):
            columns[field.name] = _column(getattr(self, field.name), names, field)
        for row in np.flatnonzero(columns["earliest"] > columns["latest"])[:1]:  # type: ignore[operator]
            opens, closes = (columns[name][row] for name in ("earliest", "latest"))  # type: ignore[index]
            raise InputError(
                f"site {names[row]!r}: earliest, {opens:g}, is after latest, {closes:g}"
            )
        for name, content in columns.items():
            if isinstance(content, np.ndarray):
                content.flags.writeable = False
            object.__setattr__(self, name, content)

    def __len__(self) -> int:
        return len(self.ids)

    def __repr__(self) -> str:
        return f"<Sites: {len(self)} {'geographic' if self.geographic else 'planar'}>"

    @cached_property
    def index(self) -> Mapping[str, int]:
        """Each id's row."""
        return {name: row for row, name in enumerate(self.ids)}

    @cached_property
    def has_window(self) -> Bools:
        return (self.earliest > 0) | (self.latest < math.inf)

    def take(self, rows: ArrayLike) -> "Sites":
        """The sites in the given rows."""
        chosen = np.asarray(rows, dtype=np.intp)
        columns = {
            name: np.asarray(getattr(self, name), object)[chosen]
            for name in ("ids", *(field.name for field in declared(Sites)))
        }
        return Sites(self.positions[chosen], geographic=self.geographic, **columns)


def _pairs(positions: ArrayLike) -> Floats:
    points = checks.floats(positions, "positions")
    if points.size == 0:
        points = points.reshape(0, 2)
    if points.ndim != 2 or points.shape[1] != 2:
        raise InputError(f"positions must have two columns, not the shape {points.shape}")
    if len(points) > MAX_SITES:
        raise InputError(f"{len(points):,} sites are more than the limit of {MAX_SITES:,}")
    return points


def _column(values: Any, ids: tuple[str, ...], field: Field) -> Any:
    what, rule = field.column, field.kind.rule
    if rule is None:
        return _texts(values, len(ids), field.name)
    column = checks.column(values, what, len(ids), "sites")
    checks.each(column, rule, lambda i: f"site {ids[i]!r}: {what}")
    return column > 0 if field.kind is SWITCH else column


def _texts(values: Iterable[object] | None, count: int, what: str) -> tuple[str, ...]:
    if values is None:
        return ("",) * count
    if isinstance(values, str):
        return (values,) * count
    texts = tuple("" if value is None else str(value) for value in values)
    if len(texts) != count:
        raise InputError(f"{what}: {len(texts)} entries were given for {count} sites")
    return texts


def _check_ids(ids: tuple[str, ...]) -> None:
    first_row: dict[str, int] = {}
    for row, name in enumerate(ids, 1):
        if not name:
            raise InputError(f"site number {row} has an empty id")
        if first_row.setdefault(name, row) != row:
            raise InputError(f"id {name!r} is repeated: site numbers {first_row[name]} and {row}")
