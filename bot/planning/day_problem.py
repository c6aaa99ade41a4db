"""The stored depot as one day's problem, with the notes that its PDF needs."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime
from typing import Any

from bot.books import empties
from bot.books.stock import History, history, recent, silent_stations
from bot.depot import names
from bot.depot.calendar import MINUTE
from bot.depot.state import Depot
from bot.language import Refusal, _
from bot.planning import supply, week
from bot.planning.choices import available
from bot.planning.day_plan import DayPlan
from bot.planning.demands import ESTIMATED, HABITS
from bot.planning.habits import Habits
from bot.roads import sources
from planner import Plan, Problem
from planner.problem import Place, Station, Truck
from storage import network, settings
from storage.choices import Choices
from storage.ledger import journal
from storage.routes import IssuedStop

_NO_PLAN = Plan(method="cascade", policy="top-up", km=0, units=0, routes=(), unserved=())
_STATION_FIELDS = frozenset(Station.model_fields)
_UNDATED_STATION = {"told_days_ago": 0} | dict.fromkeys(
    ("ordered_units", "selling_days", "expected_day", "recent_units", "recent_dry_days")
)
ONE_DAY: dict[str, Any] = {  # the fields of a problem that knows of no later departure
    "departure_days": None,
    "coming_depot_stock": None,
    "coming_fuel_litres": None,
    "unknown_supply_days": (),
    "coming_choices": (),
}


def build(
    depot: Depot,
    day: date,
    leaves_at: datetime,
    choices: Choices,
    kept: Sequence[IssuedStop] = (),
    known: Sequence[Station] = (),
    has_left: bool = False,
) -> tuple[DayPlan, list[History]]:
    """The day with no plan in it yet and, once a truck `has_left`, the stations' histories in its order.

    Of the day's own stops only the `kept` ones count, and they keep their stations and trucks in.
    A `known` station keeps its stock, use and habits, which spares reading its books.
    """
    visited = {stop.station for stop in kept}
    stations = [s for s in network.stations(depot.db, retired_too=True) if not s.closed or s.id in visited]
    if not stations:
        raise Refusal(_("There are no open stations to plan for. Import their spreadsheet first."))
    way, habits = sources.distances(depot, stations), Habits(depot, day)
    delay_minutes = (leaves_at - depot.calendar.departure(day)) / MINUTE

    dates = week.departure_dates(depot, day)
    terms = _terms(depot, delay_minutes) | week.supplies(depot, dates, choices)
    working = available(depot, choices)
    fleet = working | {stop.truck for stop in kept}
    trucks = _trucks(depot, habits, fuel_is_limited="fuel_litres" in terms)
    later = week.later_choices(depot, dates, trucks, fleet)
    weeks_fleet = fleet | {truck.id for chosen in later for truck in chosen.trucks or ()}

    at = max(depot.now, leaves_at)
    read = recent if kept else history  # once trucks are out, only the last few days bear on the plan
    known_by_id = {station.id: station for station in known}
    selling_days = depot.settings.selling_days
    held: dict[str, int] | None = {} if journal.mention_empties(depot.db) else None
    planned, histories, learned = [], [], set()
    for station in way.stations:
        fields = _as_stored(station, delay_minutes)
        if station.id in known_by_id:
            fields |= {name: getattr(known_by_id[station.id], name) for name in (*ESTIMATED, *HABITS)}
        else:
            past = _only(kept, day, read(depot, station, at))
            fields |= _estimates(past, at) | habits.of_station(past)
            if past.use_source == "learned":
                learned.add(station.id)
            if held is not None:
                held[station.id] = empties.estimate(depot, past, at) or 0
            if has_left:  # to keep six weeks of every station would slow the garbage collector
                histories.append(past)
        fields |= _that_day(station, day, choices, working, selling_days)
        planned.append(within(Station.model_validate(fields), weeks_fleet))

    lat, lon = depot.settings.depot or (None, None)
    problem = Problem(
        **terms,
        depot=Place(lat=lat, lon=lon),
        trucks=tuple(truck for truck in trucks.values() if truck.id in fleet),
        stations=tuple(planned),
        coming_choices=tuple(later),
        km=way.km,
        minutes=way.minutes,
    )
    day_plan = DayPlan(
        problem,
        _NO_PLAN,
        day,
        leaves_at=depot.calendar.local(leaves_at),
        distances=way.source,
        silent=frozenset(station.id for station in silent_stations(depot, day)),
        learned=frozenset(learned),
        empties=held,
        unplanned={names.short_label(station): obstacle for station, obstacle in way.left_out},
        invented_map=bool(settings.note(depot.db, "invented_map")),
        awaits_gas=week.is_gas_unknown(depot, day, choices),
    )
    return day_plan, histories


def typical_day(depot: Depot) -> Problem:
    """The next departure's problem, less what is particular to its date: a start for simulating."""
    day, standing = depot.calendar.coming(depot.now), depot.settings
    problem = build(depot, day, depot.calendar.departure(day), Choices())[0].problem
    undated = {
        "depot_stock": standing.depot_stock,
        "fuel_litres": standing.fuel_litres if problem.knows_litres else None,
        "next_departure_days": 1,
        "stations": tuple(station.model_copy(update=_UNDATED_STATION) for station in problem.stations),
    }
    return problem.model_copy(update=ONE_DAY | undated)


