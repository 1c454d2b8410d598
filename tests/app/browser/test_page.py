"""The app's page in Chromium, driven by its controls' names. All data is made up."""

import io
import json
import re
import zipfile

import pytest
from playwright.sync_api import expect

import riskroute
from tests.app.browser.user import TABLET
from tests.app.serving import SITES
from tests.sample_plans import MARKUP

BASE = (52.0, 5.0)
TRIANGLE = [(52.0015, 5.003), (52.003, 5.0045), (52.0, 5.0055)]
PANE = "#inspector"


def near(at):
    return pytest.approx(list(at), abs=5e-5)  # a few pixels


def corners(geometry):
    return [[lat, lon] for lon, lat in geometry["coordinates"][0][:-1]]


def plan_and_stop(user):
    user.find("combobox", "Search time").select_option(label="10 min")
    user.press("Plan")
    expect(user.page.get_by_text("Best value so far")).to_be_visible(timeout=300_000)
    user.page.wait_for_function("!document.querySelector('#map.outdated')")
    assert user.map("await new Promise(requestAnimationFrame).then(() => map.live.length)") > 0
    user.press("Stop")
    user.find("button", "Download missions").wait_for()


def test_the_first_five_minutes_and_a_replan(visit, server, world):
    user = visit()
    page = user.page
    expect(user.find("button", "Plan")).to_be_disabled()
    quoted = MARKUP.replace('"', '""')
    rows = [f"s{k},{52 + k % 6 / 900},{5.001 + k // 6 / 700},shallow" for k in range(30)]
    user.drop("wells.csv", "\n".join(["id,up,across,depth", *rows, f'"{quoted}",52.3,5,deep']))

    # No header says which columns hold the position, so the page asks.
    expect(page.locator("dialog").get_by_role("alert")).to_be_visible()
    for label, column in (("Latitude", "up"), ("Longitude", "across"), ("Value", "depth")):
        user.choose(f"{label} column", column)
    user.type("deep", "9")
    user.type("shallow", "2")
    expect(page.locator("dialog")).to_contain_text("31 sites read")
    user.press("Done")
    expect(page.locator("#prompt")).to_contain_text("place the base")
    user.map(f"void map.leaflet.setView({list(BASE)}, 15)")
    user.click(BASE)
    assert server.get("features")["bases"][0]["at"] == near(BASE)
    user.choose("Drone model", "DJI Mavic 3E")
    expect(user.field("Endurance")).to_have_attribute("placeholder", "33")
    expect(page.locator("#map.on-tiles")).to_be_visible()
    assert world[3].asked

    plan_and_stop(user)
    expect(page.locator("#run .figures")).to_contain_text("Value60")  # 30 sites at 2
    page.locator("#dock tbody tr").first.click()
    expect(page.locator(PANE)).to_contain_text(re.compile(r"above the ground.*Battery.*take off"))
    user.tab("Skipped")
    page.locator("#dock tbody tr").click()
    expect(page.locator(f"{PANE} h2")).to_contain_text(MARKUP)
    expect(page.locator(PANE)).to_contain_text("out of range")
    user.tab("Timeline")
    expect(page.locator("#dock .bar-flight").first).to_be_visible()

    user.press("Download missions")
    expect(user.field("DJI Pilot 2")).to_be_checked()
    user.field("Mission Planner").check()
    with page.expect_download() as arriving:
        user.press("Download")
    with zipfile.ZipFile(io.BytesIO(arriving.value.path().read_bytes())) as archive:
        missions = [archive.read(own) for own in archive.namelist() if own.endswith(".waypoints")]
    assert len(missions) == server.get("state")["plan"]["flights"]
    assert all(own.startswith(b"QGC WPL 110") for own in missions)
    user.press("Done")

    user.tab("Sites")
    user.type("Value of s3", "12")
    expect(page.locator("#run")).to_contain_text("Out of date")
    user.press("Download missions")
    expect(user.find("button", "Download anyway")).to_be_visible()
    user.press("Cancel")
    plan_and_stop(user)
    expect(page.locator("#run .figures")).to_contain_text("Value70+10")
    user.tab("Odds")
    expect(page.locator("#dock")).to_contain_text("Outcomes")


