"""What becomes of each fact that a message may tell: the one place where that is decided."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from typing import Literal

from bot.reading import habits, talk
from bot.reading.claims import CORRECTIONS, Claim, day_of
from bot.reading.facts import Decision, Fact, Problem, Talk
from bot.reading.lexicon import Voice
from bot.reading.readings import Reading, readings, subject, thread_tokens
from bot.reading.senses import BREAKS, FILLERS, Sense, Token
from bot.reading.situation import Situation
from bot.reading.weighing import weighed

CLEAR_LEAD = 2.0  # over the best reading that lacks the fact
PLAIN, FAR_FETCHED = 2.0, 6.0  # doubts
MOST_OFFERS = 3
MOST_UNITS = 999_999
MOST_NOTE_CHARACTERS = 200

Outcome = Literal["store", "offer", "pass on"]


@dataclass(frozen=True)
class Case:
    """All that the table looks at."""

    claim: Claim
    lead: float
    situation: Situation


# The first row that holds gives the outcome.
TABLE: tuple[tuple[str, Callable[[Case], bool], Outcome], ...] = (
    ("it is far-fetched", lambda case: case.claim.doubt >= FAR_FETCHED, "pass on"),
    (
        "it has no label, and may answer the dispatcher",
        lambda case: case.situation.dispatcher_asked and not case.claim.is_labelled,
        "pass on",
    ),
    ("somebody else wrote it", lambda case: case.situation.is_forwarded, "offer"),
    ("a dispatcher says it in passing", lambda case: _is_hearsay(case.situation), "offer"),
    ("it gives an earlier message a new meaning", lambda case: _is_relabelled(case), "offer"),
    ("another reading is nearly as good", lambda case: case.lead < CLEAR_LEAD, "offer"),
    ("its words or the books cast doubt on it", lambda case: case.claim.doubt >= PLAIN, "offer"),
    ("it is plain", lambda case: True, "store"),
)


def _is_hearsay(situation: Situation) -> bool:
    return situation.is_dispatcher and not (
        situation.is_command or situation.asked or situation.stations or situation.trucks
    )


def _is_relabelled(case: Case) -> bool:
    fact = case.claim.fact
    told_otherwise = any(told.units == fact.units and told.kind != fact.kind for told in case.situation.told)
    return not case.claim.phrase.figure.is_new and told_otherwise


def decide(text: str, situation: Situation) -> Decision:
    """What to store, what to offer and what to pass on, of one message."""
    if by_habit := _by_habit(text, situation):
        return Decision(store=by_habit)
    decisions = [_decide_as(voice, text, situation) for voice in _voices(situation)]
    return max(decisions, key=_yield)


def talk_of(text: str) -> Talk | None:
    """What a message is if it is only a yes, a no, a greeting or the like."""
    tokens = _tokens_alone(text)
    return talk.small_talk(tokens) if tokens else None


def is_urgent(text: str) -> bool:
    """Whether a message tells of a leak, a fire, a theft or an accident."""
    return talk.is_urgent(_tokens_alone(text))


def _tokens_alone(text: str) -> list[Token]:
    return thread_tokens(text, Situation(datetime(2000, 1, 1, tzinfo=UTC)), "clerk")


def _voices(situation: Situation) -> list[Voice]:
    voices: list[Voice] = []
    if situation.stations or situation.is_dispatcher or not situation.trucks:
        voices.append("clerk")
    if situation.trucks:
        voices.append("driver")
    return voices


def _yield(decision: Decision) -> tuple[bool, ...]:
    """For somebody who is both clerk and driver: the reading that makes most of the message."""
    names_a_stop = any(fact.stop is not None for fact in decision.store)
    return names_a_stop, bool(decision.store), bool(decision.offers), not decision.pass_on


def _by_habit(text: str, situation: Situation) -> tuple[Fact, ...]:
    habit = situation.habits.get(habits.shape(text)) if situation.habits else None
    if habit is None or situation.is_forwarded or situation.dispatcher_asked:
        return ()
    if situation.asked is not None and situation.asked.kind not in (*habit, "received"):
        return ()
    station = situation.stations[0].id if len(situation.stations) == 1 else None
    told = zip(habit, habits.figures(text), strict=True)
    facts = [Fact(kind, units, station) for kind, units in told if kind is not None]
    return tuple(fact for fact in facts if not _tells_nothing(fact))


def _tells_nothing(fact: Fact) -> bool:
    """As the "Recibidos: 0" of a daily form."""
    return fact.units == 0 and fact.kind in ("received", "lost", "lent")


def _decide_as(voice: Voice, text: str, situation: Situation) -> Decision:
    tokens = thread_tokens(text, situation, voice)
    own = [token for token in tokens if token.is_new]
    if not own:
        return Decision(pass_on=True)
    ranked = weighed(readings(tokens, situation, voice), situation)
    if problem := _problem(ranked[0], own):
        return Decision(problem=problem)

    stored, offers, is_dropped = _outcomes(ranked, situation)
    missed = _missed(own, stored, situation) if voice == "clerk" else ()
    is_urgent = talk.is_urgent(own)
    if not (stored or offers or missed):
        return _with_no_fact(ranked[0], own, situation, voice, is_urgent)
    facts = tuple(_noted(fact, text) for claim in stored for fact in (claim.fact, *claim.also))
    return Decision(
        store=(*facts, *missed),
        replaces=_replaced(stored or list(ranked[0].claims), own, situation),
        offers=tuple(tuple(_noted(fact, text) for fact in offer) for offer in offers),
        talk="when" if voice == "clerk" and talk.asks_when(own) else None,
        pass_on=is_urgent
        or is_dropped
        or situation.dispatcher_asked
        or (talk.tells_more(own) and not situation.is_command),
        is_urgent=is_urgent,
        is_own_form=voice == "clerk" and bool(offers) and _is_a_form(own, situation),
    )


def _outcomes(
    ranked: list[Reading], situation: Situation
) -> tuple[list[Claim], list[tuple[Fact, ...]], bool]:
    """The claims to store, the readings to offer, and whether any claim was too far-fetched for either."""
    best = ranked[0]
    stored, is_unsure, is_dropped = [], False, False
    for claim in _worth_telling(best, situation):
        rivals = (reading for reading in ranked if claim.fact not in [other.fact for other in reading.claims])
        lead = next((rival.cost - best.cost for rival in rivals), CLEAR_LEAD)
        outcome = outcome_of(Case(claim, lead, situation))
        if outcome == "store":
            stored.append(claim)
        is_unsure = is_unsure or outcome == "offer"
        is_dropped = is_dropped or outcome == "pass on"

    offers: list[tuple[Fact, ...]] = []
    settled = {subject(claim.fact) for claim in stored}
    taken = {claim.phrase.at for claim in stored}
    for reading in ranked:
        if reading.cost - best.cost >= (FAR_FETCHED if is_unsure else CLEAR_LEAD):
            break
        open_claims = [
            claim
            for claim in _worth_telling(reading, situation)
            if subject(claim.fact) not in settled
            and claim.phrase.at not in taken
            and outcome_of(Case(claim, 0.0, situation)) == "offer"
        ]
        offers.append(tuple(fact for claim in open_claims for fact in (claim.fact, *claim.also)))
        offers += [(claim.rival,) for claim in open_claims if claim.rival and len(open_claims) == 1]
    return stored, [offer for offer in dict.fromkeys(offers) if offer][:MOST_OFFERS], is_dropped


def outcome_of(case: Case) -> Outcome:
    return next(outcome for _reason, holds, outcome in TABLE if holds(case))


def _worth_telling(reading: Reading, situation: Situation) -> list[Claim]:
    is_answer = situation.asked is not None and len(reading.passage.phrases) == 1
    return [claim for claim in reading.claims if is_answer or not _tells_nothing(claim.fact)]


def _problem(best: Reading, own: list[Token]) -> Problem | None:
    """A number of cylinders that there cannot be."""
    for claim in best.claims:
        figure = claim.phrase.figure
        if claim.fact.kind in ("km", "litres", "delay") or claim.doubt >= FAR_FETCHED:
            continue
        if figure.value != int(figure.value):
            return "fraction"
        if figure.value > MOST_UNITS:
            return "too_large"
        if figure.is_negative and len(best.passage.phrases) == 1 and claim.phrase.noun is None:
            return "negative"
    return None


def _missed(own: list[Token], stored: list[Claim], situation: Situation) -> tuple[Fact, ...]:
    """Word that the truck has not come, for each station that awaits one."""
    clause = talk.no_truck_clause(own)
    if not clause or situation.is_forwarded or any(claim.fact.kind == "received" for claim in stored):
        return ()
    day = day_of(tuple(token for token in clause if token.sense is Sense.DAY), situation.now.date())
    is_asked = situation.asked is not None and situation.asked.kind == "received"
    awaiting = [station for station in situation.stations if station.due or day or is_asked]
    return tuple(Fact("missed", station=station.id, day=day) for station in awaiting)


def _noted(fact: Fact, text: str) -> Fact:
    """A loss and a skip keep the words that told them, as their reason."""
    is_skip = fact.kind == "delivered" and fact.units == 0
    if fact.note or not (fact.kind == "lost" or is_skip):
        return fact
    return replace(fact, note=" ".join(text.split())[:MOST_NOTE_CHARACTERS])


def _replaced(claims: list[Claim], own: list[Token], situation: Situation) -> tuple[Fact, ...]:
    """The thread's facts that these claims correct, or whose figure they give a meaning again."""
    is_correction = any(token.sense in CORRECTIONS for token in own)
    replaced = []
    for claim in claims:
        for told in situation.told:
            is_corrected = (claim.is_correction or is_correction) and subject(told) == subject(claim.fact)
            is_same_figure = not claim.phrase.figure.is_new and told.units == claim.fact.units
            if is_corrected or is_same_figure:
                replaced.append(told)
    return tuple(dict.fromkeys(replaced))


