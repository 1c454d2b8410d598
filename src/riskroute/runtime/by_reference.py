"""Lets kernels share a named tuple of arrays through one pointer.

numba passes a tuple by value, seven words for each array, and checks every index for a negative
sign. For the search's state that doubles both compile time and run time. Inside a kernel,
`by_reference(state)` has the tuple's attributes, but its arrays only take non-negative integer
indices and `len`. It must not outlive the kernel that made it, and that kernel must leave stores
to its arrays to others: numba takes them for dead code there. Without the JIT, or with a numba
whose internals have changed, it is the tuple.
"""

import functools
import logging
from collections import namedtuple
from contextlib import suppress
from typing import Any, TypeVar

import numba
import numpy as np
from numba.extending import overload

# Before any kernel is typed: one that had already looked up `len` would find it blind to pointers.
with suppress(Exception):
    import riskroute.runtime.pointers  # noqa: F401

Tuple = TypeVar("Tuple")
_Sample = namedtuple("_Sample", "table number")


def by_reference(state: Tuple) -> Tuple:
    return state


@overload(by_reference, inline="always")
def _compiled_by_reference(state):  # type: ignore[no-untyped-def]
    address_of = _tested_address_of()
    return (lambda state: state) if address_of is None else (lambda state: address_of(state))


@functools.cache
def _tested_address_of() -> Any:
    """None unless pointers work with this numba. Only a run that compiles pays for the test."""
    try:
        from riskroute.runtime.pointers import address_of

        def store(sample: _Sample) -> None:
            s: Any = address_of(sample)  # type: ignore[call-arg]
            s.table[1, 0] = s.table[0, 1] + s.number + len(s.table)

        table = np.arange(4).reshape(2, 2)
        numba.njit(store)(_Sample(table, 5))
        assert table.tolist() == [[0, 1], [8, 3]]
    except Exception as error:
        logging.getLogger("riskroute").warning(f"The search is slower with this numba: {error!r}")
        return None
    return address_of
