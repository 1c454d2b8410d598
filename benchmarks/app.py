"""The app's three targets, through `riskroute serve` and Chromium with no GPU."""

import statistics
import subprocess
import sys
import tempfile
from contextlib import contextmanager

import numpy as np

from benchmarks.panning import DRAG
from tests.app.browser.user import MAP, User
from tests.app.serving import Client
from tests.browser import SETTLED, chromium
from tests.tile_server import tile_server

BASE = (52.0, 5.0)
RUNS = 5

# From the click to the frame after the one in which the map has painted routes.
FIRST_ROUTES = f"""async () => {{
    const painted = new Promise(done => map.on("paint", () => map.live?.length && done()));
    const start = performance.now();
    document.querySelector("#run .go button").click();
    await painted;
    await {SETTLED};
    return performance.now() - start;
}}"""
# From a change in a cell to the frame that shows the server's answer.
EDIT = f"""async (value) => {{
    const cell = document.querySelector(".site-table input"), start = performance.now();
    cell.value = value;
    cell.dispatchEvent(new Event("change"));
    do await new Promise(requestAnimationFrame); while (document.body.ariaBusy == "true");
    await {SETTLED};
    return performance.now() - start;
}}"""
TAB = f"""async (place) => {{
    const start = performance.now();
    document.querySelectorAll("#side .tab")[place].click();
    await {SETTLED};
    return performance.now() - start;
}}"""
FRAMES = """async () => {
    const times = [performance.now()];
    while (times.at(-1) < times[0] + 3000) {
        await new Promise(requestAnimationFrame);
        times.push(performance.now());
    }
    return times;
}"""


def sites_file(count: int, seed: int) -> str:
    """Made up, in a square of 4 km."""
    random = np.random.default_rng(seed)
    rows = np.column_stack(
        [BASE + random.uniform(-1, 1, (count, 2)) * (0.018, 0.029), random.integers(1, 10, count)]
    )
    return "lat,lon,value\n" + "".join(f"{a:.6f},{b:.6f},{value:g}\n" for a, b, value in rows)


@contextmanager
def served():
    command = [sys.executable, "-m", "riskroute", "serve", "--port", "0", "--no-browser"]
    with (
        tempfile.TemporaryDirectory() as folder,
        tile_server() as tiles,
        subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as server,
    ):
        try:
            address = server.stdout.readline().strip()
            # The page starts on the last background added, so no provider is asked for tiles.
            Client(address).post("backgrounds", url=tiles.url + "/map/{z}/{x}/{y}")
            yield address
        finally:
            server.terminate()


@contextmanager
def job(browser, address: str, sites: int, seed: int = 0):
    client = Client(address)
    client.post("new")
    client.drop({f"sites-{sites}-{seed}.csv": sites_file(sites, seed)})
    client.set("bases.0.at", BASE)
    client.set("drones.0.model", "mavic3e")
    user = User(browser, address)
    user.page.evaluate(f"async () => {{ window.map = {MAP}; }}")
    yield user
    client.post("stop")
    client.wait()
    user.context.close()
    assert user.faults == [], user.faults


def first_routes(browser, address: str) -> None:
    seconds = []
    for seed in range(RUNS + 1):
        with job(browser, address, 500, seed) as user:
            seconds.append(user.page.evaluate(FIRST_ROUTES) / 1000)
    first, *rest = seconds
    print(
        f"First routes for 500 sites: {statistics.median(rest):.2f} s (median of {RUNS}),"
        f" {max(rest):.2f} s at worst, and {first:.2f} s straight after the server's start.\n"
    )


def row(user: User, title: str) -> None:
    page = user.page
    longest = np.diff(page.evaluate(FRAMES)).max()
    *frames, let_go = np.diff(page.evaluate(DRAG))
    tab = max(page.evaluate(TAB, place) for place in (0, 2, 1))
    edit = statistics.median(page.evaluate(EDIT, 20 + step) for step in range(3))
    for _ in range(3):
        user.press("Undo")
    times = [*np.percentile(frames, [50, 95]), let_go, longest, tab, edit]
    print(f"| {title} | {' | '.join(f'{own:.0f}' for own in times)} |", flush=True)


def search(user: User) -> None:
    user.find("combobox", "Search time").select_option(label="10 min")
    user.page.evaluate(FIRST_ROUTES)


def responsiveness(browser, address: str, many: int) -> None:
    print("| ms | drag: median | 95% | let go | longest frame | open a tab | edit a site |")
    print("|---" + "|--:" * 6 + "|")
    with job(browser, address, 500) as user:
        search(user)
        row(user, "500 sites, during a search")
    with job(browser, address, many) as user:
        search(user)
        row(user, f"{many:,} sites, during a search")
        user.press("Stop")
        user.find("button", "Download missions").wait_for(timeout=300_000)
        row(user, f"{many:,} sites, planned")
        user.map("map.setBackground('plain')")
        row(user, "the same on the plain background")


def main(many: int = 20_000) -> None:
    with served() as address, chromium() as browser:
        first_routes(browser, address)
        responsiveness(browser, address, many)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
