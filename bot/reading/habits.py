"""A person's own way of writing a report, such as "45/80", learned from what they confirm."""

import re
from collections.abc import Sequence

from bot.parsing.words import fold
from bot.reading.facts import Fact, Kind
from bot.reading.senses import Sense, Token
from bot.reading.situation import Habit, Situation

MOST_FIGURES = 8


def shape(text: str) -> str:
    """The message with each figure as #, so that the same form on another evening has the same shape."""
    parts = re.findall(r"\d+|[^\W\d_]+|[/*+=x-]", fold(text))
    return " ".join("#" if part.isdigit() else part for part in parts)


def figures(text: str) -> list[int]:
    """The figures that `shape` has taken out."""
    return [int(digits[:9]) for digits in re.findall(r"\d+", fold(text))]


def learned(text: str, facts: Sequence[Fact]) -> Habit | None:
    """What each figure of the text tells, given the facts that it turned out to mean.

    None if the facts are not this text's figures, or if two equal figures leave their order open.
    """
    written = figures(text)
    if not facts or len(written) > MOST_FIGURES:
        return None
    kinds: list[Kind | None] = [None] * len(written)
    for fact in facts:
        if written.count(fact.units) != 1:
            return None
        position = written.index(fact.units)
        if kinds[position] is not None:
            return None
        kinds[position] = fact.kind
    return tuple(kinds)


def facts_by_habit(text: str, situation: Situation) -> tuple[Fact, ...]:
    """What the text tells if it is in a form that its writer has taught, and answers nothing else."""
    habit = situation.habits.get(shape(text)) if situation.habits else None
    if habit is None or situation.is_forwarded or situation.dispatcher_asked:
        return ()
    if situation.asked is not None and situation.asked.kind not in (*habit, "received"):
        return ()
    station = situation.stations[0].id if len(situation.stations) == 1 else None
    facts = [Fact(kind, units, station) for kind, units in zip(habit, figures(text), strict=True) if kind]
    return tuple(fact for fact in facts if not fact.is_nothing)


def is_a_form(words: Sequence[Token], situation: Situation) -> bool:
    """Whether a message of this shape could mean only one thing another day. A bare figure could not."""
    if situation.is_forwarded or situation.is_command:
        return False
    for word in words:
        if word.sense in (Sense.HEDGE, Sense.DAY) or word.is_questioned or word.alternative is not None:
            return False
    numbers = sum(word.text.isdigit() for word in words)
    return numbers > 1 or any(word.sense is Sense.UNKNOWN for word in words)
