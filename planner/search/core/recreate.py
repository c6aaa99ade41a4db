"""Putting customers back, in an order and at prices that differ each time."""

from planner.search.core.labelling import Aim, serve
from planner.search.core.ranking import ACCEPTED, Level
from planner.search.core.ruin import make_pending
from planner.search.core.tables import DEPOT, Perturbation, Prices, Workspace, chance, pick

NEIGHBOURS = 8  # that may take the room that a ruin frees
STRANGERS = 3  # from anywhere, which may take the stock or the fuel
BLINK_RATE = 0.02
MOST_ROOM_PRICE = 3.0
SPARING_CHANCE = 0.6  # while there is a shortfall, that customers first ask for less
BEFORE_ALL = -1e12  # as a sort key


def recreate(work: Workspace, seed: int, first_day: int, last_day: int) -> None:
    """First each gets what it is owed, at perturbed prices, and then whatever more is worth it."""
    counters, perturbation = work.counters, work.perturbation
    for rank in range(min(NEIGHBOURS, work.nearest.shape[1])):
        make_pending(work, work.nearest[seed, rank])
    for _ in range(STRANGERS):
        make_pending(work, 1 + pick(counters, len(work.customers) - 1))
    _sort_pending(work)

    unperturb(perturbation, work.prices, first_day, last_day)
    _perturb(work)
    for index in range(counters.pending):
        if _may_be_short(work, work.pending[index]):
            serve(work, work.pending[index])

    was_sparing = perturbation.aim != Aim.ALL or perturbation.shortfall_km < work.prices.prohibitive_km
    unperturb(perturbation, work.prices, first_day, last_day)
    for index in range(counters.pending):
        customer = work.pending[index]
        perturbation.new_stops = (was_sparing and _may_be_short(work, customer)) or _is_stock_left(work)
        serve(work, customer)


def unperturb(perturbation: Perturbation, prices: Prices, first_day: int, last_day: int) -> None:
    """Let customers be served on those days at the true prices."""
    perturbation.first_day, perturbation.last_day = first_day, last_day
    perturbation.aim = Aim.ALL
    perturbation.shortfall_km = prices.prohibitive_km
    perturbation.new_stops = perturbation.spends_stock = True
    perturbation.room_price = perturbation.blink_rate = 0.0
    perturbation.trip_discount = 1e-6  # of two trucks that cost the same, the larger


def _perturb(work: Workspace) -> None:
    counters, perturbation = work.counters, work.perturbation
    perturbation.spends_stock = False
    perturbation.blink_rate = BLINK_RATE
    if chance(counters) < work.tuning.room_price_chance:
        perturbation.room_price = MOST_ROOM_PRICE * chance(counters)
    if chance(counters) < work.tuning.trip_discount_chance:
        perturbation.trip_discount = chance(counters)
    if work.ranks[ACCEPTED][Level.SHORTFALL] and chance(counters) < SPARING_CHANCE:
        perturbation.aim = pick(counters, 3)
        perturbation.shortfall_km = work.cooling.shortfall_km * chance(counters)


def _may_be_short(work: Workspace, customer: int) -> bool:
    """Whether this step removed it, or it had a shortfall before."""
    return work.customers[customer].removed or work.parts[customer][Level.SHORTFALL] > 0


def _is_stock_left(work: Workspace) -> bool:
    """Whether some day still has a short stock to give out."""
    for number in range(work.perturbation.first_day, work.perturbation.last_day + 1):
        day = work.days[number]
        if day.unit_km > 0 and day.units < day.stock:
            return True
    return False


def _sort_pending(work: Workspace) -> None:
    """At random, the largest, the nearest or the farthest first; and often the urgent before the rest."""
    draw = chance(work.counters)
    urgent_first = chance(work.counters) < 0.5
    for index in range(work.counters.pending):
        number = work.pending[index]
        customer = work.customers[number]
        customer.sort_key = chance(work.counters)
        if urgent_first and customer.urgent_units:
            customer.sort_key = BEFORE_ALL + customer.urgent_minute
        elif draw < 0.35:
            customer.sort_key -= work.requirements[number, len(work.days) - 1].owed
        elif draw < 0.42:
            customer.sort_key = work.km[DEPOT, number]
        elif draw < 0.6:
            customer.sort_key = -work.km[DEPOT, number]
        slot = index
        while slot and work.customers[work.pending[slot - 1]].sort_key > customer.sort_key:
            work.pending[slot] = work.pending[slot - 1]
            slot -= 1
        work.pending[slot] = number
