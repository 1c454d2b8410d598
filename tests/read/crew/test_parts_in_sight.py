import math

import numpy as np
import pytest

from riskroute import read_problem
from riskroute.geo.distance import distance_km
from tests.read.areas.plots import table

SQUARE = "POLYGON ((0 0, 0.5 0, 0.5 0.5, 0 0.5, 0 0))"


def seen_ha(problem, radius_km):
    """Of the parts that lie wholly within the radius of one take-off point."""
    homes = np.array([own.at for own in problem.crew.launch_points or problem.bases])
    return sum(
        part.area_m2 / 1e4
        for part in problem.parts.values()
        if distance_km(homes[:, None], np.array(part.path()), False).max(axis=1).min() <= radius_km
    )


@pytest.fixture
def read(save):
    def run(shape, **more):
        how = {"cover": True, "crs": "planar", "drone": "mavic3e"}
        return read_problem(save(table(("A", shape))), **how, **more)

    return run


def test_all_the_ground_in_the_radius_of_the_base_is_in_parts_that_fit_it(read):
    problem = read(SQUARE, base=(0, 0), radius_km=0.4)
    assert seen_ha(problem, 0.4) == pytest.approx(100 * math.pi * 0.4**2 / 4, rel=0.03)


def test_a_corridor_far_from_the_base_is_cut_for_its_launch_points(read, save):
    launch = save("x,y\n" + "".join(f"{x / 10},0.02\n" for x in range(1, 30, 2)), "launch.csv")
    problem = read("LINESTRING (0 0, 3 0)", base=(0, 90), radius_km=0.11, launch_points=launch)
    assert seen_ha(problem, 0.11) == pytest.approx(problem.areas[0].area_m2 / 1e4)


def test_a_field_far_from_the_base_is_cut_as_finely_as_one_beside_it(read):
    near, far = read(SQUARE, base=(0.25, 0)), read(SQUARE, base=(0, 90), launch_points="sites")
    assert len(far.parts) == pytest.approx(len(near.parts), rel=0.1)
