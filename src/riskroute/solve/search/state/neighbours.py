"""Each site's nearest sites, which keep an iteration's cost independent of the problem's size."""

from functools import reduce
from itertools import product

import numpy as np

from riskroute.geo.distance import between_points
from riskroute.legs.straight import Legs
from riskroute.legs.table import LegTable
from riskroute.model.arrays import Floats, Ints
from riskroute.runtime.records import Records
from riskroute.solve.search.state.records import Site

NEAREST = 36
# A few more come from ever thinner samples, so that tight clusters know of each other.
THINNING = 12
FROM_EACH_SAMPLE = 4
ALL_PAIRS_UP_TO = 1000  # quicker than importing the k-d tree
# With time windows the nearest are chosen from so many times more, by minutes weighted thus.
WIDER, MOST_PAIRS = 6, 4_000_000
WAIT_WEIGHT, LATE_WEIGHT, SHIFT_WEIGHT = 0.3, 1.5, 1.5


def find_neighbours(
    table: LegTable, layer: int, places: Ints, threads: int, nearest: int = NEAREST
) -> Ints:
    """Rows of `places`, by rising distance, each row starting with itself.

    Two parts of areas are as far apart as their nearest ends.
    """
    count = len(places)
    columns: list[Ints] = [np.arange(count)[:, None]]
    sample, wanted = np.arange(count), nearest
    while True:
        columns.append(_nearest(table, layer, places, sample, min(wanted, len(sample)), threads))
        if len(sample) <= NEAREST:
            break
        sample = np.random.default_rng(0).choice(sample, len(sample) // THINNING, replace=False)
        wanted = 2 * FROM_EACH_SAMPLE
    # Among coincident sites, a site need not be its own nearest.
    itself, near = columns[0], columns[1]
    near[:] = np.where(near == itself, near[:, :1], near)
    kept = [itself, near[:, 1:], *(far[:, -FROM_EACH_SAMPLE:] for far in columns[2:])]
    return np.ascontiguousarray(np.hstack(kept), dtype=np.int32)


def timely_neighbours(legs: Legs, sites: Records[Site], threads: int) -> Ints:
    """As `find_neighbours`, where sites are also as far apart as their time windows are."""
    places, profile = np.arange(len(sites)), legs.profiles(0)[0]
    wide = min(max(NEAREST, min(WIDER * NEAREST, MOST_PAIRS // len(sites))), len(sites))
    found = find_neighbours(legs.table, profile.layer, places, threads, wide)
    near, own = found[:, 1:wide], places[:, None]
    km = np.minimum(legs.between(own, near, profile.layer)[0], profile.missing_km)
    minutes = km * profile.minutes_per_km
    opens, closes, work = sites.earliest, np.minimum(sites.latest, 1e9), sites.minutes

    def clash(first: Ints, second: Ints) -> Floats:
        wait = opens[second] - (closes[first] + work[first] + minutes)
        late = opens[first] + work[first] + minutes - closes[second]
        return WAIT_WEIGHT * np.maximum(wait, 0) + LATE_WEIGHT * np.maximum(late, 0)

    # How far one window must move to lie within the other, in widths.
    shift = abs(
        np.clip(0, *np.sort([opens[own] - opens[near], closes[own] - closes[near]], axis=0))
    )
    shift = np.minimum(
        shift / (np.minimum((closes - opens)[own], (closes - opens)[near]).clip(1)), 3
    )
    apart = minutes + np.minimum(clash(own, near), clash(near, own))
    apart += SHIFT_WEIGHT * shift * minutes[:, :8].max(axis=1, keepdims=True, initial=0.0)
    order = np.argsort(apart, axis=1, kind="stable")[:, : NEAREST - 1]
    kept = [own, np.take_along_axis(near, order, axis=1), found[:, wide:]]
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
