"""The kernel's data. Each plain class names the columns of a NumPy record array.

Customer 0 is the depot. Costs are in km, whatever they are the cost of.
"""

from typing import Any, NamedTuple, Protocol, TypeVar, overload

import numpy as np

DEPOT = 0
NOBODY = -1
MOST_INSERTIONS = 12  # for one customer on one day
MOST_LABELS = 24

Cell = TypeVar("Cell")
Records = np.recarray[Any, Any]  # as they are filled in, a column at a time


class Vector(Protocol[Cell]):
    """An array of one dimension, as the kernel uses it."""

    def __len__(self) -> int: ...
    def __getitem__(self, index: int, /) -> Cell: ...
    def __setitem__(self, index: int, value: Cell, /) -> None: ...


class Matrix(Protocol[Cell]):
    """An array of two dimensions, as the kernel uses it."""

    @property
    def shape(self) -> tuple[int, ...]: ...
    @overload
    def __getitem__(self, index: int, /) -> Vector[Cell]: ...
    @overload
    def __getitem__(self, index: tuple[int, int], /) -> Cell: ...
    def __setitem__(self, index: tuple[int, int], value: Cell, /) -> None: ...


class Constraints:
    """What holds for every route."""

    pace: float  # turns `Workspace.minutes` into minutes
    stop_minutes: float
    unit_minutes: float
    reload_minutes: float
    timed: bool  # whether any clock limits the routes
    one_stop: bool  # at a customer in a day
    one_trip: bool  # by a truck in a day
    trucks: int
    largest_capacity: int
    floor_units: int  # to be delivered today


class Prices:
    """What counts towards the cost, beside the km driven."""

    stop_km: float
    minute_km: float  # for each minute until a stop starts: only breaks ties
    unusual_km: float  # for a stop today by another than the usual truck
    awkward_km: float  # for a third stop at a customer, or two trucks there at once
    uneven_km: float  # for each minute of uneven work
    changed_km: float  # for a route other than the one sent
    shortfall_km: float  # the penalty on a missing unit as a cooling begins
    prohibitive_km: float  # more than any stop can cost


class Tuning:
    """The size of the steps, and the chance of each kind."""

    most_removed: int
    longest_string: int
    exchange_chance: float
    all_days_chance: float  # that removed customers lose all their stops
    room_price_chance: float  # see `Perturbation`
    trip_discount_chance: float


class Customer:
    """A station that can take something on some day."""

    opens: float
    closes: float
    breaks: int  # how many
    urgent_minute: float  # if it is served today, one stop by this minute...
    urgent_units: int  # ...leaves this many; 0 if it is not urgent
    must_go: bool  # urgent, and not to be left out
    most_stops: int  # in a day, before they are awkward
    usual_truck: int
    haul_km: float  # a unit's share of the cheapest full trip there and back
    # From here on, the state of the solution.
    stops_in_time: int
    pending: bool  # to be recreated in this step
    removed: bool  # by this step's ruin
    sort_key: float


class Requirement:
    """A customer on a day. `planner.demand.Ask` explains the columns that it shares."""

    first_day: int
    second_day: int
    owed: int
    most: int
    visit: int
    ordered: int
    most_that_day: int
    least_drop: int
    promise_weight: int
    empty_weight: int
    low_weight: int
    worth_km: float
    # From here on, the state of the solution.
    units: int
    stops: int
    shift: int  # the last to stop there


class DepotDay:
    """What the depot has on a day."""

    stock: int
    litres: float
    weight: float  # of its costs
    unit_km: float  # the worth of giving out a unit of a short stock
    # From here on, the state of the solution.
    units: int
    burnt: float
    in_play: int  # how many of its shifts this step may use
    given: int  # through that day, to the customer being served
    room: int  # for more there


class Shift:
    """A truck on a day. Shift `day * trucks + truck` has that row of `Workspace.nodes`."""

    day: int
    truck: int
    capacity: int
    ready: float
    due: float
    rate: float  # what a km counts for
    litres_per_km: float
    call_out_km: float
    # From here on, the state of the solution.
    length: int
    km: float
    cost: float
    faults: int
    as_sent: bool
    edited: bool  # while a customer's stops are being made
    touched: bool  # in this step
    strayed: bool  # since the best was kept
    in_play: bool


