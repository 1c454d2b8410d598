import json
from dataclasses import replace

import pytest

from riskroute import InputError, InputWarning, Matrices, save_plan
from riskroute.legs.scoring import score_flights
from riskroute.model.plan import Flight
from riskroute.write.export import export
from tests.sample_plans import one_flight

MISSIONS = ["qgc", "waypoints", "litchi", "dji", "dji-fly"]
NEAR = [(47.005, 8.0)]


@pytest.mark.parametrize("format", [*MISSIONS, "geojson", "kml", "gpx"])
def test_planar_plans_have_no_place_on_the_earth(format, tmp_path):
    with pytest.raises(InputError, match="planar"):
        export(one_flight([(1, 2)], geographic=False), format, tmp_path, altitude_m=60)


@pytest.mark.parametrize("format", MISSIONS)
def test_no_mission_breaks_a_rule(format, tmp_path):
    with pytest.raises(InputError, match=r"route 1 is .* the range is 1 km"):
        export(one_flight(NEAR, range_km=1), format, tmp_path, altitude_m=60)
    assert not list(tmp_path.iterdir())


def test_matrices_give_missions_only_if_their_legs_are_straight(tmp_path):
    def plan_with(km):
        problem = replace(one_flight(NEAR).problem, matrices=Matrices([[0, km], [km, 0]]))
        return score_flights(problem, [Flight((0,))])

    assert len(export(plan_with(0.556), "qgc", tmp_path, altitude_m=60)) == 1
    with pytest.raises(InputError, match=r"not straight lines to flight 1 \(drone 1\)"):
        export(plan_with(0.8), "qgc", tmp_path, altitude_m=60)
    with pytest.warns(InputWarning, match="drawn straight"):
        export(plan_with(0.8), "kml", tmp_path)


@pytest.fixture
def plan_file(tmp_path):
    save_plan(one_flight(NEAR), tmp_path / "plan.json")
    return tmp_path / "plan.json"


def test_the_command_lists_its_files_and_its_limits(cli, plan_file, tmp_path):
    command = ("export", plan_file, "--format", "QGC", "--out", tmp_path / "a/b", "--altitude", 60)
    code, out, err = cli(*command)
    (path,) = (tmp_path / "a/b").glob("*.plan")
    assert (code, err) == (0, "")
    assert str(path) in out
    assert "above the take-off point" in out
    assert json.loads(cli(*command, "--json").out)["files"] == [str(path)]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("qgc", "need an altitude"),
        ("qgc --altitude nan", "altitude must be"),
        ("qgc --altitude -5", "altitude must be"),
        ("qgc --altitude 1e300", "altitude must be"),
        ("qgc --altitude 60 --stagger -1", "stagger must be"),
        ("qgc --altitude 60 --max-leg 0", "longest leg must be"),
        ("qgc --altitude 60 --autopilot dji", "px4 or ardupilot"),
        ("litchi --altitude 60 --autopilot px4", "not for litchi"),
        ("qgc --altitude 60 --trigger wifi", "mavlink or wired"),
        ("dji --altitude 60 --drone phantom", "must be mavic3e, "),
        ("qgc --altitude 60 --drone m30", "for dji and dji-fly, not for qgc"),
        ("kml --stagger 5", "needs an altitude"),
        ("kml --max-leg 900", "not in kml"),
        ("shp", "must be one of qgc"),
    ],
)
def test_bad_flags_are_refused(cli, plan_file, tmp_path, flags, cause):
    code, _, err = cli("export", plan_file, "--out", tmp_path / "out", "--format", *flags.split())
    assert code == 2
    assert cause in err
    assert not (tmp_path / "out").exists()


def test_a_file_is_not_a_folder(cli, plan_file):
    code, _, err = cli("export", plan_file, "--format", "csv", "--out", plan_file)
    assert code == 2
    assert "give a folder" in err
