"""OR-Tools' routing solver on our models. All callbacks are tables, so none runs in Python."""

import time

import numpy as np
from ortools.constraint_solver import pywrapcp, routing_enums_pb2

from benchmarks.peers.models import NO_LIMIT_KM, Job, Model, Routes, Start

# OR-Tools takes whole numbers: so many to a kilometre, and to the mean site's load and prize.
KM, LOAD, PRIZE = 100, 100, 1_000_000
SLACK = 10  # of load, for rounding
ORIENTEERING_KM = 100_000
ORIENTEERING_POINT_KM = 1
ORIENTEERING_LAMBDA, REQUIRED_LAMBDA = 0.3, 0.1
FIRST = routing_enums_pb2.FirstSolutionStrategy


class Solver:
    # Vehicles with costs of their own slow this solver down, so it gains less from refits.
    settle_share, refits = 0.4, 2

    def __init__(self, job: Job, seed: int) -> None:
        self.job, self.seed = job, seed
        self.seconds = 0.0  # spent in the solver; building models is free

    def orienteer(self, seconds: float) -> Routes:
        job = self.job
        prizes = np.multiply(job.values, job.prize_scale * ORIENTEERING_POINT_KM * ORIENTEERING_KM)
        return self._solve(prizes, FIRST.LOCAL_CHEAPEST_INSERTION, ORIENTEERING_LAMBDA, seconds)

    def serve_all(self, seconds: float) -> Routes:
        return self._solve([], FIRST.PARALLEL_SAVINGS, REQUIRED_LAMBDA, seconds)

    def _solve(self, prizes, first_solution: int, guidance: float, seconds: float) -> Routes:
        job = self.job
        manager, model = self._model(job.drones, prizes)
        legs = np.ceil(job.km * ORIENTEERING_KM)
        model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(_whole(legs)))
        work, windows = job.work or [own[0] for own in job.windows or ()], job.windows or ()
        legs[: len(work)] += np.rint(np.multiply(work, ORIENTEERING_KM))[:, None]
        used, limit = model.RegisterTransitMatrix(_whole(legs)), int(job.range_km * ORIENTEERING_KM)
        model.AddDimension(used, limit * bool(windows), limit, True, "used")
        for site, (_, *window) in enumerate(windows):
            start = model.GetDimensionOrDie("used").CumulVar(manager.NodeToIndex(site))
            start.SetRange(*(round(minutes * ORIENTEERING_KM) for minutes in window))
        parameters = _parameters(first_solution, seconds)
        started = time.process_time()
        if self.seed % 2:
            _use_ruin_and_recreate(parameters, 0.1 if job.work else job.prize_scale)
            model.CloseModelWithParameters(parameters)
            assignment = model.SolveWithIteratedLocalSearch(parameters)
        else:
            parameters.guided_local_search_lambda_coefficient = guidance
            assignment = model.SolveWithParameters(parameters)
        self.seconds += time.process_time() - started
        return _routes(manager, model, assignment) if assignment else []

    def collect(self, linear: Model, start: Start | None, seconds: float) -> Start:
        job, mean, fleet = self.job, self.job.mean_value, linear.fleet
        kinds = [row for row, kind in enumerate(fleet) for _ in range(kind.count)]
        manager, model = self._model(len(kinds), linear.prizes / mean * PRIZE)
        # Arcs carry the cost that all vehicles share, since guided search penalises arcs.
        per_km = [round(kind.per_km / mean * PRIZE / KM) for kind in fleet]
        distances = np.rint(job.km * KM)
        arcs = model.RegisterTransitMatrix(_whole(distances * min(per_km)))
        model.SetArcCostEvaluatorOfAllVehicles(arcs)
        loads = np.zeros(len(job.places))
        loads[: len(job.values)] = np.rint(linear.loads / mean * LOAD)
        capacities = [round(fleet[kind].capacity / mean * LOAD) + SLACK for kind in kinds]
        load = model.RegisterUnaryTransitVector(_whole(loads))
        model.AddDimensionWithVehicleCapacity(load, 0, capacities, True, "load")
        most = min(round(kind.most_km * KM) for kind in fleet)
        if len(fleet) > 1 or most < NO_LIMIT_KM * KM:
            model.AddDimension(model.RegisterTransitMatrix(_whole(distances)), 0, most, True, "km")
        for vehicle, kind in enumerate(kinds):
            model.SetFixedCostOfVehicle(round(fleet[kind].fixed / mean * PRIZE), vehicle)
            if len(fleet) > 1:
                per_load = round(fleet[kind].per_value * PRIZE / LOAD)
                for name, cost in (("km", per_km[kind] - min(per_km)), ("load", per_load)):
                    model.GetDimensionOrDie(name).SetSpanCostCoefficientForVehicle(cost, vehicle)
        parameters = _parameters(FIRST.PARALLEL_SAVINGS, seconds)
        parameters.savings_parameters.neighbors_ratio = min(1.0, 100 / len(job.values))
        first = None
        if start is not None:
            first = [[] for _ in kinds]
            for route, kind in zip(*start, strict=True):
                first[next(v for v, k in enumerate(kinds) if k == kind and not first[v])] = route
        routes = self._run(manager, model, parameters, first)
        used = [vehicle for vehicle, route in enumerate(routes) if route]
        return Start([routes[vehicle] for vehicle in used], [kinds[vehicle] for vehicle in used])

    def _model(self, vehicles: int, prizes: np.ndarray) -> tuple:
        job = self.job
        ends = [job.start] * vehicles, [job.end] * vehicles
        manager = pywrapcp.RoutingIndexManager(len(job.places), vehicles, *ends)
        model = pywrapcp.RoutingModel(manager)
        for site, prize in enumerate(prizes):
            model.AddDisjunction([manager.NodeToIndex(site)], round(prize))
        return manager, model

    def _run(self, manager, model, parameters, first: Routes | None) -> Routes:
        seconds = parameters.time_limit.ToTimedelta()
        parameters.time_limit.FromSeconds(3600)
        model.CloseModelWithParameters(parameters)
        assignment = None
        if first is not None:
            indices = [[manager.NodeToIndex(site) for site in route] for route in first]
            assignment = model.ReadAssignmentFromRoutes(indices, True)
        started = time.process_time()
        if assignment is None:
            # The first solution is always finished, even if that takes longer than allowed.
            parameters.solution_limit, unlimited = 1, parameters.solution_limit
            assignment = model.SolveWithParameters(parameters)
            parameters.solution_limit = unlimited
        left = seconds.total_seconds() - (time.process_time() - started)
        if left > 0:
            parameters.time_limit.FromMicroseconds(int(left * 1e6) + 1)
            assignment = model.solver().Assignment(assignment)
            assignment = (
                model.SolveFromAssignmentWithParameters(assignment, parameters) or assignment
            )
        self.seconds += time.process_time() - started
        return _routes(manager, model, assignment)


