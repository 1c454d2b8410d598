"""Settles a job's one camera, ground sample distance and height."""

from dataclasses import replace
from typing import Any

from riskroute.model.drone_models import MODELS
from riskroute.model.fields import declared
from riskroute.model.mapping.cameras import CAMERAS, Camera
from riskroute.model.mapping.survey import Survey
from riskroute.model.mission import USUAL_CEILING_M
from riskroute.read.job import Job, picked
from riskroute.runtime.errors import InputError, warn
from riskroute.style.wording import rounded_down, rounded_up

# A height and a GSD agree if they differ by no more than rounding to two digits does.
AGREEMENT = 0.03
# Trees and wires, which no map here shows, reach about this high.
LOW_M = 20.0
# Below this, gusts and the wander of a position fix outweigh the drone's own progress.
SLOWEST_MS = 1.0


def settle_survey(job: Job, has_areas: bool) -> None:
    """Gives the job its camera and GSD, and every drone type the height that goes with them."""
    survey = Survey(**picked(Survey, job.settings))
    given = [own for own in declared(Survey) if own.name in job.settings]
    if has_areas or survey.gsd_cm is not None:
        camera = survey.camera or _drones_camera(job.drones)
        height_m = _height_m(job.drones, camera, survey.gsd_cm)
        gsd_cm = survey.gsd_cm
        if gsd_cm is None or any("altitude_m" in drone for drone in job.drones):
            gsd_cm = height_m * camera.gsd_cm_per_m
        job.settings |= {"camera": camera, "gsd_cm": gsd_cm}
        job.drones = [drone | {"altitude_m": height_m} for drone in job.drones]
        if has_areas:
            _check_pace(replace(survey, camera=camera, gsd_cm=gsd_cm))
    if given and not has_areas and not job.settings.get("cover"):
        names = ", ".join(f"{own.option} ({own.name})" for own in given)
        effect = f"only the height, of {height_m:.0f} m," if survey.gsd_cm else "nothing"
        warn(f"without --cover no area is mapped, so {effect} follows from {names}")


def _drones_camera(drones: list[dict[str, Any]]) -> Camera:
    names = [MODELS[drone["model"]].camera if "model" in drone else "" for drone in drones]
    how = (
        f"--camera, one of {', '.join(CAMERAS)}, or in a scenario with [survey] camera, "
        "which also takes your own figures"
    )
    if not any(names):
        raise InputError(f"mapping needs a camera; name it with {how}")
    if len({CAMERAS[name].figures if name else None for name in names}) > 1:
        whose = dict(zip(names, drones, strict=True))
        each = ", ".join(f"{own['name']!r} has {name or 'none'}" for name, own in whose.items())
        raise InputError(
            f"a job has one camera, but of the drone types {each}; say which to plan for with {how}"
        )
    return CAMERAS[names[0]]


def _height_m(drones: list[dict[str, Any]], camera: Camera, gsd_cm: float | None) -> float:
    stated = {drone["altitude_m"]: drone for drone in drones if "altitude_m" in drone}
    if len(stated) > 1:
        each = ", ".join(f"{own['name']!r} at {m:g} m" for m, own in stated.items())
        raise InputError(
            f"a job that maps has one height, but the drone types fly {each}; "
            "give them the same altitude_m, or override it with --altitude or --gsd"
        )
    if gsd_cm is None:
        usual = [MODELS[drone["model"]].altitude_m for drone in drones if "model" in drone]
        if not stated and not usual:
            raise InputError(
                "mapping needs a pixel size or a height; give --gsd CM or --altitude M"
            )
        return float([*stated, *usual][0])
    needed_m = Survey(camera, gsd_cm).optics.height_m
    needs = f"a GSD of {gsd_cm:g} cm needs a height of {needed_m:,.1f} m with {camera.title}"
    for height_m in stated:
        if abs(height_m - needed_m) > AGREEMENT * needed_m:
            raise InputError(
                f"{needs}, but the height is given as {height_m:g} m, which makes "
                f"{height_m * camera.gsd_cm_per_m:.3g} cm; "
                "give only one of --gsd (gsd_cm) and --altitude (altitude_m)"
            )
        return float(height_m)
    if needed_m > USUAL_CEILING_M:
        raise InputError(
            f"{needs}, and {USUAL_CEILING_M:g} m is the legal ceiling in many countries; use --gsd "
            f"{rounded_down(USUAL_CEILING_M * camera.gsd_cm_per_m):g} or less, or if you may fly "
            f"higher, --altitude {needed_m:.0f} instead"
        )
    if needed_m < LOW_M:
        fix = f"--gsd {rounded_up(LOW_M * camera.gsd_cm_per_m):g} flies at {LOW_M:g} m"
        if needed_m < 1:
            raise InputError(f"{needs}, which cannot be flown; it is in centimetres, and {fix}")
        warn(f"{needs}, which is among trees and wires; {fix}")
    return needed_m


def _check_pace(survey: Survey) -> None:
    if survey.optics.fastest_ms < SLOWEST_MS:
        raise InputError(
            f"{survey.pace_words()}, and under {SLOWEST_MS:g} m/s is too slow to fly; "
            + survey.remedy_words(SLOWEST_MS)
        )
