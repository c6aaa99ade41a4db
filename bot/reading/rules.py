"""Small rules that settle what a token is by looking at its neighbours.

Each takes one message's tokens and gives them back, changed. They run in the order of `apply`.
"""

from dataclasses import replace
from itertools import takewhile

from bot.parsing import numerals
from bot.reading import lexicon
from bot.reading.senses import (
    ACTS,
    BREAKS,
    CYLINDERS,
    DIFFERENCES,
    FILLERS,
    NOUNS,
    SENTENCE_ENDS,
    UNSURE,
    Sense,
    Token,
)
from bot.reading.spots import Spot, senses_of, spots

_DENIABLE = ACTS | {Sense.OUT, Sense.DONE, Sense.ALL, Sense.SHORT, Sense.SHUT, Sense.ROUTE_DONE}
_CONDITIONS = {Sense.UNREAL, Sense.NOT, Sense.FUTURE, Sense.WISH, Sense.SHORT}
_ABOUT_THE_FIGURE = {Sense.HOLD, Sense.ARRIVE, Sense.LEAVE, Sense.FAULTY, Sense.LOSE}
_HEADINGS = {Sense.FULL, Sense.EMPTY, Sense.HOLD, Sense.ARRIVE, Sense.SELL, Sense.EARLIER, Sense.FAULTY}
_BETWEEN_COLUMNS = FILLERS | {Sense.COMMA, Sense.AND, Sense.LINE, Sense.DONE, Sense.ALL}


def apply(tokens: list[Token], is_yes_or_no_asked: bool) -> list[Token]:
    """The tokens, with every rule applied."""
    tokens = _articles(tokens)
    tokens = _senses_in_context(tokens)
    tokens = _one_figure_written_twice(tokens)
    tokens = _asides(tokens)
    tokens = _hours(tokens)
    tokens = _names_of_things(tokens)
    tokens = _yes_or_if(tokens, is_yes_or_no_asked)
    tokens = _negations(tokens)
    tokens = _references(tokens)
    tokens = _questions(tokens)
    return _respectively(tokens)


def _plain(token: Token) -> Token:
    return Token(token.text, Sense.PLAIN)


def _articles(tokens: list[Token]) -> list[Token]:
    """Tells the figure of "queda una" from the article of "hay una cola"."""
    found = list(tokens)
    for spot in spots(tokens):
        if spot[0].sense is not Sense.FIGURE or spot[0].text not in numerals.ARTICLES:
            continue
        after = spot.next
        is_counted = after.sense in CYLINDERS or after.text in ("hora", "hour")
        is_pronoun = (
            after.is_verb
            or after.text == "left"
            or after.sense in BREAKS | DIFFERENCES | {Sense.INSTEAD, Sense.NOW}
        )
        is_figure = is_counted or (is_pronoun and spot[0].text != "un")
        if spot[-1].text == "la" or not is_figure:
            found[spot.at] = _plain(spot[0])
    return found


def _senses_in_context(tokens: list[Token]) -> list[Token]:
    """Gives a word the second sense that the lexicon has for it among these neighbours."""
    found = list(tokens)
    for spot in spots(found):
        for context in lexicon.contexts():
            if all(slot.admits(spot[offset]) for offset, slot in context.slots):
                is_verb = spot[0].is_verb and context.sense in ACTS
                found[spot.at] = Token(spot[0].text, context.sense, is_verb)
                break
    return found


def _one_figure_written_twice(tokens: list[Token]) -> list[Token]:
    """Joins "dieciocho (18)"; and "80 o 90", of which neither is sure."""
    found: list[Token] = []
    for spot in spots(tokens):
        token = spot[0]
        follows_figure = len(found) > 1 and found[-2].sense is Sense.FIGURE
        if token.sense is not Sense.FIGURE or not follows_figure:
            found.append(token)
        elif spot[-1].text == "(" and token.value == found[-2].value:
            found[-2:] = [token]
        elif spot[-1].sense is Sense.OR:
            found[-2:] = [replace(found[-2], doubt=UNSURE, alternative=token.value)]
        else:
            found.append(token)
    return found


