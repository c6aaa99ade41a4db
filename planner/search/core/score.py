"""How routes rank: by the rules that they breach, then by what stations lack, then by cost in km."""

from planner.search.core.routes import LEEWAY
from planner.search.core.tables import DEPOT, Place, Score, Search, Want

# What a missing unit weighs on top of its own 1, while the station is under one and under two days of cover.
FIRST_DAY_WEIGHT = 1000
SECOND_DAY_WEIGHT = 3
# Breaches, in units under the floor.
SMALL_DROP = 2.0**20
URGENT_MISSED = 2.0**30
FAULT = 2.0**42

EVEN_ENOUGH = 1.12  # the longest working day over the mean
SPREAD_SHARE = 0.3  # what the spread of the working days counts for, beside the longest one's excess
APART_MINUTES = 0.2  # plans round their minutes


def lack(place: Place, want: Want, units: int, tier: int) -> float:
    """Of a place that has had so many units through that day."""
    missing = FIRST_DAY_WEIGHT * max(0, want.first_day - units)
    if tier >= 1:
        missing += SECOND_DAY_WEIGHT * max(0, want.second_day - units)
    if tier >= 2:
        missing += max(0, want.owed - units)
    return place.weight * missing


def unfairness_km(place: Place, want: Want, units: int) -> float:
    return place.unfair_km * (want.share - units) * (want.share - units)


def reprice(s: Search, number: int) -> None:
    """Bring the totals up to date with what the place now gets."""
    place = s.places[number]
    units, missing, cost = 0, 0.0, 0.0
    for day in range(len(s.days)):
        want = s.wants[number, day]
        if want.units and not units and day == place.expected_day:
            cost -= place.moved_km
        units += want.units
        missing += lack(place, want, units, 2)
        cost += s.days[day].weight * unfairness_km(place, want, units)
        cost -= (want.worth_km + s.days[day].unit_km) * want.units
        cost += s.rules.awkward_km * max(0, want.stops - place.most_stops)
    s.tally.lack += missing - place.lack
    s.tally.cost += cost - place.cost
    place.lack, place.cost = missing, cost


def breaches(s: Search) -> float:
    tally, faults = s.tally, s.tally.faults
    for day in range(len(s.days)):
        faults += s.days[day].burnt > s.days[day].litres + LEEWAY or s.days[day].units > s.days[day].stock
    under_floor: int = max(0, s.rules.floor_units - s.days[0].units)
    return FAULT * faults + URGENT_MISSED * tally.urgent_missed + SMALL_DROP * tally.small_drops + under_floor


def is_better(one: Score, other: Score) -> bool:
    if one.breaches != other.breaches:
        return one.breaches < other.breaches
    return one.lack < other.lack if one.lack != other.lack else one.cost < other.cost - 1e-9


def roster_km(s: Search) -> float:
    """What today's routes cost taken together."""
    km = s.rules.uneven_km * _uneven_minutes(s) if s.rules.uneven_km else 0.0
    return km + (s.rules.awkward_km * _clashes(s) if s.rules.awkward_km else 0.0)


def _uneven_minutes(s: Search) -> float:
    out, total, squares, longest = 0, 0.0, 0.0, 0.0
    for number in range(s.rules.trucks):
        if s.shifts[number].length > 1:
            home = s.stops[number, s.shifts[number].length - 1].start
            out, total, squares, longest = out + 1, total + home, squares + home * home, max(longest, home)
    if not total:
        return 0.0
    mean = total / out
    return max(0.0, longest - EVEN_ENOUGH * mean) + SPREAD_SHARE * max(0.0, squares / mean - total)


def _clashes(s: Search) -> int:
    """Pairs of trucks that unload at one station at once."""
    clashes = 0
    for number in range(s.rules.trucks):
        for at in range(1, s.shifts[number].length - 1):
            stop = s.stops[number, at]
            if stop.place == DEPOT or s.wants[stop.place, 0].stops < 2 or stop.leaves == stop.start:
                continue
            for other in range(number):
                for there in range(s.shifts[other].length if s.visits[stop.place, other] else 0):
                    rival = s.stops[other, there]
                    apart = max(stop.start - rival.leaves, rival.start - stop.leaves)
                    clashes += rival.place == stop.place and apart < APART_MINUTES
    return clashes
