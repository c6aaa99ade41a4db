"""Finding the stations and stops that a message names."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from rapidfuzz.distance import OSA

from bot.parsing import numerals
from bot.parsing.words import fold
from bot.reading import lexicon
from bot.reading.lexicon import Voice
from bot.reading.senses import CYLINDERS, NOUNS, Place, Sense, Token
from bot.reading.situation import Situation
from bot.reading.spelling import respelt, sound

Name = tuple[str, ...]  # the sound of each word

UNSURE = 3.0  # the doubt in a place that may well be another

_STATION_WORDS = ("punto", "el punto", "en el punto", "pv", "estacion", "station", "punto de venta")
_ORDINALS = {
    word: number
    for number, words in enumerate(
        (
            "primera primero primer first",
            "segunda segundo second",
            "tercera tercero tercer third",
            "cuarta cuarto fourth",
            "quinta quinto fifth",
            "sexta sexto sixth",
            "septima septimo seventh",
            "octava octavo eighth",
        ),
        1,
    )
    for word in words.split()
}
_LAST = ("ultima", "ultimo", "last")
ORDINAL_WORDS = frozenset({*_ORDINALS, *_LAST})
_BEFORE_A_STOP = ("la", "el", "en", "#", "numero", "al", "del", "at")
_OF_A_STOP = (Sense.DONE, Sense.SHUT, Sense.SKIP, Sense.ALL)


def places_of(station: str, situation: Situation) -> tuple[Place, ...]:
    """The station's stop on the writer's route, the first that is unmarked; or else the station alone."""
    stops = [stop for stop in situation.stops if stop.station == station]
    if not stops:
        return (Place(station),)
    stop = next((stop for stop in stops if stop.marked is None), stops[-1])
    return (Place(station, stop.truck, stop.number),)


def with_names(pieces: list[Token], situation: Situation, voice: Voice) -> list[Token]:
    """Each station's name as one token. Done before words are looked up, since "Dos Ríos" is no figure."""
    own = {station.id for station in situation.stations} | {stop.station for stop in situation.stops}
    names = _names(tuple(situation.names.items()), frozenset(own), voice)
    heard = [sound(piece.text) if piece.text.isalpha() else piece.text for piece in pieces]
    longest = max(map(len, names), default=0)
    own_names = {name: station for name, station in names.items() if station in own}
    found: list[Token] = []
    at = 0
    while at < len(pieces):
        for size in range(min(longest, len(pieces) - at), 0, -1):
            run = tuple(heard[at : at + size])
            station = names.get(run)
            if station is None and size == 1 and _is_strange(pieces[at], voice):
                station = _misspelt(run[0], own_names)
            if station is not None:
                text = " ".join(piece.text for piece in pieces[at : at + size])
                found.append(Token(text, Sense.PLACE, places=places_of(station, situation)))
                at += size
                break
        else:
            found.append(pieces[at])
            at += 1
    return found


@lru_cache(maxsize=256)
def _names(named: tuple[tuple[str, str], ...], own: frozenset[str], voice: Voice) -> dict[Name, str]:
    """Whole names; and of the writer's own stations, each word that only one of them has."""
    names: dict[Name, str] = {}
    parts: list[tuple[str, str]] = []
    for station, name in sorted(named, key=lambda pair: pair[0] in own):
        words = _words(name)
        rare = [word for word in words if word.isalpha() and not _is_common(word, voice)]
        if rare or (station in own and len(words) > 1):
            names[_heard(words)] = station
        if station in own:
            parts += [(word, station) for word in set(rare) if len(word) > 3]
    shared = Counter(word for word, _station in parts)
    for word, station in parts:
        if shared[word] == 1:
            names.setdefault(_heard([word]), station)
    return names


@lru_cache(maxsize=4096)
def _words(name: str) -> list[str]:
    return re.findall(r"\d+|[^\W\d_]+", fold(name))


def _heard(words: Sequence[str]) -> Name:
    return tuple(sound(word) if word.isalpha() else word for word in words)


def _is_common(word: str, voice: Voice) -> bool:
    word = respelt(word, voice) or word
    return word in lexicon.entries(voice) or word in numerals.WORDS or word in _ORDINALS


def _is_strange(piece: Token, voice: Voice) -> bool:
    return piece.sense is Sense.UNKNOWN and len(piece.text) > 4 and not _is_common(piece.text, voice)


def _misspelt(heard: str, names: dict[Name, str]) -> str | None:
    near = {
        station for name, station in names.items() if len(name) == 1 and OSA.distance(name[0], heard) <= 1
    }
    return near.pop() if len(near) == 1 else None