def _asides(tokens: list[Token]) -> list[Token]:
    """The "que" of "13, que vendí otra" begins an aside. That of "las 9 que me quedaron" does not."""
    found = list(tokens)
    for spot in spots(tokens):
        if spot[0].text != "que" or spot.previous.sense not in CYLINDERS | {Sense.FIGURE}:
            continue
        explains_a_correction = senses_of(spot.earlier) & {Sense.CORRECTION, Sense.NO}
        if explains_a_correction or spot.next.sense not in _ABOUT_THE_FIGURE:
            found[spot.at] = Token("que", Sense.BECAUSE)
    return found


def _hours(tokens: list[Token]) -> list[Token]:
    """Sets aside a time: "a las 8 y 20 de la mañana"."""
    found = list(tokens)
    for spot in spots(tokens):
        if not _is_an_hour(spot):
            continue
        end = 1
        if spot[1].text in ("y", "menos") and 0 < spot[2].value < 60 and spot[3].sense not in NOUNS:
            end = 3
        if spot[end].sense in (Sense.EARLIER, Sense.HOURS):
            end += 1
        for offset in range(-1, end):
            found[spot.at + offset] = _plain(spot[offset])
    return found


def _is_an_hour(spot: Spot) -> bool:
    if spot[0].sense is not Sense.FIGURE or spot[1].sense in CYLINDERS:
        return False
    if spot[-1].text == "hace":  # "hace 4 días"
        return True
    if spot[-1].text == "las" and spot[-2].text in ("a", "desde", "hasta"):
        return spot[0].value <= 24
    return spot[-1].text in ("las", "de las", "at", "by", "until") and spot[0].value <= 12


def _names_of_things(tokens: list[Token]) -> list[Token]:
    """Sets aside the number of "calle 23" or "el km 12"."""
    found = list(tokens)
    for spot in spots(tokens):
        if spot[0].sense is not Sense.NAMING:
            continue
        offset = 2 if spot[1].text in ("#", ":") else 1
        if spot[offset].sense is Sense.FIGURE and spot[offset + 1].sense not in CYLINDERS:
            found[spot.at] = _plain(spot[0])
            found[spot.at + offset] = replace(spot[offset], is_reference=True)
        else:
            found[spot.at] = Token(spot[0].text, Sense.MATTER)
    return found


def _yes_or_if(tokens: list[Token], is_yes_or_no_asked: bool) -> list[Token]:
    """Tells "sí" from "si", since few type the accent."""
    found = list(tokens)
    for spot in spots(found):
        if spot[0].text != "si":
            continue
        opens_a_clause = spot.previous.sense in BREAKS | {Sense.YES, Sense.OKAY}
        is_the_answer = is_yes_or_no_asked and opens_a_clause and spot.next.sense not in _CONDITIONS
        if is_the_answer or spot.next.sense in BREAKS:
            found[spot.at] = Token("si", Sense.YES)
    return found


def _negations(tokens: list[Token]) -> list[Token]:
    """A "no" denies the verb or the figure right after it. Otherwise it is the answer no."""
    found = list(tokens)
    for spot in spots(tokens):
        if spot[0].sense is not Sense.NOT:
            continue
        offset = 1
        while spot[offset].sense is Sense.CLITIC or spot[offset].text in (
            "a",
            "en",
            "yet",
            "los",
            "las",
            "esta",
            "estan",
        ):
            offset += 1
        denied = spot[offset]
        is_second_figure = denied.sense is Sense.FIGURE and Sense.FIGURE in senses_of(spot.earlier[-4:])
        if denied.sense in _DENIABLE or is_second_figure:
            found[spot.at] = _plain(spot[0])
            means_only = spot[offset + 1].text in ("mas que", "nada mas que", "sino")  # no quedan más que 5
            found[spot.at + offset] = replace(denied, is_negated=not means_only)
        elif spot[0].text == "no" and denied.sense is not Sense.UNKNOWN:
            found[spot.at] = Token("no", Sense.NO)
    return found


