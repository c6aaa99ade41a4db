"""Small rules over a message's tokens, which settle what can be settled by looking at the neighbours.

Each takes the tokens and gives them back, changed. They run in the order of `apply`.
"""

from collections.abc import Callable
from dataclasses import replace
from itertools import takewhile

from bot.parsing import numerals
from bot.reading.senses import (
    ACTS,
    BREAKS,
    CYLINDERS,
    DIFFERENCES,
    FILLERS,
    LABELS,
    NOUNS,
    SENTENCE_ENDS,
    Sense,
    Token,
)

EDGE = Token("", Sense.MESSAGE)  # what lies beyond either end of a message
UNSURE = 3.0

_STAND_FOR_VERBS = frozenset({Sense.OUT, Sense.DONE, Sense.ALL, Sense.SHORT, Sense.SHUT, Sense.ROUTE_DONE})


def apply(tokens: list[Token], is_yes_or_no_asked: bool) -> list[Token]:
    tokens = _articles(tokens)
    tokens = _hours(tokens)
    tokens = _names_of_things(tokens)
    tokens = _yes_or_if(tokens, is_yes_or_no_asked)
    tokens = _negations(tokens)
    tokens = _references(tokens)
    tokens = _ranges(tokens)
    tokens = _questions(tokens)
    return _respectively(tokens)


def neighbour(tokens: list[Token], at: int, step: int) -> Token:
    """The nearest token before (-1) or after (1) that is more than filler."""
    at += step
    while 0 <= at < len(tokens):
        if tokens[at].sense not in FILLERS:
            return tokens[at]
        at += step
    return EDGE


def beside(tokens: list[Token], at: int) -> Token:
    return tokens[at] if 0 <= at < len(tokens) else EDGE


def clause_of(tokens: list[Token], at: int) -> range:
    """From the break before a token to the break after it."""
    start = end = at
    while start > 0 and tokens[start - 1].sense not in BREAKS:
        start -= 1
    while end < len(tokens) and tokens[end].sense not in BREAKS:
        end += 1
    return range(start, end)


def _plain(token: Token) -> Token:
    return Token(token.text, Sense.PLAIN)


def _articles(tokens: list[Token]) -> list[Token]:
    """ "Una" is a figure in "queda una", and not in "hay una cola"."""
    found = list(tokens)
    for at, token in enumerate(tokens):
        if token.sense is not Sense.FIGURE or token.text not in numerals.ARTICLES:
            continue
        after = neighbour(tokens, at, 1)
        is_counted = after.sense in CYLINDERS | DIFFERENCES | {Sense.HOURS}
        stands_alone = token.text != "un" and (after.sense in BREAKS or after.sense in ACTS)
        is_one_oclock = beside(tokens, at - 1).text == "la"
        if is_one_oclock or not (is_counted or stands_alone):
            found[at] = _plain(token)
    return found


def _hours(tokens: list[Token]) -> list[Token]:
    """ "A las 8 y 20" is a time."""
    found = list(tokens)
    for at, token in enumerate(tokens):
        if token.sense is not Sense.FIGURE or beside(tokens, at + 1).sense in CYLINDERS:
            continue
        before = beside(tokens, at - 1).text.split()[-1:]
        opening = beside(tokens, at - 2).text.split()[-1:]
        is_said_as_hour = before in (["las"], ["at"], ["by"], ["until"]) and token.value <= 12
        is_late_hour = before == ["las"] and opening in (["a"], ["desde"], ["hasta"]) and token.value <= 24
        if not (is_said_as_hour or is_late_hour):
            continue
        found[at] = _plain(token)
        if beside(tokens, at - 1).sense is Sense.INSTEAD:
            found[at - 1] = _plain(tokens[at - 1])
        minutes = beside(tokens, at + 2)
        is_counted = beside(tokens, at + 3).sense in NOUNS
        if beside(tokens, at + 1).text == "y" and 0 < minutes.value < 60 and not is_counted:
            found[at + 1], found[at + 2] = _plain(tokens[at + 1]), _plain(minutes)
        if beside(tokens, at + 1).sense in (Sense.EARLIER, Sense.HOURS):  # de la mañana
            found[at + 1] = _plain(tokens[at + 1])
    return found


def _names_of_things(tokens: list[Token]) -> list[Token]:
    """ "Calle 23" and "el km 12" count nothing."""
    found = list(tokens)
    for at, token in enumerate(tokens):
        is_milestone = token.sense is Sense.KM and beside(tokens, at - 1).text in ("el", "del", "at")
        if token.sense is not Sense.NAMING and not is_milestone:
            continue
        found[at] = Token(token.text, Sense.MATTER)
        number = at + 2 if beside(tokens, at + 1).text in ("#", ":") else at + 1
        if beside(tokens, number).sense is Sense.FIGURE:
            found[at] = _plain(token)
            found[number] = replace(tokens[number], is_reference=True)
    return found


def _yes_or_if(tokens: list[Token], is_yes_or_no_asked: bool) -> list[Token]:
    """Few type the accent of "sí"."""
    found = list(tokens)
    for at, token in enumerate(tokens):
        if token.text != "si":
            continue
        after = neighbour(tokens, at, 1)
        opens = (
            neighbour(tokens, at, -1).sense in BREAKS | {Sense.YES, Sense.OKAY}
            or beside(tokens, at - 1).text == "si"
        )
        is_condition = after.sense in (Sense.UNREAL, Sense.NOT, Sense.FUTURE, Sense.WISH, Sense.SHORT)
        if after.sense in BREAKS or (is_yes_or_no_asked and opens and not is_condition):
            found[at] = Token(token.text, Sense.YES)
    return found


