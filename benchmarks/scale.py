"""Time and memory of the whole command, reading and writing included, on uniform sites."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np

COMMAND = [sys.executable, "-m", "riskroute"]
FLAGS = ["--base", "50,50", "--drone-value", "2", "--survival-per-km", "0.99"]


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["start", "sizes", "threads", "types", "wind"])
    parser.add_argument("--long", type=float, default=600, help="seconds for the part `long`")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        _plan(folder, 10, "--iterations", "100")  # compiles
        print("| run | wall s | MB | value | iterations |\n|---|--:|--:|--:|--:|")
        if "start" in arguments.parts:
            _start_up(folder)
        if "sizes" in arguments.parts:
            for sites in (100, 1_000, 10_000, 100_000):
                _show(f"{sites:,} sites, first plan", *_plan(folder, sites, "--iterations", "0"))
                _show(f"{sites:,} sites, default effort", *_plan(folder, sites))
        if "threads" in arguments.parts:
            for threads in ("1", "2"):
                result = _plan(folder, 100_000, "--time-limit", "20", "--threads", threads)
                _show(f"100,000 sites, 20 s, {threads} threads", *result)
        if "types" in arguments.parts:
            _show("2,000 sites, 50 drone types, default effort", *_many_types(folder))
        if "wind" in arguments.parts:
            flying = "--altitude", "60", "--wind", "5,250"
            _plan(folder, 10, *flying)  # compiles
            _show("100,000 sites, a height and wind", *_plan(folder, 100_000, *flying))
        if "long" in arguments.parts:
            result = _plan(folder, 100_000, "--time-limit", str(arguments.long))
            _show(f"100,000 sites, {arguments.long:g} s", *result)


def _start_up(folder: Path) -> None:
    _show("--help", min(measure("--help") for _ in range(3)))
    small = ["plan", str(_sites(folder, 10)), *FLAGS, "--iterations", "100"]
    _show("10 sites, 100 iterations", min(measure(*small) for _ in range(3)))
    _show("the same, compiling first", measure(*small, NUMBA_CACHE_DIR=str(folder / "cache")))


def _many_types(folder: Path) -> tuple[Cost, dict]:
    drones = (
        f"[[drones]]\nname = 'type {k}'\ncount = 3\nvalue = {1 + k / 10}\nrange_km = {80 + 2 * k}\n"
        f"speed_ms = {10 + k / 2}\n"
        for k in range(50)
    )
    scenario = folder / "types.toml"
    scenario.write_text(
        f"sites = '{_sites(folder, 2000).name}'\n[risk]\nloss_per_hour = 0.3\n"
        f"[[bases]]\nname = 'base'\nat = [50, 50]\n{''.join(drones)}"
    )
    return _saved(folder, str(scenario))


def _sites(folder: Path, count: int) -> Path:
    path = folder / f"u{count}.csv"
    positions = np.random.default_rng(1).uniform(0, 100, (count, 2))
    np.savetxt(path, positions, fmt="%.3f", delimiter=",", header="x,y", comments="")
    return path


def _plan(folder: Path, sites: int, *flags: str) -> tuple[Cost, dict]:
    return _saved(folder, str(_sites(folder, sites)), *FLAGS, *flags)


def _saved(folder: Path, *arguments: str) -> tuple[Cost, dict]:
    cost = measure("plan", *arguments, "--out", str(folder / "plan.json"))
    return cost, json.loads((folder / "plan.json").read_text())


def measure(*arguments: str, **variables: str) -> Cost:
    started = time.perf_counter()
    process = subprocess.Popen(
        [*COMMAND, *arguments],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        env={**os.environ, **variables},
    )
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, f"failed: {arguments}"
    return Cost(time.perf_counter() - started, usage.ru_maxrss / 1024)


def _show(label: str, cost: Cost, plan: dict | None = None) -> None:
    found = f"{plan['expected_value']:.2f} | {plan['details']['iterations']:,}" if plan else " | "
    print(f"| {label} | {cost.seconds:.2f} | {cost.megabytes:.0f} | {found} |", flush=True)


if __name__ == "__main__":
    main()
