"""Who else hears of a change to the books."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from typing import assert_never

from bot import mail
from bot.books import cargo, counts
from bot.books.submissions import Change
from bot.depot import names
from bot.depot.state import Depot
from bot.language import Text, _, lines
from bot.mail import Letter
from bot.parsing.skips import is_the_trucks_trouble
from bot.wording import loads
from bot.wording.changes import described, place_of
from bot.wording.quantities import cylinders
from storage import days, deliveries, people, questions
from storage.deliveries import Delivery, IssuedStop
from storage.ledger import journal
from storage.ledger import statements as said_as
from storage.ledger.statements import Counted, Lent, Mark, OnTruck, Received, Statement
from storage.outbox import Priority
from storage.people import DISPATCHER, Post
from storage.questions import Question

WORTH_TELLING_MINUTES = 30  # of a delay, to a station


def announce(depot: Depot, changes: Iterable[Change]) -> None:
    """Tell the stations and the dispatchers whatever concerns them."""
    trucks: dict[tuple[date, str], Statement] = {}
    for change in changes:
        if change.is_repeat:
            continue
        subject = change.subject
        if isinstance(subject, Mark | Received | Lent):
            _tell_station(depot, change.before, change.after)
        if change.vacated and change.vacated.received is None:
            _tell_station(depot, None, change.vacated)
        for alert in _alerts(depot, change):
            mail.alert(depot, alert, depot.today)
        trucks |= dict.fromkeys(_loads_touched(change), subject)
    for (day, truck), cause in trucks.items():
        _tell_of_unexplained(depot, day, truck, cause)


def _alerts(depot: Depot, change: Change) -> Iterator[Text]:
    subject, place = change.subject, place_of(depot, change.subject)
    match subject:
        case Counted():
            if counts.is_alarming(depot, change):
                yield _run_out(depot, subject, place)
        case said_as.Delivered() | said_as.Skipped() | Received():
            yield from _of_delivery(depot, place, change.before, change.after)
        case said_as.NotCome():
            if change.new and isinstance(change.after, IssuedStop):
                yield _not_come(depot, place, change.after)
        case Lent() if change.after and change.after.disputed:
            yield from _of_delivery(
                depot, names.label_of(depot.db, subject.taker), change.before, change.after
            )
        case said_as.Lost() | said_as.LeftOver() | said_as.Sold() | said_as.HandedOver() | Lent():
            if not _is_by_a_dispatcher(depot, subject):
                yield _passed_on(depot, place, change)
        case said_as.Returned():
            if change.new:
                yield from _of_close(depot, place, subject)
        case said_as.EmptiesCounted() | said_as.Collected() | said_as.Loaded():
            pass  # news only if the truck's figures then fail to add up
        case said_as.Filled() | said_as.YardCounted():
            pass  # a dispatcher's own
        case _:
            assert_never(subject)


def _of_close(depot: Depot, truck: Text, close: said_as.Returned) -> Iterator[Text]:
    load = cargo.of_truck(depot, close.day, close.truck)
    if loads.stops_cut_short(load, close) and not _is_by_a_dispatcher(depot, close):
        yield _(
            "📦 {place}: {what}. Its unmarked stops cannot all have had what was planned.",
            place=truck,
            what=described(depot, close),
        )


def _passed_on(depot: Depot, place: Text, change: Change) -> Text:
    new, old = change.new, change.old
    return lines(
        _("📦 {place}: {what}.", place=place, what=described(depot, new)) if new else None,
        f"“{new.note}”" if isinstance(new, said_as.Lost) and new.note else None,
        _("↩️ {place}: taken back: {what}.", place=place, what=described(depot, old)) if old else None,
    )


def _not_come(depot: Depot, station: Text, stop: IssuedStop) -> Text:
    return _(
        "⏰ {station} says that truck {truck}, due at {time}, has not come. Its {units} are not counted. "
        "If the truck is stopped: /truck {truck} off",
        station=station,
        truck=stop.truck,
        time=depot.calendar.local(stop.due_at),
        units=stop.units,
    )


def _is_by_a_dispatcher(depot: Depot, statement: Statement) -> bool:
    return not statement.person or DISPATCHER in people.posts(depot.db, statement.person)


def _loads_touched(change: Change) -> Iterator[tuple[date, str]]:
    subject = change.subject
    if isinstance(subject, OnTruck) and subject.truck:
        yield subject.day, subject.truck
    if isinstance(subject, said_as.HandedOver):
        yield subject.day, subject.taker
    for delivery in (change.before, change.after, change.vacated):
        if delivery and delivery.truck:
            yield delivery.day, delivery.truck


def _tell_of_unexplained(depot: Depot, day: date, truck: str, cause: Statement) -> None:
    """Each new figure of what a truck's day leaves unexplained is told once, and so is its settling."""
    db, flag = depot.db, f"unexplained {truck}"
    was_flagged = days.is_done(db, day, flag)
    if not was_flagged and not journal.is_gate_told(db, day, truck):
        return
    load = cargo.of_truck(depot, day, truck)
    missing = load.reckoning.missing
    if not (missing or was_flagged) or days.is_done(db, day, f"{flag} {missing}"):
        return
    days.mark_done(db, day, flag)
    days.mark_done(db, day, f"{flag} {missing}")
    if missing:
        heading = _("⚖️ Truck {truck} does not add up for {day}.", truck=truck, day=day)
    else:
        heading = _("⚖️ Truck {truck} now adds up for {day}.", truck=truck, day=day)
    text = lines(heading, loads.balance(load), loads.unexplained(load))
    for person in people.reachable(db, DISPATCHER):
        has_just_read_it = person.id == cause.person and isinstance(cause, said_as.Loaded | said_as.Returned)
        if not has_just_read_it:
            mail.write_to(depot, person, Letter(text, priority=Priority.WORK))


