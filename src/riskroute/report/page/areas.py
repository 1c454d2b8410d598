"""What the page says and draws of areas and corridors."""

from collections.abc import Iterator
from html import escape

import numpy as np
import shapely

from riskroute.model.mapping.cameras import CAMERAS
from riskroute.model.mapping.tally import tally
from riskroute.model.plan import Plan
from riskroute.report.figures import rough
from riskroute.report.ground import Feature, Patch
from riskroute.report.lettering import Label, labels
from riskroute.report.scene import Scene, rings_of
from riskroute.style import palette
from riskroute.style.wording import hectare_words, share_words, spans

_SMALLEST_MAP_PX = 500
DECIMALS = 4  # of a kilometre


def ground_data(scene: Scene) -> dict[str, object]:
    west, south, east, north = scene.view
    names = labels(scene, _SMALLEST_MAP_PX / max(east - west, north - south))
    return {
        "looks": {mark: look._asdict() for mark, look in palette.GROUNDS.items()},
        "spacing": scene.line_spacing,
        "features": list(map(_feature, scene.features, names)),
    }


def _feature(feature: Feature, label: Label) -> dict[str, object]:
    coverage = feature.coverage
    shares = {
        "share": coverage.share,
        "done": coverage.done_share,
        "blocked": coverage.blocked_share,
    }
    return {
        "id": coverage.id,
        "box": np.round(feature.shape.bounds, DECIMALS).tolist(),
        "rings": _rings(feature.shape),
        "label": np.round([*label[:2], *label.shift_px, *label[3:]], DECIMALS).tolist(),
        "hectares": (round(coverage.hectares, 4), hectare_words(coverage.hectares)),
        **{key: (round(share, 4), share_words(share)) for key, share in shares.items()},
        "flown": spans(row + 1 for row in feature.flights),
        "patches": list(map(_patch, feature.patches)),
    }


def _patch(patch: Patch) -> dict[str, object]:
    here = palette.LEGEND[patch.mark].lower()
    if patch.flights:
        numbers = spans(row + 1 for row in patch.flights)
        here = f"covered by flight{'s' * (len(patch.flights) > 1)} {numbers}"
    content = {
        "mark": patch.mark,
        "name": patch.name,
        "here": here,
        "reason": patch.reason,
        "flights": patch.flights,
        "rings": patch.shape and _rings(patch.shape),
    }
    return {key: value for key, value in content.items() if value}


def _rings(shape: shapely.Geometry) -> list[list[float]]:
    return [ring.ravel().round(DECIMALS).tolist() for ring in rings_of(shape)]


def headline_cards(plan: Plan) -> Iterator[tuple[str, str, str]]:
    sums, survey = tally(plan), plan.problem.survey
    earlier = f"; {hectare_words(sums.done_hectares)} done earlier" * bool(sums.done_hectares)
    remark = f"of {hectare_words(sums.hectares)} ha{earlier}"
    yield "Mapped", f"{hectare_words(sums.mapped_hectares)} ha", remark
    if plan.problem.parts:
        optics = survey.optics
        yield "GSD", f"{survey.gsd_cm:.3g} cm", f"from {optics.height_m:,.0f} m up"
        yield "Photographs", f"{sums.photos:,}", f"one every {rough(optics.photo_spacing_m)} m"


def coverage_html(plan: Plan) -> str:
    """The table's card and totals. The script fills in the rows."""
    sums = tally(plan)
    amounts = {
        "covered": sums.mapped_hectares - sums.done_hectares,
        "done": sums.done_hectares,
        "uncovered": sums.hectares - sums.mapped_hectares - sums.blocked_hectares,
        "blocked": sums.blocked_hectares,
    }
    totals = "".join(
        f'<li><i class="key {mark}"></i>{palette.LEGEND[mark]}: '
        f"{escape(hectare_words(own))} ha</li>"
        for mark, own in amounts.items()
        if own > 2e-6 * sums.hectares  # shares are rounded
    )
    return (
        f'<section class="card coverage"><h2>Coverage</h2><ul class="legend">{totals}</ul>'
        '<div class="scroll"><table id="coverage" class="list"><thead></thead><tbody></tbody>'
        "</table></div></section>"
    )


def survey_assumptions(plan: Plan) -> Iterator[str]:
    problem, survey = plan.problem, plan.problem.survey
    if not problem.parts or (camera := survey.camera) is None:
        return
    optics = survey.optics
    listed = " These are a maker's figures: check them against yours." * (
        camera in CAMERAS.values()
    )
    yield (
        f"The camera{f' ({camera.name})' * bool(camera.name)} points straight down, with a sensor "
        f"{camera.sensor_width_mm:g} mm wide, a lens of {camera.focal_mm:g} mm and "
        f"{camera.width_px} \N{MULTIPLICATION SIGN} {camera.height_px} pixels.{listed}"
    )
    across, along = map(rough, optics.footprint_m)
    yield (
        f"From {round(optics.height_m, 2):g} m, a pixel is {survey.gsd_cm:.3g} cm and a photograph "
        f"{across} \N{MULTIPLICATION SIGN} {along} m. Overlaps of {100 * survey.front_overlap:g}% "
        f"front and {100 * survey.side_overlap:g}% side put photographs "
        f"{rough(optics.photo_spacing_m)} m apart, and lines at most "
        f"{rough(optics.line_spacing_m)} m. "
        "Anything nearer the camera, such as treetops, overlaps less."
    )
    if any(drone.speed_ms > optics.fastest_ms for drone in problem.drones):
        yield (
            f"The camera needs {camera.min_interval_s:g} s between photographs, which caps the "
            f"speed over areas at {optics.fastest_ms:.3g} m/s."
        )
    yield "Ground counts as mapped if a flight is planned over it, though that drone may be lost."
