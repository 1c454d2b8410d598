"""The columns `earliest` and `latest`."""

import datetime
import json
import math

import numpy as np
import openpyxl
import pytest
import shapely
import xlwt

from riskroute import InputError, InputWarning, read_problem
from riskroute.read.problem import read_with_account
from tests.read.test_workbooks import ods, ods_cell, ods_row

INF = math.inf


@pytest.fixture
def read(save):
    def problem(*rows, header="earliest,latest", **keywords):
        lines = [
            f"{name},{k},1,{row}" for k, (name, row) in enumerate(zip("ABC", rows, strict=False))
        ]
        return read_problem(save("\n".join([f"id,x,y,{header}", *lines])), base=(0, 0), **keywords)

    return problem


def windows(problem):
    return list(zip(problem.sites.earliest.tolist(), problem.sites.latest.tolist(), strict=True))


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ("9:30,2 pm", (90, 360)),
        ("09:30:30,2:30PM", (90.5, 390)),
        ("9h30,14h", (90, 360)),
        ("9.30 a.m.,14.00 Uhr", (90, 360)),
        ("noon,24:00", (240, 960)),
        ("22:00,0:00", (840, 960)),
        (",midnight", (0, 960)),
        ("22:00,02:00 +1", (840, 1080)),
        ("1899-12-30 09:30,NA", (90, INF)),
        ("10,45.5", (10, 45.5)),
        ("90,inf", (90, INF)),
        ("9 min,600 s", (9, 10)),
        ("90,14:00", (90, 360)),
        (",", (0, INF)),
    ],
)
def test_times_as_people_write_them(read, row, expected):
    assert windows(read(row)) == [expected]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("9.30,14.00", "'9.30' could be minutes .* or an hour of the day"),
        ("0930,90", "or 09:30"),
        ("930,1400", "or 09:30"),
        ("0.3958,", "09:30 that has lost its format"),
        ("9:30,14", "'14' could be minutes"),
        ("46000.4,46000.6", "a date that has lost"),
        ("1h30,", "write 01:30, or 90 min"),
        ("1.5 hours,", "a time since the day starts"),
        ("22:00,02:00", "before the earliest, '22:00'.*02:00 \\+1"),
        ("9:00-11:00,", "is no time"),
        ("9:30,sunset", "'sunset' is no time"),
        ("9:75,", "is no time"),
        ("#N/A,", "holds the error"),
        ("-5,60", "must be a number from 0"),
        ("09:30Z,14:00+02:00", "other times are in UTC\\+02:00"),
        ("2026-05-01 09:30,2026-05-03 14:00", "is not on 2026-05-01.*--date"),
    ],
)
def test_what_could_be_misread_is_refused_by_row(read, row, cause):
    with pytest.raises(InputError, match=f"row 3, column '(earl|lat).*{cause}"):
        read(",", row)


def test_small_numbers_are_minutes_with_a_warning_that_they_could_be_hours(read):
    with pytest.warns(InputWarning, match="'9' is read as minutes .* write them as 09:30"):
        assert windows(read("9,14.5")) == [(9, 14.5)]


def test_a_unit_in_the_header(read):
    assert windows(read("9,840", header="Earliest (min),latest_s")) == [(9, 14)]
    assert windows(read("9:30", header="earliest (h)")) == [(90, INF)]
    for header in ("earliest (h)", "earliest_hours", "earliest (hhmm)"):
        with pytest.raises(InputError, match=r"row 2.*could be a time of day"):
            read("90", header=header)


def test_other_names_are_read_or_doubted(read):
    for header in ("Earliest start,latestTime", "time_window_start,TW end", "not before,not after"):
        assert windows(read("9:30,14:00", header=header)) == [(90, 360)]
    for header, row in (("from,until", "9:30,14:00"), ("ready_time,deadline", "90,120")):
        with pytest.warns(InputWarning) as caught:
            assert not read(row, header=header).has_windows
        assert f"{header.split(',')[1]!r} are ignored; for a time window" in str(caught[0].message)
    with pytest.warns(InputWarning, match="'window' is ignored; for a time window"):
        read("9:00-11:00", header="window")
    read("2026-05-01T09:30:00,2026-05-01T09:41:00,7", header="start,end,latest_reading")


@pytest.mark.parametrize(
    "cells",
    [
        ("2024-05-01", "never"),
        ("01/05/2024 14:22", "17/06/2024 09:10"),
        ("2019", "2024"),
        ("45413", "45460.5"),
        ("yes", "no"),
        ("1", "0"),
    ],
)
def test_an_unrelated_column_called_latest_keeps_its_file_working(read, cells):
    with pytest.warns(InputWarning, match="'latest' holds .*not read as a time window"):
        problem = read(*cells, header="latest")
    assert (len(problem.sites), problem.has_windows) == (2, False)


def test_windows_can_be_ignored(read):
    assert not read("7,3.2", ignore_windows=True).has_windows


