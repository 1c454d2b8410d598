from dataclasses import replace

import pytest

from riskroute import Risk, simulate
from riskroute.planning.odds import Odds
from tests.day.crews import laid_plan, two_stops


@pytest.mark.parametrize(("day", "second", "minutes"), [(1, 0.64**2, 64), (2, 0.64, 84)])
def test_a_lost_drone_misses_only_the_rest_of_its_day(day, second, minutes):
    problem = replace(two_stops(days=2), risk=Risk(survival_per_km=0.8))
    plan = laid_plan(problem, ([0], 0, 0), ([1], 1, 0, day))
    value = 100 * (0.64 + second) - minutes
    assert Odds(plan).delivery() == pytest.approx([0.64, second])
    assert [Odds(plan).value(), plan.expected_value] == pytest.approx([value, value])
    result = simulate(plan, trials=20_000)
    assert result.mean == pytest.approx(value, abs=4 * result.standard_error)
    assert (result.outcomes.min(), result.outcomes.max()) == (-minutes, 200 - minutes)
