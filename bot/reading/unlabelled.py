"""What a figure may be when no verb says: a correction, an answer, more of the same, or what custom has."""

from dataclasses import replace

from bot.reading.corrections import corrections
from bot.reading.facts import Fact, Kind
from bot.reading.grammar import Phrase
from bot.reading.passage import FEW, Meaning, Passage, guessed, is_near, labelled
from bot.reading.senses import BREAKS, FILLERS, MISHAPS, OTHER_NOUNS, UNSURE, Sense
from bot.reading.spots import senses_of

A_RECOUNT = 3  # cylinders: a figure so near the last one is that one, counted again
UNLIKELY = 4.0  # the cost of a meaning that only the books could make the best

_PLEASE = ("por favor", "porfa", "porfavor", "pf", "xfa", "plis", "please", "pls")
_RECOUNTED = ("count", "empties", "received")
_OF_FULL_ONES: tuple[Kind, ...] = ("count", "received", "lost", "lent", "filled", "yard")


def from_a_clerk(passage: Passage, phrase: Phrase, noun: Sense | None, has_arrived: bool) -> list[Meaning]:
    """The meanings of a clerk's figure that has no verb."""
    situation, asked = passage.situation, passage.situation.asked
    if noun is Sense.EMPTY:
        return corrections(passage, phrase, ["yard_empties"]) or [labelled("empties", phrase)]
    is_full = noun is Sense.FULL
    if phrase.figure.implied and not is_full:  # a lone "nada" answers "how many?"
        is_alone = passage.new_senses() <= FILLERS | BREAKS | {Sense.FIGURE} and passage.has_one_figure
        return [labelled(asked.kind, phrase)] if asked and asked.units is None and is_alone else []

    if passage.meanings or situation.told or not asked:
        kinds = _OF_FULL_ONES if is_full else (*_OF_FULL_ONES, "empties", "yard_empties")
        if corrected := corrections(passage, phrase, kinds):
            if _may_dispute_the_load(passage, phrase, corrected):
                return [*corrected, guessed("received", phrase, 1.0)]
            return corrected
    if again := _said_again(passage, phrase):
        return again
    if not is_full and passage.is_about_empties(phrase):
        return [labelled("empties", phrase, 0.0 if phrase.verb else UNSURE)]
    if _may_be_a_loss(passage, phrase):
        return [_loss(passage, phrase), guessed("count", phrase, 2.5, UNSURE)]
    return _by_custom(passage, phrase, is_full, has_arrived)


def from_a_driver(passage: Passage, phrase: Phrase) -> list[Meaning]:
    """The meanings of a driver's figure that has no verb. By custom it is what was left at a stop."""
    asked = passage.situation.asked
    if phrase.place is None:
        if again := _said_again(passage, phrase):
            return again
        if asked is not None:
            return [Meaning(Fact(asked.kind, phrase.units, asked.station, stop=asked.stop), phrase)]
        if phrase.noun is not None and _may_be_a_loss(passage, phrase):
            return [_loss(passage, phrase)]

    before = passage.loose_senses(before=phrase)
    if phrase.noun is not Sense.FULL and (Sense.TAKE in before or passage.is_about_empties(phrase)):
        is_under_a_heading = {Sense.TAKE, Sense.EMPTY} <= before and not before & {Sense.UNKNOWN, Sense.FULL}
        return [labelled("collected", phrase, 0.0 if is_under_a_heading else UNSURE)]
    kinds_so_far = {meaning.fact.kind for meaning in passage.meanings}
    if phrase.noun is None and phrase.place and kinds_so_far == {"collected"}:
        return [labelled("collected", phrase, UNSURE)]  # "recogidas: La Ceiba 97, San Germán 79"
    return [guessed("delivered", phrase)]


def _may_dispute_the_load(passage: Passage, phrase: Phrase, corrected: list[Meaning]) -> bool:
    """After a count, with the receipt question still open, "no, 93" and "fueron 93" may be about either."""
    if not (passage.situation.is_receipt_asked and passage.has_one_figure):
        return False
    is_a_denial = Sense.NO in passage.new_senses() or phrase.act is Sense.BE
    return is_a_denial and all(meaning.fact.kind != "received" for meaning in corrected)


def _said_again(passage: Passage, phrase: Phrase) -> list[Meaning]:
    """The same figure once more, as in "faltaron 4, o sea 96"; or the last message's, a little changed."""
    if phrase.noun not in (None, Sense.GOODS) or phrase.place or phrase.figure.implied:
        return []
    own = [meaning for meaning in passage.meanings if meaning.phrase.figure.is_new]
    if own:
        last = own[-1]
        is_side_by_side = last.fact.kind == "delivered" and phrase.spot[-1].text not in ("(", ",", "o sea")
        is_the_same = (
            last.fact.units == phrase.units and not is_side_by_side and phrase.spot[-1].sense is not Sense.AND
        )  # "80 80" is full and empty
        return [replace(last, phrase=phrase)] if is_the_same else []

    situation = passage.situation
    near = [
        fact for fact in situation.told if is_near(phrase.units, [fact.units]) and fact.kind in _RECOUNTED
    ]
    if len(near) != 1 or situation.asked is not None:
        return []
    if not situation.thread and near[0].kind != "received":  # an answer to a question ends the thread
        return []
    if near[0].kind == "count":  # a new count leaves the last one standing
        return [labelled("count", phrase)]
    earlier = [other.figure for other in passage.phrases if not other.figure.is_new]
    was_only_a_yes = bool(earlier) and all(figure.implied for figure in earlier)
    is_a_recount = was_only_a_yes or abs(phrase.units - near[0].units) <= (
        A_RECOUNT if situation.thread else 0
    )
    doubt = 0.0 if is_a_recount else UNSURE
    recount = Meaning(replace(near[0], units=phrase.units), phrase, doubt=doubt, is_correction=True)
    return [recount, guessed("count", phrase, 3.0, UNSURE)]


