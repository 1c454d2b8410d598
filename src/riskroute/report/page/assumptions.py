"""What a plan takes for granted, in plain lines."""

import math
from collections.abc import Iterator

import numpy as np

from riskroute.files.itinerary import separation_words
from riskroute.legs.flown.airspace import FLOOR_CLEARANCE_M, TERRAIN_LEEWAY_M
from riskroute.model.drone_models import MODELS
from riskroute.model.fleet import DroneType
from riskroute.model.problem import Problem
from riskroute.model.risk import INDEPENDENCE_NOTE
from riskroute.model.surroundings import TALL_CLEARANCE_M
from riskroute.report.page.areas import survey_assumptions
from riskroute.report.scene import Scene
from riskroute.style.wording import amount, counted, wind_words

_TYPES_DESCRIBED = 6


def assumptions(scene: Scene) -> list[str]:
    plan, problem = scene.plan, scene.plan.problem
    counts = "gets home, or sends it by radio" if problem.has_link else "gets home"
    lines = [
        f"A site's data counts only if a drone that holds it {counts}. "
        "The outcome is that data's value, less the drones lost and the cost of flying.",
        INDEPENDENCE_NOTE,
        _risk(problem),
        *map(_drone, problem.drones[:_TYPES_DESCRIBED]),
    ]
    if len(problem.drones) > _TYPES_DESCRIBED:
        lines.append(f"The fleet has {counted(len(problem.drones), 'drone type')} in all.")
    if problem.has_link:
        lines.append(
            "A drone with a radio link sends all that it holds at the end of each stop in range, "
            "at once and without fail, and never between stops. Range is a straight line: hills, "
            "buildings and bandwidth are not checked."
        )
    if problem.has_windows:
        lines.append(
            "Time windows are met only if each flight takes off at its planned time. A drone that "
            "waits in the air uses its endurance, and runs no extra risk."
        )
    if any(route.flight > 1 for route in plan.routes):
        lines.append("A drone makes a later flight only if it came back from its earlier ones.")
    lines += _days(scene)
    if problem.max_visits > 1:
        lines.append(f"Up to {problem.max_visits} flights may visit a site, as backups.")
    if problem.min_survival:
        lines.append(f"No flight may have a survival below {_exact(problem.min_survival)}.")
    zones = problem.risk.zones
    if any(zone.no_fly for row, zone in enumerate(zones) if row not in scene.overhead):
        margin = f", by {problem.clearance_m:g} m" if problem.clearance_m else ""
        lines.append(f"Flights keep clear of the no-fly zones given{margin}.")
    if scene.overhead:
        names = ", ".join(
            zones[row].name or f"zone {row + 1}" for row in sorted(scene.overhead)[:6]
        )
        lines.append(
            f"Flights may pass more than {FLOOR_CLEARANCE_M:g} m beneath "
            f"{counted(len(scene.overhead), 'zone')}: {names}{', ...' * (len(scene.overhead) > 6)}."
        )
    return [
        *lines,
        *survey_assumptions(plan),
        *_flying(scene),
        *separation_words(plan),
    ]


def _days(scene: Scene) -> Iterator[str]:
    problem, crew = scene.plan.problem, scene.plan.problem.crew
    if scene.itinerary.last_day > 1:
        yield "Each day starts from the base with the whole fleet, even if a drone was lost before."
    if problem.day_minutes is not None:
        yield f"A day lasts at most {amount(problem.day_minutes)} min."
    if crew.launch_points:
        drive = f"{crew.detour:g} times the straight distance at {crew.drive_kmh:g} km/h"
        yield (
            f"A drive takes {drive if crew.drive_minutes is None else 'its time in the matrix'}, "
            f"and setting up {amount(crew.setup_minutes)} min at each stop. "
            "Roads, and permission to launch, are not checked."
        )
    if crew.max_airborne is not None:
        yield f"A crew has at most {counted(crew.max_airborne, 'drone')} in the air."
    if crew.hour_cost:
        yield f"A crew costs {amount(crew.hour_cost)} an hour of its planned time."


