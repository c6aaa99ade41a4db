"""Whatever a reading leaves unexplained casts doubt on its facts.

No lexicon holds every word. So a fact is plain only when nothing beside it could change it. Each function
here looks for one kind of loose end, and the lists at the foot say which apply to what.
"""

from collections.abc import Callable

from bot.reading.grammar import Phrase
from bot.reading.passage import FEW, Meaning, Passage, is_near
from bot.reading.senses import (
    ACTS,
    CORRECTIONS,
    CYLINDERS,
    FAR_FETCHED,
    FILLERS,
    MISHAPS,
    OTHER_NOUNS,
    UNSURE,
    Implied,
    Sense,
    Token,
)
from bot.reading.spots import Spot, senses_of

LooseEnd = Callable[[Passage, Meaning], bool]

_HARMLESS = FILLERS | CORRECTIONS | {Sense.NOW, Sense.YES, Sense.OKAY, Sense.GOODS, Sense.BE, Sense.DAY}
_STILL_TO_DO = {Sense.GO, Sense.UNREAL, Sense.PLANNED, Sense.FUTURE, Sense.QUEUE, Sense.WISH, Sense.HOLD}
_FORESEEING = {Sense.WISH, Sense.UNREAL, Sense.PLANNED}
_NOT_EVEN = ("ni", "nunca", "jamas", "tampoco", "never")
_THE_STATION = ("punto", "estacion", "casilla", "almacen", "local", "station")


def doubt_in(passage: Passage, meaning: Meaning) -> float:
    """All the doubt that the thread's words leave in one meaning."""
    phrase = meaning.phrase
    if any(rules_it_out(passage, meaning) for rules_it_out in _RULE_IT_OUT):
        return FAR_FETCHED
    if meaning.fact.kind == "delay":  # no figure in the books rests on it
        loose_ends: tuple[LooseEnd, ...] = ()
    elif phrase.figure.implied:
        loose_ends = _OF_AN_IMPLIED_FIGURE
    elif meaning.is_correction and phrase.spot.previous.sense in CORRECTIONS:
        loose_ends = _OF_A_MARKED_CORRECTION
    else:
        loose_ends = _OF_A_WRITTEN_FIGURE
    doubt = max(token.doubt for token in passage.tokens[phrase.start : phrase.end])
    if any(is_loose(passage, meaning) for is_loose in loose_ends):
        doubt += UNSURE
    return doubt


# In the figure's own words


def _is_asked_about(_passage: Passage, meaning: Meaning) -> bool:
    return meaning.phrase.figure.is_questioned


def _is_hedged(_passage: Passage, meaning: Meaning) -> bool:
    return bool(senses_of(meaning.moods) & {Sense.HEDGE, Sense.FUTURE, Sense.HEARSAY})


def _leading_up_to(passage: Passage, phrase: Phrase) -> list[Spot]:
    """The loose words of the phrase's clause that come before it."""
    return [spot for spot in passage.loose if phrase.spot.clause.start <= spot.at < phrase.start]


def _follows_a_denial(passage: Passage, meaning: Meaning) -> bool:
    """As in "ni para remedio queda una"."""
    return any(spot[0].text in _NOT_EVEN for spot in _leading_up_to(passage, meaning.phrase))


def _counts_a_strange_word(_passage: Passage, meaning: Meaning) -> bool:
    """As in "tengo 30 gallinas", or "tengo 39 de calentura"."""
    phrase, kind = meaning.phrase, meaning.fact.kind
    offset = 1
    while phrase.spot[offset].sense in CYLINDERS:
        offset += 1
    word, next_word = phrase.spot[offset], phrase.spot[offset + 1]
    if kind == "lost":
        return word.sense is Sense.UNKNOWN and not phrase.senses & {Sense.FULL, Sense.GOODS}
    has_moved = phrase.act in (Sense.ARRIVE, Sense.LEAVE, Sense.TAKE)
    if offset > 1 and (has_moved or kind in ("empties", "collected")):
        return False  # they are cylinders, and what they are like does not matter
    if word.sense is Sense.UNKNOWN:
        return word.text.endswith("s") or phrase.units == 1
    return word.text in ("de", "sin", "con", "of") and next_word.sense is Sense.UNKNOWN


