"""From the stored depot to the problem that the planner is given."""

from collections import Counter
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cached_property
from typing import Any

from bot.day import archive
from bot.day.progress import Progress, progress
from bot.day.stock import History, history
from bot.depot import names, roads
from bot.depot.settings import Settings
from bot.depot.state import Depot
from bot.language import Refusal, _
from bot.pdf.paperwork import Paperwork
from planner import Plan, Problem
from planner.problem import Place, Station, Terms, Truck
from storage import days, network, plans, routes
from storage import settings as stored

MINUTE = timedelta(minutes=1)
_NO_PLAN = Plan(method="cascade", policy="top-up", km=0, units=0, routes=(), unserved=())


@dataclass(frozen=True)
class Brief:
    """All that planning needs, so that it can run on another thread without the database."""

    day: date
    leaves_at: datetime
    ends_at: datetime
    settings: Settings
    paperwork: Paperwork  # the whole day's, with no plan in it yet
    remaining: Problem  # the part of it that is still open
    underway: dict[str, Progress]  # by truck
    previous: Paperwork | None
    basis: tuple[int, int]


def basis(depot: Depot, day: date) -> tuple[int, int]:
    """Differs once another revision has been issued or the dispatcher has changed something."""
    return plans.last_revision(depot.db, day), stored.last_change(depot.db, but=("joined", "removed"))


def prepare(depot: Depot, day: date) -> Brief:
    return _Drafting(depot, day).brief()


def typical_day(depot: Depot) -> Problem:
    """The next plan's problem, less what is particular to its date: a start for simulating."""
    problem = prepare(depot, depot.calendar.coming(depot.now)).paperwork.problem
    return problem.model_copy(update={"depot_stock": depot.settings.depot_stock, "next_departure_days": 1})


