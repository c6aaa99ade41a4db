"""A parse on its way to meaning: its phrases, the words that none has taken, and what those so far tell."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from bot.reading.facts import Fact, Kind
from bot.reading.grammar import Phrase
from bot.reading.senses import ACTS, FILLERS, SENTENCE_ENDS, Sense, Token
from bot.reading.situation import Situation
from bot.reading.spots import Spot, senses_of, spots

FEW = 9  # cylinders: so few are as often a loss as a count
NEAR = 0.15  # of a figure: another within so much of it may be about the same thing


@dataclass(frozen=True)
class Meaning:
    """That a phrase tells this fact.

    `cost` ranks it against the phrase's other meanings. `doubt` is how far it falls short of being plain,
    even if nothing else could be meant.
    """

    fact: Fact
    phrase: Phrase
    cost: float = 0.0
    doubt: float = 0.0
    moods: tuple[Token, ...] = ()  # its phrase's, or those of the phrase that it goes on from
    is_guess: bool = False  # its words leave open what it is, so the books may choose
    is_stop_guessed: bool = False
    is_correction: bool = False  # of an earlier fact's figure
    moved_from: tuple[int | None, ...] = ()  # the stops first named, if another is named in their place
    is_provisional: bool = False  # it gives way to any other meaning of its kind
    rival: Fact | None = None  # another figure that the message gives for the same thing
    also: tuple[Fact, ...] = ()  # the same, told of other stops

    @property
    def is_moved(self) -> bool:
        return bool(self.moved_from)

    @property
    def facts(self) -> tuple[Fact, ...]:
        return (self.fact, *self.also)


def labelled(kind: Kind, phrase: Phrase, doubt: float = 0.0) -> Meaning:
    """The phrase's figure as what its words say that it is."""
    return Meaning(Fact(kind, phrase.units), phrase, doubt=doubt)


def guessed(kind: Kind, phrase: Phrase, cost: float = 0.0, doubt: float = 0.0) -> Meaning:
    """The phrase's figure as one of the things that it may be."""
    return Meaning(Fact(kind, phrase.units), phrase, cost, doubt, is_guess=True)


@dataclass(frozen=True)
class Passage:
    """One parse of the thread's tokens, with the meanings given to its phrases so far."""

    tokens: Sequence[Token]
    phrases: tuple[Phrase, ...]
    loose: tuple[Spot, ...]  # the telling words that no phrase has taken
    situation: Situation
    meanings: tuple[Meaning, ...] = ()

    @classmethod
    def of(cls, tokens: Sequence[Token], phrases: tuple[Phrase, ...], situation: Situation) -> "Passage":
        taken = {at for phrase in phrases for at in range(phrase.start, phrase.end)}
        left = (spot for spot in spots(tokens) if spot.at not in taken)
        loose = tuple(spot for spot in left if spot[0].sense not in FILLERS and not spot[0].is_negated)
        return cls(tokens, phrases, loose, situation)

    @property
    def has_one_figure(self) -> bool:
        """Whether the message that is being read has no more than that."""
        return sum(phrase.figure.is_new for phrase in self.phrases) <= 1

    def owner(self, position: int) -> Phrase | None:
        """The phrase that has taken the token at that position."""
        return next((phrase for phrase in self.phrases if phrase.start <= position < phrase.end), None)

    def loose_senses(self, before: Phrase | None = None) -> set[Sense]:
        """The senses of the loose words, or of those before a phrase."""
        return {spot[0].sense for spot in self.loose if before is None or spot.at < before.start}

    def new_senses(self) -> set[Sense]:
        """The senses in the message that is being read."""
        return senses_of(token for token in self.tokens if token.is_new)

    def written(self) -> list[Meaning]:
        """The meanings so far whose figures are written out."""
        return [meaning for meaning in self.meanings if not meaning.phrase.figure.implied]

    def lead(self, phrase: Phrase) -> int | None:
        """Where the last verb before a phrase is, which a phrase with none of its own may go on from."""
        for at in reversed(range(phrase.start)):
            if self.tokens[at].sense in ACTS - {Sense.BE, Sense.TOTAL}:
                return at
        return None

    def is_one_sentence(self, start: int, end: int) -> bool:
        return not senses_of(self.tokens[start:end]) & SENTENCE_ENDS

    def is_about_empties(self, phrase: Phrase) -> bool:
        """Whether empties were the last thing named and left without a figure: "conté las vacías, son 97"."""
        denied = [other for other in self.phrases if other.at < phrase.at and other.is_denied]
        if denied and denied[-1].noun is not None:  # "no son 70 vacías, son 74"
            return denied[-1].noun is Sense.EMPTY
        named = [
            spot
            for spot in self.loose
            if spot.at < phrase.start and spot[0].sense in (Sense.FULL, Sense.EMPTY)
        ]
        return bool(named) and named[-1][0].sense is Sense.EMPTY

    def is_no_fact(self, phrase: Phrase, moods: tuple[Token, ...]) -> bool:
        """Whether the figure is only referred to, supposed, asked about, or what was expected."""
        if phrase.figure.is_reference or senses_of(moods) & {Sense.IF, Sense.ASKING, Sense.SAID}:
            return True
        if phrase.verb is None:
            return Sense.FUTURE in senses_of(moods)
        next_figure = next((other.at for other in self.phrases if other.at > phrase.at), 0)
        is_contrasted = Sense.BUT in senses_of(self.tokens[phrase.at : next_figure])
        return is_contrasted and phrase.verb.text in (
            "eran",
            "era",
            "son",
            "were",
        )  # "eran 100, pero bajaron 94"


def is_near(units: float, others: Sequence[float]) -> bool:
    """Whether a figure is within `NEAR` of any of the others."""
    return any(abs(units - other) <= NEAR * other for other in others)


def day_of(words: Sequence[Token], today: date) -> date | None:
    """The earlier day that these words name."""
    return next((word.day for word in words if word.day not in (None, today)), None)
