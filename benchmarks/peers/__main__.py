"""riskroute against PyVRP and OR-Tools. Run as `python -m benchmarks.peers DATA`."""

import argparse
import csv
import json
import os
import shutil
import subprocess
import sys
from fnmatch import fnmatch
from pathlib import Path
from statistics import mean

import riskroute
from benchmarks.common import rows, uniform
from benchmarks.peers.contest import PEERS, Result, run_ours, run_peer
from riskroute.model.problem import Problem

PARTS = ("basic", "top", "plot")
SOLVERS = ("riskroute", *PEERS)
PLOTTED_ROW = "u500-1_theta4_visits1"
PLOTTED_SECONDS = (0.25, 0.5, 1, 2, 4, 8, 16)


def basic(options: argparse.Namespace) -> None:
    _header("row", "peers' s", "riskroute's s (a tenth)", *SOLVERS, "lead over the better peer")
    leads = []
    for row in rows(options.data):
        if row.max_visits == 1 and 100 <= row.sites <= 2000 and _chosen(options, row.name):
            problem = row.problem()
            ours = _run(options, row.name, "riskroute", problem, row.seconds / 10)
            values = [_run(options, row.name, peer, problem, row.seconds).value for peer in PEERS]
            leads.append(ours.value / max(values) - 1)
            cells = (f"{value:.2f}" for value in (ours.value, *values))
            _line(row.name, f"{row.seconds:g}", f"{ours.seconds:.2f}", *cells, f"{leads[-1]:+.1%}")
    if leads:
        ahead = sum(lead > 0 for lead in leads)
        print(f"\nAhead on {ahead} of {len(leads)} rows; mean lead {mean(leads):+.1%}.\n")


def top(options: argparse.Namespace) -> None:
    folder = options.data / "top"
    with (folder / "optima.csv").open(newline="") as file:
        optima = {line["instance"]: float(line["optimum"]) for line in csv.DictReader(file)}
    _header(f"instance, {options.top_seconds:g} s each", "optimum", *SOLVERS)
    gaps = []
    for name, optimum in optima.items():
        if _chosen(options, name):
            problem = riskroute.read_problem(folder / f"{name}.txt")
            values = [_run(options, name, s, problem, options.top_seconds).value for s in SOLVERS]
            gaps.append([1 - value / optimum if optimum else 0.0 for value in values])
            _line(name, *(f"{value:g}" for value in (optimum, *values)))
    if gaps:
        _line("mean gap", "", *(f"{mean(column):.2%}" for column in zip(*gaps, strict=True)))
        print()


def plot(options: argparse.Namespace) -> None:
    from benchmarks.peers.plot import draw

    row = next(row for row in rows(options.data) if row.name == PLOTTED_ROW)
    problem, name = row.problem(), f"plot of {row.name}"
    run_ours(uniform(100, 0, 2), None, "prc")
    curves = {
        solver: [_run(options, name, solver, problem, limit) for limit in options.plot_seconds]
        for solver in SOLVERS
    }
    curves["prc"] = [_run(options, name, "prc", problem, None)]
    draw(row, curves, options.out / "value-against-time.png")
    print(f"Wrote {options.out / 'value-against-time.png'}")


def _run(
    options: argparse.Namespace, name: str, solver: str, problem: Problem, seconds: float | None
) -> Result:
    if solver in PEERS:
        result = run_peer(solver, options.python, problem, seconds)
    else:
        result = run_ours(problem, seconds, "prc" if solver == "prc" else "search")
    record = {"row": name, "solver": solver, "time_limit": seconds, **result._asdict()}
    with (options.out / "results.jsonl").open("a") as file:
        print(json.dumps(record), file=file)
    return result


def _chosen(options: argparse.Namespace, name: str) -> bool:
    return any(fnmatch(name, pattern) for pattern in options.rows)


def _line(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def _header(*cells: str) -> None:
    _line(*cells)
    _line(*["---"] * len(cells))


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.peers", description=__doc__)
    add = parser.add_argument
    add("data", type=Path, help="the folder that holds cppar/ and top/")
    add("--python", default=sys.executable, help="an interpreter with PyVRP and OR-Tools")
    add("--parts", nargs="+", choices=PARTS, default=PARTS)
    add("--rows", nargs="+", default=["*"], help="patterns such as 'u100-*' or 'p4.2.*'")
    add("--top-seconds", type=float, default=10, help="for each solver and instance (10)")
    add("--plot-seconds", type=float, nargs="+", default=PLOTTED_SECONDS)
    add("--out", type=Path, default=Path("build/peers"), help="for the results (build/peers)")
    options = parser.parse_args()
    # Not resolved: the link is what ties an interpreter to its environment.
    options.python = os.path.abspath(shutil.which(options.python) or options.python)
    probe = [options.python, "-c", "import ortools, pyvrp"]
    if not os.path.isfile(options.python) or subprocess.run(probe, capture_output=True).returncode:
        parser.error("--python must have the packages in benchmarks/peers/requirements.txt")
    options.out.mkdir(parents=True, exist_ok=True)
    run_ours(uniform(100, 0, 2), 1)  # loads the compiled code
    for part in options.parts:
        {"basic": basic, "top": top, "plot": plot}[part](options)


if __name__ == "__main__":
    main()
