"""Finding the stations that a message names, however their names are spelt."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

from rapidfuzz.distance import OSA

from bot.parsing import numerals
from bot.parsing.words import fold
from bot.reading import lexicon
from bot.reading.lexicon import Voice
from bot.reading.senses import NamedPlace, Sense, Token
from bot.reading.situation import Situation
from bot.reading.spelling import respelt, sound

Name = tuple[str, ...]  # the sound of each word


def places_of(station: str, situation: Situation) -> tuple[NamedPlace, ...]:
    """The station's stop on the writer's route, the first that is unmarked; or else the station alone."""
    stops = [stop for stop in situation.stops if stop.station == station]
    if not stops:
        return (NamedPlace(station),)
    stop = next((stop for stop in stops if stop.marked is None), stops[-1])
    return (NamedPlace(station, stop.truck, stop.number),)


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
    return word in lexicon.entries(voice) or word in numerals.WORDS


def _is_strange(piece: Token, voice: Voice) -> bool:
    return piece.sense is Sense.UNKNOWN and len(piece.text) > 4 and not _is_common(piece.text, voice)


def _misspelt(heard: str, names: dict[Name, str]) -> str | None:
    near = {
        station for name, station in names.items() if len(name) == 1 and OSA.distance(name[0], heard) <= 1
    }
    return near.pop() if len(near) == 1 else None
