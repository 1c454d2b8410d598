import itertools

import numpy as np
import pytest

from riskroute.solve.search.starts.covering import smallest_cover


@pytest.mark.parametrize("seed", range(12))
def test_the_cover_is_as_small_as_any(seed):
    holds = np.random.default_rng(seed).random((13, 25)) < 0.08 * (1 + seed % 6)
    wanted = holds.any(axis=0).tolist()
    fewest = next(
        size
        for size in range(1, 14)
        for rows in itertools.combinations(range(13), size)
        if holds[list(rows)].any(axis=0).tolist() == wanted
    )
    for work, most in (0, 13), (1e6, fewest):
        chosen = smallest_cover(holds, seed, work)
        assert holds[chosen].any(axis=0).tolist() == wanted
        assert len(chosen) <= most