def _run_out(depot: Depot, count: Counted, station: Text) -> Text:
    if (stop := counts.overdue_stop(depot, count.station)) is None:
        return _("🚨 {station} has run out, and no truck is due there. To send one: /replan", station=station)
    return _(
        "🚨 {station} has run out. Truck {truck} was due at {time} with {units}, and has not marked the "
        "stop.",
        station=station,
        truck=stop.truck,
        time=depot.calendar.local(stop.due_at),
        units=stop.units,
    )


def _of_delivery(
    depot: Depot, station: Text, before: Delivery | None, after: Delivery | None
) -> Iterator[Text]:
    delivery = after or before
    assert delivery
    about: dict[str, object] = {
        "station": station,
        "truck": delivery.truck or "?",
        "day": delivery.day,
        "planned": delivery.units,
    }
    if after is None:
        yield _("↩️ The unplanned delivery to {station} on {day} is taken back.", **about)
        return
    if after.lender:
        if after.disputed:
            yield _(
                "⚖️ {station} received {received} on {day}, but {lender} says that it lent {lent}.",
                received=after.received,
                lender=names.label_of(depot.db, after.lender),
                lent=after.delivered,
                **about,
            )
        return
    if turn := _turn_of_events(before, after, about):
        yield turn
    is_new_figure = before is None or before.arrived != after.arrived
    if not isinstance(after, IssuedStop) and not after.disputed and is_new_figure:
        yield _off_plan(depot, after, about)
    elif dispute := _dispute(before, after, about):
        yield dispute


def _turn_of_events(before: Delivery | None, after: Delivery, about: dict[str, object]) -> Text | None:
    """A skip, its undoing, or a truck that has come after all."""
    was_skipped = before is not None and before.delivered == 0
    if after.delivered == 0:
        if before and was_skipped and before.note == after.note:
            return None
        is_covered = isinstance(after, IssuedStop) and bool(after.covered_by)
        is_still_owed = is_the_trucks_trouble(after.note) and not is_covered
        return lines(
            _("❌ Truck {truck} skipped {station}: {planned} not delivered.", **about),
            f"“{after.note}”" if after.note else None,
            _("To send another truck: /replan") if is_still_owed else None,
        )
    if was_skipped and after.delivered:
        return _(
            "✅ Correction: truck {truck} did deliver {units} to {station} on {day}.",
            units=after.delivered,
            **about,
        )
    if was_skipped:
        return _("↩️ Correction: truck {truck} has not skipped {station} after all.", **about)
    if isinstance(before, IssuedStop) and before.doubted and after.arrived:
        return _("✅ Truck {truck} has reached {station} after all.", **about)
    return None


