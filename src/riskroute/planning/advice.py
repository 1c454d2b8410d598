"""The notes on a plan: only what would change the user's next step."""

import math
from collections import Counter
from collections.abc import Iterator

import numpy as np

from riskroute.flight.prospects import Prospects
from riskroute.legs.choose import legs_for
from riskroute.model.arrays import Floats
from riskroute.model.mapping.tally import Fold, Folder
from riskroute.model.plan import Plan
from riskroute.model.problem import MAX_VISITS, Problem
from riskroute.planning.cautions import flying_notes
from riskroute.planning.crew_notes import crew_notes
from riskroute.planning.mapping_notes import how_many, mapping_notes
from riskroute.planning.reasons import KINDS
from riskroute.planning.window_notes import window_notes
from riskroute.style.wording import amount

# Backups are judged on a sample of this many sites, which keeps large plans quick.
BACKUP_SAMPLE = 2_000
# A smaller share of the plan's value is lost in the error of any estimate of risk.
NOTABLE_GAIN = 0.01
# A cost this many times the best site's value suggests that the two are in different units.
MISMATCH = 10


def plan_notes(plan: Plan, prospects: Prospects) -> Iterator[str]:
    problem, legs = plan.problem, legs_for(plan.problem)
    for row, base in enumerate(problem.bases, problem.first_base):
        if not problem.crew.launch_points and (obstruction := legs.obstruction(row)):
            yield f"Base {base.name!r} is {obstruction}."
    if not plan.routes:
        yield f"The plan is empty: {_why_empty(plan)}."
    yield from crew_notes(plan, prospects)
    yield from flying_notes(plan)
    yield from window_notes(plan)
    yield from mapping_notes(plan)
    yield from _scale_note(plan)
    yield from _size_note(plan)
    index, required = problem.sites.index, problem.sites.required
    unserved = [s for s in plan.skipped if s.id in index and required[index[s.id]]]
    folder = Folder(problem.areas)
    folds = list(folder.skipped(unserved))
    for fold, first in folds[:10]:
        which = f"part {first.id.rpartition('#')[2]}: " * (len(fold.ids) > 1)
        yield f"Required {named(fold, folder)} is not served ({which}{first.reason})."
    if len(folds) > 10:
        more = how_many([fold for fold, _ in folds[10:]], folder, "more required ")
        yield f"{more} cannot be served either."
    yield from _backup_note(prospects)


def named(fold: Fold, folder: Folder) -> str:
    if fold.ids[0] not in folder.places:
        return f"site {fold.name!r}"
    area = fold.ids[0].rpartition("#")[0]
    return f"area {area!r}" + (fold.name.removeprefix(area) + ",") * (fold.name != area)


def _why_empty(plan: Plan) -> str:
    problem = plan.problem
    if not len(problem.sites):
        kinds = Counter(site.kind for site in problem.left_out)
        if kinds.keys() == {"done"}:
            return (
                "everything is already collected"
                if problem.areas
                else "every site is already collected"
            )
        if problem.areas:
            return "no ground is left that can be mapped"
        return "there are no sites to visit"
    if all(drone.count == 0 for drone in problem.drones):
        return "there are no drones"
    if not problem.sites.values.any() and not problem.sites.required.any():
        return "every site's value is 0"
    folder, folds = Folder(problem.areas), dict[str, list[Fold]]()
    for fold, first in folder.skipped(own for own in plan.skipped if own.id in problem.sites.index):
        folds.setdefault(first.kind, []).append(fold)
    kinds_by_count = sorted(folds, key=lambda kind: -len(folds[kind]))
    return "; ".join(f"{KINDS[kind]} ({how_many(folds[kind], folder)})" for kind in kinds_by_count)


