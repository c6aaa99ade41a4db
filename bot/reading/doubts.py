"""Whatever a reading leaves unexplained casts doubt on its facts.

No lexicon holds every word. So a fact is plain only when nothing beside it could change it: each function
here looks for one kind of loose end, and gives the doubt that it leaves.
"""

from bot.reading.facts import Fact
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
    SENTENCE_ENDS,
    UNSURE,
    Implied,
    Sense,
    Token,
)
from bot.reading.spots import Spot, senses_of

SLIGHT = 1.0

_HARMLESS = FILLERS | CORRECTIONS | {Sense.NOW, Sense.YES, Sense.OKAY, Sense.GOODS, Sense.BE, Sense.DAY}
_STILL_TO_DO = {Sense.GO, Sense.UNREAL, Sense.PLANNED, Sense.FUTURE, Sense.QUEUE, Sense.WISH, Sense.HOLD}
_FORESEEING = {Sense.WISH, Sense.UNREAL, Sense.PLANNED}
_MOVING = (Sense.ARRIVE, Sense.LEAVE, Sense.TAKE)


def doubt_in(passage: Passage, meaning: Meaning) -> float:
    """All the doubt that the thread's words leave in one meaning."""
    phrase = meaning.phrase
    spelling = max(token.doubt for token in passage.tokens[phrase.start : phrase.end])
    if meaning.fact.kind == "delay":  # no figure in the books rests on it
        loose_ends = [0.0]
    elif phrase.figure.implied:
        loose_ends = [
            _in_a_figure_beside_the_plan(passage, meaning),
            _in_a_mishap(passage, meaning),
            _in_another_fact(passage, meaning),
        ]
    elif meaning.is_correction and phrase.spot.previous.sense in CORRECTIONS:
        loose_ends = [_in_the_word_after(meaning), _in_the_next_figure(passage, meaning)]
    else:
        loose_ends = [
            _in_the_word_after(meaning),
            _in_the_words_before(passage, meaning),
            _in_whose_it_is(meaning),
            _in_too_short_a_word(passage, meaning),
            _in_having_no_verb(passage, meaning),
            _in_a_mishap(passage, meaning),
            _in_other_talk(passage, meaning),
            _in_another_fact(passage, meaning),
            _in_a_last_word(passage, meaning),
            _in_the_next_figure(passage, meaning),
        ]
    return spelling + _in_its_mood(meaning) + max(loose_ends)


def _in_its_mood(meaning: Meaning) -> float:
    if meaning.phrase.figure.is_questioned:
        return FAR_FETCHED
    return UNSURE if senses_of(meaning.moods) & {Sense.HEDGE, Sense.FUTURE, Sense.HEARSAY} else 0.0


def _in_the_word_after(meaning: Meaning) -> float:
    """A strange word may be what the figure counts: "tengo 30 apartadas"."""
    phrase = meaning.phrase
    offset = 1
    while phrase.spot[offset].sense in CYLINDERS:
        offset += 1
    word, next_word = phrase.spot[offset], phrase.spot[offset + 1]
    if offset > 1 and (meaning.fact.kind in ("lost", "empties", "collected") or phrase.act in _MOVING):
        return 0.0  # what they are like does not matter
    if word.sense is Sense.UNKNOWN:
        agrees_with_it = word.text.endswith("s") or phrase.units == 1 or meaning.fact.kind == "lost"
        return UNSURE if agrees_with_it else SLIGHT
    is_qualified = word.text in ("de", "sin", "con", "of") and next_word.sense is Sense.UNKNOWN
    return UNSURE if is_qualified else 0.0


