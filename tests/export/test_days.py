"""A crew's missions, drive and field sheet, read back from their files."""

import csv
import json
import re
from dataclasses import replace
from functools import cache
from itertools import pairwise
from xml.etree import ElementTree

import pytest
import shapely

from riskroute import InputError, InputWarning, Risk, Zone, export, save_plan
from riskroute.model.plan import flights_of, mission_of
from riskroute.planning.finish import finish
from tests.day.crews import laid_plan, two_stops
from tests.day.lines import line_plan
from tests.day.skies import crowded, sampled
from tests.export.flown import minutes, read_back, waypoints_of
from tests.export.readers import length_km, strict_plan
from tests.export.test_maps import features, points
from tests.flight.real_jobs import ground, hills
from tests.sample_plans import MARKUP

pytestmark = pytest.mark.filterwarnings("ignore::riskroute.InputWarning")


@cache
def hilly():
    return line_plan(terrain=hills(1, 100))


def sheet_rows(path, kind):
    rows = re.findall(f'<tr class="{kind}">.*?</tr>', path.read_text(encoding="utf-8"))
    return [["".join(cell.itertext()) for cell in ElementTree.fromstring(row)] for row in rows]


def minute(clock):
    hours, whole, seconds = map(int, clock.split(":"))
    return 60 * (hours - 8) + whole + seconds / 60


