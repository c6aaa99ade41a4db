"""A message's possible readings, each a list of facts with a cost."""

import heapq
from dataclasses import dataclass, replace

from bot.reading import clerk, driver, grammar, implied, rules
from bot.reading.claims import CORRECTIONS, Claim, Passage
from bot.reading.facts import Fact
from bot.reading.lexicon import Voice
from bot.reading.rules import UNSURE
from bot.reading.senses import OTHER_NOUNS, Implied, Sense, Token
from bot.reading.situation import Situation
from bot.reading.tokens import tokens_of

MOST_FIGURES = 30
KEPT_MEANINGS = 6  # of each parse
FAR_BEHIND = 6.0  # a parse that costs so much more than the best is given no meaning
LEFT_UNREAD = 4.6  # the cost of taking a figure with no label for nothing
TOLD_TWICE = 5.0  # the cost of two figures for one thing, when neither corrects the other


@dataclass(frozen=True)
class Reading:
    """All that the thread may be saying. Only the claims that are `is_new` are of its last message."""

    cost: float
    claims: tuple[Claim, ...]
    passage: Passage

    def is_new(self, claim: Claim) -> bool:
        return self.passage.tokens[claim.phrase.end - 1].is_new


def thread_tokens(text: str, situation: Situation, voice: Voice) -> list[Token]:
    """The tokens of the last few messages and of this one, since one fact may be spread over several."""
    is_yes_or_no_asked = situation.asked is not None and situation.asked.units is not None

    def of_message(message: str) -> list[Token]:
        tokens = rules.apply(tokens_of(message, situation, voice), is_yes_or_no_asked)
        return implied.with_implied_figures(tokens, voice, is_yes_or_no_asked)

    found = of_message(text)
    for message in reversed(situation.thread):
        earlier = [replace(token, is_new=False) for token in of_message(message[:200])]
        if not earlier or len(message) > 200 or _figures(earlier + found) > MOST_FIGURES // 2:
            break
        found = [*earlier, Token("\n", Sense.MESSAGE, is_new=False), *found]
    return found


def _figures(tokens: list[Token]) -> int:
    return sum(token.sense is Sense.FIGURE for token in tokens)


