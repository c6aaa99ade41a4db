"""Which stop of the route a driver's figure is of."""

from dataclasses import replace

from bot.reading.corrections import correctable, corrected_place
from bot.reading.grammar import Phrase
from bot.reading.passage import FEW, Meaning, Passage
from bot.reading.senses import (
    ACTS,
    BREAKS,
    CYLINDERS,
    FAR_FETCHED,
    FILLERS,
    UNSURE,
    Implied,
    NamedPlace,
    Sense,
    Token,
)
from bot.reading.situation import OwnStop
from bot.reading.spots import Spot, senses_of, spots

MOST_GUESSES = 4
NO_PLACE_OF_ITS_OWN = 2.5  # the cost of a figure that is left without a place, where others have theirs


def at_each_likely_stop(passage: Passage, meaning: Meaning) -> list[Meaning]:
    """The meaning at the stop that its phrase names, that is named beside it, or that the route suggests."""
    phrase, fact, route = meaning.phrase, meaning.fact, passage.situation.stops
    if phrase.figure.stands_for is Sense.ROUTE_DONE:
        unmarked = tuple(_place_of(stop) for stop in route if stop.marked is None)
        return [_at(passage, meaning, unmarked)] if unmarked else []
    if instead := corrected_place(passage, phrase):
        first_named = phrase.place or _named_beside(passage, phrase)
        moved_from = tuple(place.stop for place in first_named.places) if first_named else (None,)
        return [_at(passage, replace(meaning, moved_from=moved_from), instead.places)]
    if phrase.place is not None and phrase.place.or_places:
        guess = replace(meaning, is_guess=True, is_stop_guessed=True)
        return [
            _at(passage, guess, phrase.place.places),
            _at(passage, replace(guess, cost=0.5), phrase.place.or_places),
        ]
    if phrase.place is not None:
        return [_at(passage, meaning, _listed_with(passage, phrase, phrase.place))]
    if fact.station is not None or fact.stop is not None:  # it answers a question about that stop
        asked = tuple(_place_of(stop) for stop in route if stop.number == fact.stop)
        return [_at(passage, meaning, asked[:1])] if asked else [meaning]
    if named := _named_beside(passage, phrase):
        return [_at_a_borrowed_place(passage, meaning, named)]
    if _names_a_strange_place(phrase):
        return [replace(meaning, doubt=UNSURE)] if fact.kind == "delivered" else []
    if fact.kind == "collected":
        return [_at_the_last_stop(passage, meaning)]
    return _at_a_stop_ahead(passage, meaning)


def _place_of(stop: OwnStop) -> NamedPlace:
    return NamedPlace(stop.station, stop.truck, stop.number)


def _at(passage: Passage, meaning: Meaning, places: tuple[NamedPlace, ...]) -> Meaning:
    """With a fact for each of the places, and its planned load put in if the phrase is measured by that."""
    phrase, facts, doubt = meaning.phrase, [], meaning.doubt
    for place in places:
        stop = next((stop for stop in passage.situation.stops if _place_of(stop) == place), None)
        units: int | None = meaning.fact.units
        if phrase.figure.implied is Implied.PLANNED or phrase.difference:
            units = _against_the_plan(phrase, stop)
        if units is None or (stop is None and place.stop is not None):
            doubt += FAR_FETCHED
        station = place.station or None
        facts.append(
            replace(meaning.fact, units=units or 0, station=station, truck=place.truck, stop=place.stop)
        )
    return replace(meaning, fact=facts[0], also=tuple(facts[1:]), doubt=doubt)


def _against_the_plan(phrase: Phrase, stop: OwnStop | None) -> int | None:
    if stop is None:
        return None
    if phrase.difference is None:
        return stop.marked or stop.planned  # a second "listo" never overwrites a figure
    if 2 * phrase.units > stop.planned:
        return None
    if phrase.difference.sense is Sense.SHORT:
        return stop.planned - phrase.units
    return stop.planned + phrase.units


def _listed_with(passage: Passage, phrase: Phrase, place: Token) -> tuple[NamedPlace, ...]:
    """In "hechas la 1 y la 3", one word serves a list of stops that is all the rest of its sentence."""
    is_for_each = any(token.text.endswith(("cada uno", "cada una")) for token in phrase.spot.clause_after)
    if phrase.figure.implied is None and not is_for_each:
        return place.places
    own = next(spot for spot in spots(passage.tokens) if spot[0] is place)
    step = 1 if own.at > phrase.at else -1
    listed = set(place.places)
    offset = step
    while own[offset].sense in FILLERS | {Sense.AND, Sense.COMMA, Sense.PLACE}:
        if passage.owner(own.at + offset) not in (None, phrase):
            return place.places
        listed.update(own[offset].places)
        offset += step
    if own[offset].sense not in BREAKS:
        return place.places
    return tuple(sorted(listed, key=lambda one: one.stop or 0))


