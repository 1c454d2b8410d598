"""What the summary of a plan says of its areas."""

from collections import defaultdict

from riskroute.cli.printing.console import plain, print_table
from riskroute.model.mapping.tally import tally
from riskroute.model.plan import Plan
from riskroute.planning.reasons import KINDS
from riskroute.style.wording import counted, hectare_words, share_words

AREAS_SHOWN = 8
SLIGHT_SHARE = 0.005  # of the ground that is missing; such a cause is not named
_WHOLE = share_words(1.0)


def mapping_lines(plan: Plan) -> list[tuple[str, str]]:
    problem, survey = plan.problem, plan.problem.survey
    if not problem.areas or survey.camera is None or survey.gsd_cm is None:
        return []
    sums, optics = tally(plan), survey.optics
    whole = sum(share_words(own.share) == _WHOLE for own in plan.coverage)
    earlier = f", {hectare_words(sums.done_hectares)} of them earlier" * bool(sums.done_hectares)
    missing = defaultdict[str, float](float)
    for own in _missing_m2(plan).values():
        for kind, m2 in own.items():
            missing[kind] += m2
    return [
        (
            "Mapped",
            f"{hectare_words(sums.mapped_hectares)} of {hectare_words(sums.hectares)} ha{earlier}; "
            f"{whole:,} of {counted(len(problem.areas), 'area')} in full",
        ),
        ("Not mapped", _causes(missing)),
        (
            "Survey",
            f"GSD {survey.gsd_cm:.3g} cm from {optics.height_m:.0f} m with "
            f"{plain(survey.camera.name) or 'your camera'}; overlap {survey.front_overlap:.0%} "
            f"front, {survey.side_overlap:.0%} side",
        ),
        (
            "Photographs",
            f"{sums.photos:,}, every {optics.photo_spacing_m:.3g} m on lines "
            f"{optics.line_spacing_m:.3g} m apart",
        ),
    ]


def print_unfinished(plan: Plan) -> None:
    """The areas that lack most."""
    short = [own for own in plan.coverage if share_words(own.share) != _WHOLE]
    if not short:
        return
    short.sort(key=lambda own: own.hectares * (own.share - 1))
    missing = _missing_m2(plan)
    rows = [
        [own.id, hectare_words(own.hectares), share_words(own.share), _causes(missing[own.id])]
        for own in short[:AREAS_SHOWN]
    ]
    print()
    print_table(["unfinished area", "ha", "mapped", "the rest"], rows, left=[0, 3])
    if len(short) > len(rows):
        print(f"... and {len(short) - len(rows):,} more; --out or --json gives them all")


def _missing_m2(plan: Plan) -> dict[str, dict[str, float]]:
    """For each area, by the kind of reason."""
    kinds = {own.id: own.kind for own in plan.skipped}
    missing: dict[str, dict[str, float]] = {}
    for area in plan.problem.areas:
        missing[area.id] = defaultdict(float, no_fly=area.blocked_m2)
        for part in area.parts:
            if part.id in kinds:
                missing[area.id][kinds[part.id]] += part.area_m2
    return missing


def _causes(missing_m2: dict[str, float]) -> str:
    return ", ".join(
        f"{hectare_words(m2 / 1e4)} ha {plain(KINDS.get(kind, kind))}"
        for kind, m2 in sorted(missing_m2.items(), key=lambda own: -own[1])
        if m2 > SLIGHT_SHARE * sum(missing_m2.values()) and m2 >= 1
    )
