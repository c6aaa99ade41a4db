"""`lexicon.toml`, written out and ready to look up."""

import re
import tomllib
from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from typing import Literal, NamedTuple

from bot.reading.senses import Sense

Voice = Literal["clerk", "driver"]

_INNERMOST_CHOICE = re.compile(r"\(([^()]*)\)")


class Entry(NamedTuple):
    sense: Sense
    is_verb: bool


@cache
def entries(voice: Voice) -> dict[str, Entry]:
    """Each word and set phrase, as a clerk or a driver means it."""
    tables = tomllib.loads((files(__package__) / "lexicon.toml").read_text("utf-8"))
    found = {}
    for speaker in ("both", voice):
        for part, senses in tables[speaker].items():
            for sense, patterns in senses.items():
                for pattern in patterns.split(","):
                    for phrase in _written_out(pattern):
                        found[phrase] = Entry(Sense(sense), is_verb=part == "verbs")
    return found


@cache
def openings(voice: Voice) -> frozenset[str]:
    """Every run of words that a set phrase begins with, so that a search knows when to stop."""
    found: set[str] = set()
    for phrase in entries(voice):
        words = phrase.split()
        found.update(" ".join(words[:size]) for size in range(1, len(words)))
    return frozenset(found)


def _written_out(pattern: str) -> Iterator[str]:
    choice = _INNERMOST_CHOICE.search(pattern)
    if choice is None:
        yield " ".join(pattern.split())
        return
    for option in choice[1].split("|"):
        yield from _written_out(pattern[: choice.start()] + option + pattern[choice.end() :])
