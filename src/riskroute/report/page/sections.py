"""The parts of a plan's page that need no script, as HTML in which users' text is escaped."""

from collections.abc import Iterable, Sequence
from html import escape
from string import Template

from riskroute.model.plan import Plan
from riskroute.planning.simulation import Simulation, simulate
from riskroute.report.figures import alike, bound_remark, percent, rough
from riskroute.report.page.areas import headline_cards
from riskroute.report.page.assumptions import assumptions
from riskroute.report.page.bundle import asset
from riskroute.report.page.charts import histogram_html, losses_html
from riskroute.report.scene import Scene
from riskroute.style.wording import amount, counted

_MOST_TRIALS = 100_000
_MOST_SIMULATED_FLIGHTS = 30_000_000
_MOST_LINES = 20


def sections(shown: Plan | Scene) -> dict[str, str]:
    scene = shown if isinstance(shown, Scene) else Scene(shown)
    plan = scene.plan
    trials = _MOST_SIMULATED_FLIGHTS // max(len(plan.routes), 1)
    result = simulate(plan, trials=min(max(round(trials, -3), 1000), _MOST_TRIALS))
    broken = _banner("violations", "This plan breaks rules. Do not fly it.", plan.violations)
    return {
        "banners": broken + _banner("notes", "Notes", plan.notes),
        "headline": f'<dl class="headline">{_headline(scene, result)}</dl>',
        "odds": _odds(scene, result) if plan.routes else "",
        "assumptions": f'<ul class="assumptions">{_items(assumptions(scene))}</ul>',
    }


def _odds(scene: Scene, result: Simulation) -> str:
    plan, span = scene.plan, "run" if scene.itinerary.last_day > 1 else "day"
    return Template(asset("page/panels/odds.html")).substitute(
        trials=f"{result.trials:,}",
        histogram=histogram_html(result),
        loss_key='<i class="key loss"></i>net loss' if result.chance_of_net_loss else "",
        percentiles=_facts(
            (f"Bad {span}", "5th percentile", result.p5),
            (f"Typical {span}", "median", result.p50),
            (f"Good {span}", "95th percentile", result.p95),
        ),
        sensitivity=_facts(
            ("Half the risk", "", result.value_at_half_risk),
            ("As assumed", "", plan.expected_value),
            ("Twice the risk", "", result.value_at_double_risk),
        ),
        losses=losses_html(result.drones_lost),
    )


def _items(lines: Iterable[str]) -> str:
    return "".join(f"<li>{escape(line)}</li>" for line in lines)


def _banner(kind: str, heading: str, lines: Sequence[str]) -> str:
    if not lines:
        return ""
    shown, more = lines[:_MOST_LINES], lines[_MOST_LINES:]
    rest = f"<details><summary>{len(more):,} more</summary><ul>{_items(more)}</ul></details>"
    return (
        f'<section class="banner {kind}"><h2>{heading}</h2><ul>{_items(shown)}</ul>'
        f"{rest if more else ''}</section>"
    )


def _facts(*rows: tuple[str, str, float]) -> str:
    figures = alike([value for _, _, value in rows])
    return "".join(
        f'<tr><th scope="row">{name} <small>{remark}</small></th><td>{figure}</td></tr>'
        for (name, remark, _), figure in zip(rows, figures, strict=True)
    )


def _headline(scene: Scene, result: Simulation) -> str:
    plan = scene.plan
    visited, backed_up = int((scene.visits > 0).sum()), int((scene.visits > 1).sum())
    minutes = sum(route.minutes for route in plan.routes)
    airborne = f"{rough(minutes)} min" if minutes < 120 else f"{rough(minutes / 60)} h"
    costs = plan.expected_data - plan.expected_value
    balance = f"{rough(plan.expected_data)} in data less {rough(costs)} in costs"
    trials = f"in {result.trials:,} trials"
    of_all = f"of {len(scene.visits):,}" + (f"; {backed_up:,} with backup" if backed_up else "")
    cards = (
        ("Expected value", amount(plan.expected_value), bound_remark(plan) or balance),
        *(headline_cards(plan) if scene.features else ()),
        *[("Sites visited", f"{visited:,}", of_all)] * bool(len(scene.sites) or not scene.features),
        ("Flights", f"{len(plan.routes):,}", f"by {counted(plan.drones_used, 'drone')}"),
        ("Distance", f"{rough(plan.length_km)} km", f"{airborne} in the air"),
        (
            "Expected drones lost",
            rough(plan.expected_losses),
            f"{percent(result.drones_lost[0])} of trials lose none",
        ),
        ("Chance of a net loss", percent(result.chance_of_net_loss), trials),
    )
    return "".join(
        f"<div><dt>{name}</dt><dd><b>{escape(figure)}</b>{escape(remark)}</dd></div>"
        for name, figure, remark in cards
    )
