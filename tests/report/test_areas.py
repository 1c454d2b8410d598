"""Areas and corridors on the page and in the picture."""

from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
import shapely
from matplotlib.figure import Figure
from PIL import Image

from riskroute import Skipped, write_report
from riskroute.model.mapping.areas import Area
from riskroute.model.plan import Flight
from riskroute.report import ground
from riskroute.report.figures import summary_line
from riskroute.report.ground_picture import draw_names
from riskroute.report.lettering import labels
from riskroute.report.page.assumptions import assumptions
from riskroute.report.page.data import plan_data
from riskroute.report.page.html import page_html
from riskroute.report.page.profile import profiles
from riskroute.report.scene import Scene
from riskroute.style import palette
from tests.browser import SETTLED
from tests.report.looking import colours_at, hover, on_screen
from tests.sample_plans import MARKUP, scored
from tests.survey.surveys import laid_job

DASH = "\N{EN DASH}"
POND = shapely.box(0.3, 0.105, 0.36, 0.115)


def farm(name="North field", **drone):
    """Strips 500 by 20 m, from the south: three in flight 1, one in flight 2, two skipped.

    Then come two hectares done and one blocked. An island is blocked altogether.
    """
    lines = [[[(0.1, 0.01 + 0.02 * n), (0.6, 0.01 + 0.02 * n)][:: (-1) ** n]] for n in range(6)]
    problem = laid_job(lines, [(0.7, 0)], drone={"endurance_min": 20} | drone)
    parts = [replace(part, ground=part.ground - POND) for part in problem.areas[0].parts]
    whole, done = shapely.box(0.1, 0, 0.6, 0.18) - POND, shapely.box(0.1, 0.12, 0.6, 0.16)
    island = shapely.box(-0.3, 0.3, -0.2, 0.4) | shapely.box(-0.1, 0.3, 0, 0.4)
    areas = [
        Area(name, whole, 9e4, parts, done=done, done_m2=2e4, blocked_m2=1e4),
        Area("island", island, 2e4, blocked_m2=2e4),
    ]
    problem = replace(problem, areas=areas, left_out=[Skipped("island", "in a zone", "no_fly")])
    plan = scored(problem, [Flight((0, 1, 2, 6)), Flight((3,), backwards=frozenset([3]))])
    far = [Skipped(f"field#{n}", f"{n} km too far", "out_of_range") for n in (5, 6)]
    return replace(plan, skipped=(*far, *problem.left_out))


def rgb(colour):
    return list(bytes.fromhex(colour[1:]))


def test_ground_is_shared_out_by_what_becomes_of_it():
    scene = Scene(farm())
    field, island = scene.features
    found = [(own.mark, own.flights, round(100 * own.shape.area, 1)) for own in field.patches]
    assert found == [
        ("covered", (0,), 3),
        ("covered", (1,), 1),
        ("uncovered", (), 1.9),
        ("done", (), 2),
        ("blocked", (), 1),
    ]
    assert [(own.mark, own.reason) for own in island.patches] == [("blocked", "in a zone")]
    assert shapely.box(*scene.view).contains(island.shape)
    assert scene.ids == ["p1"]


def test_the_camera_is_drawn_where_the_mission_runs_it():
    lines = [[(0.1, 0), (0.3, 0), (0.4, 0.1)], [(0.4, 0.2), (0.1, 0.2)]]
    problem = laid_job([lines, [[(0.1, 0), (0.1, -0.2)]]], [(0.5, -0.2)])
    scene = Scene(scored(problem, [Flight((0, 1, 2), backwards=frozenset([0]))]))
    ((path, ends),), (profile,) = scene.tracks, profiles(scene)
    way_km = np.r_[0, np.linalg.norm(np.diff(path, axis=0), axis=1).cumsum()]
    runs = np.diff(way_km[ends])[1::2]
    assert runs == pytest.approx([0.3, 0.2 + 0.02**0.5, 0.2])
    # The camera stays on from one part into the next, and the site is the only stop.
    assert profile["camera"] == pytest.approx(way_km[ends][[1, 2, 3, 6]], abs=1e-3)
    assert profile["stops"] == pytest.approx([way_km[-2]], abs=1e-3)


def test_figures_count_ground_and_not_parts():
    html = page_html(farm(), "")
    for expected in (
        "2 areas, 1 site, 1 base",
        "<b>6.00 ha</b>of 11.0 ha; 2.00 done earlier",
        "<b>1.71 cm</b>from 50 m up",
        "<b>136</b>one every 15.4 m",  # four lines of 34
        "<b>1</b>of 1<",
        "Not covered: 2.00 ha",
        "Overlaps of 70% front and 70% side put photographs 15.4 m apart, and lines at most 20.6 m",
    ):
        assert expected in html
    assert "6.00 of 11.0 ha and 1 of 1 site in 2 flights" in summary_line(farm())
    cap = "caps the speed over areas at 15.4 m/s"
    assert cap not in html
    assert cap in " ".join(assumptions(Scene(farm(speed_ms=16))))


@pytest.mark.parametrize("east", [180.002, -179.998])
def test_a_field_across_the_antimeridian_is_one_shape(east):
    problem = laid_job([[[(0, 179.998), (0, -179.998)]]], base=(0.001, 180), geographic=True)
    shape = shapely.Polygon([(179.998, -1e-4), (east, -1e-4), (east, 1e-4), (179.998, 1e-4)])
    problem = replace(problem, areas=[replace(problem.areas[0], geometry=shape)])
    scene = Scene(scored(problem, [Flight((0,))]))
    assert scene.features[0].shape.area == pytest.approx(0.4453 * 0.02226, rel=0.01)
    assert scene.view[2] - scene.view[0] < 0.5


