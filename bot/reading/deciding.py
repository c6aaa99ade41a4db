"""What becomes of each fact that a message may tell: the one place where that is decided."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from typing import Literal, NamedTuple

from bot.parsing.words import fold
from bot.reading import habits, talk
from bot.reading.facts import Decision, Fact, Problem, Talk
from bot.reading.lexicon import Voice
from bot.reading.passage import Meaning
from bot.reading.readings import Reading, readings
from bot.reading.senses import ACTS, CORRECTIONS, FAR_FETCHED, MEASURES, PLAIN, Implied, Sense, Token
from bot.reading.situation import Situation
from bot.reading.spots import senses_of
from bot.reading.tokens import thread_tokens
from bot.reading.weighing import was_told_otherwise, weighed

CLEAR_LEAD = 2.0  # over the best reading that lacks the fact
WORTH_OFFERING = 5.0  # a reading that costs so much more than the best is not offered
MOST_OFFERS = 3
MOST_UNITS = 999_999
MOST_NOTE_CHARACTERS = 200

_AT_THE_GATE = ("loaded", "returned", "returned_empties", "km", "litres")
_OTHER_BUSINESS = ACTS - {Sense.DOES, Sense.UNREAL, Sense.BE, Sense.ARRIVE, Sense.LEAVE}
_NOBODY = Situation(datetime(2000, 1, 1, tzinfo=UTC))


@dataclass(frozen=True)
class Case:
    """All that the table looks at, for one fact."""

    meaning: Meaning
    lead: float
    is_beside_an_open_figure: bool
    situation: Situation

    @property
    def has_no_label(self) -> bool:
        return self.meaning.is_guess and self.meaning.phrase.noun is None

    @property
    def names_nothing(self) -> bool:
        """Whether it leaves unsaid what it counts, as "tengo 60" does."""
        is_a_count = self.meaning.fact.kind == "count" and not self.meaning.phrase.figure.implied
        return is_a_count and self.meaning.phrase.noun is not Sense.FULL

    @property
    def is_weakly_told(self) -> bool:
        return self.has_no_label or self.meaning.phrase.figure.implied is not None


class Ruling(NamedTuple):
    """One row of the table."""

    when: str
    holds: Callable[[Case], bool]
    then: Literal["store", "offer", "pass on"]


# The first row that holds decides.
TABLE = (
    Ruling("it is far-fetched", lambda case: case.meaning.doubt >= FAR_FETCHED, "pass on"),
    Ruling(
        "it may answer a dispatcher",
        lambda case: case.situation.dispatcher_asked and case.has_no_label,
        "pass on",
    ),
    Ruling(
        "it may count what a dispatcher asked",
        lambda case: case.situation.dispatcher_asked and case.names_nothing,
        "offer",
    ),
    Ruling("it is somebody else's word", lambda case: case.situation.is_second_hand, "offer"),
    Ruling(
        "it was stored as something else",
        lambda case: was_told_otherwise(case.meaning, case.situation),
        "offer",
    ),
    Ruling("another reading is nearly as good", lambda case: case.lead < CLEAR_LEAD, "offer"),
    Ruling("its words or the books cast doubt on it", lambda case: case.meaning.doubt >= PLAIN, "offer"),
    Ruling(
        "it is weakly told, beside an open figure",
        lambda case: case.is_weakly_told and case.is_beside_an_open_figure,
        "offer",
    ),
    Ruling("it is plain", lambda case: True, "store"),
)


def decide(text: str, situation: Situation) -> Decision:
    """What to store, what to offer and what to pass on, of one message."""
    if by_habit := habits.facts_by_habit(text, situation):
        return Decision(store=by_habit)
    if situation.is_dispatcher and (at_the_gate := _of_a_named_truck(text, situation)):
        return at_the_gate
    if not situation.trucks:
        return _decide_as("clerk", text, situation)
    as_a_driver = _decide_as("driver", text, situation)
    if not situation.stations or any(fact.stop is not None for fact in as_a_driver.store):
        return as_a_driver
    as_a_clerk = _decide_as("clerk", text, situation)
    return max(as_a_clerk, as_a_driver, key=lambda one: (bool(one.store), bool(one.offers), not one.pass_on))


def talk_of(text: str) -> Talk | None:
    """What a message is if it is only a yes, a no, a greeting or the like."""
    tokens = thread_tokens(text, _NOBODY, "clerk")
    return talk.small_talk(tokens) if tokens else None


def is_urgent(text: str) -> bool:
    """Whether a message tells of a leak, a fire, a theft or an accident."""
    return talk.is_urgent(thread_tokens(text[:600], _NOBODY, "clerk"))


def _of_a_named_truck(text: str, situation: Situation) -> Decision | None:
    """A dispatcher's word for the gate, "el camión 3 regresó con 12", is read as that truck's driver's."""
    named = re.search(r"\b(?:cami[oó]n|truck) (\w+)", text, re.IGNORECASE)
    trucks = tuple(truck for truck in situation.fleet if named and fold(truck) == fold(named[1]))
    if named is None or not trucks:
        return None
    said = _decide_as("driver", text.replace(named[0], ""), Situation(situation.now, trucks=trucks))
    facts = [*said.store, *(said.offers[0] if said.offers else ())]
    at_the_gate = [replace(fact, kind="returned") if fact.kind == "leftover" else fact for fact in facts]
    offer = tuple(fact for fact in at_the_gate if fact.kind in _AT_THE_GATE)
    return Decision(offers=(offer,)) if offer else None


