"""Editing routes. Each edit lies between `begin_edit` and `end_edit`, which keep times and totals true."""

from planner.problem import BREAK_GRACE_MINUTES
from planner.search.core.ranking import LEEWAY, Level
from planner.search.core.tables import (
    DEPOT,
    NOBODY,
    Customer,
    DepotDay,
    Matrix,
    Node,
    Prices,
    Shift,
    StoredNode,
    Vector,
    Workspace,
)


def begin_edit(work: Workspace, number: int) -> None:
    """Take the route off the totals. The first time in a step, save it for an undo."""
    shift = work.shifts[number]
    if not shift.touched:
        shift.touched = shift.strayed = True
        work.touched[work.counters.touched] = number
        work.counters.touched += 1
        store(work.nodes[number], shift, work.saved[number])
        bring_into_play(shift, number, work.days, work.in_play)
    book(work, number, -1)


def end_edit(work: Workspace, number: int) -> None:
    """Time and cost the route, and add it to the totals."""
    _drive(work, number)
    if work.constraints.timed:
        _set_latest(work, number)
    book(work, number, 1)


def bring_into_play(shift: Shift, number: int, days: Vector[DepotDay], in_play: Matrix[int]) -> None:
    """Let this step use the shift."""
    if not shift.in_play:
        shift.in_play = True
        in_play[shift.day, days[shift.day].in_play] = number
        days[shift.day].in_play += 1


def store(nodes: Vector[Node], shift: Shift, copy: Vector[StoredNode]) -> None:
    """Write the route into the copy."""
    for position in range(shift.length):
        copy[position].customer = nodes[position].customer
        copy[position].units = nodes[position].units
    copy[shift.length].customer = NOBODY


def restore(nodes: Vector[Node], shift: Shift, copy: Vector[StoredNode]) -> None:
    """Make the route what the copy holds."""
    position = 0
    while copy[position].customer != NOBODY:
        nodes[position].customer = copy[position].customer
        nodes[position].units = copy[position].units
        position += 1
    shift.length = position


def move_node(nodes: Vector[Node], source: int, target: int) -> None:
    """Times and loads are left to `end_edit`."""
    nodes[target].customer = nodes[source].customer
    nodes[target].units = nodes[source].units


def insert(nodes: Vector[Node], shift: Shift, after: int, customer: int, units: int) -> None:
    """Put a new node after that position."""
    for position in range(shift.length, after + 1, -1):
        move_node(nodes, position - 1, position)
    nodes[after + 1].customer = customer
    nodes[after + 1].units = units
    shift.length += 1


def close_gaps(nodes: Vector[Node], shift: Shift) -> None:
    """Drop the stops that have no units, and the trips left with no stop."""
    kept = 1
    for position in range(1, shift.length):
        ends_a_trip = nodes[position].customer == DEPOT and nodes[kept - 1].customer != DEPOT
        if nodes[position].units or ends_a_trip:
            move_node(nodes, position, kept)
            kept += 1
    shift.length = kept


def unloading_minute(customer: Customer, breaks: Vector[Vector[float]], arrival: float) -> float:
    """When a truck that comes at that minute may start."""
    minute = max(arrival, customer.opens)
    for number in range(customer.breaks):
        if breaks[number][0] + BREAK_GRACE_MINUTES < minute < breaks[number][1]:
            minute = breaks[number][1]
    return minute


def book(work: Workspace, number: int, sign: int) -> None:
    """Add the route to the totals or, with a sign of -1, take it off them."""
    shift = work.shifts[number]
    day = work.days[shift.day]
    day.burnt += sign * shift.km * shift.litres_per_km
    more_missed = small_drops = 0
    for position in range(1, shift.length - 1):
        node = work.nodes[number, position]
        if node.customer == DEPOT:
            continue
        customer = work.customers[node.customer]
        required, today = work.requirements[node.customer, shift.day], work.requirements[node.customer, 0]
        more_missed -= misses_urgency(customer, today.stops)
        required.units += sign * node.units
        required.stops += sign
        required.shift = number
        customer.stops_in_time += sign * node.in_time
        more_missed += misses_urgency(customer, today.stops)
        small_drops += node.units < required.least_drop
        work.visits[node.customer, number] += sign
        day.units += sign * node.units
    work.totals[Level.LIMITS] += sign * shift.faults
    work.totals[Level.URGENCY] += more_missed
    work.totals[Level.LEAST_DROP] += sign * small_drops
    work.totals[Level.COST] += sign * shift.cost


