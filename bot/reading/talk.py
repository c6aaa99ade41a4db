"""What a message says apart from its figures: a yes, a greeting, a question, news for the dispatcher."""

from collections.abc import Sequence

from bot.reading.facts import Asked, Decision, Fact, Kind, Talk
from bot.reading.lexicon import Voice
from bot.reading.passage import Passage, day_of
from bot.reading.senses import BREAKS, FILLERS, MEASURES, OTHER_NOUNS, Sense, Token
from bot.reading.situation import Situation
from bot.reading.spots import Spot, senses_of, spots

MOST_STRANGE_WORDS = 2  # with more, a message tells something besides its figures

_NOISE = FILLERS | BREAKS | {Sense.NOW}
_WHILE_WAITING = {
    Sense.WAIT,
    Sense.YES,
    Sense.OKAY,
    Sense.NO,
    Sense.BE,
    Sense.UNREAL,
    Sense.DOES,
    Sense.CORRECTION,
}
_WHEN = {
    "cuando",
    "cdo",
    "cndo",
    "a que hora",
    "que hora",
    "que dia",
    "para cuando",
    "pa cuando",
    "when",
    "what",
    "donde",
    "where",
}
_COMING = ("vien", "vend", "veng", "lleg", "entra", "trae", "toca", "pasa", "habra", "com", "arriv", "due")
_AWAITING = ("esperando", "a la espera de", "waiting for", "no", "nada", "ni", "sin")
_LEAKING = ("salid", "fuga", "leak", "gas")
_BEGUN: tuple[tuple[set[Sense], Kind], ...] = (
    ({Sense.ARRIVE}, "received"),
    ({Sense.HOLD, Sense.FULL}, "count"),
    ({Sense.HOLD, Sense.EMPTY}, "empties"),
)


def with_no_fact(passage: Passage, voice: Voice) -> Decision:
    """What becomes of a message in which nothing is to be stored or offered."""
    situation = passage.situation
    words = [token for token in passage.tokens if token.is_new]
    if is_urgent(words):
        return Decision(pass_on=True, is_urgent=True)
    sort = small_talk(words)
    if sort is not None and (sort != "when" or voice == "clerk"):
        return Decision(talk=sort, pass_on=situation.dispatcher_asked and sort in ("yes", "no", "ok", "wait"))
    if situation.dispatcher_asked:
        return Decision(pass_on=True)
    if voice == "driver":
        return _lone_stop(words, situation) or Decision(pass_on=True)
    if wanted := _figure_wanted(words):
        return Decision(wanted=wanted)
    if _no_truck_clause(words) and not tells_more(words):
        return Decision(talk="when")

    said = senses_of(words) - _NOISE - {Sense.FIGURE, Sense.GOODS}
    is_sold = any(phrase.act is Sense.SELL and phrase.figure.is_new for phrase in passage.phrases)
    if said == {Sense.SELL} or (is_sold and not said):
        return Decision(talk="sales")
    return Decision(pass_on=True)


def small_talk(words: Sequence[Token]) -> Talk | None:
    """What a message is, if it is nothing but that."""
    senses = {word.stands_for or word.sense for word in words}
    said = senses - _NOISE
    if any(word.text == "?" for word in words):
        if senses <= BREAKS or said == {Sense.HELP}:
            return "help"
        return "when" if asks_when(words) else None
    if not said:
        return _courtesy(words)
    if said == {Sense.HELP}:
        return "help"
    if said == {Sense.CORRECTION}:
        is_an_apology = any(word.text.startswith(("perdon", "disculp", "sorry")) for word in words)
        return "courtesy" if is_an_apology else None
    if said <= {Sense.NO, Sense.NOT, Sense.CORRECTION}:
        return "no"
    if said <= {Sense.YES, Sense.OKAY}:
        return "yes" if Sense.YES in said else "ok"
    if Sense.WAIT in said and said <= _WHILE_WAITING:
        return "wait"
    return "when" if asks_when(words) else None


def _courtesy(words: Sequence[Token]) -> Talk | None:
    senses = senses_of(words)
    if Sense.GREETING in senses and Sense.COURTESY not in senses:
        return "greeting"
    is_only_signs = not any(word.text.isalnum() for word in words)
    return "courtesy" if is_only_signs or senses & {Sense.COURTESY, Sense.ADDRESS} else None


