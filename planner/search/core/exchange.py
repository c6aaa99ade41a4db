"""Moves that keep each trip's stops: they free a larger truck or an earlier start, or even out the work."""

from planner.search.core.routes import begin_edit, end_edit, insert, move_node
from planner.search.core.tables import (
    DEPOT,
    Counters,
    Node,
    Shift,
    StoredNode,
    Vector,
    Workspace,
    chance,
    pick,
)

WHOLE_ROUTE_CHANCE = 0.2


def exchange_trips(work: Workspace, day: int) -> int:
    """Two trucks exchange runs of trips, or one turns a run around. Returns a customer moved, or DEPOT."""
    counters, in_play, count = work.counters, work.in_play[day], work.days[day].in_play
    one, other = in_play[pick(counters, count)], in_play[pick(counters, count)]
    for _ in range(count):
        if work.shifts[one].length == 1:
            one = in_play[pick(counters, count)]
    ours, theirs = work.shifts[one], work.shifts[other]
    whole = chance(counters) < WHOLE_ROUTE_CHANCE
    if ours.length == 1 or ours.length + theirs.length >= work.nodes.shape[1]:
        return DEPOT
    first, last = _some_trips(work.nodes[one], ours, counters, whole, False)
    moved = work.nodes[one, first + 1].customer
    begin_edit(work, one)
    if one == other:
        _reorder(work.nodes[one], counters, first, last, ours.length - 1)
    else:
        begin_edit(work, other)
        their_first, their_last = _some_trips(work.nodes[other], theirs, counters, whole, True)
        _splice(work.nodes[one], ours, first, last, work.saved[other], their_first, their_last)
        _splice(work.nodes[other], theirs, their_first, their_last, work.saved[one], first, last)
        end_edit(work, other)
    end_edit(work, one)
    return moved


def _some_trips(
    nodes: Vector[Node], shift: Shift, counters: Counters, whole: bool, may_be_none: bool
) -> tuple[int, int]:
    """The positions at the depot between which they lie: no trip, one, or all from some trip on."""
    end = shift.length - 1
    if whole:
        return 0, end
    if may_be_none and chance(counters) >= 0.7:
        return end, end
    first = pick(counters, end)
    while nodes[first].customer != DEPOT:
        first -= 1
    draw = chance(counters)
    if first == end or (may_be_none and draw < 0.3):
        return first, first
    if draw < 0.8:
        return first, nodes[first].ends
    return first, end


def _splice(
    nodes: Vector[Node], shift: Shift, first: int, last: int, copy: Vector[StoredNode], begins: int, ends: int
) -> None:
    """Replace the trips between `first` and `last` by the copy's between `begins` and `ends`."""
    for position in range(last + 1, shift.length):
        move_node(nodes, position, position - last + first)
    shift.length -= last - first
    for position in range(ends, begins, -1):
        insert(nodes, shift, first, copy[position].customer, copy[position].units)


def _reorder(nodes: Vector[Node], counters: Counters, first: int, last: int, end: int) -> None:
    """Drive those trips backwards, or after the ones that follow them."""
    _reverse(nodes, first, last)
    if last < end and chance(counters) < 0.5:
        _reverse(nodes, last, end)
        _reverse(nodes, first, end)


def _reverse(nodes: Vector[Node], first: int, last: int) -> None:
    while first < last:
        one, other = nodes[first], nodes[last]
        one.customer, other.customer = other.customer, one.customer
        one.units, other.units = other.units, one.units
        first += 1
        last -= 1
