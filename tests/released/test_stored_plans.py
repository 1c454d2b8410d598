"""Plans that a release stored open whole. `derived.json` holds that release's bills and odds."""

import json
from pathlib import Path

import pytest

from riskroute import InputError, load_plan, price, save_plan, simulate
from riskroute.model.plan import mission_of, work_starts

HERE = Path(__file__).parent
DERIVED = json.loads((HERE / "derived.json").read_text())
COMPARED_APART = {"sites", "drone_type", "legs", "highest_m", "sends", "launch", "visits"}

pytestmark = [
    pytest.mark.parametrize("path", sorted(HERE.glob("stored/*.json")), ids=lambda p: p.stem),
    pytest.mark.filterwarnings("error::riskroute.InputWarning"),
]


def assert_same(loaded, stored):
    for name in ("expected_value", "expected_data", "expected_losses", "drones_used"):
        assert getattr(loaded, name) == pytest.approx(stored[name], rel=1e-9)
    for name in ("upper_bound", "method", "details"):
        assert getattr(loaded, name) == stored[name]
    assert (list(loaded.violations), list(loaded.notes)) == (stored["violations"], stored["notes"])
    assert [vars(site) for site in loaded.skipped] == stored["skipped"]
    for route, own in zip(loaded.routes, stored["routes"], strict=True):
        assert (list(route.sites), route.drone_type) == (own["sites"], own["drone_type"])
        if "highest_m" in own:
            assert mission_of(route).highest_m == pytest.approx(own["highest_m"], abs=0.01)
        assert list(route.sends) == own.get("sends", [])
        assert (route.launch and route.launch.name) == own.get("launch", {}).get("name")
        for name, minutes in (("wait_min", route.waits), ("start_min", work_starts(route))):
            assert list(minutes) == pytest.approx([each[name] for each in own.get("visits", ())])
        for name in own.keys() - COMPARED_APART:
            assert getattr(route, name) == pytest.approx(own[name], rel=1e-9)
        for bends, leg in zip(route.via, own.get("legs", ()), strict=False):
            assert list(map(list, bends)) == leg["via"]


def test_it_opens_with_the_same_figures_and_bound(path):
    assert_same(load_plan(path), json.loads(path.read_text()))


def test_saving_it_again_loses_nothing(path, tmp_path):
    save_plan(load_plan(path), tmp_path / "again.json")
    assert_same(load_plan(tmp_path / "again.json"), json.loads(path.read_text()))


def test_its_odds_and_bills_stay(path):
    loaded, derived = load_plan(path), DERIVED[path.stem]
    doubled = simulate(loaded, trials=10).value_at_double_risk
    assert doubled == pytest.approx(derived["value_at_double_risk"], abs=1e-8)
    if derived["charges"] is None:
        with pytest.raises(InputError):
            price(loaded)
    else:
        charges = [bill.charge for bill in price(loaded).bills]
        assert charges == pytest.approx(derived["charges"], abs=1e-8)