class _Drafting:
    def __init__(self, depot: Depot, day: date) -> None:
        self.depot, self.day, self.now = depot, day, depot.now
        self.settings, self.calendar = depot.settings, depot.calendar
        self.issue = plans.in_force(depot.db, day)
        self.previous = archive.paperwork(depot, self.issue) if self.issue else None
        self.routes = routes.of_day(depot.db, day)
        self.underway = {truck: progress(route, self.now) for truck, route in self.routes.items()}
        self.kept = [stop for truck in self.underway.values() for stop in truck.stops]
        self.kept_units: Counter[str] = Counter()
        for stop in self.kept:
            self.kept_units[stop.station] += stop.expected
        self.leaves_at = self._leaves_at()
        self.delay_minutes = (self.leaves_at - self.calendar.departure(day)) / MINUTE
        self.begun = self.issue is not None and self.leaves_at <= self.now
        earlier = self.previous.problem.stations if self.previous and self.begun else ()
        self.morning = {station.id: station for station in earlier}

    def _leaves_at(self) -> datetime:
        if self.issue and (self.kept or self.issue.leaves_at <= self.now):
            return self.issue.leaves_at
        departure = self.calendar.departure(self.day)
        return departure if self.now <= departure else self.now + self.settings.reload_minutes * MINUTE

    def brief(self) -> Brief:
        db = self.depot.db
        stations = [s for s in network.stations(db) if not s.closed or s.id in self.kept_units]
        if not stations:
            raise Refusal(_("There are no open stations to plan for. Import their spreadsheet first."))
        way = roads.distances(self.depot, stations)
        histories = [self._history(station) for station in way.stations]
        trucks = [t for t in network.trucks(db) if t.in_service or self._progress(t.id).kept]
        whole = self._problem(way, [self._station(past) for past in histories], trucks)
        paperwork = Paperwork(
            whole,
            _NO_PLAN,
            self.day,
            leaves_at=self.calendar.local(self.leaves_at),
            distances=way.source,
            silent=self._silent(histories),
            learned=frozenset(past.station.id for past in histories if past.use_source == "learned"),
            unplanned={names.short_label(station): obstacle for station, obstacle in way.left_out},
            invented_map=bool(stored.note(db, "invented_map")),
        )
        remaining = self._remaining(whole, histories, {truck.id for truck in trucks if truck.in_service})
        ends_at = max(self.calendar.end(self.day), self.leaves_at + MINUTE)
        return Brief(
            self.day,
            self.leaves_at,
            ends_at,
            self.settings,
            paperwork,
            remaining,
            self.underway,
            self.previous,
            basis(self.depot, self.day),
        )

    def _progress(self, truck: str) -> Progress:
        return self.underway.get(truck, Progress((), timedelta(), None, 0))

    def _history(self, station: network.Station) -> History:
        """Of this day's unconfirmed stops, only the kept ones whose time has come count as made."""
        return history(self.depot, station, max(self.now, self.leaves_at), ignoring=self._not_made)

    @cached_property
    def _not_made(self) -> set[int]:
        stops = {stop.id for route in self.routes.values() for stop in route.stops}
        return stops - {
            stop.id
            for truck in self.underway.values()
            for stop in truck.stops
            if max(stop.due_at, stop.due_at + truck.late) < self.now
        }

    def _silent(self, histories: list[History]) -> frozenset[str]:
        opens = self.calendar.reporting_opens(self.day)
        return frozenset(past.station.id for past in histories if not past.reported_since(opens))

    def _station(self, past: History) -> Station:
        """As it is before any of this day's deliveries."""
        stored_as, morning = past.station, self.morning.get(past.station.id)
        opens, closes = (
            None if minute is None else max(0.0, minute - self.delay_minutes)
            for minute in (stored_as.opens_minute, stored_as.closes_minute)
        )
        return Station(
            id=stored_as.id,
            name=stored_as.name,
            address=stored_as.address,
            lat=stored_as.lat,
            lon=stored_as.lon,
            capacity=stored_as.capacity,
            pinned_truck=stored_as.pinned_truck,
            barred_trucks=tuple(stored_as.barred_trucks),
            opens_minute=opens,
            closes_minute=closes,
            stock=max(0, self._stock_once_served(past) - self.kept_units[stored_as.id]),
            daily_use=morning.daily_use if morning and stored_as.fixed_use is None else past.use.daily,
            use_variation=past.use.variation,
            count_age_days=past.count_age_days(self.leaves_at),
        )

    def _stock_once_served(self, past: History) -> int:
        """With the kept stops made.

        Once the trucks are out, the day's ordinary sales must not call them back everywhere. So the
        morning's figure holds, unless a newer count comes from a station running out or still waiting.
        """
        station = past.station.id
        on_board = [
            s.units
            for s in self.kept
            if s.station == station and s.arrived is None and s.id in self._not_made
        ]
        fresh = past.stock_at(max(self.now, self.leaves_at)) + sum(on_board)
        if self.issue is None or (morning := self.morning.get(station)) is None:
            return fresh
        planned = morning.model_copy(update={"stock": morning.stock + self.kept_units[station]})
        pressing = fresh < past.use.daily or self.settings.need(planned) > 0
        is_news = past.reported_since(min(self.calendar.cutoff(self.day), self.issue.issued_at))
        return fresh if pressing and is_news else planned.stock

    def _problem(self, way: roads.Distances, stations: list[Station], trucks: list[network.Truck]) -> Problem:
        terms: dict[str, Any] = self.settings.model_dump(include=set(Terms.model_fields))
        if self.settings.shift_minutes:
            terms["shift_minutes"] = max(1, self.settings.shift_minutes - self.delay_minutes)
        if (todays := days.depot_stock(self.depot.db, self.day)) is not None:
            terms["depot_stock"] = todays
        fleet = {truck.id for truck in trucks}
        lat, lon = self.settings.depot or (None, None)
        return Problem(
            **terms,
            depot=Place(lat=lat, lon=lon),
            trucks=tuple(Truck(id=truck.id, capacity=truck.capacity) for truck in trucks),
            stations=tuple(_within(station, fleet) for station in stations),
            km=way.km,
            minutes=way.minutes,
            next_departure_days=min((self.calendar.next_working(self.day) - self.day).days, 366),
        )

    def _remaining(self, whole: Problem, histories: list[History], working: set[str]) -> Problem:
        if not (self.begun or self.kept):
            return whole
        stations = tuple(
            _within(station, working).model_copy(
                update=_NO_NEED if self._is_shut(past) else {"stock": self._stock_once_served(past)}
            )
            for station, past in zip(whole.stations, histories, strict=True)
        )
        trucks = tuple(self._when_ready(truck) for truck in whole.trucks if truck.id in working)
        loaded = sum(truck.loaded_units for truck in self.underway.values())
        stock = None if whole.depot_stock is None else max(0, whole.depot_stock - loaded)
        return whole.model_copy(update={"stations": stations, "trucks": trucks, "depot_stock": stock})

    def _is_shut(self, past: History) -> bool:
        """Closed, or skipped by a driver today and not heard from since."""
        skips = [
            s.confirmed_at for s in past.stops if s.day == self.day and s.delivered == 0 and s.confirmed_at
        ]
        return past.station.closed or bool(skips and not past.reported_since(max(skips)))

    def _when_ready(self, truck: Truck) -> Truck:
        home_at = self._progress(truck.id).home_at
        if home_at is None and not self.begun:
            return truck
        loaded_at = max(self.now, home_at or self.now) + self.settings.reload_minutes * MINUTE
        return truck.model_copy(update={"ready_minute": max(0, (loaded_at - self.leaves_at) / MINUTE)})


_NO_NEED = {"daily_use": 0.0, "capacity": None}


def _within(station: Station, fleet: set[str]) -> Station:
    """Its truck rules in terms of a smaller fleet. Pinned to a truck that is away, it admits none."""
    if station.pinned_truck is not None and station.pinned_truck not in fleet:
        return station.model_copy(update={"pinned_truck": None, "barred_trucks": tuple(sorted(fleet))})
    return station.model_copy(update={"barred_trucks": tuple(t for t in station.barred_trucks if t in fleet)})
