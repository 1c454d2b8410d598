"""Where flights over an area may take off, and the cuts that keep parts in sight of one place."""

import math

import numpy as np

from riskroute.geo.distance import to_points
from riskroute.model.arrays import Bools, Floats

# Kept back from a radius, for rounding and the curve of the Earth.
SPARE_SHARE = 1e-3
STEPS_IN_RADIUS = 100
MOST_STEPS = 50_000


class Homes:
    def __init__(self, positions: Floats, geographic: bool) -> None:
        from scipy.spatial import KDTree

        self.positions, self._geographic = positions, geographic
        self._tree = KDTree(to_points(positions, geographic))

    def nearest(self, position: Floats) -> Floats:
        return self.positions[self._tree.query(to_points(position, self._geographic))[1]]

    def away_m(self, positions: Floats) -> Floats:
        return np.asarray(1000 * self._tree.query(to_points(positions, self._geographic))[0])

    def cuts(self, path: Floats, shooting: Bools, radius_km: float) -> Floats:
        """Each a piece plus a share. What lies between two is in one home's radius, or in none."""
        points, most_km = to_points(path, self._geographic), radius_km * (1 - SPARE_SHARE)
        home = self._tree.data[self._tree.query(points.mean(axis=0))[1]]
        if np.linalg.norm(points - home, axis=1).max() <= most_km:
            return np.zeros(0)
        ways = np.diff(points, axis=0)
        lengths = np.linalg.norm(ways, axis=1) * shooting
        step_km = max(radius_km / STEPS_IN_RADIUS, lengths.sum() / MOST_STEPS, 0.002)
        counts = np.ceil(lengths / step_km).astype(int)
        rows = np.repeat(np.arange(len(counts)), counts)
        steps = np.arange(len(rows)) - (counts.cumsum() - counts)[rows]
        shares = np.stack([steps, steps + 1]) / counts[rows]
        starts, ends = points[rows] + ways[rows] * shares[..., None]
        homes = self._tree.data[self._tree.query((starts + ends) / 2)[1]]
        seen = np.linalg.norm([starts - homes, ends - homes], axis=2).max(axis=0) <= most_km
        cuts, held = [], None
        for step, (start, end) in enumerate(zip(starts.tolist(), ends.tolist(), strict=True)):
            if held is None:
                goes_on = not seen[step]
            else:
                goes_on = max(math.dist(held, start), math.dist(held, end)) <= most_km
            if not goes_on:
                held = homes[step].tolist() if seen[step] else None
                cuts += [step - 1] * (step > 0)
        return np.asarray(rows[cuts] + shares[1, cuts])
