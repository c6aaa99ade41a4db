"""What a figure means when a driver writes it, by its verb and its noun."""

from dataclasses import replace

from bot.reading import stops, unlabelled
from bot.reading.corrections import correctable, corrections, corrects_no_fact
from bot.reading.facts import Fact, Kind
from bot.reading.grammar import Phrase
from bot.reading.passage import Meaning, Passage, day_of, labelled
from bot.reading.senses import MEASURES, OTHER_NOUNS, UNSURE, Implied, Sense, Token
from bot.reading.spots import senses_of

LONGEST_DELAY_MINUTES = 8 * 60

_OF_FULL_ONES: tuple[Kind, ...] = ("delivered", "loaded", "returned", "leftover", "lost")
_OF_EMPTIES: tuple[Kind, ...] = ("collected", "returned_empties")
_CORRECTABLE = {
    Sense.FULL: _OF_FULL_ONES,
    Sense.EMPTY: _OF_EMPTIES,
    Sense.GOODS: _OF_FULL_ONES + _OF_EMPTIES,
    None: _OF_FULL_ONES + _OF_EMPTIES,
}
_HEAD_A_LIST = (Sense.RETURN, Sense.WISH, Sense.UNREAL, Sense.PLANNED)


def meanings(passage: Passage, phrase: Phrase) -> list[Meaning]:
    """Each fact that the phrase may tell. There is none if it is no business of the books."""
    situation = passage.situation
    act, moods = _act(passage, phrase)
    if phrase.is_denied or passage.is_no_fact(phrase, moods) or corrects_no_fact(passage, phrase):
        return []
    may_correct = act is None and not (phrase.figure.implied or phrase.place or phrase.difference)
    if may_correct and (corrected := corrections(passage, phrase, _CORRECTABLE.get(phrase.noun, ()))):
        return corrected

    day = day_of(moods, situation.now.date())
    found = []
    for meaning in _by_verb_and_noun(passage, phrase, act):
        meaning = replace(meaning, fact=replace(meaning.fact, day=day), moods=moods)
        if meaning.fact.kind in ("delivered", "collected"):
            found += stops.at_each_likely_stop(passage, meaning)
        elif len(situation.trucks) == 1:
            found.append(replace(meaning, fact=replace(meaning.fact, truck=situation.trucks[0])))
        else:
            found.append(meaning)
    return found


def _act(passage: Passage, phrase: Phrase) -> tuple[Sense | None, tuple[Token, ...]]:
    """The phrase's verb, or the one that it goes on from, and the moods of that."""
    if phrase.act in (Sense.BE, Sense.TOTAL, Sense.REACH):
        return None, phrase.moods
    at = passage.lead(phrase)
    if phrase.verb or phrase.figure.implied or at is None:
        return phrase.act, phrase.moods

    lead, owner = passage.tokens[at], passage.owner(at)
    if lead.is_negated or lead.sense is Sense.REACH or correctable(passage, phrase):
        return None, phrase.moods
    if owner is None:
        heads_a_list = lead.sense in _HEAD_A_LIST and lead.is_new
        return (lead.sense if heads_a_list else None), phrase.moods
    if lead.is_verb and passage.is_one_sentence(at, phrase.at):
        return lead.sense, phrase.moods or owner.moods
    return None, phrase.moods


def _by_verb_and_noun(passage: Passage, phrase: Phrase, act: Sense | None) -> list[Meaning]:
    """A stop's planned load is put in later, once the stop is known."""
    noun, implied = phrase.noun, phrase.figure.implied
    if noun in MEASURES:
        return _of_a_measure(passage, phrase, act)
    if implied is Implied.SKIPPED:
        return [] if act in (Sense.WISH, Sense.PLANNED) else [labelled("delivered", phrase)]
    if noun in OTHER_NOUNS and not (noun is Sense.ABOARD and act in (Sense.SPARE, Sense.LOSE)):
        return []
    if implied is Implied.ZERO:
        return _of_none(passage, phrase, act)
    if noun is Sense.FAULTY or act is Sense.LOSE:
        has_happened = act not in (Sense.UNREAL, Sense.WISH) and not implied
        return [labelled("lost", phrase)] if has_happened and Sense.EMPTY not in phrase.senses else []
    if implied is Implied.PLANNED or phrase.difference:
        return (
            [labelled("delivered", phrase)] if act in (None, Sense.LEAVE) and noun is not Sense.EMPTY else []
        )
    if noun is Sense.EMPTY:
        return _of_empties(phrase, act)
    return _of_full_ones(passage, phrase, act)


