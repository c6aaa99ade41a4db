"""How strongly a label pulls on a figure.

A label is a verb, a noun, a place or a word of time. Whatever lies between it and the figure weakens its
pull. Costs are in points: a choice that costs 2 more than another is clearly the worse.
"""

from bot.reading.senses import (
    ACTS,
    BREAKS,
    FILLERS,
    LABELS,
    MEASURES,
    MOODS,
    NOUNS,
    OTHER_NOUNS,
    Sense,
    Token,
)
from bot.reading.spots import Spot, senses_of

MOST_LABELS = 5  # on each side of a figure
HOPELESS = 3.0  # a label that would cost this much is not tried
BARRED = 6.0  # outweighs any pull

PULL = 4.0
_OWN_PULL = {Sense.EMPTY: 5.0, Sense.GOODS: 1.5, Sense.MATTER: 3.0, Sense.NOW: 1.0}

ANY_WORD = 0.1
SOFT_BREAK = 0.4  # between a label that has no figure and a figure that has no label
VERB_LAST = 2.1  # "100 me llegaron"
AFTERTHOUGHT = 4.5
_IN_THE_WAY = {
    Sense.UNKNOWN: 1.0,
    Sense.CORRECTION: 1.0,
    Sense.NO: 3.0,
    **dict.fromkeys((Sense.COMMA, Sense.AND, Sense.OR), BARRED),
    **dict.fromkeys((Sense.BUT, Sense.BECAUSE, Sense.PERIOD, Sense.LINE, Sense.MESSAGE), BARRED + 2),
}
_COMPLETE = {Sense.DOES, Sense.UNREAL, Sense.GO, Sense.PLANNED, Sense.OUT, Sense.IF, Sense.ASKING}
_OPEN_A_CLAUSE = {Sense.IF, Sense.ASKING, Sense.HEARSAY, Sense.SAID}


def labels_in_reach(figure: Spot, step: int) -> list[tuple[int, float]]:
    """The labels before (-1) or after (1) a figure, nearest first, each with the cost of taking it.

    The cost is less than 0 where the figure wants the label.
    """
    found: list[tuple[int, float]] = []
    distance = 0.0
    verbs_crossed: list[Token] = []
    spot = Spot(figure.tokens, figure.at + step)
    while 0 <= spot.at < len(spot.tokens) and spot[0].sense is not Sense.FIGURE and len(found) < MOST_LABELS:
        token = spot[0]
        if token.sense in LABELS:
            reluctance = _to_look_back(spot) if step == 1 else 0.0
            if verbs_crossed:
                reluctance += _to_cross(spot, verbs_crossed, step)
            cost = distance + reluctance - _OWN_PULL.get(token.sense, PULL)
            if cost >= HOPELESS:
                break
            found.append((spot.at, cost))
            if token.is_verb:
                verbs_crossed.append(token)
        else:
            distance += _in_the_way(spot, figure)
            if distance >= HOPELESS + BARRED:
                break
        spot = Spot(spot.tokens, spot.at + step)
    return found


def _in_the_way(spot: Spot, figure: Spot) -> float:
    sense, is_after_figure = spot[0].sense, spot.at > figure.at
    if sense in (Sense.COLON, Sense.DASH):
        return 1.0 if is_after_figure else 0.0
    if sense in BREAKS and _is_soft(spot, figure):
        return SOFT_BREAK
    if sense is Sense.COMMA and is_after_figure and _opens_an_afterthought(spot):
        return AFTERTHOUGHT
    if sense is Sense.UNKNOWN and spot[-1].text in ("en", "de", "del"):  # "vacíos en piso: 108"
        return ANY_WORD
    return _IN_THE_WAY.get(sense, ANY_WORD)


