"""The speed of simulation, and the size and speed of the report page at 10,000 sites."""

import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from riskroute.model.plan import Flight, Plan, flights_of
from riskroute.report.output import write_report
from riskroute.write.plan_file import save_plan
from tests.browser import CHROMIUM, SETTLED, chromium
from tests.sample_plans import crowded, scored

# Until the frame after the one that shows it.
TIMED = f"""async () => {{
    const start = performance.now();
    ACTION;
    await {SETTLED};
    return performance.now() - start;
}}"""
ACTIONS = {"redraw": "map.redraw()", "select": "select(plan.flights[5])"}


def with_backups(plan: Plan) -> Plan:
    """Three visits a site, by drones that make four flights each. No two sites share all three."""
    order = [site for flight in flights_of(plan) for site in flight.sites]
    count = len(plan.routes)
    groups = [flight.sites for flight in flights_of(plan)]
    groups += [tuple(order[first::step]) for step in (count, count + 1) for first in range(step)]
    drones = [replace(plan.problem.drones[0], flights=4)]
    flights = [Flight(sites, drone=row // 4) for row, sites in enumerate(groups)]
    return scored(replace(plan.problem, drones=drones, max_visits=3), flights)


def time_simulation(folder: Path) -> None:
    print("| `riskroute simulate`, 2,000 sites, 100,000 trials | flights | seconds (target 5) |")
    print("|---|--:|--:|")
    for name, plan in (
        ("30 sites a flight", crowded(2000, 30, share=1)),
        ("three visits a site, four flights a drone", with_backups(crowded(2000, 30, share=1))),
        ("a flight to each site", crowded(2000, 1, share=1)),
    ):
        save_plan(plan, folder / "plan.json")
        command = [sys.executable, "-m", "riskroute", "simulate", folder / "plan.json"]
        start = time.perf_counter()
        subprocess.run([*command, "--trials", "100000"], check=True, stdout=subprocess.DEVNULL)
        print(f"| {name} | {len(plan.routes):,} | {time.perf_counter() - start:.1f} |")


def time_page(folder: Path) -> None:
    actions = " | ".join(f"{action} ms" for action in ACTIONS)
    print(f"\n| page, 10,000 sites, no GPU | write s | MB | load ms | {actions} |")
    print("|---" + "|--:" * (3 + len(ACTIONS)) + "|")
    path = folder / "report.html"
    with chromium() as browser:
        for plan in (crowded(10_000, 60), crowded(10_000, 1)):
            start = time.perf_counter()
            write_report(plan, path)
            cells = [f"{time.perf_counter() - start:.1f}", f"{path.stat().st_size / 1e6:.1f}"]
            page = browser.new_page(viewport={"width": 1440, "height": 900})
            page.goto(path.as_uri())
            page.evaluate(SETTLED)
            cells.append(f"{page.evaluate('performance.now()'):.0f}")
            for action in ACTIONS.values():
                timed = TIMED.replace("ACTION", action)
                cells.append(f"{statistics.median(page.evaluate(timed) for _ in range(5)):.0f}")
            page.close()
            print(f"| {len(plan.routes):,} flights | {' | '.join(cells)} |")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        time_simulation(Path(folder))
        if CHROMIUM is None:
            print("\nThe page is not timed: chromium is not on the PATH.")
        else:
            time_page(Path(folder))


if __name__ == "__main__":
    main()
