"""Figures that are the number of a station or a stop, and no quantity: "punto 12", "la 2", "la segunda"."""

from dataclasses import replace

from bot.parsing.words import fold
from bot.reading.senses import BREAKS, CYLINDERS, DIFFERENCES, NOUNS, UNSURE, NamedPlace, Sense, Token
from bot.reading.situation import Situation
from bot.reading.spots import EDGE, Spot, senses_of, spots
from bot.reading.station_names import places_of

_ORDINALS = (
    ("primer", "first"),
    ("segund", "second"),
    ("tercer", "third"),
    ("cuart", "fourth"),
    ("quint", "fifth"),
    ("sext", "sixth"),
    ("septim", "seventh"),
    ("octav", "eighth"),
)
_STATION_WORDS = {"punto", "en el punto", "punto de venta", "pto", "pv", "estacion", "station"}
_NUMBER_SIGNS = {"#", "numero", "nro", "num"}
_KINDS_OF_STOP = {
    "parada",
    "punto",
    "pto",
    "visita",
    "entrega",
    "lugar",
    "unidad",
    "cliente",
    "stop",
    "one",
    "station",
}
_BEFORE_A_STOP = {"el", "en", "#", "numero", "al", "del", "at"}
_SAID_OF_A_STOP = {Sense.DONE, Sense.SHUT, Sense.SKIP, Sense.ALL}
_JOINTS = (Sense.AND, Sense.COMMA)
MOST_STOPS = 20  # "la 23" is a street


def with_stations(tokens: list[Token], situation: Situation) -> list[Token]:
    """Each number that follows "punto", or that heads a line of somebody who has several stations."""
    found = list(tokens)
    for spot in spots(tokens):
        if spot[0].sense is not Sense.FIGURE:
            continue
        word = spot[-2].text if spot[-1].text in _NUMBER_SIGNS else spot[-1].text
        station = _station_numbered(int(spot[0].value), situation)
        if word == "casilla" and not _is_a_quantity(spot):  # a local number, and no id
            found[spot.at] = Token(spot[0].text, Sense.PLAIN)
        elif word in _STATION_WORDS and not _is_a_quantity(spot):
            found[spot.at] = _station_or_stop(spot[0], station, situation)
        elif station is not None and _heads_a_line(spot, station, situation):
            found[spot.at] = Token(spot[0].text, Sense.PLACE, places=(NamedPlace(station),))
    return found


def _station_numbered(number: int, situation: Situation) -> str | None:
    return next((station for station in situation.names if fold(station).lstrip("0") == str(number)), None)


def _is_a_quantity(spot: Spot) -> bool:
    """As in "quedan en el punto 85", or "en el punto 30 llenos y 40 vacíos"."""
    if spot[1].sense in CYLINDERS:
        return spot[2].sense not in (Sense.FIGURE, Sense.COLON)
    has_its_label = senses_of(spot.earlier[-3:]) & {Sense.HOLD, Sense.TOTAL, Sense.FULL, Sense.EMPTY}
    return (
        bool(has_its_label) and spot[-1].text.startswith("en ") and Sense.FIGURE not in senses_of(spot.later)
    )


def _heads_a_line(spot: Spot, station: str, situation: Situation) -> bool:
    own = [one.id for one in situation.stations]
    return len(own) > 1 and station in own and spot[-1].sense in BREAKS and spot[1].sense is Sense.COLON


def _station_or_stop(figure: Token, station: str | None, situation: Situation) -> Token:
    """A driver's "punto 2" may be the station with that id, or the second on the route."""
    by_id = places_of(station, situation) if station else ()
    by_order = _stops_numbered(int(figure.value), situation)[:1]
    if by_id and by_order and by_id != by_order:
        return Token(figure.text, Sense.PLACE, places=by_id, or_places=by_order, doubt=UNSURE)
    if by_id or by_order:
        return Token(figure.text, Sense.PLACE, places=by_id or by_order)
    return Token(figure.text, Sense.PLAIN)