def _is_soft(mark: Spot, figure: Spot) -> bool:
    """Whether a break only parts a lone figure from a short clause that lacks one: "vacías", then "86"."""
    if mark[0].sense not in (Sense.COMMA, Sense.PERIOD, Sense.LINE, Sense.MESSAGE) or figure[0].implied:
        return False
    is_lone = senses_of([*figure.clause_before, *figure.clause_after]) <= FILLERS | {Sense.GOODS}
    if not is_lone or mark.at not in (figure.clause.start - 1, figure.clause.stop):
        return False
    is_before = mark.at < figure.at
    if not is_before and mark[0].text == ".":
        return False
    beyond = Spot(mark.tokens, mark.at - 1 if is_before else mark.at + 1)
    if beyond[0].sense in BREAKS:
        return False
    words = [*beyond.clause_before, beyond[0], *beyond.clause_after]
    if senses_of(words) & (OTHER_NOUNS | {Sense.FIGURE, Sense.UNKNOWN, Sense.WAIT}):
        return False
    if mark[0].sense is Sense.MESSAGE and any(word.is_negated or word.sense in _COMPLETE for word in words):
        return False
    is_a_last_word = mark[0].sense is Sense.MESSAGE and beyond.clause.stop == len(mark.tokens)  # "son vacías"
    return is_before or is_a_last_word or not any(word.is_verb for word in words)


def _opens_an_afterthought(comma: Spot) -> bool:
    """As in "tengo 30, todas vacías"."""
    first = Spot(comma.tokens, comma.at + 1)
    said = senses_of([first[0], *first.clause_after]) - FILLERS - {Sense.BE, Sense.ALL}
    return said in ({Sense.EMPTY}, {Sense.FAULTY})


def _to_look_back(label: Spot) -> float:
    """What speaks against a label's going to the figure before it."""
    token, following = label[0], label.next
    if label[1].sense is Sense.COLON and token.text not in ("de mas", "de menos"):
        return PULL
    if token.is_verb:
        has_object = following.sense in (NOUNS - {Sense.FAULTY}) | ACTS | {
            Sense.UNKNOWN,
            Sense.PLACE,
            Sense.THEFT,
        }
        has_own_clause = has_object or token.is_negated or label[-1].text in ("ya", "con")
        return BARRED if has_own_clause else VERB_LAST
    if token.sense in _OPEN_A_CLAUSE:
        return BARRED + 2
    ends_its_clause = following.sense in BREAKS or (
        following.sense is Sense.PLACE and token.sense is not Sense.FUTURE
    )
    if token.sense in MOODS and not ends_its_clause:
        return BARRED
    if token.sense is Sense.ABOARD and following.is_verb:
        return PULL
    if token.sense is Sense.THING and Sense.FIGURE not in (label[-1].sense, label[-2].sense):
        return 3.5
    if token.sense is Sense.MATTER:
        is_its_noun = label[-1].sense is Sense.FIGURE or label[-1].text in ("de", "of")
        return 0.0 if is_its_noun else 5.0
    if token.sense in (Sense.EMPTY, Sense.FULL) and _is_cut_off(label):
        return 5.0
    return 0.0


def _is_cut_off(noun: Spot) -> bool:
    """Whether a preposition parts a noun from the figure before it, or a place does and the noun goes on."""
    for token in reversed(noun.earlier):
        if token.sense is Sense.FIGURE:
            break
        if token.text in ("pa", "para", "por", "sin", "a"):
            return True
        if token.sense is Sense.PLACE and noun.next.sense not in BREAKS:
            return True
    return False


def _to_cross(label: Spot, verbs: list[Token], step: int) -> float:
    """What speaks against a label's reaching past finite verbs to its figure."""
    token = label[0]
    if len(verbs) > 1:
        return 2 * BARRED
    if step == 1:
        is_said_of_it = verbs[0].sense is Sense.BE and token.sense in (Sense.EMPTY, Sense.FULL)
        return 1.0 if is_said_of_it or token.sense in (Sense.PLACE, Sense.FAULTY) else BARRED
    is_its_subject = verbs[0].sense is Sense.BE and token.sense in ACTS - {Sense.HAD}  # "el conteo dio 85"
    if is_its_subject or token.sense in (Sense.EMPTY, Sense.FULL, Sense.GOODS, Sense.HEARSAY, Sense.HEDGE):
        return 0.3
    completes_a_figure = token.sense in MOODS - {Sense.NOW} and "de" in (
        token.text.split()[0],
        label[-1].text,
    )
    if label.previous.is_verb or completes_a_figure or token.sense in ACTS | MEASURES | {Sense.MATTER}:
        return BARRED
    return 3.5 if token.sense is Sense.THING else 0.3
