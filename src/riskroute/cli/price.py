"""`riskroute price`: share each flight's cost among the customers on it."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from riskroute.cli import options as shared
from riskroute.cli.options import option
from riskroute.cli.printing.console import plain, print_json, print_table, tell
from riskroute.cli.printing.progress import live_progress
from riskroute.runtime.errors import InputError
from riskroute.style.wording import amount, counted

if TYPE_CHECKING:
    from riskroute.billing.bills import Pricing
    from riskroute.planning.negotiation import Negotiation

# Longer lists are cut short on screen; JSON has them in full.
SHOWN = 20


def command(
    plan_file: shared.PlanFile,
    rule: Annotated[str, option("NAME", "fair (default), proportional or equal.")] = "fair",
    negotiate: Annotated[
        bool, typer.Option("--negotiate", help="First let sites switch routes, and save that plan.")
    ] = False,
    selfish: Annotated[
        bool, typer.Option("--selfish", help="Also allow moves that lower the plan's value.")
    ] = False,
    time_limit: Annotated[float | None, option("S", "Stop negotiating after S seconds.")] = None,
    plan_out: Annotated[
        Path | None, option("FILE", "For the negotiated plan (PLAN.negotiated.json).")
    ] = None,
    out: Annotated[Path | None, option("FILE", "Save the bills as .json or .csv.")] = None,
    as_json: shared.AsJson = False,
) -> None:
    """Share each flight's cost among the customers on it."""
    given = {"--selfish": selfish or None, "--time-limit": time_limit, "--plan-out": plan_out}
    for flag, value in given.items():
        if value is not None and not negotiate:
            raise InputError(f"{flag} only applies with --negotiate")

    from riskroute.billing import bills, rules
    from riskroute.files.inputs import allow_replacing
    from riskroute.planning import negotiation
    from riskroute.read.plan_file import load_plan
    from riskroute.write.bills import bill_paths, bills_content, save_bills
    from riskroute.write.plan_file import save_plan

    rules.check_rule(rule)
    plan = load_plan(plan_file)
    if plan_out is not None:
        allow_replacing(plan_out)  # a plan may replace the one that it follows from
    elif negotiate:
        plan_out = plan_file.with_name(f"{plan_file.stem}.negotiated.json")
    bill_files = () if out is None else bill_paths(out, any(plan.problem.sites.customers))
    _check_outputs(bill_files, plan_file, plan_out)

    outcome = None
    if plan_out is not None:
        with live_progress() as progress:
            outcome = negotiation.negotiate(
                plan, rule, selfish=selfish, time_limit=time_limit, progress=progress
            )
        plan = outcome.plan
        save_plan(plan, plan_out)
        tell(f"Saved the negotiated plan to {plan_out}")
    pricing = bills.price(plan, rule)
    if out is not None:
        written = save_bills(pricing, out, negotiation=outcome)
        tell(f"Saved the bills to {' and '.join(map(str, written))}")

    if as_json:
        print_json(bills_content(pricing, outcome))
        return
    _print_bills(pricing, in_full=out is None)
    if outcome is not None:
        _print_negotiation(outcome)
    _print_verdict(pricing)


def _check_outputs(bill_files: Sequence[Path], plan_file: Path, plan_out: Path | None) -> None:
    from riskroute.files.atomic import check_outputs
    from riskroute.files.inputs import same_file

    plans = [plan_file] if plan_out is None else [plan_file, plan_out]
    for path in bill_files:
        if any(same_file(path, plan) for plan in plans):
            raise InputError(f"{path}: the bills would replace the plan; give --out another name")
    check_outputs([*bill_files, *plans[1:]])


def _print_bills(pricing: "Pricing", in_full: bool) -> None:
    bills = pricing.bills if in_full else pricing.bills[:SHOWN]
    named = bool(pricing.customers)
    rows = [
        [
            bill.id,
            *[bill.customer] * named,
            str(bill.route),
            *map(amount, (bill.received, bill.marginal_cost, bill.charge, bill.utility)),
            "no flight" if bill.alone is None else amount(bill.alone),
        ]
        for bill in bills
    ]
    if rows:
        figures = ["route", "received", "marginal cost", "charge", "utility", "alone"]
        print_table(["site", *["customer"] * named, *figures], rows, left=range(1 + named))
        _print_rest(len(pricing.bills) - len(bills), "the saved file")
        print()
    if named:
        totals = [
            [
                total.customer or "(none)",
                f"{total.served} of {total.sites}",
                *map(amount, (total.received, total.charge, total.utility)),
            ]
            for total in pricing.customers
        ]
        print_table(["customer", "served", "received", "charge", "utility"], totals, left=[0])
        print()


def _print_negotiation(outcome: "Negotiation") -> None:
    from riskroute.planning.negotiation import describe

    rows = [
        [
            move.id,
            str(move.from_route or "none"),
            str(move.to_route or "none"),
            amount(move.gain),
            amount(move.value_change),
        ]
        for move in outcome.moves[:SHOWN]
    ]
    if rows:
        print_table(["moved", "from route", "to route", "own gain", "plan's gain"], rows, left=[0])
        _print_rest(len(outcome.moves) - len(rows), "--json")
        if outcome.route_numbers != tuple(range(1, len(outcome.route_numbers) + 1)):
            print("Moves use the given plan's route numbers; the bills use the new plan's.")
        print()
    print(*describe(outcome), sep="\n")
    if outcome.would_move:
        print(plain(f"Would still move: {', '.join(outcome.would_move[:SHOWN])}"))
        _print_rest(len(outcome.would_move) - SHOWN, "--json")
    print()


def _print_verdict(pricing: "Pricing") -> None:
    from riskroute.model.risk import INDEPENDENCE_NOTE

    routes = len(pricing.plan.routes)
    print(
        f"Rule {pricing.rule}: {counted(len(pricing.bills), 'bill')} on "
        f"{counted(routes, 'route')}, {amount(pricing.total_charge)} in all."
    )
    if unserved := len(pricing.plan.problem.sites) - len(pricing.bills):
        print(f"Not served, and not charged: {counted(unserved, 'site')}.")
    properties = {
        "adds_up": "Charges add up to the cost",
        "no_worse_than_alone": "Nobody does worse than alone"
        + " or withdrawing" * (pricing.rule == "fair"),
        "covers_marginal_cost": "Nobody pays less than their marginal cost",
    }
    for name, wording in properties.items() if routes else ():
        failures = [failure for failure in pricing.failures if failure.property == name]
        verdict = f"fails on {counted(len(failures), 'route')}" if failures else "holds"
        print(f"{wording}: {verdict}.")
        for failure in sorted(failures, key=lambda failure: -failure.amount)[:SHOWN]:
            print(f"  {plain(failure.message)}")
        _print_rest(len(failures) - SHOWN, "--json")
    print(*pricing.notes, INDEPENDENCE_NOTE, sep="\n")


def _print_rest(count: int, where: str) -> None:
    if count > 0:
        print(f"... and {count:,} more in {where}")
