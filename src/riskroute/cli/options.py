"""Flags that several commands share, and those that follow from the declared fields."""

from collections.abc import Callable, Iterable
from functools import wraps
from inspect import Parameter
from pathlib import Path
from typing import Annotated, Any

import typer

from riskroute.cli.printing.console import parse_point
from riskroute.model.fields import POINT, Field
from riskroute.read.options import parameter, takes
from riskroute.read.typed import PARSERS


def option(metavar: str, help: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=help, show_default=False)


PlanFile = Annotated[Path, typer.Argument(metavar="PLAN.json", help="A saved plan.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON, for programs.")]


def with_flags(fields: Iterable[Field], before: str) -> Callable[[Any], Any]:
    """Give a command the flags of these fields. Their values reach its `**` as keywords."""
    flags: dict[str, list[Field]] = {}
    for field in fields:
        flags.setdefault(field.flag, []).append(field)

    def decorate(command: Callable[..., None]) -> Any:
        @takes(map(_flag, flags.values()), before)
        @wraps(command)
        def run(**given: Any) -> None:
            for flag, (first, *second) in flags.items():
                text = given[first.keyword]
                if text is not None and first.option in PARSERS:
                    keywords = (own.keyword for own in (first, *second))
                    given.update(zip(keywords, PARSERS[first.option](text), strict=True))
                elif text is not None and second:
                    given[first.keyword], given[second[0].keyword] = parse_point(
                        text, *flag.split()
                    )
                elif text is not None and first.kind is POINT:
                    given[first.keyword] = parse_point(text, first.option)
            command(**given)

        return run

    return decorate


def _flag(fields: list[Field]) -> Parameter:
    first = fields[0]
    shape = first.kind.type if len(fields) == 1 and first.option not in PARSERS else str
    shape = shape if shape in (bool, int, float, Path) else str
    shape = list[shape] if first.many else shape  # type: ignore[valid-type]
    help = "; ".join(own.help + f" ({own.default_wording})".replace(" ()", "") for own in fields)
    flag = option(first.flag.partition(" ")[2], f"{help[0].upper()}{help[1:]}.", first.option)
    return parameter(first, Annotated[shape | None, flag])
