"""Other sites' pages, paths that lead out of the folder, limits, and senseless requests."""

import json
import os
import random
import socket
import sys

import pytest

from riskroute.app.server import Server
from riskroute.app.transfer.downloads import zipped
from riskroute.app.transfer.uploads import safe_path
from riskroute.runtime.errors import InputError
from tests.app.serving import SITES, point, square

OURS = {"X-Riskroute": "1"}


@pytest.fixture
def outside(folder):
    """A file beside the folder, and a check that nothing joins it there."""
    (path := folder.parent / "private.csv").write_text(SITES.replace("A,", "SECRET,"))
    yield path
    assert {own.name for own in folder.parent.iterdir()} == {"folder", "private.csv"}


def test_only_its_own_page_is_answered(job):
    revision, port = job.get("state")["revision"], job.host.partition(":")[2]
    for headers in [
        {"Host": f"other.example:{port}"},
        {"Host": f"127.0.0.1.other.example:{port}"},
        {"Origin": "http://other.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site", "Sec-Fetch-Dest": "document"},
    ]:
        for method, path in (("GET", "/api/state"), ("POST", "/api/new"), ("OPTIONS", "/api/new")):
            status, sent, _ = job.send(method, path, headers=OURS | headers)
            assert (status, sent["access-control-allow-origin"]) == (403, None)
    assert job.send("POST", "/api/new", headers={"Content-Type": "text/plain"})[0] == 403
    assert job.get("state")["revision"] == revision
    own = {"Host": f"localhost:{port}", "Origin": f"http://localhost:{port}"}
    assert job.send("POST", "/api/new", headers=OURS | own)[0] == 200


def test_the_page_may_load_only_its_own_code_and_tiles(app):
    app.post("backgrounds", url="http://127.0.0.1:9/{z}/{x}/{y}.png")
    app.post("backgrounds", 400, url="http://a;script-src */{z}/{x}/{y}.png")
    policy = app.send("GET", "/")[1]["content-security-policy"]
    rules = {name: rest for name, *rest in map(str.split, policy.split(";"))}
    assert rules["script-src"] == rules["connect-src"] == ["'self'"]
    assert rules["default-src"] == rules["frame-ancestors"] == ["'none'"]
    assert rules["img-src"][-1] == "http://127.0.0.1:9"
    assert app.send("GET", "/static/..%2Fserver.py")[0] == 404


def test_no_name_leads_out_of_the_folder(job, folder, outside):
    (folder / "link.csv").symlink_to(outside)
    (folder / "up").symlink_to(folder.parent)
    for path in ("../private.csv", str(outside), "link.csv", "up/private.csv"):
        scenario = f"sites = {json.dumps(path)}"
        (folder / "job.toml").write_text(scenario)
        for error in [
            job.post("open", 400, path=path),
            job.post("open", 400, path="job.toml"),
            job.drop({"job.toml": scenario}, 400),
            job.drop({"job.zip": zipped({"../../job.toml": scenario.encode()})}, 400),
            job.edit("use", 400, role="done", path=path),
            job.set("risk.zones", [path], 400),
            job.post("backgrounds", 400, path=path),
        ]:
            assert "outside the app's folder" in error["message"]
    assert [own["path"] for own in job.get("files")["files"]] == ["job.toml"]
    for name in ("../out", "up", ".riskroute", ""):
        job.post("save", 400, name=name, overwrite=True)
    (folder / "saved").mkdir()
    (folder / "saved/sites.csv").symlink_to(outside)
    job.post("save", 400, name="saved", overwrite=True)
    assert job.drop({"../../../x.csv": SITES})["title"] == "x.csv"
    assert "SECRET" in outside.read_text()


def test_nor_does_a_companion_a_tile_or_a_file_that_becomes_a_link(job, folder, outside):
    (folder / "a.shp").write_bytes(b"\x00\x00\x27\x0a")
    (folder / "a.dbf").symlink_to(outside)
    (folder / "ground").mkdir()
    (folder / "ground/N52E005.hgt").symlink_to(outside)
    assert "outside" in job.set("terrain", "ground")["error"]["message"]
    assert "outside" in job.post("open", path="a.shp")["error"]["message"]
    (own := folder / "own.csv").write_text(SITES)
    job.post("open", path="own.csv")
    own.unlink()
    own.symlink_to(outside)
    assert "outside" in job.get("state")["error"]["message"]
    assert job.get("features")["sites"]["ids"] == []
    if sys.platform != "win32":
        os.mkfifo(folder / "pipe.csv")
        assert "not an ordinary file" in job.post("open", 400, path="pipe.csv")["message"]


