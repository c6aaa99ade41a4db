"""Today: the map, each truck's progress, and what needs attention."""

from datetime import datetime, timedelta
from typing import NamedTuple

from flask import Blueprint

from bot.board import attention, cover, maps, timeline, visit
from bot.books.stock import silent_stations
from bot.depot import schedule
from bot.depot.state import Depot
from bot.language import Text
from bot.news.remarks import whereabouts
from bot.planning import archive
from storage import deliveries, messages, network, plans, routes
from storage.messages import Remark

MESSAGES_WITHIN, MOST_MESSAGES = timedelta(hours=24), 50

pages = Blueprint("today", __name__)


class Message(NamedTuple):
    remark: Remark
    at: datetime  # local
    post: Text


@pages.get("/")
def show() -> str:
    depot = visit.depot()
    db, covers = depot.db, cover.of_depot(depot)
    issue = next(iter(plans.unfinished(db, depot.now)), None) or plans.in_force(db, depot.today)
    day_plan, fleet = (archive.load(depot, issue), routes.of_day(db, issue.day)) if issue else (None, {})
    stations = {station.id: station for station in network.stations(db, retired_too=True)}
    stops = [stop for route in fleet.values() for stop in route.stops if stop.units or stop.arrived]
    extras = deliveries.extras(db, issue.day, issue.day) if issue else []
    open_day, selling = schedule.open_day(depot), [c for c in covers if c.level != "closed"]
    return visit.page(
        "today.html",
        issue=issue,
        day_plan=day_plan,
        stops=stops,
        made=sum(bool(stop.arrived) for stop in stops),
        delivered=sum(delivery.arrived or 0 for delivery in (*stops, *extras)),
        selling=len(selling),
        low=sum(c.level in ("empty", "low") for c in selling),
        open_day=open_day,
        reported=len(selling) - len(silent_stations(depot, open_day)),
        map=maps.draw(depot, covers, day_plan),
        inks=maps.inks(depot),
        timeline=timeline.draw(depot, issue, fleet, stations) if issue else None,
        concerns=attention.of_day(depot, covers, fleet, day_plan),
        messages=_messages(depot),
    )


def _messages(depot: Depot) -> list[Message]:
    remarks = messages.remarks_since(depot.db, depot.now - MESSAGES_WITHIN)[-MOST_MESSAGES:]
    return [Message(r, depot.calendar.local(r.at), whereabouts(depot, r)) for r in reversed(remarks)]