def _in_the_words_before(passage: Passage, meaning: Meaning) -> float:
    """A strange word may be what was done with the figure: "regalé 3 balitas"."""
    phrase = meaning.phrase
    start = max(phrase.start, phrase.spot.clause.start)
    own = [Spot(passage.tokens, at) for at in range(start, phrase.at)]
    verbs = [spot.at for spot in own if spot[0].sense in ACTS - {Sense.BE}]
    if verbs:
        return 1.5 * SLIGHT if any(_is_strange(spot) for spot in own if spot.at > verbs[-1]) else 0.0
    if any(_is_strange(spot) for spot in own):
        return UNSURE
    if phrase.verb is not None and phrase.verb.is_verb and phrase.spot[-1].text == "con":
        return UNSURE  # "con 60 tengo" is "60 will do"
    if Sense.COLON in senses_of(phrase.spot.clause_before) and not phrase.is_bare:
        return 0.0
    if meaning.fact.kind == "lost":
        is_named = phrase.senses & {Sense.FULL, Sense.GOODS} or phrase.act is Sense.LOSE
        return (
            UNSURE
            if not is_named and senses_of(phrase.spot.clause_before) & (OTHER_NOUNS | {Sense.UNKNOWN})
            else 0.0
        )
    is_after_a_strange_word = Spot(passage.tokens, phrase.start).previous.sense is Sense.UNKNOWN
    return UNSURE if is_after_a_strange_word and not _is_half_of_a_stocktaking(passage, meaning) else 0.0


def _is_strange(spot: Spot) -> bool:
    return spot[0].sense is Sense.UNKNOWN and spot[-1].text not in ("en", "de", "del")


def _is_half_of_a_stocktaking(passage: Passage, meaning: Meaning) -> bool:
    """With no truck due, "… 27 llenos y 91 vacíos" is a count, whatever verb leads up to it."""
    pair = [(other.fact.kind, other.phrase.noun, other.phrase.verb) for other in passage.meanings]
    is_pair = sorted(pair, key=lambda one: one[0]) == [
        ("count", Sense.FULL, None),
        ("empties", Sense.EMPTY, None),
    ]
    is_one_for_one = is_pair and passage.meanings[0].fact.units == passage.meanings[1].fact.units
    return is_pair and not is_one_for_one and not passage.situation.loads


def _in_whose_it_is(meaning: Meaning) -> float:
    """The stock may be somebody else's: "a Quintero le quedan 30", "Quintero tiene 30"."""
    phrase = meaning.phrase
    if phrase.verb is None or phrase.place or phrase.act not in (Sense.HOLD, Sense.ARRIVE):
        return 0.0
    verb = next(
        Spot(phrase.spot.tokens, at)
        for at in range(phrase.start, phrase.end)
        if phrase.spot.tokens[at] is phrase.verb
    )
    if verb[-1].text in ("le", "les") and verb[2].text != "punto":
        return UNSURE
    is_of_the_station = verb[-1].text in ("punto", "estacion", "casilla", "almacen", "local", "station")
    is_third_person = verb[0].text in ("tiene", "has", "cuenta con")
    return UNSURE if is_third_person and not is_of_the_station and not verb[-1].text.isdigit() else 0.0


def _in_too_short_a_word(passage: Passage, meaning: Meaning) -> float:
    """A lone V may be "vacíos" or "vendidos", and the "una" of "una era vacía" is one of some others."""
    phrase = meaning.phrase
    has_an_initial = any(token.text == "v" for token in passage.tokens[phrase.start : phrase.end])
    if has_an_initial and Sense.FULL not in passage.new_senses():
        return UNSURE
    is_a_pronoun = phrase.figure.text in ("una", "uno", "one") and phrase.spot.next.sense not in CYLINDERS
    is_among_others = not passage.has_one_figure and meaning.fact.kind != "lost" and not phrase.difference
    return UNSURE if is_a_pronoun and is_among_others else 0.0


def _in_having_no_verb(passage: Passage, meaning: Meaning) -> float:
    """A figure with no verb is plain only if its clause says nothing else."""
    phrase = meaning.phrase
    if phrase.has_verb or meaning.fact.kind == "lost":
        return 0.0
    words = [word for word in _loose_beside(passage, phrase) if word.sense not in _HARMLESS]
    strange = sum(word.sense is Sense.UNKNOWN for word in words)
    has_verb = any(word.is_verb for word in words)
    if phrase.is_bare and (strange > 2 or has_verb) and not meaning.is_correction:
        return FAR_FETCHED
    if not words or _is_half_of_a_stocktaking(passage, meaning):
        return 0.0
    may_be_a_subject = phrase.units <= FEW and meaning.fact.kind == "count"
    return (
        UNSURE
        if phrase.noun is None or strange > 1 or may_be_a_subject or (has_verb and phrase.place)
        else 0.0
    )