def test_a_file_that_stands_for_another_is_not_followed(job, outside):
    layer = f"<OGRVRTLayer name='private'><SrcDataSource>{outside}</SrcDataSource></OGRVRTLayer>"
    raster = f"<VRTDataset><VRTRasterBand><SourceFilename>{outside}</SourceFilename>"
    assert "neither a GeoTIFF" in job.drop({"a.tif": raster})["error"]["message"]
    job.drop({"a.tif": raster}, 400, role="background")
    state = job.drop({"a.gpkg": f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>"})
    assert "not KML" in state["error"]["message"]
    assert "SECRET" not in json.dumps(state)


def test_the_work_is_not_written_through_a_link(tmp_path):
    (tmp_path / "folder").mkdir(), (tmp_path / "other").mkdir()
    (link := tmp_path / "folder/.riskroute").symlink_to(tmp_path / "other")
    with pytest.raises(InputError, match="is a link"):
        Server(tmp_path / "folder", port=0)
    link.unlink(), link.mkdir(), (link / "steps").symlink_to(tmp_path / "other")
    with pytest.raises(InputError, match="outside"):
        Server(tmp_path / "folder", port=0)
    assert not any((tmp_path / "other").iterdir())


def test_what_is_too_large_is_refused_before_it_arrives(app, folder):
    for method, path in (("PUT", "uploads/abcdefgh/a.csv"), ("POST", "edit")):
        stated = OURS | {"Content-Length": str(200_000_001)}
        assert app.send(method, f"/api/{path}", headers=stated)[0] == 413
    error = app.ask("PUT", "uploads/abcdefgh/a.toml", iter([b"#" * 1_000_001]), 413)
    assert error["message"] == "a.toml is larger than the limit of 1 MB"
    assert not list(folder.rglob("a.toml"))


def test_names_stay_text(job):
    name = '<img src=x>"\rSet-Cookie: a\u202e.csv'
    assert job.drop({name: SITES})["title"] == "_img src=x___Set-Cookie_ a_.csv"
    _, headers, _ = job.send("GET", job.post("export", format="scenario")["url"])
    assert (
        headers["content-disposition"]
        == 'attachment; filename="img-src-x-set-cookie-a-scenario.zip"'
    )
    assert safe_path("C:\\..\\nul.csv") == "C_/_nul.csv"
    assert safe_path("é" * 300 + ".xlsx") == "é" * 75 + ".xlsx"


def test_nonsense_gets_a_message_and_leaves_a_job_that_can_be_shown(job):
    for body in ("{", "[]", '{"edits": NaN}', '{"label": "\\ud800"}', "[" * 9999, b"\xff"):
        job.ask("POST", "edit", body, 400)
    sound = [
        {"op": "set", "field": "drones.0.sensors", "value": ["a"]},
        {"op": "set", "field": "survey.camera", "value": "p1"},
        {"op": "set", "field": "bases.0.at", "value": [52, 5]},
        {"op": "append", "section": "obstacles", "values": {"at": [52, 5.1], "height_m": 9}},
        {"op": "add", "layer": "zones", "geometry": square(52.1, 5), "properties": {"name": "a"}},
        {"op": "add", "layer": "launch_points", "geometry": point(52, 5)},
        {
            "op": "change",
            "layer": "sites",
            "id": "A",
            "geometry": point(52, 5),
            "properties": {"value": 1},
        },
    ]
    odd = [None, True, -1, 1e300, "", "\0", "a.b", [], [[]], [None, "x"], {}, {"type": []}]
    revision = job.get("state")["revision"]
    choice = random.Random(0).choice

    def spoilt(value):
        if isinstance(value, dict | list) and value and choice([True, True, False]):
            key = choice(list(value) if isinstance(value, dict) else range(len(value)))
            value = value.copy()
            value[key] = spoilt(value[key])
            return value
        return choice(odd)

    for _ in range(100):
        edit = spoilt(choice(sound))
        status, _, content = job.send("POST", "/api/edit", json.dumps({"edits": [edit]}))
        assert status in (200, 400, 404), (edit, content)
        assert b"fault of its own" not in content, edit
        if json.loads(content).get("revision", revision) != revision:
            job.get("features"), job.get("map"), job.post("undo")


def test_a_busy_port_a_missing_file_and_a_missing_extra_are_named(cli, tmp_path, monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        code, out, err = cli("serve", tmp_path, "--port", port, "--no-browser")
    assert (code, out, f"port {port} is in use" in err) == (2, "", True)
    assert not any(tmp_path.iterdir())
    assert "no such file" in cli("serve", tmp_path / "none.csv").err
    monkeypatch.setitem(sys.modules, "uvicorn", None)
    assert "pip install 'riskroute[app]'" in cli("serve").err
