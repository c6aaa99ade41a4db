"""Weighing readings against the books.

The books may choose between the meanings of a figure that has no label, and may cast doubt on any figure.
They never give a labelled figure another meaning.
"""

from dataclasses import replace

from bot.reading.passage import Meaning, Passage, is_near
from bot.reading.readings import Reading
from bot.reading.senses import FAR_FETCHED, UNSURE, Sense
from bot.reading.situation import OwnStation, Situation

# Costs
IS_THE_LOAD, NEAR_THE_LOAD = 4.8, 3.0  # of taking such a figure for anything but that load
NOT_THE_PLAN = 3.0  # of guessing a stop whose planned load is another
UNEXPECTED = 1.0  # of a receipt that nothing led up to
AGAINST_THE_THREAD = 4.0  # of giving a stored figure another meaning

MORE_THAN_THE_LOAD = 1.25  # a larger figure may be the stock with the delivery in it
MANY_LOST = 20
MOST_IN_PASSING = 999  # a larger bare figure among other words is a price, or an invoice's number


def weighed(readings: list[Reading], situation: Situation) -> list[Reading]:
    """The readings, best first, with only their new meanings, and the books' say in costs and doubts."""
    found = []
    for reading in readings:
        cost, meanings = reading.cost, []
        for meaning in reading.meanings:
            if not reading.is_new(meaning):
                cost += AGAINST_THE_THREAD if was_told_otherwise(meaning, situation) else 0.0
                continue
            doubt = _doubt(meaning, reading.passage)
            if meaning.is_guess:
                cost += _misfit(meaning, reading.passage)
            if meaning.fact.kind == "received" and doubt > 0:
                cost += UNEXPECTED
            meanings.append(replace(meaning, doubt=meaning.doubt + doubt))
        found.append(replace(reading, cost=cost, meanings=tuple(meanings)))
    return sorted(found, key=lambda reading: reading.cost)


def was_told_otherwise(meaning: Meaning, situation: Situation) -> bool:
    """Whether its figure is an earlier message's, and was stored as something else or somewhere else."""
    if meaning.phrase.figure.is_new or meaning.is_moved:
        return False
    told = [(fact.kind, fact.stop) for fact in situation.told if fact.units == meaning.fact.units]
    return bool(told) and (meaning.fact.kind, meaning.fact.stop) not in told


def _misfit(meaning: Meaning, passage: Passage) -> float:
    """How badly a figure suits the meaning that was guessed for it."""
    fact, situation = meaning.fact, passage.situation
    if meaning.is_stop_guessed:
        planned = [stop.planned for stop in situation.stops if stop.number == fact.stop]
        if fact.units in planned:
            return 0.0
        if is_near(fact.units, planned):
            return NOT_THE_PLAN - 1.0
        is_far_off = any(not _could_be(fact.units, load) for load in planned)
        return NOT_THE_PLAN + (1.6 if is_far_off else 0.0)
    station = next((own for own in situation.stations if own.id == fact.station), None)
    if fact.kind == "received":
        is_too_many = situation.loads and fact.units > MORE_THAN_THE_LOAD * max(situation.loads)
        is_too_few = situation.loads and 0 < 4 * fact.units < min(situation.loads) and meaning.phrase.is_bare
        if station is not None and _may_be_a_count(meaning, passage, station):
            return IS_THE_LOAD
        is_its_stock = (
            meaning.phrase.noun is Sense.FULL and station is not None and _was_empty(station, fact.units)
        )
        return IS_THE_LOAD if is_too_many or is_too_few or is_its_stock else 0.0
    if station is None or fact.kind not in ("count", "empties"):
        return 0.0
    if cost := _likeness_to_the_load(meaning, passage, station):
        return cost
    if fact.kind == "empties":
        return 0.0
    days_off = abs(fact.units - station.stock) / max(station.daily_use, 10)
    return min(days_off / 20, 0.05)  # enough to break a tie, and no more


def _likeness_to_the_load(meaning: Meaning, passage: Passage, station: OwnStation) -> float:
    situation, units = passage.situation, meaning.fact.units
    if any(other.fact.kind == "received" and not other.is_guess for other in passage.written()):
        return 0.0
    is_the_topic = situation.is_receipt_asked or Sense.ARRIVE in passage.loose_senses()
    if _was_empty(station, units) and (meaning.phrase.noun is Sense.FULL or not is_the_topic):
        return 0.0
    if _may_be_a_count(meaning, passage, station):
        return 0.0
    if units in situation.loads and (is_the_topic or station.is_truck_near):
        return IS_THE_LOAD
    return NEAR_THE_LOAD if is_the_topic and is_near(units, situation.loads) else 0.0


