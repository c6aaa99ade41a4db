"""What went into the books, said back so that a misreading would be seen; and why something did not."""

from collections.abc import Sequence

from bot.books import cargo, counts
from bot.books.statements import NEW, Change, Impossible, Statement, Unsettled
from bot.books.stock import history
from bot.depot import names, schedule
from bot.depot.state import Depot
from bot.language import Text, _, joined, lines
from bot.wording.quantities import cover, cylinders, empties
from storage import facts, network, routes
from storage.deliveries import Delivery
from storage.facts import Fact
from storage.routes import Stop


def stored(depot: Depot, changes: Sequence[Change]) -> Text:
    receipts = [change for change in changes if change.fact and change.fact.kind == "received"]
    others = (change for change in changes if change not in receipts)
    return lines(_receipt(depot, receipts) if receipts else None, *(_one(depot, change) for change in others))


def _one(depot: Depot, change: Change) -> Text:
    if (fact := change.fact) is None:
        return taken_back(depot, change)
    station = names.label_of(depot.db, fact.station) if fact.station else None
    match fact.kind:
        case "count":
            return _count(depot, change, fact)
        case "delivered":
            return _drop(depot, change, fact)
        case "lost":
            return _loss(depot, change, fact)
        case "leftover":
            return _leftover(depot, fact)
        case "missed":
            return _(
                "📝 {station}: noted that truck {truck} has not come. The dispatcher has been told.",
                station=station,
                truck=fact.truck,
            )
        case "collected":
            said = _("✅ {station}: {empties} collected.", station=station, empties=empties(fact.units))
        case _:
            said = _("✅ {station}: {empties}.", station=station, empties=empties(fact.units))
    return lines(said, _replacing(change))


def _replacing(change: Change) -> Text | None:
    is_other = change.old and change.old.units != change.subject.units
    return _("Corrected: it said {units}.", units=change.old.units) if change.old and is_other else None


def _count(depot: Depot, change: Change, fact: Fact) -> Text:
    past, newer, at = change.past, counts.newer_count(depot, fact), depot.calendar.local(fact.at)
    assert past
    is_old = at.date() < depot.today
    return lines(
        _(
            "✅ {station}: {cylinders} ({cover}).",
            station=names.label(past.station),
            cylinders=cylinders(fact.units),
            cover=cover(fact.units, past.use.daily),
        ),
        _("It replaces {stock}.", stock=change.old.units) if change.old else None,
        _("That is the count of {day} at {time}. For today's, send a new message.", day=at.date(), time=at)
        if is_old
        else None,
        _("A later count of {stock} still stands.", stock=newer.units) if newer else None,
        _("The station is marked as closed, so it is left out of plans. If it is open, tell the dispatcher.")
        if past.station.closed
        else None,
        None if is_old or newer or past.station.closed else _which_plan(depot),
        _(
            "⚠️ Up from {stock} with no delivery on record. If some arrived: /received. "
            "If it is a slip: /undo",
            stock=past.last.units,
        )
        if fact.unexplained_rise and past.last
        else None,
    )


def _which_plan(depot: Depot) -> Text:
    day, coming = schedule.open_day(depot), depot.calendar.coming(depot.now)
    if day > coming:
        return _("The plan for {coming} is already made, so this counts for {day}.", coming=coming, day=day)
    return _("It counts for the plan of {day}.", day=day)


def _receipt(depot: Depot, changes: Sequence[Change]) -> Text:
    """The loads of a split delivery are thanked for as one."""
    first = changes[0]
    assert first.after
    delivery, units = first.after, sum(change.subject.units for change in changes)
    is_odd = len(changes) == 1 and delivery.on_record != units
    return lines(
        _(
            "✅ {station}: {cylinders} received on {day}. Thank you.",
            station=names.label_of(depot.db, delivery.station),
            cylinders=cylinders(units),
            day=delivery.day,
        ),
        _replacing(first),
        None
        if not is_odd
        else _("We had {units} on record, so the dispatcher has been told.", units=delivery.on_record)
        if delivery.on_record or delivery.delivered == 0
        else _("That is apart from any planned delivery, so the dispatcher has been told."),
    )


def stop_number(depot: Depot, delivery: Delivery | None) -> int | None:
    route = routes.of_truck(depot.db, delivery.day, delivery.truck) if isinstance(delivery, Stop) else None
    return (
        next((n for n, stop in enumerate(route.stops, 1) if stop.id == delivery.id), None)
        if route and delivery
        else None
    )


def _drop(depot: Depot, change: Change, fact: Fact) -> Text:
    number = stop_number(depot, change.after)
    about = {"number": number, "station": names.label_of(depot.db, fact.station or ""), "units": fact.units}
    planned = change.after.units if change.after else 0
    if number is None:
        said = _("✅ {station}: {units} delivered, outside the route. The dispatcher has been told.", **about)
    elif fact.units:
        said = _("✅ Stop {number}, {station}: {units} delivered.", **about)
    else:
        said = _("❌ Stop {number}, {station}: skipped.", **about)
    return lines(
        said,
        _("The plan was for {units}.", units=planned) if planned and fact.units not in (0, planned) else None,
        _("That is for the route of {day}.", day=fact.day) if fact.day != depot.today else None,
        _replacing(change),
        None if fact.units or fact.note else _("To say why: /skip {number} closed", number=number),
    )


