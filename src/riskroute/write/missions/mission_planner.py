"""Mission Planner's `QGC WPL 110` text."""

import numpy as np

from riskroute.write.missions.mavlink import ABOVE_SEA, WAYPOINT, Item


def waypoints_text(items: list[Item]) -> str:
    # ArduPilot overwrites row 0 with its own home, so the take-off must not be there.
    home = Item(WAYPOINT, ABOVE_SEA, (0, 0, 0, 0), items[0].at)
    lines = ["QGC WPL 110"]
    for row, item in enumerate([home, *items]):
        params = (param or 0 for param in item.params)
        fields = (row, row == 0, item.frame, item.command, *params, *item.at, item.altitude_m, 1)
        lines.append("\t".join(np.format_float_positional(float(x), trim="-") for x in fields))
    return "\n".join(lines) + "\n"
