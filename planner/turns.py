"""A lasting shortage of gas: the stations queue, and each departure serves those at the head.

The week is played through at usual sales. Each day's gas goes to orders and priority stations, then to the
promised, and then to the rest, the longest dry first. The search gets those turns, with some play in their
units so that it can fill the trucks.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from planner.claims import days_behind, empty_weights, honoured, promise_weights, promised_departure
from planner.demand import Allowance, Ask
from planner.outlook import Outlook
from planner.problem import EMPTY_DAYS, MOST_UNITS, Problem, Station
from planner.roads import DEPOT, Roads
from planner.shortage import levelled

LONG_DRY_DAYS = 2  # turns shrink, down to a day's use, rather than leave a station dry for longer
CATCH_UP = 0.7  # days of use added to a turn for each day that the station is behind
# Among equals in the queue, the detour to each decides, less these:
BEHIND_TRIPS = 0.15  # for each day that it is behind, so much of the mean trip there and back
HAUL_SHARE = 0.4  # so much of its own trip, or the far stations would always come last
PLAY = 0.2  # the share of a turn's units that the search may add or take away


class StationTurn(NamedTuple):
    """What a station gets from one departure."""

    units: int
    least: int  # that is still a visit worth its queue
    room: int
    is_ordered: bool = False
    is_promised: bool = False


class _Waiter:
    """A station in the queue, as it stands on the morning of the departure in hand."""

    def __init__(self, number: int, outlook: Outlook, behind_days: float) -> None:
        station = outlook.station
        self.number, self.outlook, self.station, self.use = number, outlook, station, station.daily_use
        self.stock = float(station.stock)
        self.dry_days = math.floor(station.dry_days) if station.is_empty else 0
        self.waited_days = _days_waited(station)
        self.behind_days = behind_days
        self.promised = promised_departure(outlook.problem, station)
        self.room = self.least = 0
        self.will_last = True

    def wake(self, day: int, next_day: int, room_today: int) -> None:
        """Take stock on that morning."""
        outlook = self.outlook
        self.room = room_today
        if day:
            self.room = max(0, math.floor(outlook.full - self.stock)) if outlook.is_open(day) else 0
        self.will_last = self.stock >= self.use * outlook.selling_days(day, next_day)
        self.least = outlook.problem.worthwhile_units(self.station)
        if not self.will_last:
            self.least = min(self.least, self.room)

    def sell(self, units: int, day: int, next_day: int) -> None:
        """Take those units, and sell until the next departure."""
        if units:
            self.dry_days = self.waited_days = 0
            self.promised = None
        self.stock += units
        self.waited_days += next_day - day
        for _ in range(self.outlook.selling_days(day, next_day)):
            self.dry_days += self.is_empty
            self.stock = max(0, self.stock - self.use)

    @property
    def is_empty(self) -> bool:
        return self.stock < self.use * (1 if self.dry_days else EMPTY_DAYS)

    @property
    def dryness(self) -> tuple[int, ...]:
        """The less, the sooner: the longest dry, the empty, and then the lowest."""
        return self.will_last, -self.dry_days, not self.is_empty, math.floor(self.stock / self.use)

    @property
    def place_in_queue(self) -> tuple[int, ...]:
        """Of the equally dry, the overdue come first, and then those who are whole days behind."""
        may_wait = self.waited_days < self.outlook.problem.longest_wait_days
        return *self.dryness, may_wait, -math.floor(self.behind_days)

    @property
    def fair_stock(self) -> float:
        """Its stock, counted as less by what it has to catch up."""
        return self.stock - CATCH_UP * self.behind_days * self.use

    @property
    def usual_turn(self) -> int:
        units = round(self.outlook.full - self.fair_stock)
        return min(self.room, max(self.least, units))


def asks_in_turns(
    problem: Problem,
    roads: Roads,
    stations: Sequence[Outlook],
    rooms: Sequence[int],
    week: Sequence[Allowance],
) -> list[list[Ask]]:
    """By station, what it asks of each departure. `rooms` are today's."""
    behind = days_behind(problem.stations).tolist()
    waiters = [_Waiter(number, outlook, behind[number]) for number, outlook in enumerate(stations)]
    departures, turns = problem.departures(), []
    for number, (day, next_day) in enumerate(pairwise([*departures, departures[-1] + 1])):
        for waiter in waiters:
            waiter.wake(day, next_day, rooms[waiter.number])
        stock = int(min(week[number].stock, MOST_UNITS))
        turns.append(_turns_of_day(problem, roads, waiters, number, stock))
        for waiter in waiters:
            turn = turns[-1].get(waiter.number)
            waiter.sell(turn.units if turn else 0, day, next_day)
    return _asks(problem, turns, rooms, week[0].unit_km)


