"""One script and one style sheet for the map and the panels, which the report and the app share."""

import json
import re
from functools import cache
from importlib.resources import files

from riskroute.style import palette

_MAP = (
    "dom frame geometry plan details marks symbols layers labels grid backgrounds controls "
    "pointer map"
)
_PANELS = "tables profile timeline flight panels"
_COLOURS = {
    "routes": palette.ROUTES,
    "ink": palette.INK,
    "skipped": palette.SKIPPED,
    "waiting": palette.WAITING,
    "drive": palette.DRIVE,
    "link": palette.LINK,
    "no_fly": palette.NO_FLY,
    "hazard": palette.HAZARD,
}
_LICENCE = (
    "/* Leaflet is under the BSD 2-Clause licence: "
    "https://github.com/Leaflet/Leaflet/blob/main/LICENSE */\n"
)


def asset(path: str) -> str:
    return files("riskroute.report").joinpath(path).read_text(encoding="utf-8")


@cache
def script() -> str:
    """It defines `L` and `riskmap`."""
    leaflet = re.sub(r"//# sourceMappingURL=.*", "", _leaflet("leaflet.js"))
    own = [f"map/assets/{name}.js" for name in _MAP.split()]
    own += [f"page/panels/{name}.js" for name in _PANELS.split()]
    return (
        f'{_LICENCE}{leaflet}\nwindow.riskmap = (() => {{\n"use strict";\n'
        f"const COLOURS = {json.dumps(_COLOURS)};\n{''.join(map(asset, own))}"
        "return { PlanMap, panels, element, readPlan };\n})();\n"
    )


@cache
def style() -> str:
    # Its pictures, of a pin and of a control, are not used.
    leaflet = re.sub(r"[\w-]+: url\(.*?\);", "", _leaflet("leaflet.css"))
    own = ("map/assets/map.css", "page/panels/panels.css", "page/panels/timeline.css")
    grounds = (
        f".rr .key.{mark} {{ --fill: {look.fill}; --edge: {look.edge}; }}\n"
        for mark, look in palette.GROUNDS.items()
    )
    return "".join([leaflet, *map(asset, own), *grounds])


def _leaflet(name: str) -> str:
    return files("xstatic.pkg.leaflet").joinpath(f"data/{name}").read_text(encoding="utf-8")
