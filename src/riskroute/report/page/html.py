"""The report as one HTML page that needs no network."""

import base64
import hashlib
import json
from html import escape
from string import Template

from riskroute.model.plan import Plan
from riskroute.report.figures import summary_line
from riskroute.report.map.tiles import backgrounds
from riskroute.report.page import bundle
from riskroute.report.page.data import plan_data
from riskroute.report.page.sections import sections
from riskroute.report.scene import Scene
from riskroute.runtime.errors import InputError
from riskroute.runtime.version import __version__
from riskroute.style.wording import counted

_MOST_SITES_IN_NOTEBOOK = 20_000


def page_html(plan: Plan, title: str, *, tiles: bool = False) -> str:
    """With `tiles` it opens on a street map. Else it asks for none until its reader picks one."""
    scene = Scene(plan)
    offered = backgrounds() if scene.projection.kind == "mercator" else []
    if tiles and not offered:
        place = "near a pole" if plan.problem.geographic else "planar (x, y in km)"
        raise InputError(f"there are no street tiles for this plan, which is {place}")
    mapping = bool(scene.features)
    counts = [(len(scene.features), "area")] * mapping
    counts += [(len(scene.sites), "site")] * bool(len(scene.sites) or not mapping)
    counts.append((len(plan.problem.bases), "base"))
    options = {"backgrounds": offered, "background": "street" if tiles else "plain"}
    data = json.dumps(
        plan_data(scene) | {"options": options}, separators=(",", ":"), allow_nan=False
    )
    script = bundle.script() + bundle.asset("page/assets/main.js")
    return Template(bundle.asset("page/assets/page.html")).substitute(
        sections(scene),
        title=escape(title),
        subtitle=escape(f"{', '.join(counted(*own) for own in counts)}, method: {plan.method}"),
        digest=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        images=" ".join(dict.fromkeys(["data:", *(own["host"] for own in offered)])),
        style=bundle.style() + bundle.asset("page/assets/page.css"),
        kind="mapping" if mapping else "",
        sought="by name" if mapping else "a site",
        skipped="Skipped" if mapping else "Skipped sites",
        version=__version__,
        # With no "<" left, no text can close the script element or open a comment in it.
        data=data.replace("<", "\\u003c"),
        script=script,
    )


def notebook_html(plan: Plan) -> str:
    """The page in a frame, which keeps its styles and the notebook's apart."""
    summary = f"<p>{escape(summary_line(plan))}</p>"
    if len(plan.problem.sites) > _MOST_SITES_IN_NOTEBOOK:
        return f"{summary}<p>Too large to show here: use riskroute.write_report.</p>"
    page = escape(page_html(plan, "Flight plan"))
    return (
        f'{summary}<iframe title="Flight plan" sandbox="allow-scripts allow-popups" '
        f'style="width:100%;height:860px;border:0" srcdoc="{page}"></iframe>'
    )
