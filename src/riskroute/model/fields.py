"""How a field of a problem is declared: once, on its dataclass.

The model's checks, the scenario's keys, the flags, `read_problem`'s keywords, `plan.json` and the
tables of docs/input.md all follow from that. `--help` imports the declarations, so the modules
that hold them import numpy only on use.
"""

import dataclasses
import os
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import Any, Literal, NamedTuple

from riskroute.model import checks
from riskroute.runtime.errors import InputError

REQUIRED = dataclasses.MISSING


class Kind(NamedTuple):
    """What a field holds. `check` takes a value and what to call it, and returns it cleaned."""

    type: Any
    wording: str
    check: Callable[[Any, str], Any] | None = None
    unit: str = ""
    rule: checks.Rule | None = None  # checks a whole column at once
    is_section: bool = False


def number(rule: checks.Rule, unit: str = "") -> Kind:
    return Kind(float, rule.wording, lambda x, what: checks.number(x, rule, what), unit, rule)


def whole(least: int, most: int = 10**9) -> Kind:
    wording = f"a whole number from {least} to {most:,}"
    return Kind(int, wording, lambda x, what: checks.whole(x, least, what, most))


def section(owner: type) -> Kind:
    """A dataclass with declarations of its own, and a [section] of the scenario."""
    return Kind(owner, "", lambda x, what: checks.instance(x, owner, what), is_section=True)


TEXT = Kind(str, "text")
CODE = Kind(str, "text or a whole number")
SWITCH = Kind(bool, "true or false", rule=checks.FLAG)
FILE = Kind(Path, "a path")  # the model holds what was read from the file
DATE = Kind(str, "a date, YYYY-MM-DD", checks.day)
POINT = Kind(tuple[float, float], "two numbers", lambda x, what: checks.point(x, False, what))
WORTH = number(checks.AMOUNT, "value")
KM = number(checks.AMOUNT, "km")
METRES = number(checks.AMOUNT, "m")
MINUTES = number(checks.AMOUNT, "min")
SPEED = number(checks.SPEED, "m/s")
WIND = number(checks.Rule("from 0 to 100 m/s", lambda x: 0 <= x <= 100), "m/s")
PROBABILITY = number(checks.PROBABILITY)
SURVIVAL = number(checks.SURVIVAL)
LOSS = number(checks.LOSS)


class Field(NamedTuple):
    name: str
    default: Any
    kind: Kind
    help: str
    flag: str = ""  # as in "--range KM"; two fields may share one, as in "--name A,B"
    keyword: str = ""  # of read_problem, if it differs from the name
    column: str = ""  # its header in a file of sites
    many: bool = False  # a list in a scenario, and a flag that repeats
    unset: str = ""  # the default in words
    # The version of plan.json that brought it. After version 1 a field is stored only where it
    # differs from its default, which keeps older digests, so that default must never change.
    since: int = 1
    shapes_flights: bool = True  # if not, bounds, bills and baselines need not know of it
    # "better" if raising it leaves every plan valid and worth no less, "worse" if lowering it does.
    # Such a field can be swept.
    more_is: Literal["better", "worse"] | None = None

    @property
    def option(self) -> str:
        return self.flag.partition(" ")[0]

    @property
    def default_wording(self) -> str:
        return self.unset or (
            f"{self.default:g}"
            if isinstance(self.default, int | float) and self.kind is not SWITCH
            else ""
        )

    def is_given(self, value: Any) -> bool:
        """Whether it differs from the default; in a column, anywhere."""
        if not self.column:
            return bool(value != self.default)
        blank = "" if self.default is None else self.default
        return any(own != blank for own in (value if isinstance(value, tuple) else value.tolist()))

    def checked(self, value: Any, what: str) -> Any:
        if value is None and self.default is None:
            return None
        check = self.kind.check or (lambda own, _: bool(own) if self.kind is SWITCH else own)
        if not self.many:
            return check(value, what)
        values = [value] if isinstance(value, str | int | os.PathLike) else value
        if not isinstance(values, Iterable):
            raise InputError(f"{what} must be a list, not {value!r:.60}")
        return tuple(check(own, f"each of {what}") for own in values)


def declare(default: Any, kind: Kind, help: str, flag: str = "", **more: Any) -> Any:
    """A dataclass field, with the rest of `Field` in `more`. A class as default makes its own."""
    made = isinstance(default, type)
    metadata = {Field: Field("", default() if made else default, kind, help, flag, **more)}
    how = {"default_factory" if made else "default": default}
    return dataclasses.field(metadata=metadata, **how)


def detail(default: Any, kind: Kind, help: str, flag: str = "", **more: Any) -> Any:
    """A field of version 2 that acts only through a limit, a height or the wind."""
    return declare(default, kind, help, flag, since=2, shapes_flights=False, **more)


@cache
def declared(owner: type) -> tuple[Field, ...]:
    found = {own.name: own.metadata[Field] for own in dataclasses.fields(owner) if own.metadata}
    return tuple(
        own._replace(name=name, keyword=own.keyword or name) for name, own in found.items()
    )


def all_declared(*owners: type) -> Iterator[Field]:
    """With the fields of their sections."""
    for owner in owners:
        for field in declared(owner):
            yield field
            if field.kind.is_section:
                yield from all_declared(field.kind.type)


def check_fields(record: Any, whose: str = "") -> None:
    """Check and clean the declared fields of a frozen dataclass."""
    for field in declared(record.__class__):
        what = f"{whose}: {field.name}" if whose else field.name
        object.__setattr__(record, field.name, field.checked(getattr(record, field.name), what))
