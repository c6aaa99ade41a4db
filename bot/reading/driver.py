"""What a figure means when a driver writes it."""

from dataclasses import replace

from bot.reading.claims import Claim, Passage, day_of, doubt_in_bare_figure, doubt_in_words, is_unreal
from bot.reading.facts import Fact, Kind
from bot.reading.grammar import Phrase
from bot.reading.rules import UNSURE, beside, clause_of
from bot.reading.senses import (
    ACTS,
    BREAKS,
    CYLINDERS,
    FILLERS,
    MEASURES,
    OTHER_NOUNS,
    Implied,
    Place,
    Sense,
    Token,
)
from bot.reading.situation import OwnStop

LONGEST_DELAY_MINUTES = 8 * 60
BORROWED_PLACE = 2.5  # the cost of a second delivery that names no place of its own

_AT_A_STOP: tuple[Kind, ...] = ("delivered", "collected")


def meanings(passage: Passage, phrase: Phrase) -> list[Claim]:
    """Each fact that the phrase may tell. None, if it is no business of the books."""
    act, moods = _act(passage, phrase)
    figure = phrase.figure
    is_denied = figure.is_negated or (
        phrase.verb is not None and phrase.verb.is_negated and not figure.implied
    )
    if is_unreal(phrase, moods) or is_denied:
        return []
    claim = _by_labels(passage, phrase, act)
    if claim is None:
        return []
    doubt = claim.doubt + doubt_in_words(passage, phrase, moods)
    fact = replace(claim.fact, day=day_of(moods, passage.situation.now.date()) or claim.fact.day)
    claim = replace(claim, fact=fact, doubt=doubt)
    if fact.kind in _AT_A_STOP:
        return _at_each_likely_stop(passage, claim)
    trucks = passage.situation.trucks
    return [replace(claim, fact=replace(fact, truck=trucks[0] if len(trucks) == 1 else None))]


def _act(passage: Passage, phrase: Phrase) -> tuple[Sense | None, tuple[Token, ...]]:
    """The phrase's verb, or the one that it goes on from, and its moods."""
    verb = phrase.verb
    if verb and verb.sense not in (Sense.BE, Sense.TOTAL):
        is_beside_the_point = phrase.figure.implied is Implied.SKIPPED and verb.sense in (
            Sense.REACH,
            Sense.HAD,
        )
        return (None if is_beside_the_point or verb.sense is Sense.REACH else verb.sense), phrase.moods
    at = passage.lead(phrase)
    if at is None or verb or phrase.figure.implied:
        return None, phrase.moods
    lead, owner = passage.tokens[at], passage.owner(at)
    is_of_a_list = lead.sense in (Sense.RETURN, Sense.WISH, Sense.UNREAL, Sense.PLANNED) and lead.is_new
    if owner is None:
        return (lead.sense if is_of_a_list and not lead.is_negated else None), phrase.moods
    if not lead.is_verb or lead.is_negated or not passage.is_one_sentence(at, phrase.at):
        return None, phrase.moods
    if lead.sense is Sense.REACH or passage.corrected(phrase):
        return None, phrase.moods
    return lead.sense, phrase.moods or owner.moods


