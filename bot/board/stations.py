"""Stations: the list, and one station with its stock over time and its place."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from flask import Blueprint, request

from bot.board import chart, cover, entries, maps, visit
from bot.board.cover import Cover
from bot.board.entries import Receipt
from bot.board.visit import Notice
from bot.depot import BOARD, controls
from bot.depot.state import Depot
from bot.language import Text, _
from bot.news.changes import announce_place
from bot.parsing import words
from bot.roads.streets import join_warnings
from bot.wording import station_status
from storage import deliveries, routes
from storage.routes import IssuedStop

pages = Blueprint("stations", __name__)


class StationLine(NamedTuple):
    cover: Cover
    stops: list[IssuedStop]  # today's
    planned: int
    arrived: int


def _naturally(text: str) -> list[str]:
    """So that 2 comes before 10."""
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", words.fold(text))]


_ORDERS: dict[str, Callable[[StationLine], Any]] = {
    "station": lambda row: _naturally(row.cover.station.id),
    "cover": lambda row: row.cover.urgency,
    "stock": lambda row: row.cover.stock,
    "use": lambda row: row.cover.past.use.daily,
    "counted": lambda row: row.cover.counted_at.timestamp() if row.cover.counted_at else 0,
    "today": lambda row: (row.planned, row.arrived),
}


@pages.get("/stations")
def index() -> str:
    """Every station, in the order asked for."""
    return _listing(cover.of_depot(visit.depot()))


@pages.post("/stations/enter")
def enter() -> str:
    """Stores a figure typed in a station's row, or takes it back. The answer is that row alone."""
    depot, station = visit.depot(), visit.station()
    receipt = entries.act_on(depot, request.form)
    return _listing([cover.of_station(depot, station, depot.now)], receipt)


def _listing(covers: Sequence[Cover], receipt: Receipt | None = None) -> str:
    depot, order, is_reversed = visit.depot(), request.args.get("sort", ""), "reversed" in request.args
    order = order if order in _ORDERS else "station"
    rows = sorted(_rows(depot, covers), key=_ORDERS[order], reverse=is_reversed)
    return visit.page("stations.html", rows=rows, order=order, is_reversed=is_reversed, receipt=receipt)


def _rows(depot: Depot, covers: Sequence[Cover]) -> list[StationLine]:
    today, planned, arrived = depot.today, Counter[str](), Counter[str]()
    stops, by_station = routes.of_days(depot.db, today, today), defaultdict[str, list[IssuedStop]](list)
    for stop in sorted(stops, key=lambda stop: stop.due_at):
        by_station[stop.station].append(stop)
    for delivery in (*stops, *deliveries.extras(depot.db, today, today)):
        planned[delivery.station] += delivery.units
        arrived[delivery.station] += delivery.arrived or 0
    return [
        StationLine(c, by_station[c.station.id], planned[c.station.id], arrived[c.station.id]) for c in covers
    ]


@pages.get("/station")
def show(notice: Notice | None = None) -> str:
    """One station: its figures, its last weeks and its place."""
    depot, station = visit.depot(), visit.station()
    covers, status = cover.of_depot(depot), station_status.of_station(depot, station)
    own = next(c for c in covers if c.station.id == station.id)
    return visit.page(
        "station.html",
        notice,
        cover=own,
        status=Text(lambda language: _figures(status.render(language))),
        row=_rows(depot, [own])[0],
        join_warning=join_warnings(depot).get(station.id),
        chart=chart.draw(depot, own),
        map=maps.draw(depot, covers, chosen=station.id),
    )


def _figures(status: str) -> str:
    """The chat's words, without the name that heads them or the part that speaks to the station's clerk."""
    return status.partition("\n\n")[0].partition("\n")[2]


@pages.post("/station/place")
def place() -> str:
    """Stores where a station is, and tells its staff."""
    depot = visit.depot()
    if (point := words.point(request.form["point"])) is None:
        how = _("Click the map, or type the latitude and longitude, like this: 20.03, -75.82")
        return show(Notice("refused", how))
    with depot.db.transaction():
        controls.set_place(depot, BOARD, station := visit.station(), point)
        news = announce_place(depot, station.id)
    return show(Notice("done", news))
