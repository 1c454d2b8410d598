"""Drives the compiled annealer in batches short enough to keep to a deadline and hear Ctrl-C."""

import math
from typing import NamedTuple

from riskroute.solve.run import Run
from riskroute.solve.search.state.empty import set_manner
from riskroute.solve.search.strategy.effort import Span
from riskroute.solve.search.strategy.scales import measure_scales, steer_days
from riskroute.solve.search.strategy.worker import Worker
from riskroute.solve.search.tuning import GUIDING_PRICE, ON_LONG_ROUTES, WITH_SCARCE_BACKUPS, Manner

BATCH_SECONDS = 0.02
COOLING_STEPS = 24
POOL_FROM = 0.3  # of the way; hotter routes are too rough to be of use


class Cooling(NamedTuple):
    """First and last temperature, as shares of a typical change in value."""

    hot: float
    cold: float
    guided: bool = True  # whether to steer towards slack where range is scarce
    manner: Manner | None = None  # instead of the one that suits the job


def cool(worker: Worker, cooling: Cooling, span: Span, run: Run, pooling: bool = False) -> int:
    """Anneal for the span, and return the number of iterations."""
    status = worker.status
    scales = measure_scales(worker)
    scale, status.work_km = scales.detour, scales.work_km
    status.visit_minutes = scales.visit_minutes
    if cooling.manner is not None:
        set_manner(status, cooling.manner)
    elif scales.long_routes or scales.scarce_backups:
        set_manner(status, ON_LONG_ROUTES if scales.long_routes else WITH_SCARCE_BACKUPS)
    if scales.left_out and (scales.fleet_full or worker.random.random() < 0.5):
        status.shadow_price = scales.left_out / scales.visit_km
        # While a day has room, such prices would only close stops that pay.
        if cooling.guided and (scales.fleet_full or worker.instance.crews is None):
            status.km_price = GUIDING_PRICE * status.shadow_price
            warmth = 1.5 * 4 ** worker.random.random()
            if scales.scarce_backups:
                warmth, status.km_price = 0.9, status.km_price / 2
            scale = max(scale, warmth * scales.left_out)
    if worker.instance.crews is not None:
        scale = steer_days(worker, worker.instance.crews, scales, scale, cooling.guided)
    hot, cold = scale * cooling.hot, scale * cooling.cold
    return anneal_for(worker, hot, cold, span, run, POOL_FROM if pooling else math.inf)


def anneal_for(
    worker: Worker, hot: float, cold: float, span: Span, run: Run, pool_from: float
) -> int:
    """Between these temperatures, pooling routes from this share of the way."""
    done, batch, started = 0, 16, run.seconds
    while not run.stop.is_set():
        now = run.seconds
        if done >= span.iterations or now >= span.until:
            break
        progress = (now - started) / (span.until - started)
        if math.isfinite(span.iterations):
            # The temperature changes at fixed counts, so that batch sizes cannot alter the result.
            step = math.ceil(span.iterations / COOLING_STEPS)
            progress = max(progress, done // step / (COOLING_STEPS - 1))
            batch = min(batch, step - done % step, math.ceil(span.iterations) - done)
        worker.status.pooling = progress >= pool_from
        worker.anneal(batch, hot * (cold / hot) ** progress if hot else 0.0)
        done += batch
        aim = min(BATCH_SECONDS, (span.until - started) / COOLING_STEPS)
        batch = max(1, min(4 * batch, int(batch * aim / max(run.seconds - now, 1e-6))))
    return done
