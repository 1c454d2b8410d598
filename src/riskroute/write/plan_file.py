"""Writes `plan.json`, which holds a plan with its whole problem."""

import base64
import hashlib
import json
import os
from dataclasses import asdict
from typing import Any

from riskroute.model import checks
from riskroute.model.arrays import Floats
from riskroute.model.plan import Plan, Route
from riskroute.model.problem import Problem, Skipped
from riskroute.model.risk import Zone
from riskroute.write.atomic import write_file

FORMAT = "riskroute-plan"
VERSION = 1


def save_plan(plan: Plan, path: str | os.PathLike[str]) -> None:
    """Write the plan as JSON, replacing the file in one step."""
    checks.instance(plan, Plan, "plan")
    problem = problem_content(plan.problem)
    content = {
        "format": FORMAT,
        "version": VERSION,
        **plan_content(plan),
        "details": dict(plan.details),
        "problem_digest": digest(problem),
        "problem": problem,
    }
    write_file(path, _layout(content) + "\n")


def plan_content(plan: Plan) -> dict[str, Any]:
    """The results, without the problem."""
    return {
        "expected_value": plan.expected_value,
        "upper_bound": plan.upper_bound,
        "expected_data": plan.expected_data,
        "expected_losses": plan.expected_losses,
        "drones_used": plan.drones_used,
        "method": plan.method,
        "violations": list(plan.violations),
        "notes": list(plan.notes),
        "routes": [_route(route, bool(plan.problem.risk.zones)) for route in plan.routes],
        "skipped": [_skipped(site) for site in plan.skipped],
    }


def problem_content(problem: Problem) -> dict[str, Any]:
    sites, risk, matrices = problem.sites, problem.risk, problem.matrices
    optional = {
        "minutes": sites.minutes.tolist(),
        "risks": sites.risks.tolist(),
        "sensors": sites.sensors,
        "required": sites.required.tolist(),
        "customers": sites.customers,
    }
    return {
        "max_visits": problem.max_visits,
        "min_survival": problem.min_survival,
        "max_sites_per_flight": problem.max_sites_per_flight,
        "bases": [asdict(base) for base in problem.bases],
        "drones": [asdict(drone) for drone in problem.drones],
        "risk": {
            "survival_per_km": risk.survival_per_km,
            "loss_per_hour": risk.loss_per_hour,
            "loss_per_flight": risk.loss_per_flight,
            "clearance_m": risk.clearance_m,
            "zones": [_zone(zone) for zone in risk.zones],
        },
        "sites": {
            "geographic": sites.geographic,
            "ids": sites.ids,
            "positions": sites.positions.tolist(),
            "values": sites.values.tolist(),
            **{name: column for name, column in optional.items() if any(column)},
        },
        "left_out": [_skipped(record) for record in problem.left_out],
        "matrices": matrices
        and {"length_km": _packed(matrices.length_km), "survival": _packed(matrices.survival)},
    }


def digest(problem: dict[str, Any]) -> str:
    """Shows whether a stored bound and stored reasons still speak of the stored problem."""
    return hashlib.sha256(json.dumps(problem, sort_keys=True).encode()).hexdigest()[:16]


def _route(route: Route, with_paths: bool) -> dict[str, Any]:
    content = {
        "sites": route.sites,
        "drone_type": route.drone_type,
        "drone": route.drone,
        "flight": route.flight,
        "length_km": route.length_km,
        "minutes": route.minutes,
        "survival": route.survival,
        "start_chance": route.start_chance,
        "value": route.value,
    }
    if with_paths:
        # Each path names its ends, so that it is not misapplied once `sites` has been edited.
        stops = (None, *route.sites, None)
        content["legs"] = [
            {"from": stops[leg], "to": stops[leg + 1], "via": via}
            for leg, via in enumerate(route.via)
        ]
    return content


def _skipped(site: Skipped) -> dict[str, str]:
    return {"id": site.id, "reason": site.reason, "kind": site.kind}


def _zone(zone: Zone) -> dict[str, Any]:
    return {
        "name": zone.name,
        "no_fly": bool(zone.no_fly),
        "loss_per_km": zone.loss_per_km,
        "geometry": zone.geometry.__geo_interface__,
    }


def _packed(matrix: Floats | None) -> str | None:
    return None if matrix is None else base64.b64encode(matrix.astype("<f8").tobytes()).decode()


_encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode


def _layout(content: Any, indent: str = "") -> str:
    """JSON with a route, a skipped site or a column on each line, for reading and editing."""
    inner = indent + " "
    if isinstance(content, dict) and content:
        lines = (f"{inner}{_encode(str(k))}: {_layout(v, inner)}" for k, v in content.items())
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(content, list) and content and isinstance(content[0], dict):
        return "[\n" + ",\n".join(inner + _encode(item) for item in content) + f"\n{indent}]"
    return _encode(content)
