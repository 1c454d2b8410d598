"""Time to read 100,000 sites: `python -m benchmarks.reading`."""

import json
import tempfile
import time
from pathlib import Path

import numpy as np

from riskroute.read.problem import read_problem

SITES = 100_000


def samples() -> dict[str, str]:
    numbers = np.random.default_rng(1).uniform((39, -77, 1), (40, -76, 99), (SITES, 3)).round(6)
    rows = list(enumerate(numbers.tolist()))
    table = "id,lat,lon,value\n" + "".join(f"s{i},{a},{b},{v}\n" for i, (a, b, v) in rows)
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": [lon, lat]},
            "properties": {"id": f"s{i}", "value": value},
        }
        for i, (lat, lon, value) in rows
    ]
    return {
        "CSV": table,
        "CSV with decimal commas": table.replace(",", ";").replace(".", ","),
        "GeoJSON": json.dumps({"type": "FeatureCollection", "features": features}),
    }


def main() -> None:
    print(f"| {SITES:,} sites | CPU seconds, best of 3 |\n|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "sites")
        for name, text in samples().items():
            path.write_text(text)
            seconds = []
            for _ in range(3):
                started = time.process_time()
                read_problem(path, base=(39.5, -76.5))
                seconds.append(time.process_time() - started)
            print(f"| {name} | {min(seconds):.2f} |")


if __name__ == "__main__":
    main()