def _by_labels(passage: Passage, phrase: Phrase, act: Sense | None) -> Claim | None:
    """The table of verb and noun. A stop's planned load is put in later, once the stop is known."""
    noun = phrase.noun.sense if phrase.noun else None
    if noun in MEASURES:
        return _of_a_measure(passage, phrase, act, noun)
    if phrase.figure.implied is Implied.SKIPPED:
        return _claim("delivered", phrase) if act in (None, Sense.LEAVE, Sense.GO, Sense.HOLD) else None
    if noun in OTHER_NOUNS and not (noun is Sense.ABOARD and act in (Sense.SPARE, Sense.LOSE)):
        return None

    if phrase.figure.implied is Implied.ZERO:
        if act is Sense.TAKE or (noun is Sense.EMPTY and act is None):
            return _claim("collected", phrase)
        return _claim("delivered", phrase, 0.0 if act else UNSURE) if act in (Sense.LEAVE, None) else None
    if noun is Sense.FAULTY or act is Sense.LOSE:
        is_of_empties = any(token.sense is Sense.EMPTY for token in passage.tokens[phrase.start : phrase.end])
        is_real = act not in (Sense.UNREAL, Sense.WISH) and not phrase.figure.implied
        return _claim("lost", phrase) if is_real and not is_of_empties else None
    if noun is Sense.EMPTY:
        return _of_empties(phrase, act)
    if phrase.figure.implied is Implied.PLANNED or phrase.difference:
        return _claim("delivered", phrase) if act in (None, Sense.LEAVE) else None
    return _of_full_cylinders(passage, phrase, act, noun)


def _claim(kind: Kind, phrase: Phrase, doubt: float = 0.0) -> Claim:
    return Claim(Fact(kind, int(phrase.figure.value)), phrase, doubt=doubt)


def _of_a_measure(passage: Passage, phrase: Phrase, act: Sense | None, noun: Sense | None) -> Claim | None:
    value = phrase.figure.value
    if noun in (Sense.MINUTES, Sense.HOURS):
        minutes = round(value * (60 if noun is Sense.HOURS else 1))
        is_delay = act is Sense.DELAY and 0 < minutes <= LONGEST_DELAY_MINUTES
        return Claim(Fact("delay", minutes), phrase) if is_delay else None
    closes_trip = any(token.sense is Sense.RETURN for token in passage.tokens)
    if act is not Sense.BURN and not (closes_trip and act in (None, Sense.RETURN)):
        return None
    kind: Kind = "km" if noun is Sense.KM else "litres"
    return Claim(Fact(kind, measure=value), phrase, doubt=0.0 if closes_trip else UNSURE)


def _of_empties(phrase: Phrase, act: Sense | None) -> Claim | None:
    if phrase.figure.implied or phrase.difference:
        return None
    if act is Sense.RETURN:
        return _claim("returned_empties", phrase)
    is_taken = act in (None, Sense.TAKE, Sense.LOAD) or (act is Sense.LEAVE and not _has_own_verb(phrase))
    return _claim("collected", phrase) if is_taken else None


def _of_full_cylinders(
    passage: Passage, phrase: Phrase, act: Sense | None, noun: Sense | None
) -> Claim | None:
    names_a_stop = any(token.sense is Sense.PLACE for token in passage.tokens if token.is_new)
    match act:
        case Sense.LEAVE:
            return _claim("delivered", phrase)
        case Sense.SELL:
            return _claim("delivered", phrase, UNSURE)
        case Sense.TAKE if noun is Sense.FULL:
            return None if _has_own_verb(phrase) else _claim("delivered", phrase, UNSURE)
        case Sense.TAKE:
            return _claim("collected", phrase)
        case Sense.LOAD if (names_a_stop or passage.claims) and noun is not Sense.FULL:
            return _claim("collected", phrase, UNSURE)
        case Sense.LOAD:
            return _claim("loaded", phrase)
        case Sense.SET_OUT:
            return _claim("loaded", phrase, UNSURE)
        case Sense.RETURN:
            return _claim("returned", phrase)
        case Sense.SPARE:
            return None if names_a_stop else _claim("leftover", phrase)
        case None:
            return _with_no_verb(passage, phrase, noun)
    return None


def _has_own_verb(phrase: Phrase) -> bool:
    return phrase.verb is not None and phrase.verb.is_verb


