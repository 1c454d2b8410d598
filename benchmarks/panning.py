"""Frame times of the map with 20,000 sites, in Chromium with no GPU."""

import statistics
import sys
import tempfile
from pathlib import Path

import numpy as np

from riskroute.model.plan import flights_of
from riskroute.report.map.data import routes_data
from riskroute.report.output import write_report
from tests.browser import SETTLED, chromium
from tests.sample_plans import crowded

# A drag round a circle, a step a frame, and then the redrawing as the hand lets go.
DRAG = """async () => {
    const frame = () => new Promise(done => requestAnimationFrame(() => done(performance.now())));
    const send = (type, turn) => map.box.dispatchEvent(new MouseEvent(type, {
        bubbles: true, clientX: 300 + 80 * Math.cos(turn), clientY: 500 + 80 * Math.sin(turn)
    }));
    const before = map.leaflet.getCenter(), times = [await frame()];
    map.leaflet.options.inertia = false;
    send("mousedown", 0);
    for (let step = 1; step <= 120; step++) {
        send("mousemove", step / 12);
        times.push(await frame());
    }
    send("mouseup", 10);
    await frame();
    times.push(await frame());
    if (map.leaflet.getCenter().equals(before)) throw Error("the map did not move");
    return times;
}"""
TIMED = f"""async (routes) => {{
    const start = performance.now();
    ACTION;
    await {SETTLED};
    return performance.now() - start;
}}"""
ACTIONS = {
    "select": "map.select(plan.flights[5])",
    "new routes": "map.showRoutes(routes)",
}


def main(sites: int = 20_000) -> None:
    titles = ["drag: median", "95%", "worst", "let go", *ACTIONS]
    print(f"| {sites:,} sites, ms | zoom | {' | '.join(titles)} |")
    print("|---" + "|--:" * (1 + len(titles)) + "|")
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        path = Path(folder) / "report.html"
        for plan in (crowded(sites, 60), crowded(sites, 1)):
            write_report(plan, path)
            routes = routes_data(plan.problem, flights_of(plan))
            for zoom in (0, 3):
                page = browser.new_page(viewport={"width": 1920, "height": 1080})
                page.goto(path.as_uri())
                page.evaluate(f"void map.leaflet.zoomIn({zoom}, {{animate: false}}); {SETTLED}")
                *frames, let_go = np.diff(page.evaluate(DRAG))
                times = [*np.percentile(frames, [50, 95, 100]), let_go]
                for action in ACTIONS.values():
                    timed = TIMED.replace("ACTION", action)
                    times.append(statistics.median(page.evaluate(timed, routes) for _ in range(3)))
                page.close()
                cells = " | ".join(f"{own:.0f}" for own in times)
                print(f"| {len(plan.routes):,} flights | {2**zoom} | {cells} |", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
