"""The last few plans, on disk, so that undoing an edit brings its plan back."""

import secrets
from typing import Any, NamedTuple

from riskroute.app.work.folder import Folder
from riskroute.app.work.reading import Reading
from riskroute.model.mapping.tally import tally
from riskroute.model.plan import Plan
from riskroute.read.plan_file import load_plan
from riskroute.runtime.errors import collected_warnings
from riskroute.write.plan_file import plan_text

MOST_PLANS = 12
_COMPARED = ("value", "flights", "minutes", "crew_minutes", "sites", "hectares")


class Kept(NamedTuple):
    id: str
    job: str
    key: str  # of the reading that it was made for
    figures: dict[str, Any]

    def is_stale(self, reading: Reading) -> bool:
        return self.key != reading.key


class Plans:
    def __init__(self, folder: Folder) -> None:
        self._folder = folder
        self._loaded: dict[str, Plan] = {}
        try:
            listed = [Kept(*own) for own in folder.recall("plans.json")]
            self._kept = [own for own in listed if folder.own(f"plans/{own.id}.json").is_file()]
        except (TypeError, ValueError):
            self._kept = []

    def best_for(self, reading: Reading) -> Kept | None:
        """The latest that is current, or else the job's latest."""
        own = [kept for kept in reversed(self._kept) if kept.job == reading.draft.job]
        return min(own, key=lambda kept: kept.is_stale(reading), default=None)

    def plan(self, kept: Kept) -> Plan:
        if (plan := self._loaded.get(kept.id)) is None:
            with collected_warnings():
                plan = load_plan(self._folder.own(f"plans/{kept.id}.json"))
            self._hold(kept, plan)
        return plan

    def add(self, plan: Plan, reading: Reading, warnings: list[str], before: Kept | None) -> None:
        figures = _figures(plan)
        change = before and {name: figures[name] - before.figures[name] for name in _COMPARED}
        figures |= {"change": change, "warnings": list(dict.fromkeys(warnings))}
        kept = Kept(secrets.token_hex(6), reading.draft.job, reading.key, figures)
        self._folder.write(f"plans/{kept.id}.json", plan_text(plan))
        listed = [*self._kept, kept]
        self._folder.store("plans.json", listed[-MOST_PLANS:])
        self._hold(kept, plan)
        self._kept = listed[-MOST_PLANS:]
        for old in listed[:-MOST_PLANS]:
            self._folder.discard(f"plans/{old.id}.json")

    def _hold(self, kept: Kept, plan: Plan) -> None:
        self._loaded = dict([*self._loaded.items()][-1:]) | {kept.id: plan}


def _figures(plan: Plan) -> dict[str, Any]:
    counts = tally(plan)
    return {
        "value": plan.expected_value,
        "flights": len(plan.routes),
        "minutes": sum(route.minutes for route in plan.routes),
        "crew_minutes": plan.crew_minutes,
        "sites": counts.visited,
        "hectares": counts.mapped_hectares,
        "notes": list(plan.notes),
        "violations": list(plan.violations),
    }
