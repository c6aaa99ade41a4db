"""A plan laid out for changing: a lane for each truck, and the stations that get less than they need."""

from typing import NamedTuple

from bot.books import progress
from bot.depot.state import Depot
from bot.language import Text
from bot.planning.desk import View
from bot.planning.runs import Load, runs_of
from bot.wording.findings import reason_text
from planner.problem import Station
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


class LeftOut(NamedTuple):
    station: Station
    units: int
    reason: Text


def of_view(depot: Depot, seen: View) -> list[Lane]:
    """A truck with no work has a lane too, after the others, to take some."""
    if seen.day_plan is None:
        return []
    loads = {run.truck: run.loads for run in runs_of(seen.day_plan)}
    gone = {truck: len(way.kept) for truck, way in progress.of_fleet(depot, seen.day).items()}
    lanes = (
        Lane(
            truck.id,
            truck.capacity,
            loads.get(truck.id, []),
            0 if seen.state == "draft" else gone.get(truck.id, 0),
            truck.in_service and (seen.choices.trucks is None or truck.id in seen.choices.trucks),
        )
        for truck in network.trucks(depot.db, retired_too=True)
    )
    return sorted(
        (lane for lane in lanes if lane.loads or lane.is_available), key=lambda lane: not lane.loads
    )


def left_out(seen: View) -> list[LeftOut]:
    if seen.day_plan is None:
        return []
    stations = {station.id: station for station in seen.day_plan.problem.stations}
    unserved = sorted(seen.day_plan.plan.unserved, key=lambda unmet: stations[unmet.station].days_of_cover())
    return [LeftOut(stations[unmet.station], unmet.units, reason_text(unmet.reason)) for unmet in unserved]
