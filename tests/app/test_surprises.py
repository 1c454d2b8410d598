"""What another tab, another program or a file of the same name must not do unnoticed."""

import json

from tests.app.serving import SITES, square


def zones(lat):
    feature = {"type": "Feature", "properties": {"no_fly": True}, "geometry": square(lat, 5.01)}
    return json.dumps({"type": "FeatureCollection", "features": [feature]})


def test_a_download_is_of_the_plan_that_was_on_screen(job):
    seen, newer = job.plan()["id"], job.plan()["id"]
    assert "another plan" in job.post("export", 409, format="qgc", plan=seen)["message"]
    assert job.post("export", format="qgc", plan=newer)["files"]


def test_an_idle_page_hears_of_edits_and_of_changes_on_disk(app, folder):
    (folder / "sites.csv").write_text(SITES)
    opened = app.post("open", path="sites.csv")["revision"]
    assert app.get("job")["revision"] == opened
    edited = app.set("drones.0.count", 2)["revision"]
    assert app.get("job")["revision"] == edited != opened
    (folder / "sites.csv").write_text(SITES + "E,52.003,5.003,1\n")
    assert app.get("job")["revision"] == app.get("state")["revision"] != edited


def test_zones_that_a_namesake_replaces_are_not_lost_in_silence(job):
    assert job.drop({"zones.geojson": zones(52.01)}, role="zones")["notices"] == []
    for role in ("zones", None):
        state = job.drop({"zones.geojson": zones(52.02)}, role=role)
        assert "The earlier zones.geojson no longer applies" in state["notices"][0]


def test_a_dropped_scenario_says_which_files_it_takes_from_the_folder(app, folder):
    (folder / "zones.geojson").write_text(zones(52.01))
    scenario = 'sites = "sites.csv"\n[risk]\nzones = "zones.geojson"\n'
    (notice,) = app.drop({"scenario.toml": scenario, "sites.csv": SITES})["notices"]
    assert notice.startswith("zones.geojson was not dropped")


def test_a_search_ends_with_its_job_and_keeps_off_the_next_ones_map(app):
    rows = (f"{52 + n % 7 / 999},{5 + n % 11 / 999}" for n in range(60))
    app.drop({"sites.csv": "\n".join(["lat,lon", *rows])})
    app.set("bases.0.at", [52, 5])
    app.post("plan", seconds=600)
    app.wait(lambda job: job["sketch"])
    assert app.post("new")["job"]["sketch"] == 0
    assert "routes" not in app.wait()
    assert app.post("undo")["plan"]["notes"][0].startswith("Stopped early")


def test_saving_says_when_a_scenario_made_from_a_plan_differs_from_it(job):
    job.edit("change", layer="sites", id="A", properties={"done": True})
    job.plan()
    assert job.post("save", name="whole")["notices"] == []
    job.drop({"plan.json": job.download("plan")[1]})
    assert "different problem" in job.post("save", name="rebuilt")["notices"][0]
