"""What a figure means when a station's clerk writes it."""

from dataclasses import replace
from datetime import date

from bot.reading.claims import (
    UNLIKELY,
    Claim,
    Passage,
    day_of,
    doubt_in_bare_figure,
    doubt_in_words,
    is_unreal,
)
from bot.reading.facts import Fact, Kind
from bot.reading.grammar import Phrase
from bot.reading.rules import UNSURE, beside, clause_of, neighbour
from bot.reading.senses import BREAKS, FILLERS, OTHER_NOUNS, Implied, Sense, Token

LATEST_WAKING_HOUR = 11  # until then, "amanecimos con 40" is as good as a count

_CLERKS_KINDS: tuple[Kind, ...] = ("count", "empties", "received", "lost")
_THIRD_PERSON = ("tiene", "has", "cuenta con")


def meanings(passage: Passage, phrase: Phrase) -> list[Claim]:
    """Each fact that the phrase may tell. None, if it is no business of the books."""
    act, moods, doubt = _act(passage, phrase)
    noun = _noun(passage, phrase)
    if is_unreal(phrase, moods) or noun in OTHER_NOUNS:
        return []
    doubt += doubt_in_words(passage, phrase, moods)
    figure = phrase.figure
    if figure.is_negated or (phrase.verb and phrase.verb.is_negated and figure.implied is not Implied.ZERO):
        return _denied(passage, phrase, act)

    if figure.implied is Implied.PLANNED or phrase.difference:
        claims = _measured_against_the_load(passage, phrase, act, noun)
    else:
        claims = _by_labels(passage, phrase, act, noun, moods)
    day = day_of(moods, passage.situation.now.date())
    return [_placed(passage, claim, day, doubt) for claim in claims]


def _claim(kind: Kind, phrase: Phrase, doubt: float = 0.0) -> Claim:
    return Claim(Fact(kind, int(phrase.figure.value)), phrase, doubt=doubt)


def _guess(kind: Kind, phrase: Phrase, cost: float, doubt: float) -> Claim:
    return Claim(Fact(kind, int(phrase.figure.value)), phrase, cost, doubt, is_labelled=False)


def _act(passage: Passage, phrase: Phrase) -> tuple[Sense | None, tuple[Token, ...], float]:
    """The phrase's verb, or the one that it goes on from; its moods; and the doubt in that."""
    verb = phrase.verb
    if verb and verb.sense is Sense.TOTAL:
        return _total_of(passage, phrase), phrase.moods, 0.0
    if verb and verb.sense is not Sense.BE:
        return verb.sense, phrase.moods, _doubt_in_subject(passage, phrase, verb)

    at = passage.lead(phrase)
    if at is None or passage.corrected(phrase):
        return None, phrase.moods, 0.0
    lead, owner = passage.tokens[at], passage.owner(at)
    noun = phrase.noun.sense if phrase.noun else None
    is_named = noun in (Sense.FULL, Sense.EMPTY)
    if owner is None:
        if lead.sense is Sense.ARRIVE and not lead.is_negated and noun is not Sense.EMPTY:
            return Sense.BE, phrase.moods, 0.0  # "llegó el gas, 100"
        is_near = passage.is_one_sentence(at, phrase.at) or not lead.is_new
        if lead.sense in (Sense.SELL, Sense.LOSE, Sense.WISH) and is_near and not is_named:
            return lead.sense, phrase.moods, UNSURE
        return None, phrase.moods, 0.0

    if verb or not lead.is_verb or not passage.is_one_sentence(at, phrase.at):
        return None, phrase.moods, 0.0
    if lead.sense in (Sense.HOLD, Sense.WOKE, Sense.HAD, Sense.UNREAL) and noun is not None:
        return lead.sense, phrase.moods or owner.moods, 0.0
    if lead.sense is Sense.HOLD:
        return None, phrase.moods or owner.moods, 0.0
    if is_named:  # in "llegaron 80 llenas y 20 vacías" the verb may serve both
        was_named = owner.noun is not None and owner.noun.sense in (Sense.FULL, Sense.EMPTY)
        return None, phrase.moods, UNSURE if was_named or lead.sense is Sense.ARRIVE else 0.0
    return (
        (None if noun is Sense.FAULTY else lead.sense),
        phrase.moods,
        0.0 if noun is Sense.FAULTY else UNSURE,
    )


