"""The one table from an experiment's name to its code."""

from riskroute.studies.description import Experiment, Job, Row
from riskroute.studies.experiments import curves, planning, seeking

EXPERIMENTS: dict[str, Experiment] = {
    "uniform": planning.UNIFORM,
    "tsplib": planning.TSPLIB,
    "scenario": planning.SCENARIO,
    "seek": seeking.SEEK,
    "ring": curves.RING,
    "knapsack": curves.KNAPSACK,
}


def run_job(job: Job) -> Row:
    """What a worker does."""
    return EXPERIMENTS[job.experiment].run(job)