def _with_no_verb(passage: Passage, phrase: Phrase, noun: Sense | None) -> Claim:
    """It puts the last figure right, or is the one that was asked for, or else is what was left."""
    units, asked = int(phrase.figure.value), passage.situation.asked
    doubt = doubt_in_bare_figure(passage, phrase) if phrase.place is None and noun is None else 0.0
    corrected = [
        fact for fact in passage.corrected(phrase) if noun is not Sense.FULL or fact.kind == "delivered"
    ]
    if corrected and phrase.place is None:
        nearest = min(corrected, key=lambda fact: abs(fact.units - units))
        doubt += UNSURE if len(corrected) > 1 else 0.0
        return Claim(
            replace(nearest, units=units), phrase, doubt=doubt, is_labelled=False, is_correction=True
        )
    if asked and phrase.place is None:
        return Claim(Fact(asked.kind, units, asked.station, stop=asked.stop), phrase, doubt=doubt)
    return Claim(Fact("delivered", units), phrase, doubt=doubt, is_labelled=False)


def _at_each_likely_stop(passage: Passage, claim: Claim) -> list[Claim]:
    """The claim at the stop that its phrase names, that was named beside it, or that the route suggests."""
    phrase, fact, stops = claim.phrase, claim.fact, passage.situation.stops
    if phrase.figure.stands_for is Sense.ROUTE_DONE:
        unmarked = tuple(_place_of(stop) for stop in stops if stop.marked is None)
        return [_at(passage, claim, unmarked)] if unmarked else []
    if phrase.place is not None:
        return [_at(passage, claim, _listed_with(passage, phrase))]
    if fact.station is not None or fact.stop is not None:  # a correction's, or a question's
        known = next((stop for stop in stops if stop.number == fact.stop), None)
        return [_at(passage, claim, (_place_of(known),))] if known else [claim]

    if named := _named_beside(passage, phrase):
        claim = replace(claim, doubt=claim.doubt + named.doubt)
        taken = [other for other in passage.claims if not other.phrase.figure.implied]
        is_second = any(
            (other.fact.kind, other.fact.stop) == (fact.kind, named.places[0].stop) for other in taken
        )
        if not is_second or phrase.figure.implied or phrase.difference or passage.corrected(phrase):
            return [_at(passage, claim, named.places)]
        if fact.kind == "delivered" and not claim.is_labelled:  # "La Ceiba 80 75"
            empties = replace(claim, fact=replace(fact, kind="collected"), doubt=claim.doubt + UNSURE)
            return [_at(passage, replace(empties, cost=BORROWED_PLACE), named.places)]
        return [_at(passage, replace(claim, cost=BORROWED_PLACE, doubt=claim.doubt + UNSURE), named.places)]

    if elsewhere := _strange_place(passage, phrase):
        return (
            [replace(claim, fact=replace(fact, note=elsewhere), doubt=UNSURE)]
            if fact.kind == "delivered"
            else []
        )
    if fact.kind == "collected":
        delivered = [other.fact for other in passage.claims if other.fact.kind == "delivered"]
        if delivered:
            at_that_stop = replace(delivered[-1], kind="collected", units=fact.units, note="")
            return [replace(claim, fact=at_that_stop, doubt=max(claim.doubt, passage.claims[-1].doubt))]
        return [replace(claim, doubt=claim.doubt + (0.0 if phrase.verb else UNSURE))]
    if phrase.figure.implied and any(other.figure.is_new for other in passage.phrases if other is not phrase):
        return []
    ahead = [stop for stop in stops if stop.marked is None]
    guessed = replace(claim, is_labelled=False, is_place_guessed=True, doubt=claim.doubt + UNSURE)
    return [
        _at(passage, replace(guessed, cost=min(2.5 * n, 3.0)), (_place_of(stop),))
        for n, stop in enumerate(ahead[:4])
    ]


def _place_of(stop: OwnStop) -> Place:
    return Place(stop.station, stop.truck, stop.number)