def _may_be_a_count(meaning: Meaning, passage: Passage, station: OwnStation) -> bool:
    """Right under "did they leave 100?", whether a figure with no yes, no or verb suits the stock too."""
    asked, units = passage.situation.asked, meaning.fact.units
    if asked is None or asked.kind != "received" or not asked.is_fresh or asked.units in (None, units):
        return False
    if asked.is_quoted or (meaning.phrase.is_bare and is_near(units, passage.situation.loads)):
        return False  # a miscount is likelier, and either way the estimate comes out much the same
    if meaning.phrase.verb or passage.loose_senses() & {Sense.YES, Sense.NO, Sense.NOT, Sense.ARRIVE}:
        return False
    off_the_stock, off_the_load = abs(units - station.stock), abs(units - (asked.units or 0))
    return off_the_stock <= max(off_the_load, station.daily_use / 2)


def _was_empty(station: OwnStation, load: int) -> bool:
    """Then it holds just its load, and that is a true count whichever was meant."""
    return 10 * station.stock <= load or is_near(load, [station.stock])


def _doubt(meaning: Meaning, passage: Passage) -> float:
    """What the books add to a meaning's doubt: less than 0 where they settle what the words left open."""
    fact, phrase, situation = meaning.fact, meaning.phrase, passage.situation
    if situation.is_command or meaning.is_correction:
        return 0.0
    if phrase.is_bare and fact.units > MOST_IN_PASSING and len(passage.tokens) > 3:
        return FAR_FETCHED
    if fact.kind == "received":
        return 0.0 if _is_expected(meaning, situation) else UNSURE
    if fact.kind == "collected" and fact.day is not None:
        return UNSURE
    if fact.kind == "lost":  # losses add up, and an old one may be in the books already
        is_old = fact.day is not None and (situation.now.date() - fact.day).days > 1
        return UNSURE if is_old or fact.units > MANY_LOST else 0.0
    if fact.kind == "delivered" and not phrase.figure.implied:
        return _doubt_in_delivery(meaning, situation)
    return 0.0


def _is_expected(receipt: Meaning, situation: Situation) -> bool:
    if situation.is_receipt_asked and situation.asked is not None and situation.asked.units is None:
        return True  # the bot has just asked how many
    due = [load for station in situation.stations for load in station.due]
    told = [fact.units for fact in situation.told if fact.kind == "received"]
    loads = [*situation.loads, *due, sum(due), *told]
    return any(_could_be(receipt.fact.units, load) for load in loads if load)


def _could_be(units: int, load: int) -> bool:
    """Whether so many may be what became of a load."""
    return 0.4 * load <= units <= 1.5 * load


def _doubt_in_delivery(meaning: Meaning, situation: Situation) -> float:
    fact, place, has_verb = meaning.fact, meaning.phrase.place, meaning.phrase.has_verb
    stop = next((own for own in situation.stops if (own.truck, own.number) == (fact.truck, fact.stop)), None)
    if fact.day is not None:  # as likely a story as a late mark, unless that day's stop awaits one
        return (
            0.0
            if stop is not None and stop.marked is None and _could_be(fact.units, stop.planned)
            else UNSURE
        )
    if place is not None and place.or_places:
        numbered = [one.stop for one in (*place.places, *place.or_places) if one.station != fact.station]
        rivals = [own.planned for own in situation.stops if own.number in numbered]
        could_be_the_other = fact.station != place.places[0].station or any(
            _could_be(fact.units, load) for load in rivals
        )
        return 0.0 if could_be_the_other or not rivals else -UNSURE
    if stop is None:
        return 0.0 if has_verb else UNSURE
    if meaning.is_stop_guessed:
        ahead = [other for other in situation.stops if other.marked is None]
        with_that_load = [other for other in ahead if other.planned == fact.units]
        is_plainly_the_next = has_verb and with_that_load == ahead[:1] == [stop]
        return -UNSURE if is_plainly_the_next else 0.0
    is_too_many = fact.units > 2 * stop.planned + 10
    is_too_few = 0 < fact.units < stop.planned / (10 if has_verb else 4)
    return UNSURE if is_too_many or is_too_few else 0.0