def misses_urgency(customer: Customer, stops_today: int) -> bool:
    """Whether an urgent customer is served late, or is left out and may not be."""
    if customer.urgent_units == 0 or customer.stops_in_time:
        return False
    return customer.must_go or stops_today > 0


def stop_cost(prices: Prices, customer: Customer, shift: Shift) -> float:
    """The price of stopping there with that truck, whatever the km."""
    if shift.day == 0 and customer.usual_truck != NOBODY and customer.usual_truck != shift.truck:
        return prices.stop_km + prices.unusual_km
    return prices.stop_km


def _drive(work: Workspace, number: int) -> None:
    """Follow the route for its times, loads, faults and cost."""
    constraints, prices = work.constraints, work.prices
    shift, nodes = work.shifts[number], work.nodes[number]
    depot = nodes[0]
    depot.start = depot.leaves = shift.ready
    depot.load = faults = 0
    km = priced_km = 0.0
    for position in range(1, shift.length):
        last, node = nodes[position - 1], nodes[position]
        km += work.km[last.customer, node.customer]
        node.start = last.leaves + work.minutes[last.customer, node.customer] * constraints.pace
        if node.customer == DEPOT:
            faults += depot.load > shift.capacity
            faults += node.start > shift.due + LEEWAY
            faults += constraints.one_trip and position < shift.length - 1
            depot.ends = position
            depot = node
            depot.leaves = depot.start + constraints.reload_minutes
            depot.load = 0
            continue
        customer = work.customers[node.customer]
        node.start = unloading_minute(customer, work.breaks[node.customer], node.start)
        node.leaves = node.start + (constraints.stop_minutes + constraints.unit_minutes * node.units)
        is_enough = shift.day == 0 and 0 < customer.urgent_units <= node.units
        node.in_time = is_enough and node.start <= customer.urgent_minute + LEEWAY
        depot.load += node.units
        faults += node.start > customer.closes + LEEWAY
        faults += work.barred[node.customer, number]
        priced_km += stop_cost(prices, customer, shift) + prices.minute_km * node.start
    if shift.length > 1:
        priced_km += shift.call_out_km
    shift.as_sent = prices.changed_km > 0 and shift.day == 0 and _is_same(nodes, shift, work.sent[number])
    if shift.as_sent:
        priced_km -= prices.changed_km
    shift.km = km
    shift.faults = faults
    shift.cost = work.days[shift.day].weight * (shift.rate * km + priced_km)


def _is_same(nodes: Vector[Node], shift: Shift, copy: Vector[StoredNode]) -> bool:
    for position in range(shift.length):
        node, stored = nodes[position], copy[position]
        if node.customer != stored.customer or node.units != stored.units:
            return False
    return copy[shift.length].customer == NOBODY


def _set_latest(work: Workspace, number: int) -> None:
    """From the route's end backwards, the latest arrival at each node that keeps the rest on time."""
    constraints, shift, nodes = work.constraints, work.shifts[number], work.nodes[number]
    nodes[shift.length - 1].latest = shift.due
    for position in range(shift.length - 2, -1, -1):
        node, following = nodes[position], nodes[position + 1]
        leaves = following.latest - work.minutes[node.customer, following.customer] * constraints.pace
        if node.customer == DEPOT:
            node.latest = leaves - constraints.reload_minutes
            continue
        customer, breaks = work.customers[node.customer], work.breaks[node.customer]
        deadline = customer.urgent_minute if node.in_time else customer.closes
        latest = min(leaves - (node.leaves - node.start), deadline)
        for pause in range(customer.breaks - 1, -1, -1):
            begins = breaks[pause][0] + BREAK_GRACE_MINUTES
            if begins < latest < breaks[pause][1]:
                latest = begins
        node.latest = latest