def _references(tokens: list[Token]) -> list[Token]:
    """In "96 de los 100", the second figure is only what the first is measured against."""
    found = list(tokens)
    for spot in spots(tokens):
        if spot[0].sense is Sense.INSTEAD:
            found[spot.at] = _plain(spot[0])
        elif spot[0].sense is Sense.FIGURE and spot[-1].sense is Sense.INSTEAD:
            found[spot.at] = replace(spot[0], is_reference=True)
        elif spot[0].text == "=" and spot[-1].sense is Sense.FIGURE and spot[-3].sense is Sense.FIGURE:
            for at in (spot.at - 3, spot.at - 1):  # "60 - 42 = 18"
                found[at] = replace(tokens[at], is_reference=True)
    return found


def _questions(tokens: list[Token]) -> list[Token]:
    """Marks the tokens of each question, since a figure that is asked about is not told."""
    found = list(tokens)
    for spot in spots(tokens):
        if spot[0].text == "?":
            for at in range(_start_of_question(spot), spot.at):
                found[at] = replace(found[at], is_questioned=True)
    return found


def _start_of_question(mark: Spot) -> int:
    """Without a "¿", a question may begin in mid-sentence: "quedan 19 cuándo viene el carro?"."""
    tokens = mark.tokens
    sentence = mark.at - len(
        list(takewhile(lambda token: token.sense not in SENTENCE_ENDS, reversed(mark.earlier)))
    )
    if Spot(tokens, sentence)[-1].text == "¿":
        return sentence
    for at in reversed(range(sentence, mark.at)):
        if tokens[at].sense is Sense.ASKING or tokens[at].text in ("cuando", "cdo", "when"):
            return at
        if tokens[at].sense in (Sense.COMMA, Sense.BUT, Sense.UNREAL, Sense.WISH):
            said = senses_of(tokens[sentence:at])
            has_told_something = Sense.FIGURE in said and said & (ACTS | CYLINDERS)
            is_a_tag = tokens[at].sense is Sense.COMMA and mark.at - at <= 2  # "dejo 15 más, autorizan?"
            return at if has_told_something and not is_a_tag else sentence
    return sentence


def _respectively(tokens: list[Token]) -> list[Token]:
    """Gives a row of labels their figures, in order: "llenos/vacíos 12/80", "80 y 60 en la 2 y la 3"."""
    kept = [at for at, token in enumerate(tokens) if token.sense not in _BETWEEN_COLUMNS]
    first = next((n for n, at in enumerate(kept) if tokens[at].sense is Sense.FIGURE), 0)
    figures = list(takewhile(lambda at: tokens[at].sense is Sense.FIGURE, kept[first:]))
    before = kept[max(0, first - len(figures)) : first]
    after = kept[first + len(figures) :]
    if len(figures) < 2:
        return tokens
    if (
        _is_a_row([tokens[at] for at in before], len(figures))
        and Spot(tokens, figures[-1]).next.sense not in NOUNS
    ):
        labels = before
    elif _is_a_row([tokens[at] for at in after], len(figures)):
        labels = after
    else:
        return tokens

    paired = []
    for label, figure in zip(labels, figures, strict=True):
        paired += [tokens[label], tokens[figure], Token(",", Sense.COMMA)]
    return tokens[: min(labels + figures)] + paired + tokens[max(labels + figures) + 1 :]


def _is_a_row(labels: list[Token], columns: int) -> bool:
    if len(labels) != columns or any(label.is_verb for label in labels):
        return False
    senses = senses_of(labels)
    return senses == {Sense.PLACE} or (senses <= _HEADINGS and len(senses) == columns)
