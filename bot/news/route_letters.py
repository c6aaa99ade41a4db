"""A driver's route, laid out for a small phone."""

from collections.abc import Iterator
from datetime import date

from bot.books import cargo
from bot.books.legs import Leg
from bot.depot import names
from bot.depot.state import Depot
from bot.language import Text, _, joined, lines
from bot.mail import Button, Letter, Tap
from bot.planning import loads
from bot.wording.quantities import empties
from storage import network, plans, routes
from storage.deliveries import Delivery
from storage.ledger.statements import HandedOver
from storage.outbox import Priority
from storage.routes import IssuedRoute, IssuedStop, Trip

STOPS_PER_LETTER = 12  # so that each stop's buttons stay near its text
MOST_ADDRESS_CHARACTERS = 120


def route_letters(
    depot: Depot, route: IssuedRoute, priority: Priority, replaces: IssuedRoute | None = None
) -> list[Letter]:
    """Each carries the date and revision, so a copy that arrives twice or late cannot mislead."""
    heading = _heading(depot, route.day, route.truck)
    blocks = list(_blocks(depot, route))
    letters = []
    for start in range(0, len(blocks), STOPS_PER_LETTER):
        end = start + STOPS_PER_LETTER
        buttons = [
            stop_buttons(route, n)
            for n, stop in enumerate(route.stops, 1)
            if start < n <= end and stop.is_due
        ]
        notice = _what_changed(replaces, route) if replaces and not start else None
        text = joined("\n\n", [lines(notice, heading), *blocks[start:end]])
        if end >= len(blocks):
            text = joined("\n\n", [text, _footer(depot, route)])
            if route.confirmed_at is None:
                buttons.insert(0, [Button(_("👍 Got it"), Tap("confirm", route.id))])
        letters.append(Letter(text, buttons, priority, truck=route.truck, asks=True))
    return letters


def _what_changed(old: IssuedRoute, new: IssuedRoute) -> Text:
    def stops(route: IssuedRoute) -> list[list[tuple[str, int]]]:
        return [[(stop.station, stop.units) for stop in trip.stops] for trip in route.trips]

    if stops(old) == stops(new):
        return _("🕒 Your stops are the same. Check the times and what to load.")
    return _("⚠️ Your route has changed. This one replaces it.")


def no_work_letter(depot: Depot, day: date, truck: str, priority: Priority, changed: bool = False) -> Letter:
    """For a driver who has no route that day, or has lost it."""
    rows = [_heading(depot, day, truck)]
    if changed:
        rows.append(_("⚠️ Your route is cancelled. You have no deliveries that day."))
        for leg in cargo.of_truck(depot, day, truck).legs:
            rows += map(_handing, _given_away(leg))
    else:
        rows.append(_("You have no deliveries that day."))
    return Letter(lines(*rows), priority=priority, asks=True)


def no_route_yet_letter(depot: Depot, day: date, truck: str) -> Letter:
    """While the day's gas is not known."""
    news = _("There is no route yet, because the day's gas is not known. You will hear as soon as it is.")
    return Letter(lines(_heading(depot, day, truck), news), priority=Priority.WORK)


def _heading(depot: Depot, day: date, truck: str) -> Text:
    revision = plans.last_revision(depot.db, day)
    if name := network.truck(depot.db, truck).name:
        truck = f"{truck} ({names.clip(name)})"
    return _("🚚 Truck {truck} · {day} · rev. {revision}", truck=truck, day=day, revision=revision)


def _blocks(depot: Depot, route: IssuedRoute) -> Iterator[Text]:
    """One per stop. A trip's first stop brings the trip's heading with it."""
    number = 0
    for trip, heading in zip(route.trips, trip_headings(depot, route), strict=True):
        for stop in trip.stops:
            number += 1
            yield joined("\n\n", [heading if stop is trip.stops[0] else None, stop_text(depot, number, stop)])


