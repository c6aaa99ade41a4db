"""One station's state, and when its truck comes."""

from bot.books import empties, placing
from bot.books.stock import history
from bot.depot import names, schedule
from bot.depot.state import Depot
from bot.language import Text, _, joined, lines
from bot.planning import archive
from bot.wording import notices
from bot.wording.quantities import USE_SOURCES, cover, cylinders
from storage import deliveries, plans
from storage.network import StationRecord
from storage.plans import IssuedPlan
from storage.routes import IssuedStop


def of_station(depot: Depot, station: StationRecord) -> Text:
    """A station's count, estimate and daily use, and what is coming to it."""
    past = history(depot, station, depot.now)
    facts = [joined(" ", [names.label(station), _("(closed)") if station.closed else None])]
    if past.last is None:
        facts.append(_("No count yet"))
    else:
        at = depot.calendar.local(past.last.at)
        facts.append(
            _("Last count: {stock}, on {date} at {time}", stock=past.last.units, date=at.date(), time=at)
        )
    stock = past.stock_at(depot.now)
    facts.append(_("Estimated now: {stock} ({cover})", stock=stock, cover=cover(stock, past.use.daily)))
    if assumed := past.assumed_units():
        facts.append(_("That assumes a delivery of {units} that nobody has confirmed.", units=assumed))
    held = empties.estimate(depot, past, depot.now)
    if held is not None:
        facts.append(_("Empties, as estimated now: {units}", units=held))
    source = USE_SOURCES[past.use_source]
    facts.append(_("Daily use: {use} ({source})", use=float(past.use.daily), source=source))
    if station.pinned_truck:
        facts.append(_("Only truck {truck} serves it", truck=station.pinned_truck))
    if station.point is None:
        facts.append(_("It has no place on the map"))
    return joined("\n\n", [lines(*facts), *_outlooks(depot, station)])


def next_truck(depot: Depot, station: StationRecord) -> Text:
    """What a station is told when it asks when its gas is coming."""
    outlooks = _outlooks(depot, station)
    day = schedule.open_day(depot)
    cutoff = depot.calendar.local(depot.calendar.cutoff(day))
    waiting = _(
        "The plan for {day} will be made on {date} at {time}. You will hear then whether a truck is coming.",
        day=day,
        date=cutoff.date(),
        time=cutoff,
    )
    days = (issued.day for issued in plans.unfinished(depot.db, depot.now))
    stops = (stop for day in days for stop in deliveries.of_day(depot.db, station.id, day))
    is_expected = any(isinstance(stop, IssuedStop) and stop.is_due for stop in stops)
    return joined("\n\n", [*outlooks, None if is_expected else waiting])


def _outlooks(depot: Depot, station: StationRecord) -> list[Text]:
    return [_outlook(depot, station, issued) for issued in plans.unfinished(depot.db, depot.now)]


def _outlook(depot: Depot, station: StationRecord, issued: IssuedPlan) -> Text:
    days = deliveries.of_day(depot.db, station.id, issued.day)
    due = [stop for stop in days if isinstance(stop, IssuedStop) and stop.is_due]
    arrived = sum(delivery.arrived or 0 for delivery in days)
    so_far = _("{day}: {cylinders} delivered.", day=issued.day, cylinders=cylinders(arrived))
    if days and not due:
        return so_far if arrived else _("{day}: the delivery could not be made.", day=issued.day)
    wording = notices.StationNotices(depot, issued.day, archive.load(depot, issued))
    is_late = any(stop.due_at < depot.now - placing.EARLY for stop in due)
    late = _("That time has passed, and the driver has not marked your stop.") if is_late else None
    return lines(wording.of(station, due), late, so_far if arrived else None)
