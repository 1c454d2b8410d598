"""Settings, drawing and undo, and where their faults are shown."""

import io

import openpyxl
import pytest

import riskroute
from riskroute.model.fields import all_declared
from riskroute.read.options import TOP
from tests.app.serving import SITES, point, square


def sites(app):
    columns = app.get("features")["sites"]
    return {
        id: {key: own[row] for key, own in columns.items()} for row, id in enumerate(columns["ids"])
    }


def test_the_form_has_every_key_of_a_scenario_with_the_common_ones_first(app):
    schema = app.get("schema")
    listed = {(own["key"], f["key"]): f for own in schema["sections"] for f in own["fields"]}
    declared = {("", own.name) for own in TOP if not own.kind.is_section} | {
        (own.name, inner.name)
        for own in TOP
        if own.kind.is_section
        for inner in all_declared(own.kind.type)
    }
    assert listed.keys() == declared - {("", "edits")}
    assert {".".join(key).lstrip(".") for key, f in listed.items() if f["common"]} == {
        *schema["common"]
    }
    for section in schema["sections"]:
        common = [own["common"] for own in section["fields"]]
        assert common == sorted(common, reverse=True)
    speed = listed["drones", "speed_ms"]
    assert (speed["unit"], speed["default"], speed["help"]) == ("m/s", "12", "cruising speed")
    assert {"value": "air3", "label": "DJI Air 3"} in listed["drones", "model"]["choices"]


def test_numbers_are_taken_as_people_type_them_or_refused_at_their_field(job):
    for key, text, value in [
        ("speed_ms", " 12,5 m/s", 12.5),
        ("reserve", "15 %", 0.15),
        ("value", "2 500", 2500),
        ("count", "3", 3),
        ("link_km", "inf", "inf"),
    ]:
        state = job.set(f"drones.0.{key}", text)
        assert (state["settings"]["drones"][0][key], state["error"]) == (value, None)
    for field, text, words in [
        ("drones.0.value", "1,200", "write 1200 or 1.200"),
        ("drones.0.speed_ms", "40 km/h", "Speed must be a number"),
        ("drones.0.count", 1.5, "whole number"),
        ("drones.0.name", "", "cannot be empty"),
        ("drones.0.base", "moon", "no base 'moon'"),
        ("bases.0.at", [95, 5], "swapped"),
        ("day_starts", "soon", "time of day"),
    ]:
        error = job.set(field, text, 400)
        assert (error["field"], words in error["message"]) == (field, True), error
    assert job.get("state")["revision"] == state["revision"]


def test_a_fault_of_the_whole_job_names_its_field_and_the_map_stays(job):
    job.edit("add", layer="zones", geometry=square(52.01, 5.01))
    state = job.set("weather.wind_ms", 4)
    assert not state["ready"]
    assert state["error"]["fields"] == ["weather.wind_from_deg", "weather.wind_ms"]
    assert state["error"]["message"].startswith("“Wind speed” needs “Wind from”, as")
    assert (job.get("map")["sites"]["id"], state["counts"]["zones"]) == (list("ABCD"), 1)
    assert job.set("weather.wind_from_deg", 90)["ready"]
    job.set("drones.0.model", None)
    error = job.edit("add", layer="sites", geometry=square(52.005, 5))["error"]
    assert (error["field"], "--" in error["message"]) == ("survey.camera", False)
    assert error["message"].endswith("or give your own figures")
    assert job.get("map")["ground"]
    assert job.get("map")["sites"]["id"] == list("ABCD")
    job.post("new")
    job.edit("add", layer="sites", geometry=square(52.005, 5))
    assert job.get("map")["ground"]


def test_a_bad_cell_is_shown_in_its_row(app):
    rows = "".join(f"S{i},52.0{i},5,1\n" for i in range(20))
    state = app.drop({"a.csv": SITES + rows + "Z,52.1,5,--crs\n"})
    error, table = state["error"], state["table"]
    assert (error["file"], error["row"], error["column"]) == ("a.csv", 26, "value")
    assert error["message"].startswith("a.csv, row 26")
    assert "'--crs'" in error["message"]
    assert (table["row_numbers"][-1], table["rows"][-1][0]) == (26, "Z")


def test_columns_sheets_and_grades_can_be_corrected_after_reading_failed(app):
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet("Masts")
    for row in [("tag", "up", "across", "state"), ("a", 52, 5, "Bad"), ("b", 52.1, 5, "Fine")]:
        sheet.append(row)
    book.save(content := io.BytesIO())
    state = app.drop({"book.xlsx": content.getvalue()})
    assert state["error"]["fields"][:2] == ["lat_column", "lon_column"]
    assert state["table"]["sheets"] == ["Sheet", "Masts"]
    assert app.set("sheet", "Masts")["table"]["header"] == ["tag", "up", "across", "state"]
    app.set("lat_column", "up")
    assert app.set("lon_column", "across")["needs"] == "base"
    assert app.set("value_column", "state")["table"]["grades"] == ["Bad", "Fine"]
    assert app.set("value_map", {"Bad": 9, "Fine": 1})["error"] is None
    app.edit("change", layer="sites", id="2", properties={"required": True})
    app.set("id_column", "tag")
    assert {id: (own["value"], own["required"]) for id, own in sites(app).items()} == {
        "a": (9, False),
        "b": (1, True),
    }