def asks_when(words: Sequence[Token]) -> bool:
    """Whether it asks when the truck comes."""
    texts, senses = {word.text for word in words}, senses_of(words)
    verbs = [word for word in words if word.sense in (Sense.UNREAL, Sense.PLANNED, Sense.UNKNOWN)]
    is_coming = any(verb.text.startswith(_COMING) and not verb.is_negated for verb in verbs)
    names_the_truck = Sense.TRUCK in senses or "gas" in texts
    if Sense.MATTER in senses:
        return False
    if texts & _WHEN:
        return names_the_truck or (is_coming and ("?" in texts or Sense.FIGURE not in senses))
    return names_the_truck and "?" in texts and (is_coming or len(words) <= 5)


def missed_truck(words: Sequence[Token], situation: Situation) -> tuple[Fact, ...]:
    """Word that the truck has not come, for each of the writer's stations that awaits one."""
    clause = _no_truck_clause(words)
    if not clause or situation.is_forwarded:
        return ()
    day = day_of(clause, situation.now.date())
    awaiting = [station for station in situation.stations if station.due or day or situation.is_receipt_asked]
    return tuple(Fact("missed", station=station.id, day=day) for station in awaiting)


def _no_truck_clause(words: Sequence[Token]) -> list[Token]:
    for spot in spots(words):
        if _says_no_truck(spot):
            return [*spot.clause_before, spot[0], *spot.clause_after]
    return []


def _says_no_truck(spot: Spot) -> bool:
    word = spot[0]
    names_the_truck = Sense.TRUCK in (spot[1].sense, spot[2].sense)
    has_not_come = word.is_negated and (
        word.sense is Sense.ARRIVE or word.text in ("llega", "llegan", "aparece", "come")
    )
    if word.is_questioned or not (has_not_come or (word.text in _AWAITING and names_the_truck)):
        return False
    after = spot.clause_after[:3]
    if senses_of(after) & {Sense.MATTER, Sense.THING, Sense.UNKNOWN} and not names_the_truck:
        return False  # "no ha llegado el agua"
    is_another_figure = any(other.sense is Sense.FIGURE and not other.implied for other in after) and spot[
        1
    ].text not in ("los", "las")
    is_only_a_part = is_another_figure or any(
        Sense.ALL in (other.sense, other.stands_for) for other in after
    )  # "no llegó completo"
    return not is_only_a_part and not senses_of(spot.clause_before) & {Sense.IF, Sense.MATTER}


def _figure_wanted(words: Sequence[Token]) -> Asked | None:
    """The figure that a clerk's message begins to tell and leaves out: "vacías", "llegó el gas"."""
    said = [word for word in words if word.sense not in _NOISE | {Sense.YES, Sense.OKAY, Sense.GOODS}]
    if not said or any(word.is_negated or word.is_questioned for word in said):
        return None
    return next((Asked(kind) for senses, kind in _BEGUN if senses_of(said) <= senses), None)


def _lone_stop(words: Sequence[Token], situation: Situation) -> Decision | None:
    """A stop's number alone is likely "done". Its name alone is likely the start of a longer message."""
    said = [word for word in words if word.sense not in _NOISE]
    if len(said) != 1 or said[0].sense is not Sense.PLACE or said[0].is_questioned:
        return None
    place = said[0].places[0]
    stop = next(
        (own for own in situation.stops if (own.truck, own.number) == (place.truck, place.stop)), None
    )
    if stop is None:
        return None
    if said[0].text.isdigit() and stop.marked is None:
        return Decision(offers=((Fact("delivered", stop.planned, stop.station, stop.truck, stop.number),),))
    return Decision(wanted=Asked("delivered", station=stop.station, stop=stop.number))


def is_urgent(words: Sequence[Token]) -> bool:
    """Whether it tells of a leak, a fire, a theft or an accident."""
    faults = [word.text for word in words if word.sense is Sense.FAULTY]
    is_a_leak = any(part in fault for fault in faults for part in _LEAKING)
    is_hurt = any(word.text.startswith("herid") for word in words)
    return is_a_leak or is_hurt or bool(senses_of(words) & {Sense.URGENT, Sense.THEFT})


def tells_more(words: Sequence[Token]) -> bool:
    """Whether a message that has given its facts also says something that a person should read."""
    news = senses_of(words) & ((OTHER_NOUNS - MEASURES) | {Sense.WISH, Sense.DELAY, Sense.MISHAP})
    is_a_question = any(word.text == "?" for word in words) and not asks_when(words)
    strange = sum(word.sense is Sense.UNKNOWN for word in words)
    return bool(news) or is_a_question or strange > MOST_STRANGE_WORDS