def _negations(tokens: list[Token]) -> list[Token]:
    """ "No" denies the verb or the figure right after it. Otherwise it is the answer no."""
    found = list(tokens)
    for at, token in enumerate(tokens):
        if token.sense is not Sense.NOT:
            continue
        target = at + 1
        while beside(tokens, target).sense is Sense.CLITIC or beside(tokens, target).text in (
            "a",
            "yet",
            "los",
            "las",
        ):
            target += 1
        denied = beside(tokens, target)
        is_verb = denied.sense in ACTS or denied.sense in _STAND_FOR_VERBS
        follows_figure = _has_figure(tokens[max(0, at - 4) : at])
        if is_verb and _is_only(tokens, target):
            found[at] = _plain(token)
        elif is_verb or (denied.sense is Sense.FIGURE and follows_figure):
            found[at] = _plain(token)
            found[target] = replace(denied, is_negated=True)
        elif denied.sense is not Sense.UNKNOWN and token.text == "no":
            found[at] = Token(token.text, Sense.NO)
    return found


def _is_only(tokens: list[Token], verb: int) -> bool:
    """ "No quedan más que 5" denies nothing."""
    following = [token.text for token in tokens[verb + 1 : verb + 3]]
    return following in (["mas", "que"], ["nada mas", "que"]) or following[:1] == ["sino"]


def _has_figure(tokens: list[Token]) -> bool:
    return any(token.sense is Sense.FIGURE for token in tokens)


def _references(tokens: list[Token]) -> list[Token]:
    """In "96 de los 100" and "96 de 100", the second figure is only what the first is measured against."""
    found = list(tokens)
    for at, token in enumerate(tokens):
        if token.sense is Sense.INSTEAD:
            found[at] = _plain(token)
        if token.sense is not Sense.FIGURE:
            continue
        before = beside(tokens, at - 1)
        is_part = before.text in ("de", "of") and _has_figure(tokens[max(0, at - 3) : at - 1])
        opens_with_whole = before.text == "de" and beside(tokens, at - 2).sense in BREAKS
        if before.sense is Sense.INSTEAD or is_part or opens_with_whole:
            found[at] = replace(token, is_reference=True)
    return found


def _ranges(tokens: list[Token]) -> list[Token]:
    """Of "80 o 90", neither is sure."""
    found = list(tokens)
    for at, token in enumerate(tokens):
        before, after = beside(tokens, at - 1), beside(tokens, at + 1)
        is_between_figures = before.sense is Sense.FIGURE and after.sense is Sense.FIGURE
        if is_between_figures and (token.sense is Sense.OR or token.text in ("u", "a", "to")):
            found[at - 1] = replace(before, doubt=UNSURE)
            found[at] = Token(token.text, Sense.OR)
            found[at + 1] = replace(after, doubt=UNSURE)
    return found


def _questions(tokens: list[Token]) -> list[Token]:
    """A figure that is asked about is not told. Without a "¿", a question begins at its last verb."""
    found = list(tokens)
    for at, token in enumerate(tokens):
        if token.text != "?":
            continue
        start = at
        while beside(tokens, start - 1).sense not in SENTENCE_ENDS:
            start -= 1
        if beside(tokens, start - 1).text != "¿":
            start = _start_of_question(tokens, start, at)
        for asked in range(start, at):
            found[asked] = replace(found[asked], is_questioned=True)
    return found


def _start_of_question(tokens: list[Token], sentence: int, mark: int) -> int:
    for at in reversed(range(sentence, mark)):
        token = tokens[at]
        if token.sense is Sense.ASKING or token.text in ("cuando", "cdo", "when"):
            return at
        if token.sense in (Sense.COMMA, Sense.BUT) or token.sense in (Sense.UNREAL, Sense.WISH):
            return at if _has_figure(tokens[sentence:at]) else sentence
    return sentence


def _respectively(tokens: list[Token]) -> list[Token]:
    """A row of labels over as many figures, as in "llenos/vacíos 12/80", gives each its own."""
    joints = (Sense.DASH, Sense.COLON, Sense.COMMA, Sense.AND, Sense.LINE, Sense.PLAIN)
    kept = [at for at, token in enumerate(tokens) if token.sense not in joints]
    for start in range(len(kept)):
        labels = _run(tokens, kept[start:], lambda token: token.sense in LABELS and not token.is_verb)
        figures = _run(tokens, kept[start + len(labels) :], lambda token: token.sense is Sense.FIGURE)
        after = kept[start + len(labels) + len(figures) :]
        is_closed = not after or tokens[after[0]].sense not in NOUNS
        is_row = all(tokens[at].sense is not Sense.GOODS for at in labels)
        if len(labels) == len(figures) > 1 and is_closed and is_row and not _has_figure(tokens[: labels[0]]):
            paired = []
            for label, figure in zip(labels, figures, strict=True):
                paired += [tokens[label], tokens[figure], Token("\n", Sense.LINE)]
            return tokens[: labels[0]] + paired + tokens[figures[-1] + 1 :]
    return tokens


def _run(tokens: list[Token], positions: list[int], is_wanted: Callable[[Token], bool]) -> list[int]:
    return list(takewhile(lambda at: is_wanted(tokens[at]), positions))
