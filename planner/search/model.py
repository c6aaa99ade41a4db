"""A problem and its demand as the kernel's tables, with the prices of all that is not km."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from planner.costs import any_trip_km, haul_km, km_rates
from planner.demand import Ask, Demand
from planner.problem import Floats, Ints, Problem, Station, Truck, or_endless
from planner.roads import DEPOT, Roads
from planner.search.core import tables
from planner.search.core.tables import NOBODY, Records, records
from planner.tours import Tour

NEAREST_CUSTOMERS = 60
ENDLESS_UNITS = 2**56
# Tie-breaks: at equal km, fewer stops, and then earlier ones.
STOP_KM = 1e-4
MINUTE_KM = 1e-8
# In legs, so that they suit any map. A leg is the typical distance from a station to its nearest places.
LOAD_LEGS = 20  # a truckload left undelivered, while annealing
UNUSUAL_LEGS = 0.15  # a stop by another than the usual truck
CALL_OUT_LEGS = 0.2  # calling out a truck, for each day that it has worked more than an equal one
NO_DRIVER_LEGS = 3
UNEVEN_LEGS = 0.1  # each minute of uneven work
# What a truck's km count for on top, once it has been out on so many more days than another.
OVERWORK_DAYS = 6
OVERWORK_RATE = 1.2
OVERWORK_POWER = 4  # so that a lead of a few days costs next to nothing


class StepSizes(NamedTuple):
    """The columns of `tables.Tuning`, and the temperature that suits them."""

    most_removed: int = 12
    longest_string: int = 6
    exchange_chance: float = 0.15
    all_days_chance: float = 0.3
    room_price_chance: float = 0
    trip_discount_chance: float = 0.3
    temperature_legs: float = 1


FOR_A_DAY = StepSizes()
FOR_A_WEEK = StepSizes(all_days_chance=0.7, room_price_chance=0.5, trip_discount_chance=0.6)
# Where a truck holds many needs, the order of the stops decides the km, and changing that takes bolder steps.
FOR_LONG_TRIPS = StepSizes(most_removed=25, longest_string=15, trip_discount_chance=0, temperature_legs=2.7)
LONG_TRIP_STOPS = 10


@dataclass(frozen=True)
class SearchModel:
    """The part of `tables.Workspace` that no search changes. Its trucks are `problem.weeks_trucks`."""

    stations: Ints  # by customer, the index into `problem.stations`; NOBODY for the depot
    temperature_km: float  # the unit in which temperatures are given
    today_first: bool
    constraints: Records
    prices: Records
    tuning: Records
    km: Floats
    minutes: Floats
    nearest: Ints
    barred: NDArray[np.bool_]
    breaks: Floats
    customers: Records
    requirements: Records
    days: Records
    shifts: Records

    @classmethod
    def of(cls, problem: Problem, roads: Roads, demand: Demand, sent: Sequence[Tour] = ()) -> Self:
        """A station's usual truck is the one that has it in `sent`, if any does."""
        numbers = _customers_by_claim(demand)
        stations = [problem.stations[number] for number in numbers]
        roads = roads.between([DEPOT, *(number + 1 for number in numbers)])
        nearest = _nearest(roads.km)
        leg_km = _leg_km(roads.km, nearest)
        shifts = _shifts(problem, len(demand.allowances), leg_km)
        barred = _barred(problem, stations, len(demand.allowances))
        largest = np.where(barred, 1, shifts.capacity).max(axis=1, initial=1)  # by customer
        requirements = _requirements(demand, numbers, largest)
        customers = _customers(problem, roads, demand, numbers, sent)
        customers.most_stops = np.maximum(2, np.ceil(requirements.owed[:, 0] / largest))
        sizes = _step_sizes(requirements.owed, shifts.capacity.max())
        tuning = records(tables.Tuning, 1)
        tuning[0] = sizes[:-1]
        return cls(
            stations=np.array([NOBODY, *numbers]),
            temperature_km=leg_km * sizes.temperature_legs,
            today_first=demand.today_first,
            constraints=_constraints(problem, roads, demand),
            prices=_prices(problem, roads, leg_km),
            tuning=tuning,
            km=roads.km,
            minutes=roads.km if roads.timed is None else roads.timed,
            nearest=nearest,
            barred=barred,
            breaks=_breaks(stations),
            customers=customers,
            requirements=requirements,
            days=_days(demand),
            shifts=shifts,
        )

    @property
    def trucks(self) -> int:
        """How many shifts each day has."""
        return len(self.shifts) // len(self.days)

    def first_days(self, count: int) -> Self:
        """The same model, without the days after those."""
        shifts = count * self.trucks
        return replace(
            self,
            barred=self.barred[:, :shifts].copy(),
            requirements=self.requirements[:, :count].view(np.recarray),
            days=self.days[:count].view(np.recarray),
            shifts=self.shifts[:shifts].view(np.recarray),
        )


