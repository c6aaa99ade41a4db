"""Deciding quantities: a station's units go in one stop, in several, or in part."""

import math
from collections.abc import Iterable
from random import Random

from planner.roads import DEPOT
from planner.search.draft import Draft
from planner.search.sector import Visit
from planner.search.spots import Spot, spots_for

BOLDEST = 2.0


def fill(draft: Draft) -> None:
    """Place all that is owed and fits, the most urgent first, and then whatever else is worth its km."""
    orders = draft.orders
    places = sorted(range(len(orders)), key=lambda place: (orders[place].urgent_minute, -orders[place].owed))
    for place in places:
        _place_owed(draft, place, orders[place].first_day, None)
    for place in places:
        _place_owed(draft, place, orders[place].owed, None)
    for place in places:
        _place_extra(draft, place, 1, None)


def refill(draft: Draft, places: Iterable[int], rng: Random) -> None:
    """Like `fill` for a few stations, and different each time."""
    orders, queue = draft.orders, _queue(draft, places, rng)
    if draft.strained and rng.random() < 0.5:
        for place in queue:
            _place_owed(draft, place, orders[place].first_day, rng)
    for place in queue:
        _place_owed(draft, place, orders[place].owed, rng)
    # Two neighbours can be worth a detour that neither is worth alone.
    boldness = rng.uniform(1, BOLDEST)
    rng.shuffle(queue)
    for place in queue:
        _place_extra(draft, place, boldness, rng)


def _queue(draft: Draft, places: Iterable[int], rng: Random) -> list[int]:
    """Largest first, farthest first or at random; and half of the time the urgent before the rest."""
    queue, draw = sorted(places), rng.random()
    rng.shuffle(queue)
    if draw < 0.35:
        queue.sort(key=lambda place: draft.units[place] - draft.orders[place].owed)
    elif draw < 0.6:
        queue.sort(key=draft.km[DEPOT].__getitem__, reverse=True)
    if draft.unanswered and rng.random() < 0.5:
        queue.sort(key=lambda place: draft.orders[place].urgent_minute)
    return queue


def _place_owed(draft: Draft, place: int, up_to: int, blink: Random | None) -> None:
    while (wanted := min(up_to - draft.units[place], draft.stock)) > 0:
        visit = Visit(place, wanted, urgent=place in draft.unanswered)
        least = draft.orders[place].urgent_units if visit.urgent else 1
        if wanted < least or not (spots := spots_for(draft, visit, least, blink)):
            return
        _take(draft, _first_spot(spots, wanted), visit)


def _place_extra(draft: Draft, place: int, boldness: float, blink: Random | None) -> None:
    order = draft.orders[place]
    if not order.worth_km or place in draft.unanswered:
        return
    while wanted := min(order.most - draft.units[place], draft.stock):
        visit, best, best_gain_km = Visit(place, wanted), None, 0.0
        for spot in spots_for(draft, visit, 1, blink):
            units = min(wanted, spot.spare)
            gain_km = boldness * order.worth_km * units - spot.km
            if gain_km > best_gain_km and (units >= order.least_drop or _stops_there(draft, spot, place)):
                best, best_gain_km = spot, gain_km
        if not best:
            return
        _take(draft, best, visit)


def _first_spot(spots: list[Spot], wanted: int) -> Spot:
    """The cheapest spot that takes it all, unless several smaller ones together cost less."""
    spots.sort()
    whole = next((spot for spot in spots if spot.spare >= wanted), None)
    if whole is spots[0]:
        return whole
    whole_km = whole.km if whole else math.inf
    parts = [spot for spot in spots if spot.spare < wanted and spot.km <= whole_km]
    parts.sort(key=lambda spot: spot.km / spot.spare)
    km = 0.0
    for part in parts:
        km, wanted = km + part.km, wanted - part.spare
        if km >= whole_km or wanted <= 0:
            break
        spots.remove(part)
        if km + next((spot.km for spot in spots if spot.spare >= wanted), math.inf) < whole_km:
            return parts[0]
    return whole or parts[0]


def _stops_there(draft: Draft, spot: Spot, place: int) -> bool:
    return draft.lines[spot.line].places[spot.position] == place


def _take(draft: Draft, spot: Spot, visit: Visit) -> None:
    fitting = visit if visit.units <= spot.spare else Visit(visit.place, spot.spare, visit.urgent)
    (draft.add_trip if spot.own_trip else draft.insert)(spot.line, spot.position, fitting)
