"""What the summary says of a plan's time windows."""

from riskroute.cli.printing.console import print_table
from riskroute.cli.printing.days import short
from riskroute.files.itinerary import exact_clock
from riskroute.files.windows import timed_visits, wait_words
from riskroute.model.plan import Plan
from riskroute.style.wording import counted

VISITS_SHOWN = 12


def window_lines(plan: Plan) -> list[tuple[str, str]]:
    if not (plan.problem.has_windows and plan.routes):
        return []
    waits = [sum(route.waits) for route in plan.routes if any(route.waits)]
    words = f"{wait_words(sum(waits))} on {counted(len(waits), 'flight')}" if waits else "none"
    return [("Waiting in the air", words)]


def print_windows(plan: Plan) -> None:
    visits = [
        (number, own)
        for number, route in enumerate(plan.routes, 1)
        for own in timed_visits(plan, route)
    ]
    if not visits:
        return
    rows = [
        [
            str(number),
            short(own.name),
            own.window,
            exact_clock(plan, own.start_min),
            wait_words(own.wait_min) if own.wait_min else "",
        ]
        for number, own in visits[:VISITS_SHOWN]
    ]
    print()
    print_table(["route", "site", "window", "work starts", "waits first"], rows, left=[1, 2])
    if len(visits) > len(rows):
        print(f"... and {len(visits) - len(rows):,} more; --out or --json gives them all")
