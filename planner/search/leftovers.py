"""A last trip for whatever the search left undelivered although a truck had the time.

A sector sees only some of the trucks, so this is what makes the reason for each unmet need true.
"""

from collections.abc import Collection

from planner.search.sector import Schedule, Sector, Shift, Trips, Visit, units_by_place


def with_leftovers(day: Sector, schedule: Schedule, trucks: Collection[int]) -> Schedule:
    schedule, units = list(schedule), units_by_place(schedule)
    stock = day.stock_units - units.total()
    free = [_after(day, day.shifts[truck], schedule[truck]) for truck in trucks]
    free.sort(key=lambda shift: shift.ready)
    for place in sorted(day.wanting(schedule), key=lambda place: -day.orders[place].shortfall(units[place])):
        while last := _last_trip(day, free, place, units[place], stock):
            number, visit = last
            truck = free[number].truck
            schedule[truck] = [*schedule[truck], [visit]]
            free[number] = _after(day, free[number], [[visit]])
            free.sort(key=lambda shift: shift.ready)
            units[place] += visit.units
            stock -= visit.units
    return schedule


def _last_trip(
    day: Sector, free: list[Shift], place: int, given: int, stock: int
) -> tuple[int, Visit] | None:
    """On the first truck to be free that the station admits: if that one is too late, all are."""
    order = day.orders[place]
    number = next((number for number, shift in enumerate(free) if shift.truck not in order.barred), None)
    if number is None:
        return None
    wanted = order.owed - given if given < order.owed else order.most - given
    visit = Visit(place, min(wanted, stock, free[number].capacity))
    pays = given < order.owed or order.worth_km * visit.units > day.roads.trip_km([place])
    return (number, visit) if visit.units and pays and day.allows(free[number], [[visit]]) else None


def _after(day: Sector, shift: Shift, trips: Trips) -> Shift:
    """What is left of the shift."""
    ready = shift.ready
    for trip in trips:
        ready = day.drive(trip, ready)[1] + day.reload_minutes
    return shift._replace(ready=ready)