def test_shapes_are_drawn_reshaped_undone_and_saved(visit, server, world):
    user = visit(SITES)
    mouse = user.page.mouse

    def zone():
        return corners(server.get("features")["zones"][0]["geometry"])

    user.press("No-fly zone")
    user.click(*TRIANGLE[:2])
    user.reload()  # half drawn
    user.click(TRIANGLE[2], TRIANGLE[0])
    assert zone() == [near(own) for own in TRIANGLE]

    moved = (52.0005, 5.0025)
    mouse.move(*user.pixel(TRIANGLE[0]))
    mouse.down()
    mouse.move(*user.pixel(moved), steps=3)
    mouse.up()
    user.wait()
    user.press("Add a corner after corner 2")
    assert zone() == [near(own) for own in (moved, TRIANGLE[1], (52.0015, 5.005), TRIANGLE[2])]
    user.press("Corner 2")
    user.press("Delete corner")
    assert zone() == [near(own) for own in (moved, (52.0015, 5.005), TRIANGLE[2])]
    for _ in range(4):
        user.keys("Control+z")
    assert server.get("features")["zones"] == []
    user.press("Redo")
    assert zone() == [near(own) for own in TRIANGLE]

    user.press("Area")
    user.click((51.999, 5.0), (51.999, 5.0015), (51.998, 5.001))
    user.keys("Enter")
    user.type("Value", "40", PANE)
    user.press("Corridor")
    user.click((52.003, 5.0))
    mouse.dblclick(*user.pixel((52.002, 5.001)))
    user.wait()
    expect(user.page.locator(f"{PANE} h2")).to_contain_text("Corridor")
    user.press("Launch point")
    user.type("Or type a position", "52,001; 5,0")
    user.keys("Escape")

    user.click((52.004, 5.002))
    user.field("Done", PANE).check()
    user.wait()
    user.click((52.001, 5.001))
    user.field("Required", PANE).check()
    user.wait()
    user.click((52.004, 5.002))  # a done site is off the plan's map, but can be brought back
    expect(user.field("Done", PANE)).to_be_checked()

    user.press("Save")
    user.type("Folder name", "kept")
    expect(user.page.locator("dialog")).to_contain_text("riskroute plan kept")
    problem = riskroute.read_problem(world[2] / "kept/scenario.toml")
    sites = problem.sites
    assert [own for own, on in zip(sites.ids, sites.required, strict=True) if on] == ["A"]
    assert [(own.id, own.kind) for own in problem.left_out] == [("B", "done")]
    assert sum(sites.values) == pytest.approx(5 + 3 + 4 + 40 + 1)
    assert [len(problem.areas), len(problem.risk.zones)] == [2, 1]
    assert [list(own.at) for own in problem.crew.launch_points] == [near((52.001, 5.0))]


def test_fingers_and_keys_edit_too(visit, server):
    user = visit(SITES, "tablet")
    page = user.page
    user.find("button", "Hazard zone").tap()
    for at in TRIANGLE:
        page.touchscreen.tap(*user.pixel(at))
    user.find("button", "Finish").tap()
    user.wait()
    user.type("Loss per km", "5%", PANE)

    moved, screen = (52.0005, 5.002), user.context.new_cdp_session(page)
    for kind, path in (("Start", TRIANGLE[:1]), ("Move", [moved]), ("End", [])):
        points = [dict(zip("xy", user.pixel(at), strict=True)) for at in path]
        screen.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})
    user.wait()
    user.find("button", "Corner 2").focus()
    user.keys("Shift+ArrowUp")
    (zone,) = server.get("features")["zones"]
    first, second, _ = corners(zone["geometry"])
    assert (first, zone["properties"]["loss_per_km"]) == (near(moved), 0.05)
    assert user.pixel(second)[1] == pytest.approx(user.pixel(TRIANGLE[1])[1] - 20, abs=2)
    expect(user.find("button", "Corner 2")).to_be_focused()
    assert page.evaluate("document.documentElement.scrollWidth") == TABLET["viewport"]["width"]


