"""What went into the books, said back so that a misreading would be seen."""

from collections.abc import Sequence
from dataclasses import replace
from typing import assert_never

from bot.books import counts, filing
from bot.books.stock import history
from bot.books.submissions import Change, Submission
from bot.depot import BOARD, names, schedule
from bot.depot.state import Depot
from bot.language import Text, _, joined, lines, ngettext
from bot.wording import loads
from bot.wording.quantities import cover, cylinders, empties
from storage import network, routes
from storage.deliveries import Delivery, IssuedStop
from storage.ledger import journal
from storage.ledger import statements as said_as
from storage.ledger.statements import Counted, Lost, Mark, Received, Returned, Statement


def stored(depot: Depot, changes: Sequence[Change]) -> Text:
    """The reply to whoever told them. The loads of a split delivery are thanked for as one."""
    receipts = [change for change in changes if isinstance(change.new, Received)]
    others = (change for change in changes if not isinstance(change.new, Received))
    return lines(_receipt(depot, receipts) if receipts else None, *(_one(depot, change) for change in others))


def _one(depot: Depot, change: Change) -> Text:
    new = change.new
    if new is None:
        return taken_back(depot, change)
    place = place_of(depot, new)
    match new:
        case Counted():
            return _count(depot, change, new)
        case said_as.Delivered() | said_as.Skipped():
            return _drop(depot, change, new)
        case Received():
            return _receipt(depot, [change])
        case said_as.NotCome():
            said = _(
                "📝 {station}: noted that truck {truck} has not come. The dispatcher has been told.",
                station=place,
                truck=new.truck,
            )
        case Lost():
            said = _loss(depot, new)
        case said_as.Loaded():
            said = loads.loaded(depot, new)
        case Returned():
            said = loads.returned(depot, new)
        case said_as.LeftOver():
            said = loads.left_over(depot, new)
        case said_as.Filled():
            said = loads.filled(depot, new)
        case said_as.YardCounted():
            said = loads.yard(depot, new)
        case (
            said_as.Lent()
            | said_as.Sold()
            | said_as.EmptiesCounted()
            | said_as.Collected()
            | said_as.HandedOver()
        ):
            told = (
                _("The dispatcher has been told.")
                if isinstance(new, said_as.Sold) and new.author != BOARD
                else None
            )
            said = joined(" ", [_("✅ {place}: {what}.", place=place, what=described(depot, new)), told])
        case _:
            assert_never(new)
    return lines(said, _replacing(change))


def _replacing(change: Change) -> Text | None:
    if change.old is None or change.old.units == change.subject.units:
        return None
    if isinstance(change.old, said_as.Skipped):
        return _("Corrected: it was marked as skipped.")
    return _("Corrected: it said {units}.", units=change.old.units)


def _count(depot: Depot, change: Change, count: Counted) -> Text:
    past = change.past
    if past is None:  # it stands again, now that its correction is taken back
        return taken_back(depot, change)
    newer, at = counts.newer_count(depot, count), depot.calendar.local(count.at)
    is_old = at.date() < depot.today
    rows = [
        _(
            "✅ {station}: {cylinders} ({cover}).",
            station=names.label(past.station),
            cylinders=cylinders(count.units),
            cover=cover(count.units, past.use.daily),
        )
    ]
    if change.old:
        rows.append(_("It replaces {stock}.", stock=change.old.units))
    if is_old:
        when = {"day": at.date(), "time": at}
        rows.append(_("That is the count of {day} at {time}. For today's, send a new message.", **when))
    if newer:
        rows.append(_("A later count of {stock} still stands.", stock=newer.units))
    if past.station.closed:
        rows.append(
            _(
                "The station is marked as closed, so it is left out of plans. "
                "If it is open, tell the dispatcher."
            )
        )
    elif not is_old and not newer:
        rows.append(_which_plan(depot))
    if count.unexplained_rise and past.last:
        rise = _(
            "⚠️ Up from {stock} with no delivery on record. If some arrived: /received. "
            "If it is a slip: /undo",
            stock=past.last.units,
        )
        rows.append(rise)
    return lines(*rows)


def _which_plan(depot: Depot) -> Text:
    day, coming = schedule.open_day(depot), depot.calendar.coming(depot.now)
    if day > coming:
        return _("The plan for {coming} is already made, so this counts for {day}.", coming=coming, day=day)
    return _("It counts for the plan of {day}.", day=day)


def _receipt(depot: Depot, changes: Sequence[Change]) -> Text:
    first = changes[0]
    assert first.after
    delivery, units = first.after, sum(change.subject.units for change in changes)
    thanks = _(
        "✅ {station}: {cylinders} received on {day}. Thank you.",
        station=names.label_of(depot.db, delivery.station),
        cylinders=cylinders(units),
        day=delivery.day,
    )
    if len(changes) > 1 or delivery.on_record == units:
        remark = None
    elif delivery.drop or delivery.units:
        remark = _("We had {units} on record, so the dispatcher has been told.", units=delivery.on_record)
    else:
        remark = _("That is apart from any planned delivery, so the dispatcher has been told.")
    loan = None
    if delivery.lender:
        loan = _("That is the loan from {station}.", station=names.label_of(depot.db, delivery.lender))
    return lines(thanks, loan, _replacing(first), remark)