def _named_beside(passage: Passage, phrase: Phrase) -> Token | None:
    """The last place named before the phrase, or else the first after it; not one that is headed for."""
    named = [spot for spot in spots(passage.tokens) if spot[0].sense is Sense.PLACE]
    before = [spot for spot in reversed(named) if spot.at < phrase.start]
    after = [spot for spot in named if spot.at >= phrase.end]
    in_this_message = [
        spot for spot in before if Sense.MESSAGE not in senses_of(passage.tokens[spot.at : phrase.at])
    ]
    for spot in (*in_this_message[:1], *after[:1], *before[:1]):
        owner = passage.owner(spot.at)
        is_the_next_figures = spot.at > phrase.at and owner is not None and not _are_one_stop(phrase, owner)
        was_asked_about = not spot[0].is_new and bool(spot[0].or_places)  # the books know the answer
        if not (is_the_next_figures or was_asked_about or _is_headed_for(spot)):
            return spot[0]
    return None


def _is_headed_for(place: Spot) -> bool:
    verbs = [token.sense for token in place.clause_before if token.sense in ACTS]
    is_left_behind = place[-1].text in ("de", "del", "from")
    is_reached = any(
        token.text in ("ahi", "alli") for token in place.later[:2]
    )  # "seguí para La Ceiba y ahí dejé 50"
    return (
        bool(verbs)
        and verbs[-1] in (Sense.GO, Sense.UNREAL, Sense.WISH)
        and not (is_left_behind or is_reached)
    )


def _are_one_stop(first: Phrase, second: Phrase) -> bool:
    """As in "dejé 80 y recogí 70 en La Ceiba", or "listo, 80 en La Ceiba"."""
    if first.figure.implied or second.figure.implied:
        return True
    of_empties = {Sense.TAKE, Sense.EMPTY}
    return bool(first.senses & of_empties) != bool(second.senses & of_empties)


def _at_a_borrowed_place(passage: Passage, meaning: Meaning, place: Token) -> Meaning:
    """A second figure of one kind for the same stop is likelier to be of something else."""
    phrase, fact = meaning.phrase, meaning.fact
    meaning = replace(meaning, doubt=meaning.doubt + place.doubt)
    taken = [
        (other.fact.kind, other.fact.stop)
        for other in passage.written()
        if other.phrase.figure.is_new or phrase.is_bare
    ]
    is_second = (fact.kind, place.places[0].stop) in taken
    if not is_second or phrase.figure.implied or phrase.difference or correctable(passage, phrase):
        return _at(passage, meaning, place.places)
    if meaning.is_guess and phrase.act is None and phrase.noun is not Sense.FULL:  # "La Ceiba 80 75"
        meaning = replace(meaning, fact=replace(fact, kind="collected"))
    return _at(
        passage, replace(meaning, cost=NO_PLACE_OF_ITS_OWN, doubt=meaning.doubt + UNSURE), place.places
    )


def _names_a_strange_place(phrase: Phrase) -> bool:
    """As in "dejé 20 en la escuela"."""
    if not phrase.has_verb or phrase.figure.implied:
        return False
    after = [token for token in phrase.spot.clause_after if token.sense not in CYLINDERS]
    is_somewhere = bool(after) and after[0].text in ("en", "a", "al", "para", "at", "to")
    return is_somewhere and Sense.UNKNOWN in senses_of(after[1:3])


def _at_the_last_stop(passage: Passage, meaning: Meaning) -> Meaning:
    """Empties go with the delivery just told. With none, the books know the last stop that was marked."""
    delivered = [
        other
        for other in passage.meanings
        if other.fact.kind == "delivered" and (other.phrase.figure.is_new or not other.is_stop_guessed)
    ]
    if delivered:
        fact = replace(delivered[-1].fact, kind="collected", units=meaning.fact.units)
        return replace(meaning, fact=fact, doubt=max(meaning.doubt, delivered[-1].doubt))
    is_open = any(other.is_stop_guessed and other.phrase.place is None for other in passage.meanings)
    is_plain = (
        meaning.phrase.verb is not None
        and not is_open
        and not passage.loose_senses() & {Sense.UNKNOWN, Sense.PLACE}
    )
    return replace(meaning, doubt=meaning.doubt + (0.0 if is_plain else UNSURE))


def _at_a_stop_ahead(passage: Passage, meaning: Meaning) -> list[Meaning]:
    """Each of the next stops, for the books to choose among; none if the figure may well be no delivery."""
    phrase, senses = meaning.phrase, passage.new_senses()
    is_too_few = not phrase.figure.implied and phrase.units <= FEW
    if meaning.is_guess and (is_too_few or senses & {Sense.UNKNOWN, Sense.MATTER}):
        return []
    if phrase.figure.stands_for is Sense.ALL and phrase.verb is None:
        return []
    if phrase.figure.implied and any(other.figure.is_new for other in passage.phrases if other is not phrase):
        return []
    ahead = [stop for stop in passage.situation.stops if stop.marked is None][:MOST_GUESSES]
    cost = NO_PLACE_OF_ITS_OWN if Sense.PLACE in senses else 0.0
    guess = replace(meaning, is_guess=True, is_stop_guessed=True, doubt=meaning.doubt + UNSURE)
    return [
        _at(passage, replace(guess, cost=cost + min(0.5 * order, 1.0)), (_place_of(stop),))
        for order, stop in enumerate(ahead)
    ]
