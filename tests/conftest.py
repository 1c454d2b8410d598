from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import settings

from riskroute.cli.main import main

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


# Two workers take the files in this order. The first two compile different kernels, each once and
# side by side. The others are slow, and would leave one worker alone at the end.
FIRST = (
    "windows/test_planning.py",
    "search/test_optimality.py",
    "baselines/test_every_method.py",
    "flight/test_flown_legs.py",
    "seek/test_command.py",
    "studies/test_workers.py",
    "app/browser/test_page.py",
    "search/test_control.py",
    "search/test_bookkeeping.py",
    "runtime/test_processes.py",
)


def pytest_collection_modifyitems(items):
    ranks = {Path(__file__).parent / name: rank for rank, name in enumerate(FIRST)}
    items.sort(key=lambda item: ranks.get(item.path, len(FIRST)))


class Outcome(NamedTuple):
    code: int
    out: str
    err: str


@pytest.fixture
def cli(capsys):
    """Runs the command in this process."""

    def run(*arguments):
        capsys.readouterr()
        code = main([str(argument) for argument in arguments])
        return Outcome(code, *capsys.readouterr())

    return run
