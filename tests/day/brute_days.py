"""Small random jobs with days, and their best value by trying every order of flights."""

import itertools
import math
from dataclasses import replace

import numpy as np

from riskroute import Base, Crew, DroneType, Problem, Risk, Sites
from riskroute.legs.scoring import score_flights
from riskroute.model.plan import Flight, deliveries, leg_ends


def day_problem(seed, count, launches=3, max_visits=1, **more):
    """Each seed mixes its own features. A drone flies 1 km a minute."""
    random = np.random.default_rng(seed)

    def sometimes(value, otherwise=None, odds=0.5):
        return value if random.random() < odds else otherwise

    side = 4 * math.sqrt(count)
    positions = random.uniform(0, side, (count, 2))
    near = positions[random.integers(0, count, launches)] + random.normal(0, 1.5, (launches, 2))
    points = [Base(f"L{row}", tuple(at)) for row, at in enumerate(near)] * (seed % 5 > 0)
    bases = [Base("a", (side / 2, 0)), Base("b", (0, side))][: sometimes(2, 1, 0.2)]
    scale = max(count // 8, 1)
    drones = [
        DroneType(
            str(row),
            base=bases[row % len(bases)].name,
            count=int(random.integers(1, 3)) if row == 0 else 1,
            flights=int(random.integers(1, 4)) * scale,
            value=sometimes(random.uniform(5, 40), 0.0),
            speed_ms=1000 / 60,
            endurance_min=random.uniform(7, 18),
            radius_km=sometimes(random.uniform(2.5, 6)),
            swap_minutes=sometimes(random.uniform(0, 6), 0.0),
        )
        for row in range(max(len(bases), sometimes(2, 1, 0.25)))
    ]
    size = len(bases) + len(points)
    crew = Crew(
        points,
        drive_kmh=random.uniform(30, 90),
        drive_minutes=sometimes(random.uniform(1, 12, (size, size)), odds=0.25 * bool(points)),
        setup_minutes=random.uniform(0, 8),
        hour_cost=sometimes(random.uniform(10, 60), 0.0, 0.75),
        max_airborne=sometimes(1, odds=0.25),
    )
    return Problem(
        Sites(positions, random.uniform(10, 40, count), minutes=random.uniform(0, 2, count)),
        bases,
        drones,
        Risk(survival_per_km=sometimes(random.uniform(0.96, 0.999), 1.0, 0.7)),
        crew=crew,
        day_minutes=sometimes(random.uniform(20, 60) * scale, odds=0.6),
        days=sometimes(2, 1, 0.35),
        max_visits=max_visits,
        **more,
    )


def best_by_days(problem):
    """Each flight goes as early as it can after those before it, in every order."""
    values, limit = problem.sites.values.tolist(), problem.day_minutes or math.inf
    homes = sorted({ends[0] for ends in problem.type_ends})
    shifts, options = homes * problem.days, _flights(problem)

    def drive(a, b):
        if problem.crew.drive_minutes is not None:
            return problem.crew.drive_minutes[a - problem.first_base][b - problem.first_base]
        return math.dist(problem.places[a], problem.places[b]) * problem.crew.minutes_per_km

    def begin(shift, visits, miss):
        if shift == len(shifts):
            return sum(value * (1 - own) for value, own in zip(values, miss, strict=True))
        return go_on(shift, visits, miss, shifts[shift], 0.0, (), {})

    def go_on(shift, visits, miss, here, opens, landings, drones):
        """`drones` holds each one's next possible start, flights, survival and sites."""
        home, down = shifts[shift], max(landings, default=0.0)
        minutes, best = down + drive(here, home), -math.inf
        if minutes <= limit:
            best = begin(shift + 1, visits, miss) - minutes * problem.crew.hour_cost / 60
        for row, place, sites, route, chances, landing in options[home] if down <= limit else ():
            if any(visits[site] == problem.max_visits for site in sites):
                continue
            drone, up, begins = problem.drones[row], landings, opens
            if place != here:
                begins, up = down + drive(here, place) + problem.setup_minutes, ()
            most = problem.crew.max_airborne or math.inf
            clear = sorted(up)[-most] if len(up) >= most else 0.0
            used = sum(key[0] == row for key in drones)
            for number in range(min(used + 1, drone.count)):
                ready, made, alive, held = drones.get((row, number), (0.0, 0, 1.0, ()))
                if made < drone.flights and not set(held) & set(sites):
                    end, back = landing(max(begins, ready, clear)), alive * route.survival
                    if end == math.inf:
                        continue
                    after = go_on(
                        shift,
                        [own + (site in sites) for site, own in enumerate(visits)],
                        [own * (1 - alive * chances.get(site, 0)) for site, own in enumerate(miss)],
                        place,
                        begins,
                        (*up, end),
                        drones
                        | {(row, number): (end + drone.swap_minutes, made + 1, back, held + sites)},
                    )
                    best = max(best, after - alive * route.cost)
        return best

    return begin(0, [0] * len(values), [1.0] * len(values))


def _flights(problem):
    """By base: each type's flights from each place; only the quickest, if order does not matter."""
    options = {ends[0]: [] for ends in problem.type_ends}
    rows, launches = range(len(problem.sites)), range(len(problem.crew.launch_points))
    sets = [own for size in rows for own in itertools.combinations(rows, size + 1)]
    # Windows are left to `_landing`, so that the evaluator's are put to the test too.
    timeless = replace(problem, sites=replace(problem.sites, earliest=0, latest=math.inf))
    for row, launch, sites in itertools.product(
        range(len(problem.drones)), launches or [None], sets
    ):
        flights = [Flight(own, row, launch=launch) for own in itertools.permutations(sites)]
        if not (problem.has_windows or problem.has_link):
            flights = [min(flights, key=lambda own: _km(problem, own))]
        for flight in flights:
            scored = score_flights(timeless, [flight])
            route, place = scored.routes[0], leg_ends(problem, flight)[0][0]
            landing = _landing(problem, flight, route)
            if not scored.violations and landing(0.0) < math.inf:
                chances = dict(zip(flight.sites, deliveries(route), strict=True))
                own = row, place, flight.sites, route, chances, landing
                options[problem.type_ends[row][0]].append(own)
    return options


def _km(problem, flight):
    at = problem.places.tolist()
    return sum(math.dist(at[a], at[b]) for a, b in zip(*leg_ends(problem, flight), strict=True))


def _landing(problem, flight, route):
    """When a drone that is ready at some minute is down again; infinite if it cannot be in time."""
    sites, drone = problem.sites, problem.drones[flight.drone_type]
    *there, home = (km * drone.minutes_per_km for km in route.leg_lengths_km)
    columns = (
        own[list(flight.sites)].tolist() for own in (sites.earliest, sites.latest, sites.minutes)
    )
    stops = list(zip(there, *columns, strict=True))

    def landing(ready):
        now, waited, may_stay_down = ready, 0.0, math.inf
        for leg, earliest, latest, minutes in stops:
            wait = max(earliest - now - leg, 0.0)
            now, waited = now + leg + wait, waited + wait
            if now > latest:
                return math.inf
            now, may_stay_down = now + minutes, min(may_stay_down, waited + latest - now)
        airborne = now + home - ready - min(waited, may_stay_down)
        return now + home if airborne <= (drone.endurance_min or math.inf) else math.inf

    return landing if problem.has_windows else lambda ready: ready + route.minutes
