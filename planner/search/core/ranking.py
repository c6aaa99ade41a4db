"""How solutions rank. A rank has a number for each level, and the first level that differs decides."""

from enum import IntEnum

from planner.search.core.tables import DEPOT, Requirement, Vector, Workspace


class Level(IntEnum):
    """What a solution is judged by, the weightiest first. Less is better on each."""

    LIMITS = 0  # broken: loads, hours, barred trucks, the depot's stock and fuel
    URGENCY = 1  # customers served later than the urgency rule allows
    LEAST_DROP = 2  # stops that leave less
    ORDERS = 3  # units missing of orders, and at priority stations
    PROMISES = 4  # promised visits not made, by weight
    EMPTY = 5  # empty customers with no visit worth the queue, by weight
    FLOOR = 6  # units fewer than the cascade delivers
    LOW = 7  # customers left under a day of cover, by weight
    FIRST_DAY = 8  # units missing from a day of cover today
    LATER_FIRST_DAYS = 9  # and on the days after
    SHORTFALL = 10  # units missing of all that is owed
    COST = 11  # km and prices


LEVELS = len(Level)
CANDIDATE, ACCEPTED, BEST = 0, 1, 2  # the rows of `Workspace.ranks`

SECOND_DAY_WEIGHT = 3  # what a missing unit adds to the shortfall while its customer is under two days
LEEWAY = 1e-6  # the same minutes or litres, added in another order, must stay within their limit
EVEN_ENOUGH = 1.12  # the longest working day over the mean
SPREAD_SHARE = 0.3  # what the spread of the working days counts for, beside the longest one's excess
APART_MINUTES = 0.2  # plans round their minutes


def compare(one: Vector[float], other: Vector[float], levels: int) -> int:
    """On the first so many levels: -1 if `one` is the better rank, 1 if `other` is, and 0 at a tie."""
    for level in range(levels):
        if one[level] < other[level] - 1e-9:
            return -1
        if one[level] > other[level] + 1e-9:
            return 1
    return 0


def copy_rank(source: Vector[float], target: Vector[float]) -> None:
    """A slice assignment would allocate."""
    for level in range(LEVELS):
        target[level] = source[level]


def rank_customer(work: Workspace, number: int) -> None:
    """Bring the totals up to date with what the customer now gets."""
    customer = work.customers[number]
    given = orders = promises = later_first_days = shortfall = 0
    cost = 0.0
    for day in range(len(work.days)):
        required = work.requirements[number, day]
        given += required.units
        orders += max(0, required.ordered - required.units)
        if given < required.visit:
            promises += required.promise_weight
        if day:
            later_first_days += max(0, required.first_day - given)
        shortfall += missing_units(required, given)
        cost -= (required.worth_km + work.days[day].unit_km) * required.units
        cost += work.prices.awkward_km * max(0, required.stops - customer.most_stops)
    today, totals, part = work.requirements[number, 0], work.totals, work.parts[number]
    _set_part(totals, part, Level.ORDERS, orders)
    _set_part(totals, part, Level.PROMISES, promises)
    _set_part(totals, part, Level.EMPTY, today.empty_weight * (today.units < today.visit))
    _set_part(totals, part, Level.LOW, today.low_weight * (today.units < today.first_day))
    _set_part(totals, part, Level.FIRST_DAY, max(0, today.first_day - today.units))
    _set_part(totals, part, Level.LATER_FIRST_DAYS, later_first_days)
    _set_part(totals, part, Level.SHORTFALL, shortfall + orders)
    _set_part(totals, part, Level.COST, cost)


def _set_part(totals: Vector[float], part: Vector[float], level: Level, value: float) -> None:
    totals[level] += value - part[level]
    part[level] = value


def missing_units(required: Requirement, given: int) -> int:
    """The shortfall of a customer that has had so many units through that day."""
    return max(0, required.owed - given) + SECOND_DAY_WEIGHT * max(0, required.second_day - given)


def rank_candidate(work: Workspace) -> None:
    """Rank the current solution, but for `roster_km`, which is slow and often not needed."""
    rank = work.ranks[CANDIDATE]
    copy_rank(work.totals, rank)
    for number in range(len(work.days)):
        day = work.days[number]
        rank[Level.LIMITS] += (day.burnt > day.litres + LEEWAY) + (day.units > day.stock)
    rank[Level.FLOOR] = max(0, work.constraints.floor_units - work.days[0].units)


def roster_km(work: Workspace) -> float:
    """What today's routes cost taken together."""
    km = 0.0
    if work.prices.uneven_km:
        km += work.prices.uneven_km * _uneven_minutes(work)
    if work.prices.awkward_km:
        km += work.prices.awkward_km * _clashes(work)
    return km


def _uneven_minutes(work: Workspace) -> float:
    trucks_out = 0
    total = squares = longest = 0.0
    for number in range(work.constraints.trucks):
        length = work.shifts[number].length
        if length > 1:
            home = work.nodes[number, length - 1].start
            trucks_out += 1
            total += home
            squares += home * home
            longest = max(longest, home)
    if not total:
        return 0.0
    mean = total / trucks_out
    return max(0.0, longest - EVEN_ENOUGH * mean) + SPREAD_SHARE * max(0.0, squares / mean - total)


def _clashes(work: Workspace) -> int:
    """Pairs of trucks that unload at one customer at once."""
    clashes = 0
    for number in range(work.constraints.trucks):
        for position in range(1, work.shifts[number].length - 1):
            node = work.nodes[number, position]
            if node.customer == DEPOT or node.leaves == node.start:
                continue
            if work.requirements[node.customer, 0].stops < 2:
                continue
            for other in range(number):
                if not work.visits[node.customer, other]:
                    continue
                for there in range(work.shifts[other].length):
                    rival = work.nodes[other, there]
                    apart = max(node.start - rival.leaves, rival.start - node.leaves)
                    clashes += rival.customer == node.customer and apart < APART_MINUTES
    return clashes
