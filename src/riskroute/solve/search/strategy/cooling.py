"""Drives the compiled annealer in batches short enough to keep to a deadline and hear Ctrl-C."""

import math
from typing import NamedTuple

from riskroute.solve.run import Run
from riskroute.solve.search.state.empty import set_manner
from riskroute.solve.search.strategy.effort import Span
from riskroute.solve.search.strategy.scales import measure_scales, steer_days
from riskroute.solve.search.strategy.worker import Worker
from riskroute.solve.search.tuning import GUIDING_PRICE, ON_LONG_ROUTES

BATCH_SECONDS = 0.02
COOLING_STEPS = 24
POOL_FROM = 0.3  # of the way; hotter routes are too rough to be of use


class Cooling(NamedTuple):
    """First and last temperature, as shares of a typical change in value."""

    hot: float
    cold: float
    guided: bool = True  # whether to steer towards slack where range is scarce


def cool(worker: Worker, cooling: Cooling, span: Span, run: Run, pooling: bool = False) -> int:
    """Anneal for the span, and return the number of iterations."""
    status, started = worker.status, run.seconds
    scales = measure_scales(worker)
    scale, status.work_km = scales.detour, scales.work_km
    status.visit_minutes = scales.visit_km * worker.state.profiles.minutes_per_km.mean()
    if scales.long_routes:
        set_manner(status, ON_LONG_ROUTES)
    if scales.left_out and (scales.fleet_full or worker.random.random() < 0.5):
        status.shadow_price = scales.left_out / scales.visit_km
        # While a day has room, such prices would only close stops that pay.
        if cooling.guided and (scales.fleet_full or worker.instance.crews is None):
            status.km_price = GUIDING_PRICE * status.shadow_price
            scale = max(scale, 1.5 * 4 ** worker.random.random() * scales.left_out)
    if worker.instance.crews is not None:
        scale = steer_days(worker, worker.instance.crews, scales, scale, cooling.guided)
    done, batch = 0, 16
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
        status.pooling = pooling and progress >= POOL_FROM
        worker.anneal(batch, scale * cooling.hot * (cooling.cold / cooling.hot) ** progress)
        done += batch
        aim = min(BATCH_SECONDS, (span.until - started) / COOLING_STEPS)
        batch = max(1, min(4 * batch, int(batch * aim / max(run.seconds - now, 1e-6))))
    return done
