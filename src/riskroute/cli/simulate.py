"""`riskroute simulate`"""

from typing import TYPE_CHECKING, Annotated

import typer

from riskroute.cli import options as shared
from riskroute.cli.options import option
from riskroute.cli.printing.console import print_json, print_table
from riskroute.runtime.errors import warn
from riskroute.style.wording import amount, counted

if TYPE_CHECKING:
    from riskroute.model.plan import Plan
    from riskroute.planning.simulation import Simulation

SITES_SHOWN = 5


def command(
    plan_file: shared.PlanFile,
    trials: Annotated[int, option("N", "Times to fly the plan (100,000).")] = 100_000,
    seed: Annotated[int, option("N", "Seeds the random draws (0).")] = 0,
    all_sites: Annotated[
        bool, typer.Option("--all-sites", help="List every visited site's chance of delivery.")
    ] = False,
    as_json: shared.AsJson = False,
) -> None:
    """Fly a plan many times and show the spread of outcomes."""
    from riskroute.model.risk import INDEPENDENCE_NOTE
    from riskroute.planning.simulation import simulate
    from riskroute.read.plan_file import load_plan

    plan = load_plan(plan_file)
    result = simulate(plan, trials=trials, seed=seed)
    for violation in plan.violations:
        warn(f"the plan breaks a rule: {violation}")
    if as_json:
        print_json(_content(plan, result) | {"note": INDEPENDENCE_NOTE})
        return
    _print_outcomes(plan, result)
    _print_delivery(plan, result, all_sites)
    print(f"\n{INDEPENDENCE_NOTE}")


def _content(plan: "Plan", result: "Simulation") -> dict[str, object]:
    figures = {name: value for name, value in vars(result).items() if name != "outcomes"}
    return {"expected_value": plan.expected_value, **figures, "delivery": dict(result.delivery)}


def _print_outcomes(plan: "Plan", result: "Simulation") -> None:
    from riskroute.report.figures import certain_loss, loss_groups, percent, rough

    print(f"Outcome over {counted(result.trials, 'trial')} (seed {result.seed})")
    figures = {
        "mean": f"{amount(result.mean)} (standard error {rough(result.standard_error)})",
        "5th percentile": amount(result.p5),
        "50th percentile": amount(result.p50),
        "95th percentile": amount(result.p95),
        "chance of a net loss": percent(result.chance_of_net_loss),
    }
    exact = {
        "half the risk": amount(result.value_at_half_risk),
        "the risk as assumed": amount(plan.expected_value),
        "twice the risk": amount(result.value_at_double_risk),
    }
    print(*(f"  {name:22}{text}" for name, text in figures.items()), sep="\n")
    print("\nExact expected value of the same flights")
    print(*(f"  {name:22}{text}" for name, text in exact.items()), sep="\n", end="\n\n")
    if certain := certain_loss(result.drones_lost):
        print(certain)
        return
    print_table(
        ["drones lost", "chance", ""],
        [
            (label, percent(chance), "#" * round(40 * chance))
            for label, chance in loss_groups(result.drones_lost, most=12)
        ],
        left=[2],
    )


def _print_delivery(plan: "Plan", result: "Simulation", all_sites: bool) -> None:
    from riskroute.report.figures import percent

    delivery = _by_feature(plan, result)
    sites = sorted(delivery, key=delivery.__getitem__)
    if not all_sites and all(delivery[site] == 1 for site in sites):
        return
    shown = sites if all_sites else sites[:SITES_SHOWN]
    if shown:
        print()
        print_table(
            ["site or area" if plan.problem.parts else "site", "chance of delivery"],
            [(site, percent(delivery[site])) for site in shown],
            left=[0],
        )
    if len(shown) < len(sites):
        print(f"These are the least likely of {len(sites):,} visited; --all-sites lists them all.")
    if shown and plan.problem.parts:
        print("An area's chance is the mean over the ground that the plan flies.")


def _by_feature(plan: "Plan", result: "Simulation") -> dict[str, float]:
    delivery = {site: result.delivery[site] for route in plan.routes for site in route.sites}
    for area in plan.problem.areas:
        flown = [(delivery.pop(own.id), own.area_m2) for own in area.parts if own.id in delivery]
        if total_m2 := sum(m2 for _, m2 in flown):
            delivery[area.id] = sum(chance * m2 for chance, m2 in flown) / total_m2
    return delivery
