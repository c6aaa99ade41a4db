"""The state of the day in a few lines: who has reported, who is running out, where the trucks are."""

from collections.abc import Sequence
from datetime import date

from bot.books.stock import History, history
from bot.depot import names
from bot.depot.state import Depot
from bot.language import Text, _, joined, lines
from bot.planning import archive
from bot.wording import notices
from bot.wording.quantities import USE_SOURCES, cover, cylinders
from storage import days, network, plans, reports, routes
from storage.network import Station
from storage.plans import IssuedPlan
from storage.routes import Route, Stop


def silent_stations(depot: Depot, day: date) -> list[Station]:
    opens = depot.calendar.reporting_opens(day)
    latest = ((station, reports.latest(depot.db, station.id)) for station in network.stations(depot.db))
    return [station for station, last in latest if not station.closed and not (last and last.at > opens)]


def of_depot(depot: Depot) -> Text:
    day = depot.calendar.coming(depot.now)
    stations = network.stations(depot.db)
    histories = [history(depot, station, depot.now) for station in stations if not station.closed]
    parts = [
        _reporting(depot, day, len(histories)),
        _running_out(depot, histories),
        _headed(
            _("⚠️ Rose with no delivery:"),
            [names.short_label(h.station) for h in histories if h.last and h.last.unexplained_rise],
        ),
        *(_fleet(depot, issue) for issue in plans.unfinished(depot.db, depot.now)),
        _headed(
            _("🔧 Out of service:"), [truck.id for truck in network.trucks(depot.db) if not truck.in_service]
        ),
        _headed(_("🔒 Closed:"), [names.short_label(station) for station in stations if station.closed]),
        _headed(_("Days off:"), days.off_since(depot.db, depot.today)),
    ]
    return joined("\n\n", parts)


def _headed(heading: Text, items: Sequence[object], separator: str = ", ") -> Text | None:
    return lines(heading, names.listing(items, separator=separator)) if items else None


def _reporting(depot: Depot, day: date, open_stations: int) -> Text:
    silent, cutoff = silent_stations(depot, day), depot.calendar.local(depot.calendar.cutoff(day))
    if issue := plans.in_force(depot.db, day):
        state = _("📋 The plan for {day} is out (revision {revision}).", day=day, revision=issue.revision)
    elif cutoff > depot.now:
        state = _(
            "📋 The plan for {day} will be made on {date} at {time}.",
            day=day,
            date=cutoff.date(),
            time=cutoff,
        )
    else:
        state = _("📋 There is no plan for {day} yet. /send makes it.", day=day)
    return lines(
        state,
        _(
            "Reported: {reported} of {stations}.",
            reported=open_stations - len(silent),
            stations=open_stations,
        ),
        _("Silent: {stations}", stations=names.listing(map(names.short_label, silent))) if silent else None,
    )


def _running_out(depot: Depot, histories: Sequence[History]) -> Text | None:
    now = depot.now
    low = [
        (stock / past.use.daily, stock, past)
        for past in histories
        if (stock := past.stock_at(now)) < past.use.daily
    ]
    rows = [
        joined("", [names.label(past.station), ": ", stock, " (", cover(stock, past.use.daily), ")"])
        for _days, stock, past in sorted(low, key=lambda row: row[0])
    ]
    return _headed(_("🔴 Under one day of cover, as estimated now:"), rows, "\n")


def _fleet(depot: Depot, issue: IssuedPlan) -> Text | None:
    rows = [truck_line(depot, route) for route in routes.of_day(depot.db, issue.day).values()]
    return _headed(_("🚚 Trucks on {day}:", day=issue.day), rows, "\n")


