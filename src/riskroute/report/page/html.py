"""The report as one HTML page that needs no network."""

from collections.abc import Iterable, Sequence
from html import escape
from importlib.resources import files
from string import Template

from riskroute.model.plan import Plan
from riskroute.planning.simulation import Simulation, simulate
from riskroute.report.figures import alike, bound_remark, percent, rough, summary_line
from riskroute.report.page.areas import coverage_html, headline_cards
from riskroute.report.page.assumptions import assumptions
from riskroute.report.page.charts import histogram_html, losses_html
from riskroute.report.page.data import page_json
from riskroute.report.page.timeline import finish_words
from riskroute.report.scene import Scene
from riskroute.runtime.errors import InputError
from riskroute.runtime.version import __version__
from riskroute.style import palette
from riskroute.style.wording import amount, counted

TILE_URL = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
_TILE_CREDIT = (
    '<a class="credit" href="https://www.openstreetmap.org/copyright">'
    "&copy; OpenStreetMap contributors</a>"
)
_SCRIPTS = ("view.js", "draw.js", "details.js", "map.js", "tables.js", "profile.js", "timeline.js")
_MOST_TRIALS = 100_000
_MOST_SIMULATED_FLIGHTS = 30_000_000
_MOST_LINES = 20
_MOST_SITES_IN_NOTEBOOK = 20_000


def page_html(plan: Plan, title: str, *, tiles: bool = False) -> str:
    scene = Scene(plan)
    if tiles and scene.projection.kind != "mercator":
        place = "near a pole" if plan.problem.geographic else "planar (x, y in km)"
        raise InputError(f"there are no street tiles for this plan, which is {place}")
    trials = _MOST_SIMULATED_FLIGHTS // max(len(plan.routes), 1)
    result = simulate(plan, trials=min(max(round(trials, -3), 1000), _MOST_TRIALS))
    problem, mapping = plan.problem, bool(scene.features)
    counts = [(len(scene.features), "area")] * mapping
    counts += [(len(scene.sites), "site")] * bool(len(scene.sites) or not mapping)
    counts.append((len(problem.bases), "base"))
    span = "run" if scene.itinerary.last_day > 1 else "day"
    return Template(_asset("page.html")).substitute(
        title=escape(title),
        subtitle=escape(f"{', '.join(counted(*own) for own in counts)}, method: {plan.method}"),
        images=f"data: {TILE_URL.partition('/{')[0]}" if tiles else "data:",
        style=_asset("page.css") + _asset("timeline.css") + (_ground_css() if mapping else ""),
        violations=_banner("violations", "This plan breaks rules. Do not fly it.", plan.violations),
        notes=_banner("notes", "Notes", plan.notes),
        headline=_headline(scene, result),
        credit=_TILE_CREDIT if tiles else "",
        legend="".join(
            f'<li><i class="key {mark}"></i>{palette.LEGEND[mark]}</li>' for mark in scene.marks()
        ),
        remarks=escape(" ".join(scene.remarks())),
        sought="by name" if mapping else "a site",
        timeline_hidden="" if plan.days else " hidden",
        finish=escape(finish_words(scene.itinerary)) if plan.days else "",
        coverage=coverage_html(plan) if mapping else "",
        skipped="Skipped" if mapping else "Skipped sites",
        odds_hidden="" if plan.routes else " hidden",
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
        assumptions=_items(assumptions(scene)),
        version=__version__,
        data=page_json(scene, TILE_URL if tiles else None),
        script="\n".join(map(_asset, [*_SCRIPTS, *["ground.js"] * mapping, "main.js"])),
    )


def notebook_html(plan: Plan) -> str:
    """The page in a frame, which keeps its styles and the notebook's apart."""
    summary = f"<p>{escape(summary_line(plan))}</p>"
    if len(plan.problem.sites) > _MOST_SITES_IN_NOTEBOOK:
        return f"{summary}<p>Too large to show here: use riskroute.write_report.</p>"
    page = escape(page_html(plan, "Flight plan"))
    return (
        f'{summary}<iframe title="Flight plan" sandbox="allow-scripts" '
        f'style="width:100%;height:860px;border:0" srcdoc="{page}"></iframe>'
    )


def _asset(name: str) -> str:
    return (files("riskroute.report.page") / "assets" / name).read_text(encoding="utf-8")


def _ground_css() -> str:
    return _asset("ground.css") + "".join(
        f".key.{mark} {{ --fill: {look.fill}; --edge: {look.edge}; }}\n"
        for mark, look in palette.GROUNDS.items()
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
