"""Figures that are meant and not written: the 0 of "se acabó", the planned load of "completo"."""

from dataclasses import replace

from bot.reading.lexicon import Voice
from bot.reading.senses import (
    BREAKS,
    CYLINDERS,
    FAR_FETCHED,
    FILLERS,
    OTHER_NOUNS,
    UNSURE,
    Implied,
    Sense,
    Token,
)
from bot.reading.spots import Spot, senses_of, spots

_REFUSALS = {Sense.NOT, Sense.NO, Sense.WAIT}
_RESERVATIONS = _REFUSALS | {Sense.BUT, Sense.HEDGE, Sense.IF, Sense.SHORT, Sense.OVER}
_LEAD_TO_A_YES = BREAKS | {Sense.YES, Sense.OKAY, Sense.ARRIVE, Sense.ALL, Sense.FIGURE, Sense.GOODS}
_END_A_CLAUSE = BREAKS | {Sense.NOW, Sense.DAY, Sense.EARLIER, Sense.NOT}
_NOT_YET = {
    "todavia",
    "aun",
    "yet",
    "still",
    "he",
    "hemos",
    "esperando",
    "esperar",
    "espero",
    "vuelvo",
    "waiting",
    "wait",
}


def with_implied_figures(tokens: list[Token], voice: Voice, is_yes_or_no_asked: bool) -> list[Token]:
    """The tokens of one message, with a figure put in wherever one is implied."""
    found: list[Token] = []
    for spot in spots(tokens):
        if voice == "clerk":
            found += _from_a_clerk(spot, is_yes_or_no_asked)
        else:
            found += _from_a_driver(spot)
    return found


def _from_a_clerk(spot: Spot, is_yes_or_no_asked: bool) -> list[Token]:
    word = spot[0]
    match word.sense:
        case Sense.NONE:
            return [_figure(word, Implied.ZERO)]
        case Sense.OUT | Sense.HOLD if _says_none_is_left(spot):
            return [
                replace(word, sense=Sense.HOLD, is_verb=True, is_negated=False),
                _figure(word, Implied.ZERO),
            ]
        case Sense.OUT:  # "se acabaron las 40"
            return [replace(word, sense=Sense.SELL, is_verb=True)]
        case Sense.ALL if not word.is_negated and spot.previous.sense is not Sense.LOSE:
            return [_figure(word, Implied.PLANNED, _doubt_in_assent(spot))]
        case Sense.YES | Sense.OKAY if is_yes_or_no_asked:
            is_deep_in_a_sentence = spot.previous.sense not in _LEAD_TO_A_YES
            return [
                _figure(word, Implied.PLANNED, UNSURE if is_deep_in_a_sentence else _doubt_in_assent(spot))
            ]
        case Sense.ARRIVE if is_yes_or_no_asked and not word.is_negated and not _has_own_figure(spot):
            others = (
                senses_of([*spot.earlier, *spot.later])
                - FILLERS
                - BREAKS
                - {Sense.GOODS, Sense.NOW, Sense.OKAY, Sense.ARRIVE}
            )
            return [word, _figure(word, Implied.PLANNED, UNSURE if others else 0.0)]
    return [word]


def _from_a_driver(spot: Spot) -> list[Token]:
    word = spot[0]
    if word.is_negated:
        return _denied_by_a_driver(spot)
    match word.sense:
        case Sense.NONE:
            return [_figure(word, Implied.ZERO, FAR_FETCHED if _is_not_yet(spot) else 0.0)]
        case Sense.SKIP | Sense.SHUT:
            return [_figure(word, Implied.SKIPPED, _doubt_in_skip(spot))]
        case Sense.CANNOT:
            return [_figure(word, Implied.SKIPPED, UNSURE)]
        case Sense.DONE | Sense.ALL | Sense.ROUTE_DONE:
            return [_figure(word, Implied.PLANNED, _doubt_in_assent(spot))]
        case Sense.BEEN:
            return [_figure(word, Implied.PLANNED, UNSURE)]
        case Sense.LEAVE if not _has_own_figure(spot) and spot.next.text != "mitad":
            return [word, _figure(word, Implied.PLANNED, _doubt_in_assent(spot))]
    return [word]


