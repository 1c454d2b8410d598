"""The map as the app drives it, on one page that is given one job after another."""

import json
from dataclasses import replace

import numpy as np
import pytest
import shapely

from riskroute import Base, Obstacle, Problem
from riskroute.model.plan import Flight, flights_of
from riskroute.report.map.data import problem_data, routes_data
from riskroute.report.page import bundle
from riskroute.report.page.data import plan_data
from riskroute.report.scene import Scene
from riskroute.style import palette
from tests.browser import SETTLED
from tests.day.crews import laid_plan, two_stops
from tests.export.test_waits import planned
from tests.report.looking import colours_at, hover, site_at
from tests.report.test_areas import farm, rgb
from tests.sample_plans import (
    MARKUP,
    across_the_antimeridian,
    crowded,
    linked_plan,
    one_flight,
    scored,
    survey,
)

LABELS = """[...document.querySelectorAll(".rr-label")].map((node) => {
    const { left, top, right, bottom } = node.getBoundingClientRect(), { view } = map;
    const box = [view.east(left), view.north(bottom), view.east(right), view.north(top)];
    return [node.textContent, box];
})"""


@pytest.fixture(scope="module")
def host(browser):
    page, faults = browser.new_page(offline=True, viewport={"width": 800, "height": 600}), []
    page.on("pageerror", lambda error: faults.append(error))
    page.set_content(
        f'<style>{bundle.style()}</style><body style="margin:0"><div style="height:600px"></div>'
        f"<script>{bundle.script()}const map = new riskmap.PlanMap(document.querySelector('div'));"
        "let plan, hit; map.on('click', (own) => (hit = own));</script>"
    )
    yield page
    page.close()
    assert faults == []


def put(page, data, **options):
    """Through JSON, as the app sends it."""
    page.evaluate(
        f"([data, options]) => {{ plan = map.show(JSON.parse(data), options); return {SETTLED} }}",
        [json.dumps(data, allow_nan=False), {"fit": True} | options],
    )


def click(page, position, *keys):
    page.mouse.click(*page.evaluate("(at) => map.toScreen(at)", list(position)))
    return page.evaluate("(keys) => keys.map((key) => hit[key])", ["kind", *keys])


@pytest.mark.parametrize(
    "plan",
    [
        survey(),
        across_the_antimeridian(),
        one_flight([(89.9, 170)], base=(89.95, -20)),
        one_flight([(-89.99, 120)], base=(-90, 0)),
        one_flight([(5400.2, -731)], base=(5400, -730), geographic=False),
    ],
)
def test_positions_and_the_scale_agree_with_the_scene(host, plan):
    put(host, plan_data(plan))
    positions, scene = plan.problem.places, Scene(plan)
    flat, back = host.evaluate(
        "(all) => [all.map((at) => map.frame.project(at)),"
        " all.map((at) => map.toPosition(map.toLatLng(at)))]",
        positions.tolist(),
    )
    assert np.abs(flat - scene.projection.points(positions)).max() < 1e-6
    # Compared on the plane, since a pole has every longitude.
    assert np.abs(flat - scene.projection.points(back)).max() < 1e-6
    assert not plan.problem.geographic or np.abs(back).max() <= 180
    bar = host.locator(".leaflet-control-scale-line")
    figure, unit = bar.inner_text().split()
    km = float(figure) / {"m": 1000, "km": 1}[unit]
    pixels = km * host.evaluate("map.view.scale")
    assert bar.bounding_box()["width"] == pytest.approx(pixels, abs=1.5)


@pytest.mark.parametrize(
    ("make", "wanted"),
    [
        (survey, {"1", "2", "3", "south", "north", "dam"}),
        (farm, {"1", "2", "North field"}),
        (lambda: crowded(150, 12), {"1", "11"}),
    ],
)
def test_labels_cover_no_route_and_no_other_label(host, make, wanted):
    plan = make()
    put(host, plan_data(plan))
    words, boxes = zip(*host.evaluate(LABELS), strict=True)
    boxes = shapely.box(*np.transpose(boxes))
    assert wanted <= set(words)
    routes = shapely.MultiLineString(Scene(plan).paths)
    assert not shapely.intersects(boxes, routes).any()
    assert shapely.union_all(boxes).area == pytest.approx(shapely.area(boxes).sum())


def test_it_opens_on_the_flights_and_can_show_the_rest(host):
    positions = [(1, 0), (1, 1), (9, 9), (-9, 8)]
    put(host, plan_data(scored(Problem.from_arrays(positions, base=(0, 0)), [Flight((0, 1))])))
    seen = f"{json.dumps(positions)}.map((at) => map.view.shows(...at))"
    assert host.evaluate(seen) == [True, True, False, False]
    assert 450 < host.evaluate("map.view.scale") < 600
    host.get_by_label("Show the whole job").dispatch_event("click")
    assert host.evaluate(seen) == [True] * 4