def _routes(manager, model, assignment) -> Routes:
    routes = []
    for vehicle in range(model.vehicles()):
        routes.append([])
        index = model.Start(vehicle)
        while not model.IsEnd(index := assignment.Value(model.NextVar(index))):
            routes[-1].append(manager.IndexToNode(index))
    return routes


def _parameters(first_solution: int, seconds: float):
    parameters = pywrapcp.DefaultRoutingSearchParameters()
    parameters.first_solution_strategy = first_solution
    parameters.local_search_metaheuristic = (
        routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    )
    parameters.time_limit.FromMicroseconds(max(int(seconds * 1e6), 1))
    return parameters


def _use_ruin_and_recreate(parameters, warmth: float) -> None:
    parameters.use_iterated_local_search = True
    parameters.local_search_metaheuristic = (
        routing_enums_pb2.LocalSearchMetaheuristic.GREEDY_DESCENT
    )
    search = parameters.iterated_local_search_parameters
    ruin = search.ruin_recreate_parameters.ruin_strategies.add().sisr
    ruin.max_removed_sequence_size, ruin.avg_num_removed_visits, ruin.bypass_factor = 15, 12, 0.01
    annealing = search.reference_solution_acceptance_strategy.simulated_annealing
    point = warmth * ORIENTEERING_POINT_KM * ORIENTEERING_KM
    annealing.initial_temperature, annealing.final_temperature = 20 * point, point / 2


def _whole(numbers: np.ndarray) -> list:
    return numbers.astype(np.int64).tolist()