def within(station: Station, fleet: set[str]) -> Station:
    """Its truck rules in terms of a smaller fleet. Pinned to a truck that is away, it admits none."""
    if station.pinned_truck is not None and station.pinned_truck not in fleet:
        return station.model_copy(update={"pinned_truck": None, "barred_trucks": tuple(sorted(fleet))})
    return station.model_copy(update={"barred_trucks": tuple(t for t in station.barred_trucks if t in fleet)})


def _only(kept: Sequence[IssuedStop], day: date, past: History) -> History:
    todays = [stop for stop in kept if stop.station == past.station.id]
    others = [d for d in past.deliveries if d.day != day or not isinstance(d, IssuedStop)]
    return replace(past, deliveries=[*others, *todays])


def _terms(depot: Depot, delay_minutes: float) -> dict[str, Any]:
    """The settings that are fields of a problem. Trucks that leave late are due back at the usual time."""
    terms = depot.settings.model_dump(
        include=Problem.model_fields.keys() - {"depot", "depot_stock", "fuel_litres"}
    )
    if terms["shift_minutes"]:
        terms["shift_minutes"] = max(1, terms["shift_minutes"] - delay_minutes)
    return terms


def _trucks(depot: Depot, habits: Habits, fuel_is_limited: bool) -> dict[str, Truck]:
    """Every truck that the depot has had, by id."""
    stored = network.trucks(depot.db, retired_too=True)
    assumed = supply.consumptions(stored) if fuel_is_limited else {}
    trucks = {}
    for truck in stored:
        litres = assumed.get(truck.id, truck.litres_per_100km)
        trucks[truck.id] = Truck(
            id=truck.id, capacity=truck.capacity, litres_per_100km=litres, **habits.of_truck(truck.id)
        )
    return trucks


def _as_stored(station: network.StationRecord, delay_minutes: float) -> dict[str, Any]:
    """Its particulars, with its hours counted from when the trucks really leave."""
    fields = {name: value for name, value in vars(station).items() if name in _STATION_FIELDS}
    for name in ("opens_minute", "closes_minute"):
        if fields[name] is not None:
            fields[name] = max(0, fields[name] - delay_minutes)
    fields["breaks"] = [
        (max(0, begins - delay_minutes), ends - delay_minutes)
        for begins, ends in station.breaks
        if ends > delay_minutes
    ]
    return fields


def _estimates(past: History, at: datetime) -> dict[str, Any]:
    return {
        "stock": past.stock_at(at),
        "daily_use": past.use.daily,
        "use_variation": past.use.variation,
        "count_age_days": past.count_age_days(at),
        "dry_days": past.dry_days(at),
    }


def _that_day(
    station: network.StationRecord,
    day: date,
    choices: Choices,
    working: set[str],
    selling_days: Sequence[int],
) -> dict[str, Any]:
    """A station that is shut gets nothing unless it has an order. A move lapses if its truck cannot go."""
    weekdays = station.selling_weekdays or selling_days
    sells = [(day.weekday() + ahead) % 7 in weekdays for ahead in range(7)]
    fields: dict[str, Any] = {}
    if not all(sells):
        fields["selling_days"] = sells
    if station.id in choices.orders:
        fields["ordered_units"] = choices.orders[station.id]
    elif not sells[0]:
        fields["ordered_units"] = 0
    if (truck := choices.moves.get(station.id)) in working and truck not in station.barred_trucks:
        fields["pinned_truck"] = truck
    return fields
