"""The job as the page shows it."""

from typing import Any

from riskroute.app.changes.roles import name_of
from riskroute.app.views.faults import fault, in_words
from riskroute.app.views.features import done_ids
from riskroute.app.views.table import table_view
from riskroute.app.work.folder import Folder
from riskroute.app.work.plans import Kept
from riskroute.app.work.reading import Reading, attempt
from riskroute.model.drone_models import FILLED
from riskroute.model.fleet import DroneType


def reading_view(reading: Reading, folder: Folder) -> dict[str, Any]:
    draft, error = reading.draft, None
    if reading.error is not None:
        error = fault(reading.error, folder, draft)
    lacks_base = reading.listing is not None and not reading.has_base
    return {
        "geographic": reading.geographic,
        "title": next(map(name_of, draft.paths("sites")), None),
        "settings": draft.settings,
        "effective": _effective(reading),
        "files": [{"role": role, "path": own, "name": name_of(own)} for role, own in draft.files()],
        "table": table_view(reading, error),
        "counts": _counts(reading),
        "needs": "sites" if draft.is_empty else "base" if lacks_base else None,
        "error": error,
        "warnings": [fault(own, folder, draft) for own in reading.warnings],
        "ready": reading.problem is not None,
    }


def plan_view(kept: Kept, reading: Reading, folder: Folder) -> dict[str, Any]:
    worded = {
        key: [in_words(own, folder) for own in kept.figures[key]]
        for key in ("notes", "violations", "warnings")
    }
    return {"id": kept.id, "stale": kept.is_stale(reading)} | kept.figures | worded


def _effective(reading: Reading) -> dict[str, Any]:
    problem = reading.problem
    found: dict[str, Any] = {}
    for row, given in enumerate(reading.job.drones if reading.job else ()):
        drone = problem.drones[row] if problem else attempt(DroneType, **given)[0]
        figures = {key: getattr(drone, key, None) for key in FILLED}
        figures["reserve"] = drone and drone.reserve_share
        found |= {f"drones.{row}.{key}": own for key, own in figures.items() if own is not None}
    if problem is not None:
        found["risk.clearance_m"] = problem.clearance_m
        if (camera := problem.survey.camera) is not None:
            found |= {"survey.camera": camera.name, "survey.gsd_cm": problem.survey.gsd_cm}
    return found


def _counts(reading: Reading) -> dict[str, int]:
    listing, problem = reading.listing or reading.unedited, reading.problem or reading.outline
    listed = set(listing.sites.ids) - listing.removed if listing else set()
    areas = sum(own.id in listed for own in listing.areas) if listing else 0
    launching = (
        reading.problem.crew.launch_points if reading.problem else reading.draft.launch_points
    )
    return {
        "sites": len(listed) - areas,
        "areas": areas,
        "zones": len(problem.risk.zones if problem else reading.draft.zones),
        "launch_points": len(launching),
        "done": len(done_ids(reading) & listed),
    }
