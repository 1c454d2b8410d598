import math
import re
from pathlib import Path

import pytest

from riskroute.model.fleet import Base, DroneType
from riskroute.read.problem import read_problem
from riskroute.runtime.errors import InputError, InputWarning

ROOT = Path(__file__).parents[2]
SITES = 'sites = "sites.csv"\n'
BASE = '[[bases]]\nname = "north"\nat = [0, 0]\n'
SOUTH = '[[bases]]\nname = "south"\nat = [0, -1]\n'


@pytest.fixture
def scenario(save):
    save("x,y,traffic\n1,2,5\n3,4,6\n5,6,7")
    return lambda text, **flags: read_problem(save(text, "job.toml"), **flags)


def test_every_key(scenario, save):
    save("2", "done.txt")
    problem = scenario(
        f"""{SITES}version = 1
        value_column = "traffic"
        done = "done.txt"
        require_all = true
        max_visits = 2
        min_survival = 0.9
        max_sites_per_flight = 7
        [risk]
        loss_per_hour = 0.01
        loss_per_flight = 0.02
        clearance_m = 5
        {BASE}{SOUTH}
        [[drones]]
        name = "quad"
        base = "north"
        lands_at = "south"
        count = 4
        flights = 3
        value = 2000
        range_km = 20
        endurance_min = 25
        speed_ms = 15
        flight_cost = 10
        km_cost = 0.1
        sensors = ["rgb"]
        """
    )
    assert (problem.sites.values.tolist(), problem.sites.required.all()) == ([5, 7], True)
    assert (problem.max_visits, problem.min_survival, problem.max_sites_per_flight) == (2, 0.9, 7)
    risk = problem.risk
    assert (risk.loss_per_hour, risk.loss_per_flight, risk.clearance_m) == (0.01, 0.02, 5)
    assert problem.bases == (Base("north", (0, 0)), Base("south", (0, -1)))
    limits = {"count": 4, "flights": 3, "range_km": 20, "endurance_min": 25, "speed_ms": 15}
    costs = {"value": 2000, "flight_cost": 10, "km_cost": 0.1}
    assert problem.drones == (
        DroneType("quad", base="north", lands_at="south", sensors=["rgb"], **limits, **costs),
    )


def test_flags_override(scenario):
    text = f"{SITES}max_visits = 2\n[risk]\nloss_per_hour = 0.1\n{BASE}[[drones]]\nvalue = 9\n"
    problem = scenario(text + "count = 3", base=(1, 1), survival_per_km=0.9, drone_value=0)
    assert problem.bases == (Base("north", (1, 1)),)
    assert (problem.risk.survival_per_km, problem.risk.loss_per_hour) == (0.9, None)
    assert (problem.drones[0].value, problem.drones[0].count, problem.max_visits) == (0, 3, 2)


def test_flags_with_several_types_or_bases(scenario):
    text = f'{SITES}{BASE}{SOUTH}[[drones]]\nbase = "north"\n[[drones]]\nbase = "south"'
    with pytest.warns(InputWarning, match="--drones: applied to each of the 2"):
        assert [drone.count for drone in scenario(text, drones=5).drones] == [5, 5]
    with pytest.raises(InputError, match="which base to move"):
        scenario(text, base=(0, 0))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SITES + "max_vists = 2", "unknown key 'max_vists'; did you mean 'max_visits'"),
        (SITES + "[[drones]]\nrange = 2", r"\[\[drones\]\] number 1.*did you mean 'range_km'"),
        (SITES + "[[drones]]\nspeed = 2", "did you mean 'speed_ms'"),
        (SITES + "[[drone]]", "did you mean 'drones'"),
        (SITES + "[risk]\nsurvival_per_kn = 1", "did you mean 'survival_per_km'"),
        (SITES + "zones = 'z'", r"it belongs under \[risk\]"),
        (SITES + BASE + "max_visits = 2", "it belongs at the top"),
        (SITES + "[risk]\nqqq = 1", "the keys here are survival_per_km"),
        (SITES + "version = 2\nnew_key = 1", "version 2 is not known"),
        (SITES + "min_survival = 0,9", "line 2.*decimal point"),
        (SITES + "min_survival = nan", "job.toml: min_survival must be a probability"),
        (SITES + "drones = 4", r"must be \[\[drones\]\] sections"),
        (SITES + "risk = 4", r"must be a \[risk\] section"),
        (SITES + "[[drones]]\ncount = 1.5", "number 1: count must be a whole number"),
        (SITES + "[[drones]]\nsensors = [1]", "sensors must be some text"),
        (SITES + "[[bases]]\nat = [1, true]", "at must be two numbers"),
        (SITES + "[[bases]]\nname = 'a'", "needs a position"),
        (SITES + BASE + BASE, "'north' is already taken"),
        (SITES + BASE + "[[drones]]\nbase = 'nort'", "did you mean 'north'"),
        (SITES + BASE + SOUTH + "[[drones]]", "must name its base"),
        (SITES + "[risk]\nsurvival_per_km = 1\nloss_per_hour = 0", "not both"),
        (SITES, "names no base; give one with --base X,Y"),
        (BASE, "names no file of sites"),
        ("sites = 'gone.csv'", "gone.csv: no such file"),
    ],
)
def test_faults_are_named(scenario, text, message):
    with pytest.raises(InputError, match=message):
        scenario(text)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ({"drone_value": -1}, "--drone-value must be"),
        ({"range_km": math.nan}, "--range must be"),
        ({"survival_per_km": 1.5}, "--survival-per-km must be"),
        ({"drones": 10**30}, "--drones must be"),
        ({"base": (math.inf, 0)}, "--base"),
        ({"base": (120, 30)}, "swapped"),
        ({"survival_per_km": 0.9, "loss_per_hour": 0.1}, "not both"),
    ],
)
def test_bad_flags(save, flags, message):
    with pytest.raises(InputError, match=message):
        read_problem(save("lat,lon\n30,120"), **{"base": (30, 120)} | flags)