def with_fields(shapes):
    plan = farm()
    areas = [Area(f"field {n}", own, 1e6 * own.area) for n, own in enumerate(shapes)]
    return replace(plan, problem=replace(plan.problem, areas=[*plan.problem.areas, *areas]))


def test_outlines_are_simplified_to_fit_the_page(monkeypatch):
    circles = [shapely.Point(n, 1).buffer(0.3, quad_segs=2000) for n in range(5)]
    monkeypatch.setattr(ground, "MOST_POINTS", 200)
    features = plan_data(with_fields(circles))["ground"]["features"]
    assert sum(len(ring) for own in features for ring in own["rings"]) <= 2 * 200
    drawn = shapely.Polygon(np.reshape(features[2]["rings"][0], (-1, 2)))
    assert drawn.hausdorff_distance(circles[0]) < 0.01


def test_names_lie_beside_the_ground_unless_it_dwarfs_them():
    cells = [shapely.box(x, y, x + 1, y + 1) for x in (1, 2, 3) for y in (1, 2, 3)]
    scene = Scene(with_fields(cells))
    found, shapes = labels(scene, 100), [own.shape for own in scene.features]
    enclosed = found.pop(2 + 4)
    assert (enclosed[:3], enclosed.least_scale > 150) == ((2.5, 2.5, (0, 0)), True)
    for label in found:
        scale = max(label.least_scale, 100)
        middle, half = np.add(label[:2], np.divide(label.shift_px, scale)), (label.half_px, 7)
        box = shapely.box(*(middle - np.divide(half, scale)), *(middle + np.divide(half, scale)))
        assert not shapely.intersects(box, shapes).any()


def test_the_picture_shades_the_ground_and_names_it(tmp_path):
    write_report(farm(), tmp_path / "map.png")
    pixels = np.asarray(Image.open(tmp_path / "map.png").convert("RGB"))
    for mark in ("covered", "done", "blocked"):
        assert (pixels == rgb(palette.GROUNDS[mark].fill)).all(axis=2).sum() > 5000
    write_report(farm("$a_$ --> <b>"), tmp_path / "map.svg")
    assert ElementTree.parse(tmp_path / "map.svg").getroot().tag.endswith("svg")
    drawn = (tmp_path / "map.svg").read_text(encoding="utf-8")
    assert all(words in drawn for words in ("Survey line", "Not covered"))
    axes = Figure().add_subplot(xlim=(-0.4, 0.8))
    draw_names(axes, Scene(farm()), 9)
    assert [text.get_text() for text in axes.texts] == ["North field", "island"]


def test_the_map_shades_ground_and_tells_of_it(show):
    page = show(farm(), color_scheme="dark", viewport={"width": 1900, "height": 1000})
    shaded = (
        ((0.2, 0.016), palette.GROUNDS["covered"].fill),
        ((0.2, 0.01), palette.ROUTES[0]),
        ((0.2, 0.07), palette.ROUTES[1]),
        ((0.21, 0.14), palette.GROUNDS["done"].fill),
        ((0.33, 0.11), palette.GROUND),
    )
    seen = colours_at(page, *(at for at, _ in shaded))
    # A line's edge may blend a little with its ground.
    misses = np.abs(np.subtract(seen, [rgb(colour) for _, colour in shaded])).max(axis=1)
    assert (misses <= [0, 40, 40, 0, 0]).all(), seen
    page.get_by_label("Show the whole job").click()
    for at, facts in {
        (0.2, 0.03): [f"North field, parts 1{DASH}3", "by flight 1", "67% of 9.00 ha", f"1{DASH}2"],
        (0.2, 0.1): [f"parts 5{DASH}6", "not covered", "5 km too far (part 5)"],
        (0.2, 0.17): ["blocked by a zone", "11%"],
        (-0.05, 0.35): ["island", "in a zone"],
        (0.7, 0): ["p1", "1 (stop 2)"],
    }.items():
        assert [fact for fact in facts if fact not in hover(page, at)] == []
    page.mouse.click(*on_screen(page, (0.2, 0.03)))
    assert f"base → North field, parts 1{DASH}3 → p1 → base" in page.inner_text("#selected")
    assert "It maps 3.00 ha in 102 photographs" in page.inner_text("#selected")
    assert page.locator("#profile .camera").count() == 3


def test_a_tablet_lists_features_and_finds_them(show):
    page = show(farm(MARKUP), viewport={"width": 768, "height": 1024}, has_touch=True)
    assert page.evaluate("document.documentElement.scrollWidth") == 768
    field = page.locator("#coverage tbody tr").first.locator("td").all_inner_texts()
    assert field == [MARKUP, "9.00", "67%", "22%", "11%", f"1{DASH}2"]
    skipped = page.locator("#skipped tbody td").all_inner_texts()
    assert skipped[:4] == [f"{MARKUP}, parts 5{DASH}6", "2", "5 km too far (part 5)", "island"]
    page.click("#skipped tbody tr")
    assert page.inner_text(".rr-tip b") == MARKUP
    for name, middle in (("island", [-0.15, 0.35]), ("p1", [0.7, 0])):
        page.fill("#find input", name)
        page.press("#find input", "Enter")
        page.evaluate(SETTLED)
        assert page.evaluate("map.toPosition(map.leaflet.getCenter())") == pytest.approx(
            middle, abs=0.02
        )
    assert page.locator("img").count() == 0


def test_a_notebook_shows_areas_that_no_flight_maps(show):
    plan = scored(farm().problem, [])
    page = show(None, f'<meta charset="utf-8">{plan._repr_html_()}')
    assert "2.00 of 11.0 ha" in page.inner_text("p")
    assert "no flight visits it" in page.frame_locator("iframe").locator("#skipped").inner_text()