def _decide_as(voice: Voice, text: str, situation: Situation) -> Decision:
    tokens = thread_tokens(text, situation, voice)
    own = [token for token in tokens if token.is_new]
    if not own:
        return Decision(pass_on=True)
    ranked = weighed(readings(tokens, situation, voice), situation)
    best = ranked[0]
    if problem := _problem(best):
        return Decision(problem=problem)

    outcomes = [
        (
            meaning,
            _ruling(Case(meaning, _lead(meaning, ranked), best.has_an_open_figure(but=meaning), situation)),
        )
        for meaning in _worth_telling(best)
    ]
    stored = [meaning for meaning, outcome in outcomes if outcome == "store"]
    offers = _offers(ranked, stored, situation)
    missed = talk.missed_truck(own, situation) if voice == "clerk" else ()
    if any(meaning.fact.kind == "received" for meaning in stored):
        missed = ()
    if not (stored or offers or missed):
        return talk.with_no_fact(best.passage, voice)

    is_partly_unread = any(outcome == "pass on" for _meaning, outcome in outcomes)
    may_be_a_skip = any(one.phrase.figure.implied is Implied.SKIPPED for offer in offers for one in offer)
    tells_more = may_be_a_skip or (talk.tells_more(own) and not situation.is_command)
    return Decision(
        store=(*_noted(stored, text), *missed),
        replaces=_replaced(stored or (offers[0] if offers else []), own, situation),
        offers=tuple(_noted(offer, text) for offer in offers),
        talk="when" if voice == "clerk" and talk.asks_when(own) else None,
        pass_on=is_partly_unread or tells_more or situation.dispatcher_asked or talk.is_urgent(own),
        is_urgent=talk.is_urgent(own),
        is_own_form=voice == "clerk" and bool(offers) and habits.is_a_form(own, situation),
    )


def _ruling(case: Case) -> str:
    return next(ruling.then for ruling in TABLE if ruling.holds(case))


def _lead(meaning: Meaning, ranked: list[Reading]) -> float:
    """By how much the best reading beats the best one that lacks this fact."""
    for rival in ranked:
        if all(other.fact != meaning.fact for other in rival.meanings):
            return rival.cost - ranked[0].cost
    return CLEAR_LEAD


def _worth_telling(reading: Reading) -> list[Meaning]:
    """A daily form's "Recibidos: 0" tells nothing, though a 0 in answer to a question does."""
    is_an_answer = reading.passage.situation.asked is not None and reading.passage.has_one_figure
    return [meaning for meaning in reading.meanings if is_an_answer or not meaning.fact.is_nothing]