def _follows_a_strange_word(passage: Passage, meaning: Meaning) -> bool:
    """With no known verb before the figure, a strange word may be one: "rifé 3 balitas"."""
    phrase = meaning.phrase
    own = [Spot(passage.tokens, at) for at in range(max(phrase.start, phrase.spot.clause.start), phrase.at)]
    if any(spot[0].sense in ACTS - {Sense.BE} for spot in own):
        return False
    if any(spot[0].sense is Sense.UNKNOWN and spot[-1].text not in ("en", "de", "del") for spot in own):
        return True
    before = senses_of(phrase.spot.clause_before)
    if (Sense.COLON in before and not phrase.is_bare) or _is_half_of_a_stocktaking(passage):
        return False
    if meaning.fact.kind == "lost":
        is_named = phrase.senses & {Sense.FULL, Sense.GOODS, Sense.LOSE}
        return not is_named and bool(before & (OTHER_NOUNS | {Sense.UNKNOWN}))
    return Spot(passage.tokens, phrase.start).previous.sense is Sense.UNKNOWN


def _is_half_of_a_stocktaking(passage: Passage) -> bool:
    """With no truck due, "… 27 llenos y 91 vacíos" is a count, whatever verb leads up to it."""
    if len(passage.meanings) != 2 or passage.situation.loads:
        return False
    first, second = (meaning.phrase for meaning in passage.meanings)
    is_pair = {first.noun, second.noun} == {Sense.FULL, Sense.EMPTY} and not (first.verb or second.verb)
    return is_pair and first.units != second.units


def _may_be_somebody_elses(passage: Passage, meaning: Meaning) -> bool:
    """As in "a Quintero le quedan 30", or "Quintero tiene 30"."""
    phrase = meaning.phrase
    if phrase.place or phrase.act not in (Sense.HOLD, Sense.ARRIVE):
        return False
    at = next(at for at in range(phrase.start, phrase.end) if passage.tokens[at] is phrase.verb)
    verb = Spot(passage.tokens, at)
    if verb[-1].text in ("le", "les"):
        return verb[2].text not in _THE_STATION
    is_of_the_station = verb[-1].text in _THE_STATION or verb[-1].text.isdigit()
    return verb[0].text in ("tiene", "has", "cuenta con") and not is_of_the_station


def _may_be_what_would_do(_passage: Passage, meaning: Meaning) -> bool:
    """As in "con 60 tengo", or "con las 100 que vienen"."""
    phrase = meaning.phrase
    has_verb_before = any(token.sense in ACTS for token in phrase.spot.clause_before)
    is_with = "con" in (phrase.spot[-1].text, phrase.spot[-2].text)
    return meaning.fact.kind == "count" and is_with and not has_verb_before and phrase.noun is None


def _has_only_an_initial(passage: Passage, meaning: Meaning) -> bool:
    """A lone V may be "vacíos" or "vendidos"."""
    own = passage.tokens[meaning.phrase.start : meaning.phrase.end]
    return any(token.text == "v" for token in own) and Sense.FULL not in passage.new_senses()


def _is_one_of_some_others(passage: Passage, meaning: Meaning) -> bool:
    """As the "una" of "94, una era vacía"."""
    phrase = meaning.phrase
    is_a_pronoun = phrase.figure.text in ("una", "uno", "one") and phrase.spot.next.sense not in CYLINDERS
    return is_a_pronoun and not (passage.has_one_figure or phrase.difference or meaning.fact.kind == "lost")


# In the rest of its clause


def _is_adrift_in_a_sentence(passage: Passage, meaning: Meaning) -> bool:
    """A figure with no label at all, in a sentence about something else."""
    phrase = meaning.phrase
    if not phrase.is_bare or phrase.figure.implied or meaning.is_correction or meaning.fact.kind == "lost":
        return False
    words = _loose_beside(passage, phrase)
    return sum(word.sense is Sense.UNKNOWN for word in words) > 2 or any(word.is_verb for word in words)