def trip_headings(depot: Depot, route: IssuedRoute) -> Iterator[Text]:
    """For each trip: what to load, where, and when to leave."""
    load = cargo.of_truck(depot, route.day, route.truck)
    pick_ups, given = loads.fetched(load), {leg.plan.id: _given_away(leg) for leg in load.legs if leg.plan}
    for count, trip in enumerate(route.trips, 1):
        time = depot.calendar.local(trip.leaves_at)
        if taken := pick_ups.get(trip.id):
            heading = lines(
                _("TRIP {count}: leave at {time}", count=count, time=time), _fetching(trip, taken)
            )
        else:
            heading = _(
                "TRIP {count}: load {units}, leave at {time}", count=count, units=trip.load, time=time
            )
        handed = given.get(trip.id, [])
        heading = lines(heading, *map(_handing, handed))
        spare = trip.load - sum(stop.on_record for stop in trip.stops) - sum(one.units for one in handed)
        if spare > 0 and handed:
            heading = lines(heading, _("Left over after that, for the depot: {units}.", units=spare))
        elif spare > 0:
            heading = lines(heading, _("{units} of them have no stop now: bring them back.", units=spare))
        yield heading


def _given_away(leg: Leg) -> list[HandedOver]:
    return [statement for statement in leg.given_up if isinstance(statement, HandedOver)]


def _handing(handed: HandedOver) -> Text:
    return _("Hand {units} over to truck {truck}.", units=handed.units, truck=handed.taker)


def _fetching(trip: Trip, taken: list[HandedOver]) -> Text:
    """Where to load a trip that takes over another truck's cylinders."""
    rows = [_("Take {units} off truck {truck}.", units=one.units, truck=one.truck) for one in taken]
    at_depot = trip.load - sum(one.units for one in taken)
    if at_depot > 0:
        rows.insert(0, _("Load {units} at the depot.", units=at_depot))
    return lines(*rows)


def stop_text(depot: Depot, number: int, stop: IssuedStop) -> Text:
    """One stop: what to leave and where, or what became of it."""
    station = network.station(depot.db, stop.station)
    title = joined(". ", [number, names.label_on_route(station)])
    if stop.arrived:
        return lines(title, _("✅ {units} delivered", units=stop.arrived))
    if stop.arrived == 0:
        return lines(title, _("❌ not delivered"))
    if stop.is_lost:
        return lines(title, _("❌ cancelled"))
    rows: list[Text | str] = [title]
    rows.append(_("Leave {units}, about {time}", units=stop.units, time=depot.calendar.local(stop.due_at)))
    if stop.collect and stop.collect > stop.units:
        rows.append(_("Collect {empties}", empties=empties(stop.collect)))
    if station.address:
        rows.append(names.clip(station.address, MOST_ADDRESS_CHARACTERS))
    if station.point:
        rows.append("https://maps.google.com/?q={:.5f},{:.5f}".format(*station.point))
    return lines(*rows)


def stop_buttons(route: IssuedRoute, number: int) -> list[Button]:
    """To mark that stop done or skipped."""
    return [
        Button(_("✅ {number} done", number=number), Tap("done", route.id, number)),
        Button(_("❌ Skip {number}", number=number), Tap("skip", route.id, number)),
    ]


def _footer(depot: Depot, route: IssuedRoute) -> Text | None:
    if not network.truck(depot.db, route.truck).in_service:
        return None
    return lines(
        _("Back at the depot about {time}.", time=depot.calendar.local(route.trips[-1].home_at)),
        _("With poor signal, type instead of tapping: /confirm, /done 1, /done 1 80, /skip 1 closed"),
    )


def with_next_stop(depot: Depot, text: Text, last: Delivery) -> Letter:
    """After a mark on the day's route."""
    route = routes.of_truck(depot.db, last.day, last.truck) if isinstance(last, IssuedStop) else None
    if route is None or not isinstance(last, IssuedStop) or last.day < depot.today:
        return Letter(text)
    ahead = [(number, stop) for number, stop in enumerate(route.stops, 1) if stop.is_due]
    if not ahead:
        return Letter(joined("\n\n", [text, _("That was the last stop. Thank you!")]))
    number, stop = min(ahead, key=lambda pair: (pair[1].trip != last.trip, pair[1].id < last.id, pair[0]))
    trip = next(trip for trip in route.trips if trip.id == stop.trip)
    if stop.trip <= last.trip:
        lead = _("Next:")
    elif taken := loads.fetched(cargo.of_truck(depot, route.day, route.truck)).get(trip.id):
        lead = lines(_fetching(trip, taken), _("Next:"))
    else:
        lead = _("Go back to the depot and load {units}. Then:", units=trip.load)
    return Letter(
        joined("\n\n", [text, lines(lead, stop_text(depot, number, stop))]), [stop_buttons(route, number)]
    )
