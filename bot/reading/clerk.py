"""What a figure means when a station's clerk writes it, by its verb and its noun."""

from dataclasses import replace

from bot.reading import unlabelled
from bot.reading.corrections import correctable, corrects_no_fact
from bot.reading.facts import Fact, Kind
from bot.reading.grammar import Phrase
from bot.reading.passage import FEW, Meaning, Passage, day_of, guessed, is_near, labelled
from bot.reading.senses import FAR_FETCHED, FILLERS, OTHER_NOUNS, UNSURE, Implied, Sense, Token
from bot.reading.spots import Spot, senses_of

LATEST_WAKING_HOUR = 11  # until then, "amanecimos con 40" is as good as a count

_NAMED = (Sense.FULL, Sense.EMPTY)
_SERVE_A_LIST = (Sense.HOLD, Sense.WOKE, Sense.HAD, Sense.UNREAL)
_IN_THE_YARD: dict[Kind, Kind] = {"count": "yard", "empties": "yard_empties"}


def meanings(passage: Passage, phrase: Phrase) -> list[Meaning]:
    """Each fact that the phrase may tell. There is none if it is no business of the books."""
    act, moods, doubt = _act(passage, phrase)
    noun = _noun(passage, phrase)
    if noun in OTHER_NOUNS or passage.is_no_fact(phrase, moods) or corrects_no_fact(passage, phrase):
        return []
    if (
        Sense.HEARSAY in senses_of(moods)
        and phrase.units in passage.situation.loads
        and act is not Sense.ARRIVE
    ):
        return []  # "él dice que 100"

    if phrase.is_denied:
        found = _denied(passage, phrase, act)
    elif phrase.figure.implied is Implied.PLANNED or phrase.difference:
        found = _against_the_load(passage, phrase, act, noun)
    else:
        found = _by_verb_and_noun(passage, phrase, act, noun, moods)
    return [_placed(passage, replace(one, moods=moods, doubt=one.doubt + doubt)) for one in found]


def _act(passage: Passage, phrase: Phrase) -> tuple[Sense | None, tuple[Token, ...], float]:
    """The phrase's verb, or the one that it goes on from; the moods of that; and the doubt in taking it so.

    BE stands for a load that is being talked of: "llegó el gas, son 100".
    """
    if phrase.act is Sense.SELL and phrase.units == 0 and phrase.spot[-1].sense is Sense.MESSAGE:
        return None, phrase.moods, 0.0  # "ya las vendí", and then "0"
    if phrase.has_verb:
        return phrase.act, phrase.moods, 0.0
    at = passage.lead(phrase)
    if at is None or correctable(passage, phrase):
        return None, phrase.moods, 0.0
    lead, owner = passage.tokens[at], passage.owner(at)
    is_one_sentence = passage.is_one_sentence(at, phrase.at)

    if owner is None:  # the verb is still waiting for its figure
        if lead.sense is Sense.ARRIVE and not lead.is_negated and phrase.noun is not Sense.EMPTY:
            return Sense.BE, phrase.moods, 0.0
        is_for_this = (is_one_sentence or not lead.is_new) and phrase.noun not in _NAMED
        if is_for_this and lead.sense in (Sense.SELL, Sense.LOSE, Sense.WISH):
            return lead.sense, phrase.moods, UNSURE
        return None, phrase.moods, 0.0

    if phrase.verb or not lead.is_verb or not is_one_sentence or phrase.noun is Sense.FAULTY:
        return None, phrase.moods, 0.0
    was_the_stock = lead.sense is Sense.HAD and owner.noun in (None, Sense.GOODS, Sense.FULL)
    if was_the_stock and phrase.spot.previous.sense is Sense.NOW:  # "tenía 35, ahora 9"
        return Sense.HOLD, phrase.moods, 0.0
    if lead.sense in _SERVE_A_LIST and (phrase.noun or phrase.place):  # "tengo 12 llenas y 80 vacías"
        return lead.sense, phrase.moods or owner.moods, 0.0
    if lead.sense is Sense.HOLD:
        return None, phrase.moods or owner.moods, 0.0
    if phrase.noun in _NAMED:  # in "llegaron 80 llenas y 20 vacías" the verb may serve both
        may_serve_both = owner.noun in _NAMED or (lead.sense is Sense.ARRIVE and phrase.start == phrase.at)
        return None, phrase.moods, UNSURE if may_serve_both else 0.0
    return lead.sense, phrase.moods, UNSURE


def _noun(passage: Passage, phrase: Phrase) -> Sense | None:
    """Its own noun, or that of the heading that it stands under."""
    if phrase.noun not in (None, Sense.GOODS):
        return phrase.noun
    for spot in reversed(passage.loose):
        if spot.at < phrase.start and spot[0].sense in _NAMED and _is_a_heading(spot):
            return spot[0].sense
    return phrase.noun