def _of_a_measure(passage: Passage, phrase: Phrase, act: Sense | None) -> list[Meaning]:
    value = phrase.figure.value
    if phrase.noun in (Sense.MINUTES, Sense.HOURS):
        minutes = round(60 * value if phrase.noun is Sense.HOURS else value)
        beside = [*phrase.spot.clause_before, *phrase.spot.clause_after]
        is_late = Sense.DELAY in senses_of(beside) and not any(token.is_negated for token in beside)
        return (
            [Meaning(Fact("delay", minutes), phrase)]
            if is_late and 0 < minutes <= LONGEST_DELAY_MINUTES
            else []
        )

    closes_a_trip = Sense.RETURN in senses_of(passage.tokens) or any(
        fact.kind == "returned" for fact in passage.situation.told
    )
    if act is not Sense.BURN and not (closes_a_trip and act in (None, Sense.RETURN)):
        return []
    fact = Fact("km" if phrase.noun is Sense.KM else "litres", measure=value)
    return [Meaning(fact, phrase, doubt=0.0 if closes_a_trip else UNSURE)]


def _of_none(passage: Passage, phrase: Phrase, act: Sense | None) -> list[Meaning]:
    asked = passage.situation.asked
    if asked is not None and phrase.is_bare and passage.has_one_figure:
        return unlabelled.from_a_driver(passage, phrase)
    if act is Sense.TAKE or (phrase.noun is Sense.EMPTY and act is None):
        return [labelled("collected", phrase)]
    if act is Sense.LEAVE:
        return [labelled("delivered", phrase)]
    return [labelled("delivered", phrase, UNSURE)] if act is None else []


def _of_empties(phrase: Phrase, act: Sense | None) -> list[Meaning]:
    has_own_verb = phrase.verb is not None and phrase.verb.is_verb
    match act:
        case None | Sense.TAKE | Sense.LOAD:
            return [labelled("collected", phrase)]
        case Sense.LEAVE if not has_own_verb:  # "dejé 80 llenas y 75 vacías"
            return [labelled("collected", phrase)]
        case Sense.SET_OUT if phrase.place:  # "de La Ceiba salí con 74 vacías"
            return [labelled("collected", phrase)]
        case Sense.LEAVE | Sense.LEAVING:
            return [labelled("collected", phrase, UNSURE)]
        case Sense.HAD if phrase.place:
            return [labelled("collected", phrase, UNSURE)]
        case Sense.RETURN:
            return [labelled("returned_empties", phrase)]
        case Sense.SPARE if not has_own_verb:  # "regreso con 12 llenos y 300 vacíos"
            return [labelled("returned_empties", phrase, UNSURE)]
    return []


def _of_full_ones(passage: Passage, phrase: Phrase, act: Sense | None) -> list[Meaning]:
    names_a_stop = Sense.PLACE in passage.new_senses()
    is_full = phrase.noun is Sense.FULL
    is_after_a_delivery = any(meaning.fact.kind == "delivered" for meaning in passage.meanings)
    match act:
        case None:
            return unlabelled.from_a_driver(passage, phrase)
        case Sense.LEAVE | Sense.SELL:
            return [labelled("delivered", phrase, UNSURE if act is Sense.SELL else 0.0)]
        case Sense.LEAVING if names_a_stop:
            return [labelled("delivered", phrase, UNSURE)]
        case Sense.TAKE if is_full:
            return [] if phrase.verb else [labelled("delivered", phrase, UNSURE)]
        case Sense.TAKE:
            may_be_full_ones = phrase.verb is not None and phrase.verb.text.endswith(
                ("devolvio", "devolvieron")
            )
            return [labelled("collected", phrase, UNSURE if may_be_full_ones else 0.0)]
        case Sense.LOAD if not is_full and (names_a_stop or is_after_a_delivery):
            return [labelled("collected", phrase, UNSURE)]
        case Sense.LOAD | Sense.SET_OUT:
            return [labelled("loaded", phrase, UNSURE if act is Sense.SET_OUT else 0.0)]
        case Sense.RETURN:
            return [labelled("returned", phrase)]
        case Sense.SPARE if not names_a_stop:
            return [labelled("leftover", phrase)]
    return []