class Node:
    """A route is a row of these, with the depot at each end and between trips."""

    customer: int
    units: int
    start: float
    leaves: float
    latest: float  # arrival that keeps the rest of the route on time
    in_time: bool  # it answers its customer's urgency
    load: int  # at the depot: of the trip that follows...
    ends: int  # ...and the position at which that ends


class StoredNode:
    """A node in a copy of a route. A customer of NOBODY ends the copy."""

    customer: int
    units: int


class InsertionOption:
    """Where a customer could get units: after that position or, if the stop is there already, at it."""

    day: int
    shift: int
    position: int
    spare: int  # units that fit
    km: float
    cost: float
    unit_km: float  # on top of the cost, for each unit
    new_trip: bool
    existing: bool
    late: bool  # for the customer's urgency
    rivals: int  # other insertions that are as good


class Label:
    """One way to serve a customer up to some day."""

    units: int
    cost: float
    units_that_day: int
    stops_that_day: int
    extension: int  # its last


class Extension:
    """A step from one label to the next."""

    insertion: int
    units: int
    before: int  # the extension that it follows


class Cooling:
    """Where the annealing stands, for the next steps."""

    steps: int
    temperature_km: float
    shortfall_km: float  # the penalty on a missing unit, unless the best solution misses none
    first_day: int  # those before it stay as they are
    focus: float  # the share of steps that begin on that day; the rest begin on any


class Perturbation:
    """How recreate weighs insertions. It is drawn for each step, so that customers come back differently."""

    first_day: int
    last_day: int
    new_stops: bool
    aim: int  # how much of its requirement a customer asks for: an `Aim`
    shortfall_km: float
    room_price: float  # the share of its haul that a unit pays for its room on a truck
    trip_discount: float  # the share of a new trip that other customers are expected to pay
    spends_stock: bool  # whether a short stock is given out beyond what is owed
    blink_rate: float  # the chance of overlooking a position


class Counters:
    """The random generator's state, and how much of each list in the workspace is in use."""

    seed: int
    touched: int
    pending: int
    insertions: int
    labels: int
    extensions: int


class Workspace(NamedTuple):
    """All that the kernel reads and writes."""

    constraints: Constraints
    prices: Prices
    tuning: Tuning
    km: Matrix[float]
    minutes: Matrix[float]
    nearest: Matrix[int]  # [customer]: customers, itself first
    barred: Matrix[bool]  # [customer, shift]
    breaks: Matrix[Vector[float]]  # [customer, number]: from, to
    customers: Vector[Customer]
    requirements: Matrix[Requirement]  # [customer, day]
    days: Vector[DepotDay]
    shifts: Vector[Shift]
    nodes: Matrix[Node]  # [shift, position]: the current solution
    saved: Matrix[StoredNode]  # the touched routes as they were before this step
    best: Matrix[StoredNode]
    sent: Matrix[StoredNode]  # the routes that drivers have
    visits: Matrix[int]  # [customer, shift]: how many
    in_play: Matrix[int]  # [day]: shifts
    touched: Vector[int]  # shifts
    pending: Vector[int]  # customers
    insertions: Vector[InsertionOption]
    labels: Vector[Label]
    earlier_labels: Vector[Label]
    extensions: Vector[Extension]
    totals: Vector[float]  # by `Level`: the running sums over routes and customers
    parts: Matrix[float]  # [customer]: what it adds to those
    ranks: Matrix[float]  # [CANDIDATE, ACCEPTED or BEST]: of whole solutions
    cooling: Cooling
    perturbation: Perturbation
    counters: Counters


def records(columns: type, *shape: int) -> Records:
    """An array with that class's columns, filled with zeros."""
    return np.zeros(shape, np.dtype(list(columns.__annotations__.items()), align=True)).view(np.recarray)


def chance(counters: Counters) -> float:
    """Between 0 and 1, by Park and Miller's generator, which gives the same compiled or not."""
    counters.seed = counters.seed * 48271 % 2147483647
    return counters.seed / 2147483647


def pick(counters: Counters, count: int) -> int:
    """A whole number from 0 to just under `count`."""
    return int(chance(counters) * count)
