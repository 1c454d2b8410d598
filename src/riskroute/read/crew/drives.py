"""The user's drive times, matched to the bases and launch points."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from riskroute.geo.distance import distance_km
from riskroute.model.arrays import Bools, Floats
from riskroute.model.problem import Problem
from riskroute.read.crew.launch_file import Candidates
from riskroute.read.crew.matrix_cells import counts_up
from riskroute.read.crew.matrix_file import Matrix, read_matrix
from riskroute.read.crew.usable import leave_out
from riskroute.read.options import FileOptions
from riskroute.read.tables import headers
from riskroute.runtime.errors import InputError, warn
from riskroute.style.wording import counted

# Of the straight distance. Slower than a walk suggests seconds, and faster than a car hours.
SLOWEST_KMH, FASTEST_KMH = 2.5, 160.0


def read_drives(
    path: Path, problem: Problem, found: Candidates, kept: Bools, how: FileOptions
) -> tuple[Floats, Bools]:
    """Minutes between the bases and the launch points that are still kept, and which those are."""
    matrix, bases = read_matrix(path, how.decimal, how.encoding), len(problem.bases)
    rows, columns = _matched(matrix, [base.name for base in problem.bases], found, kept)
    minutes = matrix.minutes[np.ix_(rows, columns)]
    used = np.append(np.ones(bases, bool), kept)
    at = np.vstack([*(base.at for base in problem.bases), found.positions])[used]
    _doubt_speeds(matrix.source, minutes, distance_km(at[:, None], at, problem.geographic))
    minutes = _completed(minutes, matrix.source)
    reached = np.isfinite((minutes[:bases] + minutes[:, :bases].T).min(axis=0))
    now = kept.copy()
    now[kept] = reached[bases:]
    cause = "with no drive there from a base and back"
    leave_out(found._replace(source=matrix.source), kept & ~now, now, cause)
    minutes = minutes[np.ix_(reached, reached)]
    if np.isinf(minutes).any():
        if problem.day_minutes is None:
            raise InputError(
                f"{matrix.source}: some crews cannot drive to some of the others' places; give "
                "--day-minutes, which keeps each to its own, or plan each crew by itself"
            )
        minutes[np.isinf(minutes)] = max(1e6, 2 * problem.day_minutes)
    return minutes, now


def _matched(
    matrix: Matrix, bases: list[str], found: Candidates, kept: Bools
) -> tuple[list[int], list[int]]:
    """The row and the column of each base and of each launch point that is kept."""
    namings = [[own.name for own in found.points], *found.aliases]
    wanted = [[*bases, *np.array(names, object)[kept]] for names in namings]
    everything = {headers.key(name) for names in namings for name in names}
    sides = [own for own in (matrix.origins, matrix.destinations) if own is not None]
    if sides and not all(map(counts_up, sides)):
        sides = [own for own in sides if not counts_up(own)]
    matches = [max((_by_name(own, names) for names in wanted), key=_hits) for own in sides]
    for labels, match in zip(sides, matches, strict=True):
        # A lone base is seldom called by riskroute's name for it.
        spare = [i for i, own in enumerate(labels) if headers.key(own) not in everything]
        if len(bases) == len(spare) == 1 and match[0] < 0 and not counts_up(labels):
            match[0] = spare[0] if max(match) >= 0 else -1
    by_name = bool(matches) and all(min(own) >= 0 and len({*own}) == len(own) for own in matches)
    square = len(matrix.minutes) == matrix.minutes.shape[1]
    if by_name and (len(matches) == 2 or square):
        return matches[0], matches[-1]
    for labels, match in zip(sides, matches, strict=True):
        if not by_name and max(match[len(bases) :]) >= 0 and not counts_up(labels):
            raise _unmatched(matrix.source, labels, wanted[0], match, len(bases))
    order = _by_order(matrix, len(bases), found, kept)
    if sides and (max(map(max, matches)) >= 0 or not counts_up(sides[0])):
        warn(
            f"{matrix.source}: its names ({headers.listed(sides[0], 3)}) are not those of the "
            "bases and launch points, so it is read in their order: first the bases"
        )
    return order, order


def _hits(match: list[int]) -> int:
    return sum(own >= 0 for own in match)


def _by_name(labels: Sequence[str], names: Sequence[str]) -> list[int]:
    """-1 for a name that no label has, or that several have."""
    indexes = []
    for spelt in (str, headers.key):
        counts = Counter(map(spelt, labels))
        indexes.append({spelt(own): i for i, own in enumerate(labels) if counts[spelt(own)] == 1})
    exact, loose = indexes
    loose.pop("", None)
    return [exact.get(name, loose.get(headers.key(name), -1)) for name in names]


def _unmatched(
    source: str, labels: Sequence[str], names: list[str], match: list[int], bases: int
) -> InputError:
    size = f"it has {len(labels):,} names, and needs {len(names):,}"
    if repeated := [own for own, count in Counter(labels).items() if count > 1]:
        return InputError(f"{source} names {headers.listed(repeated, 4)} more than once")
    lacking = [name for name, own in zip(names, match, strict=True) if own < 0]
    if not lacking:
        shared = [name for name, own in zip(names, match, strict=True) if match.count(own) > 1]
        return InputError(f"{source} cannot tell {headers.listed(shared, 4)} apart; rename one")
    spare = [own for i, own in enumerate(labels) if i not in {*match}]
    return InputError(
        f"{source} has no drive times for {headers.listed(lacking, 6)}: {size}, for "
        f"{counted(bases, 'base')} and {counted(len(names) - bases, 'launch point')}"
        + f"; not matched: {headers.listed(spare, 4)}"
        * bool(spare)
    )


def _by_order(matrix: Matrix, bases: int, found: Candidates, kept: Bools) -> list[int]:
    """The matrix may have been made for all the file's records, even those with no position."""
    count, (rows, columns) = len(found.points), matrix.minutes.shape
    order = np.arange(count)
    if found.unplaced and rows == columns == bases + count + len(found.unplaced):
        order = np.delete(np.arange(rows - bases), found.unplaced)
    elif not rows == columns == bases + count:
        hint = "; is the base missing?" if rows == columns == count else ""
        raise InputError(
            f"{matrix.source} is the wrong size: it has {counted(rows, 'row')} and "
            f"{counted(columns, 'column')} of drive times, but needs {bases + count:,} of each, "
            f"for {counted(bases, 'base')} and then {counted(count, 'launch point')}{hint}"
        )
    return [*range(bases), *(bases + order[kept]).tolist()]


