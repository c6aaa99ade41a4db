"""What a message says apart from its figures: a yes, a greeting, a question, news for the dispatcher."""

from bot.reading.facts import Asked, Kind, Talk
from bot.reading.rules import clause_of
from bot.reading.senses import BREAKS, FILLERS, OTHER_NOUNS, Sense, Token

MOST_STRANGE_WORDS = 2  # with more, a message tells something besides its figures

_NOISE = FILLERS | BREAKS | {Sense.NOW}
_TRUCK = ("camion", "camioncito", "carro", "rastra", "chofer", "truck", "driver", "gas")
_WHEN = (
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
)
_COMING = ("vien", "vend", "veng", "lleg", "entra", "trae", "toca", "pasa", "habra", "com", "arriv", "due")


def small_talk(tokens: list[Token]) -> Talk | None:
    """What a message is, if it is nothing but that."""
    senses = [token.stands_for or token.sense for token in tokens]
    said = set(senses) - _NOISE
    is_question = any(token.text == "?" for token in tokens)
    if said == {Sense.HELP} or (is_question and all(sense in BREAKS for sense in senses)):
        return "help"
    if said and not is_question:
        if said <= {Sense.NO, Sense.NOT}:
            return "no"
        if said <= {Sense.YES, Sense.OKAY}:
            return "yes" if Sense.YES in said else "ok"
        if said <= {Sense.CORRECTION, Sense.NO}:
            return "no" if Sense.NO in said else "courtesy"
        if Sense.WAIT in said and said <= {
            Sense.WAIT,
            Sense.YES,
            Sense.OKAY,
            Sense.NO,
            Sense.BE,
            Sense.UNREAL,
            Sense.DOES,
            Sense.CORRECTION,
        }:
            return "wait"
    if not said:
        if Sense.GREETING in senses and Sense.COURTESY not in senses:
            return "greeting"
        if (
            Sense.COURTESY in senses
            or Sense.ADDRESS in senses
            or not any(token.text.isalnum() for token in tokens)
        ):
            return "courtesy"
    return "when" if asks_when(tokens) else None


def asks_when(tokens: list[Token]) -> bool:
    """Whether it asks when the truck comes."""
    texts = [token.text for token in tokens]
    is_coming = any(
        token.text.startswith(_COMING) and not token.is_negated
        for token in tokens
        if token.sense in (Sense.UNREAL, Sense.PLANNED, Sense.UNKNOWN)
    )
    names_truck = any(text in _TRUCK for text in texts)
    if any(text in _WHEN for text in texts):
        is_asked = "?" in texts or names_truck or not any(token.sense is Sense.FIGURE for token in tokens)
        return (
            is_asked
            and (is_coming or names_truck)
            and not any(token.sense is Sense.MATTER for token in tokens)
        )
    return names_truck and "?" in texts and (is_coming or len(texts) <= 5)


def no_truck_clause(tokens: list[Token]) -> list[Token]:
    """The words that say that the truck has not come, whatever else is said."""
    for at, token in enumerate(tokens):
        clause = [tokens[position] for position in clause_of(tokens, at)] if token.sense not in BREAKS else []
        has_not_come = token.is_negated and (
            token.sense is Sense.ARRIVE or token.text in ("llega", "llegan", "aparece", "come")
        )
        is_awaited = token.text in ("esperando", "a la espera de", "waiting for") or token.text in (
            "no",
            "nada",
            "ni",
        )
        names_truck = any(later.text in _TRUCK[:-1] for later in tokens[at + 1 : at + 3])
        if not (has_not_come or (is_awaited and names_truck)) or token.is_questioned:
            continue
        after = [tokens[position] for position in clause_of(tokens, at) if position > at][:3]
        if (
            any(word.sense in (Sense.MATTER, Sense.THING, Sense.UNKNOWN) for word in after)
            and not names_truck
        ):
            continue
        has_part = any(word.stands_for is Sense.ALL or word.sense is Sense.ALL for word in after)
        if has_part or any(word.sense in (Sense.IF, Sense.MATTER) for word in clause[: clause.index(token)]):
            continue
        return clause
    return []


def figure_wanted(tokens: list[Token]) -> Asked | None:
    """The figure that a message begins to tell and leaves out: "vacías", "llegó el gas"."""
    said = [token for token in tokens if token.sense not in _NOISE | {Sense.YES, Sense.OKAY, Sense.GOODS}]
    if not said or any(
        token.is_negated or token.is_questioned or token.sense is Sense.FIGURE for token in said
    ):
        return None
    senses = {token.sense for token in said}
    if senses == {Sense.PLACE} and said[0].places[0].stop is not None and len(said) == 1:
        return Asked("delivered", station=said[0].places[0].station, stop=said[0].places[0].stop)
    wanted: dict[frozenset[Sense], Kind] = {
        frozenset({Sense.ARRIVE}): "received",
        frozenset({Sense.HOLD, Sense.FULL}): "count",
        frozenset({Sense.HOLD, Sense.EMPTY}): "empties",
    }
    kind = next((kind for its_senses, kind in wanted.items() if senses <= its_senses), None)
    return Asked(kind) if kind else None


def is_urgent(tokens: list[Token]) -> bool:
    """A leak, a fire, a theft, an accident."""
    is_leak = any(
        token.sense is Sense.FAULTY and any(word in token.text for word in ("salid", "fuga", "leak", "gas"))
        for token in tokens
    )
    return is_leak or any(token.sense in (Sense.URGENT, Sense.THEFT) for token in tokens)


def tells_more(tokens: list[Token]) -> bool:
    """Whether a message that has given its facts also says something that a person should read."""
    if any(token.sense is Sense.WISH or token.text == "?" for token in tokens):
        return True
    news = sum(
        token.sense in OTHER_NOUNS - {Sense.MINUTES, Sense.HOURS, Sense.KM, Sense.LITRES} for token in tokens
    )
    strange = sum(token.sense is Sense.UNKNOWN for token in tokens)
    return news > 0 or strange > MOST_STRANGE_WORDS
