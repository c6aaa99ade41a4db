"""Stations: the list, and one station with its stock over time and its place."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from flask import Blueprint, abort, request

from bot.board import chart, cover, maps, visit
from bot.board.cover import Cover
from bot.board.visit import Notice
from bot.depot import BOARD, controls
from bot.depot.state import Depot
from bot.language import Text, _
from bot.news.changes import announce_place
from bot.parsing import words
from bot.wording import station_status
from storage import deliveries, network, routes
from storage.network import Station

pages = Blueprint("stations", __name__)


class Row(NamedTuple):
    cover: Cover
    planned: int  # for today
    arrived: int


def _naturally(text: str) -> list[str]:
    """So that 2 comes before 10."""
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", words.fold(text))]


_ORDERS: dict[str, Callable[[Row], Any]] = {
    "station": lambda row: _naturally(row.cover.station.id),
    "cover": lambda row: row.cover.urgency,
    "stock": lambda row: row.cover.stock,
    "use": lambda row: row.cover.past.use.daily,
    "counted": lambda row: row.cover.counted_at.timestamp() if row.cover.counted_at else 0,
    "today": lambda row: (row.planned, row.arrived),
}


@pages.get("/stations")
def index() -> str:
    return listing(cover.of_depot(visit.depot()))


def listing(covers: Sequence[Cover], answer: object = None) -> str:
    depot, order, is_reversed = visit.depot(), request.args.get("sort", ""), "reversed" in request.args
    order = order if order in _ORDERS else "station"
    rows = sorted(_rows(depot, covers), key=_ORDERS[order], reverse=is_reversed)
    return visit.page("stations.html", rows=rows, order=order, is_reversed=is_reversed, answer=answer)


def _rows(depot: Depot, covers: Sequence[Cover]) -> list[Row]:
    today, planned, arrived = depot.today, Counter[str](), Counter[str]()
    for delivery in (*routes.of_days(depot.db, today, today), *deliveries.extras(depot.db, today, today)):
        planned[delivery.station] += delivery.units
        arrived[delivery.station] += delivery.arrived or 0
    return [Row(c, planned[c.station.id], arrived[c.station.id]) for c in covers]


def named() -> Station:
    """The one that the request is about. An id may hold any character, so it is never part of the path."""
    wanted = request.values.get("station")
    return next((s for s in network.stations(visit.depot().db) if s.id == wanted), None) or abort(404)


@pages.get("/station")
def show(notice: Notice | None = None) -> str:
    depot, station = visit.depot(), named()
    covers, status = cover.of_depot(depot), station_status.of_station(depot, station)
    own = next(c for c in covers if c.station.id == station.id)
    return visit.page(
        "station.html",
        notice,
        cover=own,
        status=Text(lambda language: _figures(status.render(language))),
        row=_rows(depot, [own])[0],
        chart=chart.draw(depot, own),
        map=maps.draw(depot, covers, chosen=station.id),
    )


def _figures(status: str) -> str:
    """The chat's words, without the name that heads them or the part that speaks to the station's clerk."""
    return status.partition("\n\n")[0].partition("\n")[2]


@pages.post("/station/place")
def place() -> str:
    depot = visit.depot()
    if (point := words.point(request.form["point"])) is None:
        how = _("Click the map, or type the latitude and longitude, like this: 20.03, -75.82")
        return show(Notice("refused", how))
    with depot.db.transaction():
        controls.set_place(depot, BOARD, station := named(), point)
        news = announce_place(depot, station.id)
    return show(Notice("done", news))