def with_stops_in_order(tokens: list[Token], situation: Situation) -> list[Token]:
    """Each stop that is named by its order: "la segunda", "2da parada", "el último punto"."""
    found = list(tokens)
    for spot in spots(tokens):
        word = spot[0]
        if word.sense is not Sense.ORDINAL and word.text != "final":
            continue
        has_article = spot[-1].text in ("el", "al", "del") or spot[-1].sense is Sense.STOP
        is_adverb = (
            word.text.endswith(("o", "final"))
            and not has_article
            and spot[1].sense not in (Sense.COLON, Sense.FIGURE)
        )
        is_of_something_else = spot[1].sense in NOUNS | {Sense.NAMING} or spot[1].text in ("que", "trip")
        if spot[1].text in _KINDS_OF_STOP:
            found[spot.at + 1] = Token("", Sense.PLAIN)
        elif is_adverb or is_of_something_else:
            continue
        spelt = (number for number, names in enumerate(_ORDINALS, 1) if word.text.startswith(names))
        found[spot.at] = _stop(word, next(spelt, int(word.value) or _last_stop(situation)), situation)
    return found


def with_stops(tokens: list[Token], situation: Situation) -> list[Token]:
    """Each stop that is named by its number: "la 2", "parada 2", and the 2 of "2 80" or "hechas 1 y 2"."""
    if len(tokens) == 1 and situation.asked is not None:  # a lone figure is the answer
        return tokens
    found = list(tokens)
    for spot in spots(found):
        if spot[0].sense is not Sense.FIGURE or not _is_a_stop(spot, _last_stop(situation)):
            continue
        number = int(spot[0].value)
        stop = _stop(spot[0], number, situation)
        station = _station_numbered(number, situation)
        if spot[-1].text == "en" and station is not None and station != stop.places[0].station:
            stop = replace(
                stop, or_places=places_of(station, situation), doubt=UNSURE
            )  # "dejé 5 en 2", where 2 is another station's id
        found[spot.at] = stop
        if spot[-1].sense is Sense.NAMING or spot[-1].text == "entrega":
            found[spot.at - 1] = Token(spot[-1].text, Sense.PLAIN)
    return [replace(token, sense=Sense.PLAIN) if token.sense is Sense.STOP else token for token in found]


def _is_a_stop(spot: Spot, last: int) -> bool:
    number, text = spot[0].value, spot[0].text
    if number < 1 or number != int(number) or text in ("un", "una", "one") or spot[1].text == "/":
        return False
    signs = (Sense.COLON, Sense.DASH)
    before, before_that, *_rest = [
        *(token for token in reversed(spot.earlier[-3:]) if token.sense not in signs),
        EDGE,
        EDGE,
    ]
    after, after_that, *_rest = [*(token for token in spot.later[:3] if token.sense not in signs), EDGE, EDGE]
    if before.sense is Sense.STOP or (before.text in _NUMBER_SIGNS and before_that.sense is Sense.STOP):
        return True

    if before.text == "entrega" and spot[1].sense is Sense.LINE:  # the heading of a form
        return number <= last
    heads_a_report = after.sense in CYLINDERS and after_that.sense is Sense.FIGURE  # "2 llenos 80"
    if after.sense in (NOUNS - {Sense.MATTER}) | DIFFERENCES and not heads_a_report:
        return False
    if before.text == "la":
        return number <= MOST_STOPS
    if number > last:
        return False
    if before.text in _BEFORE_A_STOP or {before.sense, after.sense} & _SAID_OF_A_STOP:
        return True
    if before.sense in _JOINTS and before_that.sense is Sense.PLACE and before_that.text.isdigit():
        return True  # the 3 of "hechas 1 y 3"
    if before.sense not in BREAKS | {Sense.FIGURE}:
        return False
    heads_a_list = after.sense in _JOINTS and 0 < after_that.value <= last
    is_before_its_name = any(place.stop == number for place in after.places)  # "2) La Ceiba"
    is_the_whole_message = len(spot.tokens) == 1
    is_followed = after.sense in (Sense.FIGURE, Sense.LEAVE) or spot[1].text == ")"
    return is_followed or heads_a_report or heads_a_list or is_before_its_name or is_the_whole_message


def _last_stop(situation: Situation) -> int:
    return max((stop.number for stop in situation.stops), default=0)


def _stop(token: Token, number: int, situation: Situation) -> Token:
    """With two trucks, each may have a stop of that number."""
    first, *others = _stops_numbered(number, situation) or (NamedPlace("", stop=number),)
    return Token(
        token.text, Sense.PLACE, places=(first,), or_places=tuple(others[:1]), doubt=UNSURE if others else 0.0
    )


def _stops_numbered(number: int, situation: Situation) -> tuple[NamedPlace, ...]:
    """Those that are still to be marked come first."""
    stops = sorted(situation.stops, key=lambda stop: stop.marked is not None)
    return tuple(NamedPlace(stop.station, stop.truck, stop.number) for stop in stops if stop.number == number)