def _feature_values(problem: Problem) -> Floats:
    """Of the sites, and of the areas as they were before they were cut."""
    values, index = problem.sites.values, problem.sites.index
    wholes = [
        math.fsum(values[index[part.id]] for part in area.parts if part.id in index)
        * area.area_m2
        / (math.fsum(part.area_m2 for part in area.parts) or 1.0)
        for area in problem.areas
        if area.parts
    ]
    return np.append(np.delete(values, np.array(list(problem.parts), int)), np.round(wholes, 3))


def _scale_note(plan: Plan) -> Iterator[str]:
    """Where most sites are skipped because their values are slight beside the costs."""
    problem, values = plan.problem, plan.problem.sites.values
    unpaid = sum(site.kind == "not_worth" for site in plan.skipped)
    if not unpaid or not values.any() or (plan.routes and 2 * unpaid < len(values)):
        return
    values, thing = _feature_values(problem), "feature" if problem.parts else "site"
    fleet = [drone for drone in problem.drones if drone.count != 0] or problem.drones
    costs = {
        "a drone is worth": min(drone.value for drone in fleet),
        "a flight costs": min(drone.flight_cost for drone in fleet),
        "a km costs": min(drone.km_cost for drone in fleet),
        "the crew's hour costs": problem.crew.hour_cost,
    }
    unvalued = bool((values == 1).all())
    least = 0 if unvalued and not plan.routes else MISMATCH * values.max()
    beside = " and ".join(f"{what} {amount(own)}" for what, own in costs.items() if own > least)
    if beside and unvalued:
        yield (
            f"Every {thing} has the default value of 1, while {beside}. Give the {thing}s values "
            "in the same unit (a column 'value', or --value-column), or use --require-all."
        )
    elif beside:
        yield (
            f"No {thing}'s value is above {amount(values.max())}, while {beside}. Check that "
            "they are in the same unit, or use --require-all."
        )


def _size_note(plan: Plan) -> Iterator[str]:
    problem, index = plan.problem, plan.problem.sites.index
    if len(problem.areas) < 2 or not plan.routes or problem.sites.required.all():
        return
    passed_over = (own.id for own in plan.skipped if own.kind in ("no_drone", "not_worth"))
    unmapped_m2 = sum(
        part.area_m2 for own in passed_over if (part := problem.parts.get(index[own]))
    )
    notable = unmapped_m2 > NOTABLE_GAIN * sum(area.area_m2 for area in problem.areas)
    if notable and (_feature_values(problem) == 1).all():
        yield (
            "Every area is worth 1 whatever its size, so small ones go first. For the most ground, "
            "name a column of their sizes with --value-column."
        )


def _backup_note(prospects: Prospects) -> Iterator[str]:
    problem = prospects.problem
    if problem.max_visits == MAX_VISITS:
        return
    rows = np.flatnonzero(prospects.visits >= problem.max_visits)
    rows = rows[np.argsort(-prospects.worth(rows), kind="stable")]
    step = 2 * len(rows) // BACKUP_SAMPLE + 1
    foremost, rest = rows[: BACKUP_SAMPLE // 2], rows[BACKUP_SAMPLE // 2 :: step]
    rows = np.concatenate([foremost, rest])
    if not len(rows):
        return
    gains = np.maximum(prospects.own_flight(rows), prospects.detour(rows))
    gains = np.where(gains > 1e-6 * problem.sites.values[rows], gains, 0.0)
    best, notable = int(gains.argmax()), NOTABLE_GAIN * abs(prospects.plan.expected_value)
    total = gains[: len(foremost)].sum() + step * gains[len(foremost) :].sum()
    advice = f"Try --max-visits {problem.max_visits + 1}."
    if gains[best] > notable:
        thing = "part" if rows[best] in problem.parts else "site"
        yield (
            f"A backup visit would pay: one more to {thing} {problem.sites.ids[rows[best]]!r} "
            f"alone gains {amount(gains[best])}. {advice}"
        )
    elif total > notable:
        yield (
            f"Backup visits may pay: their gains, each taken alone, add up to about "
            f"{amount(float(f'{total:.2g}'))}. {advice}"
        )
