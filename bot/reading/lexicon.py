"""`lexicon.toml`, written out and ready to look up."""

import re
import tomllib
from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from typing import Any, Literal, NamedTuple

from bot.reading.senses import BREAKS, CYLINDERS, Sense, Token

Voice = Literal["clerk", "driver"]

_INNERMOST_CHOICE = re.compile(r"\(([^()]*)\)")
_GROUPS = {"break": BREAKS, "cylinders": CYLINDERS}


class Lexeme(NamedTuple):
    """What a word or a set phrase means."""

    sense: Sense
    is_verb: bool


class Slot(NamedTuple):
    """The words and senses that may stand at one place of a context."""

    words: frozenset[str]
    senses: frozenset[Sense]

    def admits(self, token: Token) -> bool:
        return token.text in self.words or token.sense in self.senses


class WordContext(NamedTuple):
    """The word at offset 0 has this sense when every slot admits its token."""

    slots: tuple[tuple[int, Slot], ...]
    sense: Sense


@cache
def entries(voice: Voice) -> dict[str, Lexeme]:
    """Each word and set phrase, as a clerk or a driver means it."""
    found = {}
    for speaker in ("both", voice):
        for part, senses in _tables()[speaker].items():
            for sense, patterns in senses.items():
                for pattern in patterns.split(","):
                    for phrase in _written_out(pattern):
                        found[phrase] = Lexeme(Sense(sense), is_verb=part == "verbs")
    return found


@cache
def openings(voice: Voice) -> frozenset[str]:
    """Every run of words that a set phrase begins with, so that a search knows when to stop."""
    found: set[str] = set()
    for phrase in entries(voice):
        words = phrase.split()
        found.update(" ".join(words[:size]) for size in range(1, len(words)))
    return frozenset(found)


@cache
def contexts() -> list[WordContext]:
    """The second senses of words, in the order in which they are tried."""
    found = []
    for pattern, sense in _tables()["in_context"].items():
        parts = pattern.split()
        own = next(at for at, part in enumerate(parts) if part.startswith("["))
        slots = [(at - own, _slot(part.strip("[]"))) for at, part in enumerate(parts)]
        slots.sort(key=lambda slot: slot[0] != 0)  # the word itself rules most contexts out
        found.append(WordContext(tuple(slots), Sense(sense)))
    return found


@cache
def _tables() -> dict[str, Any]:
    return tomllib.loads((files(__package__) / "lexicon.toml").read_text("utf-8"))


def _written_out(pattern: str) -> Iterator[str]:
    choice = _INNERMOST_CHOICE.search(pattern)
    if choice is None:
        yield " ".join(pattern.split())
        return
    for option in choice[1].split("|"):
        yield from _written_out(pattern[: choice.start()] + option + pattern[choice.end() :])


def _slot(options: str) -> Slot:
    words: set[str] = set()
    senses: set[Sense] = set()
    for option in options.split("|"):
        if not option.startswith("@"):
            words.add(option.replace("_", " "))
        elif option[1:] in _GROUPS:
            senses |= _GROUPS[option[1:]]
        else:
            senses.add(Sense(option[1:]))
    return Slot(frozenset(words), frozenset(senses))
