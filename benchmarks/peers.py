"""Open solvers on the same needs: whole deliveries, no urgency rule, one core each but for VROOM.

They come with `pip install ".[peers]"`.
"""

import importlib.util
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from planner import Problem
from planner.problem import Ints
from planner.roads import Roads
from planner.workers.pool import cores

Trips = list[list[int]]  # places, numbered as in `Routing`


class Routing(NamedTuple):
    """With no clock the largest truck can drive every trip, so the peers get as many of it as they like."""

    distances: Ints  # the depot, and then each station in need
    needs: list[int]
    capacity: int

    @property
    def vehicles(self) -> int:
        return min(len(self.needs), 2 * math.ceil(sum(self.needs) / self.capacity))


class Peer(NamedTuple):
    name: str
    module: str
    cores: int
    solve: Callable[[Routing, float, int], Trips]

    def is_installed(self) -> bool:
        return importlib.util.find_spec(self.module) is not None

    def km(self, problem: Problem, seconds: float, seed: int) -> float:
        """NaN unless the answer serves everyone within capacity."""
        needs = {place: need for place, s in enumerate(problem.stations, 1) if (need := problem.need(s))}
        roads = Roads.of(problem).between([0, *needs])
        scale = 1 if (roads.km % 1 == 0).all() else 1000
        largest = max(truck.capacity for truck in problem.trucks)
        routing = Routing(np.rint(roads.km * scale).astype(np.int64), list(needs.values()), largest)
        trips = self.solve(routing, seconds, seed)
        complete = sorted(place for trip in trips for place in trip) == list(range(1, len(needs) + 1))
        fits = all(sum(routing.needs[place - 1] for place in trip) <= largest for trip in trips)
        return sum(map(roads.trip_km, trips)) if complete and fits else math.nan


def _pyvrp(routing: Routing, seconds: float, seed: int) -> Trips:
    import pyvrp
    from pyvrp.stop import MaxRuntime

    data = pyvrp.ProblemData(
        [pyvrp.Location(0, 0) for _ in routing.distances],
        [pyvrp.Client(place, [need]) for place, need in enumerate(routing.needs, 1)],
        [pyvrp.Depot(0)],
        [pyvrp.VehicleType(routing.vehicles, [routing.capacity])],
        [routing.distances],
        [np.zeros_like(routing.distances)],
    )
    best = pyvrp.solve(data, MaxRuntime(seconds), seed, collect_stats=False).best
    return [[visit.idx + 1 for visit in route if visit.is_client()] for route in best.routes()]


def pyvrp_litres(problem: Problem, seconds: float, seed: int) -> float:
    """With a cost a km for each kind of truck, and as many trips of each as it likes."""
    import pyvrp
    from pyvrp.stop import MaxRuntime

    needs = {place: need for place, s in enumerate(problem.stations, 1) if (need := problem.need(s))}
    metres = np.rint(Roads.of(problem).between([0, *needs]).km * 1000).astype(np.int64)
    kinds = sorted({(truck.capacity, round(truck.litres_per_100km or 0)) for truck in problem.trucks})
    data = pyvrp.ProblemData(
        [pyvrp.Location(0, 0) for _ in metres],
        [pyvrp.Client(place, [need]) for place, need in enumerate(needs.values(), 1)],
        [pyvrp.Depot(0)],
        [pyvrp.VehicleType(len(needs), [capacity], unit_distance_cost=rate) for capacity, rate in kinds],
        [metres],
        [np.zeros_like(metres)],
    )
    best = pyvrp.solve(data, MaxRuntime(seconds), seed, collect_stats=False).best
    return float(best.distance_cost()) / 100_000 if best.is_feasible() else math.nan


def _vroom(routing: Routing, seconds: float, _seed: int) -> Trips:
    from datetime import timedelta

    import vroom

    given = vroom.Input()
    given.set_durations_matrix("car", routing.distances.tolist())
    given.add_vehicle(
        [
            vroom.Vehicle(number, start=0, end=0, capacity=[routing.capacity])
            for number in range(routing.vehicles)
        ]
    )
    given.add_job([vroom.Job(place, place, delivery=[need]) for place, need in enumerate(routing.needs, 1)])
    steps = given.solve(exploration_level=5, nb_threads=cores(), timeout=timedelta(seconds=seconds)).routes
    return [trip["id"].tolist() for _, trip in steps[steps["type"] == "job"].groupby("vehicle_id")]


def _or_tools(routing: Routing, seconds: float, _seed: int) -> Trips:
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    places = pywrapcp.RoutingIndexManager(len(routing.distances), routing.vehicles, 0)
    model = pywrapcp.RoutingModel(places)
    model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(routing.distances.tolist()))
    model.AddDimension(
        model.RegisterUnaryTransitVector([0, *routing.needs]), 0, routing.capacity, True, "load"
    )
    options = pywrapcp.DefaultRoutingSearchParameters()
    options.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.SAVINGS
    options.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    options.time_limit.FromMilliseconds(round(1000 * seconds))
    found, trips = model.SolveWithParameters(options), []
    for vehicle in range(routing.vehicles if found else 0):
        trips.append([])
        index = model.Start(vehicle)
        while not model.IsEnd(index := found.Value(model.NextVar(index))):
            trips[-1].append(places.IndexToNode(index))
    return trips


PYVRP = Peer("PyVRP", "pyvrp", 1, _pyvrp)
PEERS = (PYVRP, Peer("VROOM", "vroom", cores(), _vroom), Peer("OR-Tools", "ortools", 1, _or_tools))