def _completed(minutes: Floats, source: str) -> Floats:
    """A pair with no time is driven by way of other points. Infinite where there is no way."""
    missing, upper = np.isnan(minutes), np.triu(np.ones(minutes.shape, bool), 1)
    if len(minutes) > 2 and (missing[upper].all() or missing[upper.T].all()):
        minutes = np.fmin(minutes, minutes.T)  # half a table, as in a road atlas
    minutes = np.where(np.isnan(minutes), np.inf, minutes)
    np.fill_diagonal(minutes, 0)
    if not (gaps := np.isinf(minutes)).any():
        return minutes
    from scipy.sparse.csgraph import csgraph_from_dense, shortest_path

    round_about = shortest_path(csgraph_from_dense(minutes, null_value=np.inf))
    if filled := int((gaps & np.isfinite(round_about)).sum()):
        warn(
            f"{source} has no time for {counted(filled, 'drive')}; the quickest way by other "
            "points is taken"
        )
    return np.where(gaps, round_about, minutes)


def _doubt_speeds(source: str, minutes: Floats, km: Floats) -> None:
    telling = np.isfinite(minutes) & (km > 0.2)
    if (timed := telling & (minutes > 0)).any():
        kmh = float(np.median(60 * km[timed] / minutes[timed]))
        if not SLOWEST_KMH < kmh < FASTEST_KMH:
            unit = "seconds" if kmh <= SLOWEST_KMH else "hours"
            warn(
                f"{source}: as minutes, its times make a usual speed of {kmh:,.3g} km/h; if they "
                f"are {unit}, write that word in its top left cell or on a line above"
            )
    if instant := int((telling & (minutes == 0) & (km > 2)).sum()):
        warn(
            f"{source} gives 0 minutes for {counted(instant, 'drive')} of over 2 km; where there "
            "is no road, leave the cell empty"
        )
