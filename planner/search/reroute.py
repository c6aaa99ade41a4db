"""PyVRP moves whole visits between trips and trucks, with its compiled local search."""

import itertools
from collections import defaultdict
from collections.abc import Iterator
from random import Random
from typing import Any

import numpy as np
import pyvrp
from pyvrp import search

from planner.roads import DEPOT
from planner.search.effort import Effort
from planner.search.sector import Schedule, Sector, Shift, Trips, Visit, visits_of

TICKS_PER_MINUTE = 600
MEDIAN_LEG = 10**5  # PyVRP counts in integers, so km are scaled to this whatever the map's size
LONGEST_LEG = 10**8  # in either table; times a penalty, it must stay within 64 bits
NEVER = 2**50
# Smaller than PyVRP's defaults, which suit runs of minutes.
NEIGHBOURS = 20
HISTORY = 30
MOST_PERTURBED = 15

Table = Any  # PyVRP's stubs give its integer arrays a type that NumPy's do not have


def reroute(sector: Sector, schedule: Schedule, effort: Effort, rng: Random) -> Schedule:
    """The same units to the same stations, in no more km."""
    if sum(1 for _ in visits_of(schedule)) < 2:
        return schedule
    model = _Model(sector, schedule)
    found = model.schedule(_iterate(model.data, model.solution(schedule), effort, rng))
    if all(map(sector.allows, sector.shifts, found)) and sector.score(found) < sector.score(schedule):
        return found
    return schedule


def _iterate(data: pyvrp.ProblemData, start: pyvrp.Solution, effort: Effort, rng: Random) -> pyvrp.Solution:
    neighbours = search.compute_neighbours(data, search.NeighbourhoodParams(num_neighbours=NEIGHBOURS))
    local = search.LocalSearch(
        data,
        pyvrp.RandomNumberGenerator(seed=rng.getrandbits(31)),
        neighbours,
        search.PerturbationManager(search.PerturbationParams(1, MOST_PERTURBED)),
    )
    for operator in search.OPERATORS:
        if operator.supports(data):
            local.add_operator(operator(data))
    iterations = itertools.count()
    params = pyvrp.IteratedLocalSearchParams(history_length=HISTORY)
    solver = pyvrp.IteratedLocalSearch(data, _penalties(data, start), local, start, params)
    return solver.run(lambda _cost: effort.spent(next(iterations)) >= 1, collect_stats=False).best


def _penalties(data: pyvrp.ProblemData, start: pyvrp.Solution) -> pyvrp.PenaltyManager:
    """PyVRP's own start huge and take thousands of iterations to settle; these start near their level."""
    per_unit = 2 * start.distance() / sum(client.delivery[0] for client in data.clients())
    per_tick = start.distance() / max(1, start.duration())
    params = pyvrp.PenaltyParams(
        solutions_between_updates=25,
        penalty_increase=1.3,
        penalty_decrease=0.85,
        target_feasible=0.5,
        min_penalty=1e-6,
        max_penalty=LONGEST_LEG,
    )
    return pyvrp.PenaltyManager(([2 * per_unit], 4 * per_tick, 0), params)


def _ticks(minutes: float) -> int:
    return NEVER if minutes * TICKS_PER_MINUTE >= NEVER else round(minutes * TICKS_PER_MINUTE)