def _total_of(passage: Passage, phrase: Phrase) -> Sense:
    """After a delivery the total is the stock with it; after sales it may be theirs."""
    at = passage.lead(phrase)
    if at is not None and passage.owner(at) is None and passage.tokens[at].sense is Sense.SELL:
        return Sense.SELL
    return Sense.TOTAL


def _doubt_in_subject(passage: Passage, phrase: Phrase, verb: Token) -> float:
    """ "A Quintero le quedan 30" and "Quintero tiene 30" are of somebody else."""
    at = passage.tokens.index(verb, phrase.start)
    before = beside(passage.tokens, at - 1)
    if verb.sense not in (Sense.HOLD, Sense.ARRIVE) or phrase.place:
        return 0.0
    if before.text in ("le", "les"):
        return 2 * UNSURE
    is_of_the_station = (
        before.text in ("punto", "el punto", "estacion", "casilla", "station") or before.text.isdigit()
    )
    if verb.text in _THIRD_PERSON and not is_of_the_station:
        return UNSURE
    return 0.0


def _noun(passage: Passage, phrase: Phrase) -> Sense | None:
    """Its own noun, or that of the heading that it stands under."""
    if phrase.noun and phrase.noun.sense is not Sense.GOODS:
        return phrase.noun.sense
    tokens = passage.tokens
    for at in reversed(range(phrase.start)):
        if tokens[at].sense in (Sense.FULL, Sense.EMPTY) and passage.owner(at) is None:
            line = [
                tokens[n] for n in clause_of(tokens, at) if tokens[n].sense not in FILLERS | {Sense.GOODS}
            ]
            if len(line) == 1 and beside(tokens, clause_of(tokens, at).stop).sense is Sense.LINE:
                return tokens[at].sense
    return phrase.noun.sense if phrase.noun else None


def _denied(passage: Passage, phrase: Phrase, act: Sense | None) -> list[Claim]:
    """ "No llegaron 95" may have lost the comma after its "no"."""
    asked = passage.situation.asked
    if asked is None or asked.units in (None, phrase.figure.value) or phrase.figure.implied:
        return []
    if len(passage.phrases) > 1 or act not in (Sense.ARRIVE, None):
        return []
    return [_claim(asked.kind, phrase, UNSURE)]


def _measured_against_the_load(
    passage: Passage, phrase: Phrase, act: Sense | None, noun: Sense | None
) -> list[Claim]:
    """ "Completo" and "faltaron 2" tell a receipt, if one load is all that they can be about."""
    situation = passage.situation
    asked = situation.asked
    is_asked = asked is not None and asked.kind == "received"
    loads = [load for station in situation.stations for load in station.due]
    if asked is not None and is_asked and asked.units is not None:
        loads = [asked.units]
    elif told := [fact.units for fact in situation.told if fact.kind == "received"]:
        loads, is_asked = told, True
    said_arrived = act in (Sense.ARRIVE, Sense.BE)
    if noun is Sense.EMPTY or act not in (None, Sense.ARRIVE, Sense.BE, Sense.HOLD):
        return []

    if phrase.difference is None:
        is_vague = phrase.figure.text.startswith(("tod", "all", "every")) and not said_arrived
        if len(loads) != 1 or not (is_asked or said_arrived) or (is_vague and not is_asked):
            return []
        return [Claim(Fact("received", loads[0]), phrase, doubt=UNSURE if noun is Sense.FAULTY else 0.0)]

    if phrase.difference.is_negated or phrase.figure.implied:
        return []
    if len(loads) != 1:
        is_missing = phrase.difference.sense is Sense.SHORT and noun is not None
        return [_claim("lost", phrase, UNSURE)] if is_missing else []
    sign = -1 if phrase.difference.sense is Sense.SHORT else 1
    units = loads[0] + sign * int(phrase.figure.value)
    has_arrived = any(token.sense is Sense.ARRIVE and not token.is_negated for token in passage.tokens)
    is_small = 2 * phrase.figure.value <= loads[0]
    doubt = 0.0 if (is_asked or has_arrived) and is_small else UNSURE
    return [Claim(Fact("received", units), phrase, doubt=doubt)] if units > 0 else []


