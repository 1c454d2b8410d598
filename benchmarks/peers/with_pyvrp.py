"""PyVRP's iterated local search on our models."""

import time
import warnings
from itertools import zip_longest

import numpy as np
import pyvrp
from pyvrp.exceptions import PenaltyBoundWarning
from pyvrp.search import (
    OPERATORS,
    LocalSearch,
    NeighbourhoodParams,
    PerturbationManager,
    PerturbationParams,
    compute_neighbours,
)

from benchmarks.peers.models import NO_LIMIT_KM, Job, Model, Routes, Start

# PyVRP takes whole numbers: so many to a kilometre, and to the mean site's load and prize.
KM, LOAD, PRIZE = 100, 100, 1_000_000
SLACK = 10  # of load, for rounding
REQUIRED_KM = 1000
ORIENTEERING_KM = 100_000
ORIENTEERING_POINT_KM = 10
ORIENTEERING_PENALTY = 400

warnings.simplefilter("ignore", PenaltyBoundWarning)


class Solver:
    settle_share, refits = 0.1, 15

    def __init__(self, job: Job, seed: int) -> None:
        self.job, self.seed = job, seed
        self.seconds = 0.0  # spent in the solver; building models is free
        self._neighbours = None
        # Short runs on long routes do better with smaller steps than PyVRP's defaults.
        self._neighbourhood = NeighbourhoodParams(num_neighbours=50 if job.range_km else 20)
        self._perturbation = PerturbationParams(max_perturbations=25 if job.range_km else 10)

    def orienteer(self, seconds: float) -> Routes:
        job = self.job
        scale = 1.0 if job.windows else job.prize_scale
        prize = scale * ORIENTEERING_POINT_KM * ORIENTEERING_KM
        limit, names = (
            int(job.range_km * ORIENTEERING_KM),
            ("service_duration", "tw_early", "tw_late"),
        )
        times = [
            {
                name: round(minutes * ORIENTEERING_KM)
                for name, minutes in zip(names, own, strict=True)
            }
            for own in job.windows or ()
        ]
        clients = [
            pyvrp.Client(site, prize=round(value * prize), required=False, **own)
            for site, (value, own) in enumerate(zip_longest(job.values, times, fillvalue={}))
        ]
        fleet = [pyvrp.VehicleType(job.drones, end_depot=1, max_distance=limit)]
        if job.windows:
            fleet = [pyvrp.VehicleType(job.drones, end_depot=1, tw_late=limit)]
        data = self._data(clients, fleet, np.ceil(job.km * ORIENTEERING_KM))
        penalty = pyvrp.PenaltyParams(
            solutions_between_updates=100, max_penalty=scale * ORIENTEERING_PENALTY
        )
        return self._run(data, seconds, penalty, None).routes

    def serve_all(self, seconds: float) -> Routes:
        """With PyVRP's own settings, which are made for such problems."""
        job = self.job
        clients = [
            pyvrp.Client(site, service_duration=round(minutes * REQUIRED_KM))
            for site, minutes in enumerate(job.work)
        ]
        fleet = [pyvrp.VehicleType(job.drones, shift_duration=int(job.range_km * REQUIRED_KM))]
        data = self._data(clients, fleet, np.ceil(job.km * REQUIRED_KM))
        started = time.process_time()
        best = pyvrp.solve(
            data, lambda _: time.process_time() - started > seconds, self.seed, False
        ).best
        self.seconds += time.process_time() - started
        return [[stop.idx for stop in route if stop.is_client()] for route in best.routes()]

    def collect(self, model: Model, start: Start | None, seconds: float) -> Start:
        end = self.seconds + seconds
        if start is None:
            # No single site pays for a far route, so the search must start with them all open.
            unlimited = [kind._replace(most_km=NO_LIMIT_KM) for kind in model.fleet]
            start = self._collect(model._replace(fleet=unlimited), None, seconds / 2, required=True)
        return self._collect(model, start, end - self.seconds, required=False)

    def _collect(self, model: Model, start: Start | None, seconds: float, required: bool) -> Start:
        mean, timed = self.job.mean_value, any(kind.per_value for kind in model.fleet)
        clients = [
            pyvrp.Client(
                site,
                pickup=[round(load / mean * LOAD)],
                # Time stands for the load, so that a vehicle can be charged for it.
                service_duration=round(load / mean * LOAD) if timed else 0,
                prize=0 if required else round(prize / mean * PRIZE),
                required=required,
            )
            for site, (load, prize) in enumerate(zip(model.loads, model.prizes, strict=True))
        ]
        types = [
            pyvrp.VehicleType(
                kind.count,
                [round(kind.capacity / mean * LOAD) + SLACK],
                max_distance=round(kind.most_km * KM),
                fixed_cost=round(kind.fixed / mean * PRIZE),
                unit_distance_cost=round(kind.per_km / mean * PRIZE / KM),
                unit_duration_cost=round(kind.per_value * PRIZE / LOAD),
            )
            for kind in model.fleet
        ]
        data = self._data(clients, types, np.rint(self.job.km * KM))
        # The penalty starts at half of this. Even the smallest site must not pay as an overload.
        most = 3 * PRIZE / LOAD * min(mean / max(min(self.job.values), 1e-9), 100)
        penalty = pyvrp.PenaltyParams(solutions_between_updates=50, max_penalty=most)
        return self._run(data, seconds, penalty, start)

    def _data(self, clients: list, fleet: list, distances: np.ndarray) -> pyvrp.ProblemData:
        job = self.job
        locations = [pyvrp.Location(x, y) for x, y in job.places]
        depots = [pyvrp.Depot(job.start)] + ([pyvrp.Depot(job.end)] if job.range_km else [])
        matrix = distances.astype(np.int64)
        return pyvrp.ProblemData(
            locations, clients, depots, fleet, [matrix], [matrix * bool(job.windows or job.work)]
        )

    def _run(
        self,
        data: pyvrp.ProblemData,
        seconds: float,
        penalty: pyvrp.PenaltyParams,
        start: Start | None,
    ) -> Start:
        first = None
        if start is not None:
            routes = [pyvrp.Route(data, *each) for each in zip(*start, strict=True)]
            first = pyvrp.Solution(data, routes)
        # Short runs must cool quickly.
        history = int(np.clip(30_000 * seconds / data.num_clients, 10, 300))
        self.seed += 2
        rng = pyvrp.RandomNumberGenerator(self.seed)
        started = time.process_time()
        # As `pyvrp.solve`, but that finds the neighbours anew for every kind of vehicle.
        if self._neighbours is None:
            self._neighbours = compute_neighbours(data, self._neighbourhood)
        search = LocalSearch(data, rng, self._neighbours, PerturbationManager(self._perturbation))
        for operator in OPERATORS:
            if operator.supports(data):
                search.add_operator(operator(data))
        penalties = pyvrp.PenaltyManager(penalty.midpoint_penalties(data), penalty)
        if first is None:
            random = pyvrp.Solution.make_random(data, rng)
            first = search(random, penalties.max_cost_evaluator(), exhaustive=True)
        params = pyvrp.IteratedLocalSearchParams(
            history_length=history, exhaustive_on_best=data.num_clients < 300
        )
        algorithm = pyvrp.IteratedLocalSearch(data, penalties, search, first, params)
        result = algorithm.run(lambda _: time.process_time() - started > seconds, False)
        self.seconds += time.process_time() - started
        routes = result.best.routes()
        return Start(
            [[stop.idx for stop in route if stop.is_client()] for route in routes],
            [route.vehicle_type() for route in routes],
        )
