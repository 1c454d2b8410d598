"""The page's list of what no flight holds."""

import math

from riskroute.model.mapping.tally import Fold, Folder
from riskroute.report.ground import reason_of
from riskroute.report.scene import Scene
from riskroute.style.wording import amount

KINDS = {
    "out_of_range": "Out of range",
    "not_worth": "Not worth it",
    "no_drone": "No drone free",
    "no_time": "No time left",
    "no_fly": "No-fly zone",
    "no_terrain": "No terrain data",
    "wind": "Too much wind",
    "done": "Already done",
}


def skipped_data(scene: Scene, marks: dict[str, int], folder: Folder) -> dict[str, object]:
    """Rows of (site's mark or a name, kind, reason), the last two as places in lists.

    The most valuable come first. Those of ground go on with their feature's place and their value.
    """
    problem, sites = scene.plan.problem, scene.plan.problem.sites
    features = {own.coverage.id: place for place, own in enumerate(scene.features)}
    kinds: dict[str, int] = {}
    reasons: dict[str, int] = {}
    rows: list[list[object]] = []

    def add(name: int | str, kind: str, reason: str, *more: object) -> None:
        cause = kinds.setdefault(kind, len(kinds)), reasons.setdefault(reason, len(reasons))
        rows.append([name, *cause, *more])

    def value(fold: Fold) -> float:
        return math.fsum(sites.values[sites.index[site]] for site in fold.ids)

    for fold, record in sorted(folder.skipped(scene.unvisited), key=lambda own: -value(own[0])):
        if record.id in marks:
            add(marks[record.id], record.kind, record.reason)
            continue
        feature = features.get(problem.areas[folder.places[record.id][0]].id)
        reason = reason_of(record, len(fold.ids), folder)
        add(fold.name, record.kind, reason, feature, amount(value(fold)))
    for record in problem.left_out:
        place = [features[record.id]] if record.id in features else []
        add(record.id, record.kind, record.reason, *place)
    titles = [KINDS.get(kind) or kind.replace("_", " ").capitalize() for kind in kinds]
    return {"rows": rows, "kinds": titles, "reasons": list(reasons)}