def _at(passage: Passage, claim: Claim, places: tuple[Place, ...]) -> Claim:
    """With the first place put into its fact, and a fact for each of the others beside it."""
    facts = []
    doubt = claim.doubt
    for place in places:
        stop = next((stop for stop in passage.situation.stops if _place_of(stop) == place), None)
        units = claim.fact.units
        if claim.phrase.figure.implied is Implied.PLANNED or claim.phrase.difference:
            units = _against_the_plan(claim.phrase, stop)
        if units < 0 or (place.stop is not None and stop is None):
            doubt += 2 * UNSURE
        facts.append(
            replace(
                claim.fact, units=units, station=place.station or None, truck=place.truck, stop=place.stop
            )
        )
    return replace(claim, fact=facts[0], also=tuple(facts[1:]), doubt=doubt)


def _against_the_plan(phrase: Phrase, stop: OwnStop | None) -> int:
    """Less than 0 if there is no such figure."""
    if stop is None:
        return -1
    if phrase.difference is None:
        return stop.marked or stop.planned  # a second "listo" never overwrites a figure
    sign = -1 if phrase.difference.sense is Sense.SHORT else 1
    return stop.planned + sign * int(phrase.figure.value)


def _listed_with(passage: Passage, phrase: Phrase) -> tuple[Place, ...]:
    """In "hechas la 1 y la 3", one word serves a list of stops that is all the rest of its sentence."""
    assert phrase.place is not None
    places = list(phrase.place.places)
    if phrase.figure.implied is None:
        return tuple(places)
    tokens = passage.tokens
    own = next(at for at in range(phrase.start, phrase.end) if tokens[at] is phrase.place)
    step = 1 if own > phrase.at else -1
    listed: list[Place] = []
    at = own + step
    while beside(tokens, at).sense in FILLERS | {Sense.AND, Sense.COMMA, Sense.PLACE} and passage.owner(
        at
    ) in (None, phrase):
        listed += tokens[at].places
        at += step
    is_closed = beside(tokens, at).sense in BREAKS
    return (
        tuple(sorted({*places, *listed}, key=lambda place: place.stop or 0)) if is_closed else tuple(places)
    )


def _named_beside(passage: Passage, phrase: Phrase) -> Token | None:
    """The last place named before the phrase, or else the first after it; not one that is headed for."""
    tokens = passage.tokens
    before = [at for at in reversed(range(phrase.start)) if tokens[at].sense is Sense.PLACE]
    after = [at for at in range(phrase.end, len(tokens)) if tokens[at].sense is Sense.PLACE]
    new_before = [at for at in before if tokens[at].is_new]
    for at in (*new_before[:1], *after[:1], *before[:1]):
        verbs = [tokens[n] for n in clause_of(tokens, at) if tokens[n].sense in ACTS and n < at]
        if verbs and verbs[-1].sense in (Sense.GO, Sense.UNREAL, Sense.WISH):
            continue
        owner = passage.owner(at)
        if at > phrase.at and owner is not None and not _is_its_other_half(phrase, owner):
            continue
        return tokens[at]
    return None


def _is_its_other_half(phrase: Phrase, other: Phrase) -> bool:
    """As in "dejé 80 y recogí 70 en La Ceiba", or "listo, 80 en La Ceiba"."""

    def is_of_empties(one: Phrase) -> bool:
        is_taken = one.verb is not None and one.verb.sense is Sense.TAKE
        return is_taken or (one.noun is not None and one.noun.sense is Sense.EMPTY)

    return bool(phrase.figure.implied or other.figure.implied) or is_of_empties(phrase) != is_of_empties(
        other
    )


def _strange_place(passage: Passage, phrase: Phrase) -> str:
    """The "la escuela" of "dejé 20 en la escuela"."""
    if phrase.verb is None or phrase.figure.implied:
        return ""
    words = [passage.tokens[at] for at in clause_of(passage.tokens, phrase.at) if at > phrase.at]
    words = [word for word in words if word.sense not in CYLINDERS]
    if not words or words[0].text not in ("en", "a", "al", "para", "at", "to"):
        return ""
    if not any(word.sense is Sense.UNKNOWN for word in words[1:3]):
        return ""
    return " ".join(word.text for word in words[1:5])