def _is_a_form(own: list[Token], situation: Situation) -> bool:
    """Whether its shape could mean only one thing another day. A bare figure's could not."""
    figures = [token for token in own if token.sense is Sense.FIGURE and not token.implied]
    has_own_words = any(
        token.sense in (Sense.UNKNOWN, Sense.PLACE) or token.text.isdigit()
        for token in own
        if token not in figures
    )
    is_ranged = any(token.sense in (Sense.OR, Sense.HEDGE, Sense.DAY) or token.is_questioned for token in own)
    is_plain_message = not (situation.is_forwarded or situation.is_command or is_ranged)
    return is_plain_message and (len(figures) > 1 or has_own_words)


def _with_no_fact(
    best: Reading, own: list[Token], situation: Situation, voice: Voice, is_urgent: bool
) -> Decision:
    if is_urgent:
        return Decision(pass_on=True, is_urgent=True)
    if sort := talk.small_talk(own):
        is_for_the_dispatcher = situation.dispatcher_asked and sort in ("yes", "no", "ok", "wait")
        if sort == "when" and voice == "driver":
            return Decision(pass_on=True)
        return Decision(talk=sort, pass_on=is_for_the_dispatcher)
    if situation.dispatcher_asked:
        return Decision(pass_on=True)
    if wanted := talk.figure_wanted(own):
        asked = situation.asked
        if asked is not None and asked.kind == wanted.kind and asked.units is not None:
            return Decision(offers=((Fact(asked.kind, asked.units, asked.station),),))
        if (wanted.kind == "delivered") == (voice == "driver"):
            return Decision(wanted=wanted)
    if voice == "clerk" and talk.no_truck_clause(own) and not talk.tells_more(own):
        return Decision(talk="when")
    said = {token.sense for token in own} - FILLERS - BREAKS - {Sense.FIGURE, Sense.NOW, Sense.GOODS}
    is_sold = any(
        phrase.verb and phrase.verb.sense is Sense.SELL
        for phrase in best.passage.phrases
        if phrase.figure.is_new
    )
    if voice == "clerk" and said <= {Sense.SELL} and (said or is_sold):
        return Decision(talk="sales")
    return Decision(pass_on=True)
