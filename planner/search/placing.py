"""Finding room in a draft for a station's units: in one stop, in several, or in part."""

import math
from random import Random
from typing import NamedTuple

from planner.roads import DEPOT
from planner.search.draft import Draft
from planner.search.sector import STOP_KM, Visit

BLINK = 0.02  # how often a spot is overlooked, so that the same draft is not always rebuilt the same way


class Spot(NamedTuple):
    km: float
    spare: int
    line: int
    position: int
    new_trip: bool = False


def fill(draft: Draft, rng: Random) -> None:
    """Place all that is owed and fits, and then whatever else is worth its km."""
    orders, units = draft.orders, draft.units
    wanting = [place for place, order in enumerate(orders) if units[place] < order.most]
    _sort(draft, wanting, rng)
    for place in wanting:
        _place_owed(draft, place, rng)
    for place in wanting:
        if units[place] < orders[place].most and orders[place].worth_km and draft.stock:
            _place_extra(draft, place, rng)


def _sort(draft: Draft, places: list[int], rng: Random) -> None:
    rng.shuffle(places)
    draw = rng.random()
    if draw < 0.35:
        places.sort(key=lambda place: draft.units[place] - draft.orders[place].owed)
    elif draw < 0.6:
        places.sort(key=draft.km[DEPOT].__getitem__, reverse=True)
    if draft.unanswered and rng.random() < 0.5:
        places.sort(key=lambda place: draft.orders[place].urgent_minute)


def _place_owed(draft: Draft, place: int, rng: Random) -> None:
    order = draft.orders[place]
    while (wanted := min(order.owed - draft.units[place], draft.stock)) > 0:
        urgent = place in draft.unanswered
        least = order.urgent_units if urgent else 1
        spots = _spots(draft, place, least, urgent, rng) if least <= wanted else []
        if not spots:
            return
        spot = _cheapest_start(spots, wanted, rng)
        _take(draft, spot, Visit(place, min(wanted, spot.spare), urgent))


def _place_extra(draft: Draft, place: int, rng: Random) -> None:
    order = draft.orders[place]
    wanted = min(order.most - draft.units[place], draft.stock)
    if place in draft.unanswered:
        return
    spots = _spots(draft, place, 1, False, rng)
    if spots:
        spot = min(spots, key=lambda spot: spot.km - order.worth_km * min(wanted, spot.spare))
        if spot.km < order.worth_km * min(wanted, spot.spare):
            _take(draft, spot, Visit(place, min(wanted, spot.spare)))


def _cheapest_start(spots: list[Spot], wanted: int, rng: Random) -> Spot:
    """The cheapest spot that takes it all, unless several smaller ones together cost less."""
    spots.sort()
    whole = next((spot for spot in spots if spot.spare >= wanted), None)
    if whole is spots[0]:
        return whole
    best, best_km = whole, whole.km if whole else math.inf
    parts = [spot for spot in spots if spot.spare < wanted and spot.km <= best_km]
    parts.sort(key=lambda spot: spot.km / spot.spare)
    km, left = 0.0, wanted
    for count, part in enumerate(parts):
        km, left = km + part.km, left - part.spare
        if km >= best_km or left <= 0:
            break
        for last in spots:
            if last.spare >= left and last not in parts[: count + 1]:
                if km + last.km < best_km:
                    best, best_km = parts[0], km + last.km
                break
    return best or parts[0]


def _take(draft: Draft, spot: Spot, visit: Visit) -> None:
    (draft.add_trip if spot.new_trip else draft.insert)(spot.line, spot.position, visit)


def _spots(draft: Draft, place: int, least: int, urgent: bool, rng: Random) -> list[Spot]:
    """The cheapest position in each trip that has room for `least` units, and a trip of its own."""
    km, km_from, km_to, legs = draft.km, draft.km[place], draft.km_to[place], draft.legs
    opens, closes, barred = draft.opens[place], draft.closes[place][urgent], draft.orders[place].barred
    timed, random, spots = draft.timed, rng.random, []
    for number, line in enumerate(draft.lines):
        if not line.open_trips or (barred and draft.shifts[number].truck in barred):
            continue
        places = line.places
        for first, home, spare in line.open_trips:
            if spare < least:
                continue
            if draft.units[place] and place in places[first:home]:
                if not urgent:
                    spots.append(Spot(0, spare, number, places.index(place, first)))
                continue
            best_km, best, before = math.inf, 0, DEPOT
            for index in range(first, home + 1):
                after = places[index]
                detour = km_to[before] + km_from[after] - km[before][after]
                if detour < best_km:
                    if timed:
                        start = max(line.earliest[index - 1] + legs[before][place], opens)
                    if not timed or (start <= closes and start + legs[place][after] <= line.latest[index]):
                        best_km, best = detour, index
                before = after
            if best and random() > BLINK:
                spots.append(Spot(best_km + STOP_KM, spare, number, best))
    if own := _own_trip(draft, place, least, urgent, rng):
        spots.append(own)
    return spots


def _own_trip(draft: Draft, place: int, least: int, urgent: bool, rng: Random) -> Spot | None:
    """On the largest truck that has the time, and an idle one if there is a choice."""
    km = draft.km[DEPOT][place] + draft.km[place][DEPOT] + STOP_KM
    opens, closes, barred = draft.opens[place], draft.closes[place][urgent], draft.orders[place].barred
    out, back = draft.legs[DEPOT][place], draft.legs[place][DEPOT]
    best, best_rank = None, (least, -math.inf)
    for number, (shift, line) in enumerate(zip(draft.shifts, draft.lines, strict=True)):
        rank = (shift.capacity, -len(line.places))
        if rank <= best_rank or shift.truck in barred:
            continue
        for index in range(len(line.places) - 1, -1, -1):
            if line.places[index]:
                continue
            if draft.timed:
                start = max(line.earliest[index] + out, opens)
                if start > closes or start + back > line.latest[index]:
                    continue
            best, best_rank = (shift.capacity, number, index), rank
            break
    return best and Spot(km, *best, new_trip=True)
