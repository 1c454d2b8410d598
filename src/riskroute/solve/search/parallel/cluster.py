"""Runs lanes of turns on a Dask cluster, with the same results as on threads."""

import threading
import time
import warnings
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError
from typing import TYPE_CHECKING, Any

from riskroute.legs.table import LegTable
from riskroute.model.problem import Problem
from riskroute.runtime.cluster import worker_threads
from riskroute.runtime.errors import warn
from riskroute.solve.run import Run, clock
from riskroute.solve.search.parallel.threads import run_lane
from riskroute.solve.search.state.instance import prepare
from riskroute.solve.search.state.routes import no_routes
from riskroute.solve.search.strategy.cooling import Cooling
from riskroute.solve.search.strategy.effort import Span
from riskroute.solve.search.strategy.turn import Lane, Outcome, Runner, Turn, run_turn

if TYPE_CHECKING:
    from distributed import Client

# A timed lane that is this late, as when Dask restarts it after losing a worker, is given up.
GRACE_SECONDS = 0.4
POLL_SECONDS = 0.01


def warm_up(client: "Client", stop: threading.Event, plain: bool) -> None:
    """Let every worker compile before the clock starts."""
    futures = [
        client.submit(_compile, plain, workers=[worker], allow_other_workers=True, pure=False)
        for worker in client.nthreads()
    ]
    while not all(f.done() for f in futures) and not stop.is_set() and _has_workers(client):
        time.sleep(10 * POLL_SECONDS)
    _results(futures, told=set())


def on_cluster(client: "Client", table: LegTable, run: Run, fallback: Runner) -> Runner:
    # As a task's result the table is sent once, and Dask can restore it if a worker is lost.
    shared_table = _submit(client, LegTable, *table)
    usable, told = True, set[str]()

    def work(lanes: Sequence[Lane], tick: Callable[[], None]) -> list[list[Outcome]]:
        nonlocal usable
        results: list[list[Outcome] | None] = [None] * len(lanes)
        if usable and not run.over:
            futures = [
                _submit(client, _run_remotely, shared_table, _with_legs(lane, None), run.seconds)
                for lane in lanes
            ]
            deadline = max(lane[-1][1].until for lane in lanes) + GRACE_SECONDS
            usable = _wait(client, futures, deadline, run, tick)
            results = _results(futures, told)
            if not usable:
                warn("the cluster has no workers left, so the search goes on here")
        # Past its deadline a lane returns at once, with the plans that it started from.
        missing = [lane for lane, result in zip(lanes, results, strict=True) if result is None]
        redone = iter(fallback(missing, tick))
        return [next(redone) if result is None else result for result in results]

    return work


def _wait(
    client: "Client", futures: list[Any], deadline: float, run: Run, tick: Callable[[], None]
) -> bool:
    """Says whether the cluster still has workers."""
    checked = run.seconds
    while not all(f.done() for f in futures) and run.seconds < deadline and not run.stop.is_set():
        time.sleep(POLL_SECONDS)
        if run.seconds - checked > 0.25:
            checked = run.seconds
            tick()
            if not _has_workers(client):
                return False
    return True


def _has_workers(client: "Client") -> bool:
    try:
        return client.status == "running" and worker_threads(client) > 0
    except (OSError, CancelledError, RuntimeError):
        return False


def _submit(client: "Client", function: Callable[..., Any], *arguments: Any) -> Any:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        return client.submit(function, *arguments, pure=False)


def _results(futures: list[Any], told: set[str]) -> list[Any]:
    """None for each task that is late, lost or failed. A failure not yet `told` is warned of."""

    def result(future: Any) -> Any:
        try:
            return future.result(timeout=10) if future.status in ("finished", "error") else None
        except Exception as error:
            failed = future.status == "error" or not isinstance(error, OSError | CancelledError)
            if failed and repr(error) not in told:
                told.add(repr(error))
                warn(f"a worker of the cluster failed, and its work is done here: {error!r}")
            return None

    return [result(future) for future in futures]


class _Parcel:
    """Hides a lane from Dask, which would otherwise walk through and rebuild its tuples."""

    def __init__(self, lane: Lane) -> None:
        self.lane = lane


def _with_legs(lane: Lane, legs: Any) -> _Parcel:
    return _Parcel([(j._replace(instance=j.instance._replace(legs=legs)), s) for j, s in lane])


def _run_remotely(table: LegTable, parcel: _Parcel, seconds: float) -> list[Outcome]:
    return run_lane(_with_legs(parcel.lane, table).lane, Run(started=clock() - seconds))


def _compile(plain: bool) -> None:
    instance = prepare(Problem.from_arrays([(1, 0), (0, 1)], base=(0, 0)))
    instance.profiles.link_km = -1.0 if plain else 1.0
    run_turn(
        Turn(instance, no_routes(), Cooling(1.0, 1.0), seed=0, starts=1),
        Span(8, float("inf")),
        Run(),
    )
