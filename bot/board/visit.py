"""What every page is handed: the depot, the reader's language, and the way to answer."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, cast

from flask import current_app, g, render_template, request
from werkzeug.exceptions import NotFound

from bot.board.searches import Searches
from bot.depot.home import Home
from bot.depot.state import Clock, Depot
from bot.language import LANGUAGES, Language, Text
from storage import network
from storage.database import Database
from storage.network import StationRecord, TruckRecord

Files = list[tuple[str, bytes]]

_CHAT_SIGN = re.compile("^[\u21a9\u2300-\u27bf\U0001f300-\U0001faff]\ufe0f? ", re.MULTILINE)


@dataclass
class Board:
    home: Home
    clock: Clock
    explain: Callable[[Exception], Text]  # any failure, with its cure
    searches: Searches = field(default_factory=Searches)
    upload: dict[str, Files] = field(default_factory=dict)  # the one that awaits a yes, under its ticket

    def open(self) -> Depot:
        """A connection belongs to one thread. Whoever opens it closes it."""
        return Depot(Database(self.home.database), self.clock)


class Notice(NamedTuple):
    kind: Literal["done", "asking", "refused"]
    text: Text


def board() -> Board:
    """What lasts from one request to the next."""
    return cast(Board, current_app.extensions["board"])


def depot() -> Depot:
    """This request's own connection, opened on first use."""
    if "depot" not in g:
        g.depot = board().open()
        g.usual_language = g.depot.settings.language
    return cast(Depot, g.depot)


def station() -> StationRecord:
    """The one that the request is about. An id may hold any character, so it is never part of the path."""
    for known in network.stations(depot().db):
        if known.id == request.values.get("station"):
            return known
    raise NotFound


def truck() -> TruckRecord:
    """The one that the request is about."""
    for known in network.trucks(depot().db, retired_too=True):
        if known.id == request.values.get("truck"):
            return known
    raise NotFound


def close(_error: BaseException | None) -> None:
    """Closes the request's connection, if it opened one."""
    if opened := g.pop("depot", None):
        opened.db.close()


def language() -> Language:
    """The reader's choice, or else the depot's. A database that will not open cannot be asked."""
    if "language" not in g:
        named = request.args.get("language") or request.cookies.get("language")
        if named in LANGUAGES:
            g.language = named
        elif "usual_language" in g:
            g.language = g.usual_language
        else:
            g.language = board().home.language() or "es"
    return cast(Language, g.language)


def without_signs(text: Text) -> Text:
    """The chat begins its lines with emoji, which an old computer shows as boxes."""
    return Text(lambda language: _CHAT_SIGN.sub("", text.render(language)))


def page(template: str, notice: Notice | None = None, **context: object) -> str:
    """Fills a template. The notice shows above it."""
    now = depot().calendar.local(depot().now)
    return render_template(template, now=now, notice=notice, **context)
