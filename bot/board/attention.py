"""What the dispatcher should look at now, the most pressing first."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date, timedelta
from typing import Literal, NamedTuple

from flask import url_for

from bot.board.cover import Cover
from bot.books import progress
from bot.depot import names, schedule
from bot.depot.state import Depot
from bot.language import Text, _, joined, ngettext
from bot.planning.day_plan import DayPlan
from storage import outbox
from storage.ledger import journal
from storage.ledger.statements import Counted
from storage.routes import Route, Stop

MOST_NAMED = 12
SLOW_MAIL = timedelta(minutes=2)


class Concern(NamedTuple):
    weight: Literal["alarm", "warning"]
    text: Text
    link: str | None = None


def of_day(
    depot: Depot, covers: Sequence[Cover], fleet: Mapping[str, Route], day_plan: DayPlan | None
) -> list[Concern]:
    labels = {cover.station.id: cover.label for cover in covers}
    found = [
        *_of_the_office(depot),
        *(concern for route in fleet.values() for concern in _of_route(depot, route, labels)),
        *_of_drivers(fleet, day_plan.driverless if day_plan else frozenset()),
        *_of_stations(depot, covers, fleet),
    ]
    return sorted(found, key=lambda concern: concern.weight != "alarm")


def _plan_link(day: date) -> str:
    return url_for("plan.show", day=day)


def _of_the_office(depot: Depot) -> Iterator[Concern]:
    calendar, day = depot.calendar, schedule.to_send(depot, depot.now)
    if schedule.is_held(depot, day):
        yield Concern("alarm", _("The plan for {day} waits for your approval.", day=day), _plan_link(day))
    elif calendar.cutoff(day) + SLOW_MAIL < depot.now and schedule.open_day(depot) == day:
        yield Concern("alarm", _("There is no plan for {day} yet.", day=day), _plan_link(day))
    if (waiting := outbox.first(depot.db)) and waiting[1].queued_at + SLOW_MAIL < depot.now:
        text = _("Messages are waiting: the bot is stopped or has no internet. Phone whoever must know now.")
        yield Concern("alarm", text)


def _of_route(depot: Depot, route: Route, labels: Mapping[str, Text]) -> Iterator[Concern]:
    def about(stop: Stop) -> dict[str, object]:
        station = labels.get(stop.station, stop.station)
        return {"truck": route.truck, "station": station, "time": depot.calendar.local(stop.due_at)}

    if late := progress.overdue(depot, route):
        yield Concern("alarm", _("Truck {truck} is overdue at {station} since {time}.", **about(late)))
    if lost := sum(stop.is_lost and stop.units > 0 for stop in route.stops):
        text = ngettext(
            "Truck {truck} will not make {n} stop. Plan the rest of the day again.",
            "Truck {truck} will not make {n} stops. Plan the rest of the day again.",
            lost,
            truck=route.truck,
        )
        yield Concern("alarm", text, _plan_link(route.day))
    for stop in route.stops:
        if stop.disputed:
            figures = {"received": stop.received, "delivered": stop.delivered}
            text = _(
                "{station} received {received}, but truck {truck} says {delivered}.", **about(stop), **figures
            )
            yield Concern("warning", text)
        elif stop.delivered == 0:
            why = f"“{stop.note}”" if stop.note else None
            yield Concern("warning", joined(" ", [_("Truck {truck} skipped {station}.", **about(stop)), why]))
        elif stop.doubted and stop == next((s for s in route.stops if s.is_due), None):
            yield Concern(
                "alarm", _("Truck {truck}, due at {station} at {time}, has not come.", **about(stop))
            )


def _of_drivers(fleet: Mapping[str, Route], driverless: frozenset[str]) -> Iterator[Concern]:
    silent = [t for t, r in fleet.items() if not r.confirmed_at and any(stop.is_due for stop in r.stops)]
    for heading, trucks in (
        (_("Trucks with no driver in the chat"), [truck for truck in silent if truck in driverless]),
        (_("Trucks that have not confirmed their route"), [t for t in silent if t not in driverless]),
    ):
        if trucks:
            yield Concern("warning", joined(": ", [heading, names.listing(trucks, MOST_NAMED)]))


def _of_stations(depot: Depot, covers: Sequence[Cover], fleet: Mapping[str, Route]) -> Iterator[Concern]:
    def named(weight: Literal["alarm", "warning"], heading: Text, some: list[Cover]) -> Iterator[Concern]:
        if some:
            listed = names.listing((names.short_label(cover.station) for cover in some), MOST_NAMED)
            yield Concern(weight, joined(": ", [heading, listed]), url_for("stations.index", sort="cover"))

    def has_risen(cover: Cover) -> bool:
        return bool((last := journal.latest(depot.db, Counted, cover.station.id)) and last.unexplained_rise)

    awaiting = {stop.station for route in fleet.values() for stop in route.stops if stop.is_due}
    selling = sorted((cover for cover in covers if cover.level != "closed"), key=lambda c: c.urgency)
    low = [cover for cover in selling if cover.level in ("empty", "low")]
    yield from named(
        "alarm",
        _("Stations under one day of cover, with no truck due"),
        [cover for cover in low if cover.station.id not in awaiting],
    )
    yield from named(
        "warning",
        _("Stations under one day of cover, waiting for their truck"),
        [cover for cover in low if cover.station.id in awaiting],
    )
    yield from named(
        "warning", _("Stations whose count rose with no delivery"), [*filter(has_risen, selling)]
    )
    yield from named(
        "warning", _("Stations with no place on the map"), [c for c in selling if not c.station.point]
    )
