"""Areas and corridors: what exported missions cover, time against a plain pattern, and scale."""

import argparse
import json
import tempfile
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from pyogrio.raw import read
from pyproj import Transformer
from shapely import affinity

import riskroute
from benchmarks.footprints import covered_share
from benchmarks.plain_pattern import plain_pattern
from benchmarks.scale import measure
from riskroute.write.missions.formats import MISSION_FORMATS
from tests.survey.shapes import on_globe, random_field, random_line

HOME = (47.0, 8.0)
FIELDS, LINES = "finland_fields.gpkg", "vancouver_power_lines.geojson"
BASES = {FIELDS: (63.332, 22.767), LINES: (49.259, -123.061)}
# The camera of the first keeps up with the drone; that of the second caps its speed.
DRONES = {"drone": "mavic3e", "altitude_m": 80}, {"drone": "mini4pro", "altitude_m": 60}
WIND = {"wind_ms": 6, "wind_from_deg": 250}


def main() -> None:
    parts = {"coverage": _coverage, "single": _single, "scattered": _scattered, "scale": _scale}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("real", type=Path, help=f"the folder that holds {FIELDS} and {LINES}")
    parser.add_argument("parts", nargs="*", default=list(parts))
    parser.add_argument("--first-seed", type=int, default=0)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", riskroute.InputWarning)
    with tempfile.TemporaryDirectory() as folder:
        for part in arguments.parts:
            parts[part](arguments.real, Path(folder), arguments.first_seed)


def _coverage(real: Path, folder: Path, first: int) -> None:
    print(f"| job | flights | least covered, %: {' | '.join(MISSION_FORMATS)} |")
    seeds = range(first, first + 15)
    jobs = {name: [_read(real / name, BASES[name], **DRONES[0])] for name in BASES}
    jobs["15 random fields"] = [_job(folder, [random_field(s)], **_setting(s)) for s in seeds]
    jobs["15 random lines"] = [
        _job(folder, [random_line(s)], corridor_width=[20, 60, 150][s % 3], **_setting(s))
        for s in seeds
    ]
    for name, problems in jobs.items():
        plans = [riskroute.plan(problem, iterations=20_000) for problem in problems]
        shares = (_least_covered(plans, format, folder / format) for format in MISSION_FORMATS)
        print(
            f"| {name} | {sum(len(p.routes) for p in plans)} | {' | '.join(shares)} |", flush=True
        )


def _least_covered(plans: Sequence[riskroute.Plan], format: str, folder: Path) -> str:
    shares = []
    for plan in plans:
        assert not plan.violations
        try:
            shares.append(covered_share(riskroute.export(plan, format, folder), format, plan))
        except riskroute.InputError:  # past the format's limits
            continue
    refused = f" ({len(plans) - len(shares)} refused)" * (len(shares) < len(plans))
    return (f"{100 * min(shares):.2f}" if shares else "") + refused


def _single(real: Path, folder: Path, first: int) -> None:
    print("| one area | time over the plain pattern's: mean % | worst % | more batteries | fewer |")
    kinds = {
        "30 random fields": [random_field(seed) for seed in range(first, first + 30)],
        "10 large ones": [random_field(s, hectares=150) for s in range(first + 30, first + 40)],
        "20 real fields": [_at_origin(each) for each in _real_fields(real)[first % 5 :: 5]],
    }
    for name, fields in kinds.items():
        ratios, batteries = [], []
        for seed, field in enumerate(fields, first):
            field = affinity.translate(field, *np.random.default_rng(seed).uniform(-0.5, 0.5, 2))
            problem = _job(folder, [field], **_setting(seed))
            ours, plain = riskroute.plan(problem), plain_pattern(field, (0, 0), problem)
            ratios.append(_minutes(ours) / plain.minutes - 1)
            batteries.append(len(ours.routes) - plain.batteries)
            if ratios[-1] > 1e-4 or batteries[-1] > 0:
                print(f"  {seed}: {_minutes(ours):.3f} min in {len(ours.routes)} against {plain}")
        counts = f"{sum(each > 0 for each in batteries)} | {sum(each < 0 for each in batteries)}"
        print(f"| {name} | {np.mean(ratios):+.2%} | {max(ratios):+.2%} | {counts} |", flush=True)