def with_numbered_stations(tokens: list[Token], situation: Situation) -> list[Token]:
    """ "Punto 12" is a station, and no quantity."""
    ids = {fold(station).lstrip("0"): station for station in situation.names}
    found: list[Token] = []
    for at, token in enumerate(tokens):
        before = [earlier for earlier in found[-3:] if earlier.text not in ("#", "numero", "nro", "num", ":")]
        is_numbered = (
            token.sense is Sense.FIGURE and before and before[-1].text in (*_STATION_WORDS, "casilla")
        )
        if not is_numbered or _is_a_quantity(tokens, at):
            found.append(token)
            continue
        number = int(token.value)
        station = None if before[-1].text == "casilla" else ids.get(str(number))
        by_id = places_of(station, situation) if station else ()
        by_order = _stops_numbered(number, situation)
        if by_order and not (by_id and by_id[0].stop):
            found.append(Token(token.text, Sense.PLACE, places=by_order, doubt=UNSURE if by_id else 0))
        elif by_id:
            is_either = bool(by_order) and by_order != by_id
            found.append(Token(token.text, Sense.PLACE, places=by_id, doubt=UNSURE if is_either else 0))
        else:
            found.append(Token(token.text, Sense.PLAIN))
    return found


def _is_a_quantity(tokens: list[Token], at: int) -> bool:
    """As in "quedan en el punto 85", or "en el punto 30 llenos y 40 vacíos"."""
    following = [token.sense for token in tokens[at + 1 : at + 3]]
    if following[:1] and following[0] in CYLINDERS:
        return Sense.FIGURE not in following and Sense.COLON not in following
    is_after_verb = any(token.sense is Sense.HOLD for token in tokens[max(0, at - 3) : at])
    is_last = all(token.sense is not Sense.FIGURE for token in tokens[at + 1 :])
    return is_after_verb and is_last and tokens[at - 1].text.startswith("en ")


def with_numbered_stops(tokens: list[Token], situation: Situation) -> list[Token]:
    """ "La 2", "parada 2", "la segunda", and the 2 of "2 80" or "hechas 1 y 2", as stops of the route."""
    found: list[Token] = []
    for at, token in enumerate(tokens):
        number = _stop_number(tokens, at, found, situation)
        if number is None:
            found.append(token)
            continue
        places = _stops_numbered(number, situation) or (Place("", stop=number),)
        doubt = UNSURE if len(places) > 1 else 0  # on each of two trucks
        found.append(Token(token.text, Sense.PLACE, places=places[:1], doubt=doubt))
    return [replace(token, sense=Sense.PLAIN) if token.sense is Sense.STOP else token for token in found]


def _stop_number(tokens: list[Token], at: int, done: list[Token], situation: Situation) -> int | None:
    token = tokens[at]
    before = [earlier for earlier in done[-3:] if earlier.sense not in (Sense.COLON, Sense.DASH)]
    after = [later for later in tokens[at + 1 : at + 4] if later.sense not in (Sense.COLON, Sense.DASH)]
    previous = before[-1] if before else Token("", Sense.LINE)
    following = after[0] if after else Token("", Sense.LINE)
    last = max((stop.number for stop in situation.stops), default=0)

    if token.text in ORDINAL_WORDS:
        if following.sense in (Sense.THING, Sense.HOURS) or following.text in ("viaje", "vuelta", "trip"):
            return None
        if previous.text not in ("la", "el", "the", "en", "al", "del") and following.text not in (
            "parada",
            "punto",
            "stop",
        ):
            return None
        return _ORDINALS.get(token.text, last or None)
    if token.sense is not Sense.FIGURE or token.value != int(token.value) or token.value < 1:
        return None
    number = int(token.value)
    if previous.sense is Sense.STOP or (
        previous.text in ("#", "numero") and len(before) > 1 and before[-2].sense is Sense.STOP
    ):
        return number
    is_labelled_after = following.sense in CYLINDERS and len(after) > 1 and after[1].sense is Sense.FIGURE
    is_counted = following.sense in NOUNS - {Sense.MATTER} or following.sense in (Sense.SHORT, Sense.OVER)
    if is_counted and not is_labelled_after:
        return None
    if previous.text == "la" and token.text.isdigit() and number < 20:
        return number
    if number > last or token.text in ("un", "una"):
        return None
    opens_clause = previous.sense in (
        Sense.LINE,
        Sense.MESSAGE,
        Sense.PERIOD,
        Sense.COMMA,
        Sense.AND,
        Sense.FIGURE,
    )
    if previous.text in _BEFORE_A_STOP or previous.sense in _OF_A_STOP or following.sense in _OF_A_STOP:
        return number
    if opens_clause and (following.sense in (Sense.FIGURE, Sense.LEAVE) or is_labelled_after):
        return number
    is_joined = previous.sense in (Sense.AND, Sense.COMMA) and len(before) > 1
    if is_joined and before[-2].sense is Sense.PLACE and before[-2].text.isdigit():
        return number
    is_listed = following.sense in (Sense.AND, Sense.COMMA) and len(after) > 1 and 0 < after[1].value <= last
    return number if is_listed and opens_clause else None


def _stops_numbered(number: int, situation: Situation) -> tuple[Place, ...]:
    stops = [stop for stop in situation.stops if stop.number == number]
    return tuple(Place(stop.station, stop.truck, stop.number) for stop in stops)
