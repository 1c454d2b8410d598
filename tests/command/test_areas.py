import json
from pathlib import Path

import pytest

import riskroute
from riskroute.model.mapping.cameras import CAMERAS

FARM = Path(__file__).parents[2] / "examples/farm/scenario.toml"
QUICK = "--iterations", 300, "--threads", 1


@pytest.fixture(scope="module")
def farm():
    return riskroute.read_problem(FARM)


def line(out, label):
    return next(own for own in out.splitlines() if own.startswith(label))[len(label) :].strip()


def test_the_farm_is_mapped_but_for_the_neighbours_yard(cli, tmp_path):
    code, out, err = cli("plan", FARM, *QUICK, "--out", path := tmp_path / "plan.json")
    assert (code, "arning" in err) == (0, False)
    shares = {own["id"]: own["share"] for own in json.loads(path.read_text())["coverage"]}
    assert shares.pop("Long field") == pytest.approx(0.87, abs=0.01)
    assert min(shares.values()) > 0.995
    assert line(out, "Sites visited") == "1 of 1"
    assert " of 119.1 ha" in line(out, "Mapped")
    assert line(out, "Survey").startswith("GSD 2 cm from 75 m with mavic3e")
    assert "13% of 'Long field'" in out
    rows = [own.split() for own in out.splitlines() if " mavic 1 " in own]
    assert line(out, "Photographs").startswith(f"{sum(int(row[-1]) for row in rows):,}, every")

    code, out, _ = cli("simulate", path, "--trials", 100, "--all-sites")
    assert ("Pond field " in out, "Pond field#" in out) == (True, False)
    code, _, err = cli("price", path)
    assert (code, "cannot honour areas" in err) == (2, True)


def test_a_second_day_finishes_what_two_batteries_left(cli, tmp_path):
    first = cli("plan", FARM, *QUICK, "--flights", 2, "--out", path := tmp_path / "plan.json").out
    assert "ha no drone left" in line(first, "Not mapped")
    second = cli("plan", FARM, *QUICK, "--done", path, "--wind", "4,0").out
    earlier = float(line(second, "Mapped").split()[4])
    assert earlier == pytest.approx(float(line(first, "Mapped").split()[0]), abs=0.2)
    assert float(line(second, "Mapped").split()[0]) > 114
    code, out, _ = cli("plan", FARM, *QUICK, "--start-from", path, "--wind", "4,0")
    assert (code, "breaks" in out) == (0, False)


def test_overlaps_and_gsd_as_people_type_them(cli):
    out = cli("plan", FARM, *QUICK, "--gsd", "1in/px", "--side-overlap", "60%").out
    assert line(out, "Survey") == "GSD 2.54 cm from 95 m with mavic3e; overlap 75% front, 60% side"
    assert "for 80%, give 0.8" in cli("plan", FARM, "--front-overlap", 80).err


@pytest.mark.parametrize("options", [{"prove": True}, {"method": "exact"}, {"method": "prc"}])
def test_bounds_and_baselines_refuse_areas_by_name(farm, options):
    with pytest.raises(riskroute.InputError, match=r"cannot honour .*areas"):
        riskroute.plan(farm, **options)


def test_required_areas_are_named_once_and_not_part_by_part():
    problem = riskroute.read_problem(FARM, require_all=True, flights=1)
    plan = riskroute.evaluate(problem, [["Pond field#1", "Mast"]])
    required = [note for note in plan.notes if note.startswith("Required")]
    assert len(required) == 5
    assert required[0].startswith("Required area 'Pond field', parts 2\N{EN DASH}")
    assert required[1].startswith("Required area 'North field' is not served (part 1: ")
    assert 0 < len(plan.violations) < 10


def test_an_empty_plan_counts_areas():
    plan = riskroute.evaluate(riskroute.read_problem(FARM, wind_ms=10), [])
    assert "The plan is empty: too much wind (5 areas and 1 site)." in plan.notes


def test_the_manual_lists_the_cameras_as_they_are():
    page = (FARM.parents[2] / "docs/areas.md").read_text(encoding="utf-8")
    for own in CAMERAS.values():
        lens = f"{own.sensor_width_mm:g} | {own.focal_mm:g}"
        pixels = f"{own.width_px} x {own.height_px}"
        assert f"| `{own.name}` | {lens} | {pixels} | {own.min_interval_s:g} |" in page