def readings(tokens: list[Token], situation: Situation, voice: Voice) -> list[Reading]:
    """By the words alone, in no order. The situation gives them their stations and loads, and no weight."""
    if _figures(tokens) > MOST_FIGURES:
        return [Reading(0.0, (), Passage(tokens, (), situation))]
    parses = grammar.parses(tokens)
    kept = max(2, 60 // max(_figures(tokens), 1))  # so that a long form takes no longer than a short one
    found = []
    for parse in parses[:kept]:
        if parse.cost > parses[0].cost + FAR_BEHIND:
            break
        for cost, passage in _meanings(
            Passage(tokens, parse.phrases, situation), voice, min(kept, KEPT_MEANINGS)
        ):
            found.append(_reconciled(parse.cost + cost, passage))
    return found


def _meanings(passage: Passage, voice: Voice, most: int) -> list[tuple[float, Passage]]:
    """The likeliest ways to give each phrase a meaning, from left to right."""
    meanings = clerk.meanings if voice == "clerk" else driver.meanings
    kept = [(0.0, passage)]
    for phrase in passage.phrases:
        longer = []
        for cost, so_far in kept:
            claims = meanings(so_far, phrase)
            for claim in claims:
                clash = TOLD_TWICE if any(_clash(so_far, other, claim) for other in so_far.claims) else 0.0
                longer.append((cost + claim.cost + clash, replace(so_far, claims=(*so_far.claims, claim))))
            if not claims:
                longer.append((cost, so_far))
            elif not any(claim.is_labelled for claim in claims):
                longer.append((cost + LEFT_UNREAD, so_far))
        kept = heapq.nsmallest(most, longer, key=lambda option: option[0])
    return kept


def subject(fact: Fact) -> tuple[object, ...]:
    """What a fact is about: two facts with one subject cannot both stand."""
    return fact.kind, fact.station, fact.stop, fact.day, fact.to


def _gives_way(claim: Claim) -> bool:
    return claim.is_provisional or claim.phrase.figure.implied is not None


def _clash(passage: Passage, first: Claim, second: Claim) -> bool:
    """Whether two claims give one thing two figures, and nothing says which stands."""
    if subject(first.fact) != subject(second.fact) or first.fact.units == second.fact.units:
        return False
    if _gives_way(first) != _gives_way(second) or second.is_correction:
        return False
    between = passage.tokens[first.phrase.at : second.phrase.at]
    if any(token.sense in CORRECTIONS | {Sense.MESSAGE} for token in between):
        return False
    was_only_expected = first.phrase.verb is None or first.phrase.verb.sense is Sense.BE
    is_contrasted = any(token.sense is Sense.BUT for token in between) or second.phrase.verb is not None
    return not (was_only_expected and is_contrasted and _is_the_planned_load(passage, first.fact))


def _is_the_planned_load(passage: Passage, fact: Fact) -> bool:
    situation = passage.situation
    loads = [load for station in situation.stations for load in station.due]
    loads += [stop.planned for stop in situation.stops if stop.number == fact.stop]
    return fact.units in loads or (situation.asked is not None and situation.asked.units == fact.units)


def _reconciled(cost: float, passage: Passage) -> Reading:
    """One claim for each subject: a written figure before an implied one, and a later before an earlier."""
    standing: dict[tuple[object, ...], Claim] = {}
    for claim in passage.claims:
        earlier = standing.get(subject(claim.fact))
        if earlier is None or not earlier.phrase.figure.is_new:
            standing[subject(claim.fact)] = claim
        elif earlier.fact.units == claim.fact.units:
            standing[subject(claim.fact)] = min(earlier, claim, key=lambda one: (one.doubt, _gives_way(one)))
        elif _clash(passage, earlier, claim):
            standing[subject(claim.fact)] = _of_two_figures(earlier, claim)
        elif not _gives_way(claim):
            standing[subject(claim.fact)] = claim
    claims = [_doubted_by_its_neighbours(passage, claim) for claim in standing.values()]
    return Reading(cost, tuple(claims), passage)


def _of_two_figures(first: Claim, second: Claim) -> Claim:
    """Two losses add up. Otherwise the later is the likelier."""
    fact = second.fact
    if fact.kind == "lost":
        fact = replace(fact, units=first.fact.units + fact.units)
    return replace(second, fact=fact, doubt=max(first.doubt, second.doubt, UNSURE), rival=first.fact)


def _doubted_by_its_neighbours(passage: Passage, claim: Claim) -> Claim:
    """A figure that nothing explains may be part of this one's story: "listo, pero sobraron 10"."""
    labelled = {other.phrase.at for other in passage.claims if other.is_labelled or other.doubt < UNSURE}
    for other in passage.phrases:
        figure = other.figure
        if (
            other.at in labelled
            or other is claim.phrase
            or figure.implied
            or figure.is_reference
            or not figure.is_new
        ):
            continue
        is_of_cylinders = other.noun is None or other.noun.sense not in OTHER_NOUNS | {Sense.EMPTY}
        is_ahead = other.verb is not None and other.verb.sense in (
            Sense.GO,
            Sense.HOLD,
            Sense.SELL,
            Sense.HAD,
        )
        questions_the_plan = (
            claim.phrase.figure.implied is Implied.PLANNED and is_of_cylinders and not is_ahead
        )
        is_its_twin = (
            other.is_bare and abs(other.at - claim.phrase.at) <= 2 and claim.fact.kind != "delivered"
        )
        if questions_the_plan or is_its_twin:
            return replace(claim, doubt=max(claim.doubt, UNSURE))
    return claim
