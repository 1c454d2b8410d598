"""Reads from a plan how large a typical change in value is, which sets the temperature.

No one number suits all jobs. With little risk, reordering sites changes the value by a millionth
of a site's; when range is scarce, what matters is which sites are left out.
"""

from typing import NamedTuple

import numpy as np

from riskroute.flight.value import (
    within_limits,
)
from riskroute.legs.leg import reach_km
from riskroute.solve.search.state.crews import Crews
from riskroute.solve.search.state.records import (
    NONE,
)
from riskroute.solve.search.strategy.worker import Worker
from riskroute.solve.search.tuning import LONG_ROUTE

# A route that uses this share of a limit is held back by it.
TIGHT = 0.8


class Scales(NamedTuple):
    detour: float  # the cost of one more typical leg
    left_out: float  # the worth of a typical site that the limits keep out; 0 if there is none
    visit_km: float  # what a typical visit adds to a route
    fleet_full: bool  # or every day is
    visit_minutes: float
    work_km: float = 0.0  # what a minute at a site counts as, where time is scarcer than range
    long_routes: bool = False  # as at `LONG_ROUTE`
    scarce_backups: bool = False  # a full fleet cannot make all the backups that would pay


def measure_scales(worker: Worker) -> Scales:
    state, instance = worker.state, worker.instance
    sites, routes = state.sites, state.routes[state.routes.visits > 0]
    if not len(routes):
        km, pace = instance.spacing_km.mean(), state.profiles.minutes_per_km.mean()
        return Scales(0.2 * sites.value.mean(), 0.0, km, False, km * pace)
    profiles, survival = state.profiles[routes.profile], 1 - routes.loss
    visits = (state.nodes.route[: worker.status.first_head] != NONE).reshape(len(sites), -1).sum(1)
    spacing = float(np.average(instance.spacing_km, weights=visits))
    site_to_site = routes.km.sum() / visits.sum()
    spacing = max(min(spacing, site_to_site), 1e-6)
    beyond_cruising = routes.hazard - profiles.flight_hazard - profiles.hazard_per_km * routes.km
    hazard_per_km = profiles.hazard_per_km + beyond_cruising / np.maximum(routes.km, spacing)
    per_km = survival * hazard_per_km * (routes.worth + profiles.drone_value) + profiles.km_cost
    per_km += profiles.minute_cost * profiles.minutes_per_km
    detour = spacing * float(np.average(per_km, weights=routes.visits))

    tight = ~within_limits(profiles, routes, 1 / TIGHT) | (routes.visits >= profiles.max_sites)
    reach = reach_km(state.profiles[:])
    there_and_back = 2 if np.all(state.profiles.takeoff == state.profiles.landing) else 1
    wanting = (visits < sites.capacity) & (there_and_back * sites.remoteness <= reach.max())
    if instance.windowed:
        soonest = sites.remoteness * state.profiles.minutes_per_km.min()
        wanting &= (soonest <= sites.latest) & (sites.earliest + soonest <= instance.longest_day)
        tight |= np.any(wanting & (visits == 0))
    worth = np.where(sites.required & (visits == 0), sites.value.mean(), sites.value)
    worth = (worth * (sites.miss if instance.max_visits > 1 else 1))[wanting]
    crews, types = instance.crews, state.profiles[: len(instance.drones)]
    full = bool(np.all(types.flown >= types.slots))
    if crews is not None:
        long = state.days.minutes > TIGHT * crews.day_minutes
        full = bool(np.all(long | (state.days.free_slots == 0)))
        tight |= long.all()
    left_out = float(worth.mean() * survival.mean()) if tight.any() and len(worth) else 0.0
    visit_km = spacing + float(np.average(instance.own_km, weights=visits))
    with np.errstate(invalid="ignore"):  # a limit of 0
        by_time = routes.minutes / profiles.max_minutes > routes.range_km / profiles.max_range_km
    by_time = (by_time & (crews is None)) | instance.windowed  # days have prices of their own
    work_km = float(np.mean(by_time / profiles.minutes_per_km))
    visit_km += work_km * float(np.average(sites.minutes, weights=visits))
    scarce = crews is None and not instance.windowed and full and left_out > 0
    long_routes = scarce and instance.max_visits == 1 and routes.visits.mean() >= LONG_ROUTE
    backups = scarce and instance.max_visits > 1 and not worker.status.linked
    minutes = visit_km * state.profiles.minutes_per_km.mean()
    return Scales(detour, left_out, visit_km, full, minutes, work_km, bool(long_routes), backups)


def steer_days(worker: Worker, crews: Crews, scales: Scales, scale: float, guided: bool) -> float:
    """Set the prices of time, and return the scale with the crew's cost in it."""
    state, status = worker.state, worker.status
    flying, visits = float(state.routes.minutes.sum()), int(state.routes.visits.sum())
    if not visits:
        return scale
    stops = state.stops[state.stops.first_duty != NONE]
    side_by_side = max(flying / max(stops.minutes.sum(), 1e-9), 1.0)
    pace = flying / max(state.routes.km.sum(), 1e-9)
    visit_minutes = max(min(flying / visits, pace * scales.visit_km), 1e-9)
    long = np.any(state.days.minutes > TIGHT * crews.day_minutes)
    if status.shadow_price and scales.fleet_full and long:
        status.crew_shadow = side_by_side * scales.left_out / visit_minutes
    status.crew_guide = max(
        0.02 * scale / visit_minutes * (not crews.minute_cost), 0.1 * guided * status.crew_shadow
    )
    price = crews.minute_cost + status.crew_guide
    status.minute_price = (0.5 if guided else 0.05) * price / side_by_side
    scale += price * visit_minutes / side_by_side
    status.timetable_warmth = min(price * visit_minutes / scale, 1.0)
    return scale
