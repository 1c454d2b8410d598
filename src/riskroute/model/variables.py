"""The limits and costs that a sweep can vary: the fields that say whether more is better."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from difflib import get_close_matches
from itertools import islice
from typing import Any, NamedTuple

from riskroute.model.fields import Field, all_declared, declared
from riskroute.model.fleet import DroneType
from riskroute.model.problem import Problem
from riskroute.runtime.errors import InputError

MAX_VALUES = 50
VARIABLES = {own.option[2:]: own for own in all_declared(Problem) if own.more_is}


class Variable(NamedTuple):
    name: str  # its flag, without the dashes
    drone_type: str | None = None  # None for every type

    @property
    def field(self) -> Field:
        return VARIABLES[self.name]

    @property
    def of_drones(self) -> bool:
        return self.field in declared(DroneType)

    def at(self, value: float) -> str:
        return f"{self.name}={value:.12g}"

    def tightest_first(self, values: Iterable[float]) -> list[float]:
        """Checked, and so ordered that a plan for each is valid for the next."""
        if isinstance(values, str) or not isinstance(values, Iterable):
            raise InputError(f"the values must be a list of numbers, not {values!r:.60}")
        given = list(islice(values, MAX_VALUES + 1))
        if not 1 <= len(given) <= MAX_VALUES or any(own is None for own in given):
            raise InputError(f"a sweep takes from 1 to {MAX_VALUES} values, each a number")
        checked = {self.field.checked(own, self.name) + 0 for own in given}  # -0.0 is 0.0
        return sorted(checked, reverse=self.field.more_is == "worse")

    def rows_among(self, drone_types: Sequence[str]) -> list[int]:
        rows = [row for row, own in enumerate(drone_types) if self.drone_type in (None, own)]
        if not rows:
            known = ", ".join(map(repr, drone_types))
            raise InputError(f"no drone type {self.drone_type!r:.60} among {known}")
        return rows

    def set_in(self, problem: Problem, value: float) -> Problem:
        """All else stays, down to the parts of areas."""
        change: dict[str, Any] = {self.field.name: value}
        if self.of_drones:
            drones = list(problem.drones)
            for row in self.rows_among([own.name for own in drones]):
                drones[row] = replace(drones[row], **change)
            return replace(problem, drones=drones)
        for own in declared(Problem):
            if own.kind.is_section and self.field in declared(own.kind.type):
                change = {own.name: replace(getattr(problem, own.name), **change)}
        return replace(problem, **change)


def find_variable(name: str, drone_type: str | None) -> Variable:
    """By its flag or its keyword."""
    names = {own.keyword.replace("_", "-"): flag for flag, own in VARIABLES.items()}
    names |= {flag: flag for flag in VARIABLES}
    typed = "-".join(str(name).lower().replace("_", " ").replace("-", " ").split())
    if typed not in names:
        close = get_close_matches(typed, names, n=1, cutoff=0.75)
        hint = f"did you mean {names[close[0]]}? The" if close else "the"
        raise InputError(f"cannot vary {name!r:.40}; {hint} choices are {', '.join(VARIABLES)}")
    variable = Variable(names[typed], drone_type)
    if drone_type is not None and not variable.of_drones:
        raise InputError(f"{variable.name} holds for the whole job, so name no drone type")
    return variable
