"""The steps of the search, and whether each is accepted."""

import math

from planner.search.core.exchange import exchange_trips
from planner.search.core.labelling import Aim, aimed_units, serve
from planner.search.core.ranking import (
    ACCEPTED,
    BEST,
    CANDIDATE,
    LEVELS,
    Level,
    compare,
    copy_rank,
    rank_candidate,
    rank_customer,
    roster_km,
)
from planner.search.core.recreate import recreate, unperturb
from planner.search.core.routes import (
    begin_edit,
    book,
    bring_into_play,
    end_edit,
    misses_urgency,
    restore,
    store,
)
from planner.search.core.ruin import make_pending, remove_customer, ruin
from planner.search.core.tables import DEPOT, Workspace, chance, pick

RESUME, FILL, ANNEAL = 0, 1, 2  # the tasks

STRICT_LEVELS = int(Level.SHORTFALL)  # no step may worsen those before it; the shortfall only has a penalty
FEW_TRUCKS = 16  # with more, a step uses only those that stop nearby, and a few others
NEARBY_CUSTOMERS = 40
OTHER_TRUCKS = 5
RUIN_AFTER_EXCHANGE_CHANCE = 0.3
FILL_PASSES = 3


def run(work: Workspace, task: int) -> None:
    """The one way in, so that what the tasks share is compiled once."""
    if task == ANNEAL:
        _anneal(work)
        return
    _resume(work)
    if task == FILL:
        _fill(work)


def _resume(work: Workspace) -> None:
    """Go on from the routes kept as the best, whoever wrote them there."""
    cost = 0.0  # added afresh, which sheds what rounding has gathered
    for number in range(len(work.shifts)):
        book(work, number, -1)
        restore(work.nodes[number], work.shifts[number], work.best[number])
        end_edit(work, number)
        cost += work.shifts[number].cost
    for customer in range(1, len(work.customers)):
        rank_customer(work, customer)
        cost += work.parts[customer][Level.COST]
    work.totals[Level.COST] = cost
    rank_candidate(work)
    work.ranks[CANDIDATE][Level.COST] += roster_km(work)
    copy_rank(work.ranks[CANDIDATE], work.ranks[ACCEPTED])
    copy_rank(work.ranks[CANDIDATE], work.ranks[BEST])


def _fill(work: Workspace) -> None:
    """Give each customer in turn what fits: first what is pressing, then what it is owed, then any more."""
    for number in range(len(work.shifts)):
        bring_into_play(work.shifts[number], number, work.days, work.in_play)
    for fill_pass in range(FILL_PASSES):
        for customer in range(1, len(work.customers)):
            unperturb(work.perturbation, work.prices, 0, len(work.days) - 1)
            work.perturbation.spends_stock = fill_pass == FILL_PASSES - 1
            if fill_pass == 0:
                today = work.requirements[customer, 0]
                if aimed_units(today, Aim.PRESSING) <= 0 and not today.ordered:
                    continue
                work.perturbation.aim = Aim.PRESSING
            make_pending(work, customer)
            if fill_pass == 1 and _is_badly_served(work, customer):
                remove_customer(work, customer, 0)
            serve(work, customer)
            _end_step(work, 0.0, work.prices.prohibitive_km)


def _is_badly_served(work: Workspace, customer: int) -> bool:
    """Short with what it has in the way, late for its urgency or, it may be, in too small a piece."""
    today = work.requirements[customer, 0]
    if today.units < today.owed or misses_urgency(work.customers[customer], today.stops):
        return True
    if not work.totals[Level.LEAST_DROP]:
        return False
    return today.stops > 1 or 0 < today.units < today.least_drop


