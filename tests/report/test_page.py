"""The page in a real browser."""

import re
from dataclasses import replace

import pytest

from riskroute import Base, DroneType, Matrices, Problem, Skipped
from riskroute.legs.scoring import score_flights
from riskroute.model.plan import Flight
from riskroute.write.sheet.page import write_sheet
from tests.browser import SETTLED
from tests.day.crews import laid_plan, two_stops
from tests.day.lines import line_plan
from tests.report.looking import hover, ink_at, on_screen, site_at
from tests.sample_plans import (
    MARKUP,
    crowded,
    linked_plan,
    scored,
    survey,
)


def test_selecting_a_flight_highlights_its_route(show):
    page = show(survey())
    assert not [own for own in ("Coverage", "GSD", "Mapped") if own in page.inner_text("main")]
    dam, other = site_at(page, 0), site_at(page, 3)
    rows = page.locator("#flights tbody tr")
    before = ink_at(page, dam, other)
    rows.nth(0).click()
    chosen, faded = ink_at(page, dam, other)
    assert (chosen, faded < 0.7 * before[1]) == (before[0], True)
    assert "south → dam → Brücke 橋 → south" in page.inner_text("#selected")

    page.mouse.click(*on_screen(page, other))
    assert [row.get_attribute("aria-current") for row in rows.all()] == ["false", "false", "true"]
    assert page.inner_text("#selected").strip().endswith("north")
    page.keyboard.press("Escape")
    assert ink_at(page, dam, other) == before

    page.get_by_role("button", name="km", exact=True).click()
    rows.nth(0).press("Enter")
    assert "Flight 2: quad 1" in page.inner_text("#selected")


def test_hovering_gives_details(show):
    page = show(survey())
    # Its flights come home with 0.869 * 0.956 and 0.928: 1 - 0.169 * 0.072 = 0.988.
    for fact in (MARKUP, "2 (stop 1), 3 (stop 2)", "98.8%", "47.01000, 8.00000"):
        assert fact in hover(page, site_at(page, 2))
    assert "costs more than it is worth" in hover(page, site_at(page, 4))
    west, south, _, _, east, north, *_ = page.evaluate("plan.zones.at(-1).rings[0]")
    assert "airfield <b>" in hover(page, [(west + east) / 2, (south + north) / 2])
    x1, y1, x2, y2 = page.evaluate("plan.flights[0].path.slice(2, 6)")
    assert "6.97 km" in hover(page, [(x1 + x2) / 2, (y1 + y2) / 2])


def test_users_text_stays_text(show):
    problem = Problem.from_arrays([(1, 1), (2, 0)], ids=[MARKUP, f"2{MARKUP}"], base=(0, 0))
    problem = replace(problem, bases=[Base(MARKUP, (0, 0))], drones=[DroneType(MARKUP)])
    plan = replace(
        scored(problem, [Flight((0,))]),
        skipped=(Skipped(f"2{MARKUP}", f"why {MARKUP}", MARKUP),),
        notes=(MARKUP,),
        violations=(MARKUP,),
        method=MARKUP,
    )
    page = show(plan)
    page.click("#flights tbody tr")
    page.click("#skipped tbody tr")
    for part in ("h1", "header p", ".notes", ".violations", ".assumptions", "#selected", ".rr-tip"):
        assert MARKUP in page.inner_text(part)
    assert f"why {MARKUP}" in page.inner_text("#skipped")
    assert page.locator("img").count() == 0


def test_the_map_zooms_about_the_pointer_and_pans(show):
    page = show(survey())
    dam = site_at(page, 0)
    x, y = on_screen(page, dam)
    scale = page.evaluate("map.view.scale")
    page.mouse.move(x, y)
    page.mouse.wheel(0, -120)
    page.evaluate(
        f"new Promise(done => setInterval(() => map.look.view.scale > {1.4 * scale} && done(), 10))"
    )
    page.mouse.down()
    page.mouse.move(x - 100, y + 40)
    page.mouse.up()
    assert on_screen(page, dam) == pytest.approx([x - 100, y + 40], abs=2)
    page.get_by_label("Fit", exact=True).click()
    assert on_screen(page, dam) == pytest.approx([x, y])


