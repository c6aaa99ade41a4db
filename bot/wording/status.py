"""The state of the day for the dispatcher: who has reported, who is running out, where the trucks are."""

import math
from collections.abc import Collection, Sequence
from datetime import date
from typing import NamedTuple

from bot.books import cargo
from bot.books.stock import recent, silent_stations
from bot.depot import names, schedule
from bot.depot.state import Depot
from bot.language import Text, _, joined, lines, ngettext
from bot.planning import desk
from bot.wording import notices, truck_status
from bot.wording.quantities import cover
from bot.wording.truck_status import TruckStatus
from storage import days, network, plans
from storage.ledger import journal
from storage.ledger.statements import Counted
from storage.network import StationRecord

# A status longer than this is summed up.
MOST_LINES = 14
MOST_CHARACTERS = 700

MOST_NAMED = 3  # in a line of the summary
_TROUBLES = ("broken", "overdue", "stopped")


class DayStatus(NamedTuple):
    whole: Text
    summary: Text | None  # about ten lines; None if the whole is as short


class _LowStation(NamedTuple):
    station: StationRecord
    stock: int
    use: float
    dry_days: int


def of_depot(depot: Depot) -> DayStatus:
    """While the trucks are out they come first, and the next plan's silent stations are only a number."""
    day, stations = depot.calendar.coming(depot.now), network.stations(depot.db)
    is_morning = schedule.under_way(depot, depot.now) is not None
    selling = [station for station in stations if not (station.closed or station.takes_only_orders)]
    low, silent = _low_stations(depot, selling), silent_stations(depot, day)
    in_force = [issue.day for issue in plans.unfinished(depot.db, depot.now)]
    fleets = {day_out: fleet for day_out in in_force if (fleet := truck_status.of_fleet(depot, day_out))}
    waiting = [_without_routes(depot, other) for other in in_force if other not in (day, *fleets)]
    risen = [names.short_label(station) for station in stations if _has_risen(depot, station)]
    old_loads = _old_loads(depot, shown_days=fleets.keys())
    broken = [truck.id for truck in network.trucks(depot.db) if not truck.in_service]

    def reporting(most_named: int) -> Text:
        reported = _(
            "Reported: {reported} of {stations}.", reported=len(selling) - len(silent), stations=len(selling)
        )
        if is_morning or not silent:
            return lines(_plan_state(depot, day), reported)
        named = names.listing(map(names.short_label, silent), most_named)
        return lines(_plan_state(depot, day), reported, _("Silent: {stations}", stations=named))

    def in_order(trucks: list[Text | None], concerns: list[Text | None], reports: Text) -> list[Text | None]:
        if is_morning:
            return [*waiting, *trucks, *concerns, reports]
        return [reports, *concerns, *trucks]

    parts = in_order(
        [_every_truck(depot, day_out, fleet) for day_out, fleet in fleets.items()],
        [old_loads, _every_low_station(low), headed(_("⚠️ Rose with no delivery:"), risen)],
        reporting(names.MOST_NAMED),
    )
    parts += [
        headed(_("🔧 Out of service:"), broken),
        headed(_("🔒 Closed:"), [names.short_label(station) for station in stations if station.closed]),
        headed(_("Days off:"), days.off_since(depot.db, depot.today)),
    ]
    whole = joined("\n\n", parts)
    written = str(whole).replace("\n\n", "\n")
    if len(written) <= MOST_CHARACTERS and len(written.splitlines()) <= MOST_LINES:
        return DayStatus(whole, None)

    rises = ngettext("⚠️ {n} count rose with no delivery.", "⚠️ {n} counts rose with no delivery.", len(risen))
    parts = in_order(
        [_fleet_summary(depot, day_out, fleet) for day_out, fleet in fleets.items()],
        [old_loads, _low_summary(low), rises if risen else None],
        reporting(MOST_NAMED),
    )
    return DayStatus(whole, joined("\n\n", parts))


def of_truck(depot: Depot, truck: str) -> Text:
    """For its driver: a line for each day that has a plan out."""
    rows = []
    for issue in plans.unfinished(depot.db, depot.now):
        for status in truck_status.of_fleet(depot, issue.day):
            if status.truck == truck:
                rows.append(lines(issue.day, truck_status.line(depot, status)))
    if not rows:
        return _("Truck {truck} has no route at present.", truck=truck)
    return joined("\n\n", rows)


def headed(heading: Text, items: Sequence[object], separator: str = ", ") -> Text | None:
    """A list under its heading, or nothing if it is empty."""
    return lines(heading, names.listing(items, separator=separator)) if items else None


def dry_for(whole_days: int) -> Text:
    """How long a station has had nothing to sell."""
    return ngettext("empty for {n} day", "empty for {n} days", whole_days) if whole_days else _("empty")


def waiting_longest(named: Text, empty: int) -> Text:
    """Heads the first few of so many empty stations. One alone needs no heading."""
    return _("Waiting longest: {stations}", stations=named) if empty > 1 else named


def _has_risen(depot: Depot, station: StationRecord) -> bool:
    last = journal.latest(depot.db, Counted, station.id)
    return bool(last and last.unexplained_rise)