def _has_no_verb_among_other_words(passage: Passage, meaning: Meaning) -> bool:
    """A figure with no verb is plain only if its clause says little else."""
    phrase = meaning.phrase
    words = _loose_beside(passage, phrase)
    if phrase.has_verb or not words or meaning.fact.kind == "lost" or _is_half_of_a_stocktaking(passage):
        return False
    if phrase.noun is None or sum(word.sense is Sense.UNKNOWN for word in words) > 1:
        return True
    if phrase.place is not None:
        return any(word.is_verb for word in words)
    return phrase.units <= FEW and meaning.fact.kind == "count"  # they may be the subject of those words


def _loose_beside(passage: Passage, phrase: Phrase) -> list[Token]:
    """The telling loose words of the phrase's clause, as far as the phrases on either side."""
    clause = phrase.spot.clause
    bounds = [clause.start, *(other.end for other in passage.phrases if other.at < phrase.at)]
    if not phrase.is_bare:
        bounds += [at for at in clause if at < phrase.start and passage.tokens[at].sense is Sense.COLON]
    end = min([clause.stop, *(other.start for other in passage.phrases if other.at > phrase.at)])
    return [
        spot[0] for spot in passage.loose if max(bounds) <= spot.at < end and spot[0].sense not in _HARMLESS
    ]


def _hangs_on_another_verb(passage: Passage, meaning: Meaning) -> bool:
    """As in "quieren que deje 15", "me contaron que venían 150", or "se espera la entrega de 100"."""
    phrase = meaning.phrase
    leading = _leading_up_to(passage, phrase)
    if phrase.verb is not None and not phrase.verb.is_verb:
        return any(spot[0].sense in _FORESEEING for spot in leading)
    is_subordinate = any(
        spot[1].text == "que" and spot[0].sense in ACTS | {Sense.UNKNOWN} for spot in leading
    )
    return is_subordinate and phrase.act is not Sense.HOLD


# In the rest of the thread


def _may_be_what_a_mishap_befell(passage: Passage, meaning: Meaning) -> bool:
    phrase, loose = meaning.phrase, passage.loose_senses()
    if meaning.fact.kind not in ("count", "delivered") or not loose & MISHAPS:
        return False
    if phrase.figure.implied:  # "se le trabó la válvula y se fue todo el gas"
        return meaning.fact.kind == "count" and Sense.MISHAP in loose
    if not phrase.has_verb:
        return phrase.units <= FEW
    return 0 < phrase.units <= 2 and not any(other.fact.kind == "lost" for other in passage.meanings)


def _may_be_of_another_time(passage: Passage, meaning: Meaning) -> bool:
    """It comes after "la semana pasada", or under the heading of an order for Friday."""
    phrase, before = meaning.phrase, passage.loose_senses(before=meaning.phrase)
    if Sense.SAID in before:
        return phrase is passage.phrases[0]
    return Sense.FUTURE in before and phrase.verb is None and meaning.fact.kind in ("count", "empties")


def _may_count_the_queue(passage: Passage, meaning: Meaning) -> bool:
    phrase = meaning.phrase
    if meaning.fact.kind != "count" or phrase.noun is not None:
        return False
    if not phrase.has_verb:
        return bool(passage.loose_senses() & {Sense.QUEUE, Sense.THING})
    return Sense.QUEUE in senses_of(passage.tokens[max(0, phrase.start - 2) : phrase.start])


def _may_be_still_to_deliver(passage: Passage, meaning: Meaning) -> bool:
    """As in "son 80 para La Ceiba", or "me faltan La Ceiba y Los Olmos, 60 y 50"."""
    phrase = meaning.phrase
    if meaning.fact.kind != "delivered" or phrase.has_verb:
        return False
    if phrase.verb is not None and phrase.verb.text in ("son", "es", "are", "is"):
        return not senses_of(passage.tokens) & CORRECTIONS
    if Sense.LEAVE in passage.loose_senses(before=phrase) or any(
        other.phrase.has_verb for other in passage.meanings
    ):
        return False
    return any(
        spot[0].is_new and spot.at < phrase.at and spot[0].sense in _STILL_TO_DO for spot in passage.loose
    )