def _flying(scene: Scene) -> Iterator[str]:
    problem, weather = scene.plan.problem, scene.plan.problem.weather
    high = [drone.altitude_m is not None for drone in problem.drones]
    if any(high):
        flights = "Flights" if all(high) else "Flights with a height"
        yield f"{flights} are timed with take-off, climbs, braking, bends and landing."
        if problem.terrain is None:
            home = "each launch point" if problem.crew.launch_points else "the base"
            yield f"The ground is taken as level with {home}: hills are not checked."
        else:
            yield (
                f"{flights} keep within {TERRAIN_LEEWAY_M:g} m of their height above the ground of "
                f"{problem.terrain.source or 'the raster'}, but for rising over anything tall."
            )
        if tall := len(scene.tall):
            yield f"{flights} clear {counted(tall, 'tall thing')} by {TALL_CLEARANCE_M:g} m."
        yield f"{'Other trees' if tall else 'Trees'}, buildings, masts and wires are not checked."
    if not all(high):
        yield (
            f"{'Flights with no height are' if any(high) else 'With no height given, flights are'} "
            "timed at a steady speed, without take-off, braking or landing, and are not checked "
            "against terrain or anything tall."
        )
    if weather.wind_ms:
        wind = wind_words(weather.wind_ms, weather.wind_from_deg)
        yield f"The wind is {wind}, the same everywhere and all day, with no gusts."
    else:
        yield "The air is taken as still."


def _exact(chance: float) -> str:
    return np.format_float_positional(100 * chance, 6, fractional=False, trim="-") + "%"


def _risk(problem: Problem) -> str:
    sources = list(_sources(problem))
    if not sources:
        return "No risk was given, so every drone is taken to come back."
    return f"The chance of losing a drone is taken as given: {'; '.join(sources)}."


def _sources(problem: Problem) -> Iterator[str]:
    risk = problem.risk
    if risk.loss_per_hour:
        yield f"{_exact(risk.loss_per_hour)} an hour in transit"
    if risk.survival_per_km not in (None, 1):
        yield f"{_exact(1 - (risk.survival_per_km or 1))} a kilometre"
    if risk.loss_per_flight:
        yield f"{_exact(risk.loss_per_flight)} a flight for take-off and landing"
    if rates := [zone.loss_per_km for zone in risk.zones if zone.loss_per_km and not zone.no_fly]:
        yield f"up to {_exact(max(rates))} more a kilometre in {counted(len(rates), 'hazard zone')}"
    risks = np.delete(problem.sites.risks, list(problem.parts))
    if risky := int(np.count_nonzero(risks)):
        yield f"up to {_exact(risks.max())} at {counted(risky, 'risky site')}"
    if problem.sites.risks[list(problem.parts)].any():
        yield "an area's own, shared among its parts"
    if problem.matrices is not None and problem.matrices.survival is not None:
        yield "each leg's own, from a matrix"


def _drone(drone: DroneType) -> str:
    facts = [
        "any number" if drone.count is None else f"{drone.count:,} available",
        f"each worth {amount(drone.value)}",
        f"{drone.speed_ms:g} m/s",
    ]
    if drone.range_km is not None:
        facts.append(f"range {amount(drone.range_km)} km")
    if drone.endurance_min is not None:
        facts.append(f"endurance {amount(drone.endurance_min)} min")
    if drone.reserve_share and (drone.range_km, drone.endurance_min) != (None, None):
        facts.append(f"{_exact(drone.reserve_share)} of the battery kept in reserve")
    if drone.altitude_m is not None:
        facts.append(f"flying {round(drone.altitude_m, 2):g} m above the ground")
    if drone.max_wind_ms is not None:
        facts.append(f"in wind of up to {drone.max_wind_ms:g} m/s")
    if drone.flights > 1:
        facts.append(f"up to {drone.flights} flights each")
    if drone.flights > 1 and drone.swap_minutes:
        facts.append(f"{amount(drone.swap_minutes)} min to swap a battery")
    if drone.radius_km is not None:
        facts.append(f"within {amount(drone.radius_km)} km of the take-off")
    if drone.link_km == math.inf:
        facts.append("with a radio link everywhere")
    elif drone.link_km is not None:
        facts.append(
            f"with a radio link within {amount(drone.link_km)} km of a base or its take-off"
        )
    for cost, unit in ((drone.flight_cost, "flight"), (drone.km_cost, "kilometre")):
        if cost:
            facts.append(f"costing {amount(cost)} a {unit}")
    label = "Drones" if drone.name == "drone" else f"Drones of type {drone.name}"
    label += f" ({MODELS[drone.model].title})" if drone.model else ""
    return f"{label}: {', '.join(facts)}."
