"""Random numbers from a state that belongs to one search, so that threads stay reproducible."""

from typing import Protocol

import numpy as np

from riskroute.runtime.jit import inline_kernel


class Seeded(Protocol):
    random: np.uint64


@inline_kernel
def uniform(status: Seeded) -> float:
    """From 0 up to 1, by xorshift."""
    bits = status.random
    bits ^= bits << np.uint64(13)
    bits ^= bits >> np.uint64(7)
    bits ^= bits << np.uint64(17)
    status.random = bits
    return np.int64(bits >> np.uint64(11)) * 2.0**-53


@inline_kernel
def below(status: Seeded, count: int) -> int:
    return int(uniform(status) * count)
