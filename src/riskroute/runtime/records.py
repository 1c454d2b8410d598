"""Numpy records declared as classes, so that type checkers know their fields.

Such a class only describes a record and has no instances. It may extend a named tuple, and its
records then serve wherever that tuple does.
"""

from functools import cache
from typing import Annotated, Any, Protocol, Self, TypeVar, get_type_hints, overload

import numpy as np
from numpy.typing import NDArray

Index = Annotated[int, "i4"]
Rough = Annotated[float, "f4"]
Bits = Annotated[np.uint64, "u8"]
Record = TypeVar("Record")


class Records(Protocol[Record]):
    """A numpy record array. A number picks a record, and an attribute is a column."""

    @overload
    def __getitem__(self, row: int | np.integer[Any]) -> Record: ...
    @overload
    def __getitem__(self, rows: slice | NDArray[Any]) -> Any: ...
    @overload
    def __getitem__(self, field: str) -> NDArray[Any]: ...
    def __setitem__(self, row: int | slice, record: Record | Self) -> None: ...
    def __getattr__(self, field: str) -> NDArray[Any]: ...
    def __setattr__(self, field: str, column: object) -> None: ...
    def __len__(self) -> int: ...
    def copy(self) -> Self: ...


def records(count: int, declared: type[Record]) -> Records[Record]:
    """All fields start at zero."""
    return np.zeros(count, _dtype(declared)).view(np.recarray)  # type: ignore


def plain_records(count: int, declared: type[Record], make: Any = np.zeros) -> Records[Record]:
    """For kernels alone: numba takes these far sooner, but Python cannot name their columns."""
    return make(count, _dtype(declared))  # type: ignore


@cache
def _dtype(declared: type) -> np.dtype[Any]:
    hints = get_type_hints(declared, include_extras=True)
    types = {
        name: np.dtype(getattr(hint, "__metadata__", [hint])[0]) for name, hint in hints.items()
    }
    # Wide fields first, so that aligning them wastes no room.
    return np.dtype(sorted(types.items(), key=lambda field: -field[1].itemsize), align=True)
