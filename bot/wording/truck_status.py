"""How each truck's day stands, judged once for the chat and the board."""

from dataclasses import dataclass
from datetime import date, timedelta
from typing import Literal, assert_never

from bot.books import cargo, progress
from bot.books.cargo import Cargo
from bot.depot import names
from bot.depot.state import Depot
from bot.language import Text, _, joined, ngettext
from storage import briefings, network, routes
from storage.people import Post
from storage.routes import IssuedRoute, IssuedStop

GRACE = timedelta(minutes=30)  # a stop is marked or a truck is delayed by this much with no comment

Condition = Literal[
    "broken", "overdue", "stopped", "silent", "late", "unconfirmed", "ready", "on_way", "finished"
]


@dataclass(frozen=True)
class TruckStatus:
    truck: str
    route: IssuedRoute | None  # None once a revision has taken all its stops away
    cargo: Cargo
    condition: Condition
    stops: list[IssuedStop]  # those with something to leave, or at which something was left

    @property
    def marked(self) -> int:
        return sum(stop.arrived is not None for stop in self.stops)

    @property
    def ahead(self) -> IssuedStop | None:
        return next((stop for stop in self.stops if stop.is_due), None)

    @property
    def unserved(self) -> list[IssuedStop]:
        """The stops that it will not make, and that no other truck has made."""
        return [stop for stop in self.stops if stop.is_lost and not stop.covered_by]


def of_fleet(depot: Depot, day: date) -> list[TruckStatus]:
    """The trucks that have a route that day, or a load from one."""
    fleet, loads = routes.of_day(depot.db, day), cargo.of_fleet(depot, day)
    statuses = []
    for truck in network.trucks(depot.db, retired_too=True):
        route = fleet.get(truck.id)
        if route is None and not (truck.id in loads and loads[truck.id].aboard):
            continue
        stops = [stop for stop in route.stops if stop.units or stop.arrived] if route else []
        condition = _condition(depot, route, stops) if truck.in_service else "broken"
        statuses.append(TruckStatus(truck.id, route, loads[truck.id], condition, stops))
    return statuses


def _condition(depot: Depot, route: IssuedRoute | None, stops: list[IssuedStop]) -> Condition:
    if route is None:
        return "stopped"
    ahead = next((stop for stop in stops if stop.is_due), None)
    if ahead is None:
        return "stopped" if any(stop.is_lost and not stop.covered_by for stop in stops) else "finished"
    if ahead.doubted or progress.overdue(depot, route):
        return "overdue"
    marked_at = [stop.confirmed_at for stop in stops if stop.confirmed_at]
    if max([ahead.due_at, *marked_at]) + GRACE <= depot.now:
        return "silent"
    if ahead.planned_at + GRACE <= max(ahead.due_at, depot.now):
        return "late"
    briefing = briefings.of_post(depot.db, route.day, Post("driver", route.truck))
    if not (marked_at or route.confirmed_at or (briefing and briefing.phoned_at)):
        return "unconfirmed"
    return "ready" if not marked_at and depot.now < stops[0].leaves_at else "on_way"


def state(depot: Depot, status: TruckStatus) -> Text:
    """Where the truck is, or what is wrong with it."""
    where: dict[str, object] = {}
    if ahead := status.ahead:
        station = names.label_of(depot.db, ahead.station)
        where = {"station": station, "time": depot.calendar.local(ahead.due_at)}
    match status.condition:
        case "broken":
            return _("broken down")
        case "overdue":
            return _("overdue at {station} since {time}", **where)
        case "stopped":
            return _("has stops that will not be made") if status.unserved else _("has no stops left")
        case "silent":
            return _("no word; due at {station} at {time}", **where)
        case "late":
            return _("running late; next {station}, {time}", **where)
        case "unconfirmed":
            return _("route not confirmed")
        case "ready" | "on_way":
            return _("next {station}, {time}", **where)
        case "finished":
            return _("finished")
        case _:
            assert_never(status.condition)


def load(status: TruckStatus) -> Text | None:
    """What is on the truck and, apart from that, what its later trips will take."""
    parts = []
    if status.cargo.aboard:
        parts.append(_("{units} aboard", units=status.cargo.aboard))
    if status.cargo.waiting:
        parts.append(_("{units} at the depot", units=status.cargo.waiting))
    return joined(" · ", parts) if parts else None


def line(depot: Depot, status: TruckStatus) -> Text:
    """The truck's day in one line of a chat."""
    sign = {"broken": "🔧", "overdue": "⚠️", "stopped": "⚠️"}.get(status.condition)
    progress_made = ngettext(
        "Truck {truck}: {marked}/{n} stop, {state}",
        "Truck {truck}: {marked}/{n} stops, {state}",
        len(status.stops),
        truck=status.truck,
        marked=status.marked,
        state=joined(" ", [sign, state(depot, status)]),
    )
    return joined(" · ", [progress_made, load(status)])