def _loose_beside(passage: Passage, phrase: Phrase) -> list[Token]:
    """The loose words of the phrase's clause, as far as the phrases on either side."""
    clause = phrase.spot.clause
    bounds = [clause.start, *(other.end for other in passage.phrases if other.at < phrase.at)]
    if not phrase.is_bare:
        bounds += [at for at in clause if at < phrase.start and passage.tokens[at].sense is Sense.COLON]
    end = min([clause.stop, *(other.start for other in passage.phrases if other.at > phrase.at)])
    return [spot[0] for spot in passage.loose if max(bounds) <= spot.at < end]


def _in_a_mishap(passage: Passage, meaning: Meaning) -> float:
    """Beside news of a mishap, one or two cylinders may be what it befell."""
    phrase = meaning.phrase
    if meaning.fact.kind not in ("count", "delivered") or not passage.loose_senses() & MISHAPS:
        return 0.0
    if phrase.figure.implied:  # "se le trabó la válvula y se fue todo el gas"
        return UNSURE if meaning.fact.kind == "count" and Sense.MISHAP in passage.loose_senses() else 0.0
    if not phrase.has_verb:
        return UNSURE if phrase.units <= FEW else 0.0
    is_told_apart = any(other.fact.kind == "lost" for other in passage.meanings)
    return UNSURE if 0 < phrase.units <= 2 and not is_told_apart else 0.0


def _in_other_talk(passage: Passage, meaning: Meaning) -> float:
    """The figure may belong to talk of another time, of the queue, or of stops still to be made."""
    phrase, kind = meaning.phrase, meaning.fact.kind
    before = passage.loose_senses(before=phrase)
    if Sense.SAID in before and phrase is passage.phrases[0]:  # "la semana pasada", and then its story
        return UNSURE
    is_foreseen = (
        senses_of(spot[0] for spot in passage.loose if phrase.spot.clause.start <= spot.at < phrase.start)
        & _FORESEEING
    )
    is_subordinate = any(token.text == "que" for token in phrase.spot.clause_before)
    if (
        is_foreseen and phrase.verb is not None and (is_subordinate or not phrase.verb.is_verb)
    ):  # "quieren que deje 15"
        return UNSURE
    if kind in ("count", "empties") and phrase.verb is None and Sense.FUTURE in before:  # an order for Friday
        return UNSURE
    if kind == "count" and phrase.noun is None:
        words_before = [token for token in passage.tokens[: phrase.start] if token.sense not in SENTENCE_ENDS]
        is_of_the_queue = Sense.QUEUE in senses_of(words_before[-1:])
        may_be_of_things = not phrase.has_verb and passage.loose_senses() & {Sense.QUEUE, Sense.THING}
        return UNSURE if is_of_the_queue or may_be_of_things else 0.0
    if kind == "delivered" and not phrase.has_verb:
        is_plan = phrase.verb is not None and phrase.verb.text in ("son", "es", "are", "is")
        is_done = Sense.LEAVE in before or any(other.phrase.has_verb for other in passage.meanings)
        is_ahead = any(
            spot[0].is_new and spot.at < phrase.at and spot[0].sense in _STILL_TO_DO for spot in passage.loose
        )
        return (
            UNSURE
            if (is_plan and not senses_of(passage.tokens) & CORRECTIONS) or (is_ahead and not is_done)
            else 0.0
        )
    return 0.0


