"""Sets up and drives the annealing of the drives alone, from a sample of real flights."""

import numpy as np

from riskroute.flight.launching import drives
from riskroute.legs.leg import reach_km
from riskroute.model.arrays import Bools, Floats, Ints
from riskroute.model.plan import Plan, deliveries, flights_of
from riskroute.runtime.records import Records, records
from riskroute.solve.run import Run
from riskroute.solve.search.starts.covering import listed
from riskroute.solve.search.starts.itinerary import Shift, Sketch, Terms, anneal_drives
from riskroute.solve.search.state.instance import Instance
from riskroute.solve.search.state.records import NONE

MOST_ABREAST = 8
MOST_SHIFTS = 400
NEAR = 40
STEPS_PER_STOP = 1_000  # in one run
PATIENCE = 200  # runs without a gain
TOUR_SAVING = 0.9  # a good tour over the sample's, which goes to the nearest site next
SERVES_ALL = 0.9  # of the worth
# Temperatures: a share of a stop's worth, a multiple of the next, and a share of a stop's cost.
HOT, WARM, COLD = 0.25, 35.0, 0.01

_CHANGING = ("terms", "shifts", "tours", "shift_of", "owners", "old_shifts", "old_tours", "journal")


def sketch_of(
    instance: Instance, sample: Plan, places: Ints, reached: Bools, cover: Ints
) -> Sketch:
    """With the stops of the cover, which the sample flies from."""
    problem, (worths, minutes) = sample.problem, _estimates(instance, sample)
    ends = np.append(places, np.arange(problem.first_base, problem.first_launch))
    apart = np.array([drives(problem, end, ends) for end in ends])
    near = np.ascontiguousarray(np.argsort(apart[: len(places), : len(places)], axis=1)[:, :NEAR])
    shifts = _shifts(instance, problem.days, len(cover), len(places) - problem.first_base)
    terms = _terms(instance, sample, worths, shifts)
    terms.near, terms.most_stops, terms.random = near.shape[1], 2 * len(cover) + 4, 1
    terms.penalty = 2 * (reached @ np.maximum(worths, 0).astype("f4")).max()
    terms.stop_worth = np.maximum(worths, 0).sum() / len(cover)
    tours = np.zeros((len(shifts), terms[0].most_stops), np.int64)
    sketch = Sketch(
        *listed(reached),
        *listed(reached.T),
        worths,
        minutes,
        apart,
        near,
        terms,
        shifts,
        tours,
        np.full(len(places), NONE, np.int64),
        np.full(len(worths), NONE, np.int64),
        shifts.copy(),
        tours.copy(),
        np.zeros((2 * len(worths), 2), np.int64),
    )
    anneal_drives(sketch, cover[np.argsort(-apart[len(places), cover])], 0, 1.0, 1.0)
    return sketch


def improved(sketch: Sketch, seed: int, work: float, run: Run) -> Sketch:
    """Anneal again and again from the best so far, hotter where only some sites can be served."""
    random, terms, count = np.random.default_rng(seed), sketch.terms[0], len(sketch.shift_of)
    sites = len(sketch.sites) / count
    step = 200 + 4 * len(sketch.shifts) + sites * (8 + sites * count / len(sketch.worths))
    cold, none = COLD * terms.minute_cost * terms.stop_minutes + 1e-300, np.zeros(0, np.int64)
    best, idle = sketch, 0
    while work > 0 and not run.over:
        trial = best._replace(**{name: getattr(best, name).copy() for name in _CHANGING})
        trial.terms.random = random.integers(1, 2**63)
        stops = int(best.shifts.stops.sum())
        choosy = worth_of(best) < SERVES_ALL * np.maximum(sketch.worths, 0).sum()
        if idle > (PATIENCE if choosy else PATIENCE / 6) * min(count / 100, 1):
            break
        hot = random.uniform(0.5, 1.5) * max(WARM * cold, HOT * terms.stop_worth * choosy)
        each = step + 6 * stops / len(sketch.shifts)
        steps = int(min(STEPS_PER_STOP * (stops + 1), work / each)) + 10
        anneal_drives(trial, none, 7 * steps // 10, hot, hot / 2)
        anneal_drives(trial, none, 3 * steps // 10, hot / 2, max(cold, hot / 20))
        gain, work = value_of(trial) - value_of(best), work - steps * each
        best, idle = trial if gain > 0 else best, 0 if gain > cold else idle + 1
    return best


def value_of(sketch: Sketch) -> float:
    return float(sketch.shifts.value.sum())


def worth_of(sketch: Sketch) -> float:
    return float(sketch.shifts.worth @ sketch.shifts.share)


def _estimates(instance: Instance, sample: Plan) -> tuple[Floats, Floats]:
    """By site: what it brings after risk and costs, and its minutes in the air."""
    sites, profiles = instance.sites, instance.profiles
    travel, survival = instance.spacing_km + instance.own_km, np.zeros(len(sites))
    flying = 0.0
    for flight, route in zip(flights_of(sample), sample.routes, strict=True):
        survival[list(flight.sites)] = deliveries(route)
        flying += route.minutes - profiles[flight.drone_type].flight_minutes
    flown = survival > 0
    pace = max(flying - sites.minutes[flown].sum(), 0) / max(travel[flown].sum(), 1e-9)
    minutes = sites.minutes + TOUR_SAVING * pace * travel + 1e-9
    cost = sum(route.cost for route in sample.routes) / max(minutes[flown].sum(), 1e-9)
    worths = survival * sites.value - cost * minutes
    hour = sample.problem.crew.hour_cost
    worths[sites.required] += 10 * max(abs(worths).max(), hour * (1 + minutes.max() / 60), 1e-9)
    return worths, minutes


def _shifts(instance: Instance, days: int, most_days: int, first_row: int) -> Records[Shift]:
    """The rows of `drives` for the bases are their places and `first_row`."""
    assert instance.crews is not None
    types = instance.profiles[: len(instance.drones)]
    homes = np.unique(types.takeoff[instance.drones > 0])
    days = max(min(days, most_days, MOST_SHIFTS // len(homes)), 1)
    shifts, crews = records(len(homes) * days, Shift), np.repeat(homes, days)[:, None]
    own = (types.takeoff == crews) * instance.drones.astype(float)
    shifts.home, shifts.number = crews[:, 0] + first_row, np.tile(range(days), len(homes))
    shifts.abreast = np.minimum(own.sum(axis=1), min(instance.crews.most_airborne, MOST_ABREAST))
    shifts.flights = own @ types.flights
    return shifts


def _terms(
    instance: Instance, sample: Plan, worths: Floats, shifts: Records[Shift]
) -> Records[Terms]:
    crews, terms = instance.crews, records(1, Terms)
    assert crews is not None
    profiles = instance.profiles[np.array([sample.drone_type(route) for route in sample.routes])]
    battery = min(np.median(reach_km(profiles) * profiles.minutes_per_km), 1e9)
    swapping = np.mean(profiles.swap_minutes + profiles.flight_minutes)
    per_stop = np.mean(profiles.flight_minutes) + crews.stagger_minutes * (
        shifts.abreast.mean() - 1
    )
    terms.day_minutes, terms.battery_minutes = min(crews.day_minutes, 1e12), battery
    terms.stop_minutes = crews.setup_minutes + per_stop + 0.3 * swapping
    terms.minute_cost = crews.minute_cost or 1e-4 * abs(worths).mean()
    return terms
