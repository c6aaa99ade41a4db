"""Sharing out one day's short stock: orders, the promised, the empty, and then the lowest days of cover."""

import heapq
import math
from collections.abc import Sequence

from planner.claims import honoured, promised_departure
from planner.problem import Problem, Station

_HIGHEST_DAYS = 1e9
_BISECTIONS = 70


def fair_shares(problem: Problem, needs: Sequence[int], stock: int) -> list[int]:
    """By station, its part of a stock that may not meet all the needs."""
    if sum(needs) <= stock:
        return list(needs)
    stations = problem.stations
    visits = [min(need, problem.worthwhile_units(s)) for s, need in zip(stations, needs, strict=True)]
    first = [need if station.goes_first else 0 for station, need in zip(stations, needs, strict=True)]
    shares = levelled(stations, [0] * len(needs), first, stock)
    if sum(shares) == stock:
        return shares

    others = [number for number, station in enumerate(stations) if needs[number] and not station.goes_first]
    promised = {j: visits[j] for j in others if promised_departure(problem, stations[j]) == 0}
    for number, units in honoured(problem, promised, stock - sum(shares)).items():
        shares[number] = units

    empty = [number for number in others if stations[number].is_empty and not shares[number]]
    empty.sort(key=lambda number: (-stations[number].dry_days, stations[number].days_of_cover()))
    if not any(station.dry_days for station in stations):  # none has waited longer, so they rise together
        visits = [min(need, problem.least_drop) if problem.least_drop > 1 else 0 for need in needs]
    most, left = list(needs), stock - sum(shares)
    for number in empty:
        if visits[number] > left:
            most = _for_those_served(problem, needs, shares, number)
            break
        shares[number] = visits[number]
        left -= visits[number]
    return _levelled_without_scraps(problem, shares, most, stock)


def _for_those_served(problem: Problem, needs: Sequence[int], shares: list[int], next_up: int) -> list[int]:
    """The most for each, once the queue is cut: the rest goes to those served that will not last."""
    most = list(shares)
    for number, station in enumerate(problem.stations):
        if shares[number] and not problem.will_last(station):
            most[number] = needs[number]
    if most == shares:
        most[next_up] = needs[next_up]
    return most


def _levelled_without_scraps(problem: Problem, least: list[int], most: list[int], stock: int) -> list[int]:
    """Shares under the least drop are given up, those of the best stocked first, and go to the others."""
    stations, most = problem.stations, list(most)
    while True:
        shares = levelled(stations, least, most, stock)
        scraps = [j for j, share in enumerate(shares) if 0 < share < min(problem.least_drop, most[j])]
        if not scraps:
            return shares
        scraps.sort(key=lambda number: stations[number].days_of_cover())
        for number in scraps[len(scraps) // 2 :]:
            most[number] = least[number]


def levelled(stations: Sequence[Station], least: Sequence[int], most: Sequence[int], stock: int) -> list[int]:
    """The same as handing each unit above `least` in turn to the station with the least cover."""
    if sum(most) <= stock:
        return list(most)

    def up_to(days: float) -> list[int]:
        return [
            max(low, min(high, math.ceil(days * station.daily_use) - station.stock))
            for station, low, high in zip(stations, least, most, strict=True)
        ]

    def turn(number: int) -> tuple[float, float, int]:
        station, share = stations[number], shares[number]
        return station.days_of_cover(share), -station.days_of_cover(share + 1), number

    enough_for, too_many = 0.0, _HIGHEST_DAYS
    for _ in range(_BISECTIONS):
        middle = (enough_for + too_many) / 2
        if sum(up_to(middle)) <= stock:
            enough_for = middle
        else:
            too_many = middle
    shares = up_to(enough_for)
    queue = [turn(number) for number in range(len(shares)) if shares[number] < most[number]]
    heapq.heapify(queue)
    for _ in range(stock - sum(shares)):
        number = heapq.heappop(queue)[-1]
        shares[number] += 1
        if shares[number] < most[number]:
            heapq.heappush(queue, turn(number))
    return shares