def test_sites_are_drawn_changed_and_removed_and_each_step_is_undone(job):
    steps = [sites(job)]
    for op, edit in [
        ("add", {"geometry": point(52.003, 5.004), "properties": {"value": "8"}}),
        ("change", {"id": "A", "geometry": point(52.0015, 5.0015)}),
        ("change", {"ids": ["A", "B"], "properties": {"required": True, "value": 2}}),
        ("change", {"id": "B", "properties": {"value": None}}),
        ("remove", {"id": "C"}),
    ]:
        job.edit(op, layer="sites", **edit)
        steps.append(sites(job))
    assert {id: own["value"] for id, own in steps[-1].items()} == {
        "A": 2,
        "B": 7,
        "D": 4,
        "Site 1": 8,
    }
    assert (steps[-1]["A"]["at"], steps[-1]["B"]["required"]) == ([52.0015, 5.0015], True)
    assert job.get("map")["sites"]["id"] == ["A", "B", "D", "Site 1"]
    for earlier in steps[-2::-1]:
        job.post("undo")
        assert sites(job) == earlier
    assert job.post("redo")["undo"] == "Add Site 1"
    assert job.set("days", 2)["redo"] is None


def test_edits_are_all_made_or_none(job):
    edits = [{"op": "remove", "layer": "sites", "id": id} for id in ("A", "nobody")]
    job.post("edit", 404, edits=edits)
    assert "A" in sites(job)


def test_zones_are_drawn_and_those_of_a_file_can_be_unlocked(job):
    job.drop({"keep out.csv": "name,lat,lon,radius_m,no_fly\nSchool,52.02,5,100,yes\n"})
    path = job.drop({"more zones.csv": "name,lat,lon,radius_m\nPrison,52.03,5,100\n"})["files"][-1][
        "path"
    ]
    hazard = {"radius_m": 50, "loss_per_km": "5%"}
    (key,) = job.edit("add", layer="zones", geometry=point(52.01, 5), properties=hazard)["created"]
    features = job.get("features")
    assert features["zone_sources"][1:] == [{"path": path}, {"id": key}]
    assert features["zones"][0]["properties"]["no_fly"] is False
    assert job.edit("add", 400, layer="zones", geometry=point(52, 5))["field"] == "radius_m"
    job.edit("unlock", path=path)
    prison = job.get("features")["zone_sources"][-1]["id"]
    assert job.edit("remove", layer="zones", id=prison)["counts"]["zones"] == 2


def test_launch_points_of_a_file_are_edited_like_drawn_ones(job):
    job.drop({"launch.csv": "name,lat,lon\nGate,52.002,5\nBarn,52,5.004\n"})
    gate, barn = job.get("features")["launch_points"]
    job.edit("remove", layer="launch_points", id=gate["id"])
    state = job.edit("add", layer="launch_points", geometry=point(52.003, 5.003))
    assert (state["counts"]["launch_points"], state["ready"]) == (2, True)
    assert job.get("features")["launch_points"][0] == barn


def test_bases_keep_their_drones(job):
    state = job.edit("append", section="bases", values={"at": [52.01, 5]})
    assert [own["base"] for own in state["settings"]["drones"]] == ["base", "base 2"]
    state = job.set("bases.1.name", "north")
    assert (state["settings"]["drones"][1]["base"], state["ready"]) == ("north", True)
    state = job.edit("delete", section="bases", index=0)
    assert ([own["base"] for own in state["settings"]["drones"]], state["ready"]) == (
        ["north"],
        True,
    )


@pytest.mark.parametrize(
    ("name", "content", "value", "bases"),
    [
        ("sites.csv", SITES, 99, 1),
        ("other.csv", SITES, 5, 1),
        ("sites.csv", SITES.replace(",5.", ",95."), 5, 0),
    ],
    ids=["newer copy", "another file", "elsewhere"],
)
def test_edits_pass_only_to_a_newer_copy_of_their_file(job, name, content, value, bases):
    job.edit("change", layer="sites", id="A", properties={"value": 99})
    state = job.drop({name: content})
    assert (sites(job)["A"]["value"], len(state["settings"]["bases"])) == (value, bases)
    assert state["settings"]["drones"][0]["model"] == "mavic3e"


def test_windows_stay_on_the_clock_when_the_day_starts_earlier(job, folder):
    job.drop({"sites.csv": "id,lat,lon,latest\nA,52.001,5,09:00\nB,52.002,5,\n"})
    assert (
        job.edit("change", 400, layer="sites", id="B", properties={"latest": "14"})["field"]
        == "latest"
    )
    job.edit("change", layer="sites", id="B", properties={"earliest": "2 pm"})
    job.set("day_starts", "7:00")
    assert (sites(job)["A"]["latest"], sites(job)["B"]["earliest"]) == ("09:00", "14:00")
    job.post("save", name="job")
    read = riskroute.read_problem(folder / "job/scenario.toml").sites
    assert (read.latest[0], read.earliest[1]) == (2 * 60, 7 * 60)
