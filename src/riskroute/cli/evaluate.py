"""`riskroute evaluate`"""

import typer

from riskroute.cli.options import AsJson, PlanFile


def command(
    plan_file: PlanFile,
    as_json: AsJson = False,
) -> None:
    """Recompute and check a plan, also one edited by hand.

    Exits with 1 if the plan breaks a rule.
    """
    from riskroute.cli.printing.summary import print_summary
    from riskroute.read.plan_file import load_plan

    plan = load_plan(plan_file)
    print_summary(plan, as_json)
    if plan.violations:
        raise typer.Exit(1)
    if not as_json:
        print("The plan breaks no rule.")
