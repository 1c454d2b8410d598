"""A whole problem from a file of sites or a scenario, and flags."""

from pathlib import Path
from typing import Any

from riskroute.model.fleet import DroneType
from riskroute.model.problem import Problem
from riskroute.model.variables import Variable
from riskroute.read.account import Account, account_of
from riskroute.read.assemble import assemble
from riskroute.read.job import Job
from riskroute.read.options import KEYWORDS, parameter, takes
from riskroute.read.scenario import read_scenario
from riskroute.read.tables.text import FilePath


@takes(map(parameter, KEYWORDS.values()))
def read_problem(path: FilePath, **keywords: Any) -> Problem:
    """Read a file of sites, or a scenario if the name ends in `.toml`.

    Arguments that are given override the scenario; those about drones apply to every type.
    docs/input.md defines them all. Raises `InputError` and warns with `InputWarning`.
    """
    return read_with_account(path, keywords)[0]


def read_with_account(path: FilePath, keywords: dict[str, Any]) -> tuple[Problem, Account | None]:
    """The problem, and what the columns of its file of sites served as."""
    problem, records = assemble(_job(path, keywords), str(path))
    return problem, account_of(records)


def read_varied(
    path: FilePath, keywords: dict[str, Any], variable: Variable, value: float
) -> Problem:
    """As if the scenario had this value, so that areas and launch points suit it."""
    vary_job(job := _job(path, keywords), variable, value)
    return assemble(job, str(path))[0]


def vary_job(job: Job, variable: Variable, value: float) -> None:
    if variable.of_drones:
        for row in variable.rows_among([own.get("name", DroneType.name) for own in job.drones]):
            job.drones[row] = job.drones[row] | {variable.field.name: value}
    else:
        job.override({variable.field.keyword: value})


def _job(path: FilePath, keywords: dict[str, Any]) -> Job:
    job = read_scenario(path) if Path(path).suffix.lower() == ".toml" else Job({"sites": path})
    job.override(keywords)
    return job