def _old_loads(depot: Depot, shown_days: Collection[date]) -> Text | None:
    """Gas stays on a broken truck, day after day, until somebody says where it went."""
    rows = [
        _(
            "🔧 Truck {truck} still has {units} aboard from {day}. "
            "If they are back: /back truck {truck} {units}",
            truck=load.truck,
            units=load.aboard,
            day=load.day,
        )
        for load in cargo.stranded(depot)
        if load.day not in shown_days
    ]
    return names.listing(rows, MOST_NAMED, "\n") if rows else None


def _plan_state(depot: Depot, day: date) -> Text:
    cutoff = depot.calendar.local(depot.calendar.cutoff(day))
    if issue := plans.in_force(depot.db, day):
        if waiting := _without_routes(depot, day):
            return waiting
        return _("📋 The plan for {day} is out (revision {revision}).", day=day, revision=issue.revision)
    if schedule.is_held(depot, day):
        return _(
            "📋 The plan for {day} awaits approval. Without it, it goes out at {time}.",
            day=day,
            time=depot.calendar.local(schedule.goes_out_at(depot, day)),
        )
    if schedule.cutoff_due(depot) == day:
        return _("Working out the routes for {day}…", day=day)
    if cutoff > depot.now:
        return _(
            "📋 The plan for {day} will be made on {date} at {time}.",
            day=day,
            date=cutoff.date(),
            time=cutoff,
        )
    return _("📋 There is no plan for {day} yet. Type / send to make it.", day=day)


def _without_routes(depot: Depot, day: date) -> Text | None:
    """What a plan that was made before its gas was known still waits for."""
    if desk.is_out(depot, day):
        return None
    if desk.awaits_gas(depot, day):
        return joined(" ", ["⏳", notices.ask_for_gas(day)])
    return _("⏳ The routes for {day} have not been sent. To see them: /replan", day=day)


def _low_stations(depot: Depot, stations: Sequence[StationRecord]) -> list[_LowStation]:
    """Those under a day of cover, the longest empty first."""
    now, low = depot.now, []
    for station in stations:
        past = recent(depot, station, now)
        if (stock := past.stock_at(now)) < past.use.daily:
            low.append(_LowStation(station, stock, past.use.daily, math.floor(past.dry_days(now))))
    return sorted(low, key=lambda row: (row.stock / row.use, -row.dry_days))


def _every_low_station(low: Sequence[_LowStation]) -> Text | None:
    rows = []
    for station, stock, use, dry_days in low:
        state = cover(stock, use) if stock else dry_for(dry_days)
        rows.append(joined("", [names.label(station), ": ", stock, " (", state, ")"]))
    return headed(_("🔴 Under one day of cover, as estimated now:"), rows, "\n")


def _low_summary(low: Sequence[_LowStation]) -> Text | None:
    rows = []
    if empty := [row for row in low if not row.stock]:
        longest = [
            joined(", ", [names.label(row.station), dry_for(row.dry_days)]) for row in empty[:MOST_NAMED]
        ]
        rows.append(ngettext("🔴 {n} station is empty.", "🔴 {n} stations are empty.", len(empty)))
        rows.append(waiting_longest(joined("; ", longest), len(empty)))
    if nearly := len(low) - len(empty):
        rows.append(
            ngettext("🟠 {n} station has under a day left.", "🟠 {n} stations have under a day left.", nearly)
        )
    return lines(*rows) if rows else None


def _every_truck(depot: Depot, day: date, fleet: Sequence[TruckStatus]) -> Text | None:
    rows = [truck_status.line(depot, status) for status in fleet]
    return headed(_("🚚 Trucks on {day}:", day=day), rows, "\n")


def _fleet_summary(depot: Depot, day: date, fleet: Sequence[TruckStatus]) -> Text:
    """The totals, and only the trucks that need something done."""
    totals = ngettext(
        "🚚 {day}: {marked} of {n} stop marked.",
        "🚚 {day}: {marked} of {n} stops marked.",
        sum(len(status.stops) for status in fleet),
        day=day,
        marked=sum(status.marked for status in fleet),
    )
    troubled = [status for trouble in _TROUBLES for status in fleet if status.condition == trouble]
    rows = [totals, *(truck_status.line(depot, status) for status in troubled[:MOST_NAMED])]
    quiet = [status for status in fleet if status.condition in ("silent", "late")]
    if to_ask := [status.truck for status in (*troubled[MOST_NAMED:], *quiet)]:
        named = names.listing(to_ask, 4 * MOST_NAMED)
        rows.append(
            ngettext(
                "Late or not heard from: truck {trucks}",
                "Late or not heard from: trucks {trucks}",
                len(to_ask),
                trucks=named,
            )
        )
    if unconfirmed := [status.truck for status in fleet if status.condition == "unconfirmed"]:
        rows.append(
            ngettext(
                "Route not confirmed: truck {trucks}",
                "Route not confirmed: trucks {trucks}",
                len(unconfirmed),
                trucks=names.listing(unconfirmed, 4 * MOST_NAMED),
            )
        )
    return lines(*rows)
