"""Looking round from one token of a message."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from bot.reading.senses import BREAKS, FILLERS, Sense, Token

EDGE = Token("", Sense.MESSAGE)  # what lies beyond either end of a message


@dataclass(frozen=True)
class Spot:
    """A position among tokens. `spot[0]` is its token, and `spot[-1]` the one before."""

    tokens: Sequence[Token]
    at: int

    def __getitem__(self, offset: int) -> Token:
        at = self.at + offset
        if 0 <= at < len(self.tokens):
            return self.tokens[at]
        return EDGE

    @property
    def earlier(self) -> Sequence[Token]:
        return self.tokens[: self.at]

    @property
    def later(self) -> Sequence[Token]:
        return self.tokens[self.at + 1 :]

    @property
    def previous(self) -> Token:
        """The nearest token before this one that is more than filler."""
        return _first_telling(reversed(self.earlier))

    @property
    def next(self) -> Token:
        """The nearest token after this one that is more than filler."""
        return _first_telling(self.later)

    @property
    def clause(self) -> range:
        """The positions from the break before this token to the break after it."""
        start = end = self.at
        while start > 0 and self.tokens[start - 1].sense not in BREAKS:
            start -= 1
        while end < len(self.tokens) and self.tokens[end].sense not in BREAKS:
            end += 1
        return range(start, end)

    @property
    def clause_before(self) -> Sequence[Token]:
        return self.tokens[self.clause.start : self.at]

    @property
    def clause_after(self) -> Sequence[Token]:
        return self.tokens[self.at + 1 : self.clause.stop]


def spots(tokens: Sequence[Token]) -> Iterator[Spot]:
    """Each position in turn."""
    return (Spot(tokens, at) for at in range(len(tokens)))


def senses_of(tokens: Iterable[Token]) -> set[Sense]:
    """Which senses occur."""
    return {token.sense for token in tokens}


def _first_telling(tokens: Iterable[Token]) -> Token:
    return next((token for token in tokens if token.sense not in FILLERS), EDGE)
