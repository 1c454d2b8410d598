"""From a dropped file to missions, and planning again after an edit."""

import io
import json
import zipfile
from dataclasses import replace

import numpy as np
import pytest

import riskroute
from riskroute.app import tasks
from riskroute.app.transfer.formats import FORMATS
from riskroute.legs.scoring import score_flights
from riskroute.planning.planner import checked_run, plan_with
from tests.app.serving import SITES, Client, serving


def test_the_first_five_minutes(app):
    assert app.get("state")["needs"] == "sites"
    assert app.get("map") is None
    state = app.drop({"Masts 2024.csv": SITES})
    assert (state["needs"], state["error"], state["warnings"]) == ("base", None, [])
    assert state["table"]["used"]["value"] == ["value"]
    assert app.get("map")["sites"]["id"] == list("ABCD")
    assert "base" in app.post("plan", 409)["message"]
    app.set("bases.0.at", [52, 5])
    assert app.set("drones.0.model", "mini4pro")["effective"]["drones.0.speed_ms"] == 10
    plan = app.plan()
    assert (plan["value"], plan["sites"], plan["stale"], plan["change"]) == (19, 4, False, None)
    assert len(app.get("map")["flights"]) == plan["flights"]
    offer, content = app.download("qgc")
    assert offer["name"] == "masts-2024-missions-qgc.zip"
    assert "Review each mission" in offer["advice"][-1]
    archive = zipfile.ZipFile(io.BytesIO(content))
    missions = [json.loads(archive.read(own)) for own in offer["files"] if own.endswith(".plan")]
    assert [own["mission"]["plannedHomePosition"][:2] for own in missions] == [[52, 5]] * plan[
        "flights"
    ]


def test_an_edit_outdates_the_plan_and_its_downloads_until_it_is_undone(job):
    first, offer = job.plan(), job.post("export", format="litchi")
    assert job.edit("change", layer="sites", id="B", properties={"done": True})["plan"]["stale"]
    assert not job.get("map")["planned"]
    assert job.send("GET", offer["url"])[0] == 409
    assert job.post("export", 409, format="litchi")["stale"]
    anyway, _ = job.download("litchi", accept_stale=True)
    assert anyway["name"].startswith("OUT-OF-DATE")
    assert "before your last edits" in anyway["warnings"][0]
    second = job.plan()
    assert (second["change"]["value"], second["change"]["sites"]) == (-7, -1)
    assert second["change"]["minutes"] == second["minutes"] - first["minutes"] < 0
    assert job.post("undo")["plan"] == first


def test_planning_again_starts_from_the_last_plan_unless_fresh(job, monkeypatch):
    starts = []
    monkeypatch.setattr(tasks, "plan_with", lambda *a: starts.append(a[2]) or plan_with(*a))
    job.plan(), job.plan(), job.plan(fresh=True)
    assert [own and own.expected_value for own in starts] == [None, 19, None]


def test_a_search_shows_its_routes_takes_edits_and_stops(job):
    job.post("plan", seconds=3600)
    running = job.wait(lambda own: own["sketch"])
    assert len(running["routes"]["paths"]) == running["flights"] > 0
    assert "running" in job.post("plan", 409)["message"]
    assert job.set("drones.0.speed_ms", 5)["job"]["running"]
    job.post("stop")
    assert "routes" not in job.get(f"job?seen={job.wait()['sketch']}")
    plan = job.get("state")["plan"]
    assert (plan["stale"], plan["value"]) == (True, 19)
    assert plan["notes"][0].startswith("Stopped early")


@pytest.mark.parametrize("flights", [1, 3])
def test_watching_changes_nothing_and_shows_true_values(flights):
    sites = riskroute.Sites(np.random.default_rng(1).uniform(-5, 5, (40, 2)))
    drone = riskroute.DroneType(count=2, flights=flights, range_km=15, value=3)
    risk = riskroute.Risk(survival_per_km=0.999)
    problem = riskroute.Problem(sites, [riskroute.Base("base", (0, 0))], [drone], risk)
    run, seen = checked_run(problem, None, 3000, 0, 1, None), []
    watched = plan_with(problem, replace(run, watch=lambda *own: seen.append(own)))
    assert watched.routes == plan_with(problem, run).routes
    assert seen
    for shown, value in seen:
        scored = score_flights(problem, shown)
        assert (scored.violations, scored.expected_value) == ((), pytest.approx(value))


def test_every_format_is_what_the_command_writes(job, tmp_path):
    job.plan()
    (tmp_path / "plan.json").write_bytes(job.download("plan")[1])
    plan = riskroute.load_plan(tmp_path / "plan.json")
    (written,) = riskroute.export(plan, "kml", tmp_path)
    assert job.download("kml")[1] == written.read_bytes()
    (mission, *_) = riskroute.export(plan, "waypoints", tmp_path, altitude_m=80, autopilot="px4")
    _, content = job.download("waypoints", options={"altitude_m": "80 m", "autopilot": "px4"})
    assert zipfile.ZipFile(io.BytesIO(content)).read(mission.name) == mission.read_bytes()
    for format in FORMATS.keys() - {"png", "pdf", "dji-fly"}:
        assert len(job.download(format)[1]) > 200
    offer = job.post("export", format="qgc", options={"altitude_m": 300})
    assert any("120" in own for own in offer["warnings"])
    assert (
        job.post("export", 400, format="qgc", options={"altitude_m": -1})["field"] == "altitude_m"
    )


def test_the_odds_and_a_sweep(job):
    assert job.get("odds", 404)["message"] == "there is no plan yet"
    job.set("risk.loss_per_hour", "2%")
    job.plan()
    assert "%" in job.get("odds")["odds"]
    assert job.post("sweep", 400, vary="drones", values="a few")["field"] == "values"
    job.post("sweep", vary="drones", values="0..1", seconds=0.05)
    job.wait()
    sweep = job.get("sweep")
    assert [(row["value"], row["sites"]) for row in sweep["rows"]] == [(0, 0), (1, 4)]
    assert job.send("GET", sweep["plot"])[1]["content-type"] == "image/svg+xml"
    job.set("drones.0.speed_ms", 5)
    assert job.get("sweep")["stale"] > sweep["stale"]
    job.post("sweep", vary="drones", values="1..3", seconds=3600)
    job.post("stop")
    job.wait()


def test_a_restart_loses_nothing_and_notices_a_changed_file(tmp_path):
    (sites := tmp_path / "sites.csv").write_text(SITES)
    with serving(tmp_path, sites) as address:
        app = Client(address)
        app.set("bases.0.at", [52, 5])
        app.edit("change", layer="sites", id="A", properties={"value": 50})
        app.plan()
        before = app.get("state")
        with serving(tmp_path) as other:
            assert Client(other).get("state")["needs"] == "sites"
    with serving(tmp_path, sites) as address:
        app = Client(address)
        assert app.get("state") | {"job": None} == before | {"job": None}
        assert app.get("map")["planned"]
        assert sites.read_text() == SITES
        sites.write_text(SITES + "E,52.003,5.003,1\n")
        assert app.get("state")["plan"]["stale"]
        app.post("undo")
        assert app.get("features")["sites"]["value"] == [5, 7, 3, 4, 1]