def _in_another_fact(passage: Passage, meaning: Meaning) -> float:
    """A count that is just the receipt may be that again; what leaves a skipped stop may be its full ones."""
    fact = meaning.fact
    for other in (one.fact for one in passage.meanings if one.phrase.figure.is_new):
        if fact.kind == "count" and other.kind == "received" and other.units == fact.units:
            return UNSURE
        if (
            fact.kind == "collected"
            and meaning.phrase.noun is not Sense.EMPTY
            and _is_the_rest(passage, fact, other)
        ):
            return UNSURE
        if fact.kind == "collected" and (other.kind, other.stop, other.units) == ("delivered", fact.stop, 0):
            is_named = meaning.phrase.noun is Sense.EMPTY and fact.units > 0
            return UNSURE if is_named or meaning.is_guess else FAR_FETCHED
    return 0.0


def _is_the_rest(passage: Passage, taken: Fact, left: Fact) -> bool:
    """As the 15 of "cupieron 35, me llevo 15", at a stop of 50."""
    planned = [stop.planned for stop in passage.situation.stops if stop.number == taken.stop == left.stop]
    return left.kind == "delivered" and 0 < left.units != taken.units and left.units + taken.units in planned


def _in_a_last_word(passage: Passage, meaning: Meaning) -> float:
    """After the last figure, "perdón, llenas" or "al revés" may change what it was."""
    phrase = meaning.phrase
    if _next_written(passage, phrase) is not None or meaning.is_moved:
        return 0.0
    rest = passage.tokens[phrase.end :]
    is_renamed = Sense.CORRECTION in senses_of(rest) and senses_of(rest) & {
        Sense.PLACE,
        Sense.FULL,
        Sense.EMPTY,
    }
    is_reversed = any("reves" in token.text for token in rest) and not meaning.is_correction
    return UNSURE if is_renamed or is_reversed else 0.0


def _next_written(passage: Passage, phrase: Phrase) -> Phrase | None:
    return next(
        (other for other in passage.phrases if other.at > phrase.at and not other.figure.implied), None
    )


def _in_the_next_figure(passage: Passage, meaning: Meaning) -> float:
    """The next figure, if nothing sure was made of it, may have been meant to change this one."""
    phrase, situation = meaning.phrase, passage.situation
    following = _next_written(passage, phrase)
    if following is None or following.figure.is_reference:
        return 0.0
    if following.figure.is_negated:  # "15, no 16" may deny the 16, or put the 15 right
        known = [
            *situation.loads,
            *(stop.planned for stop in situation.stops),
            *(fact.units for fact in situation.told),
        ]
        return 0.0 if following.units in known or phrase.act is Sense.BE else UNSURE

    is_taken_back = Sense.CORRECTION in senses_of(passage.tokens[phrase.end : following.at])
    later = [other for other in passage.meanings if other.phrase.at > phrase.at]
    is_explained = any(
        other.phrase is following and (following.noun or not other.is_guess) for other in later
    )
    if is_explained:
        if not is_taken_back or any(other.fact.kind == meaning.fact.kind for other in later):
            return 0.0
        return FAR_FETCHED if following.units == phrase.units else UNSURE  # "44 vacías, perdón, 44 llenas"
    if following.units == phrase.units:
        return 0.0
    is_side_by_side = following.at - phrase.at <= 2 and meaning.fact.kind != "delivered"
    is_its_twin = (
        following.is_bare
        and not following.moods
        and (is_side_by_side or is_near(following.units, [phrase.units]))
    )
    return UNSURE if is_taken_back or is_its_twin else 0.0


def _in_a_figure_beside_the_plan(passage: Passage, meaning: Meaning) -> float:
    """The planned load is meant only if no other number of cylinders is left over: "listo, sobraron 10"."""
    if meaning.phrase.figure.implied is not Implied.PLANNED:
        return 0.0
    explained = {other.phrase.at for other in passage.meanings if other.phrase.noun or not other.is_guess}
    for other in passage.phrases:
        figure = other.figure
        if other.at in explained or figure.implied or figure.is_reference or not figure.is_new:
            continue
        is_of_full_ones = other.noun not in OTHER_NOUNS | {Sense.EMPTY}
        is_another_matter = other.act in (Sense.GO, Sense.HOLD, Sense.SELL, Sense.HAD)
        if is_of_full_ones and not is_another_matter and other.units != meaning.fact.units:
            return UNSURE
    return 0.0
