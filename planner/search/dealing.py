"""Which truck drives which trip, where that costs no km."""

from collections.abc import Collection

from planner.search.sector import Schedule, Sector, Trips, load


def deal(day: Sector, schedule: Schedule, trucks: Collection[int]) -> Schedule:
    """Give later trips to those trucks that have fewer, so that stations are served sooner."""
    dealt = list(schedule)
    smallest_first = sorted(trucks, key=lambda truck: (day.shifts[truck].capacity, truck))
    if any(len(dealt[truck]) > 1 for truck in trucks):
        for truck in reversed(smallest_first):
            _free_if_too_large(day, dealt, truck, smallest_first)
    for truck in smallest_first:
        for trip in sorted(dealt[truck], key=load):
            others = [other for other in dealt[truck] if other is not trip]
            takers = [taker for taker in smallest_first if len(dealt[taker]) < len(others)]
            for taker in sorted(takers, key=lambda taker: len(dealt[taker])):
                if give(day, dealt, {taker: [*dealt[taker], trip], truck: others}):
                    break
    return dealt


def _free_if_too_large(day: Sector, dealt: Schedule, truck: int, smallest_first: list[int]) -> None:
    """A lone trip moves to a smaller idle truck, which leaves this one for a trip that needs it."""
    for smaller in smallest_first:
        if len(dealt[truck]) != 1 or day.shifts[smaller].capacity >= day.shifts[truck].capacity:
            return
        if not dealt[smaller]:
            give(day, dealt, {smaller: dealt[truck], truck: []})


def give(day: Sector, schedule: Schedule, work: dict[int, Trips]) -> bool:
    """Change those trucks' trips in place, if that breaks no limit."""
    if allowed := all(day.allows(day.shifts[truck], trips) for truck, trips in work.items()):
        for truck, trips in work.items():
            schedule[truck] = trips
    return allowed