def stop_number(depot: Depot, delivery: Delivery | None) -> int | None:
    """Its number on the driver's route. None for a delivery outside the plan."""
    if not isinstance(delivery, IssuedStop):
        return None
    route = routes.of_truck(depot.db, delivery.day, delivery.truck)
    return [stop.id for stop in route.stops].index(delivery.id) + 1 if route else None


def _drop(depot: Depot, change: Change, mark: Mark) -> Text:
    number = stop_number(depot, change.after)
    about = {"number": number, "station": names.label_of(depot.db, mark.station), "units": mark.units}
    planned = change.after.units if change.after else 0
    is_on_board = mark.author == BOARD  # where the dispatcher types, with no commands
    if number is None and is_on_board:
        said = _("✅ {station}: {units} delivered, outside the route.", **about)
    elif number is None:
        said = _("✅ {station}: {units} delivered, outside the route. The dispatcher has been told.", **about)
    elif mark.units:
        said = _("✅ Stop {number}, {station}: {units} delivered.", **about)
    else:
        said = _("❌ Stop {number}, {station}: skipped.", **about)
    lacks_reason = number is not None and not (mark.units or mark.note or is_on_board)
    return lines(
        said,
        _("The plan was for {units}.", units=planned) if planned and mark.units not in (0, planned) else None,
        _("That is for the route of {day}.", day=mark.day) if mark.day != depot.today else None,
        _replacing(change),
        _("To say why: /skip {number} closed", number=number) if lacks_reason else None,
    )


def _loss(depot: Depot, lost: Lost) -> Text:
    if lost.station is None:
        return _(
            "✅ Truck {truck}: {cylinders} written off.", truck=lost.truck, cylinders=cylinders(lost.units)
        )
    past = history(depot, network.station(depot.db, lost.station), depot.now)
    return _(
        "✅ {station}: {cylinders} written off. That leaves about {stock} full.",
        station=names.label(past.station),
        cylinders=cylinders(lost.units),
        stock=past.stock_at(depot.now),
    )


def _as_told(said: Statement | Submission) -> Submission:
    if isinstance(said, Submission):
        return said
    told = filing.restated(said, said.units)
    if isinstance(said, Returned):
        return replace(told, empties=said.empties, km=said.km, litres=said.litres)
    return told


def place_of(depot: Depot, said: Statement | Submission) -> Text:
    """The station that it is about, or else the truck, or else the depot."""
    told = _as_told(said)
    if told.station:
        return names.label_of(depot.db, told.station)
    return _("Truck {truck}", truck=told.truck) if told.truck else _("Depot")


def what(said: Statement | Submission) -> Text:  # noqa: C901 (a case for each kind, which mypy checks)
    """Its figure and its meaning, in a few words."""
    told = _as_told(said)
    units = told.units or 0
    full = cylinders(units)
    match told.kind:
        case "count":
            return _("{cylinders} in stock", cylinders=full)
        case "empties":
            return empties(units)
        case "lost":
            return _("{cylinders} lost", cylinders=full)
        case "lent":
            return ngettext("{n} cylinder lent", "{n} cylinders lent", units)
        case "delivered":
            return _("{cylinders} delivered", cylinders=full) if units else _("stop skipped")
        case "received":
            return _("{cylinders} received", cylinders=full)
        case "missed":
            return _("the truck has not come")
        case "collected":
            return _("{empties} collected", empties=empties(units))
        case "loaded":
            return ngettext("{n} cylinder loaded", "{n} cylinders loaded", units)
        case "back":
            return loads.brought_back(units, told.empties, told.km, told.litres)
        case "leftover":
            return _("{cylinders} left over", cylinders=full)
        case "handed":
            return ngettext(
                "{n} cylinder handed to truck {truck}",
                "{n} cylinders handed to truck {truck}",
                units,
                truck=told.to,
            )
        case "sold":
            return ngettext(
                "{n} cylinder delivered outside the plan", "{n} cylinders delivered outside the plan", units
            )
        case "filled":
            return ngettext("{n} cylinder filled", "{n} cylinders filled", units)
        case "yard":
            return loads.in_the_yard(units, told.empties)
        case _:
            assert_never(told.kind)


def described(depot: Depot, said: Statement | Submission) -> Text:
    """`what`, and for a loan or a sale who got them."""
    told = _as_told(said)
    if told.kind == "lent" and told.to:
        return _("{what} to {station}", what=what(told), station=names.label_of(depot.db, told.to))
    if told.kind == "sold" and told.note:
        return joined(" ", [what(told), f"(“{told.note}”)"])
    return what(told)


def taken_back(depot: Depot, change: Change) -> Text:
    """What no longer stands, and what does."""
    old = change.old
    assert old
    said = _("↩️ {place}: taken back: {what}.", place=place_of(depot, old), what=described(depot, old))
    if isinstance(change.after, IssuedStop) and change.after.is_lost and not change.after.covered_by:
        return lines(said, _("The truck can no longer make that stop, so it counts as not delivered."))
    if not isinstance(old, Counted):
        return lines(said, _("What stands is: {what}.", what=what(change.new)) if change.new else None)
    if standing := journal.latest(depot.db, Counted, old.station):
        return lines(said, _("The count that stands is {stock}.", stock=standing.units))
    return lines(said, _("It has no other count."))