class _Model:
    """A sector in PyVRP's terms. Each visit is a client, and shifts that are alike share a vehicle type."""

    def __init__(self, sector: Sector, schedule: Schedule) -> None:
        self.sector, self.visits = sector, list(visits_of(schedule))
        self.timed = sector.is_timed()
        alike = defaultdict(list)
        for number, shift in enumerate(sector.shifts):
            alike[shift.capacity, shift.ready, shift.due, self._barred_places(shift)].append(number)
        self.kinds = list(alike.values())
        profiles = list(dict.fromkeys(barred for *_, barred in alike))
        self.data = pyvrp.ProblemData(
            locations=[pyvrp.Location(0, 0) for _ in sector.orders],
            clients=[self._client(visit) for visit in self.visits],
            depots=[pyvrp.Depot(DEPOT)],
            vehicle_types=[
                self._vehicle_type(numbers, profiles.index(barred), schedule)
                for (*_, barred), numbers in alike.items()
            ],
            distance_matrices=[self._distances(barred) for barred in profiles],
            duration_matrices=[self._durations()] * len(profiles),
        )

    def solution(self, schedule: Schedule) -> pyvrp.Solution:
        kind_of = {number: kind for kind, numbers in enumerate(self.kinds) for number in numbers}
        clients = iter(range(len(self.visits)))
        routes = [
            pyvrp.Route(self.data, list(_activities(trips, clients))[1:], kind_of[number])
            for number, trips in enumerate(schedule)
            if trips
        ]
        return pyvrp.Solution(self.data, routes)

    def schedule(self, solution: pyvrp.Solution) -> Schedule:
        schedule: Schedule = [[] for _ in self.sector.shifts]
        free = [iter(numbers) for numbers in self.kinds]
        for route in solution.routes():
            trips: Trips = []
            for activity in route:
                if activity.is_depot():
                    trips.append([])
                else:
                    _append(trips[-1], self.visits[activity.idx])
            schedule[next(free[route.vehicle_type()])] = [trip for trip in trips if trip]
        return schedule

    def _barred_places(self, shift: Shift) -> tuple[int, ...]:
        return tuple(place for place, order in enumerate(self.sector.orders) if shift.truck in order.barred)

    def _client(self, visit: Visit) -> pyvrp.Client:
        if not self.timed:
            return pyvrp.Client(visit.place, [visit.units])
        opens = _ticks(self.sector.orders[visit.place].opens + self.sector.reload_minutes)
        latest = _ticks(self.sector.latest(visit) + self.sector.reload_minutes)
        return pyvrp.Client(visit.place, [visit.units], tw_early=opens, tw_late=max(opens, latest))

    def _vehicle_type(self, numbers: list[int], profile: int, schedule: Schedule) -> pyvrp.VehicleType:
        shift = self.sector.shifts[numbers[0]]
        kind = pyvrp.VehicleType(len(numbers), [shift.capacity], profile=profile)
        if self.timed or any(len(trips) > 1 for trips in schedule):
            kind = kind.replace(reload_depots=[DEPOT])
        if self.timed:
            due = _ticks(max(shift.ready, shift.due + self.sector.reload_minutes))
            kind = kind.replace(tw_early=_ticks(shift.ready), tw_late=due, start_late=due)
        return kind

    def _distances(self, barred: tuple[int, ...]) -> Table:
        km = self.sector.roads.km
        scaled = km * MEDIAN_LEG / np.median(km[km > 0]) if km.any() else km
        distances = np.rint(np.minimum(scaled, LONGEST_LEG)).astype(np.int64) + 1  # 1 more for a stop
        distances[:, barred] = 10 * LONGEST_LEG
        np.fill_diagonal(distances, 0)
        return distances

    def _durations(self) -> Table:
        """The stay at a place is part of each leg that leaves it, so two visits in a row are one stop.

        That charges a reload before the first trip too, so PyVRP's clock runs one reload ahead of the day's.
        """
        minutes = self.sector.roads.minutes(slice(None), slice(None)) + self.sector.stop_minutes
        minutes[DEPOT] += self.sector.reload_minutes - self.sector.stop_minutes
        np.fill_diagonal(minutes, 0)
        return np.rint(np.minimum(minutes * TICKS_PER_MINUTE * self.timed, LONGEST_LEG)).astype(np.int64)


def _activities(trips: Trips, clients: Iterator[int]) -> Iterator[pyvrp.Activity]:
    for trip in trips:
        yield pyvrp.Activity(pyvrp.ActivityType.DEPOT, DEPOT)
        for _ in trip:
            yield pyvrp.Activity(pyvrp.ActivityType.CLIENT, next(clients))


def _append(trip: list[Visit], visit: Visit) -> None:
    """A trip that already stops at the place leaves these units too."""
    for index, earlier in enumerate(trip):
        if earlier.place == visit.place:
            trip[index] = Visit(visit.place, earlier.units + visit.units, earlier.urgent or visit.urgent)
            return
    trip.append(visit)
