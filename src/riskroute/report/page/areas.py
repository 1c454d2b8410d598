"""What the page says of areas and corridors."""

from collections.abc import Iterator

from riskroute.model.mapping.cameras import CAMERAS
from riskroute.model.mapping.tally import tally
from riskroute.model.plan import Plan
from riskroute.report.figures import rough
from riskroute.style.wording import hectare_words


def headline_cards(plan: Plan) -> Iterator[tuple[str, str, str]]:
    sums, survey = tally(plan), plan.problem.survey
    earlier = f"; {hectare_words(sums.done_hectares)} done earlier" * bool(sums.done_hectares)
    remark = f"of {hectare_words(sums.hectares)} ha{earlier}"
    yield "Mapped", f"{hectare_words(sums.mapped_hectares)} ha", remark
    if plan.problem.parts:
        optics = survey.optics
        yield "GSD", f"{survey.gsd_cm:.3g} cm", f"from {optics.height_m:,.0f} m up"
        yield "Photographs", f"{sums.photos:,}", f"one every {rough(optics.photo_spacing_m)} m"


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
