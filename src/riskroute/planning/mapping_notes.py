"""What is said of a plan's areas and their camera."""

from collections.abc import Iterator

from riskroute.model.drone_models import MODELS
from riskroute.model.mapping.cameras import CAMERAS
from riskroute.model.mapping.tally import Fold, Folder
from riskroute.model.plan import Plan
from riskroute.style.wording import counted, hectare_words, share_words

AREAS_NAMED = 5
# A smaller share is a sliver at a zone's edge.
NOTABLE_SHARE = 5e-4


def mapping_notes(plan: Plan) -> Iterator[str]:
    yield from _blocked_note(plan)
    problem, survey = plan.problem, plan.problem.survey
    if not problem.parts or survey.camera is None:
        return
    if (most := problem.max_sites_per_flight) and any(len(r.sites) >= most for r in plan.routes):
        yield "Each part of an area counts towards --max-sites-per-flight, which flights reach."
    flying = [problem.drones[row] for row in sorted(set(map(plan.drone_type, plan.routes)))]
    fastest_ms = max((drone.speed_ms for drone in flying), default=0.0)
    if survey.optics.fastest_ms < 0.98 * fastest_ms:
        pace = survey.pace_words()
        yield f"{pace[0].upper()}{pace[1:]}, as planned; {survey.remedy_words(fastest_ms)}."
    for model in dict.fromkeys(MODELS[drone.model] for drone in flying if drone.model):
        if model.camera and CAMERAS[model.camera].figures != survey.camera.figures:
            yield (
                f"The lines are laid out for {survey.camera.title}. With {model.camera}, the usual "
                f"one of the {model.title}, the GSD and overlaps differ, and it may miss pictures."
            )


def how_many(folds: list[Fold], folder: Folder, adjective: str = "") -> str:
    firsts = [fold.ids[0] for fold in folds]
    areas = {folder.places[own][0] for own in firsts if own in folder.places}
    counts = {"area": len(areas), "site": sum(own not in folder.places for own in firsts)}
    return " and ".join(counted(n, adjective + noun) for noun, n in counts.items() if n)


def _blocked_note(plan: Plan) -> Iterator[str]:
    blocked = [own for own in plan.coverage if own.blocked_share >= NOTABLE_SHARE]
    blocked.sort(key=lambda own: -own.hectares * own.blocked_share)
    if blocked:
        hectares = hectare_words(sum(own.hectares * own.blocked_share for own in blocked))
        each = [f"{share_words(own.blocked_share)} of {own.id!r}" for own in blocked[:AREAS_NAMED]]
        more = f" and some of {len(blocked) - len(each):,} more" * (len(blocked) > len(each))
        yield f"No-fly zones keep {hectares} ha from being mapped: {', '.join(each)}{more}."