@pytest.mark.parametrize("flags", [{"loss_per_hour": 0.1}, {"endurance_min": 20}])
def test_the_default_speed_never_decides_silently(scenario, flags):
    with pytest.warns(InputWarning, match="taken as 12 m/s"):
        scenario(SITES + BASE, **flags)
    scenario(SITES + BASE, speed_ms=12, **flags)


PLAN = {
    "format": "riskroute-plan",
    "routes": [{"sites": ["1"]}],
    "skipped": [{"id": "2", "kind": "out_of_range"}, {"id": "3", "kind": "done"}],
}


@pytest.mark.parametrize(
    "content",
    [
        *(
            "1\n3\n",
            "# flown\r\n 3 \r\n\r\n1",
            "1, 3",
            "1 3",
            '"1";\n"3";',
            "1\n3".encode("utf-16"),
        ),
        *("ID\n1\n3", "Monday\nday;id\n2;1\n2;3", "kind,id\nbase,b\nsite,1\nsite,3\nskipped,2"),
        *([1, "3"], PLAN),
    ],
)
def test_done(scenario, save, content):
    problem = scenario(SITES + BASE, done=save(content, "done"))
    assert (problem.sites.ids, problem.sites.positions.tolist()) == (("2",), [[3, 4]])
    assert [(own.id, own.kind) for own in problem.left_out] == [("1", "done"), ("3", "done")]


def test_doubtful_done_files(scenario, save):
    assert len(scenario(SITES + BASE, done=save("", "done")).sites) == 3
    with pytest.warns(InputWarning, match="1 id that no site has: '9'"):
        assert scenario(SITES + BASE, done=save("9\n1", "done")).sites.ids == ("2", "3")
    with pytest.raises(InputError, match="no column 'id'"):
        scenario(SITES + BASE, done=save("x,y\n1,2", "done"))
    with pytest.raises(InputError, match="list of 'sites'"):
        scenario(SITES + BASE, done=save(PLAN | {"routes": [{"sites": "12"}]}, "done"))


def test_the_examples_and_the_reference_scenario_read_without_a_warning(save):
    flood = read_problem(ROOT / "examples/flood/scenario.toml")
    assert (len(flood.bases), len(flood.drones)) == (2, 2)
    assert {zone.no_fly for zone in flood.risk.zones} == {True, False}
    assert len(read_problem(ROOT / "examples/farm/scenario.toml").areas) == 5
    assert len(read_problem(ROOT / "examples/farm.csv", base=(41.9, -93.4)).sites) == 60
    page = (ROOT / "docs/input.md").read_text(encoding="utf-8")
    for name in ("sites.csv", "zones.geojson"):
        save((ROOT / "examples/flood" / name).read_bytes(), name)
    assert read_problem(save(re.search("```toml(.*?)```", page, re.S)[1], "a.toml")).risk.zones