def _may_be_full_ones_taken_away(passage: Passage, meaning: Meaning) -> bool:
    """What leaves a stop is empties only if it is called so, or is in exchange for a delivery."""
    fact, phrase = meaning.fact, meaning.phrase
    if fact.kind != "collected" or phrase.noun is Sense.EMPTY or meaning.is_correction:
        return False
    told = [*passage.situation.told, *(other.fact for other in passage.meanings)]
    left = [other.units for other in told if other.kind == "delivered" and other.stop == fact.stop]
    if not left:
        return phrase.verb is not None and not phrase.verb.text.startswith(("recog", "collect", "picked"))
    planned = [stop.planned for stop in passage.situation.stops if stop.number == fact.stop]
    return left[-1] != fact.units and left[-1] + fact.units in planned  # "cupieron 35, me llevo 15"


def _may_be_what_is_on_board(passage: Passage, meaning: Meaning) -> bool:
    """Nobody loads full ones and collects empties in one breath: "cargo 98 vacías y 190 llenas"."""
    kinds = {other.fact.kind for other in passage.meanings if other.phrase.place is None}
    return meaning.fact.kind in ("loaded", "collected") and {"loaded", "collected"} <= kinds


def _is_taken_from_a_skipped_stop(passage: Passage, meaning: Meaning) -> bool:
    fact = meaning.fact
    if fact.kind != "collected" or meaning.is_guess or (meaning.phrase.noun is Sense.EMPTY and fact.units):
        return False
    return any(
        (one.fact.kind, one.fact.stop, one.fact.units) == ("delivered", fact.stop, 0)
        for one in passage.meanings
    )


def _undoes_a_delivery_just_told(passage: Passage, meaning: Meaning) -> bool:
    """After "dejé 59", "una tenía fuga y no la bajé" is of one cylinder, and no skip."""
    fact = meaning.fact
    told = [*passage.situation.told, *(other.fact for other in passage.written())]
    was_delivered = any(other.subject == fact.subject and other.units for other in told)
    return fact.kind == "delivered" and fact.units == 0 and was_delivered


def _repeats_another_facts_figure(passage: Passage, meaning: Meaning) -> bool:
    """A count that is just the receipt, or just the empties, may be that one said again."""
    fact = meaning.fact
    others = [other.fact for other in passage.meanings if other.phrase.figure.is_new and other is not meaning]
    repeated = {other.kind for other in others if other.units == fact.units > 0}
    if fact.kind == "count":
        return "received" in repeated or ("empties" in repeated and Sense.UNKNOWN in passage.new_senses())
    return fact.kind == "empties" and "count" in repeated and Sense.UNKNOWN in passage.new_senses()


def _may_be_only_a_part(passage: Passage, meaning: Meaning) -> bool:
    """As in "y 2 más que estaban atrás", or the rest of the load in "llegaron 80, los 20 restantes no"."""
    phrase, fact = meaning.phrase, meaning.fact
    if fact.kind != "count":
        return False
    received = [other.fact.units for other in passage.written() if other.fact.kind == "received"]
    is_the_rest = fact.units > 0 and any(units + fact.units in passage.situation.loads for units in received)
    return phrase.spot[1].text == "mas que" or (is_the_rest and phrase.spot[-1].text in ("los", "las"))


def _leaves_a_figure_over(passage: Passage, meaning: Meaning) -> bool:
    """The planned load is meant only if no other number of cylinders is left over: "listo, sobraron 10"."""
    if meaning.phrase.figure.implied is not Implied.PLANNED:
        return False
    explained = {other.phrase.at for other in passage.meanings if other.phrase.noun or not other.is_guess}
    for other in passage.phrases:
        figure = other.figure
        if other.at in explained or figure.implied or figure.is_reference or not figure.is_new:
            continue
        is_of_full_ones = other.noun not in OTHER_NOUNS | {Sense.EMPTY}
        is_another_matter = other.act in (Sense.GO, Sense.HOLD, Sense.SELL, Sense.HAD)
        if is_of_full_ones and not is_another_matter and other.units != meaning.fact.units:
            return True
    return False


# In second thoughts that nothing was made of


def _later_written(passage: Passage, phrase: Phrase) -> list[Phrase]:
    later = (other for other in passage.phrases if other.at > phrase.at)
    return [other for other in later if not other.figure.implied and not other.figure.is_reference]


