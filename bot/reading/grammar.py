"""Which words go with which figure.

Every label (a verb, a noun, a place, a word of time) goes to the figure before it, to the one after it, or to
neither. A label pulls on a figure, and whatever lies between them weakens the pull. Each way of sharing out
the labels is a parse, and its cost is how unnatural it is. Costs are in points: a parse that costs 2 more
than another is clearly the worse.
"""

import heapq
from dataclasses import dataclass
from itertools import product

from bot.reading.rules import beside, clause_of, neighbour
from bot.reading.senses import (
    ACTS,
    BREAKS,
    DIFFERENCES,
    FILLERS,
    LABELS,
    MOODS,
    NOUNS,
    OTHER_NOUNS,
    Sense,
    Token,
)

KEPT_PARSES = 12
MOST_LABELS = 5  # on each side of a figure
HOPELESS = 3.0  # a label that would cost this much is not tried

PULL = 4.0
_OWN_PULL = {Sense.EMPTY: 5.0, Sense.GOODS: 1.5, Sense.MATTER: 3.0, Sense.NOW: 1.0}
_IN_THE_WAY = {
    Sense.UNKNOWN: 1.0,
    Sense.COMMA: 6.0,
    Sense.AND: 6.0,
    Sense.OR: 6.0,
    Sense.BUT: 8.0,
    Sense.BECAUSE: 8.0,
    Sense.PERIOD: 8.0,
    Sense.LINE: 8.0,
    Sense.MESSAGE: 8.0,
    Sense.NO: 3.0,
    Sense.CORRECTION: 1.0,
}
ANY_WORD = 0.1
SOFT_BREAK = 0.4  # between a label that has no figure and a figure that has no label
CLASH = 7.0  # two verbs, nouns or places for one figure
NO_LABEL = 3.0


@dataclass(frozen=True)
class Phrase:
    """A figure with its labels. Of two that clash, the nearer stands."""

    at: int
    figure: Token
    start: int
    end: int  # past its last token
    verb: Token | None
    noun: Token | None
    difference: Token | None
    place: Token | None
    moods: tuple[Token, ...]

    @property
    def is_bare(self) -> bool:
        return not (self.verb or self.noun or self.difference or self.place)


@dataclass(frozen=True)
class Parse:
    cost: float
    phrases: tuple[Phrase, ...]


def parses(tokens: list[Token]) -> list[Parse]:
    """The most natural ways to share out the labels, best first."""
    figures = [at for at, token in enumerate(tokens) if token.sense is Sense.FIGURE]
    kept = [Parse(0.0, ())]
    for at in figures:
        options = _phrases(tokens, at)
        longer = [
            (parse.cost + cost, parse, phrase)
            for parse, (cost, phrase) in product(kept, options)
            if not parse.phrases or parse.phrases[-1].end <= phrase.start
        ]
        best = heapq.nsmallest(2 * KEPT_PARSES, longer, key=lambda option: option[0])
        if all(phrase.end > at + 1 for _cost, _parse, phrase in best):
            best.append(min((o for o in longer if o[2].end == at + 1), key=lambda option: option[0]))
        kept = [Parse(cost, (*parse.phrases, phrase)) for cost, parse, phrase in best]
    return kept[:KEPT_PARSES]


def _phrases(tokens: list[Token], at: int) -> list[tuple[float, Phrase]]:
    """Each phrase that the figure could have: so many labels from its left, and so many from its right."""
    before, after = _labels_in_reach(tokens, at, -1), _labels_in_reach(tokens, at, 1)
    options = []
    for left, right in product(range(len(before) + 1), range(len(after) + 1)):
        taken = before[:left] + after[:right]
        positions = [position for position, _cost in taken]
        phrase = _phrase(tokens, at, positions)
        cost = sum(cost for _position, cost in taken) + _awkwardness(tokens, phrase, positions)
        options.append((cost, phrase))
    return options


def _labels_in_reach(tokens: list[Token], figure: int, step: int) -> list[tuple[int, float]]:
    """The labels on one side, nearest first, each with the cost of taking it: less than 0 if it is wanted."""
    found: list[tuple[int, float]] = []
    distance, verbs_crossed = 0.0, 0
    at = figure + step
    while 0 <= at < len(tokens) and tokens[at].sense is not Sense.FIGURE and len(found) < MOST_LABELS:
        token = tokens[at]
        if token.sense in LABELS:
            cost = distance + _reluctance(tokens, at, step, verbs_crossed) - _OWN_PULL.get(token.sense, PULL)
            if cost >= HOPELESS:
                break
            found.append((at, cost))
            verbs_crossed += token.is_verb
        else:
            distance += _in_the_way(tokens, at, figure)
        at += step
    return found


def _in_the_way(tokens: list[Token], at: int, figure: int) -> float:
    token = tokens[at]
    is_after_figure = at > figure
    if token.sense in (Sense.COLON, Sense.DASH):
        return 1.0 if is_after_figure else 0.0
    if token.sense in BREAKS and _is_soft(tokens, at, figure):
        return SOFT_BREAK
    if token.sense is Sense.COMMA and is_after_figure and _is_afterthought(tokens, at):
        return 4.5
    return _IN_THE_WAY.get(token.sense, ANY_WORD)


