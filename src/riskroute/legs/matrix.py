"""Legs from the user's own matrices."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from riskroute.legs.straight import Legs
from riskroute.legs.table import LegTable, no_layers
from riskroute.model.arrays import Ints, Via
from riskroute.model.evaluation.ruler import Measures


class MatrixLegs(Legs):
    @cached_property
    def table(self) -> LegTable:
        matrices = self.problem.matrices
        assert matrices is not None
        # Users list the bases first; places list them last.
        shift = -len(self.problem.bases)
        lengths = np.roll(matrices.length_km, shift, axis=(0, 1))
        hazards = no_layers()
        if matrices.survival is not None:
            survival = np.roll(matrices.survival, shift, axis=(0, 1))
            lengths[survival == 0] = np.inf
            hazards = np.abs(np.log(np.where(np.isinf(lengths), 1.0, survival)))[None]
        return LegTable(self.points, self.problem.geographic, lengths[None], hazards)

    def measure(self, origins: Ints, destinations: Ints, via: Sequence[Via]) -> Measures:
        lengths, hazards = self.between(origins, destinations)
        missing = np.isinf(lengths)
        return Measures(np.where(missing, 0.0, lengths), hazards, missing)