def _is_a_heading(spot: Spot) -> bool:
    is_alone = senses_of([*spot.clause_before, *spot.clause_after]) <= FILLERS | {Sense.GOODS}
    return is_alone and Spot(spot.tokens, spot.clause.stop)[0].sense in (Sense.LINE, Sense.MESSAGE)


def _by_verb_and_noun(
    passage: Passage, phrase: Phrase, act: Sense | None, noun: Sense | None, moods: tuple[Token, ...]
) -> list[Meaning]:
    if phrase.figure.implied and act not in (Sense.HOLD, Sense.WOKE, None):
        return []
    if noun is Sense.FAULTY or act is Sense.LOSE:
        has_happened = act not in (Sense.UNREAL, Sense.WISH, Sense.PLANNED, Sense.SELL)
        is_of_full_ones = Sense.EMPTY not in phrase.senses and not phrase.figure.implied
        return [labelled("lost", phrase)] if has_happened and is_of_full_ones else []

    held: Kind = "empties" if noun is Sense.EMPTY else "count"
    if act is Sense.WOKE or (act in (Sense.HOLD, None) and Sense.EARLIER in senses_of(moods)):
        is_morning = passage.situation.now.hour <= LATEST_WAKING_HOUR
        has_changed = any(
            other.act is Sense.ARRIVE and other.units and not other.is_denied for other in passage.phrases
        )
        return (
            [replace(labelled(held, phrase), is_provisional=True)] if is_morning and not has_changed else []
        )
    match act:
        case None | Sense.BE:
            return unlabelled.from_a_clerk(passage, phrase, noun, has_arrived=act is Sense.BE)
        case Sense.HOLD:
            return _held(passage, phrase, noun)
        case Sense.TOTAL:
            return _total(passage, phrase, noun)
        case Sense.HAD if passage.has_one_figure and Sense.DAY in senses_of(moods):
            return [labelled(held, phrase, UNSURE)]
        case _ if noun is Sense.EMPTY:
            return []
        case Sense.ARRIVE:
            return [labelled("received", phrase), guessed("count", phrase, unlabelled.UNLIKELY + 1, UNSURE)]
        case Sense.TAKE if _is_theft(passage):
            return [labelled("lost", phrase)]
        case Sense.TAKE if noun is Sense.FULL and phrase.units <= FEW:  # by thieves, or by customers
            return [labelled("lost", phrase, UNSURE)]
        case Sense.LEND:
            return [labelled("lent", phrase)]
        case Sense.FILL if passage.situation.is_dispatcher:
            return [labelled("filled", phrase)]
    return []


def _is_theft(passage: Passage) -> bool:
    return bool(passage.loose_senses() & {Sense.THEFT, Sense.LOSE})


def _held(passage: Passage, phrase: Phrase, noun: Sense | None) -> list[Meaning]:
    """A count, unless the talk is of empties, or it may be the answer that the bot awaits."""
    situation, asked = passage.situation, passage.situation.asked
    if noun is Sense.EMPTY:
        return [labelled("empties", phrase)]
    count = labelled("count", phrase)
    if noun is None and passage.is_about_empties(phrase):
        return [labelled("empties", phrase, UNSURE), replace(count, cost=1.0, doubt=UNSURE)]
    if phrase.figure.implied:
        return [count]
    if asked is not None and asked.kind in ("empties", "lost") and noun is not Sense.FULL:
        return [count, guessed(asked.kind, phrase, -3.0 if situation.is_command else -0.5)]

    is_the_load = phrase.units in situation.loads and phrase.spot[-1].text in ("las", "los", "the")
    is_answered = any(meaning.fact.kind == "received" for meaning in passage.written())
    may_be_the_answer = (
        situation.is_receipt_asked and not is_answered and is_near(phrase.units, situation.loads)
    )
    stocks = [station.stock for station in situation.stations]
    if is_the_load or (may_be_the_answer and not is_near(phrase.units, stocks)):  # "aquí hay 97"
        return [count, guessed("received", phrase, -0.5, UNSURE)]
    return [count]


def _total(passage: Passage, phrase: Phrase, noun: Sense | None) -> list[Meaning]:
    """After a receipt it is the stock, unless it is the load itself. Full and empty together are no fact."""
    if noun in _NAMED:
        return [labelled("empties" if noun is Sense.EMPTY else "count", phrase)]
    so_far = {
        meaning.fact.kind: meaning.fact.units
        for meaning in passage.meanings
        if meaning.phrase.noun or not meaning.is_guess
    }
    if "empties" in so_far and phrase.units == so_far.get("count", 0) + so_far["empties"]:
        return []
    if "received" in so_far and phrase.units in passage.situation.loads:
        return [replace(labelled("received", phrase, UNSURE), is_correction=True)]
    return [labelled("count", phrase, 0.0 if "received" in so_far else UNSURE)]


def _denied(passage: Passage, phrase: Phrase, act: Sense | None) -> list[Meaning]:
    """Nothing; but "no llegaron 95", of a load of 100, may have lost the comma after its "no"."""
    situation = passage.situation
    is_another_figure = situation.is_receipt_asked and phrase.units not in situation.loads
    if is_another_figure and passage.has_one_figure and act in (Sense.ARRIVE, None):
        return [labelled("received", phrase, UNSURE)]
    return []


