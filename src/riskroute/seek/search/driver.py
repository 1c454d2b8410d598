"""Decides where on the front to search next, and for how long."""

from typing import NamedTuple

from riskroute.seek.ids import ids
from riskroute.seek.instance import Found, Instance
from riskroute.solve.run import Run


class Focus(NamedTuple):
    budget: float | None = None
    max_failure: float | None = None


def search(instance: Instance, run: Run, focus: Focus) -> Found:
    return ids(instance, run, 2)
