"""Which station or truck a message is about."""

import re
from typing import NamedTuple

from bot.books import filing
from bot.chat.turn import Incomplete, Turn
from bot.depot import names
from bot.language import Refusal, _
from bot.parsing import station_talk
from bot.parsing.words import fold
from storage import network
from storage.network import Station

MOST_NAME_WORDS = 12


class Addressed(NamedTuple):
    stations: list[Station]  # those that it may be about
    is_sure: bool
    rest: str


def own_stations(turn: Turn) -> list[Station]:
    return [network.station(turn.depot.db, station) for station in turn.subjects("station")]


def station_and_rest(turn: Turn, text: str) -> Addressed:
    own = own_stations(turn)
    if len(own) == 1 and not turn.has("dispatcher"):
        return Addressed(own, True, text)
    if found := leading_station(network.stations(turn.depot.db) if turn.has("dispatcher") else own, text):
        return found
    if own:
        return Addressed(_as_before(turn, own), True, text)
    if len(parts := text.split()) > 1:
        raise names.unknown_station(" ".join(parts[:-1]))
    raise Incomplete(_("Give the station's id or name, and then the number, like this: 16 120"))


def spoken_of(turn: Turn, text: str) -> Addressed | None:
    """With no command, only a whole name or id points to a station, and a dispatcher is asked even then."""
    own = own_stations(turn)
    if turn.has("dispatcher"):
        found = leading_station(network.stations(turn.depot.db), text)
        if found and found.is_sure:
            return found._replace(is_sure=False)
    if len(named := names.mentioned(own, text)) == 1:
        return Addressed(named, True, text)
    is_unclear = own and not named and station_talk.read(text).has_more
    if not own or (is_unclear and names.mentioned(network.stations(turn.depot.db), text)):
        return None  # it is about somebody else's
    return Addressed(_as_before(turn, own), True, text)


def _as_before(turn: Turn, own: list[Station]) -> list[Station]:
    """An edit keeps the station that was chosen for its message."""
    return [
        station
        for station in own
        if any(filing.restated(fact, 0).station == station.id for fact in turn.earlier_facts)
    ] or own


def leading_station(among: list[Station], text: str) -> Addressed | None:
    """The longest opening that is an id or a name; failing that, one that is like a name."""
    parts = re.sub(r"[:=]", " ", text).split()
    if re.search(r"[^\W\d]", text) and (found := names.exactly(among, text)):
        return Addressed(found, True, "")
    for size in reversed(range(1, min(len(parts), MOST_NAME_WORDS))):
        if found := names.exactly(among, " ".join(parts[:size])):
            return Addressed(found, True, " ".join(parts[size:]))
    figures = [index for index, part in enumerate(parts) if index and re.search(r"\d", part)]
    size = figures[-1] if figures else max(len(parts) - 1, 0)
    found, is_sure = names.resembling(among, " ".join(parts[:size]))
    return Addressed(found[:1] if is_sure else found, is_sure, " ".join(parts[size:])) if found else None


def named_truck(turn: Turn, text: str) -> tuple[str | None, str]:
    """The truck of a leading "truck ID", and the rest."""
    parts = text.split()
    if len(parts) > 1 and fold(parts[0]) in ("truck", "camion"):
        return own_truck(turn, parts[1].rstrip(":,")), " ".join(parts[2:])
    return None, text


def own_trucks(turn: Turn) -> list[str]:
    if trucks := turn.subjects("driver"):
        return trucks
    raise Refusal(_("Say which truck, like this: /route 3, or /done truck 3 1"))


def own_truck(turn: Turn, typed: str) -> str:
    if turn.has("dispatcher"):
        return names.find_truck(turn.depot.db, typed).id
    for truck in turn.subjects("driver"):
        if fold(truck) == fold(typed):
            return truck
    raise Refusal(_("That is not your truck. /route shows your own."))
