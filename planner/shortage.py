"""Sharing out a depot's short stock so that the lowest days of cover is as high as it can be."""

import heapq
import math
from collections.abc import Sequence
from operator import add, sub

from planner.problem import Station

_HIGHEST_DAYS = 1e9
_BISECTIONS = 70


def fair_shares(stations: Sequence[Station], needs: Sequence[int], stock: int) -> list[int]:
    """Orders and priority stations are served in full before the others get a share."""
    first = [need * station.goes_first for station, need in zip(stations, needs, strict=True)]
    shares = _levelled(stations, first, stock)
    others = _levelled(stations, list(map(sub, needs, first)), stock - sum(shares))
    return list(map(add, shares, others))


def _levelled(stations: Sequence[Station], needs: Sequence[int], stock: int) -> list[int]:
    """The same as handing each unit in turn to the station in need with the least cover."""
    if sum(needs) <= stock:
        return list(needs)
    shares = _shares_up_to(_level_days(stations, needs, stock), stations, needs)
    queue = [(_turn(stations[j], shares[j]), j) for j in range(len(needs)) if shares[j] < needs[j]]
    heapq.heapify(queue)
    for _ in range(stock - sum(shares)):
        _, j = heapq.heappop(queue)
        shares[j] += 1
        if shares[j] < needs[j]:
            heapq.heappush(queue, (_turn(stations[j], shares[j]), j))
    return shares


def _turn(station: Station, share: int) -> tuple[float, float]:
    return station.days_of_cover(share), -station.days_of_cover(share + 1)


def _level_days(stations: Sequence[Station], needs: Sequence[int], stock: int) -> float:
    """The highest cover such that the stock has a unit for everyone who is under it."""
    low, high = 0.0, _HIGHEST_DAYS
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        low, high = (middle, high) if sum(_shares_up_to(middle, stations, needs)) <= stock else (low, middle)
    return low


def _shares_up_to(days: float, stations: Sequence[Station], needs: Sequence[int]) -> list[int]:
    return [
        max(0, min(need, math.ceil(days * station.daily_use) - station.stock))
        for station, need in zip(stations, needs, strict=True)
    ]