def files_in(folder):
    return {path for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("format", ["qgc", "waypoints", "litchi", "dji", "dji-fly"])
def test_each_stop_has_a_folder_a_home_and_its_own_ground(format, tmp_path):
    plan = hilly()
    paths = export(plan, format, tmp_path)
    for route, path in zip(plan.routes, paths, strict=True):
        gate = int(route.launch.name.split()[1])
        assert path.parent == tmp_path / f"day-{route.day}/stop-{2 - gate % 2}-gate-{gate}"
        flown = read_back(path)
        assert all(length_km([flown[end].at, route.launch.at]) < 2e-5 for end in (0, -1))
        grounds = ground(plan.problem.terrain, [point.at for point in flown])
        above = [point.height + grounds[0] - own for point, own in zip(flown, grounds, strict=True)]
        assert above == pytest.approx([60] * len(flown), abs=10.1)

    (sheet,) = tmp_path.glob("field-sheet-*.html")
    rows = {int(row[1]): row for row in sheet_rows(sheet, "flight")}
    for number, (route, path) in enumerate(zip(plan.routes, paths, strict=True), 1):
        _, _, drone, start, end, _, _, name, *_ = rows[number]
        real = minutes(read_back(path), plan.problem.drones[0], with_halts=True)
        assert (drone, name) == (f"quad {route.drone}", path.name)
        assert minute(end) - minute(start) == pytest.approx(real, abs=2 / 60)


def test_the_fence_and_the_way_home_are_those_of_the_stop(tmp_path):
    zone = Zone(shapely.box(7.975, 46.97, 7.98, 46.99), no_fly=True)  # between base and line
    with pytest.warns(InputWarning) as caught:
        (path,) = export(
            line_plan(1, 1, 1, risk=Risk(zones=[zone])), "qgc", tmp_path, altitude_m=130
        )
    assert not any("way home" in str(each.message) for each in caught)
    assert len(strict_plan(path)["geoFence"]["polygons"]) == 1


def test_longer_flights_put_the_timetable_back_and_keep_its_pauses(tmp_path):
    plan = line_plan(1, 2, 3)
    plan = finish(replace(plan.problem, day_minutes=plan.days[0].minutes + 1), flights_of(plan))
    with pytest.warns(InputWarning, match="no longer holds: day 1 takes"):
        export(plan, "qgc", tmp_path, altitude_m=110)
    (sheet,) = tmp_path.glob("*.html")
    assert "no longer holds: day 1 takes" in sheet.read_text()
    rows = sheet_rows(sheet, "flight")
    assert {row[5] for row in rows} == {"110 m"}
    for before, row in pairwise(rows):
        earlier, later = (plan.routes[int(own[1]) - 1] for own in (before, row))
        # 50 m more is 20 s up and 33 s down.
        assert minute(row[4]) - minute(row[3]) == pytest.approx(later.minutes + 53 / 60, abs=0.03)
        assert int(row[6][:-1]) > 100 * later.battery_used + 2
        pause = later.start_min - earlier.end_min
        assert minute(row[3]) - minute(before[4]) == pytest.approx(pause, abs=0.02)


@pytest.mark.parametrize(("format", "height_m"), [("qgc", 80), ("dji-fly", None)])
def test_take_offs_wait_where_exported_flights_would_meet(format, height_m, tmp_path):
    plan = finish(*crowded(12))  # two crews that drive
    with pytest.warns(InputWarning, match="no longer kept apart.*put back"):
        paths = export(plan, format, tmp_path, altitude_m=height_m)
    starts = {int(row[1]): minute(row[3]) for row in sheet_rows(*tmp_path.glob("*.html"), "flight")}
    routes = []
    for number, (route, path) in enumerate(zip(plan.routes, paths, strict=True), 1):
        flown = read_back(path)
        mission = mission_of(route)._replace(waypoints=waypoints_of(flown, with_halts=True))
        real = minutes(flown, plan.problem.drones[plan.drone_type(route)], with_halts=True)
        routes.append(replace(route, start_min=starts[number], minutes=real, _mission=mission))
    assert 30 <= min(sampled(replace(plan, routes=routes)).values()) < 1000


def test_the_drive_is_a_route_a_day_with_named_stops(tmp_path):
    plan = line_plan(name=MARKUP)
    export(plan, "litchi", tmp_path)
    (drive,) = tmp_path.glob("drive-*.gpx")
    routes = features(drive, "routes")
    assert [route["name"] for route in routes] == ["Day 1: drive", "Day 2: drive"]
    for route, day in zip(routes, plan.days, strict=True):
        wanted = [(46.97, 7.97), *(stop.at for stop in day.stops), (46.97, 7.97)]
        assert all(
            length_km(pair) < 2e-5 for pair in zip(points(route["shape"]), wanted, strict=True)
        )
    names = [point["name"] for point in features(drive, "route_points")]
    assert names[4:] == ["yard", f"2.1 {MARKUP} 3", f"2.2 {MARKUP} 4", "yard"]
    (sheet,) = tmp_path.glob("*.html")
    assert sheet_rows(sheet, "stop")[1][1] == f"{MARKUP} 1"


@pytest.mark.parametrize(
    ("format", "drives", "stops"),
    [("geojson", None, None), ("kml", "Drives", "Stops"), ("gpx", "routes", "waypoints")],
)
def test_maps_hold_the_drive_and_the_stops(format, drives, stops, tmp_path):
    plan = hilly()
    (path,) = export(plan, format, tmp_path)
    (drive,) = (own for own in features(path, drives) if own["name"].startswith("Day 2"))
    (stop,) = (own for own in features(path, stops) if own["name"].endswith("gate 4"))
    assert points(drive["shape"])[2] == points(stop["shape"])[0]
    assert points(stop["shape"])[0] == pytest.approx(plan.days[1].stops[1].at)


def test_the_table_has_the_timetable(tmp_path):
    plan = laid_plan(two_stops(day_starts="23:30"), ([0], 0, 0), ([1], 1, 0))
    rows = list(csv.DictReader(export(plan, "csv", tmp_path)[0].read_text().splitlines()))
    columns = ("kind", "id", "day", "launch", "start_min", "end_min", "start_time", "end_time")
    assert [",".join(row[name] for name in columns) for row in rows[3:4] + rows[6:]] == [
        "takeoff,far,1,far,42.0,44.0,00:12:00 +1,00:14:00 +1",
        "drive_start,base,1,,0.0,0.0,23:30:00,23:30:00",
        "stop,near,1,,10.0,22.0,23:40:00,23:52:00",
        "stop,far,1,,32.0,44.0,00:02:00 +1,00:14:00 +1",
        "drive_end,base,1,,64.0,64.0,00:34:00 +1,00:34:00 +1",
    ]


def test_exporting_again_leaves_no_old_mission_and_all_of_the_users_files(tmp_path):
    plan, out = line_plan(), tmp_path / "out"
    first = export(plan, "qgc", out)
    old = files_in(out)
    mine = {first[0].with_name("photo.jpg"), out / "drive.gpx", out / "kept" / first[0].name}
    for path in [*mine, tmp_path / "backup" / first[0].name]:
        path.parent.mkdir(exist_ok=True)
        path.write_text("mine")
    (out / "day-9").symlink_to(tmp_path / "backup")

    # The very same flights, but a day later.
    later = [replace(flight, day=flight.day + 1) for flight in flights_of(plan)]
    with pytest.warns(InputWarning, match="moved 8 mission files"):
        new = export(finish(replace(plan.problem, days=3), later), "qgc", out)
    assert {path.stem for path in out.glob("superseded/*.old")} == {path.name for path in old}
    assert {*out.glob("day-?/stop-*/*.plan")} == {*new}
    assert [len([*out.glob(own)]) for own in ("*.html", "drive-*", "day-1/*")] == [1, 1, 1]
    assert {path.read_text() for path in [*mine, out / "day-9" / first[0].name]} == {"mine"}


def test_a_failed_export_changes_nothing(tmp_path):
    export(line_plan(1), "qgc", tmp_path)
    (tmp_path / "day-3").write_text("in the way")
    before = {*tmp_path.rglob("*")}
    with pytest.raises(InputError, match=r"day-3.*cannot be written"):
        export(line_plan(3), "qgc", tmp_path)
    assert {*tmp_path.rglob("*")} == before


def test_the_commands_write_sheets(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save_plan(laid_plan(two_stops(), ([0], 0, 0), ([1], 1, 0)), "flat.json")
    assert cli("report", "flat.json", "--sheet", "sheet.html").out == "Wrote sheet.html\n"
    assert sheet_rows(tmp_path / "sheet.html", "stop")[2] == [
        *("2", "far", "arrive 08:32", "leave 08:44", "20, 0 km", "day-1/stop-2-far/")
    ]
    assert sheet_rows(tmp_path / "sheet.html", "flight")[1][:8] == [
        *("2", "2", "drone 1", "08:42:00", "08:44:00", "", "", "flight-02-drone-1-*")
    ]
    for flags, cause in [("a.pdf", "must end in .html"), ("a.html --out a.html", "already uses")]:
        assert cause in cli("report", "flat.json", "--sheet", *flags.split()).err
    assert {path.name for path in tmp_path.iterdir()} == {"flat.json", "sheet.html"}

    (tmp_path / "sites.csv").write_text("x,y\n1,0\n")
    assert cli("plan", "sites.csv", "--base", "0,0", "--field-sheet", "own.html").code == 0
    assert len(sheet_rows(tmp_path / "own.html", "flight")) == 1

    save_plan(hilly(), "hilly.json")
    listed = json.loads(cli("export", "hilly.json", "--format", "qgc", "--out", ".", "--json").out)
    assert [*map(str, export(hilly(), "qgc", "."))] == listed["files"]
    assert all((tmp_path / listed[name]).is_file() for name in ("sheet", "drive"))
