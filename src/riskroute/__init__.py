"""Plan data-collection flights for fleets of drones that may not come back."""

from importlib import import_module
from typing import Any

__version__ = "1.0.0"

_HOMES = {
    "InputError": "errors",
    "InputWarning": "errors",
    "Base": "model.fleet",
    "DroneType": "model.fleet",
    "Matrices": "model.matrices",
    "Plan": "model.plan",
    "Route": "model.plan",
    "Problem": "model.problem",
    "Skipped": "model.problem",
    "Risk": "model.risk",
    "Zone": "model.risk",
    "Sites": "model.sites",
    "plan": "planning.planner",
    "evaluate": "planning.planner",
    "write_report": "report.output",
    "write_dendrogram": "report.dendrogram",
    "read_problem": "read.problem",
    "load_plan": "read.plan_file",
    "save_plan": "write.plan_file",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'riskroute' has no attribute {name!r}")
    return getattr(import_module(f"riskroute.{_HOMES[name]}"), name)
