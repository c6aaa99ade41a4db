"""The stored depot as one day's problem, with the notes that its PDF needs."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime
from typing import Any

from bot.books.stock import History, history, silent_stations
from bot.depot import names
from bot.depot.calendar import MINUTE
from bot.depot.state import Depot
from bot.language import Refusal, _
from bot.planning.day_plan import DayPlan
from bot.roads import sources
from planner import Plan, Problem
from planner.problem import Place, Station, Terms, Truck
from storage import days, network, settings
from storage.routes import Stop

_NO_PLAN = Plan(method="cascade", policy="top-up", km=0, units=0, routes=(), unserved=())


def build(
    depot: Depot, day: date, leaves_at: datetime, kept: Sequence[Stop] = ()
) -> tuple[DayPlan, list[History]]:
    """The day with no plan in it yet, and its stations' histories in the problem's order.

    Of the day's own stops only the `kept` ones count, and they keep their stations and trucks in.
    """
    visited, driving = {stop.station for stop in kept}, {stop.truck for stop in kept}
    stations = [s for s in network.stations(depot.db) if not s.closed or s.id in visited]
    if not stations:
        raise Refusal(_("There are no open stations to plan for. Import their spreadsheet first."))
    trucks = [t for t in network.trucks(depot.db) if t.in_service or t.id in driving]
    way, at = sources.distances(depot, stations), max(depot.now, leaves_at)
    histories = [_only(kept, day, history(depot, station, at)) for station in way.stations]
    delay_minutes = (leaves_at - depot.calendar.departure(day)) / MINUTE
    fleet = {truck.id for truck in trucks}
    lat, lon = depot.settings.depot or (None, None)
    problem = Problem(
        **_terms(depot, day, delay_minutes),
        depot=Place(lat=lat, lon=lon),
        trucks=tuple(Truck(id=truck.id, capacity=truck.capacity) for truck in trucks),
        stations=tuple(within(_station(past, at, delay_minutes), fleet) for past in histories),
        km=way.km,
        minutes=way.minutes,
    )
    return _day_plan(depot, day, leaves_at, problem, way, histories), histories


def typical_day(depot: Depot) -> Problem:
    """The next departure's problem, less what is particular to its date: a start for simulating."""
    day = depot.calendar.coming(depot.now)
    problem = build(depot, day, depot.calendar.departure(day))[0].problem
    return problem.model_copy(update={"depot_stock": depot.settings.depot_stock, "next_departure_days": 1})


def within(station: Station, fleet: set[str]) -> Station:
    """Its truck rules in terms of a smaller fleet. Pinned to a truck that is away, it admits none."""
    if station.pinned_truck is not None and station.pinned_truck not in fleet:
        return station.model_copy(update={"pinned_truck": None, "barred_trucks": tuple(sorted(fleet))})
    return station.model_copy(update={"barred_trucks": tuple(t for t in station.barred_trucks if t in fleet)})


def _only(kept: Sequence[Stop], day: date, past: History) -> History:
    todays = [stop for stop in kept if stop.station == past.station.id]
    others = [d for d in past.deliveries if d.day != day or not isinstance(d, Stop)]
    return replace(past, deliveries=[*others, *todays])


def _terms(depot: Depot, day: date, delay_minutes: float) -> dict[str, Any]:
    """Trucks that leave late are still due back at the usual time."""
    terms = depot.settings.model_dump(include=set(Terms.model_fields))
    if terms["shift_minutes"]:
        terms["shift_minutes"] = max(1, terms["shift_minutes"] - delay_minutes)
    if (todays := days.depot_stock(depot.db, day)) is not None:
        terms["depot_stock"] = todays
    return terms | {"next_departure_days": min((depot.calendar.next_working(day) - day).days, 366)}


def _station(past: History, at: datetime, delay_minutes: float) -> Station:
    stored = past.station
    as_stored = {name: value for name, value in vars(stored).items() if name in Station.model_fields}
    hours = {
        name: max(0, minute - delay_minutes)
        for name in ("opens_minute", "closes_minute")
        if (minute := as_stored[name]) is not None
    }
    estimated = {
        "stock": past.stock_at(at),
        "daily_use": past.use.daily,
        "use_variation": past.use.variation,
        "count_age_days": past.count_age_days(at),
    }
    return Station.model_validate(as_stored | hours | estimated)


def _day_plan(
    depot: Depot,
    day: date,
    leaves_at: datetime,
    problem: Problem,
    way: sources.Distances,
    histories: list[History],
) -> DayPlan:
    return DayPlan(
        problem,
        _NO_PLAN,
        day,
        leaves_at=depot.calendar.local(leaves_at),
        distances=way.source,
        silent=frozenset(station.id for station in silent_stations(depot, day)),
        learned=frozenset(past.station.id for past in histories if past.use_source == "learned"),
        unplanned={names.short_label(station): obstacle for station, obstacle in way.left_out},
        invented_map=bool(settings.note(depot.db, "invented_map")),
    )
