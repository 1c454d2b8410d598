"""Chooses the best set of routes from a pool, with HiGHS."""

from collections.abc import Sequence
from typing import NamedTuple

import highspy
import numpy as np
from scipy import sparse

from riskroute.model.arrays import Floats, Ints
from riskroute.solve.highs import Highs

# These cost more than they find, in packings that must take a fraction of a second.
_QUICK = {
    "mip_detect_symmetry": False,
    "mip_pscost_minreliable": 0,
    "mip_heuristic_run_feasibility_jump": False,
}


class Packing(NamedTuple):
    """Columns with a value each; a column uses one unit of each of its rows."""

    values: Floats
    uses: sparse.csc_array  # (rows, columns)
    capacities: Floats


def loaded(packing: Packing, integer: bool, **options: object) -> Highs:
    """A solver that has the model, as a minimisation of the negated values."""
    rows, columns = packing.uses.shape
    model = highspy.HighsLp()
    model.num_col_, model.num_row_ = columns, rows
    model.col_cost_ = -packing.values
    model.col_lower_ = np.zeros(columns)
    model.col_upper_ = np.full(columns, 1.0 if integer else highspy.kHighsInf)
    model.row_lower_, model.row_upper_ = np.full(rows, -highspy.kHighsInf), packing.capacities
    model.a_matrix_.format_ = highspy.MatrixFormat.kColwise
    model.a_matrix_.start_ = packing.uses.indptr
    model.a_matrix_.index_ = packing.uses.indices
    model.a_matrix_.value_ = packing.uses.data
    if integer:
        model.integrality_ = [highspy.HighsVarType.kInteger] * columns
    highs = Highs(**options)
    highs.passModel(model)
    return highs


def add_columns(highs: Highs, values: Floats, uses: sparse.csc_array) -> None:
    """To a linear programme."""
    if count := len(values):
        ranges = np.zeros(count), np.full(count, highspy.kHighsInf)
        highs.addCols(count, -values, *ranges, uses.nnz, uses.indptr[:-1], uses.indices, uses.data)


def pack(packing: Packing, start: Sequence[int] | Ints, seconds: float, nodes: int = 200) -> Ints:
    """The columns of the best packing found, which is no worse than `start`."""
    highs = loaded(packing, integer=True, mip_max_nodes=nodes, mip_rel_gap=1e-6, **_QUICK)
    known = np.zeros(len(packing.values))
    known[list(start)] = 1
    highs.start_from(known)
    highs.solve(seconds)
    solution = highs.getSolution()
    found = np.round(solution.col_value)
    usable = solution.value_valid and np.all(packing.uses @ found <= packing.capacities)
    return np.flatnonzero(found if usable and packing.values @ (found - known) > 0 else known)