def truck_line(depot: Depot, route: Route) -> Text:
    stops = [stop for stop in route.stops if stop.units]
    marked = [stop for stop in stops if stop.arrived is not None]
    ahead = next((stop for stop in stops if stop.is_due), None)
    if ahead and (marked or route.confirmed_at):
        station = names.short_label(network.station(depot.db, ahead.station))
        state = _("next {station}, {time}", station=station, time=depot.calendar.local(ahead.due_at))
    elif ahead:
        state = _("route not confirmed")
    else:
        state = _("finished") if len(marked) == len(stops) else _("stopped; /replan")
    return _(
        "Truck {truck}: {marked}/{stops} stops, {state}",
        truck=route.truck,
        marked=len(marked),
        stops=len(stops),
        state=state,
    )


def of_truck(depot: Depot, truck: str) -> Text:
    days_out = [
        routes.of_truck(depot.db, issue.day, truck) for issue in plans.unfinished(depot.db, depot.now)
    ]
    rows = [lines(route.day, truck_line(depot, route)) for route in days_out if route]
    return joined("\n\n", rows) if rows else _("Truck {truck} has no route at present.", truck=truck)


def of_station(depot: Depot, station: Station) -> Text:
    past = history(depot, station, depot.now)
    stock, last = past.stock_at(depot.now), past.last
    counted = depot.calendar.local(last.at) if last else None
    facts = lines(
        joined(" ", [names.label(station), _("(closed)") if station.closed else None]),
        _("Last count: {stock}, on {date} at {time}", stock=last.stock, date=counted.date(), time=counted)
        if last and counted
        else _("No count yet"),
        _("Estimated now: {stock} ({cover})", stock=stock, cover=cover(stock, past.use.daily)),
        _("Daily use: {use} ({source})", use=float(past.use.daily), source=USE_SOURCES[past.use_source]),
        _("Only truck {truck} serves it", truck=station.pinned_truck) if station.pinned_truck else None,
        None if station.point else _("It has no place on the map"),
    )
    return joined(
        "\n\n", [facts, *(_outlook(depot, station, issue) for issue in plans.unfinished(depot.db, depot.now))]
    )


def _outlook(depot: Depot, station: Station, issue: IssuedPlan) -> Text:
    stops = [
        stop for stop in routes.at_station(depot.db, station.id, issue.leaves_at) if stop.day == issue.day
    ]
    if stops and not any(stop.is_due for stop in stops):
        return _(
            "{day}: {cylinders} delivered.",
            day=issue.day,
            cylinders=cylinders(sum(s.arrived or 0 for s in stops)),
        )
    wording = notices.StationNotices(depot, issue.day, archive.load(depot, issue))
    return wording.of(station, [stop for stop in stops if stop.is_due])


def day_end(depot: Depot, day: date) -> Text:
    """Planned against delivered."""
    fleet = routes.of_day(depot.db, day).values()
    stops = [stop for route in fleet for stop in route.stops]

    def tally(some: Sequence[Stop]) -> dict[str, int]:
        return {"delivered": sum(s.arrived or 0 for s in some), "planned": sum(s.units for s in some)}

    def named(stop: Stop) -> str:
        return names.short_label(network.station(depot.db, stop.station))

    def difference(stop: Stop) -> Text:
        dispute = _(
            "(driver {delivered}, station {received})", delivered=stop.delivered, received=stop.received
        )
        outcome = _("{station}: {delivered} of {planned}", station=named(stop), **tally([stop]))
        return joined(" ", [outcome, dispute if stop.disputed else None, stop.note and f"“{stop.note}”"])

    differing = [s for s in stops if s.disputed or (s.expected != s.units) or (s.is_lost and s.units)]
    parts = [
        _("🏁 End of {day}: {delivered} confirmed of {planned} planned.", day=day, **tally(stops)),
        lines(*(_("Truck {truck}: {delivered} of {planned}", truck=r.truck, **tally(r.stops)) for r in fleet))
        if fleet
        else None,
        _headed(_("Not as planned:"), [difference(stop) for stop in differing], "\n"),
        _headed(
            _("Not confirmed, and counted as delivered:"), [named(stop) for stop in stops if stop.is_due]
        ),
    ]
    return joined("\n\n", parts)
