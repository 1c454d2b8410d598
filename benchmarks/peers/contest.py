"""Runs one solver on one problem, and scores its routes with riskroute's evaluator."""

import json
import subprocess
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from pathlib import Path
from typing import NamedTuple

import numpy as np

import riskroute
from benchmarks.peers.models import Job
from riskroute.legs.scoring import score_flights
from riskroute.model.plan import Flight, Plan
from riskroute.model.problem import Problem
from riskroute.solve.run import clock

PEERS = {"PyVRP": "pyvrp", "OR-Tools": "ortools"}
CORES = 2


class Result(NamedTuple):
    value: float
    seconds: float  # really taken
    routes: list[list[str]]


def run_ours(
    problem: Problem, seconds: float | None, method: str = "search", seed: int = 0
) -> Result:
    started = clock()
    plan = riskroute.plan(problem, method, time_limit=seconds, threads=CORES, seed=seed)
    return _result(plan, clock() - started)


def run_peer(peer: str, python: str, problem: Problem, seconds: float) -> Result:
    """A process on each core; the better plan counts."""
    drone, sites = problem.drones[0], problem.sites
    windows = np.column_stack([sites.minutes, sites.earliest, sites.latest])
    job = Job(
        problem.places.tolist(),
        problem.sites.values.tolist(),
        *problem.ends(drone),
        theta=drone.value,
        hazard_per_km=problem.risk.hazard_per_km(drone),
        drones=drone.count,
        range_km=problem.day_minutes or drone.endurance_min or drone.range_km,
        work=sites.minutes.tolist() if sites.required.all() else None,
        windows=windows.tolist() if problem.has_windows else None,
    )
    request = {"peer": PEERS[peer], "job": asdict(job), "seconds": seconds, "workers": CORES}

    def work(worker: int) -> Result:
        output = subprocess.run(
            [python, "-m", "benchmarks.peers.worker"],
            input=json.dumps(request | {"worker": worker}),
            stdout=subprocess.PIPE,
            text=True,
            check=True,
            cwd=Path(__file__).parents[2],
        ).stdout
        answer = json.loads(output)
        flights = [Flight(tuple(route)) for route in answer["routes"]]
        return _result(score_flights(problem, flights), answer["seconds"])

    with ThreadPoolExecutor(CORES) as pool:
        return max(pool.map(work, range(CORES)))


def _result(plan: Plan, seconds: float) -> Result:
    if plan.violations:
        raise RuntimeError(f"a plan breaks the rules: {plan.violations[0]}")
    return Result(plan.expected_value, seconds, [list(route.sites) for route in plan.routes])
