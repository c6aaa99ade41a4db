"""Which words go with which figure.

Every label goes to the figure before it, to the one after it, or to neither. Each way of sharing the labels
out is a parse, and its cost is how unnatural it is.
"""

import heapq
from dataclasses import dataclass
from itertools import product

from bot.reading.pull import labels_in_reach
from bot.reading.senses import ACTS, DIFFERENCES, MEASURES, MOODS, NOUNS, Sense, Token
from bot.reading.spots import Spot, senses_of, spots

KEPT_PARSES = 12
CLASH = 7.0  # two verbs, nouns or places for one figure
NO_LABEL = 3.0

# These go with any other verb, and give way to it.
WEAK_VERBS = frozenset({Sense.BE, Sense.TOTAL, Sense.LEAVING, Sense.REACH})
# These go with any other noun, which ranks 0. The lowest stands: "2 llenas con salidero" are faulty.
_NOUN_RANK = {Sense.FAULTY: -2, Sense.ELSEWHERE: -1, Sense.ABOARD: -1, Sense.QUEUE: 1, Sense.GOODS: 2}


@dataclass(frozen=True)
class Phrase:
    """A figure with its labels. Of two labels that clash, the nearer stands."""

    spot: Spot  # the figure's
    start: int
    end: int  # past its last token
    verb: Token | None
    noun: Sense | None
    difference: Token | None
    place: Token | None
    moods: tuple[Token, ...]

    @property
    def at(self) -> int:
        return self.spot.at

    @property
    def figure(self) -> Token:
        return self.spot[0]

    @property
    def units(self) -> int:
        return int(self.figure.value)

    @property
    def act(self) -> Sense | None:
        return self.verb.sense if self.verb else None

    @property
    def senses(self) -> set[Sense]:
        return senses_of(self.spot.tokens[self.start : self.end])

    @property
    def has_verb(self) -> bool:
        """Whether a verb says what was done with the figure, which "son" does not."""
        return self.act not in (None, Sense.BE, Sense.REACH)

    @property
    def is_bare(self) -> bool:
        return not (self.verb or self.noun or self.difference or self.place)

    @property
    def is_denied(self) -> bool:
        """As the first figure of "no son 100, son 94". In "no queda ninguna" the two negatives agree."""
        if self.figure.implied:
            return False
        return self.figure.is_negated or (self.verb is not None and self.verb.is_negated)


@dataclass(frozen=True)
class Parse:
    """One way to share out all the labels."""

    cost: float
    phrases: tuple[Phrase, ...]


def parses(tokens: list[Token]) -> list[Parse]:
    """The most natural parses, best first."""
    kept = [Parse(0.0, ())]
    for spot in spots(tokens):
        if spot[0].sense is not Sense.FIGURE:
            continue
        # By where each ends, so that one is always kept that leaves the next figure its labels.
        by_end: dict[int, list[Parse]] = {}
        for parse, (cost, phrase) in product(kept, _phrases(spot)):
            if not parse.phrases or parse.phrases[-1].end <= phrase.start:
                by_end.setdefault(phrase.end, []).append(Parse(parse.cost + cost, (*parse.phrases, phrase)))
        most = max(KEPT_PARSES // len(by_end), 4)
        kept = [parse for longer in by_end.values() for parse in heapq.nsmallest(most, longer, key=_cost)]
    return heapq.nsmallest(KEPT_PARSES, kept, key=_cost)


def _cost(parse: Parse) -> float:
    return parse.cost


def _phrases(figure: Spot) -> list[tuple[float, Phrase]]:
    """Each phrase that the figure could have: so many labels from its left, and so many from its right."""
    before, after = labels_in_reach(figure, -1), labels_in_reach(figure, 1)
    options = []
    for left, right in product(range(len(before) + 1), range(len(after) + 1)):
        costs = dict(before[:left] + after[:right])
        phrase = _phrase(figure, list(costs))
        options.append((sum(costs.values()) + _awkwardness(phrase, list(costs)), phrase))
    return options


def _phrase(figure: Spot, positions: list[int]) -> Phrase:
    """`positions` are those on the left and then those on the right, each nearest first."""
    tokens = figure.tokens
    verbs = [tokens[at] for at in positions if tokens[at].sense in ACTS]
    nearest_first = sorted(positions, key=lambda at: (abs(at - figure.at), at < figure.at))
    labels = [tokens[at] for at in nearest_first]
    nouns = [label.sense for label in labels if label.sense in NOUNS]
    if figure.at + 1 in positions and figure[1].sense in MEASURES | {Sense.THING}:
        nouns = [figure[1].sense]  # "20 minutos perdidos"
    return Phrase(
        figure,
        start=min([figure.at, *positions]),
        end=max([figure.at, *positions]) + 1,
        verb=min(verbs, key=lambda verb: verb.sense in WEAK_VERBS, default=None),
        noun=min(nouns, key=lambda noun: _NOUN_RANK.get(noun, 0), default=None),
        difference=next((label for label in labels if label.sense in DIFFERENCES), None),
        place=next((label for label in labels if label.sense is Sense.PLACE), None),
        moods=tuple(label for label in labels if label.sense in MOODS),
    )


def _awkwardness(phrase: Phrase, positions: list[int]) -> float:
    tokens = phrase.spot.tokens
    senses = senses_of(tokens[at] for at in positions)
    of_which_one_is_enough = (
        (senses & ACTS) - WEAK_VERBS,
        (senses & NOUNS) - _NOUN_RANK.keys(),
        {tokens[at].places for at in positions if tokens[at].sense is Sense.PLACE},
        {at > phrase.at for at in positions if tokens[at].is_verb},  # the sides that have a finite verb
    )
    clashes = sum(len(found) - 1 for found in of_which_one_is_enough if found)
    if clashes:
        return CLASH * clashes
    if phrase.is_bare and not phrase.figure.implied and not phrase.figure.is_reference:
        return NO_LABEL
    return 0.0
