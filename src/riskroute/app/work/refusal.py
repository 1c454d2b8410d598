"""Requests that are turned down, and checks of what a request holds."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TypeVar

from riskroute.runtime.errors import InputError

Item = TypeVar("Item")
_WORDS = {str: "text", list: "a list", dict: "an object", int: "a whole number"}


class RefusalError(InputError):
    """With its HTTP status, and what else the page should know, such as the `field` at fault."""

    def __init__(self, message: str, status: int = 400, **facts: Any) -> None:
        super().__init__(message)
        self.status, self.facts = status, facts


@contextmanager
def at_field(field: str) -> Iterator[None]:
    try:
        yield
    except RefusalError:
        raise
    except InputError as error:
        raise RefusalError(str(error), field=field) from None


def given(request: Mapping[str, Any], key: str, kind: type[Item], usual: Any = None) -> Item:
    value = usual if request.get(key) is None else request[key]
    if type(value) is not kind:
        raise RefusalError(f"{key} must be {_WORDS[kind]}, not {value!r:.40}")
    return value


def one_of(request: Mapping[str, Any], key: str, choices: Mapping[str, Item]) -> Item:
    if (name := given(request, key, str)) not in choices:
        raise RefusalError(f"{key} must be one of {', '.join(choices)}, not {name!r:.40}")
    return choices[name]
