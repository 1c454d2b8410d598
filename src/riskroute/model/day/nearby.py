"""Spares the check of separation the pairs of straight pieces that are far apart."""

from collections.abc import Iterator

import numpy as np

from riskroute.model.arrays import Floats, Ints
from riskroute.model.day.motion import GROUND, TIME, position, spread

# Time is cut into slots of at least this length, and into about so many for all flights together.
_SLOT_S, _SLOTS = 10.0, 400_000
_AT_ONCE = 100_000


def nearby(
    points: Floats, pieces: Ints, reach_m: float, height_m: float
) -> Iterator[tuple[Ints, Ints]]:
    """Pairs of pieces whose boxes come close within a slot of time. A piece is its first row."""
    begins, ends = points[pieces, TIME], points[pieces + 1, TIME]
    slot_s = max(_SLOT_S, float((ends - begins).sum()) / _SLOTS)
    firsts, lasts = (begins // slot_s).astype(np.int64), (ends // slot_s).astype(np.int64)
    changes = np.bincount(firsts, minlength=lasts.max() + 2) - np.bincount(lasts + 1)
    for batch in _batches(np.cumsum(changes)):
        chosen = np.flatnonzero((firsts < batch.stop) & (lasts >= batch.start))
        first = np.maximum(firsts[chosen], batch.start)
        source, rank = spread(np.minimum(lasts[chosen], batch.stop - 1) - first + 1)
        own, slots = chosen[source], first[source] + rank
        entries = position(points, pieces[own], np.maximum(begins[own], slots * slot_s))
        exits = position(points, pieces[own], np.minimum(ends[own], (slots + 1) * slot_s))
        reach = 0.0, reach_m, reach_m, reach_m, height_m
        low, high = np.minimum(entries, exits), np.maximum(entries, exits) + reach
        for a, b in _overlapping(low, high, slots) if len(own) else ():
            yield pieces[own[a]], pieces[own[b]]


def _overlapping(low: Floats, high: Floats, slots: Ints) -> Iterator[tuple[Ints, Ints]]:
    """Sweeps each slot's boxes along the axis on which they are most spread."""
    axis = GROUND.start + int(np.ptp(low[:, GROUND], axis=0).argmax())
    ranks = np.unique([low[:, axis], high[:, axis]], return_inverse=True)[1].reshape(2, -1)
    opens, closes = ranks + slots * ranks.size
    order = np.argsort(opens)
    counts = np.searchsorted(opens[order], closes[order], "right") - np.arange(len(order)) - 1
    for batch in _batches(counts):
        source, rank = spread(counts[batch])
        a, b = order[batch.start + source], order[batch.start + source + rank + 1]
        for column in range(low.shape[1]):
            meet = (low[a, column] <= high[b, column]) & (low[b, column] <= high[a, column])
            a, b = a[meet], b[meet]
        yield a, b


def _batches(sizes: Ints) -> Iterator[slice]:
    cuts = (np.flatnonzero(np.diff(np.cumsum(sizes) // _AT_ONCE)) + 1).tolist()
    return map(slice, [0, *cuts], [*cuts, len(sizes)])
