"""Naming stations and trucks, and finding the one that somebody means."""

import re
from collections.abc import Iterable, Sequence
from difflib import SequenceMatcher

from bot.language import Refusal, Text, _, joined
from bot.parsing.words import fold
from storage import network
from storage.database import Database
from storage.network import StationRecord, TruckRecord

SURE, POSSIBLE, CLEAR_LEAD = 0.8, 0.6, 0.1  # likeness of names, from 0 to 1
MOST_NAMED = 80
MOST_NAME_CHARACTERS = 60


def clip(text: str, most: int = MOST_NAME_CHARACTERS) -> str:
    """A name cut to a length that fits a message."""
    text = " ".join(text.split())
    return text if len(text) <= most else text[: most - 1] + "…"


def label(station: StationRecord) -> Text:
    """A station as messages name it."""
    if _own_name(station):
        return joined("", [short_label(station)])
    return _("Station {id}", id=station.id)


def label_on_route(station: StationRecord) -> Text:
    """A station as a route names it. Spanish says “punto”, or the id would look like a stop's number."""
    if name := _own_name(station):
        return _("{name} ({id})", name=clip(name), id=station.id)
    return label(station)


def short_label(station: StationRecord) -> str:
    """A station as lists name it, where a bare id is enough."""
    if name := _own_name(station):
        return f"{clip(name)} ({station.id})"
    return station.id


def _own_name(station: StationRecord) -> str | None:
    """Its name, unless that only repeats its id."""
    return None if station.name == station.id else station.name


def label_of(db: Database, station_id: str) -> Text:
    """The label of the station with that id."""
    return label(network.station(db, station_id))


def listing(items: Iterable[object], most: int = MOST_NAMED, separator: str = ", ") -> Text:
    """The first of the items, and how many more there are."""
    named = list(items)
    first = joined(separator, named[:most])
    if len(named) <= most:
        return first
    rest = _("and {n} more", n=len(named) - most)
    return joined(" " if separator == ", " else separator, [first, rest])


def _key(text: str) -> str:
    return " ".join(re.findall(r"\w+", fold(text)))


def exactly(stations: Sequence[StationRecord], typed: str) -> list[StationRecord]:
    """The stations with that id, or else that name; case, accents and leading zeros aside."""
    key = _key(typed)
    if found := [station for station in stations if station.id == typed.strip(" ,:;=")]:
        return found
    if not key:
        return []
    if found := [station for station in stations if _key(station.id) == key]:
        return found
    if found := [station for station in stations if _key(station.name or "") == key]:
        return found
    number = re.sub(r"^(punto|station|pv) ", "", key).lstrip("0")
    return [station for station in stations if _key(station.id).lstrip("0") == number]


def resembling(stations: Sequence[StationRecord], typed: str) -> tuple[list[StationRecord], bool]:
    """The likeliest stations, best first, and whether the first is beyond doubt."""
    if found := exactly(stations, typed):
        return found, len(found) == 1
    key = _key(typed)
    scored = [(_likeness(key, _key(station.name)), station) for station in stations if station.name]
    scored = sorted((pair for pair in scored if pair[0] >= POSSIBLE), key=lambda pair: -pair[0])[:5]
    best, second, *_rest = [*(score for score, _station in scored), 0.0, 0.0]
    return [station for _score, station in scored], best >= SURE and best - second >= CLEAR_LEAD


def mentioned(stations: Sequence[StationRecord], text: str) -> list[StationRecord]:
    """Those whose whole name, or "punto" and id, stands in the text."""
    padded = f" {_key(text)} "
    return [s for s in stations if any(f" {name} " in padded for name in spellings(s))]


def hinted_at(stations: Sequence[StationRecord], text: str) -> list[StationRecord]:
    """Those mentioned, or else those with a long word of their name in the text."""
    if found := mentioned(stations, text):
        return found
    said = {word for word in _key(text).split() if len(word) > 4} - {"calle", "punto", "street"}
    return [station for station in stations if said.intersection(_key(station.name or "").split())]


def spellings(station: StationRecord) -> list[str]:
    """The ways in which running text may name it. A name with no word in it would pass for a figure."""
    by_id = [f"{word} {_key(station.id)}" for word in ("punto", "station", "pv")]
    name = _own_name(station)
    if name and re.search(r"[^\W\d]{3}", name):
        return [_key(name), *by_id]
    return by_id


def _likeness(typed: str, name: str) -> float:
    """A part of a name may stand for it. A different number is a different place, never a typo."""
    parts, size = name.split(), len(typed.split())
    runs = [" ".join(parts[start : start + size]) for start in range(len(parts))] if len(typed) > 3 else []
    likeness = max([_ratio(typed, name), *(0.95 * _ratio(typed, run) for run in runs)])
    same_numbers = set(re.findall(r"\d+", typed)) <= set(re.findall(r"\d+", name))
    return likeness if same_numbers else min(likeness, POSSIBLE)


def _ratio(typed: str, name: str) -> float:
    matcher = SequenceMatcher(None, typed, name)
    return matcher.ratio() if matcher.quick_ratio() >= POSSIBLE else 0


def find_station(db: Database, typed: str) -> StationRecord:
    """The station that was typed, by id or name. Refuses if there is not just one."""
    found, sure = resembling(network.stations(db), typed)
    if sure:
        return found[0]
    if found:
        raise Refusal(_("Which station? Use its id: {stations}.", stations=listing(map(label, found))))
    raise unknown_station(typed)


def unknown_station(typed: str) -> Refusal:
    """The refusal for a station that there is not."""
    return Refusal(_("There is no station “{typed}”. Use its id or its name.", typed=clip(typed)))


def find_truck(db: Database, typed: str) -> TruckRecord:
    """The truck that was typed. Refuses if there is none."""
    trucks = network.trucks(db)
    found = [truck for truck in trucks if truck.id == typed]
    if not found:
        found = [truck for truck in trucks if _key(typed) in (_key(truck.id), _key(truck.name or truck.id))]
    if len(found) != 1:
        known = listing(truck.id for truck in trucks) if trucks else _("none yet")
        raise Refusal(
            _("There is no truck “{typed}”. The trucks are: {trucks}.", typed=clip(typed), trucks=known)
        )
    return found[0]