def _anneal(work: Workspace) -> None:
    counters, cooling, days = work.counters, work.cooling, len(work.days)
    for _ in range(cooling.steps):
        seed = 1 + pick(counters, len(work.customers) - 1)
        day = cooling.first_day
        if chance(counters) >= cooling.focus:
            day += pick(counters, days - cooling.first_day)
        if work.constraints.trucks > FEW_TRUCKS:
            _choose_trucks(work, seed)
        if chance(counters) < work.tuning.exchange_chance:
            seed = exchange_trips(work, day)
            if chance(counters) >= RUIN_AFTER_EXCHANGE_CHANCE:
                seed = DEPOT
        if seed != DEPOT:
            all_days = chance(counters) < work.tuning.all_days_chance
            ruin(work, seed, day, all_days, cooling.first_day)
            first_day, last_day = (cooling.first_day, days - 1) if all_days else (day, day)
            recreate(work, seed, first_day, last_day)
        shortfall_km = work.prices.prohibitive_km
        if work.ranks[BEST][Level.SHORTFALL]:
            shortfall_km = cooling.shortfall_km
        _end_step(work, -cooling.temperature_km * math.log(chance(counters)), shortfall_km)


def _choose_trucks(work: Workspace, seed: int) -> None:
    """Put in play, on each day, a few trucks at random and those that stop near the seed."""
    trucks = work.constraints.trucks
    for day in range(len(work.days)):
        for index in range(work.days[day].in_play):
            work.shifts[work.in_play[day, index]].in_play = False
        work.days[day].in_play = 0
        for _ in range(OTHER_TRUCKS):
            number = day * trucks + pick(work.counters, trucks)
            bring_into_play(work.shifts[number], number, work.days, work.in_play)
        for rank in range(min(NEARBY_CUSTOMERS, work.nearest.shape[1])):
            required = work.requirements[work.nearest[seed, rank], day]
            if required.stops:
                bring_into_play(work.shifts[required.shift], required.shift, work.days, work.in_play)


def _end_step(work: Workspace, tolerated_km: float, shortfall_km: float) -> None:
    """Keep the step or undo it, and keep the solution if it is the best so far."""
    counters = work.counters
    for index in range(counters.pending):
        rank_customer(work, work.pending[index])
    if _accepts(work, tolerated_km, shortfall_km):
        copy_rank(work.ranks[CANDIDATE], work.ranks[ACCEPTED])
    else:
        _undo(work)
    for index in range(counters.touched):
        work.shifts[work.touched[index]].touched = False
    for index in range(counters.pending):
        customer = work.customers[work.pending[index]]
        customer.pending = customer.removed = False
    counters.touched = counters.pending = 0
    if compare(work.ranks[ACCEPTED], work.ranks[BEST], LEVELS) < 0:
        _keep_as_best(work)


def _accepts(work: Workspace, tolerated_km: float, shortfall_km: float) -> bool:
    """The strict levels decide. At a tie, the cost with its penalty may rise by what is tolerated."""
    new, old = work.ranks[CANDIDATE], work.ranks[ACCEPTED]
    rank_candidate(work)
    order = compare(new, old, STRICT_LEVELS)
    if order > 0:
        return False
    most_cost = math.inf
    if order == 0:
        saved_km = shortfall_km * (old[Level.SHORTFALL] - new[Level.SHORTFALL])
        most_cost = old[Level.COST] + tolerated_km + saved_km
    if new[Level.COST] > most_cost:
        return False
    new[Level.COST] += roster_km(work)
    return new[Level.COST] <= most_cost


def _undo(work: Workspace) -> None:
    for index in range(work.counters.touched):
        number = work.touched[index]
        begin_edit(work, number)
        restore(work.nodes[number], work.shifts[number], work.saved[number])
        end_edit(work, number)
    for index in range(work.counters.pending):
        rank_customer(work, work.pending[index])


def _keep_as_best(work: Workspace) -> None:
    copy_rank(work.ranks[ACCEPTED], work.ranks[BEST])
    for number in range(len(work.shifts)):
        if work.shifts[number].strayed:
            work.shifts[number].strayed = False
            store(work.nodes[number], work.shifts[number], work.best[number])