def _by_labels(
    passage: Passage, phrase: Phrase, act: Sense | None, noun: Sense | None, moods: tuple[Token, ...]
) -> list[Claim]:
    """The table of verb and noun."""
    is_earlier = any(mood.sense is Sense.EARLIER for mood in moods)
    if phrase.figure.implied is Implied.ZERO and act not in (Sense.HOLD, Sense.WOKE, None):
        return []
    if noun is Sense.FAULTY or act is Sense.LOSE:
        is_of_empties = any(token.sense is Sense.EMPTY for token in passage.tokens[phrase.start : phrase.end])
        is_real = act not in (Sense.UNREAL, Sense.WISH, Sense.PLANNED, Sense.SELL)
        return [_claim("lost", phrase)] if is_real and not is_of_empties and phrase.figure.value else []

    held: Kind = "empties" if noun is Sense.EMPTY else "count"
    if act is Sense.WOKE or (is_earlier and act in (Sense.HOLD, None)):
        is_morning = passage.situation.now.hour <= LATEST_WAKING_HOUR
        return [replace(_claim(held, phrase), is_provisional=True)] if is_morning else []
    match act:
        case Sense.HOLD | Sense.TOTAL:
            return [_claim(held, phrase), *_or_the_receipt(passage, phrase, noun)]
        case Sense.ARRIVE:
            return [] if noun is Sense.EMPTY else [_claim("received", phrase)]
        case Sense.TAKE:
            return _taken_away(passage, phrase, noun)
        case Sense.LEND:
            return [] if noun is Sense.EMPTY else [_claim("lent", phrase)]
        case None | Sense.BE:
            return _with_no_verb(passage, phrase, noun, has_arrived=act is Sense.BE)
    return []


def _or_the_receipt(passage: Passage, phrase: Phrase, noun: Sense | None) -> list[Claim]:
    """Asked whether 100 arrived, "aquí hay 97" is likelier the answer than a count."""
    asked = passage.situation.asked
    if asked is None or noun is Sense.EMPTY or phrase.figure.implied:
        return []
    if asked.kind == "received" and not any(
        claim.fact.kind == "received" for claim in passage.claims if not claim.phrase.figure.implied
    ):
        return [_guess("received", phrase, UNLIKELY, UNSURE)]
    if asked.kind in ("empties", "lost") and noun is not Sense.FULL:
        return [_guess(asked.kind, phrase, -3.0 if passage.situation.is_command else -0.5, 0.0)]
    return []


def _taken_away(passage: Passage, phrase: Phrase, noun: Sense | None) -> list[Claim]:
    """Thieves take full cylinders, but so do customers; and the truck takes empties."""
    if noun is Sense.EMPTY:
        return []
    is_theft = any(token.sense is Sense.THEFT for token in passage.tokens) or any(
        token.text.startswith("rob") for token in passage.tokens
    )
    if is_theft:
        return [_claim("lost", phrase)]
    return [_claim("lost", phrase, UNSURE)] if noun is Sense.FULL and phrase.figure.value < 10 else []


def _with_no_verb(passage: Passage, phrase: Phrase, noun: Sense | None, has_arrived: bool) -> list[Claim]:
    """The noun says what it is; or else what it corrects, or what was asked. By custom it is a count."""
    situation, asked = passage.situation, passage.situation.asked
    if noun is Sense.EMPTY:
        return [_claim("empties", phrase)]
    is_full = noun is Sense.FULL
    if phrase.figure.implied and not is_full:  # a lone "nada"
        is_alone = all(
            token.sense in FILLERS | BREAKS
            for token in passage.tokens
            if token.is_new and token is not phrase.figure
        )
        return [_claim(asked.kind, phrase)] if asked and asked.units is None and is_alone else []

    doubt = 0.0 if is_full else doubt_in_bare_figure(passage, phrase)
    corrected = [fact for fact in passage.corrected(phrase) if fact.kind in _CLERKS_KINDS]
    corrected = [fact for fact in corrected if not (is_full and fact.kind == "empties")]
    if corrected and not (asked and not passage.claims):
        return _corrections(phrase, corrected, doubt)

    said = [claim.fact for claim in passage.claims if not claim.phrase.figure.implied]
    if (
        said
        and said[-1].units == phrase.figure.value
        and neighbour(passage.tokens, phrase.at, -1).sense is Sense.FIGURE
    ):
        return [Claim(said[-1], phrase)]  # "dieciocho (18)"
    if not is_full and _has_rivals(passage, phrase):
        doubt = max(doubt, UNSURE)

    has_receipt = any(fact.kind == "received" for fact in said)
    if asked and not (is_full and asked.kind == "empties") and not (asked.kind == "received" and has_receipt):
        if situation.is_command or asked.kind == "count":
            return [
                Claim(
                    Fact(asked.kind, int(phrase.figure.value)),
                    phrase,
                    doubt=0.0 if asked.kind == "lost" else doubt,
                )
            ]
        count_cost = 1.0 if is_full or not asked.is_fresh else UNLIKELY
        return [_guess(asked.kind, phrase, 0.0, doubt), _guess("count", phrase, count_cost, doubt)]
    if has_arrived and not has_receipt:
        return [
            _guess("received", phrase, 0.0, doubt),
            _guess("count", phrase, 1.0 if is_full else 3.0, doubt),
        ]
    if is_full:
        return [_claim("count", phrase), _guess("received", phrase, UNLIKELY + 1, UNSURE)]
    return [
        _guess("count", phrase, 0.0, doubt),
        _guess("received", phrase, UNLIKELY + 0.5, UNSURE),
        _guess("empties", phrase, UNLIKELY - 0.1 * len(said), UNSURE),
    ]