def _loss(depot: Depot, change: Change, fact: Fact) -> Text:
    if fact.station is None:
        said = _(
            "✅ Truck {truck}: {cylinders} written off.", truck=fact.truck, cylinders=cylinders(fact.units)
        )
        return lines(said, _replacing(change))
    past = history(depot, network.station(depot.db, fact.station), depot.now)
    said = _(
        "✅ {station}: {cylinders} written off. That leaves about {stock} full.",
        station=names.label(past.station),
        cylinders=cylinders(fact.units),
        stock=past.stock_at(depot.now),
    )
    return lines(said, _replacing(change))


def _leftover(depot: Depot, fact: Fact) -> Text:
    assert fact.day
    assert fact.truck
    load = cargo.of_fleet(depot, fact.day)[fact.truck]
    said = _(
        "📝 Truck {truck}: {cylinders} left over. The dispatcher has been told.",
        truck=fact.truck,
        cylinders=cylinders(fact.units),
    )
    differs = _(
        "By the stops marked it would be {units}. If one took another number, send the stop and the "
        "number: /done 1 80",
        units=load.aboard,
    )
    return lines(said, None if fact.units in (load.leftover, load.aboard) else differs)


def what(fact: Fact | Statement) -> Text:
    units = fact.units or 0
    return {
        "count": _("{cylinders} in stock", cylinders=cylinders(units)),
        "empties": empties(units),
        "lost": _("{cylinders} lost", cylinders=cylinders(units)),
        "delivered": _("{cylinders} delivered", cylinders=cylinders(units)) if units else _("stop skipped"),
        "received": _("{cylinders} received", cylinders=cylinders(units)),
        "collected": _("{empties} collected", empties=empties(units)),
        "missed": _("the truck has not come"),
        "leftover": _("{cylinders} left over", cylinders=cylinders(units)),
    }[fact.kind]


def taken_back(depot: Depot, change: Change) -> Text:
    old = change.old
    assert old
    place = names.label_of(depot.db, old.station) if old.station else _("Truck {truck}", truck=old.truck)
    said = _("↩️ {place}: taken back: {what}.", place=place, what=what(old))
    if old.kind != "count":
        return lines(said, _("What stands is: {what}.", what=what(change.fact)) if change.fact else None)
    standing = facts.latest(depot.db, "count", old.station or "")
    return lines(
        said,
        _("The count that stands is {stock}.", stock=standing.units)
        if standing
        else _("It has no other count."),
    )


def doubt(depot: Depot, unsettled: Unsettled) -> tuple[Text, list[Text]]:
    """The question, and a label for each of its options."""
    said, figure = unsettled.options[0], unsettled.figure
    place = names.label_of(depot.db, said.station) if said.station else _("Truck {truck}", truck=said.truck)
    match unsettled.doubt:
        case "which_day":
            asking = _(
                "Is that for yesterday, {day}, or for today? Answer “yesterday” or “today”.", day=said.day
            )
            return asking, [_("Yesterday"), _("Today")]
        case "correction":
            asking = _(
                "{place} already has {earlier} on record for {day}. "
                "Does {units} correct that, or is it another delivery? "
                "Answer “correction” or “another”.",
                place=place,
                earlier=figure,
                day=said.day,
                units=said.units,
            )
            return asking, [_("It corrects {units}", units=figure), _("Another delivery")]
        case "renumbered":
            asking = _(
                "The route has changed, and stop {number} is now {place}. Is that the one?",
                number=said.number,
                place=place,
            )
            return asking, [_("Yes")]
        case "early_truck":
            asking = _(
                "Truck {truck} was not due at {place} until later. "
                "Did it bring those {units}? Answer “yes” or “another”.",
                truck=said.truck,
                place=place,
                units=said.units,
            )
            return asking, [_("Yes, truck {truck}", truck=said.truck), _("Another truck")]
    cause = {
        "over_capacity": _("That is more than the {capacity} it can hold.", capacity=figure),
        "unusual": _("That is far more than usual, which is up to {usual}.", usual=figure),
        "over_stock": _("That is more than the {units} that it should have had.", units=figure),
        "same_loss": _(
            "A loss of {units} is on record for that day already, and this would be a second one.",
            units=figure,
        ),
    }[unsettled.doubt]
    asking = joined(" ", [_("{place}: really {what}?", place=place, what=what(said)), cause])
    return asking, [_("Yes, store {stock}", stock=said.units)]


def obstacle(impossible: Impossible) -> Text:
    said, figure = impossible.said, impossible.figure
    too_many = (
        _(
            "Truck {truck} carries {capacity} at most. Check the number and send it again.",
            truck=said.truck,
            capacity=figure,
        )
        if said.truck and said.extra != NEW
        else _("No truck carries more than {capacity}. Check the number and send it again.", capacity=figure)
    )
    no_delivery = (
        _("No delivery there is waiting to be confirmed. /status shows what is planned.")
        if said.kind in ("received", "missed")
        else _(
            "That is not a stop of the route. If you left some there, say where and how many: /delivered "
            "16 80"
        )
    )
    return {
        "no_route": _("There is no route to mark stops on. /route shows what is planned."),
        "no_stop": _("The route of {day} has stops 1 to {last}. Check /route.", day=said.day, last=figure),
        "cancelled": _(
            "Stop {number} was cancelled. If you left some, say how many: /done {number} 80",
            number=said.number or 1,
        ),
        "over_truck": too_many,
        "no_delivery": no_delivery,
        "gone": _("That question is no longer open."),
    }[impossible.obstacle]
