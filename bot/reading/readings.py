"""A message's possible readings, each a list of facts with a cost."""

import heapq
from dataclasses import dataclass, replace

from bot.reading import clerk, driver, grammar
from bot.reading.doubts import doubt_in
from bot.reading.lexicon import Voice
from bot.reading.passage import Meaning, Passage
from bot.reading.senses import CORRECTIONS, FAR_FETCHED, OTHER_NOUNS, PLAIN, UNSURE, Implied, Sense, Token
from bot.reading.situation import Situation
from bot.reading.spots import senses_of

MOST_FIGURES = 30
EFFORT = 60  # parses times figures, so that a long form takes little longer than a short one
KEPT_MEANINGS = 6  # of each parse
FAR_BEHIND = 6.0  # a parse that costs so much more than the best is given no meaning
LEFT_UNREAD = 4.6  # the cost of taking a bare figure for nothing
TOLD_TWICE = 5.0  # the cost of two figures for one thing, when neither corrects the other


@dataclass(frozen=True)
class Reading:
    """All that the thread may be saying."""

    cost: float
    meanings: tuple[Meaning, ...]
    passage: Passage

    def has_an_open_figure(self, but: Meaning) -> bool:
        """Whether another number of cylinders in the message is in doubt, or was not understood at all."""
        understood = {one.phrase.at for one in self.passage.meanings}
        in_doubt = {one.phrase.at for one in self.meanings if one.doubt >= PLAIN}
        for phrase in self.passage.phrases:
            figure = phrase.figure
            if phrase is but.phrase or figure.implied or figure.is_reference or not figure.is_new:
                continue
            if phrase.spot[1].sense in OTHER_NOUNS or phrase.moods or phrase.units == but.fact.units:
                continue
            if phrase.noun is Sense.EMPTY and figure.alternative is None:
                continue
            is_denied_unasked = phrase.is_denied and phrase.units not in self.passage.situation.known_figures
            is_unread = phrase.at not in understood and (
                is_denied_unasked or phrase.act in (None, Sense.DOES)
            )
            is_a_pair = phrase.at - but.phrase.at == 2 and phrase.is_bare  # "La Ceiba 80/75"
            if is_unread or (phrase.at in in_doubt and not is_a_pair):
                return True
        return False

    def is_new(self, meaning: Meaning) -> bool:
        """Whether the last message gives the figure, a label for it, or its stop."""
        tokens = self.passage.tokens
        if tokens[meaning.phrase.end - 1].is_new:
            return True
        has_its_place = meaning.phrase.place is not None
        has_own_figure = any(phrase.figure.is_new for phrase in self.passage.phrases)
        if (has_its_place or has_own_figure) and not meaning.is_moved:
            return False
        messages_since = sum(token.sense is Sense.MESSAGE for token in tokens[meaning.phrase.end :])
        if messages_since > 2:
            return False
        new_stops = [place.stop for token in tokens if token.is_new for place in token.places]
        return meaning.fact.stop is not None and meaning.fact.stop in new_stops


def readings(tokens: list[Token], situation: Situation, voice: Voice) -> list[Reading]:
    """By the words alone, in no order. The situation gives them their stations and loads, and no weight."""
    figures = sum(token.sense is Sense.FIGURE for token in tokens)
    if figures > MOST_FIGURES:
        return [Reading(0.0, (), Passage.of(tokens, (), situation))]
    parses = grammar.parses(tokens)
    breadth = max(2, EFFORT // max(figures, 1))
    found = []
    for parse in parses[:breadth]:
        if parse.cost > parses[0].cost + FAR_BEHIND:
            break
        blank = Passage.of(tokens, parse.phrases, situation)
        for cost, passage in _with_meanings(blank, voice, min(breadth // 2, KEPT_MEANINGS)):
            found.append(Reading(parse.cost + cost, _one_for_each_subject(passage), passage))
    return found


def _with_meanings(blank: Passage, voice: Voice, most: int) -> list[tuple[float, Passage]]:
    """The likeliest ways to give each phrase a meaning, from left to right."""
    meanings_of = clerk.meanings if voice == "clerk" else driver.meanings
    kept = [(0.0, blank)]
    for phrase in blank.phrases:
        longer = []
        for cost, passage in kept:
            meanings = meanings_of(passage, phrase)
            for meaning in meanings:
                is_told_twice = any(_clash(passage, earlier, meaning) for earlier in passage.meanings)
                more = meaning.cost + (TOLD_TWICE if is_told_twice else 0.0)
                longer.append((cost + more, replace(passage, meanings=(*passage.meanings, meaning))))
            if not meanings:
                longer.append((cost, passage))
            elif phrase.is_bare and all(meaning.is_guess for meaning in meanings):
                longer.append((cost + LEFT_UNREAD, passage))
        kept = heapq.nsmallest(most, longer, key=lambda option: option[0])
    return kept


def _gives_way(meaning: Meaning) -> bool:
    return meaning.is_provisional or meaning.phrase.figure.implied is not None


def _clash(passage: Passage, first: Meaning, second: Meaning) -> bool:
    """Whether two meanings give one thing two figures, and nothing says which stands."""
    if first.fact.subject != second.fact.subject or first.fact.units == second.fact.units:
        return False
    if _gives_way(first) != _gives_way(second) or second.is_correction:
        return False
    between = senses_of(passage.tokens[first.phrase.at : second.phrase.at])
    if between & (CORRECTIONS | {Sense.MESSAGE}):
        return False
    situation = passage.situation
    planned = [
        *situation.loads,
        *(stop.planned for stop in situation.stops if stop.number == first.fact.stop),
    ]
    was_only_the_plan = not first.phrase.has_verb and first.fact.units in planned
    return not (was_only_the_plan and (Sense.BUT in between or second.phrase.verb))


def _one_for_each_subject(passage: Passage) -> tuple[Meaning, ...]:
    """A written figure stands before an implied one, and a later before an earlier."""
    standing: dict[object, Meaning] = {}
    for meaning in passage.meanings:
        meaning = replace(meaning, doubt=meaning.doubt + doubt_in(passage, meaning))
        if meaning.phrase.figure.alternative is not None:
            meaning = replace(
                meaning, rival=replace(meaning.fact, units=int(meaning.phrase.figure.alternative))
            )
        subject = meaning.fact.subject
        standing[subject] = _of_two(passage, standing[subject], meaning) if subject in standing else meaning
    return tuple(standing.values())


def _of_two(passage: Passage, first: Meaning, second: Meaning) -> Meaning:
    if second.doubt >= FAR_FETCHED:
        return first
    if first.doubt >= FAR_FETCHED or not first.phrase.figure.is_new:
        return second
    if first.fact.units == second.fact.units:
        return min(first, second, key=lambda one: (one.doubt, _gives_way(one)))
    if _clash(passage, first, second):
        if second.is_guess and not first.is_guess:
            first, second = second, first
        fact = second.fact
        if fact.kind == "lost":  # two losses add up
            fact = replace(fact, units=first.fact.units + fact.units)
        return replace(second, fact=fact, doubt=max(first.doubt, second.doubt, UNSURE), rival=first.fact)
    if _gives_way(second) and not _gives_way(first):
        return first
    if second.is_guess and first.phrase.figure.implied in (Implied.ZERO, Implied.SKIPPED):
        return replace(first, doubt=max(first.doubt, UNSURE), rival=second.fact)  # "nada, me fui con las 60"
    return second
