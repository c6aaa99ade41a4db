"""A plan laid out for changing: a lane for each truck, and the stations that get less than they need."""

from typing import NamedTuple

from bot.books import progress
from bot.depot.state import Depot
from bot.language import Text, _
from bot.planning.day_plan import DayPlan
from bot.planning.desk import View
from bot.planning.runs import Load, runs_of
from bot.wording.findings import reason_text
from planner.outlook import outlooks
from planner.problem import Station
from planner.roads import Roads
from storage import network


class Lane(NamedTuple):
    truck: str
    capacity: int
    loads: list[Load]
    gone: int  # how many of them have left, and so cannot change
    is_available: bool

    @property
    def km(self) -> float:
        return sum(load.km for load in self.loads)


class ShortStation(NamedTuple):
    station: Station
    gets: int
    lacks: int
    reason: Text


def of_view(depot: Depot, seen: View) -> list[Lane]:
    """A lane for each truck that works. One with no work has a lane too, after the others, to take some."""
    if seen.day_plan is None:
        return []
    loads = {run.truck: run.loads for run in runs_of(seen.day_plan)}
    gone = {}
    if seen.state != "draft":
        gone = {truck: len(way.kept) for truck, way in progress.of_fleet(depot, seen.day).items()}

    working, idle = [], []
    for truck in network.trucks(depot.db, retired_too=True):
        is_chosen = seen.choices.trucks is None or truck.id in seen.choices.trucks
        is_available = truck.in_service and is_chosen
        lane = Lane(truck.id, truck.capacity, loads.get(truck.id, []), gone.get(truck.id, 0), is_available)
        if lane.loads:
            working.append(lane)
        elif is_available:
            idle.append(lane)
    return working + idle


def short_stations(seen: View) -> list[ShortStation]:
    """Those that get less than they need, the worst off after the deliveries first.

    The planner takes the dispatcher's quantity for the need, but a station needs no less for being cut.
    """
    if seen.day_plan is None:
        return []
    plan = seen.day_plan.plan
    delivered, unserved = plan.delivered(), {gap.station: gap for gap in plan.unserved}
    own_needs = _needs_without_orders(seen.day_plan, set(seen.choices.orders))

    short = []
    for station in seen.day_plan.problem.stations:
        gets, gap = delivered[station.id], unserved.get(station.id)
        cut = own_needs.get(station.id, 0) - gets
        if gap and gap.units >= cut:
            short.append(ShortStation(station, gets, gap.units, reason_text(gap.reason)))
        elif cut > 0:
            short.append(ShortStation(station, gets, cut, _("you set its quantity")))
    return sorted(short, key=lambda row: (row.station.days_of_cover(row.gets), -row.station.dry_days))


def _needs_without_orders(day_plan: DayPlan, ordered: set[str]) -> dict[str, int]:
    if not ordered:
        return {}
    stations = tuple(
        station.model_copy(update={"ordered_units": None}) for station in day_plan.problem.stations
    )
    problem = day_plan.problem.model_copy(update={"stations": stations})
    if day_plan.plan.policy == "top-up":
        needs = [problem.need(station) for station in stations]
    else:
        needs = [outlook.owed_today() for outlook in outlooks(problem, Roads.of(problem))]
    return {station.id: need for station, need in zip(stations, needs, strict=True) if station.id in ordered}
