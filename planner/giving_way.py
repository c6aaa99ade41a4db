"""Who gives way, and by how much, when a plan that is out can no longer keep its word to everyone."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

from planner.problem import Problem
from planner.tours import units_by_station
from planner.workbench import Workbench


@dataclass(frozen=True)
class PromiseOrder:
    """The order in which a day's deliveries were promised."""

    at: Mapping[str, float] = field(default_factory=dict)  # by station, when it was told of this day
    # For each revision that gave some stations more, earliest first: by station, the units that it had.
    raised_from: Sequence[Mapping[str, int]] = ()


class Cut(NamedTuple):
    """One step of giving way: the station is left with no less than `keep`."""

    station: int
    keep: int


def neediest_first(problem: Problem, stations: Iterable[int]) -> list[int]:
    """Orders, then priorities, then those dry longest, then those with least cover."""

    def claim(number: int) -> tuple[bool, bool, float, float]:
        station = problem.stations[number]
        is_ordered = station.ordered_units is not None
        return not is_ordered, not station.priority, -station.dry_days, station.days_of_cover()

    return sorted(stations, key=claim)


def cuts_in_order(problem: Problem, told: PromiseOrder) -> list[Cut]:
    """The latest promises give way first, and orders and priorities last.

    What a revision added is a promise of its own, so it goes before anything that was told earlier.
    """
    stations = problem.stations

    def standing(number: int) -> tuple[bool, bool, float]:
        station = stations[number]
        return station.ordered_units is not None, station.priority, -told.at.get(station.id, math.inf)

    remaining = neediest_first(problem, range(len(stations)))[::-1]
    cuts: list[Cut] = []
    for had in reversed(told.raised_from):
        raised = [j for j in remaining if stations[j].id in had and not stations[j].goes_first]
        floors = {number: had[stations[number].id] for number in raised}
        cuts += _of_those_promised_together(problem, floors)
        remaining = [number for number in remaining if floors.get(number) != 0]
    for _standing, together in groupby(sorted(remaining, key=standing), standing):
        cuts += _of_those_promised_together(problem, dict.fromkeys(together, 0))
    return cuts


def _of_those_promised_together(problem: Problem, floors: Mapping[int, int]) -> list[Cut]:
    """The cuts that bring each station down to its floor; they are given least needy first.

    The ones that will last go first. Then the others are cut to a worthwhile visit, and only then further.
    """
    of_the_lasting, to_a_visit, of_the_low = [], [], []
    for number, floor in floors.items():
        station = problem.stations[number]
        if problem.will_last(station):
            of_the_lasting.append(Cut(number, floor))
        else:
            to_a_visit.append(Cut(number, max(floor, problem.worthwhile_units(station))))
            of_the_low.append(Cut(number, floor))
    return [*of_the_lasting, *to_a_visit, *of_the_low]


def cut_down(problem: Problem, amounts: Mapping[int, int], lack: int, cuts: Sequence[Cut]) -> dict[int, int]:
    """The amounts, by station, once the cuts have freed `lack` units or run out."""
    left = dict(amounts)
    for station, keep in cuts:
        if lack <= 0:
            break
        had = left.get(station, 0)
        spare = had - keep
        if spare <= 0 or (keep and spare < min(lack, problem.least_drop)):  # not worth a message
            continue
        left[station] = had - min(spare, lack)
        if left[station] < problem.least_drop:
            left[station] = 0
        lack -= had - left[station]
    return left


def with_room(bench: Workbench, station: int, units: int, cuts: Sequence[Cut]) -> Workbench | None:
    """A copy in which the station gets that many more, at the cost of those in `cuts`; None if it cannot.

    One route changes if that can be. Otherwise the gas comes off one other route, or last of all off any.
    """
    cuts = [cut for cut in cuts if cut.station != station]
    carriers = bench.admitted(station)
    trials = [_on_one_truck(bench, station, units, truck, cuts) for truck in carriers]
    if best := _least_harmful(bench, trials, cuts):
        return best

    lack = units - bench.units_left()
    donors = [_with_gas_freed(bench, lack, cuts, truck) for truck in range(len(bench.tours))]
    freed = _least_harmful(bench, donors, cuts)
    if freed is None:
        freed = _with_gas_freed(bench, lack, cuts, None)
    if freed is None:
        return None
    trials = [_on_one_truck(freed, station, units, truck, cuts) for truck in carriers]
    if best := _least_harmful(bench, trials, cuts):
        return best
    spread = freed.copy()
    if spread.put(station, units, carriers):
        return None
    return spread


def _with_gas_freed(bench: Workbench, lack: int, cuts: Sequence[Cut], truck: int | None) -> Workbench | None:
    """A copy that takes `lack` fewer from the depot, all off that truck if one is named."""
    tours = bench.tours if truck is None else [bench.tours[truck]]
    amounts = units_by_station(tours)
    left = cut_down(bench.problem, amounts, lack, cuts)
    if amounts.total() - sum(left.values()) < lack:
        return None
    trial = bench.copy()
    for station, units in left.items():
        if units < amounts[station]:
            trial.take(station, units, truck)
    return trial


def _on_one_truck(
    bench: Workbench, station: int, units: int, truck: int, cuts: Sequence[Cut]
) -> Workbench | None:
    """That truck brings them. Its own stops give up the gas, and then the time or fuel, that it lacks."""
    cleared = _with_gas_freed(bench, units - bench.units_left(), cuts, truck)
    if cleared is None:
        return None
    aboard = units_by_station([cleared.tours[truck]])
    leaving = [cut.station for cut in cuts if not cut.keep and aboard[cut.station]]
    for count in range(len(leaving) + 1):
        trial = cleared.copy()
        if not trial.put(station, units, [truck]):
            for other in reversed(leaving[:count]):
                _seat_again(trial, other, aboard[other], truck)
            return trial
        if count < len(leaving):
            cleared.take(leaving[count], truck=truck)
    return None


def _seat_again(bench: Workbench, station: int, units: int, truck: int) -> None:
    """Puts a displaced delivery back whole if it fits after all, or else on a second truck."""
    changed = bench.changed_trucks()
    others = bench.admitted(station)
    if len(changed) > 1:
        others = [other for other in others if other in changed]
    for trucks in ([truck], others):
        trial = bench.copy()
        if not trial.put(station, units, trucks):
            bench.tours = trial.tours
            return


def _least_harmful(
    bench: Workbench, trials: Iterable[Workbench | None], cuts: Sequence[Cut]
) -> Workbench | None:
    """Ranked by the routes changed, the slivers added, how far down the cuts it goes, and the km."""
    had, already_changed = units_by_station(bench.tours), set(bench.changed_trucks())
    old_slivers = _slivers(bench)

    def harm(trial: Workbench) -> tuple[int, int, int, float]:
        has = units_by_station(trial.tours)
        deepest: dict[int, int] = {}
        for depth, (station, keep) in enumerate(cuts):
            if keep <= has[station] < had[station]:
                deepest.setdefault(station, depth)
        routes = len(already_changed.union(trial.changed_trucks()))
        slivers = max(0, _slivers(trial) - old_slivers)
        return routes, slivers, max(deepest.values(), default=-1), trial.cost()

    return min((trial for trial in trials if trial is not None), key=harm, default=None)


def _slivers(bench: Workbench) -> int:
    return sum(
        drop.units < bench.problem.least_drop for tour in bench.tours for trip in tour for drop in trip
    )
