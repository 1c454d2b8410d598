import csv
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest

from riskroute.studies import dispatch, figures
from riskroute.studies.experiments.table import run_job

SMALL = """
instances = 3
baseline = "sg-gain"
methods = ["sg-gain", "prc"]
settings = { sites = 20, drone_value = [0.5, 1] }
figures = [{ x = "drone_value", y = "expected_value" }]
"""


@pytest.fixture
def study_file(tmp_path):
    def write(text=SMALL, name="study.toml"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write


@pytest.fixture
def jobs_run(monkeypatch):
    """Runs jobs in this process, which spares starting workers, and lists them."""
    jobs = []

    def run(job):
        jobs.append(job)
        return run_job(job)

    @contextmanager
    def one_thread(count):
        with ThreadPoolExecutor(1) as thread:
            yield lambda job: thread.submit(run, job)

    monkeypatch.setattr(dispatch, "local_processes", one_thread)
    return jobs


@pytest.fixture
def no_figures(monkeypatch):
    monkeypatch.setattr(figures, "draw", lambda *_: None)


@pytest.fixture(scope="session")
def untimed_rows():
    def read(folder):
        with (folder / "results.csv").open(newline="", encoding="utf-8") as file:
            return [row | {"cpu_seconds": None} for row in csv.DictReader(file)]

    return read