def _is_soft(tokens: list[Token], mark: int, figure: int) -> bool:
    """Whether a break only parts a lone figure from a short clause that lacks one: "vacías", then "86"."""
    if (
        tokens[mark].sense not in (Sense.COMMA, Sense.PERIOD, Sense.LINE, Sense.MESSAGE)
        or tokens[mark].text == "?"
    ):
        return False
    own = clause_of(tokens, figure)
    if mark not in (own.start - 1, own.stop) or tokens[figure].implied:
        return False
    is_lone = all(at == figure or tokens[at].sense in FILLERS | {Sense.GOODS} for at in own)
    other_side = mark - 1 if mark < figure else mark + 1
    if not is_lone or beside(tokens, other_side).sense in BREAKS:
        return False
    others = [tokens[at] for at in clause_of(tokens, other_side)]
    if any(token.sense in OTHER_NOUNS | {Sense.FIGURE, Sense.UNKNOWN} for token in others):
        return False
    return mark < figure or not any(token.is_verb for token in others)


def _is_afterthought(tokens: list[Token], comma: int) -> bool:
    """As in "tengo 30, todas vacías"."""
    if beside(tokens, comma + 1).sense in BREAKS:
        return False
    senses = {tokens[at].sense for at in clause_of(tokens, comma + 1)} - FILLERS - {Sense.BE, Sense.ALL}
    return senses in ({Sense.EMPTY}, {Sense.FAULTY})


def _reluctance(tokens: list[Token], at: int, step: int, verbs_crossed: int) -> float:
    """What speaks against a label's going to the figure before it (step 1) or after it (step -1)."""
    label = tokens[at]
    cost = 0.0
    if verbs_crossed:
        cost += _crossing_a_verb(tokens, at, step) + 6.0 * (verbs_crossed - 1)
    if step == -1:
        return cost

    following = neighbour(tokens, at, 1)
    if beside(tokens, at + 1).sense is Sense.COLON:
        cost += 4.0
    if label.is_verb:
        has_object = following.sense in NOUNS | {Sense.UNKNOWN, Sense.PLACE} or following.sense in ACTS
        cost += 6.0 if has_object or label.is_negated else 1.5
    elif label.sense in (Sense.IF, Sense.ASKING, Sense.HEARSAY):
        cost += 8.0
    elif label.sense in MOODS and following.sense not in BREAKS | {Sense.PLACE}:
        cost += 6.0  # it opens the next clause
    elif label.sense is Sense.MATTER and beside(tokens, at - 1).text not in ("de", "of"):
        cost += 0.0 if beside(tokens, at - 1).sense is Sense.FIGURE else 5.0
    return cost


def _crossing_a_verb(tokens: list[Token], at: int, step: int) -> float:
    label = tokens[at]
    if step == 1:
        return 1.0 if label.sense is Sense.PLACE else 6.0
    if label.sense in (Sense.EMPTY, Sense.FULL, Sense.GOODS):
        return 0.3
    if label.sense is Sense.HEARSAY or label.sense is Sense.HEDGE:
        return 0.3
    has_own_verb = neighbour(tokens, at, -1).is_verb
    if has_own_verb or label.sense in ACTS or label.sense is Sense.MATTER:
        return 6.0
    return 3.5 if label.sense is Sense.THING else 0.3


def _phrase(tokens: list[Token], at: int, positions: list[int]) -> Phrase:
    # A verb is looked for on the left first, and anything else on the right first.
    nearest_first = sorted(positions, key=lambda position: (abs(position - at), position < at))
    labels = [tokens[position] for position in nearest_first]
    verbs = [
        tokens[position]
        for position in sorted(nearest_first, key=lambda p: p > at)
        if tokens[position].sense in ACTS
    ]
    nouns = [label for label in labels if label.sense in NOUNS]
    return Phrase(
        at,
        tokens[at],
        start=min([at, *positions]),
        end=max([at, *positions]) + 1,
        verb=min(verbs, key=lambda verb: verb.sense in _WEAK_VERBS, default=None),
        noun=min(nouns, key=lambda noun: _NOUN_RANK.get(noun.sense, 1), default=None),
        difference=next((label for label in labels if label.sense in DIFFERENCES), None),
        place=next((label for label in labels if label.sense is Sense.PLACE), None),
        moods=tuple(label for label in labels if label.sense in MOODS),
    )


_WEAK_VERBS = (Sense.BE, Sense.TOTAL)  # which go with any other
_NOUN_RANK = {Sense.ELSEWHERE: 0, Sense.ABOARD: 0, Sense.FAULTY: 0, Sense.GOODS: 2}  # "2 llenas con salidero"


def _awkwardness(tokens: list[Token], phrase: Phrase, positions: list[int]) -> float:
    labels = [tokens[position] for position in positions]
    verbs = {label.sense for label in labels if label.sense in ACTS and label.sense not in _WEAK_VERBS}
    nouns = {label.sense for label in labels if label.sense in NOUNS and label.sense not in _NOUN_RANK}
    named = {label.places for label in labels if label.sense is Sense.PLACE}
    finite_sides = {position > phrase.at for position in positions if tokens[position].is_verb}
    clashes = (
        max(len(verbs) - 1, 0) + max(len(nouns) - 1, 0) + max(len(named) - 1, 0) + (len(finite_sides) > 1)
    )
    if clashes:
        return CLASH * clashes
    if phrase.is_bare and not (phrase.figure.implied or phrase.figure.is_reference):
        return NO_LABEL
    return 0.0
