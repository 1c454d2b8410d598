"""What can be checked without a browser."""

import re
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
import shapely
from PIL import Image

from riskroute import Base, DroneType, InputError, InputWarning, Problem, save_plan
from riskroute.model.plan import Flight
from riskroute.model.risk import INDEPENDENCE_NOTE
from riskroute.planning.simulation import simulate
from riskroute.report.figures import certain_loss, loss_groups, percent
from riskroute.report.lettering import flight_numbers
from riskroute.report.map.tiles import tile_hosts
from riskroute.report.output import check_report_path, write_report
from riskroute.report.page.charts import bins, histogram_html
from riskroute.report.page.html import page_html
from riskroute.report.scene import Scene
from riskroute.style import palette
from tests.sample_plans import across_the_antimeridian, crowded, one_flight, scored, survey


def test_the_page_states_its_figures_and_assumptions():
    html = page_html(replace(survey(), upper_bound=20.0, notes=("a note",)), "title")
    for expected in (
        "<b>14.37</b>gap 28.1% to the upper bound of 20",
        "<b>4</b>of 5; 1 with backup",
        "2% a kilometre; up to 5% more a kilometre in 1 hazard zone",
        "<li>a note</li>",
        INDEPENDENCE_NOTE,
    ):
        assert expected in html
    plan = survey()
    assert "proven optimal" in page_html(replace(plan, upper_bound=plan.expected_value), "")


def test_a_page_may_load_nothing_but_tiles():
    def policy(plan):
        return re.search('Policy" content="(.*?)"', page_html(plan, ""))[1].split("; ")

    assert policy(survey())[:2] == ["default-src 'none'", f"img-src data: {' '.join(tile_hosts())}"]
    assert "//" not in re.sub(
        "'sha256-.*?'", "", str(policy(one_flight([(1, 1)], geographic=False)))
    )
    assert "Vladimir Agafonkin" in page_html(survey(), "")
    with pytest.raises(InputError, match="planar"):
        page_html(one_flight([(1, 1)], geographic=False), "", tiles=True)


@pytest.mark.parametrize(
    "plan", [survey(), across_the_antimeridian(), one_flight([(89.9, 170)], base=(89.95, -20))]
)
def test_routes_are_drawn_at_their_true_length(plan):
    scene = Scene(plan)
    for route, path in zip(plan.routes, scene.paths, strict=True):
        drawn = np.linalg.norm(np.diff(path, axis=0), axis=1).sum()
        assert drawn == pytest.approx(route.length_km, rel=0.01)
    assert all(abs(zone.rings[0] - scene.bases[0]).max() < 10 for zone in scene.zones)


def test_a_stray_site_does_not_shrink_the_map():
    positions = [(47 + k / 1000, 8) for k in range(20)] + [(0, 0)]
    problem = Problem.from_arrays(positions, base=(47, 8), geographic=True)
    scene = Scene(scored(problem, [Flight((0, 1))]))
    assert scene.view[3] - scene.view[1] < 3
    assert scene.remarks() == ["Not in view: 1 distant skipped site."]


def test_a_png_holds_the_routes_and_zones(tmp_path):
    write_report(survey(), tmp_path / "map.PNG")
    pixels = np.asarray(Image.open(tmp_path / "map.PNG").convert("RGB"))
    for colour in (*palette.ROUTES[:3], palette.NO_FLY):
        assert (pixels == list(bytes.fromhex(colour[1:]))).all(axis=2).sum() > 100


def test_a_pictures_numbers_lie_beside_their_flights():
    scene = Scene(crowded(150, 12))
    scale = 800 / (scene.view[3] - scene.view[1])
    numbers, routes = flight_numbers(scene, scale), list(map(shapely.LineString, scene.paths))
    assert len(numbers) > 8
    for row, at in numbers.items():
        away_px = scale * shapely.distance(shapely.Point(at), routes)
        assert 9 < away_px.min() <= away_px[row] <= 25


def test_pictures_take_any_name_and_repeat_exactly(tmp_path):
    problem = Problem.from_arrays([], base=(0, 0))
    bases, drones = [Base("$\\bad$ --> <b>\x00橋", (0, 0))], [DroneType()]
    plan = scored(replace(problem, bases=bases, drones=drones), [])
    for name in ("a.svg", "b.svg", "a.pdf"):
        with pytest.warns(InputWarning, match="font lacks"):
            write_report(plan, tmp_path / name, title="$x_$")
    assert ElementTree.parse(tmp_path / "a.svg").getroot().tag.endswith("svg")
    assert (tmp_path / "a.svg").read_bytes() == (tmp_path / "b.svg").read_bytes()
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")


def test_the_command_writes_a_page_or_says_why_not(cli, tmp_path):
    plan_file = tmp_path / "plan.json"
    save_plan(one_flight([(47.1, 8)]), plan_file)
    assert cli("report", plan_file, "--out", tmp_path / "new/r.html", "--title", "Dam").code == 0
    assert "<h1>Dam</h1>" in (tmp_path / "new/r.html").read_text()
    for flags, cause in ((["r.docx"], "must end in"), (["r.png", "--tiles"], "only for .html")):
        code, _, err = cli("report", plan_file, "--out", tmp_path / flags[0], *flags[1:])
        assert code == 2
        assert cause in err
    with pytest.raises(InputError, match="cannot be written"):
        check_report_path(plan_file / "r.html")


def test_no_bar_mixes_losses_with_gains():
    edges, shares = bins(np.array([-30, -1e-13, 0, 0.3, 60]))
    assert shares[edges[:-1] < 0].sum() == pytest.approx(0.4)
    assert shares[edges[:-1] == 0] == pytest.approx(0.4)


def test_a_bar_that_dwarfs_the_rest_is_cut_and_labelled():
    result = replace(simulate(survey(), trials=1), outcomes=np.repeat([-5, 3, 20.0], [2, 8, 90]))
    html = histogram_html(result)
    assert 'class="gain cut" data-share="90.0%"' in html
    assert 'class="loss" style="height:25.0%"' in html
    assert "8.0% of trials" in html


def test_chances_are_never_rounded_to_certainty():
    chances = [0, 1e-6, 0.0012, 0.5, 0.9996, 0.999999, 1]
    expected = ["0%", "<0.01%", "0.12%", "50.0%", "99.96%", ">99.99%", "100%"]
    assert [percent(chance) for chance in chances] == expected


def test_groups_of_losses_cover_every_count():
    assert loss_groups([0.9, 0.0999, 0.0001]) == [("0", 0.9), ("1 to 2", pytest.approx(0.1))]
    assert loss_groups([0, 0.25, 0.25, 0.25, 0.25], most=2) == [("0 to 2", 0.5), ("3 to 4", 0.5)]


def test_no_group_of_losses_is_a_certainty_that_says_nothing():
    assert loss_groups([0.9995, 0.0005]) == [("0", 0.9995), ("1", 0.0005)]
    assert loss_groups([0, 0.0005, 0.9995]) == [("0 to 1", 0.0005), ("2", 0.9995)]
    assert [certain_loss(chances) for chances in ([1.0], [0, 0, 1.0], [0.9, 0.1])] == [
        "No trial lost a drone.",
        "Every trial lost 2 drones.",
        "",
    ]
