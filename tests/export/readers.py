"""Strict checks of the mission formats' rules, which the independent readers forgive."""

import csv
import json
import re
from itertools import pairwise
from typing import NamedTuple

import pytest
from pyproj import Geod

GEOD = Geod(ellps="WGS84")
FRAMES = {22: 3, 16: 3, 21: 3, 178: 2, 203: 2, 205: 2, 206: 2, 1000: 2, 2000: 2}


class Command(NamedTuple):
    command: int
    frame: int
    params: tuple
    at: tuple
    altitude: float


def length_km(points):
    return sum(GEOD.inv(a[1], a[0], b[1], b[0])[2] for a, b in pairwise(points)) / 1000


def assert_follows(points, plan, route, *, extra=False):
    """The points are the plan's to 2 cm; any extra ones lie on its line, as the length shows."""
    path, remaining = plan.path(route), iter(points)
    assert all(abs(lat) <= 90 and abs(lon) <= 180 for lat, lon in points)
    assert extra or len(points) == len(path)
    for corner in path:
        assert any(length_km([corner, point]) < 2e-5 for point in remaining)
    assert length_km(points) == pytest.approx(route.length_km, abs=1e-4)


def assert_flies(commands, plan, route, altitude, *, extra=False, px4=False):
    take_off, speed, gimbal, *middle, land = commands
    assert (gimbal.command, gimbal.params) == (205 if px4 else 1000, (-90, 0, 0, 0))
    assert (take_off.command, speed.command, land.command) == (22, 178, 21)
    assert all(each.frame == FRAMES[each.command] for each in commands)
    if plan.problem.weather.wind_ms:
        middle = [each for each in middle if each.command != 178]
    else:
        assert speed.params == (1, plan.problem.drones[plan.drone_type(route)].speed_ms, -1, 0)
    flown = [take_off, *(each for each in middle if each.command == 16)]
    assert_follows([each.at for each in flown], plan, route, extra=extra)
    assert {each.altitude for each in flown} == {altitude}
    assert (land.at, land.altitude) == (middle[-1].at, 0)
    photos = [(before, each) for before, each in pairwise(middle) if each.command != 16]
    sites = plan.problem.sites
    for number, (site, (hold, photo)) in enumerate(zip(route.sites, photos, strict=True), 1):
        assert length_km([hold.at, sites.positions[sites.index[site]]]) < 2e-5
        assert hold.params[0] == max(sites.minutes[sites.index[site]] * 60, 1)
        if px4:
            assert (photo.command, photo.params) == (2000, (0, 0, 1, number))
        else:
            assert (photo.command, photo.params, photo.at) == (203, (0, 0, 0, 0), (1, 0))


def strict_plan(path):
    root = json.loads(path.read_bytes().decode("ascii"), parse_constant=pytest.fail)
    mission, fence = root["mission"], root["geoFence"]
    assert (root["fileType"], root["version"]) == ("Plan", 1)
    assert isinstance(root["groundStation"], str)
    assert (mission["version"], fence["version"]) == (2, 2)
    assert root["rallyPoints"] == {"version": 2, "points": []}
    assert mission["firmwareType"] in (3, 12)
    assert mission["plannedHomePosition"] == [*mission["items"][0]["params"][4:6], 0]
    for item in mission["items"]:
        assert (item["type"], len(item["params"])) == ("SimpleItem", 7)
        assert item["autoContinue"] is True
        assert len({"Altitude", "AltitudeMode", "AMSLAltAboveTerrain"} & set(item)) in (0, 3)
        assert item["frame"] == 2 or item["Altitude"] == item["params"][6]
        blanks = [place for place, param in enumerate(item["params"]) if param is None]
        assert blanks == [] or (blanks == [3] and item["command"] in (16, 21, 22))
    for shape in fence["polygons"] + fence["circles"]:
        assert shape["version"] == 1
        assert shape["inclusion"] is False
    for corners in (shape["polygon"] for shape in fence["polygons"]):
        assert corners[0] != corners[-1]
        assert all(abs(lat) <= 90 and abs(lon) <= 180 for lat, lon in corners)
        turn = sum((b[1] - a[1]) * (b[0] + a[0]) for a, b in pairwise([*corners, corners[0]]))
        assert turn > 0, "clockwise"
    return root


def strict_waypoints(path):
    header, *rows = (line.split("\t") for line in path.read_bytes().decode("ascii").splitlines())
    assert header == ["QGC WPL 110"]
    for number, row in enumerate(rows):
        assert len(row) == 12
        assert (row[0], row[1], row[11]) == (str(number), "0" if number else "1", "1")
        assert row[2].isdigit()
        assert row[3].isdigit()
        assert all(re.fullmatch(r"-?\d+(\.\d*[1-9])?", field) for field in row)
    assert rows[0][2:4] == ["0", "16"]
    assert rows[1][3] == "22"
    assert rows[0][8:10] == rows[1][8:10]


def strict_litchi(path):
    """Each waypoint as (position, seconds of waiting, photos, row)."""
    header, *rows = csv.reader(path.read_bytes().decode("ascii").splitlines())
    assert {len(row) for row in (header, *rows)} == {46}
    assert header[:3] == ["latitude", "longitude", "altitude(m)"]
    assert header[8:10] + header[38:40] == [
        *("actiontype1", "actionparam1", "altitudemode", "speed(m/s)")
    ]
    assert 2 <= len(rows) <= 99
    waypoints = []
    for row in rows:
        actions = [(int(row[k]), int(row[k + 1])) for k in range(8, 38, 2)]
        assert all(0 <= how <= {-1: 0, 0: 32_000, 1: 0, 4: 359}[kind] for kind, how in actions)
        assert (row[4], row[38]) == ("0", "0"), "straight lines, above the take-off point"
        assert row[6:8] == ["2", "-90"], "the gimbal points down"
        assert -200 <= float(row[2]) <= 500
        assert 0 < float(row[39]) <= 15
        waits = sum(wait for kind, wait in actions if kind == 0) / 1000
        photos = sum(kind == 1 for kind, _ in actions)
        waypoints.append(((float(row[0]), float(row[1])), waits, photos, row))
    assert all(0.0005 <= length_km([a[0], b[0]]) <= 2 for a, b in pairwise(waypoints))
    return waypoints