def _may_be_a_recount(later: Phrase, phrase: Phrase) -> bool:
    """Of a handful, "son 3" is as near to 2 as 95 is to 100."""
    is_a_handful = later.act is Sense.BE and max(later.units, phrase.units) <= FEW
    return is_a_handful or is_near(later.units, [phrase.units])


def _is_taken_back_at_the_end(passage: Passage, meaning: Meaning) -> bool:
    """After the last figure, "no, falsa alarma", "perdón, llenas" or "al revés" may change what it was."""
    if meaning.is_moved or meaning.is_correction or _later_written(passage, meaning.phrase):
        return False
    rest = passage.tokens[meaning.phrase.end :]
    if any("reves" in token.text for token in rest) or Sense.NO in senses_of(rest):
        return True
    return Sense.CORRECTION in senses_of(rest) and bool(
        senses_of(rest) & {Sense.PLACE, Sense.FULL, Sense.EMPTY}
    )


def _is_called_something_else_next(passage: Passage, meaning: Meaning) -> bool:
    """As the first figure of "44 vacías, perdón, 44 llenas"."""
    phrase = meaning.phrase
    for other in passage.meanings:
        is_relabelled = (
            other.phrase.at > phrase.at and other.phrase.noun and other.fact.kind != meaning.fact.kind
        )
        if is_relabelled and other.fact.units == phrase.units > 0:
            between = passage.tokens[phrase.end : other.phrase.start]
            return Sense.CORRECTION in senses_of(between) and Sense.FIGURE not in senses_of(between)
    return False


def _may_be_changed_by_a_later_figure(passage: Passage, meaning: Meaning) -> bool:
    phrase = meaning.phrase
    later = _later_written(passage, phrase)
    if not later:
        return False
    following = later[0]
    if following.figure.is_negated:  # "15, no 16" may deny the 16, or put the 15 right
        return following.units not in passage.situation.known_figures and phrase.act is not Sense.BE

    meanings = [other for other in passage.meanings if other.phrase.at > phrase.at]
    explained = [
        other.phrase for other in meanings if other.phrase.noun or other.phrase.place or not other.is_guess
    ]
    if Sense.CORRECTION in senses_of(passage.tokens[phrase.end : following.at]):
        is_said_again = any(other.fact.kind == meaning.fact.kind for other in meanings)
        return following.units != phrase.units and not (following in explained and is_said_again)
    unexplained = [other for other in later if other not in explained and other.units != phrase.units]
    is_side_by_side = following.is_bare and following.at - phrase.at <= 2 and meaning.fact.kind != "delivered"
    if is_side_by_side and following in unexplained:
        return True
    is_vague = (other for other in unexplained if other.act in (None, Sense.BE, Sense.UNREAL, Sense.DOES))
    return any(
        _may_be_a_recount(other, phrase) and not other.moods and not other.is_denied
        for other in is_vague
        if other.noun not in OTHER_NOUNS - {Sense.MATTER}
    )


_RULE_IT_OUT = (
    _is_asked_about,
    _is_adrift_in_a_sentence,
    _is_taken_from_a_skipped_stop,
    _is_called_something_else_next,
)
_OF_AN_IMPLIED_FIGURE = (
    _is_hedged,
    _leaves_a_figure_over,
    _may_be_what_a_mishap_befell,
    _undoes_a_delivery_just_told,
)
_OF_A_MARKED_CORRECTION = (_is_hedged, _counts_a_strange_word, _may_be_changed_by_a_later_figure)
_OF_A_WRITTEN_FIGURE = (
    _is_hedged,
    _follows_a_denial,
    _counts_a_strange_word,
    _follows_a_strange_word,
    _may_be_somebody_elses,
    _may_be_what_would_do,
    _has_only_an_initial,
    _is_one_of_some_others,
    _has_no_verb_among_other_words,
    _hangs_on_another_verb,
    _may_be_what_a_mishap_befell,
    _may_be_of_another_time,
    _may_count_the_queue,
    _may_be_still_to_deliver,
    _may_be_full_ones_taken_away,
    _may_be_what_is_on_board,
    _repeats_another_facts_figure,
    _may_be_only_a_part,
    _is_taken_back_at_the_end,
    _may_be_changed_by_a_later_figure,
)
