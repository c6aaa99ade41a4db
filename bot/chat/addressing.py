"""Which station or truck a message is about."""

import re
from typing import NamedTuple

from bot.chat.turn import Incomplete, Turn
from bot.depot import names
from bot.language import Refusal, _
from bot.parsing.words import fold
from storage import network
from storage.network import StationRecord

MOST_NAME_WORDS = 12


class Addressed(NamedTuple):
    """The station that a text begins with, and the rest of the text."""

    stations: list[StationRecord]  # those that it may be about
    is_sure: bool
    rest: str


def own_stations(turn: Turn) -> list[StationRecord]:
    """Those that the person reports for."""
    return [network.station(turn.depot.db, station) for station in turn.subjects("station")]


def station_and_rest(turn: Turn, text: str) -> Addressed:
    """The station that a command's arguments begin with, or else the sender's own."""
    own = own_stations(turn)
    if turn.has("dispatcher"):
        found = leading_station(network.stations(turn.depot.db), text)
    elif len(own) == 1 or len(names.mentioned(own, text)) > 1:
        return Addressed(own, True, text)
    else:
        found = leading_station(own, text)
    if found:
        return found
    if own:
        as_before = [station for station in own if station.id in turn.earlier_stations]
        return Addressed(as_before or own, True, text)
    if len(parts := text.split()) > 1:
        raise names.unknown_station(" ".join(parts[:-1]))
    raise Incomplete(_("Give the station's id or name, and then the number, like this: 16 120"))


def leading_station(among: list[StationRecord], text: str) -> Addressed | None:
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
    """Those that the person drives. A dispatcher who drives none must name one."""
    if trucks := turn.subjects("driver"):
        return trucks
    raise Refusal(_("Say which truck, like this: /route 3, or /done truck 3 1"))


def own_truck(turn: Turn, typed: str) -> str:
    """The truck that was named, if the person may speak for it."""
    if turn.has("dispatcher"):
        return names.find_truck(turn.depot.db, typed).id
    for truck in turn.subjects("driver"):
        if fold(truck) == fold(typed):
            return truck
    raise Refusal(_("That is not your truck. /route shows your own."))
