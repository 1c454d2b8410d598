"""Reading tall things, wind and the other fields of a real flight."""

import json
from dataclasses import replace

import numpy as np
import pytest

from riskroute import (
    InputError,
    InputWarning,
    Obstacle,
    Weather,
    load_plan,
    plan,
    read_problem,
    save_plan,
)
from riskroute.files.plan_format import stored_problem
from riskroute.read.typed import parse_wind
from tests.flight.real_jobs import real_job

BASE = (52, 5)
FARM = "id,lat,lon,kind,Height (ft),radius_m\nA,52,5.02,barn,,\nT,52,5.01,turbine,500,50\n"
TURBINE = Obstacle((52, 5.01), 152.4, 50, "T")


@pytest.fixture
def read(save):
    def read(content, altitude_m=60, **options):
        return read_problem(save(content), base=BASE, altitude_m=altitude_m, **options)

    return read


@pytest.fixture
def scenario(save):
    def read(text, **options):
        save("lat,lon\n52,5.02")
        return read_problem(save(f'sites = "sites.csv"\n{text}', "job.toml"), base=BASE, **options)

    return read


@pytest.mark.parametrize(
    ("names", "cells", "sizes"),
    [
        ("Height (ft),radius_km", "100,0.5", (30.48, 500)),
        ("Height AGL (ft),Radius", "100,3", (30.48, 3)),
        ("height_m,radius_m", "100 ft,10 ft", (30.48, 3.048)),
        ("Height,Tip height (m),Rotor diameter (m)", "90,150,120", (150, 60)),
        ("hub_height,total_height_ft,rotor_radius", "90,500,40", (152.4, 40)),
        ("Gesamthöhe,Rotordurchmesser", "150,100", (150, 50)),
        ("elevation,radius", "3500,wide", (0, 0)),
        ("altitude,radius_m", "3500,5000", (0, 0)),
    ],
)
def test_sizes_are_found_under_their_usual_names(read, names, cells, sizes):
    sites = read(f"lat,lon,{names}\n52,5.1,{cells}").sites
    assert (*sites.heights_m, *sites.radii_m) == pytest.approx(sizes)


def test_only_a_height_under_its_own_name_that_will_be_used_must_be_sound(read):
    rows = ",radius_m\n52,5.1,30,1\n52,5.2,-9999,1\n52,5.3,40,1"
    with pytest.warns(InputWarning, match="row 3, column 'HEIGHT'.*taken as 0 for 1 such cell"):
        assert read("lat,lon,HEIGHT" + rows).sites.heights_m.tolist() == [30, 0, 40]
    with pytest.raises(InputError, match="row 3, column 'height_m'"):
        read("lat,lon,height_m" + rows)
    with pytest.warns(InputWarning, match="taken as 0"):
        assert len(read("lat,lon,height_m\n52,5.1,3500", None).sites) == 1


@pytest.mark.parametrize(
    ("names", "altitude_m", "doubt"),
    [
        ("height_m,a,b", None, "'height_m' has sites up to 140 m tall.*--altitude"),
        ("Height,a,b", None, r"'Height' \(read as height_m\) has sites"),
        ("height_m,a,b", 60, r"no radius_m is given for 2 tall things \('1', '2'\)"),
        ("height_m,tip height,radius_m", 60, "'tip height' is ignored"),
        ("hub height,a,b", 60, "'hub height' is ignored.*their tops"),
    ],
)
def test_each_doubt_about_tall_sites_is_one_warning(read, names, altitude_m, doubt):
    with pytest.warns(InputWarning, match=doubt) as said:
        read(f"lat,lon,{names}\n52,5.1,140,200,9\n52,5.2,9,9,9", altitude_m)
    assert len(said) == 1


def test_a_shared_vertex_keeps_the_height_of_each_line(read):
    rows = '"LINESTRING (5 52, 5.1 52)",100,5\n"LINESTRING (5.1 52, 5.2 52)",200,5'
    problem = read(f"WKT,height_ft,radius_m\n{rows}", vertices=True)
    assert problem.sites.heights_m.tolist() == pytest.approx([30.48, 30.48, 60.96, 60.96])


def test_a_site_that_is_done_or_filtered_out_stays_in_the_way(read, save):
    unhindered = plan(read(FARM.replace("500", ""), where="kind=barn"), iterations=5)
    for how in ({"where": "kind=barn"}, {"done": save("T", "done.txt")}):
        problem = read(FARM, **how)
        assert (problem.sites.ids, problem.obstacles) == (("A",), (TURBINE,))
        assert plan(problem, iterations=5).routes[0].minutes > unhindered.routes[0].minutes
        with pytest.warns(InputWarning, match="clear the obstacles only if you give --altitude"):
            assert read(FARM, None, **how).obstacles == (TURBINE,)
    assert read(FARM + "F,40,5,turbine,500,50", where="kind=barn").obstacles == (TURBINE,)