def _corrections(phrase: Phrase, corrected: list[Fact], doubt: float) -> list[Claim]:
    """Of several figures, the one nearest in size is the likeliest to have been a slip."""
    units = int(phrase.figure.value)
    claims = []
    for order, fact in enumerate(corrected[:3]):
        apart = abs(fact.units - units) / max(fact.units, units, 1)
        cost = 0.0 if len(corrected) == 1 else 5.0 * apart + 0.3 * order
        claims.append(
            Claim(replace(fact, units=units), phrase, cost, doubt, is_labelled=False, is_correction=True)
        )
    return claims


def _has_rivals(passage: Passage, phrase: Phrase) -> bool:
    """Whether anything else that is said could be what a bare figure goes with."""
    for other in passage.phrases:
        if other is phrase or other.figure.implied or other.figure.is_reference or other.figure.is_negated:
            continue
        if other.verb and (other.verb.is_negated or other.verb.sense is Sense.PLANNED):
            continue
        is_quoted = any(mood.sense is Sense.HEARSAY for mood in other.moods)
        was_labelled_full = other.noun is not None and other.noun.sense is Sense.FULL
        if (other.figure.is_new and not is_quoted) or was_labelled_full:
            return True
    if passage.situation.asked:
        return False
    strange = OTHER_NOUNS | {Sense.UNKNOWN, Sense.EMPTY, Sense.FAULTY}
    has_arrived = any(token.sense is Sense.ARRIVE for token in passage.tokens)
    return not has_arrived and any(token.sense in strange for token in passage.tokens if token.is_new)


def _placed(passage: Passage, claim: Claim, day: date | None, doubt: float) -> Claim:
    """With its station and day. One that is not the writer's own is for a person to judge."""
    situation, phrase, fact = passage.situation, claim.phrase, claim.fact
    own = [station.id for station in situation.stations]
    place = phrase.place or _last_place(passage, phrase)
    named = place.places[0].station if place else None
    station = fact.station
    if fact.kind == "lent":
        fact = replace(fact, to=named if named not in own else None)
        if fact.to is None:
            doubt += 2 * UNSURE
    elif named in own or (named and situation.is_dispatcher):
        station = named
    elif place is not None:
        doubt += UNSURE if place.text.isdigit() or phrase.place is None else 2 * UNSURE
    if station is None and situation.asked and situation.asked.kind == fact.kind:
        station = situation.asked.station
    if station is None and len(own) == 1:
        station = own[0]
    if day is not None and fact.kind in ("count", "empties"):
        doubt += UNSURE if len(passage.phrases) == 1 else 2 * UNSURE
    return replace(claim, fact=replace(fact, station=station, day=day or fact.day), doubt=claim.doubt + doubt)


def _last_place(passage: Passage, phrase: Phrase) -> Token | None:
    """A station that was named before, and not as the other end of a loan."""
    for at in reversed(range(phrase.start)):
        token = passage.tokens[at]
        if token.sense is Sense.PLACE:
            owner = passage.owner(at)
            is_own = token.places[0].station in [station.id for station in passage.situation.stations]
            is_heading = owner is None and not any(
                passage.tokens[n].is_verb for n in clause_of(passage.tokens, at)
            )
            return token if is_own or is_heading or passage.situation.is_dispatcher else None
    return None
