"""Plan data-collection flights for fleets of drones that may not come back.

The names in `__all__` are the public interface. They are imported on first use, so that the command
starts quickly.
"""

import re as _re
from typing import TYPE_CHECKING

from riskroute.research.methods import METHODS as _BASELINES
from riskroute.runtime import wiring as _wiring
from riskroute.runtime.version import __version__ as __version__

_wiring.methods.update(_BASELINES)
_wiring.views["Plan"] = "report.page.html:notebook_html"

# Each public name is listed once, below, where type checkers and editors see it too.
_SOURCE = __spec__.loader.get_source(__name__)  # type: ignore
_IMPORTS = _re.findall(r"(?m)^ +from riskroute\.(\S+) import (\w+) as \2$", _SOURCE)
_MODULES = {name: module for module, name in _IMPORTS}
__all__ = list(_MODULES)

if TYPE_CHECKING:
    from riskroute.billing.bills import Pricing as Pricing
    from riskroute.billing.bills import price as price
    from riskroute.model.day.crew import Crew as Crew
    from riskroute.model.fleet import Base as Base
    from riskroute.model.fleet import DroneType as DroneType
    from riskroute.model.matrices import Matrices as Matrices
    from riskroute.model.plan import Plan as Plan
    from riskroute.model.plan import Route as Route
    from riskroute.model.problem import Problem as Problem
    from riskroute.model.problem import Skipped as Skipped
    from riskroute.model.risk import Risk as Risk
    from riskroute.model.risk import Zone as Zone
    from riskroute.model.sites import Sites as Sites
    from riskroute.model.surroundings import Obstacle as Obstacle
    from riskroute.model.surroundings import Weather as Weather
    from riskroute.planning.negotiation import Negotiation as Negotiation
    from riskroute.planning.negotiation import negotiate as negotiate
    from riskroute.planning.planner import evaluate as evaluate
    from riskroute.planning.planner import plan as plan
    from riskroute.planning.simulation import Simulation as Simulation
    from riskroute.planning.simulation import simulate as simulate
    from riskroute.planning.sweeping import Sweep as Sweep
    from riskroute.planning.sweeping import sweep as sweep
    from riskroute.read.plan_file import load_plan as load_plan
    from riskroute.read.problem import read_problem as read_problem
    from riskroute.read.seek_sites import read_seek_problem as read_seek_problem
    from riskroute.report.dendrogram import write_dendrogram as write_dendrogram
    from riskroute.report.front.output import save_front as save_front
    from riskroute.report.output import write_report as write_report
    from riskroute.research.knapsack import single_item_knapsack as single_item_knapsack
    from riskroute.research.knapsack import volatile_knapsack as volatile_knapsack
    from riskroute.research.studies.runner import run_study as run_study
    from riskroute.runtime.errors import InputError as InputError
    from riskroute.runtime.errors import InputWarning as InputWarning
    from riskroute.seek.front import Front as Front
    from riskroute.seek.front import FrontPoint as FrontPoint
    from riskroute.seek.methods import find_front as find_front
    from riskroute.seek.problem import SeekProblem as SeekProblem
    from riskroute.solve.run import Progress as Progress
    from riskroute.write.bills import save_bills as save_bills
    from riskroute.write.export import export as export
    from riskroute.write.plan_file import save_plan as save_plan
else:

    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module 'riskroute' has no attribute {name!r}")
        return _wiring.load(f"{_MODULES[name]}:{name}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
