"""The stored depot as one day's problem, with the notes that its PDF needs."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, datetime
from typing import Any

from bot.books.stock import History, history, silent_stations
from bot.depot import names
from bot.depot.calendar import MINUTE
from bot.depot.state import Depot
from bot.language import Refusal, _
from bot.planning import supply
from bot.planning.day_plan import DayPlan
from bot.planning.habits import Habits
from bot.roads import sources
from planner import Plan, Problem
from planner.problem import COMING_DEPARTURES, Place, Station, Truck
from storage import network, settings
from storage.choices import SUPPLIES, Choices
from storage.routes import Stop

_NO_PLAN = Plan(method="cascade", policy="top-up", km=0, units=0, routes=(), unserved=())
_UNDATED = dict.fromkeys(("ordered_units", "selling_days", "expected_day", "recent_units"))


def build(
    depot: Depot, day: date, leaves_at: datetime, choices: Choices, kept: Sequence[Stop] = ()
) -> tuple[DayPlan, list[History]]:
    """The day with no plan in it yet, and its stations' histories in the problem's order.

    Of the day's own stops only the `kept` ones count, and they keep their stations and trucks in.
    """
    visited, working = {stop.station for stop in kept}, available(depot, choices)
    stations = [s for s in network.stations(depot.db, retired_too=True) if not s.closed or s.id in visited]
    if not stations:
        raise Refusal(_("There are no open stations to plan for. Import their spreadsheet first."))
    fleet = working | {stop.truck for stop in kept}
    way, at, habits = sources.distances(depot, stations), max(depot.now, leaves_at), Habits(depot, day)
    histories = [_only(kept, day, history(depot, station, at)) for station in way.stations]
    delay_minutes = (leaves_at - depot.calendar.departure(day)) / MINUTE
    terms = _terms(depot, delay_minutes) | _week(depot, day, choices)
    lat, lon = depot.settings.depot or (None, None)

    def station(past: History) -> Station:
        facts = _station(past, at, delay_minutes) | habits.of_station(past)
        return within(Station.model_validate(facts | _that_day(past, day, choices, working)), fleet)

    problem = Problem(
        **terms,
        depot=Place(lat=lat, lon=lon),
        trucks=tuple(_trucks(depot, fleet, habits, "fuel_litres" in terms)),
        stations=tuple(map(station, histories)),
        km=way.km,
        minutes=way.minutes,
    )
    return _day_plan(depot, day, leaves_at, problem, way, histories), histories


def typical_day(depot: Depot) -> Problem:
    """The next departure's problem, less what is particular to its date: a start for simulating."""
    day, standing = depot.calendar.coming(depot.now), depot.settings
    problem = build(depot, day, depot.calendar.departure(day), Choices())[0].problem
    undated = dict.fromkeys(("departure_days", "coming_depot_stock", "coming_fuel_litres")) | {
        "depot_stock": standing.depot_stock,
        "fuel_litres": standing.fuel_litres if problem.knows_litres else None,
        "next_departure_days": 1,
        "stations": tuple(station.model_copy(update=_UNDATED) for station in problem.stations),
    }
    return problem.model_copy(update=undated)


def available(depot: Depot, choices: Choices) -> set[str]:
    """The trucks that can be given work."""
    in_service = {truck.id for truck in network.trucks(depot.db) if truck.in_service}
    return in_service if choices.trucks is None else in_service & set(choices.trucks)


def within(station: Station, fleet: set[str]) -> Station:
    """Its truck rules in terms of a smaller fleet. Pinned to a truck that is away, it admits none."""
    if station.pinned_truck is not None and station.pinned_truck not in fleet:
        return station.model_copy(update={"pinned_truck": None, "barred_trucks": tuple(sorted(fleet))})
    return station.model_copy(update={"barred_trucks": tuple(t for t in station.barred_trucks if t in fleet)})


def _only(kept: Sequence[Stop], day: date, past: History) -> History:
    todays = [stop for stop in kept if stop.station == past.station.id]
    others = [d for d in past.deliveries if d.day != day or not isinstance(d, Stop)]
    return replace(past, deliveries=[*others, *todays])


def _terms(depot: Depot, delay_minutes: float) -> dict[str, Any]:
    """Trucks that leave late are still due back at the usual time."""
    terms = depot.settings.model_dump(
        include=Problem.model_fields.keys() - {"depot", "depot_stock", "fuel_litres"}
    )
    if terms["shift_minutes"]:
        terms["shift_minutes"] = max(1, terms["shift_minutes"] - delay_minutes)
    return terms


def _week(depot: Depot, day: date, choices: Choices) -> dict[str, Any]:
    """The departures, and the gas and fuel for each. Only look-ahead is told of more than the next."""
    dates, looks_ahead = [day], depot.settings.policy == "look-ahead"
    for _later in range(COMING_DEPARTURES if looks_ahead else 0):
        dates.append(depot.calendar.next_working(dates[-1]))
    week: dict[str, Any] = {"next_departure_days": min((depot.calendar.next_working(day) - day).days, 366)}
    if looks_ahead and (dates[-1] - day).days <= 366:
        week["departure_days"] = [(later - day).days for later in dates[1:]]
    knows_litres = bool(supply.consumptions(network.trucks(depot.db)))
    for name in SUPPLIES if knows_litres else SUPPLIES[:1]:
        today, *coming = supply.by_day(depot, name, dates, choices)
        if today is not None or any(amount is not None for amount in coming):
            week |= {name: today, f"coming_{name}": coming or None}
    return week


def _trucks(depot: Depot, fleet: set[str], habits: Habits, fuel_is_limited: bool) -> Iterator[Truck]:
    trucks = network.trucks(depot.db, retired_too=True)
    assumed = supply.consumptions(trucks) if fuel_is_limited else {}
    for truck in (truck for truck in trucks if truck.id in fleet):
        litres = assumed.get(truck.id, truck.litres_per_100km)
        yield Truck(
            id=truck.id, capacity=truck.capacity, litres_per_100km=litres, **habits.of_truck(truck.id)
        )


def _station(past: History, at: datetime, delay_minutes: float) -> dict[str, Any]:
    stored = past.station
    as_stored = {name: value for name, value in vars(stored).items() if name in Station.model_fields}
    hours = {
        name: max(0, minute - delay_minutes)
        for name in ("opens_minute", "closes_minute")
        if (minute := as_stored[name]) is not None
    }
    breaks = [
        (max(0, begins - delay_minutes), ends - delay_minutes)
        for begins, ends in stored.breaks
        if ends > delay_minutes
    ]
    estimated = {
        "stock": past.stock_at(at),
        "daily_use": past.use.daily,
        "use_variation": past.use.variation,
        "count_age_days": past.count_age_days(at),
    }
    return as_stored | hours | estimated | {"breaks": breaks}


def _that_day(past: History, day: date, choices: Choices, working: set[str]) -> dict[str, Any]:
    """A station that is shut gets nothing unless it has an order. A move lapses if its truck cannot go."""
    station = past.station
    weekdays = station.selling_weekdays or past.calendar.settings.selling_days
    sells = [(day.weekday() + ahead) % 7 in weekdays for ahead in range(7)]
    facts: dict[str, Any] = {
        "selling_days": None if all(sells) else sells,
        "ordered_units": choices.orders.get(station.id, None if sells[0] else 0),
    }
    if (truck := choices.moves.get(station.id)) in working and truck not in station.barred_trucks:
        facts["pinned_truck"] = truck
    return facts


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
