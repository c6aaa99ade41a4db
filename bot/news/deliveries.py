"""What became of each stop, in the driver's word and the station's."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

from bot import mail
from bot.depot import names
from bot.depot.state import Depot
from bot.language import Refusal, Text, _, lines
from bot.mail import Letter
from bot.wording.quantities import cylinders
from storage import network, people, questions, routes
from storage.outbox import Priority
from storage.people import Post
from storage.questions import Question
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
        _ask_station(depot, stop, units)
    _compare(depot, stop, units, stop.received)


def unmark(depot: Depot, stop: Stop) -> None:
    routes.mark_delivered(depot.db, stop.id, None, None, None)
    questions.close(depot.db, _topic(stop))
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
    questions.close(depot.db, _topic(stop))
    if units != stop.received:
        _compare(depot, stop, stop.delivered, units)
    return lines(
        _thanks(depot, stop, units),
        _("We had {units} on record, so the dispatcher has been told.", units=stop.on_record)
        if stop.on_record != units
        else None,
    )


def receive_together(depot: Depot, loads: Sequence[tuple[Stop, int]], at: datetime) -> Text:
    """The station's word for a whole split delivery, which booked to one stop would count the rest twice."""
    for stop, units in loads:
        receive(depot, stop, units, at)
    return _thanks(depot, loads[0][0], sum(units for _stop, units in loads))


def _thanks(depot: Depot, stop: Stop, units: int) -> Text:
    return _(
        "✅ {station}: {cylinders} received on {day}. Thank you.",
        station=names.label_of(depot.db, stop.station),
        cylinders=cylinders(units),
        day=stop.day,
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


def _ask_station(depot: Depot, stop: Stop, units: int) -> None:
    facts = {"station": names.label_of(depot.db, stop.station), "truck": stop.truck}
    questions.close(depot.db, _topic(stop))
    for person in people.reachable(depot.db, Post("station", stop.station)):
        letter = Letter(
            _("{station}: truck {truck} could not deliver. The dispatcher has been told.", **facts)
        )
        if units:
            text = _(
                "{station}: truck {truck} says it left {cylinders}. Is that right?",
                cylinders=cylinders(units),
                **facts,
            )
            question = Question(
                person.id, "receipt", _topic(stop), [{"stop": stop.id, "units": units}], depot.now
            )
            letter = mail.yes_or_no(depot, question, text, _("✅ Yes, {units}", units=units))
        mail.write_to(depot, person, replace(letter, priority=Priority.NOTICE))


def _topic(stop: Stop) -> str:
    return f"receipt {stop.id}"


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