def _turns_of_day(
    problem: Problem, roads: Roads, waiters: Sequence[_Waiter], departure: int, stock: int
) -> dict[int, StationTurn]:
    """By station, for those that the day's stock serves."""
    turns = _first_turns(problem, waiters, problem.departures()[departure], stock)
    stock -= sum(turn.units for turn in turns.values())
    queue = [waiter for waiter in waiters if waiter.room and waiter.use and waiter.number not in turns]
    visits = {w.number: w.least for w in queue if w.promised == departure and w.room >= w.least}
    promised = honoured(problem, visits, stock)

    served = [waiters[number] for number in promised]
    queue = [waiter for waiter in queue if waiter.room >= waiter.least and waiter.number not in promised]
    least_left = stock - sum(promised.values())
    usual_left = least_left
    # A promise is to a visit. The rest of a usual turn waits for the station's place in the queue.
    to_fill = sorted((w for w in served if not w.will_last), key=lambda waiter: waiter.dryness)
    some_go_without = False
    for waiter in _in_order(roads, queue, [*promised, *(j for j in turns if turns[j].units)]):
        has_a_later_day = waiter.promised is not None and waiter.promised > departure
        while to_fill and (has_a_later_day or to_fill[0].dryness <= waiter.dryness):
            filled = to_fill.pop(0)
            usual_left -= filled.usual_turn - filled.least
        cannot_wait = waiter.dry_days >= LONG_DRY_DAYS or bool(to_fill)
        has_gas = cannot_wait or usual_left >= waiter.usual_turn / 2 or _room_of(served) < stock
        if not has_gas or waiter.least > least_left:
            some_go_without = not waiter.will_last
            if not served and stock >= problem.least_drop:  # too little for a day is still better sold
                waiter.least = stock
                served.append(waiter)
            break
        served.append(waiter)
        least_left -= waiter.least
        usual_left -= waiter.usual_turn

    most = [waiter.least if waiter.will_last and some_go_without else waiter.room for waiter in served]
    as_if = [waiter.station.model_copy(update={"stock": round(waiter.fair_stock)}) for waiter in served]
    shares = levelled(as_if, [waiter.least for waiter in served], most, stock)
    for waiter, units, room in zip(served, shares, most, strict=True):
        turns[waiter.number] = StationTurn(units, waiter.least, room, is_promised=waiter.number in promised)
    return turns


def _room_of(waiters: Sequence[_Waiter]) -> int:
    return sum(waiter.least if waiter.will_last else waiter.room for waiter in waiters)


def _first_turns(
    problem: Problem, waiters: Sequence[_Waiter], day: int, stock: int
) -> dict[int, StationTurn]:
    """Orders and priority stations take no place in the queue."""
    needs = {}
    for waiter in waiters:
        order = waiter.outlook.order_on(day)
        if order is not None:
            needs[waiter.number] = order if day else min(order, waiter.room)
        elif waiter.station.priority:
            need = min(waiter.room, math.ceil(problem.target(waiter.use) - waiter.stock))
            needs[waiter.number] = max(0, need)
    first = [problem.stations[number] for number in needs]
    shares = levelled(first, [0] * len(first), list(needs.values()), stock)
    return {
        j: StationTurn(share, share, share, is_ordered=True) for j, share in zip(needs, shares, strict=True)
    }


def _in_order(roads: Roads, queue: Sequence[_Waiter], visited: Sequence[int]) -> Iterator[_Waiter]:
    """Among equals the next is the one nearest to a station being visited, or the most behind."""
    places = np.array([waiter.number + 1 for waiter in queue], dtype=np.int64)
    detours = roads.km[DEPOT, places] + roads.km[places, DEPOT]
    behind = np.array([waiter.behind_days for waiter in queue])
    credit_km = HAUL_SHARE * detours + BEHIND_TRIPS * behind * detours.sum() / max(1, len(queue))

    def pass_by(place: int) -> None:
        np.minimum(detours, roads.km[place, places] + roads.km[places, place], out=detours)

    for number in visited:
        pass_by(number + 1)
    by_place = sorted(range(len(queue)), key=lambda index: queue[index].place_in_queue)
    for _, group in groupby(by_place, key=lambda index: queue[index].place_in_queue):
        equals = list(group)
        while equals:
            index = equals.pop(int((detours - credit_km)[equals].argmin()))
            yield queue[index]
            pass_by(places[index])


def _asks(
    problem: Problem, turns: Sequence[dict[int, StationTurn]], rooms: Sequence[int], unit_km: float
) -> list[list[Ask]]:
    """The turns of each departure as what each station asks."""
    promise_weight, empty_weight = promise_weights(problem), empty_weights(problem)
    week = []
    for number, station in enumerate(problem.stations):
        asks, owed, most = [], 0, 0
        for turns_of_day in turns:
            turn = turns_of_day.get(number, StationTurn(0, 0, 0))
            that_day = min(turn.room, math.ceil((1 + PLAY) * turn.units))
            visit = owed + turn.least
            owed += max(turn.least, math.floor((1 - PLAY) * turn.units))
            most += that_day
            ask = Ask(
                owed=owed,
                most=most,
                visit=visit if turn.units else 0,
                most_that_day=that_day,
                least_drop=max(1, min(problem.least_drop, turn.least)),
                ordered=turn.units if turn.is_ordered else 0,
                promise_weight=promise_weight[number] if turn.is_promised else 0,
            )
            asks.append(ask)
        if number not in turns[0] and rooms[number] and not problem.will_last(station):
            asks = _standing_by(problem, station, asks, rooms[number], unit_km)
        else:
            first_day = max(0, min(asks[0].owed, math.ceil(station.daily_use) - station.stock))
            asks[0] = asks[0]._replace(first_day=first_day, empty_weight=empty_weight[number], low_weight=1)
        week.append(asks)
    return week


def _standing_by(problem: Problem, station: Station, asks: list[Ask], room: int, unit_km: float) -> list[Ask]:
    """A station that goes without today may have the gas that the trucks cannot bring to those served."""
    least_drop = min(room, problem.worthwhile_units(station))
    today = Ask(most=room, most_that_day=room, least_drop=least_drop, worth_km=-unit_km / 2)
    return [today, *(ask._replace(most=max(room, ask.most)) for ask in asks[1:])]


def _days_waited(station: Station) -> int:
    """Since its last delivery or, if none is known, since the day before its record begins."""
    recent = station.recent_units or ()
    return next((days for days, units in enumerate(reversed(recent), 1) if units), len(recent) + 1)
