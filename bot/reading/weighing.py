"""Weighing readings against the books.

The books may choose between the meanings of a figure that has no label, and may cast doubt on any figure.
They never give a labelled figure another meaning.
"""

from dataclasses import replace

from bot.reading.claims import Claim
from bot.reading.readings import Reading, subject
from bot.reading.rules import UNSURE
from bot.reading.situation import OwnStation, Situation

FITS_EXACTLY, FITS_NEARLY = -4.8, -2.6  # added to the cost of a figure that is, or is near, the load due
NEAR = 0.15  # of the load
MORE_THAN_ASKED = 1.25  # a larger figure may be the stock with the delivery in it
MANY_LOST = 20
AGAINST_WHAT_WAS_TOLD = 4.0


def weighed(readings: list[Reading], situation: Situation) -> list[Reading]:
    """The readings with the books' say in their costs and doubts, best first."""
    found = []
    for reading in readings:
        cost = reading.cost
        claims = []
        for claim in reading.claims:
            if not reading.is_new(claim):
                cost += _against_the_thread(claim, situation)
                continue
            if not claim.is_labelled and not claim.is_correction:
                cost += _fit(claim, situation)
            claims.append(replace(claim, doubt=_doubt(claim, situation)))
        found.append(replace(reading, cost=cost, claims=tuple(claims)))
    return sorted(found, key=lambda reading: reading.cost)


def _against_the_thread(claim: Claim, situation: Situation) -> float:
    """An earlier message keeps the meaning that it was stored with."""
    told = [fact for fact in situation.told if fact.units == claim.fact.units]
    if told and not any(subject(fact)[0] == claim.fact.kind for fact in told):
        return AGAINST_WHAT_WAS_TOLD
    return 0.0


def _own_station(claim: Claim, situation: Situation) -> OwnStation | None:
    return next((station for station in situation.stations if station.id == claim.fact.station), None)


def _loads_awaited(claim: Claim, situation: Situation) -> list[int]:
    asked, station = situation.asked, _own_station(claim, situation)
    if asked is not None and asked.kind == "received" and asked.units is not None:
        return [asked.units]
    if station is None:
        return [load for own in situation.stations for load in own.due]
    return list(station.due)


def _fit(claim: Claim, situation: Situation) -> float:
    """How well an unlabelled figure suits this meaning: less than 0 if it does."""
    fact, station = claim.fact, _own_station(claim, situation)
    if fact.kind == "delivered":
        planned = [stop.planned for stop in situation.stops if stop.number == fact.stop]
        return FITS_NEARLY - 0.5 if claim.is_place_guessed and planned == [fact.units] else 0.0
    if fact.kind == "count" and station is not None and station.stock is not None:
        spread = max(2 * station.daily_use, 20)
        return min(abs(fact.units - station.stock) / spread / 10, 0.05)  # enough to break a tie, and no more
    if fact.kind != "received":
        return 0.0

    loads = _loads_awaited(claim, situation)
    is_asked = situation.asked is not None and situation.asked.kind == "received"
    is_about_now = is_asked or claim.cost == 0 or (station is not None and station.is_truck_near)
    if not loads or not is_about_now:
        return 0.0
    if fact.units in loads:
        had_little = station is not None and station.stock is not None and 10 * station.stock <= fact.units
        return 0.0 if had_little and not is_asked and claim.cost else FITS_EXACTLY
    if any(abs(fact.units - load) <= NEAR * load for load in loads):
        return FITS_NEARLY if is_asked or claim.cost == 0 else FITS_NEARLY - 0.5
    if all(fact.units > MORE_THAN_ASKED * load for load in loads):
        return 4.5
    return 0.0


def _doubt(claim: Claim, situation: Situation) -> float:
    """The claim's doubt, with what the books add to it or take from it."""
    fact = claim.fact
    if situation.is_command or claim.is_correction:
        return claim.doubt
    if fact.kind == "received":
        return claim.doubt + _doubt_in_receipt(claim, situation)
    if fact.kind == "lost" and fact.units > MANY_LOST:
        return claim.doubt + UNSURE
    if fact.kind == "delivered" and not claim.phrase.figure.implied:
        return _doubt_in_delivery(claim, situation)
    return claim.doubt


def _doubt_in_receipt(claim: Claim, situation: Situation) -> float:
    asked, units = situation.asked, claim.fact.units
    if asked is not None and asked.kind == "received" and asked.units is None:
        return 0.0  # the bot has just asked how many
    loads = _loads_awaited(claim, situation)
    loads += [fact.units for fact in situation.told if fact.kind == "received"]
    if claim.fact.day is not None and claim.is_labelled:
        return UNSURE
    is_expected = any(load / 2 <= units <= 1.5 * load for load in (*loads, sum(loads)))
    return 0.0 if is_expected else UNSURE


def _doubt_in_delivery(claim: Claim, situation: Situation) -> float:
    units, has_verb = claim.fact.units, claim.phrase.verb is not None
    stop = next(
        (
            stop
            for stop in situation.stops
            if (stop.truck, stop.number) == (claim.fact.truck, claim.fact.stop)
        ),
        None,
    )
    if stop is None:
        return claim.doubt if has_verb else claim.doubt + UNSURE
    if claim.is_place_guessed:
        ahead = [other for other in situation.stops if other.marked is None]
        is_plainly_the_next = stop == ahead[0] and [other.planned for other in ahead].count(units) == 1
        return (
            claim.doubt - UNSURE
            if has_verb and is_plainly_the_next and stop.planned == units
            else claim.doubt
        )
    is_too_many = units > 2 * stop.planned + 10
    is_too_few = 0 < 4 * units < stop.planned and not has_verb
    return claim.doubt + UNSURE if is_too_many or is_too_few else claim.doubt