def test_a_tablet_fits_taps_and_pinches(show):
    page = show(survey(), viewport={"width": 768, "height": 1024}, has_touch=True)
    assert page.evaluate("document.documentElement.scrollWidth") == 768
    page.touchscreen.tap(*on_screen(page, site_at(page, 0)))
    assert "dam" in page.inner_text(".rr-tip")
    scale, device = page.evaluate("map.view.scale"), page.context.new_cdp_session(page)
    for kind, apart in (("touchStart", 50), ("touchMove", 100)):
        fingers = [{"x": 380 + side * apart, "y": 500} for side in (-1, 1)]
        device.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
    page.evaluate(SETTLED)
    assert page.evaluate("map.view.scale") == pytest.approx(2 * scale, rel=0.01)


def test_long_tables_come_a_page_at_a_time(show):
    page = show(crowded(3000, 100))
    assert page.locator("#skipped tr[tabindex]").count() == 200
    page.get_by_text("Show more (100 left)").click()
    assert page.locator("#skipped tr[tabindex]").count() == 300
    page.fill("#find input", "2999")
    page.press("#find input", "Enter")
    assert page.inner_text(".rr-tip b") == "2999"


def from_matrices():
    problem = Problem.from_arrays([(0, 0)], base=(0, 0))
    return score_flights(replace(problem, matrices=Matrices([[0, 2], [3, 0]])), [Flight((0,))])


@pytest.mark.parametrize(
    ("make", "expected"),
    [
        (lambda: scored(Problem.from_arrays([], base=(0, 0)), []), "No flights"),
        (from_matrices, "drawn straight"),
    ],
)
def test_unusual_plans_are_shown(show, make, expected):
    page = show(make())
    assert expected in page.inner_text("main")
    assert ink_at(page, page.evaluate("plan.bases[0].at"))[0] > 600


def test_a_plan_shows_itself_in_a_notebook(show):
    page = show(None, f'<meta charset="utf-8">{survey()._repr_html_()}')
    frame = page.frame_locator("iframe")
    frame.locator("#flights tbody tr").nth(1).click()
    assert MARKUP in frame.locator("#selected").inner_text()


def test_the_timeline_keeps_the_clock_and_joins_the_map(show):
    plan = laid_plan(two_stops(day_starts="07:45"), ([0], 0, 0), ([1], 1, 0))
    page = show(plan)
    assert "Ends at 08:49" in page.inner_text("#timetable")
    # A minute in pixels, from the axis.
    eight, later = (page.locator(f".axis time:text('08:{m}')").bounding_box() for m in ("00", "30"))
    scale = (later["x"] - eight["x"]) / 30
    zero = eight["x"] + eight["width"] / 2 - 15 * scale
    for kind, wanted in [("drive", [0, 10, 22, 32, 44, 64]), ("setup", [10, 20, 32, 42]),
                         ("flight", [20, 22, 42, 44])]:  # fmt: skip
        boxes = [bar.bounding_box() for bar in page.locator(f".bar.bar-{kind}").all()]
        edges = [box["x"] + side * box["width"] for box in boxes for side in (0, 1)]
        assert [(x - zero) / scale for x in edges] == pytest.approx(wanted, abs=0.1)

    page.get_by_label("Show the whole job").click()
    road, beside = ink_at(page, [4.3, 0], [4.3, 0.4])
    assert road > beside + 100
    assert "08:17 to 08:29, flight 2" in hover(page, [20, 0])
    page.locator(".bar.bar-flight").nth(1).click()
    assert "far → 2 → far" in page.inner_text("#selected")
    assert "from 08:27:00 to 08:29:00" in page.inner_text("#selected")


def test_a_sheet_prints_on_a_page_a_day(show, tmp_path):
    plan = line_plan(2, 8, 4)
    write_sheet(plan, tmp_path / "sheet.html")
    page = show(plan, html=(tmp_path / "sheet.html").read_text(encoding="utf-8"))
    # Letter is shorter than A4.
    assert len(re.findall(rb"/Type /Page\b", page.pdf(format="Letter"))) == 2


def test_the_page_says_where_data_becomes_safe(show):
    page = show(linked_plan(1.5))
    far, near, last = (" ".join(hover(page, site_at(page, row)).split()) for row in range(3))
    assert "Safe, flight 1 sent at stop 2 (" + " ".join(MARKUP.split()) in far
    assert "Safe, flight 2 on landing" in far
    assert "Data safe sent from here" in near
    assert "Data safe on landing" in last
    page.locator("#flights tbody tr").first.click()
    assert " (sends) → last → home" in page.inner_text("#selected")
    assert "38% before landing, the rest on landing" in page.inner_text("#selected")
