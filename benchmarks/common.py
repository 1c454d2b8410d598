"""The benchmark rows and instances. Run a benchmark as `python -m benchmarks.NAME DATA`."""

import csv
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import riskroute
from riskroute.model.problem import Problem

BASE = (50.0, 50.0)
SURVIVAL_PER_KM = 0.99


@dataclass(frozen=True)
class Row:
    """A line of `best_known.csv`."""

    folder: Path
    instance: str
    sites: int
    theta: float
    max_visits: int
    best_known: float
    columns: dict[str, str]

    @property
    def name(self) -> str:
        return f"{self.instance}_theta{self.theta:g}_visits{self.max_visits}"

    @property
    def seconds(self) -> float:
        return min(max(self.sites / 100, 2), 30) * (2 if self.max_visits > 1 else 1)

    def problem(self) -> Problem:
        table = np.loadtxt(self.folder / f"{self.instance}.csv", delimiter=",", skiprows=1)
        return Problem.from_arrays(
            table[:, 1:3],
            table[:, 3],
            ids=table[:, 0].astype(int),
            base=BASE,
            drone_value=self.theta,
            survival_per_km=SURVIVAL_PER_KM,
            max_visits=self.max_visits,
        )


def rows(data: Path) -> list[Row]:
    """`data` is the folder that holds `cppar/`, `top/` and `tsplib/`."""
    folder = data / "cppar"
    with (folder / "best_known.csv").open(newline="") as file:
        return [
            Row(
                folder,
                line["instance"],
                int(line["tasks"]),
                float(line["theta"]),
                int(line["max_visits"]),
                float(line["best_known"]),
                line,
            )
            for line in csv.DictReader(file)
        ]


def uniform(sites: int, seed: int, theta: float, max_visits: int = 1) -> Problem:
    """The instance `u{sites}-{seed}`."""
    positions = np.random.default_rng(seed).uniform(0, 100, (sites, 2)).round(3)
    return Problem.from_arrays(
        positions,
        base=BASE,
        drone_value=theta,
        survival_per_km=SURVIVAL_PER_KM,
        max_visits=max_visits,
    )


def keep_record(folder: Path, name: str, value: float, plan: riskroute.Plan) -> None:
    """Of a plan that beats a known value: the sites of each flight, a line each."""
    folder.mkdir(parents=True, exist_ok=True)
    flights = "".join(" ".join(route.sites) + "\n" for route in plan.routes)
    (folder / f"{name}-{value:.7g}.txt").write_text(flights)


def warm_up() -> None:
    """Compile or load the search, which is not part of any measured time."""
    riskroute.plan(uniform(30, 1, 1), iterations=20_000)