def test_a_filtered_record_that_cannot_be_read_does_not_vanish(read):
    with pytest.warns(InputWarning, match="row 4.*height_m cannot be read.*largest, 152.4 m"):
        problem = read(FARM + "U,52,5.015,turbine,tall,9", where="kind=barn")
    assert problem.obstacles == (TURBINE, Obstacle((52, 5.015), 152.4, 9, "U"))
    with pytest.warns(InputWarning, match="row 4.*has a height, but no position"):
        assert read(FARM + "U,north,5,turbine,9,9", where="kind=barn").obstacles == (TURBINE,)
    with pytest.warns(InputWarning, match="'Mast height' is ignored"):
        read(FARM.replace("Height (ft)", "Mast height"), where="kind=barn")
    with pytest.warns(InputWarning, match="height_m cannot be read and is ignored"):
        read(FARM.replace("500", "tall"), where="kind=barn")


def test_a_scenario_holds_obstacles_and_weather(scenario):
    mast = '[[obstacles]]\nname = "T"\nat = [52, 5.01]\nheight_m = 152.4\nradius_m = 50\n'
    problem = scenario(f"{mast * 2}[weather]\nwind_ms = 6\nwind_from_deg = 270", drone="m30")
    assert (problem.obstacles, problem.weather) == ((TURBINE,) * 2, Weather(6, 270))
    with pytest.warns(InputWarning, match="clear the obstacles only if you give --altitude"):
        scenario(mast)
    with pytest.warns(InputWarning, match="far from the job"):
        scenario(mast.replace("52, 5.01", "5.01, 52"), altitude_m=60)
    for text, cause in [
        ("[[obstacles]]\nat = [52, 5]", "needs height_m"),
        (mast.replace("height_m", "height"), "did you mean 'height_m'"),
        ("obstacles = 3", r"must be \[\[obstacles\]\] sections"),
        ("[weather]\nwind_ms = 6", "needs wind_from_deg"),
        ("[weather]\nwind_from_deg = 6", "needs wind_ms"),
        ("[[drones]]\nreserve = 20", "for 20%, give 0.2"),
    ]:
        with pytest.raises(InputError, match=cause):
            scenario(text)


def test_the_speed_is_doubted_where_it_matters_and_no_model_gives_it(scenario):
    with pytest.warns(InputWarning, match="the wind depends on the speed.*12 m/s"):
        scenario("", wind_ms=6, wind_from_deg=0)
    with pytest.warns(InputWarning, match="reserve has no effect"):
        scenario("", reserve=0.3)
    problem = scenario("", wind_ms=6, wind_from_deg=0, endurance_min=9, drone="air3")
    assert problem.drones[0].speed_ms == 11


def test_wind_is_read_as_people_type_it():
    for text in ("6,270", "6, 270°", "6@270", "6 W", "6 m/s from west", "21.6km/h,W", "(6;270)"):
        assert parse_wind(text) == pytest.approx((6, 270))
    assert parse_wind("10kt,south-southwest") == pytest.approx((5.14444, 202.5), abs=1e-4)
    assert parse_wind("0") == (0, 0)
    for text in ("6", "6 mph", "6,5,270", "W,6", "6,left", "6bft,W", "nan,0", ""):
        with pytest.raises(InputError, match="direction"):
            parse_wind(text)


def test_flags_reach_the_plan_and_come_back(cli, save, tmp_path):
    run = "plan", save(FARM), "--base", "52,5", "--drone", "m30", "--iterations", 5
    assert "for 20%, give 0.2" in cli(*run, "--reserve", 20).err
    assert "from 0 to 360" in cli(*run, "--wind", "6,400").err
    assert cli(*run, "--reserve", "25%", "--wind", "6,W", "--out", tmp_path / "p.json").code == 0
    problem = load_plan(tmp_path / "p.json").problem
    assert (problem.drones[0].reserve, problem.weather) == (0.25, Weather(6, 270))


def test_every_new_field_survives_the_plan_file(tmp_path):
    problem, path = real_job(15, 6), tmp_path / "plan.json"
    # The first three are the defaults without a model, and must not give way to the model's.
    figures = {"climb_ms": 2.5, "descent_ms": 1.5, "speed_ms": 12, "reserve": 0, "max_wind_ms": 7}
    drone = replace(problem.drones[0], model="mini4pro", accel_ms2=2, jerk_ms3=3, **figures)
    saved = plan(replace(problem, drones=[drone], date="2030-06-15"), iterations=20)
    save_plan(saved, path)
    loaded = load_plan(path)
    assert json.loads(path.read_text())["version"] == 2
    assert {name: getattr(loaded.problem.drones[0], name) for name in figures} == figures
    assert loaded.problem.drones == (drone,)
    assert (loaded.problem.obstacles, loaded.problem.weather) == (
        problem.obstacles,
        problem.weather,
    )
    assert np.array_equal(loaded.problem.sites.radii_m, problem.sites.radii_m)
    assert stored_problem(loaded.problem) == stored_problem(saved.problem)
    assert (loaded.routes, loaded.method) == (saved.routes, saved.method)
    assert loaded.routes
