"""Writes `plan.json`, which holds a plan with its whole problem."""

import json
import os
from typing import Any

from riskroute.files.atomic import write_file
from riskroute.files.plan_format import FORMAT, problem_digest, stored_problem
from riskroute.model import checks
from riskroute.model.day.timetable import Day
from riskroute.model.plan import Plan, Route, mission_of, work_starts


def save_plan(plan: Plan, path: str | os.PathLike[str]) -> None:
    """Write the plan as JSON, replacing the file in one step."""
    write_file(path, plan_text(checks.instance(plan, Plan, "plan")))


def plan_text(plan: Plan) -> str:
    problem, version = stored_problem(plan.problem)
    content = {
        "format": FORMAT,
        "version": version,
        **plan_content(plan),
        "details": dict(plan.details),
        "problem_digest": problem_digest(plan.problem),
        "problem": problem,
    }
    return _layout(content) + "\n"


def plan_content(plan: Plan) -> dict[str, Any]:
    """The results, without the problem."""
    problem, coverage = plan.problem, [own._asdict() for own in plan.coverage]
    with_paths = bool(problem.risk.zones)
    return {
        "expected_value": plan.expected_value,
        "upper_bound": plan.upper_bound,
        "expected_data": plan.expected_data,
        "expected_losses": plan.expected_losses,
        "drones_used": plan.drones_used,
        "method": plan.method,
        "violations": list(plan.violations),
        "notes": list(plan.notes),
        "routes": [_route(route, with_paths or any(route.via), plan) for route in plan.routes],
        "days": list(map(_day, plan.days)),
        **({"coverage": coverage} if coverage else {}),
        "skipped": [vars(site).copy() for site in plan.skipped],
    }


def _day(day: Day) -> dict[str, Any]:
    keys = "name", "at", "arrive_min", "leave_min"
    return day._asdict() | {
        "stops": [{key: getattr(own, key) for key in keys} for own in day.stops]
    }


def _route(route: Route, with_paths: bool, plan: Plan) -> dict[str, Any]:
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
        "day": route.day,
    }
    if plan.days:
        content |= {"start_min": route.start_min, "end_min": route.end_min}
    if plan.problem.has_link:
        content["sends"] = route.sends
    if route.launch is not None:
        content["launch"] = vars(route.launch).copy()
    if route.altitude_m is not None and (mission := mission_of(route)) is not None:
        content |= {"altitude_m": route.altitude_m, "highest_m": mission.highest_m}
    if route.altitude_m is not None or route.battery_used is not None:
        content["battery_used"] = route.battery_used
    if plan.problem.parts and (mission := mission_of(route)) is not None:
        content |= {"backwards": route.backwards, "survey_photos": mission.survey_photos}
    if route.waits:
        # Each wait names its site, for the same reason as a leg below.
        content["visits"] = [
            {"site": site, "wait_min": wait, "start_min": start}
            for site, wait, start in zip(route.sites, route.waits, work_starts(route), strict=True)
        ]
    if with_paths:
        # Each path names its ends, so that it is not misapplied once `sites` has been edited.
        stops = (None, *route.sites, None)
        content["legs"] = [
            {"from": stops[leg], "to": stops[leg + 1], "via": via}
            for leg, via in enumerate(route.via)
        ]
    return content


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
