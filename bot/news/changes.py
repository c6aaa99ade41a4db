"""Who else hears of a change to the books."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from bot import mail
from bot.books import counts
from bot.books.statements import Change
from bot.depot import names
from bot.depot.state import Depot
from bot.language import Text, _, lines
from bot.mail import Letter
from bot.parsing.skips import is_the_trucks_trouble
from bot.wording.changes import what
from bot.wording.quantities import cylinders
from storage import people, questions
from storage.deliveries import Delivery
from storage.facts import Fact
from storage.outbox import Priority
from storage.people import DISPATCHER, Post
from storage.questions import Question
from storage.routes import Stop

WORTH_TELLING_MINUTES = 30  # of a delay, to a station


def announce(depot: Depot, changes: Iterable[Change]) -> None:
    for change in changes:
        if change.fact is not None and change.fact is change.old:
            continue
        if change.subject.kind in ("delivered", "received"):
            _tell_station(depot, change.before, change.after)
        if change.vacated and change.vacated.received is None:
            _tell_station(depot, None, change.vacated)
        for alert in _alerts(depot, change):
            mail.alert(depot, alert)


def _alerts(depot: Depot, change: Change) -> Iterator[Text]:
    fact = change.subject
    place = names.label_of(depot.db, fact.station) if fact.station else _("Truck {truck}", truck=fact.truck)
    if counts.is_alarming(depot, change):
        yield _run_out(depot, fact, place)
    elif fact.kind in ("delivered", "received"):
        yield from _of_delivery(place, change.before, change.after)
    elif fact.kind == "missed" and change.fact and isinstance(stop := change.after, Stop):
        yield _(
            "⏰ {station} says that truck {truck}, due at {time}, has not come. Its {units} are not counted. "
            "If the truck is stopped: /truck {truck} off",
            station=place,
            truck=stop.truck,
            time=depot.calendar.local(stop.due_at),
            units=stop.units,
        )
    elif fact.kind in ("lost", "leftover") and not _is_by_a_dispatcher(depot, fact):
        yield lines(
            _("📦 {place}: {what}.", place=place, what=what(fact)) if change.fact else None,
            f"“{fact.note}”" if fact.note and change.fact else None,
            _("↩️ {place}: taken back: {what}.", place=place, what=what(change.old)) if change.old else None,
        )


def _is_by_a_dispatcher(depot: Depot, fact: Fact) -> bool:
    return fact.person is None or DISPATCHER in people.posts(depot.db, fact.person)


def _run_out(depot: Depot, fact: Fact, station: Text) -> Text:
    if (stop := counts.overdue_stop(depot, fact.station or "")) is None:
        return _("🚨 {station} has run out, and no truck is due there. To send one: /replan", station=station)
    return _(
        "🚨 {station} has run out. Truck {truck} was due at {time} with {units}, and has not marked the "
        "stop.",
        station=station,
        truck=stop.truck,
        time=depot.calendar.local(stop.due_at),
        units=stop.units,
    )


def _of_delivery(station: Text, before: Delivery | None, after: Delivery | None) -> Iterator[Text]:
    delivery = after or before
    assert delivery
    about = {
        "station": station,
        "truck": delivery.truck or "?",
        "day": delivery.day,
        "planned": delivery.units,
    }
    if after is None:
        yield _("↩️ The unplanned delivery to {station} on {day} is taken back.", **about)
        return
    was_skipped = before is not None and before.delivered == 0
    if after.delivered == 0 and not (before and was_skipped and before.note == after.note):
        yield lines(
            _("❌ Truck {truck} skipped {station}: {planned} not delivered.", **about),
            f"“{after.note}”" if after.note else None,
            _("To send another truck: /replan") if is_the_trucks_trouble(after.note) else None,
        )
    elif was_skipped and after.delivered:
        yield _(
            "✅ Correction: truck {truck} did deliver {units} to {station} on {day}.",
            units=after.delivered,
            **about,
        )
    elif was_skipped and after.delivered is None:
        yield _("↩️ Correction: truck {truck} has not skipped {station} after all.", **about)
    elif isinstance(before, Stop) and before.doubted and after.arrived:
        yield _("✅ Truck {truck} has reached {station} after all.", **about)
    if (
        not isinstance(after, Stop)
        and not after.disputed
        and (before is None or before.arrived != after.arrived)
    ):
        yield (
            _(
                "📦 Outside the plan: truck {truck} left {units} at {station} on {day}.",
                units=after.arrived,
                **about,
            )
            if after.truck
            else _(
                "📦 Outside the plan: {station} received {units} on {day}. "
                "Any planned stop there still stands.",
                units=after.arrived,
                **about,
            )
        )
    elif dispute := _dispute(before, after, about):
        yield dispute


def _dispute(before: Delivery | None, after: Delivery, about: dict[str, object]) -> Text | None:
    about = about | {"received": after.received, "delivered": after.delivered}
    if after.received is None or (
        before and (before.delivered, before.received) == (after.delivered, after.received)
    ):
        return None
    if after.disputed:
        return _("⚖️ {station} received {received} on {day}, but truck {truck} says {delivered}.", **about)
    if after.delivered is None and after.units not in (0, after.received):
        return _("⚖️ {station} received {received} on {day}; truck {truck} was to leave {planned}.", **about)
    if before and before.disputed and after.delivered is not None:
        return _("⚖️ {station} and truck {truck} now agree on {received} for {day}.", **about)
    return None


def _tell_station(depot: Depot, before: Delivery | None, after: Delivery | None) -> None:
    """It is asked to confirm the driver's word, unless it has given its own."""
    delivery = after or before
    assert delivery
    stop, extra = delivery.link
    topic, units = f"receipt {stop or f'extra {extra}'}", after.delivered if after else None
    is_news = units != (before.delivered if before else None)
    is_news |= bool(units and before and before.received is not None and delivery.received is None)
    if is_news or (after and after.received is not None):
        questions.close(depot.db, topic)
    if not is_news or delivery.received is not None:
        return
    about = {"station": names.label_of(depot.db, delivery.station), "truck": delivery.truck or "?"}
    said = {"kind": "received", "units": units, "station": delivery.station, "day": str(delivery.day)}
    said |= {"stop": stop, "extra": extra}
    earlier = _("That was on {day}.", day=delivery.day) if delivery.day != depot.today else None
    for person in people.reachable(depot.db, Post("station", delivery.station)):
        if units:
            text = lines(
                _(
                    "{station}: truck {truck} says it left {cylinders}. Is that right?",
                    cylinders=cylinders(units),
                    **about,
                ),
                earlier,
            )
            question = Question(person.id, "receipt", topic, [said], depot.now, figure=said)
            letter = mail.yes_or_no(depot, question, text, _("✅ Yes, {units}", units=units))
        elif units == 0:
            letter = Letter(
                lines(
                    _("{station}: truck {truck} could not deliver. The dispatcher has been told.", **about),
                    earlier,
                )
            )
        else:
            letter = Letter(
                _(
                    "{station}: the driver marked your stop by mistake. /status shows what is planned.",
                    **about,
                )
            )
        mail.write_to(depot, person, replace(letter, priority=Priority.NOTICE))


def announce_delay(depot: Depot, moved: Sequence[tuple[Stop, Stop]]) -> None:
    for was, stop in moved:
        if abs((stop.due_at - was.due_at).total_seconds()) >= 60 * WORTH_TELLING_MINUTES:
            text = _(
                "🕑 {station}: truck {truck} is now expected about {time}.",
                station=names.label_of(depot.db, stop.station),
                truck=stop.truck,
                time=depot.calendar.local(stop.due_at),
            )
            mail.tell(depot, Post("station", stop.station), Letter(text, priority=Priority.NOTICE))


def announce_place(depot: Depot, station: str) -> Text:
    """Returns what its staff were told."""
    news = _("📍 The new place of {station} is stored.", station=names.label_of(depot.db, station))
    mail.tell(depot, Post("station", station), Letter(news))
    return news
