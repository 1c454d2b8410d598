"""The summary of a plan that `plan` and `evaluate` print."""

import math
from collections import Counter
from typing import TYPE_CHECKING

from riskroute.cli.printing.console import plain, print_json, print_table
from riskroute.cli.printing.days import day_lines, print_days
from riskroute.cli.printing.mapping import mapping_lines, print_unfinished
from riskroute.cli.printing.windows import print_windows, window_lines
from riskroute.files.itinerary import Itinerary, exact_clock
from riskroute.model.mapping.tally import Folder, survey_photos, tally
from riskroute.model.plan import Plan, Route, mission_of
from riskroute.model.risk import INDEPENDENCE_NOTE
from riskroute.planning.reasons import KINDS
from riskroute.planning.sending import sent_share
from riskroute.read.tables.headers import listed
from riskroute.style.wording import (
    amount,
    battery_words,
    counted,
    hectare_words,
    share_words,
    wind_words,
)
from riskroute.write.plan_file import plan_content

if TYPE_CHECKING:
    from riskroute.read.account import Account

ROUTES_SHOWN = 12
VIOLATIONS_SHOWN = 20
COLUMNS_SHOWN = 30

_WITHOUT_A_COLUMN = {
    "position": "the geometries",
    "id": "record numbers",
    "value": "1 for each site",
}


def print_summary(plan: Plan, as_json: bool, account: "Account | None" = None) -> None:
    if as_json:
        more = {"gap": plan.gap, "assumption": INDEPENDENCE_NOTE}
        print_json(plan_content(plan) | more | ({"columns": account._asdict()} if account else {}))
        return
    for label, text in _headlines(plan) + (_columns(account) if account else []):
        print(f"{label:<24}{text}")
    print_days(plan)
    if plan.routes:
        print()
        _print_routes(plan)
    print_windows(plan)
    print_unfinished(plan)
    print()
    for note in (*plan.notes, INDEPENDENCE_NOTE):
        print(plain(note))
    if plan.violations:
        print(f"\nThe plan breaks {counted(len(plan.violations), 'rule')}:")
        for violation in plan.violations[:VIOLATIONS_SHOWN]:
            print(f"  {plain(violation)}")
        if len(plan.violations) > VIOLATIONS_SHOWN:
            print("  ... --json lists them all")


def _headlines(plan: Plan) -> list[tuple[str, str]]:
    sites = plan.problem.sites
    folder, sums = Folder(plan.problem.areas), tally(plan)
    visits = Counter(
        site for route in plan.routes for site in route.sites if site not in folder.places
    )
    backed_up = sum(count > 1 for count in visits.values())
    lost = format(plan.expected_losses, ".3g" if plan.expected_losses < 100 else ",.0f")
    lines = [
        ("Expected value", amount(plan.expected_value)),
        ("Upper bound", _bound(plan)),
        ("Expected data returned", f"{amount(plan.expected_data)} of {amount(sites.values.sum())}"),
        ("Expected drones lost", f"{lost} of {plan.drones_used:,}"),
        ("Flights", f"{len(plan.routes):,}, {plan.length_km:,.1f} km in all"),
        (
            "Sites visited",
            f"{sums.visited:,} of {sums.sites:,}" * bool(sums.sites or not plan.problem.areas)
            + f", {backed_up:,} with a backup" * bool(backed_up),
        ),
        *day_lines(plan),
        *window_lines(plan),
        *mapping_lines(plan),
    ]
    if plan.problem.has_link and plan.routes:
        share = share_words(sent_share(plan.problem, plan.routes))
        lines.append(("Sent before landing", f"{share} of the data collected, by value"))
    weather, terrain = plan.problem.weather, plan.problem.terrain
    if weather.wind_ms:
        lines.append(("Wind", wind_words(weather.wind_ms, weather.wind_from_deg)))
    if any(route.altitude_m for route in plan.routes):
        ground = "flat ground; --terrain follows hills"
        lines.append(
            ("Heights above", f"the ground of {plain(terrain.source)}" if terrain else ground)
        )
    areas = folder.places.keys() | {area.id for area in plan.problem.areas}
    kinds = Counter(site.kind for site in plan.skipped if site.id not in areas).most_common()
    lines.append(("Skipped", ", ".join(f"{n:,} {plain(KINDS.get(k, k))}" for k, n in kinds)))
    return [line for line in lines if line[1]]


def _columns(account: "Account") -> list[tuple[str, str]]:
    roles = [
        f"{role}: {listed(names) or _WITHOUT_A_COLUMN[role]}"
        for role, names in account.used.items()
    ]
    lines = [
        ("Read as", "; ".join(roles)),
        ("Time windows read as", account.times),
        ("Columns not used", listed(account.unused, COLUMNS_SHOWN)),
    ]
    lines += [("Dropped by --where", counted(account.filtered_out, "record"))] * bool(
        account.filtered_out
    )
    return [(label, plain(text)) for label, text in lines if text]


def _bound(plan: Plan) -> str:
    if plan.upper_bound is None or plan.gap is None:
        return ""
    # Rounded up, since "within" is a guarantee.
    within = f"within {math.ceil(plan.gap * 1e4) / 100:.2f}% of optimal"
    return f"{amount(plan.upper_bound)}: the plan is {within if plan.gap else 'optimal'}"


def _print_routes(plan: Plan) -> None:
    parts = {part.id: part.area_m2 for part in plan.problem.parts.values()}

    def hectares(route: Route) -> str:
        return hectare_words(sum(parts.get(own, 0) for own in route.sites) / 1e4) if parts else ""

    def photos(route: Route) -> str:
        return f"{survey_photos(route):,}" if parts else ""

    itinerary = Itinerary(plan)

    def day(route: Route) -> str:
        return str(route.day) * (itinerary.last_day > 1)

    def takeoff(route: Route) -> str:
        if plan.problem.has_windows:
            return exact_clock(plan, route.start_min)
        return itinerary.takeoff(route.start_min) * plan.problem.plans_days

    rows = [
        [
            str(number),
            f"{route.drone_type} {route.drone}",
            str(route.flight),
            f"{sum(site not in parts for site in route.sites):,}",
            f"{route.length_km:,.1f}",
            f"{route.minutes:,.0f}",
            f"{route.survival:.4f}",
            amount(route.value),
        ]
        for number, route in enumerate(plan.routes[:ROUTES_SHOWN], 1)
    ]
    header = ["route", "drone", "flight", "sites", "km", "min", "survival", "value"]
    shown = plan.routes[:ROUTES_SHOWN]
    for title, cell in {
        "day": day,
        "take-off": takeoff,
        "battery": _battery,
        "height m": _height,
        "ha": hectares,
        "photos": photos,
    }.items():
        if any(cells := [cell(route) for route in shown]):
            header.append(title)
            rows = [[*row, own] for row, own in zip(rows, cells, strict=True)]
    print_table(header, rows, left=[1])
    if len(plan.routes) > ROUTES_SHOWN:
        print(f"... and {len(plan.routes) - ROUTES_SHOWN:,} more; --out or --json gives them all")


def _battery(route: Route) -> str:
    return "" if route.battery_used is None else battery_words(route.battery_used)


def _height(route: Route) -> str:
    if route.altitude_m is None or (mission := mission_of(route)) is None:
        return ""
    usual, highest = f"{route.altitude_m:,.0f}", f"{mission.highest_m:,.0f}"
    return usual if usual == highest else f"{usual}, up to {highest}"
