"""Colours that stay apart for colour-blind people. Shape and pattern repeat what they say."""

from typing import NamedTuple

# From Okabe and Ito's and Paul Tol's schemes, without the reds and yellows that zones use.
ROUTES = ("#0072b2", "#009e73", "#aa3377", "#332288", "#56b4e9", "#8a6d1d", "#cc79a7", "#225555")
INK = "#17212b"
SKIPPED = "#6b7580"
WAITING = "#3d5166"  # a site, before there is a plan
DRIVE = "#a9b1b9"
LINK = "#6a5a9e"
NO_FLY = "#d55e00"
HAZARD = "#e69f00"
GROUND = "#f8f9f7"
GRID = "#e4e7e6"


class Look(NamedTuple):
    fill: str
    edge: str
    hatch: str = ""  # as matplotlib writes it


# The plain ones differ in lightness. No hatch runs one way only, as survey lines do.
GROUNDS = {
    "covered": Look("#d9eed9", "#8dbb94"),
    "wanted": Look("#e1f0f9", "#0072b2"),
    "done": Look("#aab3bc", "#56616c"),
    "uncovered": Look("#ffffff", "#8d97a1", "+"),
    "blocked": Look("#fbe0cc", "#a84a00", "x"),
}

LEGEND = {
    "base": "Base",
    "launch": "Launch point",
    "drive": "Drive",
    "flight": "Flight",
    "lines": "Survey line",
    "transit": "Transit or turn",
    "covered": "Covered by this plan",
    "wanted": "To be mapped",
    "done": "Done earlier",
    "uncovered": "Not covered",
    "blocked": "Blocked by a zone",
    "site": "Site",
    "backup": "Site with backup",
    "skipped": "Skipped site",
    "radius": "Flight radius",
    "link": "Radio range",
    "sends": "Sends its data",
    "no_fly": "No-fly zone",
    "hazard": "Hazard zone",
    "overhead": "Zone above the flights",
    "tall": "Tall site or obstacle",
}


def route_colour(row: int) -> str:
    return ROUTES[row % len(ROUTES)]
