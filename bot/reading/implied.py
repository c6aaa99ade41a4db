"""Figures that are meant and not written: the 0 of "se acabó", the planned load of "completo"."""

from dataclasses import replace

from bot.reading.lexicon import Voice
from bot.reading.rules import UNSURE, beside, clause_of, neighbour
from bot.reading.senses import BREAKS, CYLINDERS, MOODS, OTHER_NOUNS, Implied, Sense, Token

# Any of these beside a "sí" or a "listo" may take it back.
_RESERVATIONS = frozenset({Sense.BUT, Sense.NOT, Sense.NO, Sense.WAIT, Sense.HEDGE, Sense.IF})
_NOT_YET = ("todavia", "aun", "yet", "still", "he", "hemos", "esperando", "waiting")


def with_implied_figures(tokens: list[Token], voice: Voice, is_yes_or_no_asked: bool) -> list[Token]:
    """The tokens of one message, with a figure put in wherever one is implied."""
    found: list[Token] = []
    for at, token in enumerate(tokens):
        if token.sense is Sense.NONE:
            found.append(_figure(token, Implied.ZERO))
        elif voice == "clerk":
            found += _from_a_clerk(tokens, at, is_yes_or_no_asked)
        else:
            found += _from_a_driver(tokens, at)
    return found


def _from_a_clerk(tokens: list[Token], at: int, is_yes_or_no_asked: bool) -> list[Token]:
    token = tokens[at]
    if token.text == "sin gas" and beside(tokens, at - 1).sense is Sense.FIGURE:
        return [Token(token.text, Sense.EMPTY)]

    is_out = token.sense is Sense.OUT and not token.is_negated
    is_none_held = token.sense is Sense.HOLD and token.is_negated and not _has_own_figure(tokens, at)
    if (is_out or is_none_held) and _is_of_cylinders(tokens, at):
        verb = replace(token, sense=Sense.HOLD, is_verb=True, is_negated=False)
        return [verb, _figure(token, Implied.ZERO)]

    is_assent = token.sense in (Sense.YES, Sense.OKAY) and is_yes_or_no_asked
    is_whole = token.sense is Sense.ALL and not token.is_negated
    if is_assent or is_whole:
        return [_figure(token, Implied.PLANNED, _doubt_in_assent(tokens, at))]
    return [token]


def _from_a_driver(tokens: list[Token], at: int) -> list[Token]:
    token = tokens[at]
    is_not_left = token.sense is Sense.LEAVE and token.is_negated and not _has_own_figure(tokens, at)
    if is_not_left or (token.sense in (Sense.SKIP, Sense.SHUT) and not token.is_negated):
        return [_figure(token, Implied.SKIPPED, _doubt_in_skip(tokens, at))]
    if token.is_negated:
        return [token]

    if token.sense in (Sense.DONE, Sense.ALL, Sense.ROUTE_DONE):
        return [_figure(token, Implied.PLANNED, _doubt_in_assent(tokens, at))]
    is_hint = token.sense is Sense.BEEN or (
        token.sense is Sense.OKAY
        and Sense.PLACE in (neighbour(tokens, at, -1).sense, neighbour(tokens, at, 1).sense)
    )
    if is_hint:
        return [_figure(token, Implied.PLANNED, UNSURE)]
    if token.sense is Sense.LEAVE and not _has_own_figure(tokens, at):
        return [token, _figure(token, Implied.PLANNED, _doubt_in_assent(tokens, at))]
    return [token]


def _figure(word: Token, implied: Implied, doubt: float = 0.0) -> Token:
    return Token(
        word.text,
        Sense.FIGURE,
        implied=implied,
        stands_for=word.sense,
        is_questioned=word.is_questioned,
        doubt=word.doubt + doubt,
    )


def _has_own_figure(tokens: list[Token], verb: int) -> bool:
    """Whether a figure follows the verb before its clause ends, or stands just before it."""
    figures = (Sense.FIGURE, Sense.NONE, Sense.ALL)
    for token in tokens[verb + 1 :]:
        if token.sense in figures:
            return True
        if token.is_verb or token.sense in BREAKS:
            break
    if tokens[verb].is_verb:
        return False
    return any(tokens[at].sense in figures for at in clause_of(tokens, verb))


def _is_of_cylinders(tokens: list[Token], verb: int) -> bool:
    """Whether what has run out is gas, and not the power or the clerk's patience."""
    after = neighbour(tokens, verb, 1)
    if after.sense in CYLINDERS - {Sense.FAULTY}:
        return True
    ends_here = after.sense in BREAKS or after.sense in MOODS or after.is_verb or after.sense is Sense.NOT
    if not ends_here:
        return False
    for token in reversed(tokens[:verb]):
        if token.sense in BREAKS or token.sense in CYLINDERS or token.is_verb:
            break
        if token.sense in OTHER_NOUNS or token.sense is Sense.UNKNOWN or token.text in ("chofer", "driver"):
            return False
    return True


def _doubt_in_assent(tokens: list[Token], at: int) -> float:
    """A yes is sure when nothing after it takes it back, and nothing beside it is strange."""
    for token in tokens[at + 1 :]:
        if token.sense in _RESERVATIONS or token.sense in (Sense.SHORT, Sense.OVER):
            return UNSURE
    if any(token.sense is Sense.WAIT for token in tokens[:at]):
        return UNSURE
    for position in clause_of(tokens, at):
        if tokens[position].sense in OTHER_NOUNS | {Sense.UNKNOWN}:
            return UNSURE
    return 0.0


def _doubt_in_skip(tokens: list[Token], at: int) -> float:
    """A stop that is shut now may yet be made."""
    for token in tokens:
        if token.text in _NOT_YET or token.sense in (Sense.WAIT, Sense.FUTURE):
            return UNSURE
    if tokens[at].sense is not Sense.SHUT:
        return 0.0
    if any(token.sense in (Sense.BUT, Sense.UNREAL) for token in tokens[at + 1 :]):
        return UNSURE
    own_words = (tokens[position] for position in clause_of(tokens, at) if position < at)
    is_something_else = any(token.sense in (Sense.MATTER, Sense.UNKNOWN) for token in own_words)
    return UNSURE if is_something_else else 0.0
