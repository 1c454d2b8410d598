import csv
import json

import pytest

import riskroute
from riskroute.read.typed import parse_values

SCENARIO = """version = 1
sites = "sites.csv"
[[bases]]
at = [0, 0]
[[drones]]
name = "$quad$"
count = 1
range_km = 10.5
[[drones]]
name = "wing"
count = 1
range_km = 10.5
"""
QUICK = "--iterations", 20, "--threads", 1


@pytest.fixture(autouse=True)
def job(tmp_path, monkeypatch):
    """Three sites, each a whole battery away."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "sites.csv").write_text("id,x,y,value\na,5,0,30\nb,-5,0,20\nc,0,5,10\n")
    (tmp_path / "job.toml").write_text(SCENARIO)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("1..4", [1, 2, 3, 4]),
        ("1...3", [1, 2, 3]),
        ("10..24:5", [10, 15, 20]),
        ("0.1..0.3:0.1", [0.1, 0.2, 0.3]),
        (" 1, 2 .. 3, .5", [1, 2, 3, 0.5]),
    ],
)
def test_values(text, values):
    assert parse_values(text, 50) == values


def test_the_table_the_files_and_the_plans_agree(cli, tmp_path):
    files = "--out", "t.csv", "--out", "t.json", "--plot", "t.svg", "--plans", "plans"
    vary = "--vary", "drones=0..2", "--drone-type", "$quad$"
    code, out, err = cli("sweep", "job.toml", *vary, *files, *QUICK)
    assert (code, "warning" in err) == (0, False)
    assert out.splitlines()[2].split()[:4] == ["1", "50.00", "20.00", "2"]
    rows = json.loads((tmp_path / "t.json").read_text())["rows"]
    table = list(csv.DictReader((tmp_path / "t.csv").read_text().splitlines()))
    for count, worth in enumerate([30, 50, 60]):
        plan = riskroute.load_plan(f"plans/drones-{count}.json")
        assert [own.count for own in plan.problem.drones] == [count, 1]
        assert plan.expected_value == rows[count]["expected_value"] == worth
        assert (table[count]["vary_drones"], float(table[count]["expected_value"])) == (
            str(count),
            worth,
        )
    assert "drones of type $quad$" in (tmp_path / "t.svg").read_text()


def test_a_file_of_sites_takes_the_flags_of_plan(cli):
    flags = "--base", "0,0", "--speed", 10, "--drones", 1, "--flights", 2, "--json"
    code, out, _ = cli("sweep", "sites.csv", "--vary", "endurance=10,17", *flags, *QUICK)
    # 10 km take 16.7 minutes.
    assert (code, [row["expected_value"] for row in json.loads(out)["rows"]]) == (0, [0, 50])


def test_with_no_type_named_all_change(cli):
    _, out, err = cli("sweep", "job.toml", "--vary", "drones=0,1", "--json", *QUICK)
    assert [row["drones_used"] for row in json.loads(out)["rows"]] == [0, 2]
    assert err.count("applied to each of the 2 drone types") == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("drones", "takes NAME=VALUES"),
        ("drnes=1", "did you mean drones?"),
        ("speed=5", "the choices are"),
        ("drones=1-8", "'1-8' is none of these"),
        ("drones=8..1", "starts with its lower end"),
        ("drones=1..8:0", "step must be above 0"),
        ("drones=1..2:0.5", "must be a whole number"),
        ("radius=0.2..0.9", "add a step"),
        ("drone-value=1,000", "write 1,000 as 1000"),
        ("drones=1..1000000000", "the limit is 50"),
        ("drones=1..30,31..60", "from 1 to 50 values"),
        ("max-visits=1..11", "from 1 to 10, not 11"),
        ("drones=1 --drones 2", "give only one"),
        ("drones=1 --drone-type vtol", "among '$quad$', 'wing'"),
        ("days=1 --drone-type wing", "the whole job"),
        ("days=1 --out t.png", "--plot draws it"),
        ("days=1 --plot t.csv", "must end in .png"),
        ("days=1 --out sites.csv", "would replace its input"),
        ("days=1 --plans sites.csv", "not a writable folder"),
    ],
)
def test_refusals(cli, arguments, message):
    code, out, err = cli("sweep", "job.toml", "--vary", *arguments.split())
    assert (code, out) == (2, "")
    assert message in err
