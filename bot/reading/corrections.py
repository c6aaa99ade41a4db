"""Second thoughts: a figure or a place that takes the place of an earlier one."""

from collections.abc import Collection
from dataclasses import replace

from bot.reading.facts import Fact, Kind
from bot.reading.grammar import Phrase
from bot.reading.passage import Meaning, Passage
from bot.reading.senses import ACTS, CORRECTIONS, Sense, Token
from bot.reading.spots import senses_of

_WAS = ("eran", "era", "fueron", "were", "was")


def corrections(passage: Passage, phrase: Phrase, kinds: Collection[Kind]) -> list[Meaning]:
    """The phrase as a correction of each earlier fact of those kinds that it may be meant for.

    Of several, the latest and the nearest in size is the likeliest slip.
    """
    facts = [fact for fact in correctable(passage, phrase) if fact.kind in kinds][:3]
    costs = []
    for order, fact in enumerate(facts):
        apart = abs(fact.units - phrase.units) / max(fact.units, phrase.units, 1)
        costs.append(min(3.0, 6.0 * apart) + (1.6 if order else 0.0))
    return [
        Meaning(replace(fact, units=phrase.units), phrase, cost - min(costs), is_correction=True)
        for fact, cost in zip(facts, costs, strict=True)
    ]


def correctable(passage: Passage, phrase: Phrase) -> list[Fact]:
    """The facts that a "perdón" or a "no" beside this phrase may put right, the latest first."""
    written = passage.written()
    own = [meaning for meaning in written if meaning.phrase.figure.is_new == phrase.figure.is_new]
    earlier = own or passage.meanings
    since = earlier[-1].phrase.at if earlier else 0
    has_turned = any(
        since < spot.at < phrase.start and spot[0].sense in (Sense.FULL, Sense.EMPTY)
        for spot in passage.loose
    )
    if has_turned or not _is_marked(passage, phrase, since, opens_message=not own):
        return []
    if own:
        return [meaning.fact for meaning in reversed(own)]
    only_offered = [meaning.fact for meaning in written if not meaning.is_guess]
    return list(reversed(passage.situation.told or only_offered))


def _is_marked(passage: Passage, phrase: Phrase, since: int, opens_message: bool) -> bool:
    """Whether the words since the last fact, or those just after the figure, say that it is a correction."""
    between = senses_of(passage.tokens[since : phrase.at])
    if between & CORRECTIONS:
        return True
    if phrase.act is Sense.TOTAL and passage.situation.trucks:  # "dejé 30 y después 20, 50 en total"
        return True
    if Sense.BUT in between and (opens_message or phrase.act is Sense.BE):  # "puse 60, pero fueron 50"
        return True
    if phrase is not passage.phrases[-1]:
        return False
    if not opens_message:
        return phrase.is_bare and phrase.spot[1].sense is Sense.CORRECTION  # "76, quise decir"
    is_starred = "*" in (phrase.spot[-1].text, phrase.spot[1].text)
    was_so = phrase.verb is not None and phrase.verb.text in _WAS
    return is_starred or was_so or bool(senses_of(phrase.spot.later) & CORRECTIONS)


def corrects_no_fact(passage: Passage, phrase: Phrase) -> bool:
    """Whether it puts right a figure that was itself no fact: "vendí 45", and then "no, 47"."""
    earlier = [other for other in passage.phrases if other.at < phrase.at and not other.figure.implied]
    if not earlier or not phrase.is_bare:
        return False
    last = earlier[-1]
    is_a_fact = any(meaning.phrase is last for meaning in passage.meanings) or any(
        fact.units == last.units for fact in passage.situation.told
    )
    is_the_load = last.figure.is_reference or last.is_denied or last.units in passage.situation.loads
    if is_a_fact or is_the_load or abs(last.units - phrase.units) > 0.3 * last.units:
        return False
    return bool(senses_of(passage.tokens[last.at : phrase.at]) & CORRECTIONS)


def corrected_place(passage: Passage, phrase: Phrase) -> Token | None:
    """The second place of "dejé 60 en La Ceiba, perdón, en San Germán"."""
    is_taken_back = False
    for at in range(phrase.end, len(passage.tokens)):
        token = passage.tokens[at]
        if token.sense is Sense.FIGURE or token.sense in ACTS - {Sense.BE}:
            break
        is_said_back = phrase.place is not None and token.places == phrase.place.places  # "la 1 no, la 2"
        if token.sense is Sense.PLACE and not is_said_back:
            return token if is_taken_back and passage.owner(at) is None else None
        if token.sense in CORRECTIONS or token.is_negated or token.text in ("era", "fue"):
            is_taken_back = True
    return None
