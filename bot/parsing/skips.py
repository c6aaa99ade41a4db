"""Whose trouble a skipped stop was."""

import re

from bot.parsing.words import fold

_AT_THE_STATION = re.compile(
    r"\b(cerrad|cerro|cerraron|nadie|llen[oa]|cabe|espacio|vaci[oa]s|no (quis|quier|acept|recib|abr"
    r"|estaba|necesit)"
    r"|rechaz|almorz|closed|shut|nobody|no one|full|room|refus|empties|lunch)"
)
_ON_THE_WAY = re.compile(
    r"\b(goma|ponch|pinch|neumatic|llanta|rot[oa]|rompi|averi|motor|freno|embrague|cloche|bateria"
    r"|combustible"
    r"|petroleo|diesel|gasolina|accidente|choque|calle|camino|carretera|puente|tiempo|tarde|alcanz|acab|falt"
    r"|flat|tyre|tire|punctur|broke|engine|brake|fuel|accident|road|street|bridge|time|late|ran out|short)"
)

# The reason that the books give for a stop whose gas came back to the depot.
BROUGHT_BACK = {"en": "brought back to the depot", "es": "devuelto al depósito"}


def is_the_trucks_trouble(note: str | None) -> bool:
    """So that the station still wants its gas. With no reason given, the truck is taken to have got there."""
    note = fold(note or "")
    on_the_way = bool(re.search(r"\b(calle|camino|carretera|puente|road|street|bridge)", note))
    return bool(note) and (on_the_way or not _AT_THE_STATION.search(note))


def is_short_aboard(note: str | None) -> bool:
    """A part delivery is what the station would take, unless the driver blames the truck."""
    return bool(_ON_THE_WAY.search(fold(note or "")))
