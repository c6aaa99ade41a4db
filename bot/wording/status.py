"""The state of the day in a few lines: who has reported, who is running out, where the trucks are."""

from collections.abc import Sequence
from datetime import date

from bot.books import cargo, progress
from bot.books.stock import History, history, silent_stations
from bot.depot import names, schedule
from bot.depot.state import Depot
from bot.language import Text, _, joined, lines
from bot.wording.quantities import cover
from storage import days, network, plans, routes
from storage.ledger import journal
from storage.ledger.statements import Counted
from storage.plans import IssuedPlan
from storage.routes import Route


def of_depot(depot: Depot) -> Text:
    """While the trucks are out they come first, and the next plan's silent stations are only a number."""
    day, stations = depot.calendar.coming(depot.now), network.stations(depot.db)
    histories = [history(depot, station, depot.now) for station in stations if not station.closed]
    is_morning = schedule.under_way(depot, depot.now) is not None
    reporting = _reporting(depot, day, len(histories), by_name=not is_morning)
    trucks = [_fleet(depot, issue) for issue in plans.unfinished(depot.db, depot.now)]
    counts = ((station, journal.latest(depot.db, Counted, station.id)) for station in stations)
    risen = [names.short_label(station) for station, last in counts if last and last.unexplained_rise]
    concerns = [_running_out(depot, histories), headed(_("⚠️ Rose with no delivery:"), risen)]
    parts = [
        *([*trucks, *concerns, reporting] if is_morning else [reporting, *concerns, *trucks]),
        headed(
            _("🔧 Out of service:"), [truck.id for truck in network.trucks(depot.db) if not truck.in_service]
        ),
        headed(_("🔒 Closed:"), [names.short_label(station) for station in stations if station.closed]),
        headed(_("Days off:"), days.off_since(depot.db, depot.today)),
    ]
    return joined("\n\n", parts)


def headed(heading: Text, items: Sequence[object], separator: str = ", ") -> Text | None:
    return lines(heading, names.listing(items, separator=separator)) if items else None


def _reporting(depot: Depot, day: date, open_stations: int, by_name: bool) -> Text:
    silent, cutoff = silent_stations(depot, day), depot.calendar.local(depot.calendar.cutoff(day))
    if issue := plans.in_force(depot.db, day):
        state = _("📋 The plan for {day} is out (revision {revision}).", day=day, revision=issue.revision)
    elif schedule.is_held(depot, day):
        state = _(
            "📋 The plan for {day} awaits approval. Without it, it goes out at {time}.",
            day=day,
            time=depot.calendar.local(schedule.goes_out_at(depot, day)),
        )
    elif schedule.cutoff_due(depot) == day:
        state = _("Working out the routes for {day}…", day=day)
    elif cutoff > depot.now:
        state = _(
            "📋 The plan for {day} will be made on {date} at {time}.",
            day=day,
            date=cutoff.date(),
            time=cutoff,
        )
    else:
        state = _("📋 There is no plan for {day} yet. Type / send to make it.", day=day)
    return lines(
        state,
        _(
            "Reported: {reported} of {stations}.",
            reported=open_stations - len(silent),
            stations=open_stations,
        ),
        _("Silent: {stations}", stations=names.listing(map(names.short_label, silent)))
        if silent and by_name
        else None,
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
    return headed(_("🔴 Under one day of cover, as estimated now:"), rows, "\n")


def _fleet(depot: Depot, issue: IssuedPlan) -> Text | None:
    rows = list(_truck_lines(depot, issue.day).values())
    return headed(_("🚚 Trucks on {day}:", day=issue.day), rows, "\n")


def _truck_lines(depot: Depot, day: date) -> dict[str, Text]:
    fleet, loads = routes.of_day(depot.db, day), cargo.of_fleet(depot, day)
    rows = {truck: _truck_line(depot, route) for truck, route in fleet.items()}
    for truck, load in loads.items():
        if load.aboard:
            state = rows.get(truck) or _("Truck {truck}", truck=truck)
            rows[truck] = joined(" · ", [state, _("{units} aboard", units=load.aboard)])
    return rows


def _truck_line(depot: Depot, route: Route) -> Text:
    stops = [stop for stop in route.stops if stop.units]
    marked = [stop for stop in stops if stop.arrived is not None]
    ahead = next((stop for stop in stops if stop.is_due), None)
    station = ahead and names.short_label(network.station(depot.db, ahead.station))
    if ahead and progress.overdue(depot, route):
        state = _(
            "⚠️ overdue at {station} since {time}", station=station, time=depot.calendar.local(ahead.due_at)
        )
    elif ahead and (marked or route.confirmed_at):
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
    days_out = (issue.day for issue in plans.unfinished(depot.db, depot.now))
    rows = [lines(day, line) for day in days_out if (line := _truck_lines(depot, day).get(truck))]
    return joined("\n\n", rows) if rows else _("Truck {truck} has no route at present.", truck=truck)