def test_every_setting_is_there_and_errors_stand_where_they_belong(visit, server):
    user = visit(SITES)
    page = user.page
    user.tab("Settings")
    wanted = {
        ".".join(filter(None, [section["key"], "0" * section["many"], field["key"]]))
        for section in server.get("schema")["sections"]
        for field in section["fields"]
        if section["key"] != "obstacles"
    }
    shown = page.locator("[data-field]").evaluate_all("all => all.map(own => own.dataset.field)")
    assert set(shown) == wanted

    user.type("Speed", "-3")
    expect(user.field("Speed")).to_have_accessible_description(re.compile("m/s.*must be"))
    user.press("Plan")  # which would use the old speed
    expect(user.field("Speed")).to_be_focused()
    assert not server.get("job")["running"]
    user.type("Speed", "7,5")
    expect(user.field("Speed")).to_have_attribute("aria-invalid", "false")
    user.field("Find a setting").fill("camera")
    page.get_by_text("A camera of your own").click()
    figures = {"Sensor width": 13.2, "Focal length": 8.8, "Picture width": 5472}
    for label, value in (figures | {"Picture height": 3648}).items():
        user.field(label).fill(str(value))
    user.press("Use this camera")
    assert server.get("state")["settings"]["survey"]["camera"]["focal_mm"] == 8.8
    user.field("Focal length").fill("-1")
    user.press("Use this camera")  # a refusal that belongs to no one field
    expect(page.locator("#toasts").get_by_role("alert")).to_contain_text("must be")
    user.field("Find a setting").fill("swap")
    user.field("Battery swap").fill("4")
    user.reload()  # with no Enter
    drone = server.get("state")["settings"]["drones"][0]
    assert (drone["speed_ms"], drone["swap_minutes"]) == (7.5, 4)

    rows = [f"p{k},{52 + k / 1e5},5,{'soon' if k == 120 else 1}" for k in range(130)]
    user.drop("long.csv", "\n".join(["id,lat,lon,minutes", *rows]))
    expect(page.locator("dialog td.bad")).to_have_text("soon")
    user.press("Done")
    user.type("Flying height", "-5")
    expect(page.locator(".refused")).to_have_count(1)
    user.drop("mended.csv", "\n".join(["id,lat,lon,minutes", *rows[:120]]))
    expect(page.locator(".refused")).to_have_count(0)
    user.tab("Sites")
    expect(page.locator(".site-table tbody tr")).to_have_count(50)
    user.field("Find a site").fill("p11")
    user.type("Value of p117", "lots")
    expect(page.locator("tr.refused")).to_contain_text(re.compile("p117.*number"))
    user.press("Change all 11")
    user.choose("Done", "Yes")
    user.press("Apply")
    assert server.get("state")["counts"]["done"] == 11  # p11, and p110 to p119


def test_an_own_background_a_sweep_and_a_server_that_goes(visit, server, world):
    user = visit(SITES)
    page, tiles = user.page, world[3]
    server.plan()
    user.press("Own map")
    user.field("Or a tile server's address").fill(tiles.url + "/own/{z}/{x}/{y}")
    with page.expect_request(re.compile("/own/")):
        page.keyboard.press("Enter")
    user.wait()

    def briefly(route):
        route.continue_(post_data=json.dumps(route.request.post_data_json | {"seconds": 0.02}))

    user.tab("Sweep")
    user.type("Values", "two")
    expect(page.locator("#dock").get_by_role("alert")).to_contain_text("two")
    page.route("**/api/sweep", briefly, times=1)
    user.type("Values", "0,1")
    values = user.find("table", "The sweep").locator("td:nth-child(2)")
    expect(values).to_have_text(["0", "19"], timeout=300_000)

    server.set("drones.0.speed_ms", 9)  # as from another tab
    page.evaluate("dispatchEvent(new Event('focus'))")
    expect(page.locator("#run")).to_contain_text("Out of date")

    assert user.faults == []
    user.context.set_offline(True)
    user.press("Undo")
    expect(page.locator("#gone")).to_contain_text("not running")
    user.context.set_offline(False)
    expect(page.locator("#gone")).to_be_hidden()
    user.faults[:] = [own for own in user.faults if "ERR_INTERNET_DISCONNECTED" not in own]
    server.post("backgrounds", url=tiles.url + "/own/{z}/{x}/{y}", remove=True)
