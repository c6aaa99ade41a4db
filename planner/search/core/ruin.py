"""Removing customers: strings of stops near one another, after Christiaens and Vanden Berghe (2020)."""

from planner.search.core.routes import begin_edit, close_gaps, end_edit
from planner.search.core.tables import DEPOT, Workspace, chance, pick

SPLIT_STRING_CHANCE = 0.3


def make_pending(work: Workspace, customer: int) -> None:
    """Have this step recreate the customer, and rank it again."""
    if not work.customers[customer].pending:
        work.customers[customer].pending = True
        work.pending[work.counters.pending] = customer
        work.counters.pending += 1


def ruin(work: Workspace, seed: int, day: int, all_days: bool, first_day: int) -> None:
    """Remove strings around the seed on that day. With `all_days`, their customers' other stops go too."""
    counters, tuning = work.counters, work.tuning
    wanted = 2 + int((tuning.most_removed - 1) * chance(counters) ** 2)  # mostly few, which is quick
    longest = 1 + pick(counters, tuning.longest_string)
    for rank in range(work.nearest.shape[1]):
        customer = work.nearest[seed, rank]
        if counters.pending >= wanted:
            break
        if work.customers[customer].pending:
            continue
        if work.requirements[customer, day].stops:
            _remove_string(work, _some_shift(work, customer, day), customer, 1 + pick(counters, longest))
        elif all_days and len(work.days) > 1 and chance(counters) < 0.5:
            make_pending(work, customer)
    for index in range(counters.pending):
        work.customers[work.pending[index]].removed = True
        if all_days:
            remove_customer(work, work.pending[index], first_day)


def remove_customer(work: Workspace, customer: int, first_day: int) -> None:
    """Take out all its stops from that day on."""
    for day in range(first_day, len(work.days)):
        while work.requirements[customer, day].stops:
            number = _some_shift(work, customer, day)
            shift, nodes = work.shifts[number], work.nodes[number]
            begin_edit(work, number)
            for position in range(shift.length):
                if nodes[position].customer == customer:
                    nodes[position].units = 0
            close_gaps(nodes, shift)
            end_edit(work, number)


def _some_shift(work: Workspace, customer: int, day: int) -> int:
    """One of those that stop there that day."""
    required = work.requirements[customer, day]
    if required.stops == 1 and work.visits[customer, required.shift]:
        return required.shift
    number = day * work.constraints.trucks
    to_skip = pick(work.counters, required.stops) - work.visits[customer, number]
    while to_skip >= 0:
        number += 1
        to_skip -= work.visits[customer, number]
    return number


def _remove_string(work: Workspace, number: int, customer: int, length: int) -> None:
    """So many stops in a row through the customer; now and then, with some in their middle spared."""
    nodes, counters = work.nodes[number], work.counters
    to_skip = pick(counters, work.visits[customer, number])
    first = 0
    while nodes[first].customer != customer or to_skip:
        to_skip -= nodes[first].customer == customer
        first += 1
    last = first
    spared = 0
    if length > 1 and chance(counters) < SPLIT_STRING_CHANCE:
        spared = pick(counters, work.tuning.longest_string)
    for _ in range(length + spared - 1):
        may_go_back, may_go_on = nodes[first - 1].customer != DEPOT, nodes[last + 1].customer != DEPOT
        if may_go_back and (not may_go_on or chance(counters) < 0.5):
            first -= 1
        elif may_go_on:
            last += 1
    spared_from = first + 1 + pick(counters, length - 1)
    spared_until = spared_from + (last + 1 - first) - length
    begin_edit(work, number)
    for position in range(first, last + 1):
        if not spared_from <= position < spared_until:
            make_pending(work, nodes[position].customer)
            nodes[position].units = 0
    close_gaps(nodes, work.shifts[number])
    end_edit(work, number)
