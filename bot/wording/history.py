"""One station's recent days, for the chat."""

from collections.abc import Iterator

from bot.depot import names
from bot.language import Text, _, joined, lines
from bot.review.figures import NOTICEABLE_DAYS
from bot.review.station import StationDay, StationHistory, Visit
from bot.wording.report import dates, percent


def of_station(past: StationHistory) -> Text:
    """A station's counts and deliveries, a line for each day, and their sums."""
    station = past.station
    state = None
    if station.retired:
        state = _("(retired)")
    elif station.closed:
        state = _("(closed)")
    heading = lines(joined(" ", ["📖", names.label(station), state]), dates(past.period))
    rows = [joined(": ", [day.day, joined("; ", told)]) for day in past.days if (told := list(_events(day)))]
    body = lines(*rows) if rows else _("No counts or deliveries in those days.")
    sums = list(_sums(past))
    return joined("\n\n", [heading, body, lines(*sums) if sums else None])


def _events(day: StationDay) -> Iterator[Text]:
    """In the order of an ordinary day."""
    if day.days_empty >= 1 - NOTICEABLE_DAYS:
        yield _("⚠️ empty all day")
    elif day.days_empty >= NOTICEABLE_DAYS:
        yield _("⚠️ empty about {share} of the day", share=percent(round(day.days_empty, 1)))
    yield from map(_visit, day.visits)
    for loss in day.losses:
        yield joined(" ", [_("loss of {units}", units=loss.units), _quoted(loss.note)])
    for at, units in day.counts:
        yield _("counted {units} at {time}", units=units, time=at)


def _visit(visit: Visit) -> Text:
    delivery = visit.delivery
    outcome = {
        "confirmed": _("🚚 {units} arrived", units=visit.units),
        "assumed": _("🚚 {units} assumed, not confirmed", units=visit.units),
        "pending": _("{units} still to come", units=delivery.units),
        "missed": _("❌ {units} did not arrive", units=delivery.units or delivery.on_record),
    }[visit.outcome]
    is_other_figure = visit.outcome == "confirmed" and delivery.units != visit.units
    planned = _("{units} planned", units=delivery.units) if delivery.units else _("outside the plan")
    dispute = _(
        "(driver {delivered}, station {received})", delivered=delivery.delivered, received=delivery.received
    )
    truck = _("truck {truck}", truck=delivery.truck) if delivery.truck else None
    told = joined(", ", [outcome, planned if is_other_figure else None, truck])
    return joined(" ", [told, dispute if delivery.disputed else None, _quoted(delivery.note)])


def _quoted(note: str | None) -> str | None:
    return f"“{names.clip(note)}”" if note else None


def _sums(past: StationHistory) -> Iterator[Text]:
    visits = [visit for day in past.days for visit in day.visits]
    units, assumed = sum(v.units for v in visits), sum(v.units for v in visits if v.outcome == "assumed")
    if assumed:
        yield _("Delivered: {units}, of which {assumed} assumed", units=units, assumed=assumed)
    elif units:
        yield _("Delivered: {units}", units=units)
    if (supply := past.supply) and supply.days:
        yield _(
            "Days empty, as estimated: {empty} of {days}",
            empty=float(supply.days_empty),
            days=float(supply.days),
        )
    if not any(day.counts for day in past.days):
        at, stock = past.last_count or (None, 0)
        yield (
            _("Last count: {stock}, on {date} at {time}", stock=stock, date=at.date(), time=at)
            if at
            else _("No count yet")
        )
