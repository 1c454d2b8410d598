"""Areas and corridors: what exported missions cover, time against a plain pattern, and scale.

It fails if a row misses its target.
"""

import argparse
import json
import sys
import tempfile
import warnings
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np
import shapely
from shapely import affinity

import riskroute
from benchmarks.area_jobs import (
    BASES,
    FIELDS,
    HOME,
    LINES,
    at_origin,
    coverage_jobs,
    farm,
    job,
    real_fields,
    saved,
    setting,
)
from benchmarks.footprints import share_of_all
from benchmarks.plain_pattern import plain_pattern
from benchmarks.scale import measure
from riskroute.write.missions.formats import MISSION_FORMATS
from tests.survey.shapes import random_field, random_line

LEAST_COVERED, LEAST_SAVED, MOST_SECONDS, MOST_MEGABYTES = 0.995, 0.15, 60, 1000
# The plain pattern is timed on a plane, and the plan on the globe.
ROUNDING = 1e-4

Rows = Iterator[tuple[str, bool]]  # of a table, and whether each meets its target


def main() -> None:
    parts = {"coverage": _coverage, "single": _single, "scattered": _scattered, "scale": _scale}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("real", type=Path, help=f"the folder that holds {FIELDS} and {LINES}")
    parser.add_argument("parts", nargs="*", default=list(parts), help=", ".join(parts))
    parser.add_argument("--first-seed", type=int, default=0)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", riskroute.InputWarning)
    misses = 0
    with tempfile.TemporaryDirectory() as folder:
        for part in arguments.parts:
            for row, met in parts[part](arguments.real, Path(folder), arguments.first_seed):
                print(f"| {row} |{'' if met else ' MISSED'}", flush=True)
                misses += not met
    sys.exit(f"{misses} missed" if misses else 0)


def _coverage(real: Path, folder: Path, first: int) -> Rows:
    yield f"job | flights | least covered, %: {' | '.join(MISSION_FORMATS)}", True
    for name, jobs in coverage_jobs(real, folder, range(first, first + 15)):
        plans = [(riskroute.plan(problem, iterations=2000), barred) for problem, barred in jobs]
        cells, met = [], not any(plan.violations for plan, _ in plans)
        for format in MISSION_FORMATS:
            shares = list(_shares(plans, format, folder / format))
            refused = f" ({len(plans) - len(shares)} refused)" * (len(shares) < len(plans))
            cells.append((f"{100 * min(shares):.2f}" if shares else "") + refused)
            met &= min(shares, default=1) >= LEAST_COVERED and not (refused and format == "qgc")
        yield f"{name} | {sum(len(plan.routes) for plan, _ in plans)} | {' | '.join(cells)}", met


def _shares(plans: Sequence[tuple], format: str, folder: Path) -> Iterator[float]:
    for plan, barred in plans:
        # Past a format's limits, export is refused.
        with suppress(riskroute.InputError):
            yield share_of_all(riskroute.export(plan, format, folder), format, plan, barred)


def _single(real: Path, folder: Path, first: int) -> Rows:
    yield "one area | time over the plain pattern's: mean | worst | more batteries | fewer", True
    kinds = {
        "30 random fields": [random_field(seed) for seed in range(first, first + 30)],
        "10 of 150 ha": [random_field(s, hectares=150) for s in range(first + 30, first + 40)],
        "20 real fields": [at_origin(each) for each in real_fields(real)[first % 5 :: 5]],
    }
    for name, fields in kinds.items():
        ratios, batteries = [], []
        for seed, field in enumerate(fields, first):
            field = affinity.translate(field, *np.random.default_rng(seed).uniform(-0.5, 0.5, 2))
            problem = job(folder, [field], **setting(seed))
            ours = riskroute.plan(problem, iterations=2000)
            plain = plain_pattern(field, (0, 0), problem)
            ratios.append(_minutes(ours) / plain.minutes - 1)
            batteries.append(len(ours.routes) - plain.batteries)
            if ratios[-1] > ROUNDING or batteries[-1] > 0:
                print(f"  {seed}: {_minutes(ours):.3f} min in {len(ours.routes)} against {plain}")
        more, fewer = sum(each > 0 for each in batteries), sum(each < 0 for each in batteries)
        row = f"{name} | {np.mean(ratios):+.2%} | {max(ratios):+.2%} | {more} | {fewer}"
        yield row, max(ratios) <= ROUNDING and not more


def _scattered(real: Path, folder: Path, first: int) -> Rows:
    """On its own, a field is planned by riskroute too, which is no slower than a plain pattern."""
    yield "30 fields | min | flights | each on its own: min | flights | saved", True
    nearest = sorted(real_fields(real), key=lambda field: field.distance(shapely.Point(0, 0)))
    farms = {"real": nearest[:30]}
    farms |= {f"seed {seed}": list(farm(seed, 30, 2)) for seed in range(first, first + 3)}
    for seed, (name, fields) in enumerate(farms.items(), 1):
        more = setting(2 * seed)
        together = riskroute.plan(job(folder, fields, **more))
        alone = [riskroute.plan(job(folder, [own], **more), iterations=5000) for own in fields]
        ours, theirs = _minutes(together), sum(map(_minutes, alone))
        flights, saving = sum(len(plan.routes) for plan in alone), 1 - ours / theirs
        row = f"{ours:.0f} | {len(together.routes)} | {theirs:.0f} | {flights} | {saving:.1%}"
        yield f"{name}{', wind' * ('wind_ms' in more)} | {row}", saving >= LEAST_SAVED


def _scale(real: Path, folder: Path, first: int) -> Rows:
    yield "the whole command | parts | flights | mapped | s | MB", True
    random = np.random.default_rng(first)
    lines = [
        affinity.translate(random_line(seed, km=4), *random.uniform(-3, 3, 2))
        for seed in range(first, first + 50)
    ]
    jobs = {
        "": (saved(folder / "first.geojson", [random_field(0)]), HOME),  # compiles
        "500 fields": (saved(folder / "fields.geojson", list(farm(first, 500, 4.5))), HOME),
        "200 km of line": (saved(folder / "lines.geojson", lines), HOME),
        **{name: (real / name, base) for name, base in BASES.items()},
    }
    for name, (path, base) in jobs.items():
        flags = f"--cover --drone mavic3e --altitude 80 --base {base[0]},{base[1]} --wind 4,250"
        flags += " --corridor-width 60" * (path.name in (LINES, "lines.geojson"))
        cost = measure("plan", str(path), *flags.split(), "--out", str(folder / "plan.json"))
        plan = json.loads((folder / "plan.json").read_text())
        hectares, shares = np.transpose([(c["hectares"], c["share"]) for c in plan["coverage"]])
        found = f"{len(plan['problem']['sites']['ids'])} | {len(plan['routes'])}"
        mapped = np.average(shares, weights=hectares)
        if name:
            row = f"{name} | {found} | {mapped:.1%} | {cost.seconds:.1f} | {cost.megabytes:.0f}"
            yield row, cost.seconds < MOST_SECONDS and cost.megabytes < MOST_MEGABYTES


def _minutes(plan: riskroute.Plan) -> float:
    assert not plan.violations
    assert not plan.skipped
    return sum(route.minutes for route in plan.routes)


if __name__ == "__main__":
    main()