def _scattered(real: Path, folder: Path, first: int) -> None:
    print("| 30 fields | min | flights | each on its own: min | flights | saved |")
    nearest = sorted(_real_fields(real), key=lambda field: field.distance(shapely.Point(0, 0)))
    jobs = {"real": nearest[:30]}
    jobs |= {f"seed {seed}": list(_farm(seed, 30, 2)) for seed in range(first, first + 3)}
    for name, fields in jobs.items():
        together = riskroute.plan(_job(folder, fields, **DRONES[0]))
        alone = [riskroute.plan(_job(folder, [field], **DRONES[0])) for field in fields]
        ours, theirs = _minutes(together), sum(map(_minutes, alone))
        flights = len(together.routes), sum(len(plan.routes) for plan in alone)
        saved = 1 - ours / theirs
        print(f"| {name} | {ours:.0f} | {flights[0]} | {theirs:.0f} | {flights[1]} | {saved:.0%} |")


def _scale(real: Path, folder: Path, first: int) -> None:
    print("| the whole command | parts | flights | mapped | s | MB |")
    random = np.random.default_rng(first)
    lines = [
        affinity.translate(random_line(seed, km=4), *random.uniform(-3, 3, 2))
        for seed in range(first, first + 50)
    ]
    jobs = {
        "": (_saved(folder / "first.geojson", [random_field(0)]), HOME),  # compiles
        "500 fields": (_saved(folder / "fields.geojson", list(_farm(first, 500, 4.5))), HOME),
        "200 km of line": (_saved(folder / "lines.geojson", lines), HOME),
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
            print(
                f"| {name} | {found} | {mapped:.1%} | {cost.seconds:.1f} | {cost.megabytes:.0f} |"
            )


def _setting(seed: int) -> dict[str, Any]:
    return DRONES[seed % 2] | (WIND if seed % 3 == 0 else {})


def _farm(seed: int, count: int, half_km: float) -> Iterator[shapely.Geometry]:
    """Fields of 5 ha or so, one to a square of a grid."""
    random, side = np.random.default_rng(seed), int(np.sqrt(1.5 * count)) + 1
    for square in random.choice(side**2, count, replace=False).tolist():
        at = (np.array(divmod(square, side)) + random.uniform(0.4, 0.6, 2)) / side
        field = random_field(int(random.integers(2**31)), hectares=random.lognormal(1.4, 0.6))
        yield affinity.translate(field, *(half_km * (2 * at - 1)))


def _real_fields(real: Path) -> list[shapely.Geometry]:
    """In km from their base."""
    meta, _, shapes, _ = read(real / FIELDS)
    local = "+proj=aeqd +units=km +lat_0={} +lon_0={}".format(*BASES[FIELDS])
    project = Transformer.from_crs(meta["crs"], local, always_xy=True).transform
    return list(
        shapely.transform(shapely.from_wkb(shapes), lambda xy: np.transpose(project(*xy.T)))
    )


def _at_origin(field: shapely.Geometry) -> shapely.Geometry:
    return affinity.translate(field, -field.centroid.x, -field.centroid.y)


def _minutes(plan: riskroute.Plan) -> float:
    assert not plan.violations
    assert not plan.skipped
    return sum(route.minutes for route in plan.routes)


def _job(folder: Path, shapes: Sequence[shapely.Geometry], **more: Any) -> riskroute.Problem:
    return _read(_saved(folder / "job.geojson", shapes), HOME, **more)


def _read(path: Path, base: tuple[float, float], **more: Any) -> riskroute.Problem:
    return riskroute.read_problem(path, base=base, cover=True, **more)


def _saved(path: Path, shapes: Sequence[shapely.Geometry]) -> Path:
    geometries = (on_globe(shape, *HOME).__geo_interface__ for shape in shapes)
    features = [{"type": "Feature", "properties": {}, "geometry": each} for each in geometries]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path


if __name__ == "__main__":
    main()
