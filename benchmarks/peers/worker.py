"""One process of a peer. Reads a job as JSON from standard input and writes its routes likewise."""

import importlib
import json
import sys
from collections import deque

from benchmarks.peers.models import Job, Routes, Start

# A typical route's size, its hazard, and its length over its sites' distance if that is to count.
SWEEP = (
    (1.0, 1.1, 2.4),
    (1.25, 1.1, 2.4),
    (1.1, 1.1, 2.1),
    (0.8, 1.1, 2.4),
    (1.0, 1.1, None),
    (0.75, 0.9, None),
)
SWEEP_SHARE = 0.3
# How many sites a route may gain in a refit, and whether its marginal costs are kept exact.
REFIT_KINDS = ((1, False), (0, False), (1, True), (2, False), (0, True))
MISLEADING = 0.9  # a kind of refit that keeps less of the value is not tried again


def best_routes(job: Job, solver, seconds: float, share: slice) -> Routes:
    """Sweep, go on with the best setting, and then refit the model to the routes found."""
    settings = SWEEP[share]
    tried = []
    for size, hazard, winding in settings:
        km = hazard / job.hazard_per_km
        model = job.by_distance(size, km, winding) if winding else job.alike(size, km)
        found = solver.collect(model, None, seconds * SWEEP_SHARE / len(settings))
        tried.append((model, found, job.typical_route(size, km)))
        if solver.seconds > seconds * (SWEEP_SHARE + solver.settle_share):
            break
    model, found, spare = max(tried, key=lambda each: job.value(each[1].routes))
    settled = solver.collect(
        model, found, min(seconds * solver.settle_share, seconds - solver.seconds)
    )
    best = job.paying(max(found.routes, settled.routes, key=job.value))
    each = seconds * (1 - SWEEP_SHARE - solver.settle_share) / solver.refits
    kinds = deque(REFIT_KINDS)
    while best and (left := seconds - solver.seconds) > each / 10:
        kind = kinds.popleft()
        model = job.refitted(best, *kind, spare)
        found = solver.collect(model, Start(best, list(range(len(best)))), min(each, left))
        if job.value(found.routes) > MISLEADING * job.value(best) or not kinds:
            kinds.append(kind)
        best = job.paying(max(best, found.routes, key=job.value))
    return best


def main() -> None:
    request = json.load(sys.stdin)
    job, seconds, worker = Job(**request["job"]), request["seconds"], request["worker"]
    solver = importlib.import_module(f"benchmarks.peers.with_{request['peer']}").Solver(job, worker)
    if job.range_km is None:
        routes = best_routes(job, solver, seconds, slice(worker, None, request["workers"]))
    elif job.work:
        routes = [route for route in solver.serve_all(seconds) if route]
    else:
        routes = job.paying(solver.orienteer(seconds))
    json.dump({"routes": routes, "seconds": solver.seconds}, sys.stdout)


if __name__ == "__main__":
    main()
