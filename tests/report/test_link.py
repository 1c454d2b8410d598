"""A radio link in the report, the summary, the exports and the other commands."""

import csv
import json
import math
from dataclasses import replace

import numpy as np
import pytest

from riskroute import save_plan, write_report
from riskroute.geo.globe import metres
from riskroute.report.page.assumptions import assumptions
from riskroute.report.page.data import plan_data
from riskroute.report.scene import Scene
from tests.day.crews import laid_plan, two_stops
from tests.report.test_areas import farm
from tests.sample_plans import FAR_NORTH, MARKUP, linked_plan


def test_the_ring_is_the_links_range_and_leaves_the_view_alone():
    scene = Scene(linked_plan(1.5))
    (ring,) = scene.radio.rings
    away = [metres(FAR_NORTH, scene.projection.degrees(x, y)) for x, y in ring]
    assert away == pytest.approx([1500] * len(ring))
    assert [own[:, :2].tolist() for own in scene.radio.sends] == [scene.sites[1:2].tolist(), []]
    assert Scene(linked_plan(9)).view == scene.view == Scene(linked_plan(None)).view


@pytest.mark.parametrize(
    ("link_km", "marks", "remark", "assumed"),
    [
        (None, set(), "", "holds it gets home."),
        (0, set(), "No drone sends", "radio link within 0 km"),
        (1.5, {"link", "sends"}, "Radio range: 1.5 km", "hills, buildings and bandwidth"),
        (1e15, set(), "at every stop", "gets home, or sends it by radio"),
        (math.inf, set(), "at every stop", "radio link everywhere"),
    ],
)
def test_what_is_drawn_and_assumed(link_km, marks, remark, assumed):
    scene = Scene(linked_plan(link_km))
    assert {"link", "sends"}.intersection(scene.marks()) == marks
    assert remark in " ".join(scene.remarks())
    assert assumed in " ".join(assumptions(scene))


def test_the_picture_has_their_keys(tmp_path):
    write_report(linked_plan(1.5), tmp_path / "map.svg")
    drawn = (tmp_path / "map.svg").read_text(encoding="utf-8")
    assert all(f"<!-- {words} -->" in drawn for words in ("Radio range", "Sends its data"))


@pytest.mark.parametrize(
    ("link_km", "share", "sending"),
    [(1.5, "38%", ["", "1", "", ""]), (math.inf, "100%", ["1 2", "1", "1", "1 2"])],
)
def test_the_commands_that_read_a_plan(cli, tmp_path, link_km, share, sending):
    plan, path = linked_plan(link_km), tmp_path / "plan.json"
    save_plan(plan, path)
    assert f"Sent before landing     {share} of" in cli("evaluate", path).out
    odds = json.loads(cli("simulate", path, "--json", "--trials", 20_000).out)
    assert abs(odds["mean"] - plan.expected_value) < 4 * odds["standard_error"]
    assert cli("report", path, "--out", tmp_path / "page.html").code == 0
    for format in ("csv", "geojson", "kml", "gpx"):
        assert cli("export", path, "--format", format, "--out", tmp_path / format).code == 0
    with next(tmp_path.glob("csv/*.csv")).open(encoding="utf-8-sig", newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["kind"] == "site"]
    assert [row["sending_flights"] for row in rows] == sending
    assert float(rows[1]["delivery"]) == pytest.approx(odds["delivery"][MARKUP])
    refused = cli("price", path)
    assert refused.code
    assert "link_km" in refused.err


def test_a_sweep_up_to_an_endless_link(cli, tmp_path):
    (tmp_path / "sites.csv").write_text("x,y\n1,0\n3,0\n")
    flags = "--base 0,0 --drones 1 --drone-value 1 --survival-per-km 0.9 --iterations 100 --json"
    flags += " --vary link=0,2,inf"
    done = cli("sweep", tmp_path / "sites.csv", *flags.split(), "--plans", tmp_path / "plans")
    rows = json.loads(done.out)["rows"]
    assert [row["value"] for row in rows] == [0, 2, "inf"]
    values = [row["expected_value"] for row in rows]
    assert values == pytest.approx([0.62, 0.962882, 1.160441], abs=1e-6)  # at 0, one site
    assert "100% of the data" in cli("evaluate", tmp_path / "plans" / "link-inf.json").out


def test_a_launch_point_has_a_ring_only_if_it_is_used():
    problem = two_stops()
    problem = replace(problem, drones=[replace(problem.drones[0], link_km=1.5)])
    rings = Scene(laid_plan(problem, ([1], 1, 1))).radio.rings
    middles = [ring[1:].mean(axis=0) for ring in rings]
    assert np.allclose(middles, [(0, 0), (20, 0)])


def test_a_part_is_sent_from_the_end_at_which_it_is_left():
    scene = Scene(farm(link_km=0.2))
    assert np.allclose(scene.radio.sends[0][:, :2], [(0.1, 0.03)])
    link = plan_data(scene)["flights"][0]["link"]
    assert (link["stops"], link["partly"]) == ([0], [0])