def _against_the_load(
    passage: Passage, phrase: Phrase, act: Sense | None, noun: Sense | None
) -> list[Meaning]:
    """A receipt told as "completo" or "faltaron 2", if one load is all that it can be about."""
    situation = passage.situation
    if noun is Sense.EMPTY or act not in (None, Sense.ARRIVE, Sense.BE, Sense.HOLD):
        return []
    loads, is_the_topic = situation.loads, situation.is_receipt_asked
    told = [fact.units for fact in situation.told if fact.kind == "received"]
    if told and not is_the_topic:
        loads, is_the_topic = told, True

    if phrase.difference is None:
        if len(loads) == 1 and (is_the_topic or act in (Sense.ARRIVE, Sense.BE)):
            return [
                Meaning(Fact("received", loads[0]), phrase, doubt=UNSURE if noun is Sense.FAULTY else 0.0)
            ]
        return []
    if phrase.difference.is_negated or phrase.figure.implied:
        return []
    is_short = phrase.difference.sense is Sense.SHORT
    if _is_theft(passage):
        return [labelled("lost", phrase)] if is_short else []
    if len(loads) != 1:
        return [labelled("lost", phrase, UNSURE)] if is_short and noun else []

    units = loads[0] - phrase.units if is_short else loads[0] + phrase.units
    is_plain = (is_the_topic or Sense.ARRIVE in senses_of(passage.tokens)) and 2 * phrase.units <= loads[0]
    return [Meaning(Fact("received", units), phrase, doubt=0.0 if is_plain else UNSURE)] if units > 0 else []


def _placed(passage: Passage, meaning: Meaning) -> Meaning:
    """With its station and day. A station that is not the writer's own is for a person to judge."""
    situation, phrase, fact, doubt = passage.situation, meaning.phrase, meaning.fact, meaning.doubt
    own = [station.id for station in situation.stations]
    place = phrase.place or _place_named_before(passage, phrase)
    named = place.places[0].station if place else None

    if fact.kind == "lent":
        is_new_loan = phrase.verb is not None and phrase.verb.sense is Sense.LEND and phrase.verb.is_new
        if named is None and not is_new_loan:  # it puts the last loan's figure right
            named = next((told.to for told in reversed(situation.told) if told.kind == "lent"), None)
        lenders = [station for station in own if station != named]
        fact = replace(fact, to=named, station=lenders[0] if len(lenders) == 1 else None)
        doubt += 0.0 if named and lenders else FAR_FETCHED
    elif phrase.verb is not None and phrase.verb.text in ("prestaron", "presto"):
        doubt += 0.0 if phrase.units in situation.loads else UNSURE  # the place is the lender
    elif named in own or (named and situation.is_dispatcher):
        fact = replace(fact, station=named)
    elif place is not None:  # a point's number may be a local one, and not its id
        doubt += UNSURE if place.text.isdigit() or phrase.place is None else FAR_FETCHED
    elif (
        situation.is_dispatcher
        and not own
        and any(token.text in ("patio", "yard") for token in passage.tokens)
    ):
        fact = replace(fact, kind=_IN_THE_YARD.get(fact.kind, fact.kind))

    if fact.station is None and situation.asked is not None and situation.asked.kind == fact.kind:
        fact = replace(fact, station=situation.asked.station)
    if fact.station is None and len(own) == 1:
        fact = replace(fact, station=own[0])
    if fact.kind in ("lost", "lent") and Sense.EARLIER in senses_of(meaning.moods):
        fact = replace(fact, is_earlier=True)
    dating = list(meaning.moods)
    if passage.has_one_figure and fact.kind in ("received", "lost", "lent"):  # "85 llegaron ayer"
        dating += phrase.spot.clause_after
    if day := day_of(dating, situation.now.date()):
        fact = replace(fact, day=day)
        if fact.kind in ("count", "empties"):  # among other figures, it is only their background
            doubt += UNSURE if passage.has_one_figure else FAR_FETCHED
    return replace(meaning, fact=fact, doubt=doubt)


def _place_named_before(passage: Passage, phrase: Phrase) -> Token | None:
    """The last station named, if it is the writer's or heads the message; not the other end of a loan."""
    situation = passage.situation
    for at in reversed(range(phrase.start)):
        spot = Spot(passage.tokens, at)
        if spot[0].sense is not Sense.PLACE:
            continue
        is_own = any(station.id == spot[0].places[0].station for station in situation.stations)
        has_verb = any(token.is_verb for token in (*spot.clause_before, *spot.clause_after))
        is_heading = passage.owner(at) is None and not has_verb
        if not spot[0].is_new and passage.owner(at) is not None:
            return None  # that message was whole
        return spot[0] if is_own or is_heading or situation.is_dispatcher else None
    return None
