"""Calls: who must be told what by telephone, because the chat has not reached them."""

from collections.abc import Sequence
from typing import NamedTuple

from flask import Blueprint, request

from bot.board import crews, visit
from bot.board.crews import Crew
from bot.board.visit import Notice
from bot.depot import BOARD, names, register
from bot.depot.state import Depot
from bot.language import Refusal, Text, _, joined
from bot.news import briefings
from bot.news.briefings import PhoneCall
from bot.news.route_letters import trip_headings
from bot.planning import desk
from storage import network, plans, routes
from storage.network import StationRecord
from storage.sheets.values.phones import is_phone

pages = Blueprint("calls", __name__)


class CallRow(NamedTuple):
    call: PhoneCall
    name: Text
    phone: str | None
    words: Text | None  # to be read out
    trips: Sequence[tuple[Text, list[tuple[int, Text, int]]]] = ()  # each with number, station and units


@pages.get("/calls")
def show(notice: Notice | None = None) -> str:
    """Drivers come first, then stations in the order in which their trucks arrive."""
    depot = visit.depot()
    fleet = crews.of_fleet(depot)
    stations = {station.id: station for station in network.stations(depot.db, retired_too=True)}

    drivers, expecting, others = [], [], []
    calls = sorted(briefings.call_list(depot), key=_turn)
    days = {call.briefing.day for call in calls}
    awaiting_gas = {day for day in days if plans.in_force(depot.db, day) and not desk.is_out(depot, day)}
    for call in calls:
        if call.briefing.day in awaiting_gas:
            continue  # there is nothing to tell yet
        if call.briefing.role == "driver":
            if call.is_pressing:
                drivers.append(_for_driver(depot, call, fleet[call.briefing.subject], stations))
            continue
        station = stations[call.briefing.subject]
        row = CallRow(call, names.label(station), station.phone, briefings.for_station(depot, call.stops))
        if call.is_pressing:
            expecting.append(row)
        else:
            others.append(row)
    return visit.page("calls.html", notice, drivers=drivers, expecting=expecting, others=others)


def _turn(call: PhoneCall) -> tuple[object, ...]:
    """A tick must not move a row, or the dispatcher would lose their place."""
    first_stop = [stop.due_at for stop in call.stops[:1]]
    return call.briefing.day, first_stop if call.briefing.role == "station" else [], call.briefing.id


def _for_driver(depot: Depot, call: PhoneCall, crew: Crew, stations: dict[str, StationRecord]) -> CallRow:
    """The stops that are left, trip by trip and under their numbers, and those that are off."""
    name = joined(" · ", [_("Truck {truck}", truck=crew.truck.id), crew.driver or None])
    route = routes.of_truck(depot.db, call.briefing.day, crew.truck.id)
    if route is None or not call.due:
        return CallRow(call, name, crew.truck.phone, _("It has no more deliveries."))

    trips = []
    for trip, heading in zip(route.trips, trip_headings(depot, route), strict=True):
        drops = [
            (number, names.label(stations[stop.station]), stop.units)
            for number, stop in enumerate(route.stops, 1)
            if stop.trip == trip.id and stop.is_due
        ]
        if drops:
            trips.append((heading, drops))
    warning = None
    if cancelled := [names.label(stations[stop.station]) for stop in route.stops if stop.is_lost]:
        warning = _("Do not go to: {stations}", stations=names.listing(cancelled))
    return CallRow(call, name, crew.truck.phone, warning, trips)


@pages.post("/calls/tick")
def tick() -> str:
    """Notes a call as made, or takes that back."""
    depot, form = visit.depot(), request.form
    try:
        with depot.db.transaction():
            briefings.tick(depot, form["topic"], form.get("promised", -1, int), "phoned" in form)
    except Refusal as refusal:
        return show(Notice("refused", refusal.text))
    return show()


@pages.post("/calls/phone")
def store_phone() -> str:
    """Keeps a number that the sheets lacked."""
    depot, typed = visit.depot(), request.form["phone"].strip()
    if not is_phone(typed):
        return show(Notice("refused", _("Type a telephone number, like this: 5 123 4567")))
    with depot.db.transaction():
        if "truck" in request.form:
            register.change_truck(depot, BOARD, visit.truck(), "phone", typed)
        else:
            register.change_station(depot, BOARD, visit.station(), "phone", typed)
    return show()
