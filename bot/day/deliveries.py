"""What became of each stop, in the driver's word and the station's."""

from datetime import datetime

from bot.day.stock import cylinders
from bot.depot import mail, names
from bot.depot.mail import Button, Letter, Tap
from bot.depot.state import Depot
from bot.language import Refusal, Text, _, lines
from storage import network, routes
from storage.outbox import Priority
from storage.people import Post
from storage.routes import Stop

MOST_NOTE_CHARACTERS = 200


def mark(depot: Depot, stop: Stop, units: int, at: datetime, note: str = "") -> None:
    """The driver's word; no units means skipped. A correction keeps the first mark's time."""
    _refuse_more_than_a_truck(depot, stop, units)
    note = names.clip(note, MOST_NOTE_CHARACTERS)
    first_at = stop.delivered_at if stop.delivered and units else at
    routes.mark_delivered(depot.db, stop.id, units, first_at, note or (None if units else stop.note))
    if units == stop.delivered:
        if note and note != stop.note:
            _report_skip(depot, stop, note)
        return
    if not units:
        _report_skip(depot, stop, note)
    if stop.received is None:
        mail.tell(depot, Post("station", stop.station), _receipt_request(depot, stop, units))
    _compare(depot, stop, units, stop.received)


def unmark(depot: Depot, stop: Stop) -> None:
    routes.mark_delivered(depot.db, stop.id, None, None, None)
    news = _(
        "{station}: the driver marked your stop by mistake. The truck is still to come.",
        station=names.label_of(depot.db, stop.station),
    )
    if stop.received is None:
        mail.tell(depot, Post("station", stop.station), Letter(news, priority=Priority.NOTICE))


def receive(depot: Depot, stop: Stop, units: int, at: datetime) -> Text:
    """The station's word."""
    _refuse_more_than_a_truck(depot, stop, units)
    routes.mark_received(depot.db, stop.id, units, stop.received_at or at)
    if units != stop.received:
        _compare(depot, stop, stop.delivered, units)
    said = stop.units if stop.delivered is None else stop.delivered
    return lines(
        _(
            "✅ {station}: {cylinders} received on {day}. Thank you.",
            station=names.label_of(depot.db, stop.station),
            cylinders=cylinders(units),
            day=stop.day,
        ),
        _("We had {units} on record, so the dispatcher has been told.", units=said)
        if said != units
        else None,
    )


def _refuse_more_than_a_truck(depot: Depot, stop: Stop, units: int) -> None:
    (capacity,) = (truck.capacity for truck in network.trucks(depot.db) if truck.id == stop.truck)
    if units > max(capacity, stop.units):
        raise Refusal(
            _(
                "Truck {truck} carries {capacity} at most. Check the number and send it again.",
                truck=stop.truck,
                capacity=capacity,
            )
        )


def _report_skip(depot: Depot, stop: Stop, note: str) -> None:
    text = _(
        "❌ Truck {truck} skipped {station}: {units} not delivered.",
        truck=stop.truck,
        station=names.label_of(depot.db, stop.station),
        units=stop.units,
    )
    mail.alert(depot, lines(text, f"“{note}”" if note else None))


def _receipt_request(depot: Depot, stop: Stop, units: int) -> Letter:
    station = names.label_of(depot.db, stop.station)
    if not units:
        text = _(
            "{station}: truck {truck} could not deliver. The dispatcher has been told.",
            station=station,
            truck=stop.truck,
        )
        return Letter(text, priority=Priority.NOTICE)
    text = _(
        "{station}: truck {truck} says it left {cylinders}. "
        "Is that right? You can also type /received and the number.",
        station=station,
        truck=stop.truck,
        cylinders=cylinders(units),
    )
    agree = Button(_("✅ Yes, {units}", units=units), Tap("received", stop.id, units))
    return Letter(text, [[agree, Button(_("Another number"), Tap("dispute", stop.id))]], Priority.NOTICE)


def _compare(depot: Depot, stop: Stop, delivered: int | None, received: int | None) -> None:
    facts = {
        "station": names.label_of(depot.db, stop.station),
        "truck": stop.truck,
        "day": stop.day,
        "received": received,
    }
    if received is None:
        return
    if delivered is None and received != stop.units:
        text = _(
            "⚖️ {station} received {received} on {day}; truck {truck} was to leave {planned}.",
            planned=stop.units,
            **facts,
        )
    elif delivered not in (None, received):
        text = _(
            "⚖️ {station} received {received} on {day}, but truck {truck} says {delivered}.",
            delivered=delivered,
            **facts,
        )
    elif stop.disputed:
        text = _("⚖️ {station} and truck {truck} now agree on {received} for {day}.", **facts)
    else:
        return
    mail.alert(depot, text)
