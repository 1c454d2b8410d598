"""A real `dask scheduler` and `dask worker` processes, on loopback and free ports."""

import json
import os
import subprocess
import sys
import time
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from distributed import Client

PATIENCE = 120
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@dataclass
class Cluster:
    folder: Path
    address: str = ""
    scheduler: subprocess.Popen | None = None
    workers: list[subprocess.Popen] = field(default_factory=list)

    def add_workers(self, count, env=None):
        """Start single-threaded workers and wait until they have joined."""
        for _ in range(count):
            options = ["--no-nanny", "--nthreads", "1", "--local-directory", self.folder]
            self.workers.append(self._dask("worker", self.address, *options, env=env))
        alive = sum(worker.poll() is None for worker in self.workers)
        with Client(self.address, set_as_default=False) as client:
            wait_for(lambda: len(client.nthreads()) == alive, "the workers to join")

    def kill_worker(self, number=0):
        """As a power cut would: without a nanny, nothing restarts it."""
        _kill(self.workers[number])

    def kill_scheduler(self):
        _kill(self.scheduler)

    def _dask(self, *arguments, env=None):
        with (self.folder / "dask.log").open("ab") as log:
            return subprocess.Popen(
                [sys.executable, "-m", "dask", *map(str, arguments), *LOOPBACK],
                stdout=log,
                stderr=log,
                cwd=self.folder,
                env=os.environ | {"OMP_NUM_THREADS": "1"} | (env or {}),
            )


@contextmanager
def dask_cluster(folder, workers=2):
    """Yields a running `Cluster`, whose log is `dask.log` in the folder."""
    cluster = Cluster(Path(folder))
    cluster.folder.mkdir(parents=True, exist_ok=True)
    contact = cluster.folder / "scheduler.json"
    try:
        cluster.scheduler = cluster._dask("scheduler", "--port", "0", "--scheduler-file", contact)
        cluster.address = wait_for(lambda: _address_in(contact), "the scheduler to start")
        cluster.add_workers(workers)
        yield cluster
    finally:
        for process in filter(None, [*cluster.workers, cluster.scheduler]):
            _kill(process)


def wait_for(condition, what):
    deadline = time.monotonic() + PATIENCE
    while not (outcome := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.05)
    return outcome


def _address_in(contact):
    try:
        return json.loads(contact.read_text())["address"]
    except (FileNotFoundError, json.JSONDecodeError):
        return None


def _kill(process):
    process.kill()
    process.wait()