def _offers(ranked: list[Reading], stored: list[Meaning], situation: Situation) -> list[list[Meaning]]:
    """What each of the best readings makes of the figures that are not stored, best first."""
    best = ranked[0]
    in_the_best = {meaning.phrase.at: meaning for meaning in _worth_telling(best)}
    settled = {meaning.fact.subject for meaning in stored}
    offers: dict[tuple[Fact, ...], list[Meaning]] = {}
    for reading in ranked:
        behind = reading.cost - best.cost
        if behind >= WORTH_OFFERING:
            break
        offer = []
        for meaning in _worth_telling(reading):
            is_taken = meaning.fact.subject in settled or any(
                one.phrase.at == meaning.phrase.at for one in stored
            )
            if meaning.phrase.at in in_the_best:
                is_in_the_running = in_the_best[meaning.phrase.at].doubt < FAR_FETCHED
            else:
                is_in_the_running = behind < CLEAR_LEAD or _is_a_long_shot(meaning, best)
            if not is_taken and is_in_the_running and _ruling(Case(meaning, 0.0, True, situation)) == "offer":
                offer.append(meaning)
        rivals = [[replace(one, fact=one.rival)] for one in offer if one.rival and len(offer) == 1]
        for meanings in (offer, *rivals):
            if meanings:
                offers.setdefault(tuple(meaning.fact for meaning in meanings), meanings)
    return list(offers.values())[:MOST_OFFERS]


def _is_a_long_shot(meaning: Meaning, best: Reading) -> bool:
    """Named cylinders, or a figure at a stop, are worth a question if only a vague word stood in the way."""
    in_the_best = best.passage.owner(meaning.phrase.at)
    if in_the_best is None or in_the_best.figure.implied:
        return False
    is_at_a_stop = meaning.phrase.place is not None and not in_the_best.senses & {Sense.UNREAL, *MEASURES}
    is_named = meaning.phrase.noun in (Sense.FULL, Sense.EMPTY) or is_at_a_stop
    is_told_apart = in_the_best.senses & _OTHER_BUSINESS
    is_of_another_time = senses_of(in_the_best.moods) - {Sense.NOW}

    return is_named and not is_told_apart and not is_of_another_time and not in_the_best.is_denied


def _problem(best: Reading) -> Problem | None:
    """A number of cylinders that there cannot be."""
    for meaning in best.meanings:
        figure = meaning.phrase.figure
        if meaning.fact.kind in ("km", "litres", "delay") or meaning.doubt >= FAR_FETCHED:
            continue
        if figure.value != int(figure.value):
            return "fraction"
        if figure.value > MOST_UNITS:
            return "too_large"
        if figure.is_negative and best.passage.has_one_figure and meaning.phrase.noun is None:
            return "negative"
    return None


def _noted(meanings: Iterable[Meaning], text: str) -> tuple[Fact, ...]:
    """Their facts. A loss and a skip keep the message as their reason; a sale keeps to whom it was."""
    words = " ".join(text.split())
    buyer = re.search(r"\d.*?\b(?:en|a|al|para|at|to) ([^,;.]+)", words, re.IGNORECASE)
    facts = []
    for fact in (fact for meaning in meanings for fact in meaning.facts):
        if fact.kind == "lost" or (fact.kind == "delivered" and fact.units == 0):
            fact = replace(fact, note=fact.note or words[:MOST_NOTE_CHARACTERS])
        elif fact.kind == "delivered" and not (fact.station or fact.stop or fact.note):
            fact = replace(fact, note=(buyer[1] if buyer else words)[:MOST_NOTE_CHARACTERS])
        facts.append(fact)
    return tuple(facts)


def _replaced(meanings: list[Meaning], own: list[Token], situation: Situation) -> tuple[Fact, ...]:
    """The thread's facts that these meanings correct, or whose figure they read again."""
    has_second_thoughts = bool(senses_of(own) & CORRECTIONS)
    replaced = []
    for told in situation.told:
        for meaning in meanings:
            is_corrected = told.subject == meaning.fact.subject and (
                meaning.is_correction or has_second_thoughts
            )
            is_read_again = told.units == meaning.fact.units and not meaning.phrase.figure.is_new
            is_moved_from = told.kind == meaning.fact.kind and told.stop in meaning.moved_from
            if is_corrected or is_read_again or is_moved_from:
                replaced.append(told)
                break
    return tuple(replaced)