def _may_be_a_loss(passage: Passage, phrase: Phrase) -> bool:
    """Whether a few cylinders are the subject of a mishap, or of a verb that the lexicon lacks."""
    if not 0 < phrase.units <= FEW:
        return False
    if any(spot[0].sense in MISHAPS or "salidero" in spot[0].text for spot in passage.loose):
        return True
    later = [other.start for other in passage.phrases if other.at > phrase.at]
    after = passage.tokens[phrase.end : min([phrase.spot.clause.stop, *later])]
    if phrase.noun is None or len(after) < 2 or after[0].text in ("en", "in"):
        return False
    return Sense.UNKNOWN in senses_of(after[:3])


def _loss(passage: Passage, phrase: Phrase) -> Meaning:
    is_told = (
        phrase.noun is not None and Sense.LOSE in passage.loose_senses()
    )  # "nos robaron", then "4 llenas"
    return labelled("lost", phrase, 0.0 if is_told else UNSURE)


def _by_custom(passage: Passage, phrase: Phrase, is_full: bool, has_arrived: bool) -> list[Meaning]:
    """It is the answer to the question, or the load that has come, or else the count."""
    situation, asked = passage.situation, passage.situation.asked
    is_new = phrase.figure.is_new
    kinds_so_far = [
        meaning.fact.kind for meaning in passage.written() if meaning.phrase.figure.is_new == is_new
    ]
    has_rivals = not is_full and not phrase.place and _has_rivals(passage, phrase)
    doubt = UNSURE if has_rivals and phrase.units not in situation.loads else 0.0

    is_awaited = (
        asked is not None
        and asked.kind not in kinds_so_far
        and not (is_full and (asked.kind == "empties" or not asked.is_fresh))
    )
    if asked is not None and is_awaited:
        if situation.is_command or asked.kind == "count":
            return [labelled(asked.kind, phrase, 0.0 if asked.kind == "lost" else doubt)]
        if not asked.is_fresh:
            return [guessed(asked.kind, phrase, 0.0, UNSURE), guessed("count", phrase, 1.0, doubt)]
        return [
            guessed(asked.kind, phrase, 0.0, doubt),
            guessed("count", phrase, 1.0 if is_full else UNLIKELY, doubt),
        ]
    if "received" in kinds_so_far and is_full:
        return [labelled("count", phrase)]
    is_received = "received" in (*kinds_so_far, *(fact.kind for fact in situation.told))
    if has_arrived and not is_received:
        return [
            guessed("received", phrase, 0.0, doubt),
            guessed("count", phrase, 1.0 if is_full else 3.0, doubt),
        ]
    if is_full:
        return [guessed("count", phrase), guessed("received", phrase, UNLIKELY + 0.7, UNSURE)]
    return [
        guessed("count", phrase, 0.0, UNSURE if has_rivals else 0.0),
        guessed("received", phrase, UNLIKELY + 0.5, UNSURE),
        guessed("empties", phrase, UNLIKELY - 0.1 * len(kinds_so_far), UNSURE),  # the empties come second
    ]


def _has_rivals(passage: Passage, phrase: Phrase) -> bool:
    """Whether anything else that is said could be what a bare figure goes with."""
    if any(_is_a_rival(passage, other, phrase) for other in passage.phrases if other is not phrase):
        return True
    if any(token.text in _PLEASE for token in phrase.spot.clause_before):  # "porfa 80 pa mañana" is an order
        return True
    if passage.situation.asked or Sense.ARRIVE in senses_of(passage.tokens):
        return False
    return (
        bool(passage.new_senses() & (OTHER_NOUNS | {Sense.UNKNOWN, Sense.FAULTY}))
        or Sense.EMPTY in passage.loose_senses()
    )


def _is_a_rival(passage: Passage, other: Phrase, phrase: Phrase) -> bool:
    if other.figure.implied or other.figure.is_reference or other.is_denied or other.act is Sense.PLANNED:
        return False
    if not other.figure.is_new:
        return other.noun is Sense.FULL  # "17 llenas", and then "69"
    if other.noun is Sense.EMPTY and phrase.noun is Sense.GOODS:  # "9 balitas, 91 vacías"
        return False
    moods = senses_of(other.moods)
    is_the_load = other.verb is None and other.units in passage.situation.loads
    is_then_and_now = moods & {Sense.DAY, Sense.EARLIER} and Sense.NOW in senses_of(phrase.moods)
    return not (is_the_load or is_then_and_now or moods & {Sense.HEARSAY, Sense.SAID})
