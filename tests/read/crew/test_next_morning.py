import pytest

from riskroute import InputError, InputWarning, read_problem, save_plan
from tests.day.crews import laid_plan
from tests.read.areas.plots import FIELD, table

SITES = "id,x,y\n" + "".join(f"{name},{x},1\n" for x, name in enumerate("ABCDEF"))
FLEET = {"base": (0, 0), "drones": 2, "flights": 2, "days": 2, "max_visits": 2}


@pytest.fixture
def left(save, tmp_path):
    """Day 1: drone 1 flies AB and then C, drone 2 BD. Day 2: E, and F."""
    sites, path = save(SITES), tmp_path / "plan.json"
    flights = (
        ([0, 1], None, 1),
        ([2], None, 1),
        ([1, 3], None, 2),
        ([4], None, 1, 2),
        ([5], None, 2, 2),
    )
    plan = laid_plan(read_problem(sites, **FLEET), *flights)
    assert ["".join(own.sites) for own in plan.routes] == ["AB", "C", "BD", "E", "F"]
    save_plan(plan, path)
    return lambda **how: "".join(read_problem(sites, **FLEET | {"done": path} | how).sites.ids)


@pytest.mark.parametrize(
    ("flown", "wanted"),
    [
        ("day1", "EF"),
        ("Day 1, route 5", "E"),
        ("1\N{EN DASH}2, 4", "DF"),
        ([1, "day2"], "CD"),
        (3, "ACEF"),
        ("days 1-2", ""),
        ("none", "ABCDEF"),
    ],
)
def test_what_was_not_flown_is_left(left, flown, wanted):
    assert left(flown=flown) == wanted


def test_taking_several_days_as_flown_is_doubted(left):
    with pytest.warns(InputWarning, match="all 2 days .* --flown day1"):
        assert left() == ""


def test_a_lost_flight_leaves_what_no_backup_took_and_the_drones_later_flights(left):
    with pytest.warns(InputWarning, match="was to fly route 2 later"):
        assert left(flown="day1", lost=1, drones=1) == "ACEF"
    assert left(flown="1-3", lost=1, drones=1) == "AEF"


def test_an_unchanged_fleet_is_doubted(left):
    with pytest.warns(InputWarning, match="1 drone short, .* --drones 1"):
        left(flown="day1", lost=3)


@pytest.mark.parametrize(
    ("how", "message"),
    [
        ({"flown": "1-6"}, "has 5 routes, counted from 1, and no route 6"),
        ({"flown": "day3"}, "has 2 days"),
        ({"flown": "3-1"}, "takes route numbers"),
        ({"flown": ""}, "takes route numbers"),
        ({"flown": "day1,2"}, "could be days or routes"),
        ({"lost": "day1"}, "not days"),
        ({"lost": 1, "done": None}, "give --done its plan.json"),
    ],
)
def test_marks_that_do_not_fit_the_plan_are_refused(left, how, message):
    with pytest.raises(InputError, match=message):
        left(**how)


def test_only_the_ground_that_was_flown_is_subtracted(save, tmp_path):
    field, path = save(table(("A", FIELD))), tmp_path / "plan.json"
    how = {"cover": True, "crs": "planar", "drone": "mavic3e", "base": (0, 0)}
    problem = read_problem(field, **how)
    plan = laid_plan(problem, ([0, 1], None, 1), (range(2, len(problem.sites)), None, 2))
    save_plan(plan, path)
    (area,) = read_problem(field, done=path, lost=2, **how).areas
    first = sum(problem.parts[problem.sites.index[own]].area_m2 for own in plan.routes[0].sites)
    assert area.done_m2 == pytest.approx(first, rel=0.01)
