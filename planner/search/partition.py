"""Cutting a day into sectors that can be improved side by side, and joining them again."""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from random import Random
from typing import NamedTuple

import numpy as np

from planner.roads import DEPOT, Roads
from planner.search.sector import Order, Schedule, Sector, Shift, Trips, Visit, units_by_place, visits_of

LEAST_TRIPS = 8  # to a sector, or there is too little to exchange
SPARE_SHIFTS = 4


class Slot(NamedTuple):
    shift: Shift
    trips: Trips


class Part(NamedTuple):
    """A sector with its own numbering of places; `places` gives each one's number in the day."""

    sector: Sector
    schedule: Schedule
    places: list[int]


def sector_count(day: Sector, schedule: Schedule, trucks: Collection[int], stations: int) -> int:
    """How many sectors of about that many stations those trucks' work makes."""
    work = [schedule[truck] for truck in trucks]
    places = len({*day.wanting(schedule), *units_by_place(work)})
    trips = sum(map(len, work)) or len(trucks)
    return max(1, min(places // stations, trips // LEAST_TRIPS))


def split(day: Sector, schedule: Schedule, trucks: Collection[int], stations: int, rng: Random) -> list[Part]:
    """Disjoint parts, which together hold all the work of those trucks and all that is still to place."""
    count = sector_count(day, schedule, trucks, stations)
    slots = [Slot(day.shifts[truck], schedule[truck]) for truck in sorted(trucks)]
    if not day.is_timed() and not any(order.barred for order in day.orders):
        slots = _on_the_largest_truck(slots, SPARE_SHIFTS * count)
    elif count > 1:
        slots = [piece for slot in slots for piece in _trip_by_trip(day, slot, rng.random())]
    groups = _neighbourhoods(day.roads, slots, count, rng) if count > 1 else [slots]
    return _parts(day, schedule, groups, _share_out(day, groups, day.wanting(schedule), rng))


def join(schedule: Schedule, trucks: Collection[int], parts: Sequence[Part]) -> Schedule:
    """The day's schedule, with the parts in place of those trucks' work."""
    joined = [[] if truck in trucks else trips for truck, trips in enumerate(schedule)]
    slots = [
        Slot(shift, _renumbered(trips, part.places))
        for part in parts
        for shift, trips in zip(part.sector.shifts, part.schedule, strict=True)
    ]
    for shift, trips in sorted(slots, key=lambda slot: (slot.shift.ready, slot.shift.due)):
        joined[shift.truck] += trips
    return joined


def _on_the_largest_truck(slots: list[Slot], spares: int) -> list[Slot]:
    """Without a clock or barred trucks, the largest can drive every trip; `dealing` hands them out later."""
    largest = max((slot.shift for slot in slots), key=lambda shift: shift.capacity)
    return [Slot(largest, [trip]) for slot in slots for trip in slot.trips] + [Slot(largest, [])] * spares


def _trip_by_trip(day: Sector, slot: Slot, lateness: float) -> list[Slot]:
    """Each trip gets a stretch of the shift to itself, so that changing one cannot make another late."""
    shift, trips = slot
    if len(trips) < 2:
        return [slot]
    earliest, latest = [shift.ready], [shift.due + day.reload_minutes]
    for trip in trips:
        earliest.append(day.drive(trip, earliest[-1])[1] + day.reload_minutes)
    latest[0] = min(latest[0], 2 * earliest[-1])  # an endless shift still needs finite handovers
    for trip in reversed(trips):
        latest.insert(0, _latest_departure(day, trip, latest[0] - day.reload_minutes))
    handovers = [
        early + lateness * max(0, late - early) for early, late in zip(earliest, latest, strict=True)
    ]
    bounds = pairwise([shift.ready, *handovers[1:-1], shift.due + day.reload_minutes])
    return [
        Slot(shift._replace(ready=ready, due=next_ready - day.reload_minutes), [trip])
        for trip, (ready, next_ready) in zip(trips, bounds, strict=True)
    ]


def _latest_departure(day: Sector, trip: list[Visit], due: float) -> float:
    clock, after = due, DEPOT
    for visit in reversed(trip):
        clock -= float(day.roads.minutes(visit.place, after)) + day.stop_minutes
        clock, after = min(clock, day.latest(visit)), visit.place
    return clock - float(day.roads.minutes(DEPOT, after))


def _neighbourhoods(roads: Roads, slots: list[Slot], count: int, rng: Random) -> list[list[Slot]]:
    """Groups of trips that lie close together, each with some of the idle trucks."""
    slots = rng.sample(slots, len(slots))
    busy, idle = [slot for slot in slots if slot.trips], [slot for slot in slots if not slot.trips]
    if not busy:
        return [idle[number::count] for number in range(count)]
    groups = _clusters(roads, busy, count)
    return [group + idle[number::count][: len(group) // 2] for number, group in enumerate(groups)]


def _clusters(roads: Roads, slots: list[Slot], count: int) -> Iterator[list[Slot]]:
    """The first slot left and those nearest to it, `count` times over."""
    stops = [[visit.place for visit in visits_of([slot.trips])] for slot in slots]
    places, sizes = np.concatenate(stops), np.array([len(row) for row in stops])
    firsts, left = np.cumsum(sizes) - sizes, np.arange(len(slots))
    for to_make in range(count, 0, -1):
        km = np.add.reduceat(roads.km[np.ix_(stops[left[0]], places)].min(axis=0), firsts) / sizes
        taken, rest = np.split(left[np.argsort(km[left], kind="stable")], [left.size // to_make])
        left = np.sort(rest)
        yield [slots[number] for number in taken]


def _share_out(day: Sector, groups: list[list[Slot]], wanting: list[int], rng: Random) -> list[set[int]]:
    """Which group may add to each station that wants more: the nearest one with a truck that it admits."""
    shares: list[set[int]] = [set() for _ in groups]
    calls = [
        (number, slot.shift.truck, place)
        for number, group in enumerate(groups)
        for slot in group
        for place in [visit.place for visit in visits_of([slot.trips])] or [DEPOT]
    ]
    rng.shuffle(calls)
    numbers, trucks, places = np.array(calls).T
    for place in wanting:
        km = day.roads.km[place, places]
        if barred := day.orders[place].barred:
            km[np.isin(trucks, list(barred))] = np.inf
        shares[numbers[km.argmin()]].add(place)
    return shares


def _parts(day: Sector, schedule: Schedule, groups: list[list[Slot]], shares: list[set[int]]) -> list[Part]:
    units = units_by_place(schedule)
    answered = {visit.place for visit in visits_of(schedule) if visit.urgent}
    spare_stock, over_floor = day.stock_units - units.total(), units.total() - day.floor_units
    owed = [sum(max(0, day.orders[place].owed - units[place]) for place in share) for share in shares]
    parts = []
    for group, share, stock in zip(groups, shares, _apportion(spare_stock, owed), strict=True):
        own = [slot.trips for slot in group]
        own_units = units_by_place(own)
        places = [DEPOT, *sorted({*own_units, *share})]
        urgent = {visit.place for visit in visits_of(own) if visit.urgent} | (share - answered)
        sector = replace(
            day,
            roads=day.roads.between(places),
            orders=[_order(day.orders[p], units[p], own_units[p], p in share, p in urgent) for p in places],
            shifts=[slot.shift for slot in group],
            floor_units=own_units.total() - over_floor // len(groups),
            stock_units=own_units.total() + stock,
        )
        numbers = {place: number for number, place in enumerate(places)}
        parts.append(Part(sector, [_renumbered(trips, numbers) for trips in own], places))
    return parts


def _apportion(stock: int, owed: list[int]) -> list[int]:
    """What each is owed while the stock lasts, and the rest evenly."""
    given = []
    for units in owed:
        given.append(min(units, stock))
        stock -= given[-1]
    return [units + (stock + number) // len(owed) for number, units in enumerate(given)]


def _order(order: Order, units: int, own_units: int, may_add: bool, urgent: bool) -> Order:
    elsewhere = units - own_units
    order = order.remainder(elsewhere, order.most - elsewhere if may_add else own_units)
    return order if urgent else order._replace(urgent_units=0, urgent_minute=math.inf)


def _renumbered(trips: Trips, numbers: Sequence[int] | dict[int, int]) -> Trips:
    return [[Visit(numbers[visit.place], visit.units, visit.urgent) for visit in trip] for trip in trips]
