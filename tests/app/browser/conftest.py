import pytest

from tests.app.browser.user import LAPTOP, TABLET, User
from tests.app.serving import Client, serving
from tests.browser import CHROMIUM, chromium
from tests.tile_server import tile_server


@pytest.fixture(scope="module")
def world(tmp_path_factory):
    if CHROMIUM is None:
        pytest.skip("the page is tested in Chromium, which is not on the PATH")
    folder = tmp_path_factory.mktemp("folder")
    with (
        tile_server() as tiles,
        serving(folder, tiles=tiles.url + "/map/{z}/{x}/{y}") as address,
        chromium() as browser,
    ):
        yield browser, address, folder, tiles


@pytest.fixture
def server(world):
    client = Client(world[1])
    client.post("new")
    return client


@pytest.fixture(scope="module")
def users():
    """One for each device, as a browser's window is slow to open."""
    return {}


@pytest.fixture
def visit(world, server, users):
    """Any error, dialog or request that leaves loopback fails the test."""

    def open_page(sites=None, device="laptop"):
        if sites:
            server.drop({"sites.csv": sites})
            server.set("bases.0.at", [52, 5])
            server.set("drones.0.model", "mavic3e")
        if device in users:
            users[device].page.evaluate("localStorage.clear()")
            users[device].reload()
        else:
            users[device] = User(*world[:2], **{"laptop": LAPTOP, "tablet": TABLET}[device])
        if sites:  # tiles are slow to paint without a GPU
            users[device].map("map.backgrounds.pick({ id: 'plain' })")
        return users[device]

    yield open_page
    faults = [user.faults.pop() for user in users.values() for _ in user.faults[:]]
    assert faults == []
