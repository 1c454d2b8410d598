"""What a problem asks for beyond the basic one, so that a method can refuse it by name."""

from collections.abc import Collection, Iterator
from typing import Any

from riskroute.model.fields import declared
from riskroute.model.problem import Problem
from riskroute.runtime.errors import InputError

# The features of a point that moves at constant speed. Each later field is a feature of its own,
# under its name, and so is refused until someone lists it as supported.
WORDING = {
    "backups": "backup visits (max_visits)",
    "fleet_limit": "a limit on the number of drones",
    "range": "a range",
    "endurance": "an endurance",
    "min_survival": "a survival floor",
    "max_sites": "a limit on sites per flight",
    "drone_types": "several drone types",
    "landing_base": "landing at another base",
    "flights": "several flights a drone",
    "costs": "flight or km costs",
    "flight_risk": "a loss per flight",
    "site_risk": "risk at sites",
    "sensors": "sites that need a sensor",
    "required": "required sites",
    "zones": "zones",
    "matrices": "legs from matrices",
}
FIELD_MODEL = frozenset(WORDING)
_WINDOW = ("earliest", "latest")


def features(problem: Problem) -> set[str]:
    """The keys of `WORDING`, and the later fields, that this problem uses."""
    drones, sites = problem.drones, problem.sites
    used = {
        "backups": problem.max_visits > 1,
        "fleet_limit": any(drone.count is not None for drone in drones),
        "range": any(drone.range_km is not None for drone in drones),
        "endurance": any(drone.endurance_min is not None for drone in drones),
        "min_survival": problem.min_survival > 0,
        "max_sites": problem.max_sites_per_flight is not None,
        "drone_types": len(drones) > 1,
        "landing_base": any(len(set(problem.ends(drone))) > 1 for drone in drones),
        "flights": any(drone.flights > 1 for drone in drones),
        "costs": any(drone.flight_cost or drone.km_cost for drone in drones),
        "flight_risk": problem.risk.loss_per_flight > 0,
        "site_risk": sites.risks.any(),
        "sensors": any(sites.sensors),
        "required": sites.required.any(),
        "zones": bool(problem.risk.zones),
        "matrices": problem.matrices is not None,
    }
    later = _later_fields(problem, sites, *problem.risk.zones)
    used["areas"] = bool(problem.parts)
    return {name for name, present in used.items() if present}.union(later)


def _later_fields(*records: Any) -> Iterator[str]:
    for record in records:
        for field in declared(record.__class__):
            value = getattr(record, field.name)
            if field.kind.is_section:
                yield from _later_fields(*(value if field.many else [value]))
            elif field.since > 1 and field.shapes_flights and field.is_given(value):
                yield field.name


def refuse_beyond(
    problem: Problem, supported: Collection[str], who: str, instead: str = ""
) -> None:
    if beyond := features(problem) - set(supported):
        known = [wording for name, wording in WORDING.items() if name in beyond]
        later = {
            "time windows (earliest, latest)" if name in _WINDOW else name
            for name in beyond - FIELD_MODEL
        }
        listed = ", ".join(known + sorted(later))
        raise InputError(f"{who} cannot honour {listed}" + (instead and f"; {instead}"))