def _stood_in_for(depot: Depot, delivery: Delivery) -> IssuedStop | None:
    """The other truck's stop that it was made in place of."""
    if delivery.drop is None:
        return None
    there = deliveries.of_day(depot.db, delivery.station, delivery.day)
    return next(
        (stop for stop in there if isinstance(stop, IssuedStop) and stop.stand_in == delivery.drop), None
    )


def _off_plan(depot: Depot, delivery: Delivery, about: dict[str, object]) -> Text:
    if delivery.truck is None:
        return _(
            "📦 Outside the plan: {station} received {units} on {day}. Any planned stop there still stands.",
            units=delivery.arrived,
            **about,
        )
    left = _(
        "📦 Outside the plan: truck {truck} left {units} at {station} on {day}.",
        units=delivery.arrived,
        **about,
    )
    stop = _stood_in_for(depot, delivery)
    if stop is None or stop.drop:
        return left
    instead = _(
        "They take the place of the {units} of truck {truck}, which count only if that stop is marked.",
        units=stop.units,
        truck=stop.truck,
    )
    return lines(left, instead)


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
    """It is asked to confirm the giver's word, unless it has given its own."""
    delivery = after or before
    assert delivery
    stop, extra = delivery.link
    topic = f"receipt {stop}" if stop else f"receipt extra {extra}"
    units = after.delivered if after else None
    has_new_figure = units != (before.delivered if before else None)
    has_lost_its_word = before is not None and before.receipt is not None and delivery.receipt is None
    is_news = has_new_figure or (bool(units) and has_lost_its_word)
    if is_news or (after and after.receipt):
        questions.close(depot.db, topic)
    is_loan_denied = delivery.lender is not None and units == 0
    if not is_news or (delivery.receipt and not is_loan_denied):
        return

    text = _word_to_station(depot, delivery, units)
    said = {"kind": "received", "units": units, "station": delivery.station, "day": str(delivery.day)}
    said |= {"stop": stop, "extra": extra}
    for person in people.reachable(depot.db, Post("station", delivery.station)):
        letter = Letter(text)
        if units:
            question = Question(person.id, "receipt", topic, [said], depot.now, figure=said)
            letter = mail.yes_or_no(depot, question, text, _("✅ Yes, {units}", units=units))
        mail.write_to(depot, person, replace(letter, priority=Priority.NOTICE))


def _word_to_station(depot: Depot, delivery: Delivery, units: int | None) -> Text:
    """With no units, the giver's word has been taken back."""
    about = {"station": names.label_of(depot.db, delivery.station), "truck": delivery.truck or "?"}
    earlier = _("That was on {day}.", day=delivery.day) if delivery.day != depot.today else None
    if delivery.lender:
        lender = names.label_of(depot.db, delivery.lender)
        if not units:
            return _(
                "{station}: {lender} has taken back its word that it lent you gas.", lender=lender, **about
            )
        asking = _(
            "{station}: {lender} says it lent you {cylinders}. Is that right?",
            lender=lender,
            cylinders=cylinders(units),
            **about,
        )
        return lines(asking, earlier)
    if units is None:
        return _("{station}: the driver marked your stop by mistake. /status shows what is planned.", **about)
    if units == 0:
        return lines(
            _("{station}: truck {truck} could not deliver. The dispatcher has been told.", **about), earlier
        )
    asking = _(
        "{station}: truck {truck} says it left {cylinders}. Is that right?",
        cylinders=cylinders(units),
        **about,
    )
    return lines(asking, earlier)


def announce_delay(depot: Depot, moved: Sequence[tuple[IssuedStop, IssuedStop]]) -> None:
    """Tells each station whose truck is now expected at a time that is different enough."""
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
    """Tells a station's staff that its new place is stored, and returns what they were told."""
    news = _("📍 The new place of {station} is stored.", station=names.label_of(depot.db, station))
    mail.tell(depot, Post("station", station), Letter(news))
    return news
