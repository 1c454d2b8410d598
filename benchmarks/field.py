"""Made-up field jobs: how far a run falls short of the best value seen, and what row order does.

python -m benchmarks.field DATA [--seen FILE]
"""

import argparse
import json
import tempfile
import warnings
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np

import riskroute
from benchmarks.field_jobs import KINDS, field_job

SITES_A_SECOND = 30
FIRST_JOB = 201  # the search was tuned on lower seeds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("data", type=Path, help="the folder that holds field/make.py")
    add("--sites", type=int, nargs="+", default=[120, 500])
    add("--kinds", nargs="+", choices=KINDS, default=KINDS)
    add("--runs", type=int, default=2, help="a job; each has its own seed and order of rows")
    add("--times", type=float, default=1, help="the usual time, to find better values")
    add("--seen", type=Path, default=Path("build/field.json"), help="keeps the best values seen")
    options = parser.parse_args()
    warnings.simplefilter("ignore", riskroute.InputWarning)
    seen = json.loads(options.seen.read_text()) if options.seen.exists() else {}
    options.seen.parent.mkdir(parents=True, exist_ok=True)
    print("| job | best seen | shortfall of each run |\n|---|--:|--:|")
    gaps = []
    for sites, kind in product(options.sites, options.kinds):
        with tempfile.TemporaryDirectory() as folder:
            problem = field_job(options.data, kind, sites, FIRST_JOB, Path(folder))
        riskroute.plan(problem, iterations=1000)  # loads the compiled code
        seconds, name = options.times * sites / SITES_A_SECOND, f"{kind} {sites}"
        values = np.array([_value(problem, seconds, run) for run in range(options.runs)])
        seen[name] = max(seen.get(name, 0.0), values.max())
        options.seen.write_text(json.dumps(seen))
        gaps.append(1 - values / seen[name])
        cells = ", ".join(f"{gap:.2%}" for gap in gaps[-1])
        print(f"| {name} | {seen[name]:.1f} | {cells} |", flush=True)
    print(f"\nMean {np.mean(gaps):.2%}, worst {np.max(gaps):.2%}.", end=" ")
    print(f"Runs of one job differ by up to {np.ptp(gaps, axis=1).max():.2%}.")


def _value(problem: riskroute.Problem, seconds: float, run: int) -> float:
    if run and not (problem.parts or problem.crew.launch_points):  # these refer to rows
        rows = np.random.default_rng(run).permutation(len(problem.sites))
        problem = replace(problem, sites=problem.sites.take(rows))
    plan = riskroute.plan(problem, time_limit=seconds, threads=2, seed=run)
    assert not plan.violations
    return plan.expected_value


if __name__ == "__main__":
    main()
