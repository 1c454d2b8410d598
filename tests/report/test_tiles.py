"""Backgrounds, from a stand-in for the tile servers."""

import math
import re

import pytest

from riskroute import InputError
from riskroute.report.map.tiles import backgrounds, own_tiles
from riskroute.report.page import html
from tests.report.looking import colours_at
from tests.sample_plans import MARKUP, across_the_antimeridian, survey
from tests.tile_server import tile_server

CREDIT = ".rr-credit"


@pytest.fixture(scope="module")
def server():
    with tile_server() as own:
        yield own


@pytest.fixture
def page(browser, server, monkeypatch):
    moved = [
        own | {"host": server.url, "url": f"{server.url}/{own['host'][8:]}/{{z}}/{{x}}/{{y}}"}
        for own in backgrounds()
    ]
    monkeypatch.setattr(html, "backgrounds", lambda: moved)
    server.asked, faults = [], []
    page = browser.new_page(viewport={"width": 700, "height": 800})
    page.on("pageerror", lambda error: faults.append(error))
    yield page
    page.close()
    assert faults == []


def test_a_file_asks_for_no_tile_unbidden_and_never_asks_openstreetmap(page, server, tmp_path):
    (tmp_path / "r.html").write_text(html.page_html(survey(), ""), encoding="utf-8")
    page.goto((tmp_path / "r.html").as_uri())
    page.get_by_role("button", name="Background").click()
    offered = page.inner_text(".rr-choices")
    assert ("Aerial, Switzerland" in offered, "USA" in offered, server.asked) == (True, False, [])
    page.get_by_label("Street map").click()
    page.locator(CREDIT).get_by_text("BKG").wait_for()
    assert {own[0] for own in server.asked} == {"sgx.geodatenzentrum.de"}
    # 47 N 8 E in Web Mercator: (8 + 180) / 360, and (1 - asinh(tan 47) / pi) / 2.
    z = int(server.asked[0][1])
    home = [str(math.floor(share * 2**z)) for share in (0.52222222, 0.35172623)]
    assert home in [list(own[2:4]) for own in server.asked]

    lost = own_tiles(server.url + "/none/{z}/{x}/{y}", MARKUP)
    page.evaluate("(own) => map.addBackground(own)", lost)
    page.locator(CREDIT).get_by_text("Your tiles: not available").wait_for()
    assert page.locator(".leaflet-grid-pane span").first.is_visible()
    page.evaluate("(own) => map.addBackground(own)", lost | {"url": server.url + "/a/{z}/{x}/{y}"})
    page.locator(CREDIT).get_by_text(MARKUP).wait_for()


def test_a_served_page_opens_on_openstreetmap_and_takes_an_overlay(page, server):
    server.page = html.page_html(across_the_antimeridian(), "", tiles=True)
    page.goto(server.url)
    page.locator(CREDIT).get_by_text("OpenStreetMap contributors").wait_for()
    hosts, zooms, columns, _, referrers = map(set, zip(*server.asked, strict=True))
    assert (hosts, referrers) == ({"tile.openstreetmap.org"}, {server.url + "/"})
    assert {"0", str(2 ** int(*zooms) - 1)} <= columns

    corners = [(-16.81, 179.995), (-16.79, -179.98)]
    overlay = {"url": server.url + "/a/b/c/d", "bounds": corners, "opacity": 1}
    page.evaluate("(own) => { map.setBackground('plain'); map.setOverlay(own) }", overlay)
    page.evaluate("document.querySelector('.leaflet-image-layer').decode()")
    places = page.evaluate(
        "[[-16.8, -179.995], [-16.808, 179.993]].map((at) => map.frame.project(at))"
    )
    assert [own == [0, 128, 0] for own in colours_at(page, *places)] == [True, False]


def test_every_source_is_credited_and_needs_no_key():
    for own in backgrounds():
        assert own["url"].replace("{s}", "*").startswith(own["host"] + "/")
        assert own["host"].startswith("https://")
        assert sorted(re.findall(r"\{(\w+)\}", own["url"])) == ["x", "y", "z"]
        assert "key" not in own["url"].lower()
        assert any(words and link for words, link in own["credit"])


def test_a_users_address_gives_the_host_to_allow():
    own = own_tiles(" HTTPS://{s}.Example.org:8443/t/{z}/{x}/{-y}{r}.png?key=1 ")
    assert own["host"] == "https://*.example.org:8443"


@pytest.mark.parametrize(
    ("address", "cause"),
    [
        ("file:///tiles/{z}/{x}/{y}.png", "http or https"),
        ("https://a.example;script-src/{z}/{x}/{y}", "http or https"),
        ("https://me:word@a.example/{z}/{x}/{y}", "http or https"),
        ("https://a.example/{z}/{x}/{y}?key={apikey}", "has {apikey}"),
        ("https://a.example/12/2138/1440.png", "needs {z}"),
    ],
)
def test_an_address_that_cannot_work_is_refused(address, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        own_tiles(address)
