"""One way to take one figure, and the doubts that hold for a clerk's figure and a driver's alike."""

from dataclasses import dataclass
from datetime import date

from bot.reading.facts import Fact
from bot.reading.grammar import Phrase
from bot.reading.rules import UNSURE, beside, clause_of, neighbour
from bot.reading.senses import ACTS, CYLINDERS, FILLERS, SENTENCE_ENDS, Sense, Token
from bot.reading.situation import Situation

CORRECTIONS = frozenset({Sense.CORRECTION, Sense.NO, Sense.WAIT})
UNLIKELY = 4.0  # the cost of a meaning that only the books or a habit could make the best


@dataclass(frozen=True)
class Claim:
    """That a phrase tells this fact.

    `cost` ranks it against the phrase's other meanings. `doubt` is how far it falls short of being plain,
    even if nothing else could be meant. Both are in the grammar's points.
    """

    fact: Fact
    phrase: Phrase
    cost: float = 0.0
    doubt: float = 0.0
    is_labelled: bool = True  # its own words say what it is, so the books may not choose otherwise
    is_correction: bool = False
    is_place_guessed: bool = False
    rival: Fact | None = None  # another figure that the message gives for the same thing
    also: tuple[Fact, ...] = ()  # the same, told of other stops
    is_provisional: bool = False  # it gives way to any other claim of its kind


@dataclass(frozen=True)
class Passage:
    """A parse of the thread's tokens, as far as it has been given meaning."""

    tokens: list[Token]
    phrases: tuple[Phrase, ...]
    situation: Situation
    claims: tuple[Claim, ...] = ()

    def owner(self, position: int) -> Phrase | None:
        """The phrase that has taken the token at that position."""
        return next((phrase for phrase in self.phrases if phrase.start <= position < phrase.end), None)

    def lead(self, phrase: Phrase) -> int | None:
        """Where the last verb before a phrase is, which a phrase with none of its own may go on from."""
        for at in reversed(range(phrase.start)):
            token = self.tokens[at]
            if token.sense in ACTS and token.sense not in (Sense.BE, Sense.TOTAL):
                return at
        return None

    def is_one_sentence(self, start: int, end: int) -> bool:
        return not any(token.sense in SENTENCE_ENDS for token in self.tokens[start:end])

    def corrected(self, phrase: Phrase) -> list[Fact]:
        """The facts that a "perdón" or a "no" beside this phrase may put right, the latest first."""
        earlier = [other for other in self.phrases if other.at < phrase.at and not other.figure.is_reference]
        since = earlier[-1].at if earlier else 0
        words = self.tokens[since : phrase.at]
        later = [other.at for other in self.phrases if other.at > phrase.at]
        if not later and not (earlier and earlier[-1].figure.is_new):
            words = words + self.tokens[phrase.at :]  # "13, perdón"
        is_starred = (
            beside(self.tokens, phrase.at + 1).text == "*" or beside(self.tokens, phrase.at - 1).text == "*"
        )
        is_first_of_message = not earlier or not earlier[-1].figure.is_new
        is_marked = any(token.sense in CORRECTIONS for token in words)
        was_so = phrase.verb is not None and phrase.verb.text in ("eran", "era", "fueron", "were", "was")
        if not (is_marked or (is_first_of_message and not later and (is_starred or was_so))):
            return []
        new = [
            claim.fact
            for claim in self.claims
            if claim.phrase.figure.is_new and not claim.phrase.figure.implied
        ]
        old = [claim.fact for claim in self.claims if not claim.phrase.figure.is_new]
        return list(reversed(new or self.situation.told or old))


def is_unreal(phrase: Phrase, moods: tuple[Token, ...]) -> bool:
    """Whether the figure is only supposed, asked about, quoted, or referred to."""
    if phrase.figure.is_reference:
        return True
    if any(mood.sense in (Sense.IF, Sense.ASKING, Sense.HEARSAY) for mood in moods):
        return True
    return phrase.verb is None and any(mood.sense is Sense.FUTURE for mood in moods)


def day_of(moods: tuple[Token, ...], today: date) -> date | None:
    """The earlier day that the figure is of."""
    return next((mood.day for mood in moods if mood.day not in (None, today)), None)


def doubt_in_words(passage: Passage, phrase: Phrase, moods: tuple[Token, ...]) -> float:
    """How far the words round a figure leave room for a meaning that the lexicon does not have."""
    tokens = passage.tokens
    doubt = max(token.doubt for token in tokens[phrase.start : phrase.end])
    if phrase.figure.is_questioned:
        doubt += 2 * UNSURE
    if any(mood.sense in (Sense.HEDGE, Sense.FUTURE) for mood in moods):
        doubt += UNSURE
    if phrase.figure.implied:
        return doubt

    # What it counts may be the strange word after it: "tengo 30 apartadas".
    after = phrase.at + 1
    while beside(tokens, after).sense in CYLINDERS:
        after += 1
    following = beside(tokens, after)
    if following.sense is Sense.UNKNOWN and passage.owner(after) in (None, phrase):
        agrees = following.text.endswith("s") or phrase.figure.value == 1
        doubt += UNSURE if agrees or (phrase.verb is None and phrase.noun is None) else 1.0
    elif following.text in ("de", "sin", "of") and beside(tokens, after + 1).sense is Sense.UNKNOWN:
        doubt += UNSURE

    # What was done with it may be the strange word before it: "regalé 3 balitas".
    own_words = [tokens[at] for at in clause_of(tokens, phrase.at) if phrase.start <= at < phrase.at]
    has_verb_before = any(token.sense in ACTS for token in own_words)
    if any(token.sense is Sense.UNKNOWN for token in own_words):
        doubt += 1.5 if has_verb_before else UNSURE
    elif not has_verb_before and neighbour(tokens, phrase.start, -1).sense is Sense.UNKNOWN:
        doubt += UNSURE if phrase.place is None else 1.0
    return doubt


def doubt_in_bare_figure(passage: Passage, phrase: Phrase) -> float:
    """A figure with no label is plain only when nothing else is said beside it."""
    harmless = FILLERS | CORRECTIONS | {Sense.NOW, Sense.YES, Sense.OKAY, Sense.GOODS, Sense.BE, Sense.DAY}
    own = [passage.tokens[at] for at in clause_of(passage.tokens, phrase.at) if at != phrase.at]
    doubt = 0.0
    if any(token.sense not in harmless and token.sense is not Sense.FIGURE for token in own):
        doubt += UNSURE
    is_sentence = sum(token.sense is Sense.UNKNOWN for token in own) > 2 or any(
        token.is_verb for token in own
    )
    if doubt and is_sentence:
        doubt += UNSURE
    return doubt
