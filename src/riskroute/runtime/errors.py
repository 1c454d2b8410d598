"""What riskroute raises and warns of."""

import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar

_rewording: ContextVar[Mapping[str, str] | None] = ContextVar("rewording", default=None)
_collected: ContextVar[list[str] | None] = ContextVar("collected", default=None)


class InputError(ValueError):
    """The input cannot be used. The message names the place and the cause."""


class InputWarning(UserWarning):
    """The input was used, but may not mean what its author intended."""


class FalseBoundError(ArithmeticError):
    """A fault of riskroute's own: a bound that a plan beats."""


def warn(message: str) -> None:
    if (collected := _collected.get()) is not None:
        collected.append(_in_other_words(message))
    else:
        warnings.warn(_in_other_words(message), InputWarning, stacklevel=3)


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """Keeps this thread's warnings in a list. Python's own filters are shared by all threads."""
    collected: list[str] = []
    token = _collected.set(collected)
    try:
        yield collected
    finally:
        _collected.reset(token)


@contextmanager
def reworded(phrases: Mapping[str, str]) -> Iterator[None]:
    """For a reader that serves another kind of file than its messages give advice on."""
    token = _rewording.set(phrases)
    try:
        yield
    except InputError as error:
        raise InputError(_in_other_words(str(error))) from None
    finally:
        _rewording.reset(token)


def _in_other_words(message: str) -> str:
    for old, new in (_rewording.get() or {}).items():
        message = message.replace(old, new)
    return message