def _customers_by_claim(demand: Demand) -> list[int]:
    """The stations that can take something. A greedy start serves them in this order."""

    def claim(number: int) -> tuple[bool, int, int]:
        today = demand.asks[number][0]
        return not today.ordered, -today.promise_weight, -today.empty_weight

    numbers = (j for j, asks in enumerate(demand.asks) if any(ask.most_that_day for ask in asks))
    return sorted(numbers, key=claim)


def _requirements(demand: Demand, numbers: Sequence[int], largest: Ints) -> Records:
    requirements = records(tables.Requirement, len(numbers) + 1, len(demand.allowances))
    for name in Ask._fields if numbers else ():
        requirements[name][1:] = [[getattr(ask, name) for ask in demand.asks[number]] for number in numbers]
    # Any need can be cut into pieces of half a truck or more, so a larger least drop could strand units.
    requirements.least_drop = np.minimum(requirements.least_drop, (largest[:, None] + 1) // 2)
    return requirements


def _customers(
    problem: Problem, roads: Roads, demand: Demand, numbers: Sequence[int], sent: Sequence[Tour]
) -> Records:
    stations = [problem.stations[number] for number in numbers]
    trucks: dict[str | None, int] = {truck.id: number for number, truck in enumerate(problem.weeks_trucks)}
    sent_by = {drop.station: truck for truck, tour in enumerate(sent) for trip in tour for drop in trip}
    customers = records(tables.Customer, len(numbers) + 1)
    customers.opens[1:] = [station.opens_minute or 0 for station in stations]
    customers.closes[1:] = [or_endless(station.closes_minute) for station in stations]
    customers.breaks[1:] = [len(station.breaks) for station in stations]
    customers.haul_km[1:] = haul_km(problem, roads)
    customers.usual_truck[1:] = [
        sent_by.get(number, trucks.get(station.usual_truck, NOBODY))
        for number, station in zip(numbers, stations, strict=True)
    ]
    for customer, number in zip(customers[1:], numbers, strict=True):
        if urgency := demand.urgencies.get(number):
            customer.urgent_minute = min(urgency.minute, customer.closes)
            customer.urgent_units, customer.must_go = urgency.units, urgency.must_go
    return customers


def _breaks(stations: Sequence[Station]) -> Floats:
    breaks = np.zeros((len(stations) + 1, max((len(station.breaks) for station in stations), default=0), 2))
    for customer, station in enumerate(stations, 1):
        breaks[customer, : len(station.breaks)] = np.reshape(sorted(station.breaks), (-1, 2))
    return breaks


def _barred(problem: Problem, stations: Sequence[Station], days: int) -> NDArray[np.bool_]:
    """By customer and shift: the station's own rules, each day's fleet, and the moves chosen for it."""
    trucks = [truck.id for truck in problem.weeks_trucks]
    barred = np.zeros((len(stations) + 1, days, len(trucks)), dtype=bool)
    for customer, station in enumerate(stations, 1):
        if station.pinned_truck or station.barred_trucks:
            barred[customer] = [not station.admits(truck) for truck in trucks]
    for number, day in enumerate(problem.departures()[:days]):
        working, moves = {truck.id for truck in problem.trucks_on(day)}, problem.choices_on(day).moves
        barred[:, number, [truck not in working for truck in trucks]] = True
        for customer, station in enumerate(stations, 1):
            moved_to = moves.get(station.id)
            if moved_to in working and moved_to not in station.barred_trucks:
                barred[customer, number] = [truck != moved_to for truck in trucks]
    return barred.reshape(len(barred), -1)


def _days(demand: Demand) -> Records:
    days = records(tables.DepotDay, len(demand.allowances))
    for day, allowance in zip(days, demand.allowances, strict=True):
        day.stock, day.litres = min(allowance.stock, ENDLESS_UNITS), allowance.litres
        day.weight, day.unit_km = allowance.weight, allowance.unit_km
    return days


def _nearest(km: Floats) -> Ints:
    nearest = np.zeros((len(km), min(len(km) - 1, NEAREST_CUSTOMERS)), dtype=np.int64)
    for customer in range(1, len(km)):
        both_ways = km[customer, 1:] + km[1:, customer]
        both_ways[customer - 1] = -1
        nearest[customer] = np.argsort(both_ways, kind="stable")[: nearest.shape[1]] + 1
    return nearest


def _leg_km(km: Floats, nearest: Ints) -> float:
    if len(km) == 1:
        return 1
    neighbours = np.column_stack([nearest[1:, 1:6], np.full(len(km) - 1, DEPOT)])
    near_km = np.sort(np.take_along_axis(km[1:], neighbours, axis=1))[:, :5]
    if leg_km := float(np.median(near_km.mean(axis=1))):
        return leg_km
    return float(np.median(km)) or 1  # most stations share a place


def _step_sizes(owed: Ints, largest: int) -> StepSizes:
    if owed.shape[1] > 1:
        return FOR_A_WEEK
    if LONG_TRIP_STOPS * owed.sum() < largest * np.count_nonzero(owed):
        return FOR_LONG_TRIPS
    return FOR_A_DAY


def _constraints(problem: Problem, roads: Roads, demand: Demand) -> Records:
    constraints, trucks = records(tables.Constraints, 1), problem.weeks_trucks
    constraints.pace = 60 / roads.speed_kmh if roads.timed is None else 1
    constraints.stop_minutes, constraints.unit_minutes = problem.stop_minutes, problem.unit_minutes
    constraints.reload_minutes = problem.reload_minutes
    limits = [problem.shift_minutes, *(station.closes_minute for station in problem.stations)]
    constraints.timed = bool(demand.urgencies) or any(limit is not None for limit in limits)
    constraints.one_stop, constraints.one_trip = demand.one_stop, demand.one_trip
    constraints.trucks, constraints.largest_capacity = len(trucks), max(truck.capacity for truck in trucks)
    constraints.floor_units = demand.floor_units
    return constraints


def _prices(problem: Problem, roads: Roads, leg_km: float) -> Records:
    prices, trip_km = records(tables.Prices, 1), any_trip_km(problem, roads)
    prices.stop_km, prices.minute_km = problem.stop_km + STOP_KM, MINUTE_KM
    prices.unusual_km = UNUSUAL_LEGS * leg_km
    if problem.least_drop > 1 or problem.stop_km:
        prices.awkward_km = 2 * trip_km
    if problem.even_work:
        prices.uneven_km = UNEVEN_LEGS * leg_km
    largest = max(truck.capacity for truck in problem.weeks_trucks)
    prices.shortfall_km = LOAD_LEGS * (leg_km + np.median(roads.km[DEPOT]) / 4) / largest
    prices.prohibitive_km = 20 * (trip_km + 10 * leg_km)
    return prices


def _shifts(problem: Problem, days: int, leg_km: float) -> Records:
    trucks, today = problem.weeks_trucks, slice(len(problem.trucks))
    shifts = records(tables.Shift, days, len(trucks))
    shifts.day, shifts.truck = np.indices(shifts.shape)
    shifts.capacity = [truck.capacity for truck in trucks]
    shifts.due, shifts.rate = or_endless(problem.shift_minutes), km_rates(problem)
    shifts.litres_per_km = [(truck.litres_per_100km or 0) / 100 for truck in trucks]
    shifts.ready[0, today] = [truck.ready_minute for truck in problem.trucks]
    shifts.call_out_km[0, today] = [leg_km * legs for legs in _call_out_legs(problem.trucks)]
    if problem.knows_litres:  # by km alone it would rest the largest trucks, which is no small price
        shifts.rate[0, today] *= _overwork_rates(problem.trucks)
    return shifts.reshape(-1).view(np.recarray)


def _fit(trucks: Sequence[Truck]) -> list[Truck]:
    """Those with a driver or, where none has one, all."""
    return [truck for truck in trucks if truck.has_driver] or list(trucks)


def _call_out_legs(trucks: Sequence[Truck]) -> list[float]:
    """Of equal trucks the most rested goes, and one with no driver only if it is needed."""
    fit = _fit(trucks)
    fewest_days: dict[tuple[int, float | None], float] = {}
    for truck in fit:
        kind = truck.capacity, truck.litres_per_100km
        fewest_days[kind] = min(fewest_days.get(kind, math.inf), truck.days_out)
    legs = []
    for truck in trucks:
        lead_days = max(0, truck.days_out - fewest_days.get((truck.capacity, truck.litres_per_100km), 7))
        lacks_driver = fit[0].has_driver and not truck.has_driver
        legs.append(CALL_OUT_LEGS * lead_days + NO_DRIVER_LEGS * lacks_driver)
    return legs


def _overwork_rates(trucks: Sequence[Truck]) -> Floats:
    """Work goes round unequal trucks too: the km of one that is always out come to count for more."""
    fewest_days = min(truck.days_out for truck in _fit(trucks))
    lead_days = np.clip([truck.days_out - fewest_days for truck in trucks], 0, OVERWORK_DAYS)
    if any(truck.has_driver for truck in trucks):  # one with no driver is no relief for the others
        lead_days[[not truck.has_driver for truck in trucks]] = lead_days.max()
    rates = 1 + OVERWORK_RATE * (lead_days / OVERWORK_DAYS) ** OVERWORK_POWER
    return np.asarray(rates / rates.mean())
