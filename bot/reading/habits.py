"""A person's own way of writing a report, such as "45/80", learned from what they confirm."""

import re
from collections.abc import Sequence

from bot.parsing.words import fold
from bot.reading.facts import Fact, Kind
from bot.reading.situation import Habit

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