def test_a_click_says_what_it_hit(host):
    plan = survey()
    obstacles = [Obstacle((47.015, 8.02), 0), Obstacle((47.015, 8.03), 50, name=MARKUP)]
    put(host, plan_data(replace(plan, problem=replace(plan.problem, obstacles=obstacles))))
    host.evaluate("map.frameBox(plan.view); map.setTool('crosshair')")
    assert click(host, (46.99, 7.98), "id", "reason") == ["site", "far", plan.skipped[0].reason]
    assert click(host, (47.02, 8.01), "row", "name") == ["base", 1, "north"]
    assert click(host, (47.0, 8.02), "row") == ["zone", 0]
    assert click(host, (47.015, 8.03), "row", "name") == ["obstacle", 1, MARKUP]
    assert click(host, (47.004, 8.03), "title") == ["flight", "Flight 1"]
    kind, position = click(host, (46.99, 8.01), "position")
    assert (kind, position) == ("ground", pytest.approx([46.99, 8.01], abs=2e-4))
    assert host.locator(".rr-tip").is_hidden()
    host.evaluate("map.setTool(null)")


def test_a_problem_has_nothing_skipped_and_an_edit_keeps_the_view(host):
    problem = farm().problem
    put(host, problem_data(problem, bases=False))
    assert host.locator(".rr-base").count() == 0
    wanted = [rgb(palette.GROUNDS["wanted"].fill), rgb(palette.WAITING)]
    assert colours_at(host, (0.2, 0.04), (0.7, 0)) == wanted
    assert "Skipped" not in hover(host, (0.2, 0.1)) + hover(host, site_at(host, 0))
    before = host.evaluate("map.toScreen([0.7, 0])")
    put(host, problem_data(replace(problem, bases=[Base("far", (9000, 0))])), fit=False)
    assert host.evaluate("map.toScreen([0.7, 0])") == pytest.approx(before, abs=20)
    assert host.locator(".rr-base").count() == 1


def test_a_job_drawn_on_another_copy_of_the_world_stays_in_view(host):
    host.evaluate("map.show(null); void map.leaflet.setView([47, 368], 12, { animate: false })")
    put(host, problem_data(survey().problem), fit=False)
    assert host.evaluate("map.toScreen([47, 8])") == pytest.approx([400, 300], abs=1)


def test_a_flights_stops_are_listed_in_order(host):
    put(host, plan_data(linked_plan(1.5)))
    stops, picked = host.evaluate("""() => {
        const pane = document.createElement("div"), picked = [];
        riskmap.panels.stops(pane, plan, plan.flights[0], (id) => picked.push(id));
        pane.querySelectorAll("button")[1].click();
        return [[...pane.querySelectorAll("li")].map((own) => own.textContent.trim()), picked];
    }""")
    assert (stops, picked) == (
        ["home take off", "far", f"{MARKUP} sends", "last", "home land"],
        [MARKUP],
    )


def test_a_site_gives_its_window_and_when_its_work_starts(host):
    put(host, plan_data(planned([(300, 0), (300, 300)], earliest=[0, 5], latest=[60, 30])))
    said = " ".join(hover(host, site_at(host, 1)).split())
    assert "Window 08:05 to 08:30" in said
    assert "1 (stop 2, at 08:05:00 after waiting " in said


def test_a_search_shows_its_latest_routes(host):
    problem = Problem.from_arrays([(1, 0), (1, 1), (0, 1)], base=(0, 0))
    put(host, problem_data(problem))

    def inked(*searches):
        given = [sites and routes_data(problem, [Flight(sites)]) for sites in searches]
        host.evaluate("(all) => all.forEach((own) => map.showRoutes(own))", given)
        return [red < 190 for red, _, _ in colours_at(host, (1, 0.45), (0.45, 0.45))]

    assert inked((1,), (0, 1, 2)) == [True, False]
    assert inked((1,)) == [False, True]
    assert inked(None) == [False, False]


@pytest.mark.parametrize("plan", [survey(), farm(), laid_plan(two_stops(), ([1], 1, 0))])
def test_unscored_routes_follow_the_plans_paths(plan):
    paths = routes_data(plan.problem, flights_of(plan))["paths"]
    for path, route in zip(paths, plan.routes, strict=True):
        assert path == pytest.approx(np.ravel(plan.path(route)), abs=1e-6)


def test_the_radius_is_drawn_round_each_take_off_that_may_be_used():
    problem = two_stops()
    problem = replace(problem, drones=[replace(problem.drones[0], radius_km=3)])

    def circles(data):
        rings = np.reshape(data["radiusRings"], (len(data["radiusRings"]), -1, 2))[:, 1:]
        return np.column_stack([rings.mean(axis=1), np.ptp(rings, axis=1)]).round(2).tolist()

    assert circles(problem_data(problem)) == [[10, 0, 6, 6], [20, 0, 6, 6]]
    assert circles(plan_data(laid_plan(problem, ([1], 1, 0)))) == [[20, 0, 6, 6]]
