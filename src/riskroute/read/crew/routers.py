"""The JSON in which routing services answer a request for a matrix."""

from typing import Any

from riskroute.runtime.errors import InputError


def router_rows(content: Any, source: str) -> list[list[Any]]:
    """As a table's rows. A bare list of lists is in minutes; every service counts in seconds."""
    if isinstance(content, list) and all(isinstance(row, list) for row in content):
        return [[_cell(own) for own in row] for row in content]
    try:
        if "sources_to_targets" in content:  # Valhalla
            rows = content["sources_to_targets"]
            concise = isinstance(rows, dict)
            rows = rows["durations"] if concise else [[own["time"] for own in row] for row in rows]
        elif "rows" in content:  # Google
            rows = [row["elements"] for row in content["rows"]]
            rows = [[own.get("duration", {}).get("value") for own in row] for row in rows]
        else:  # OSRM, Mapbox and openrouteservice; GraphHopper
            rows = content["durations" if "durations" in content else "times"]
        return [["seconds"], *([_cell(own) for own in row] for row in rows)]
    except (LookupError, TypeError, AttributeError):
        raise InputError(
            f"{source} holds no matrix of drive times: a list of rows in minutes, or a router's "
            "answer with 'durations' or 'times' in seconds"
        ) from None


def _cell(value: Any) -> Any:
    return "no route" if value is None else value
