import re

import pytest

from riskroute import InputError, InputWarning, evaluate, read_problem
from tests.read.areas.plots import FIELD, table

OWN = "camera = {sensor_width_mm = 6.17, focal_mm = 4.5, width_px = 4000, height_px = 3000}"
MAVIC, MINI = 'model = "mavic3e"', 'model = "mini4pro"'


@pytest.fixture
def job(save):
    def read(survey="", *drones, **flags):
        save(table(("a", FIELD)))
        text = f'sites = "sites.csv"\ncrs = "planar"\ncover = true\n[survey]\n{survey}\n'
        text += "".join(f"[[drones]]\n{own}\n" for own in drones)
        return read_problem(save(text, "job.toml"), base=(0, 0), **flags)

    return read


def figures(problem):
    (height_m,) = {drone.altitude_m for drone in problem.drones}
    return problem.survey.camera.name, round(problem.survey.gsd_cm, 2), round(height_m, 1)


def test_the_users_own_camera(job):
    survey = job(f"{OWN}\nfront_overlap = 0.7\nside_overlap = 0.7", altitude_m=50).survey
    optics = survey.optics
    found = survey.gsd_cm, optics.line_spacing_m, optics.photo_spacing_m
    assert found == pytest.approx((1.71389, 20.567, 15.425), rel=1e-4)


# A Mavic 3E sees 100 * 17.3 / (12.29 * 5280) = 0.02666 cm a pixel for each metre of height.
@pytest.mark.parametrize(
    ("survey", "drones", "flags", "expected"),
    [
        ("", [MAVIC], {}, ("mavic3e", 1.6, 60)),
        ("gsd_cm = 2", [MAVIC, MAVIC], {}, ("mavic3e", 2, 75)),
        ("", [MAVIC, f"{MAVIC}\naltitude_m = 90"], {}, ("mavic3e", 2.4, 90)),
        ("gsd_cm = 2.1", [f"{MAVIC}\naltitude_m = 80"], {}, ("mavic3e", 2.13, 80)),
        ("gsd_cm = 2", [MAVIC], {"altitude_m": 150}, ("mavic3e", 4, 150)),
        ("", [f"{MAVIC}\naltitude_m = 90"], {"gsd_cm": 2}, ("mavic3e", 2, 75)),
        ("", [MINI, 'model = "air3"'], {}, ("mini4pro", 2.14, 60)),
        ('camera = "Mavic 3E"', [MINI, MAVIC, ""], {}, ("mavic3e", 1.6, 60)),
    ],
)
def test_camera_gsd_and_height_settle_each_other(job, survey, drones, flags, expected):
    assert figures(job(survey, *drones, **flags)) == expected


@pytest.mark.parametrize(
    ("survey", "drones", "words"),
    [
        ("gsd_cm = 2", [], "mapping needs a camera"),
        ("", ['model = "arducopter"'], "mapping needs a camera"),
        (OWN, [], "give --gsd CM or --altitude M"),
        ("", [MAVIC, MINI], "'drone 1' has mavic3e, 'drone 2' has mini4pro; say which"),
        ("", [MAVIC, ""], "'drone 2' has none"),
        (OWN, ["altitude_m = 50", "altitude_m = 70"], "give them the same altitude_m"),
        ("gsd_cm = 2", [f"{MAVIC}\naltitude_m = 60"], "75.0 m .* 60 m, which makes 1.6 cm"),
        ("gsd_cm = 5", [MAVIC], "use --gsd 3.19 or less, .* --altitude 188 instead"),
        ("gsd_cm = 0.02", [MAVIC], "it is in centimetres"),
        ("gsd_cm = 1\nfront_overlap = 0.95", [MINI], "only 0.76 m/s, .* too slow to fly"),
    ],
)
def test_what_cannot_be_settled_says_what_to_change(job, survey, drones, words):
    with pytest.raises(InputError, match=words):
        job(survey, *drones)


def test_a_low_survey_is_doubted(job):
    with pytest.warns(InputWarning, match="15.0 m .* among trees and wires"):
        job("gsd_cm = 0.4", MAVIC)


def test_survey_flags_without_cover(covered):
    with pytest.warns(InputWarning, match="nothing follows from --side-overlap"):
        covered("x,y\n1,1", cover=False, side_overlap=0.5)
    with pytest.warns(InputWarning, match="only the height, of 75 m, follows from --gsd"):
        assert figures(covered("x,y\n1,1", cover=False, gsd_cm=2)) == ("mavic3e", 2, 75)


def test_each_remedy_for_a_slow_camera_works(job):
    def notes(**flags):
        problem = job("", MINI, **flags)
        return " ".join(evaluate(problem, [problem.sites.ids]).notes)

    said = re.search(r"only 8.1 m/s.* --front-overlap (\S+) or --gsd (\S+)\.", notes())
    assert "allow only" not in notes(front_overlap=float(said[1])) + notes(gsd_cm=float(said[2]))
    assert "With mini4pro, the usual one" in notes(camera="p4pro")
