from dataclasses import replace

from riskroute import Base, Crew, DroneType, Problem, Sites
from riskroute.files.mission_names import MISSION_NAME, mission_paths
from riskroute.model.plan import Flight
from riskroute.planning.finish import finish
from tests.day.crews import laid_plan, two_stops


def names(plan):
    paths = mission_paths(plan, "c0ffee", ".plan")
    assert all(MISSION_NAME.fullmatch(path.stem) for path in paths)
    return [str(path).removesuffix("-c0ffee.plan") for path in paths]


def test_each_stop_has_a_folder():
    assert names(laid_plan(two_stops(), ([1], 1, 0), ([0], 0, 0))) == [
        "day-1/stop-1-far/flight-01-drone-1",
        "day-1/stop-2-near/flight-02-drone-1",
    ]


def test_at_the_base_only_several_days_make_folders():
    problem = replace(two_stops(days=2), crew=Crew())
    assert names(laid_plan(problem, ([0], None, 0))) == ["flight-01-drone-1"]
    assert names(laid_plan(problem, ([0], None, 0), ([1], None, 0, 2))) == [
        "day-1/flight-01-drone-1",
        "day-2/flight-02-drone-1",
    ]


def test_folders_sort_as_flown_and_keep_any_names_apart():
    points = [Base("../" + "橋" * k, (k, 0)) for k in range(11)]
    problem = Problem(
        Sites([(k, 1) for k in range(12)], 100),
        [Base("北", (0, 0)), Base("South yard", (0, 0))],
        [DroneType("a", base="北", flights=11), DroneType("b", base="South yard")],
        crew=Crew(points),
        days=10,
    )
    flights = [Flight((k,), drone=0, launch=k, day=2) for k in range(11)]
    found = names(finish(problem, [*flights, Flight((11,), 1, launch=0, day=10)]))
    assert found == sorted(found)
    assert found[1] == "day-02/crew-1/stop-02/flight-02-a-1"
    assert found[11] == "day-10/crew-2-south-yard/stop-01/flight-12-b-1"
