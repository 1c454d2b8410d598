"""riskroute against PyVRP and OR-Tools. Run as `python -m benchmarks.peers DATA`."""

import argparse
import json
import os
import shutil
import subprocess
import sys
from fnmatch import fnmatch
from pathlib import Path
from statistics import mean

import numpy as np

import riskroute
from benchmarks.common import rows, uniform
from benchmarks.peers import jobs
from benchmarks.peers.contest import PEERS, Result, run_ours, run_peer
from riskroute.model.problem import Problem

ALIKE = {
    "required": jobs.required,
    "top": jobs.small_teams,
    "large": jobs.large_teams,
    "windows": jobs.windows,
}
PARTS = (*ALIKE, "basic", "plot")
TIE = 1e-7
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


def alike(options: argparse.Namespace, part: str) -> None:
    """Negative values are lengths."""
    seconds, leads = options.seconds, []
    _header(f"{part}, {seconds:g} s", "riskroute in a tenth", *SOLVERS)
    for name, problem in ALIKE[part](options.data):
        if _chosen(options, name):
            riskroute.plan(problem, time_limit=0.5)  # loads the compiled code
            tenth = _run(options, name, "riskroute", problem, seconds / 10).value
            ours, *theirs = (_run(options, name, s, problem, seconds).value for s in SOLVERS)
            scale = np.maximum(np.abs(theirs), 1e-9)
            leads.append((np.array([[ours], [tenth]]) - theirs) / scale)
            _line(name, *(f"{value:.6g}" for value in (tenth, ours, *theirs)))
    for label, own in (
        zip(("At equal time", "In a tenth"), np.swapaxes(leads, 0, 1), strict=True) if leads else ()
    ):
        means = ", ".join(
            f"{lead:+.2%} on {peer}" for lead, peer in zip(own.mean(0), PEERS, strict=True)
        )
        ahead, behind = (own.min(1) > TIE).sum(), (own.min(1) < -TIE).sum()
        print(f"\n{label}: {means}. Of {len(own)}, ahead of both on {ahead}, behind on {behind}.")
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
    add("data", type=Path, help="the folder that holds cppar/, top/, oplib/ and toptw/")
    add("--python", default=sys.executable, help="an interpreter with PyVRP and OR-Tools")
    add("--parts", nargs="+", choices=PARTS, default=PARTS)
    add("--rows", nargs="+", default=["*"], help="patterns such as 'u100-*' or 'p4.2.*'")
    add("--seconds", type=float, default=5, help="a solver and row, in the like-for-like parts (5)")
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
        if part in ALIKE:
            alike(options, part)
        else:
            {"basic": basic, "plot": plot}[part](options)


if __name__ == "__main__":
    main()
