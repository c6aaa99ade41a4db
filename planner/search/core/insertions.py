"""Where a customer could get units on a day: the cheapest position on each trip with room, and new trips."""

import math

from planner.search.core.ranking import LEEWAY
from planner.search.core.routes import stop_cost, unloading_minute
from planner.search.core.tables import (
    DEPOT,
    MOST_INSERTIONS,
    Counters,
    Customer,
    InsertionOption,
    Node,
    Vector,
    Workspace,
    chance,
)

MOST_PIECES = 5


def find_insertions(work: Workspace, customer: int, day: int, room: int) -> None:
    """Add to `work.insertions` those worth considering for up to `room` units."""
    constraints, insertions, counters = work.constraints, work.insertions, work.counters
    first = counters.insertions
    pieces = 1 if constraints.one_stop else min(MOST_PIECES, 2 + room // constraints.largest_capacity)
    enough_km = math.inf  # the cost of the cheapest insertion that takes it all
    new_trip_km = math.inf  # and of the cheapest new trip that does
    for index in range(work.days[day].in_play):
        number = work.in_play[day, index]
        if not _is_usable(work, customer, number):
            continue
        shift = work.shifts[number]
        position = 0  # each of the route's calls at the depot in turn
        while True:
            depot, is_last = work.nodes[number, position], position == shift.length - 1
            new = insertions[counters.insertions]
            may_begin_here = is_last or constraints.timed  # with no clock, the order of trips is nothing
            under_km = min(enough_km, new_trip_km)
            if may_begin_here and _new_trip(work, customer, number, position, room, under_km, new):
                if new.spare == room and not new.late:
                    enough_km = min(enough_km, new.cost + new.unit_km * room)
                    new_trip_km = new.cost
                trips = (room - 1) // new.spare + 1
                _keep(insertions, counters, first, pieces, min(pieces, trips))
            if is_last:
                break
            new = insertions[counters.insertions]
            has_room = depot.load < shift.capacity
            if has_room and _on_trip(work, customer, number, position, room, enough_km, new):
                if new.spare == room and not new.late:
                    enough_km = min(enough_km, new.cost)
                _keep(insertions, counters, first, pieces, 1)
            position = depot.ends
    _drop_dearer(insertions, counters, first, enough_km)


def awaits_urgent_stop(customer: Customer, day: int) -> bool:
    """Whether its next stop on that day has to be in time."""
    return day == 0 and customer.urgent_units > 0 and customer.stops_in_time == 0


def _is_usable(work: Workspace, customer: int, number: int) -> bool:
    shift = work.shifts[number]
    if work.barred[customer, number] or shift.length + 3 > work.nodes.shape[1]:
        return False
    return work.visits[customer, number] > 0 or _may_stop(work, customer, shift.day)


def _may_stop(work: Workspace, customer: int, day: int) -> bool:
    if work.constraints.one_stop and work.requirements[customer, day].stops:
        return False
    return work.perturbation.new_stops


def _drop_dearer(insertions: Vector[InsertionOption], counters: Counters, first: int, most_km: float) -> None:
    kept = first
    for index in range(first, counters.insertions):
        if insertions[index].cost <= most_km:
            insertions[kept] = insertions[index]
            kept += 1
    counters.insertions = kept


def _keep(
    insertions: Vector[InsertionOption], counters: Counters, first: int, pieces: int, copies: int
) -> None:
    """Keep the insertion just past the list, unless as many as a need has pieces dominate it."""
    for _ in range(copies):
        end = counters.insertions
        new = insertions[end]
        new.rivals = 0
        for index in range(first, end):
            new.rivals += _dominates(insertions[index], new)
        if new.rivals >= pieces or end - first == MOST_INSERTIONS:
            return
        kept = first
        for index in range(first, end + 1):
            old = insertions[index]
            if _dominates(new, old) and not _dominates(old, new):
                old.rivals += 1
            if old.rivals < pieces:
                insertions[kept] = old
                kept += 1
        counters.insertions = kept
        insertions[kept] = insertions[kept - 1]  # for the next copy


def _dominates(one: InsertionOption, other: InsertionOption) -> bool:
    """Whether it is as roomy, as timely and as cheap."""
    if one.spare < other.spare or (one.late and not other.late):
        return False
    return one.cost + max(0.0, one.unit_km - other.unit_km) * other.spare <= other.cost


def _new_trip(
    work: Workspace,
    customer: int,
    number: int,
    position: int,
    room: int,
    under_km: float,
    new: InsertionOption,
) -> bool:
    """Fill in the insertion for a new trip from that call at the depot, if one can be made for less."""
    shift, prices, perturbation = work.shifts[number], work.prices, work.perturbation
    if not _may_stop(work, customer, shift.day) or (work.constraints.one_trip and shift.length > 1):
        return False
    day, depot, haul_km = work.days[shift.day], work.nodes[number, position], work.customers[customer].haul_km
    km = work.km[DEPOT, customer] + work.km[customer, DEPOT]
    busy_until = work.nodes[number, shift.length - 1].leaves
    cost = shift.rate * km - perturbation.trip_discount * haul_km * shift.capacity
    cost += stop_cost(prices, work.customers[customer], shift) + prices.changed_km * shift.as_sent
    cost += shift.call_out_km * (shift.length == 1) + prices.minute_km * busy_until
    cost *= day.weight
    if cost >= under_km or km * shift.litres_per_km > day.litres - day.burnt + LEEWAY:
        return False
    new.day, new.shift, new.position = shift.day, number, position
    new.new_trip, new.existing = True, False
    new.km, new.cost = km, cost
    new.unit_km = day.weight * max(0.0, perturbation.trip_discount - perturbation.room_price) * haul_km
    arrival = depot.leaves + work.minutes[DEPOT, customer] * work.constraints.pace
    leaves_by = depot.latest - work.minutes[customer, DEPOT] * work.constraints.pace
    return _fits(work, customer, min(room, shift.capacity), arrival, leaves_by, new)


def _on_trip(
    work: Workspace, customer: int, number: int, begins: int, room: int, under_km: float, new: InsertionOption
) -> bool:
    """Fill in the best insertion on the trip that begins there, if it has one for less."""
    shift, nodes, pace = work.shifts[number], work.nodes[number], work.constraints.pace
    day, ends = work.days[shift.day], nodes[begins].ends
    spare = min(room, shift.capacity - nodes[begins].load)
    new.day, new.shift = shift.day, number
    new.new_trip = new.existing = False
    new.cost, new.unit_km = work.prices.changed_km * shift.as_sent, 0.0
    if work.visits[customer, number]:
        for position in range(begins + 1, ends):
            if nodes[position].customer == customer:
                return _enlarged(work, nodes, position, spare, new)
    if spare < work.requirements[customer, shift.day].least_drop or not _may_stop(work, customer, shift.day):
        return False
    new.cost += stop_cost(work.prices, work.customers[customer], shift)
    most_km = (under_km / day.weight - new.cost) / shift.rate
    if shift.litres_per_km:
        most_km = min(most_km, (day.litres - day.burnt + LEEWAY) / shift.litres_per_km)
    trial = work.insertions[len(work.insertions) - 1]
    trial.day = shift.day
    new.km, new.late = math.inf, True
    for position in range(begins, ends):
        before, after = nodes[position], nodes[position + 1]
        km = work.km[before.customer, customer] + work.km[customer, after.customer]
        km -= work.km[before.customer, after.customer]
        cannot_win = km >= most_km or (km >= new.km and not new.late)
        if cannot_win or chance(work.counters) < work.perturbation.blink_rate:
            continue
        arrival = before.leaves + work.minutes[before.customer, customer] * pace
        leaves_by = after.latest - work.minutes[customer, after.customer] * pace
        if _fits(work, customer, spare, arrival, leaves_by, trial) and (trial.late, km) < (new.late, new.km):
            new.km, new.position, new.spare, new.late = km, position, trial.spare, trial.late
    new.cost = day.weight * (new.cost + shift.rate * new.km)
    return new.km < math.inf


def _enlarged(work: Workspace, nodes: Vector[Node], position: int, spare: int, new: InsertionOption) -> bool:
    """Fill in the insertion that leaves more at a stop that the trip makes already."""
    node, after, constraints = nodes[position], nodes[position + 1], work.constraints
    if constraints.timed and constraints.unit_minutes:
        slack = after.latest - work.minutes[node.customer, after.customer] * constraints.pace - node.leaves
        spare = int(min(spare, (slack + LEEWAY / 2) / constraints.unit_minutes))
    customer = work.customers[node.customer]
    new.position, new.spare, new.km, new.existing = position, spare, 0.0, True
    new.late = awaits_urgent_stop(customer, new.day) and node.start > customer.urgent_minute
    return spare > 0


def _fits(
    work: Workspace, number: int, spare: int, arrival: float, leaves_by: float, new: InsertionOption
) -> bool:
    """Whether a stop can be made between those minutes; and then, with how many units."""
    customer, constraints = work.customers[number], work.constraints
    new.late = False
    if constraints.timed:
        start = unloading_minute(customer, work.breaks[number], arrival)
        slack = leaves_by - start - constraints.stop_minutes + LEEWAY / 2
        if start > customer.closes or slack < 0:
            return False
        if constraints.unit_minutes:
            spare = int(min(spare, slack / constraints.unit_minutes))
        new.late = awaits_urgent_stop(customer, new.day) and start > customer.urgent_minute
    new.spare = spare
    return spare >= work.requirements[number, new.day].least_drop
