"""Joins parts with hardly any ground to their neighbours, or a plan would find them worthless."""

from collections.abc import Callable

import numpy as np
import shapely

from riskroute.legs.zones.shapes import Shapes, as_array
from riskroute.survey.cutting import Lines
from riskroute.survey.overlay import joined

SLIVER_SHARE = 0.3  # of the mean part's ground


def with_slivers_joined(
    parts: list[Lines], grounds: Shapes, may_join: Callable[[Lines], bool]
) -> tuple[list[Lines], Shapes]:
    """`may_join` says whether a part may run on into the next. At most three become one."""
    sizes = shapely.area(grounds)
    hosts, least = np.arange(len(parts)), SLIVER_SHARE * sizes.mean()
    for row in np.argsort(sizes, kind="stable").tolist():
        if sizes[row] >= least:
            break
        if (hosts == row).sum() > 1:
            continue
        beside = [
            other
            for other in (row - 1, row + 1)
            if 0 <= other < len(parts) and (hosts == hosts[other]).sum() < 3
            if may_join(parts[min(row, other)])
        ]
        if beside:
            hosts[row] = hosts[max(beside, key=lambda other: sizes[other])]
    groups = np.split(np.arange(len(parts)), np.flatnonzero(np.diff(hosts)) + 1)
    lines = [_in_a_row([line for row in rows for line in parts[row]]) for rows in groups]
    return lines, as_array([joined(grounds[rows]) for rows in groups])


def _in_a_row(lines: Lines) -> Lines:
    whole = lines[:1]
    for line in lines[1:]:
        if np.array_equal(whole[-1][-1], line[0]):
            whole[-1] = np.vstack([whole[-1], line[1:]])
        else:
            whole.append(line)
    return whole
