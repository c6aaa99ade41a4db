"""A plan taken apart, so that a station's units can be taken off it and put back elsewhere."""

import copy
import math
from collections import Counter
from collections.abc import Sequence
from typing import Self

from planner import spots
from planner.checker import TOLERANCE_LITRES, Fault, deadlines, faults
from planner.plan import Plan
from planner.problem import MOST_UNITS, Problem, or_endless
from planner.roads import Roads
from planner.spots import Insertion, Position, Timing, driven
from planner.tours import Drop, Tour, build_plan, litres_burnt, tour_km, tours_of, units_by_station

_LIMITS = ("no_truck", "load", "hours", "shift", "fuel")  # to fail on a later one is to come nearer


class Workbench:
    """The tours of a plan, as far as they still fit the problem's trucks, stations and needs.

    Stations and trucks go by their index in the problem. `change_km` is what it is worth driving to leave
    one more route as it was.
    """

    def __init__(self, problem: Problem, plan: Plan, change_km: float = 0) -> None:
        self.problem, self.roads, self.original = problem, Roads.of(problem), plan
        self.change_km = change_km
        self.numbers = {station.id: number for number, station in enumerate(problem.stations)}
        self.wanted = _wanted(problem, plan)
        self.deadlines = {self.numbers[station]: due for station, due in deadlines(problem, plan).items()}
        self._rates = [1.0] * len(problem.trucks)
        if problem.knows_litres:
            self._rates = [truck.litres_per_100km or 1 for truck in problem.trucks]

        self.given = [
            [[Drop(drop.station, drop.units) for drop in trip] for trip in tour]
            for tour in tours_of(problem, plan)
        ]
        self.tours = self.given
        self.most_litres = max(or_endless(problem.fuel_litres), self.litres())
        self.tours = [
            [[drop for drop in trip if self.admits(drop.station, truck)] for trip in tour]
            for truck, tour in enumerate(self.given)
        ]
        self.trim(self.wanted)

    def plan(self) -> Plan:
        """The tours as a plan, with what the original said of later days."""
        old, tours = self.original, [driven(tour) for tour in self.tours]
        plan = build_plan(self.problem, self.roads, tours, self.wanted, "search", old.policy)
        carried_over: dict[str, object] = {
            "coming": old.coming,
            "short_day": old.short_day,
            "broken_promises": old.broken_promises,
        }
        if old.next_visit_days is not None:
            carried_over |= later_visits(self.problem, old, plan.delivered())
        if plan.unserved == old.unserved:
            carried_over["litres_short"] = old.litres_short
        return plan.model_copy(update=carried_over)

    def faults(self) -> list[Fault]:
        """The rules that the tours break."""
        return faults(self.problem, self.roads, self.plan())

    def copy(self) -> Self:
        """For a trial. Tours are replaced and never changed, so the two can share them."""
        twin = copy.copy(self)
        twin.tours = list(self.tours)
        return twin

    def without(self, station: int) -> Self:
        """A copy in which that station gets nothing."""
        twin = self.copy()
        twin.take(station)
        return twin

    def admits(self, station: int, truck: int) -> bool:
        """Whether that truck may serve that station."""
        return self.problem.stations[station].admits(self.problem.trucks[truck].id)

    def admitted(self, station: int) -> list[int]:
        """The trucks that may serve it."""
        return [truck for truck in range(len(self.tours)) if self.admits(station, truck)]

    def carriers(self, station: int) -> list[int]:
        """The trucks that serve it."""
        return sorted({truck for truck, _position, _drop in self.drops(station)})

    def drops(self, station: int) -> list[tuple[int, Position, Drop]]:
        """Its stops, each with its truck."""
        return [
            (truck, position, drop)
            for truck, tour in enumerate(self.tours)
            for position, drop in spots.drops_at(tour, station)
        ]

    def delivered(self, station: int) -> int:
        """The units that it gets."""
        return sum(drop.units for _truck, _position, drop in self.drops(station))

    def first_minute(self, station: int) -> float:
        """When its first truck starts to unload; endless if it gets none."""
        minutes = (self.timing(truck).first_minutes[station] for truck in self.carriers(station))
        return min(minutes, default=math.inf)

    def timing(self, truck: int, tour: Tour | None = None) -> Timing:
        """How that truck would run a tour, by default its own."""
        if tour is None:
            tour = self.tours[truck]
        return spots.timing(self.problem, self.roads, self.problem.trucks[truck], tour)

    def is_idle(self, truck: int) -> bool:
        """Whether it has no stop."""
        return not any(self.tours[truck])

    def changed_trucks(self) -> list[int]:
        """Those whose tour is no longer the original's."""
        return [truck for truck, tour in enumerate(self.tours) if driven(tour) != self.given[truck]]

    def units(self) -> int:
        """All that the tours deliver."""
        return sum(spots.load(trip) for tour in self.tours for trip in tour)

    def units_left(self) -> int:
        """What the depot can still give."""
        if self.problem.depot_stock is None:
            return MOST_UNITS
        return max(0, self.problem.depot_stock - self.units())

    def litres(self) -> float:
        """What the tours burn of a limited fuel; 0 where there is no limit."""
        if self.problem.fuel_litres is None:
            return 0
        return litres_burnt(self.problem, self.roads, [driven(tour) for tour in self.tours])

    def has_fuel(self) -> bool:
        """Whether the fuel is enough for the tours."""
        return self.litres() <= self.most_litres + TOLERANCE_LITRES / 2

    def cost(self) -> float:
        """The km, weighed by each truck's consumption if all are known."""
        tours = zip(self._rates, self.tours, strict=True)
        return sum(rate * tour_km(self.roads, driven(tour)) for rate, tour in tours)

    def take(self, station: int, keep: int = 0, truck: int | None = None) -> None:
        """Cuts its delivery, or that truck's part of it, to `keep`. Its first stops stay, and no sliver."""
        drops = [found for found in self.drops(station) if truck in (None, found[0])]
        if keep and len(drops) > 1:
            minutes = {carrier: self.timing(carrier).first_minutes[station] for carrier, _at, _drop in drops}
            drops.sort(key=lambda found: (found[2].units < self.problem.least_drop, minutes[found[0]]))
        cuts = []
        for rank, (carrier, position, drop) in enumerate(drops):
            units = min(keep, drop.units)
            if rank and units < min(drop.units, self.problem.least_drop):
                units = 0
            cuts.append((carrier, position, units))
            keep -= units
        for carrier, position, units in sorted(cuts, reverse=True):  # so that no cut shifts a later one
            self.tours[carrier] = spots.with_units(self.tours[carrier], position, units)

    def trim(self, most: Sequence[int]) -> None:
        """Cuts each station's delivery to its entry in `most`."""
        for station, units in units_by_station(self.tours).items():
            if units > most[station]:
                self.take(station, keep=most[station])

    def enlarge(self, station: int, units: int) -> bool:
        """Adds them all to a stop that it has already. False if none can take them."""
        if units <= 0:
            return True
        if units > self.units_left():
            return False
        whole = [
            way
            for truck in self.carriers(station)
            for way in spots.enlargements(self.problem, truck, self.tours[truck], Drop(station, units))
            if way.units == units
        ]
        return not isinstance(self._take_best(station, whole), Fault)

    def put(self, station: int, units: int, trucks: Sequence[int]) -> Fault | None:
        """Adds them in as few pieces as can be. Returns the limit that kept any out; the rest stay in."""
        while units > 0:
            wanted = Drop(station, min(units, self.units_left()))
            if not wanted.units:
                return Fault("depot_stock")
            placed = self._take_best(station, self._cheapest_first(wanted, trucks))
            if isinstance(placed, Fault):
                return placed
            units -= placed
        return None

    def put_at(self, station: int, units: int, truck: int, position: Position) -> Fault | None:
        """Adds them at that position. What no one trip could carry goes where it costs that truck least."""
        tour, capacity = [*self.tours[truck], []], self.problem.trucks[truck].capacity
        trip = min(position.trip, len(tour) - 1)
        piece = min(units, capacity - spots.load(tour[trip]))
        if piece < units and (units <= capacity or piece < self.problem.least_drop):
            return Fault("load", self.problem.trucks[truck].id)
        if units > self.units_left():
            return Fault("depot_stock")
        tour = spots.inserted(tour, Position(trip, position.stop), Drop(station, piece))
        km = tour_km(self.roads, driven(tour)) - tour_km(self.roads, driven(self.tours[truck]))
        placed = self._take_best(station, [Insertion(truck, tour, piece, km)])
        if isinstance(placed, Fault):
            return placed
        return self.put(station, units - piece, [truck])

    def _cheapest_first(self, wanted: Drop, trucks: Sequence[int]) -> list[Insertion]:
        """Those that take the whole drop come before any that takes a part, and larger trucks win ties."""
        ranked = []
        for truck in trucks:
            surcharge_km = self._surcharge_km(truck)
            for way in spots.insertions(self.problem, self.roads, truck, self.tours[truck], wanted):
                cost_per_unit = self._rates[truck] * (way.km + surcharge_km) / way.units
                ranked.append((way.units < wanted.units, cost_per_unit, way))
        ranked.sort(key=lambda entry: (*entry[:2], -self.problem.trucks[entry[2].truck].capacity))
        return [way for _is_part, _cost, way in ranked]

    def _surcharge_km(self, truck: int) -> float:
        """For troubling one more driver, and much more for sending out a truck that has none."""
        if self.tours[truck] != self.given[truck]:
            return 0
        if self.is_idle(truck) and not self.problem.trucks[truck].has_driver:
            return 10 * self.change_km
        return self.change_km

    def _take_best(self, station: int, ways: Sequence[Insertion]) -> int | Fault:
        """Takes the first that keeps every limit, or a later one as large that makes no urgent station wait.

        Returns its units, or else the limit of the one that came nearest to working.
        """
        spare_litres = self.most_litres + TOLERANCE_LITRES / 2 - self.litres()
        due = self.deadlines
        if station in due and self.drops(station):  # only its first delivery is urgent
            due = due | {station: math.inf}
        nearest, best = Fault("no_truck"), None
        for way in ways:
            if best and way.units < best.units:
                break
            if way.km * self._rates[way.truck] / 100 > spare_litres:
                nearest = Fault("fuel")
                continue
            fault, first_minutes = self.timing(way.truck, way.tour)
            if fault:
                nearest = max(nearest, fault, key=lambda limit: _LIMITS.index(limit.rule))
            elif all(minute <= due.get(at, minute) for at, minute in first_minutes.items()):
                best = way
                break
            elif best is None:
                best = way
        if best is None:
            return nearest
        self.tours[best.truck] = best.tour
        return best.units


def later_visits(problem: Problem, old: Plan, delivered: Counter[str]) -> dict[str, object]:
    """A plan's promises of later days, once today's deliveries have changed.

    An early visit ends one only if it sees the station through the day that it was told.
    """
    promised, next_visit_days, return_days = old.promised_days(), {}, {}
    for station in problem.stations:
        if (days := promised.get(station.id)) is None:
            continue
        units = delivered[station.id]
        is_seen_through = station.days_of_cover(units) >= sum(map(station.sells_on, range(days + 1)))
        if not units:
            next_visit_days[station.id] = days
        elif station.id in (old.return_days or {}) or not is_seen_through:
            return_days[station.id] = days
    return {"next_visit_days": next_visit_days, "return_days": return_days or None}


def _wanted(problem: Problem, plan: Plan) -> list[int]:
    """What each station should get: its need, or the quantity that look-ahead chose for it."""
    meant = plan.delivered()
    meant.update({gap.station: gap.units for gap in plan.unserved})
    wanted = []
    for station in problem.stations:
        if plan.policy == "top-up" or station.ordered_units is not None:
            wanted.append(problem.need(station))
        else:
            wanted.append(min(meant[station.id], problem.room(station)))
    return wanted