def _denied_by_a_driver(verb: Spot) -> list[Token]:
    """Nothing was left there, or no empties were taken."""
    word = verb[0]
    if _has_own_figure(verb):
        return [word]
    if word.sense is Sense.LEAVE:
        return [_figure(word, Implied.SKIPPED, _doubt_in_skip(verb))]
    if word.sense in (Sense.HAD, Sense.TAKE) and verb.next.sense is Sense.EMPTY and verb[1].text != "mas":
        return [replace(word, sense=Sense.TAKE, is_negated=False), _figure(word, Implied.ZERO)]
    return [word]


def _figure(word: Token, implied: Implied, doubt: float = 0.0) -> Token:
    return Token(
        word.text,
        Sense.FIGURE,
        implied=implied,
        stands_for=word.sense,
        is_questioned=word.is_questioned,
        doubt=word.doubt + doubt,
    )


def _has_own_figure(verb: Spot) -> bool:
    """Whether a figure follows the verb in its clause, or precedes one that comes last: "80 entregadas"."""
    figures = {Sense.FIGURE, Sense.NONE, Sense.ALL}
    for token in verb.clause_after:
        if token.sense in figures and not token.is_reference:
            return True
        if token.is_verb:
            break
    is_its_only_verb = not any(token.is_verb for token in verb.clause_before)
    may_precede_it = not verb[0].is_verb or (
        is_its_only_verb and verb[0].sense is Sense.LEAVE and verb.next.sense in BREAKS
    )
    return may_precede_it and bool(figures & senses_of(verb.clause_before))


def _says_none_is_left(verb: Spot) -> bool:
    """Whether it is "se acabó" or "no queda", said of gas and not of the power or the clerk's patience."""
    if verb[0].sense is Sense.OUT:
        is_none = not verb[0].is_negated
    else:
        is_none = verb[0].is_negated and not verb[0].text.endswith(" en") and not _has_own_figure(verb)
    if not is_none:
        return False
    if verb.next.sense in CYLINDERS - {Sense.FAULTY}:
        return True
    if Sense.TRUCK in senses_of(verb[offset] for offset in range(-2, 3)):
        return False
    if verb.next.sense not in _END_A_CLAUSE and not verb.next.is_verb:
        return False
    for token in reversed(verb.clause_before):
        if token.sense in CYLINDERS or token.is_verb:
            break
        if token.sense in OTHER_NOUNS or token.sense is Sense.UNKNOWN:
            return False
    return True


def _doubt_in_assent(spot: Spot) -> float:
    """A "sí" or a "listo" is sure when nothing takes it back, and nothing beside it is strange."""
    later = senses_of(spot.later)
    if {Sense.FAULTY, Sense.FIGURE} <= later:  # "sí, pero 2 con salidero" still says that they came
        later.discard(Sense.BUT)
    if Sense.NOT in senses_of(spot.clause_before):
        return FAR_FETCHED
    if later & _RESERVATIONS or senses_of(spot.earlier) & _REFUSALS:
        return UNSURE
    if any(token.is_negated for token in spot.earlier):
        return UNSURE
    beside = senses_of([*spot.clause_before, *spot.clause_after])
    return UNSURE if beside & {Sense.UNKNOWN, Sense.MATTER, Sense.THING} else 0.0


def _is_not_yet(spot: Spot) -> bool:
    return any(token.text in _NOT_YET or token.sense is Sense.WAIT for token in spot.tokens)


def _doubt_in_skip(spot: Spot) -> float:
    """A stop that is shut now may yet be made, and what is shut may be only the street."""
    if _is_not_yet(spot) or Sense.FUTURE in senses_of(spot.tokens):
        return UNSURE
    if spot[0].sense is not Sense.SHUT:
        return 0.0
    goes_on = senses_of(spot.later) & {Sense.BUT, Sense.UNREAL, Sense.LEAVING}
    is_of_something_else = senses_of(spot.clause_before) & {Sense.MATTER, Sense.UNKNOWN}
    return UNSURE if goes_on or is_of_something_else else 0.0