def test_times_before_the_day(read, save):
    with pytest.warns(InputWarning) as caught:
        problem = read("6:00,7:30,40", "7:00,9:00,0", header="earliest,latest,height_m")
    said = [str(own.message) for own in caught]
    assert "row 2 is skipped" in said[0]
    assert "row 3 has an earliest before the day starts" in said[1]
    assert windows(problem) == [(0, 60)]
    assert [vars(own) for own in problem.left_out] == [
        {
            "id": "A",
            "reason": "its time window closes at 07:30, before the day starts at 08:00",
            "kind": "time_window",
        }
    ]
    assert [own.name for own in problem.obstacles] == ["A"]
    save("x,y,earliest,latest\n1,1,6:00,7:30")
    job = save('sites="sites.csv"\nday_starts="5:30"\n[[bases]]\nat=[0,0]', "job.toml")
    problem, account = read_with_account(job, {})
    assert windows(problem) == [(30, 120)]
    assert account.times == "clock times; the day starts at 05:30"
    assert account.used["latest"] == ["latest"]


@pytest.mark.parametrize(
    "date",
    ["2026-05-0{}T", "2026/05/0{} ", "{}.5.2026 ", "0{}/05/2026 ", "5/{}/26 ", "{} May 2026 "],
)
def test_dates_count_from_the_day_of_the_flights(read, date):
    rows = [f"{date.format(day)}09:30,{date.format(day)}14:00" for day in (1, 2, 3)]
    with pytest.warns(InputWarning, match="row 2 is skipped.*likewise row 4"):
        problem = read(*rows, date="2026-05-02")
    assert (problem.sites.ids, windows(problem)) == (("B",), [(90, 360)])
    assert [own.kind for own in problem.left_out] == ["time_window"] * 2
    with pytest.warns(InputWarning, match="taken as the day of the flights"):
        assert windows(read(rows[0])) == [(90, 360)]
    with pytest.raises(InputError, match="each of the 2 days"):
        read(rows[0], days=2)


def test_a_time_zone_is_not_dropped_silently(read):
    with pytest.warns(InputWarning, match="is in UTC and is not converted"):
        assert windows(read("2026-05-01T09:30:00.000Z,", date="2026-05-01")) == [(90, INF)]


def test_time_cells_of_workbooks(tmp_path):
    cells = [(9.5 / 24, "h:mm"), (0.6, "h:mm AM/PM"), (1, "h:mm"), (1.25, "[h]:mm")]
    new, old = openpyxl.Workbook(), xlwt.Workbook()
    sheet = old.add_sheet("S")
    for row, (value, code) in enumerate([("latest", "General"), *cells]):
        for column, cell in enumerate([row or "x", row or "y", value]):
            new.active.cell(row + 1, column + 1, cell).number_format = code if column > 1 else "0"
            sheet.write(row, column, cell, xlwt.easyxf(num_format_str=code if column > 1 else "0"))
    new.save(tmp_path / "a.xlsx")
    old.save(tmp_path / "a.xls")
    spans = ("PT09H30M00S", "PT14H24M00S", "PT24H00M00S", "PT30H00M00S")
    rows = [ods_cell(f'office:value-type="time" office:time-value="{own}"') for own in spans]
    ods(tmp_path / "a.ods", ods_row("x", "y", "latest"), *rows)
    for name in ("a.xlsx", "a.xls", "a.ods"):
        sites = read_problem(tmp_path / name, base=(0, 0)).sites
        assert sites.latest.tolist() == [90, 384, 960, 1320], name


@pytest.mark.parametrize("name", ["a.gpkg", "a.shp", "a.geojson", "a.kml"])
def test_fields_of_gis_files(tmp_path, save, name):
    import pyogrio

    path, moment = tmp_path / name, datetime.datetime(2026, 5, 1, 14)
    if name == "a.kml":
        data = '<Data name="earliest"><value>9:30</value></Data>'
        data += f'<Data name="latest"><value>{moment}</value></Data>'
        point = "<Point><coordinates>5,52</coordinates></Point>"
        save(f"<kml><Placemark><ExtendedData>{data}</ExtendedData>{point}</Placemark></kml>", name)
    else:
        latest = np.array([str(moment)], object if name == "a.shp" else "datetime64[ms]")
        columns = [np.array(["9:30"], object), latest], ["earliest", "latest"]
        points = shapely.to_wkb([shapely.Point(5, 52)])
        pyogrio.raw.write(path, points, *columns, geometry_type="Point", crs="EPSG:4326")
    assert windows(read_problem(path, base=(52, 5), date="2026-05-01")) == [(90, 360)]


def test_vertices_and_parts_inherit(geojson, save):
    def box(west):
        return json.loads(shapely.to_geojson(shapely.box(west, 52, west + 0.002, 52.002)))

    path = geojson(
        (box(5), {"window_start": "9:30", "latest": 120}),
        (box(5.002), {"window_start": "10:00", "latest": 120}),
        (box(5.01), {"latest": "7:00"}),
    )
    with pytest.warns(InputWarning, match="feature 3 is skipped"):
        problem = read_problem(path, base=(52, 5), vertices=True)
    assert windows(problem) == [(90, 120)] * 4 + [(120, 120)] * 4
    with pytest.warns(InputWarning, match="feature 3 is skipped"):
        problem = read_problem(path, base=(52, 5), cover=True, camera="mavic3e", altitude_m=80)
    pairs = zip(problem.sites.ids, windows(problem), strict=True)
    assert {(name[:2], own) for name, own in pairs} == {("1#", (90, 120)), ("2#", (120, 120))}
    assert [(own.id, own.kind) for own in problem.left_out] == [("3", "time_window")]
