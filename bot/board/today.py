"""Today: what needs a decision, the map, and each truck's progress."""

from datetime import datetime, timedelta
from typing import NamedTuple

from flask import Blueprint

from bot.board import attention, cover, crews, maps, timeline, visit
from bot.books.stock import silent_stations
from bot.depot import schedule
from bot.depot.state import Depot
from bot.language import Text
from bot.news.remarks import whereabouts
from bot.planning import archive
from bot.wording import truck_status
from storage import deliveries, messages, network, plans
from storage.messages import Remark
from storage.plans import IssuedPlan

MESSAGES_WITHIN = timedelta(hours=24)
MOST_MESSAGES = 50

pages = Blueprint("today", __name__)


class StaffMessage(NamedTuple):
    remark: Remark
    at: datetime  # local
    post: Text


@pages.get("/")
def show() -> str:
    """The day whose trucks are out, or else the next one that has a plan."""
    depot = visit.depot()
    covers, issue = cover.of_depot(depot), _plan_at_hand(depot)
    stations = {station.id: station for station in network.stations(depot.db, retired_too=True)}
    day_plan, fleet, extras, lines = None, [], [], None
    if issue:
        day_plan = archive.load(depot, issue)
        fleet = truck_status.of_fleet(depot, issue.day)
        extras = deliveries.extras(depot.db, issue.day, issue.day)
        lines = timeline.draw(depot, issue, fleet, stations)

    stops = [stop for status in fleet for stop in status.stops]
    selling = [each for each in covers if each.is_selling]
    open_day, all_crews = schedule.open_day(depot), crews.of_fleet(depot)
    working = {status.truck for status in fleet}
    return visit.page(
        "today.html",
        issue=issue,
        stops=stops,
        made=sum(bool(stop.arrived) for stop in stops),
        delivered=sum(stop.arrived or 0 for stop in stops),
        off_plan=sum(extra.arrived or 0 for extra in extras),
        selling=len(selling),
        empty=sum(each.is_empty for each in selling),
        open_day=open_day,
        reported=len(selling) - len(silent_stations(depot, open_day)),
        map=maps.draw(depot, covers, day_plan),
        crews=all_crews,
        idle=[crew for truck, crew in all_crews.items() if truck not in working and not crew.truck.retired],
        timeline=lines,
        matters=attention.of_day(depot, covers, fleet, stations),
        messages=_messages(depot),
    )


def _plan_at_hand(depot: Depot) -> IssuedPlan | None:
    if unfinished := plans.unfinished(depot.db, depot.now):
        return unfinished[0]
    return plans.in_force(depot.db, depot.today)


def _messages(depot: Depot) -> list[StaffMessage]:
    remarks = messages.remarks_since(depot.db, depot.now - MESSAGES_WITHIN)[-MOST_MESSAGES:]
    return [StaffMessage(r, depot.calendar.local(r.at), whereabouts(depot, r)) for r in reversed(remarks)]
