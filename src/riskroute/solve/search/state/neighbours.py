"""Each site's nearest sites, which keep an iteration's cost independent of the problem's size."""

from functools import reduce
from itertools import product

import numpy as np

from riskroute.geo.distance import between_points
from riskroute.legs.table import LegTable
from riskroute.model.arrays import Floats, Ints

NEAREST = 36
# A few more come from ever thinner samples, so that tight clusters know of each other.
THINNING = 12
FROM_EACH_SAMPLE = 4
ALL_PAIRS_UP_TO = 1000  # quicker than importing the k-d tree


def find_neighbours(table: LegTable, layer: int, places: Ints, threads: int) -> Ints:
    """Rows of `places`, by rising distance, each row starting with itself.

    Two parts of areas are as far apart as their nearest ends.
    """
    count = len(places)
    columns: list[Ints] = [np.arange(count)[:, None]]
    sample, wanted = np.arange(count), NEAREST
    while True:
        columns.append(_nearest(table, layer, places, sample, min(wanted, len(sample)), threads))
        if len(sample) <= NEAREST:
            break
        sample = np.random.default_rng(0).choice(sample, len(sample) // THINNING, replace=False)
        wanted = 2 * FROM_EACH_SAMPLE
    # Among coincident sites, a site need not be its own nearest.
    itself, nearest = columns[0], columns[1]
    nearest[:] = np.where(nearest == itself, nearest[:, :1], nearest)
    kept = [itself, nearest[:, 1:], *(far[:, -FROM_EACH_SAMPLE:] for far in columns[2:])]
    return np.ascontiguousarray(np.hstack(kept), dtype=np.int32)


def _nearest(
    table: LegTable, layer: int, places: Ints, sample: Ints, wanted: int, threads: int
) -> Ints:
    if not len(table.length_km) and not len(table.crossings):
        # Unshaken, a crowd at one position would all name the same few of them.
        points = table.points[places] + np.random.default_rng(0).normal(0, 1e-7, (len(places), 3))
        return sample[_nearest_points(points, sample, wanted, threads)]
    blocks = np.array_split(places, len(places) // 256 + 1)
    rows = (_smallest(_apart(table, layer, block, places[sample]), wanted) for block in blocks)
    return sample[np.vstack(list(rows))]


def _nearest_points(points: Floats, sample: Ints, wanted: int, threads: int) -> Ints:
    if len(points) <= ALL_PAIRS_UP_TO:
        return _smallest(between_points(points[:, None], points[sample], False), wanted)
    from scipy.spatial import KDTree

    # Asking in the order of a tree keeps each query's neighbourhood in the cache.
    order = KDTree(points, leafsize=256, balanced_tree=False).indices
    found = np.empty((len(points), wanted), dtype=np.int64)
    nearest = KDTree(points[sample]).query(points[order], wanted, workers=threads)[1]
    found[order] = np.reshape(nearest, found.shape)
    return found


def _apart(table: LegTable, layer: int, some: Ints, others: Ints) -> Floats:
    ends = [
        [own, table.crossings["exit"][own]] if len(table.crossings) else [own]
        for own in (some, others)
    ]
    apart = reduce(np.minimum, (_between(table, layer, a, b) for a, b in product(*ends)))
    return apart + 1e-12 * np.abs(some[:, None] - others)  # ties differ from site to site


def _between(table: LegTable, layer: int, some: Ints, others: Ints) -> Floats:
    if not len(table.length_km):
        return between_points(table.points[some, None], table.points[others], False)
    lengths = table.length_km[layer]
    return np.minimum(lengths[np.ix_(some, others)], lengths[np.ix_(others, some)].T)


def _smallest(distances: Floats, wanted: int) -> Ints:
    chosen = np.argpartition(distances, wanted - 1, axis=1)[:, :wanted]
    order = np.argsort(np.take_along_axis(distances, chosen, axis=1), axis=1, kind="stable")
    return np.take_along_axis(chosen, order, axis=1)
