"""A sweep's table as CSV or JSON."""

import json
import math
from typing import Any

from riskroute.files.spreadsheet import csv_text
from riskroute.model.risk import INDEPENDENCE_NOTE
from riskroute.planning.sweeping import Row, Sweep

FORMAT = "riskroute-sweep"
VERSION = 1


def sweep_content(sweep: Sweep) -> dict[str, Any]:
    # JSON has no infinity.
    rows = [
        own._asdict() | ({"value": "inf"} if math.isinf(own.value) else {}) for own in sweep.rows
    ]
    return {
        "format": FORMAT,
        "version": VERSION,
        "vary": sweep.vary,
        "drone_type": sweep.drone_type,
        "interrupted": sweep.interrupted,
        "notes": [*sweep.notes, INDEPENDENCE_NOTE],
        "rows": rows,
    }


def sweep_json(sweep: Sweep) -> str:
    return json.dumps(sweep_content(sweep), indent=2, allow_nan=False) + "\n"


def sweep_csv(sweep: Sweep) -> str:
    """The first header has a prefix, since "flights" may be varied and is a column too."""
    return csv_text([f"vary_{sweep.vary.replace('-', '_')}", *Row._fields[1:]], sweep.rows)


TABLES = {".csv": sweep_csv, ".json": sweep_json}
