"""Between tours, which may no longer suit the day, and schedules, which keep within its limits."""

from collections import Counter
from collections.abc import Iterator, Sequence

from planner.search.sector import Schedule, Sector, Shift, Trips, Visit, units_by_place
from planner.tours import Drop, Tour


def starting_schedules(day: Sector, tours: Sequence[Tour]) -> list[Schedule]:
    """The tours cut to what each station may take and, if that differs, to what it is owed."""
    most = _cut(day, tours, [order.most for order in day.orders])
    if all(order.owed == order.most for order in day.orders):
        return [most]
    owed = _cut(day, tours, [order.owed for order in day.orders])
    return [most, owed] if units_by_place(most).total() <= day.stock_units else [owed]


def tours_from(schedule: Schedule) -> list[Tour]:
    return [[[Drop(visit.place - 1, visit.units) for visit in trip] for trip in trips] for trips in schedule]


def _cut(day: Sector, tours: Sequence[Tour], caps: Sequence[int]) -> Schedule:
    """A station's earliest stops keep their units. One that is reached too late is left to be placed anew."""
    schedule = [[[Visit(drop.station + 1, drop.units) for drop in trip] for trip in tour] for tour in tours]
    given: Counter[int] = Counter()
    waiting = {place for place, order in enumerate(day.orders) if order.urgent_units}
    for minute, trip, index in sorted(_timed_visits(day, schedule), key=lambda timed: timed[0]):
        place, order = trip[index].place, day.orders[trip[index].place]
        units = min(trip[index].units, caps[place] - given[place])
        units = units if order.owed or units >= order.least_drop else 0
        urgent = place in waiting and units >= order.urgent_units and minute <= order.urgent_minute
        trip[index] = Visit(place, units, urgent)
        given[place] += units
        if urgent:
            waiting.remove(place)
    kept = [[[v for v in trip if v.units > 0 and v.place not in waiting] for trip in t] for t in schedule]
    return [_allowed_part(day, shift, trips) for shift, trips in zip(day.shifts, kept, strict=True)]


def _timed_visits(day: Sector, schedule: Schedule) -> Iterator[tuple[float, list[Visit], int]]:
    for shift, trips in zip(day.shifts, schedule, strict=True):
        leaves = shift.ready
        for trip in trips:
            starts, back = day.drive(trip, leaves)
            yield from ((start, trip, index) for index, start in enumerate(starts))
            leaves = back + day.reload_minutes


def _allowed_part(day: Sector, shift: Shift, trips: Trips) -> Trips:
    trips = [trip for trip in trips if trip]
    while not day.allows(shift, trips):
        trips = [*trips[:-1], trips[-1][:-1]] if len(trips[-1]) > 1 else trips[:-1]
    return trips
