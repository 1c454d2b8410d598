"""The options that say how to read a job's files, and all that can be given as a keyword."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import wraps
from numbers import Integral
from pathlib import Path
from typing import Any, TypeVar

from riskroute.model.fields import (
    CODE,
    FILE,
    SWITCH,
    TEXT,
    Field,
    Kind,
    all_declared,
    declare,
    declared,
)
from riskroute.model.problem import Problem
from riskroute.runtime.errors import InputError

Function = TypeVar("Function", bound=Callable[..., Any])


def _check_map(given: Any, what: str) -> Any:
    if not isinstance(given, str | Mapping):
        raise InputError(f'{what} must be text such as "Destroyed=10,Damaged=5", not {given!r:.40}')
    return given


def _check_routes(given: Any, what: str) -> str:
    if not isinstance(given, str | Integral) or isinstance(given, bool):
        raise InputError(
            f'{what} must be a route number or text such as "1-6,9", not {given!r:.40}'
        )
    return str(given)


VALUE_MAP = Kind(str, "text, or a table", _check_map)
ROUTES = Kind(str, "text or a whole number", _check_routes)


@dataclass
class SiteOptions:
    """How records become the sites of a problem."""

    cover: bool = declare(False, SWITCH, "map polygons as areas, and lines as corridors", "--cover")
    require_all: bool = declare(False, SWITCH, "skip no site", "--require-all")
    edits: Path | None = declare(
        None, FILE, "sites to add, change or remove, as the app saves them"
    )
    done: tuple[Path, ...] | None = declare(
        None, FILE, "sites already collected, to leave out", "--done FILE", many=True
    )
    flown: tuple[str, ...] | None = declare(
        None,
        ROUTES,
        "the routes or days of that plan that were flown: 1-6,9 or day1",
        "--flown LIST",
        many=True,
        unset="all",
    )
    lost: tuple[str, ...] | None = declare(
        None, ROUTES, "its routes on which the drone was lost", "--lost LIST", many=True
    )
    value_column: str | None = declare(
        None, TEXT, "the column of values", "--value-column C", unset="value"
    )
    value_map: str | Mapping[Any, Any] | None = declare(
        None, VALUE_MAP, 'values for grades, as in "Destroyed=10,Damaged=5"', "--value-map MAP"
    )
    minutes_column: str | None = declare(
        None, TEXT, "the column of time spent at a site", "--minutes-column C", unset="minutes"
    )
    ignore_windows: bool = declare(
        False, SWITCH, "read no time windows from the sites' columns", "--ignore-windows"
    )
    launch_crs: str | None = declare(
        None, CODE, "the launch points' system, if not the sites'", "--launch-crs CODE"
    )
    launch_sheet: str | None = declare(
        None, CODE, "the launch points' sheet or layer", "--launch-sheet NAME"
    )


@dataclass
class FileOptions:
    """The keywords of `read_records`, for `plan` and `seek` alike."""

    id_column: str | None = declare(None, TEXT, "the column of ids", "--id-column C", unset="id")
    lat_column: str | None = declare(None, TEXT, "the column of latitude or y", "--lat-column C")
    lon_column: str | None = declare(None, TEXT, "the column of longitude or x", "--lon-column C")
    crs: str | None = declare(None, CODE, "the coordinate system, as in EPSG:32618", "--crs CODE")
    sheet: str | None = declare(None, CODE, "the sheet or layer, by name or number", "--sheet NAME")
    encoding: str | None = declare(None, TEXT, "the text encoding, as in cp1252", "--encoding NAME")
    decimal: str | None = declare(None, TEXT, "the decimal mark, '.' or ','", "--decimal MARK")
    where: tuple[str, ...] | None = declare(
        None, TEXT, "keep only the records whose column C is A or B", "--where C=A|B", many=True
    )
    vertices: bool = declare(
        False, SWITCH, "a site at every vertex of a line or area", "--vertices"
    )


TOP = (*declared(Problem), *declared(SiteOptions), *declared(FileOptions))
KEYWORDS = {own.keyword: own for own in all_declared(Problem, SiteOptions, FileOptions) if own.flag}


def parameter(field: Field, annotation: Any = None) -> inspect.Parameter:
    """The field as a keyword, whose default stands for "not given"."""
    return inspect.Parameter(
        field.keyword,
        inspect.Parameter.KEYWORD_ONLY,
        default=False if field.kind is SWITCH else None,
        annotation=annotation or field.kind.type | None,
    )


def takes(added: Iterable[inspect.Parameter], before: str = "") -> Callable[[Function], Function]:
    """List these keywords in a function's signature in place of its `**`, and refuse others."""

    def decorate(function: Any) -> Any:
        signature = inspect.signature(function)
        own = list(signature.parameters.values())[:-1]
        at = list(signature.parameters).index(before) if before else len(own)
        signature = signature.replace(parameters=[*own[:at], *added, *own[at:]])

        @wraps(function)
        def strict(*arguments: Any, **keywords: Any) -> Any:
            signature.bind(*arguments, **keywords)
            return function(*arguments, **keywords)

        strict.__signature__ = signature  # type: ignore[attr-defined]
        return strict

    return decorate
