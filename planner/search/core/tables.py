"""The search's data. Each class names the columns of a NumPy record array."""

from typing import Any, NamedTuple

import numpy as np

Table = Any  # indexed by numbers, and holding records or numbers
DEPOT = 0
NOBODY = -1
SAVED, BEST, SENT = 0, 1, 2  # the copies kept of each route: before this step, the best, the driver's
MOST_SPOTS = 12
MOST_LABELS = 24


class Rules:
    pace: float  # turns `Search.minutes` into minutes
    stop_minutes: float
    unit_minutes: float
    reload_minutes: float
    timed: bool  # whether any clock limits the routes
    one_stop: bool  # at a station in a day
    one_trip: bool  # by a truck in a day
    trucks: int
    largest: int  # truck
    floor_units: int  # today
    stop_km: float
    minute_km: float  # for each minute until a stop starts: only breaks ties
    unusual_km: float  # for a stop today by another than the usual truck
    awkward_km: float  # for a third stop at a station, or two trucks there at once
    uneven_km: float
    changed_km: float  # for a route other than the one sent
    lack_km: float  # what a missing unit counts for as a cooling begins
    dear_km: float  # more than any stop can cost
    most_ruined: int
    longest_string: int
    trade_chance: float
    whole_chance: float  # that ruined stations lose all their stops
    thrift_chance: float
    venture_chance: float


class Place:
    opens: float
    closes: float
    breaks: int  # how many
    urgent_minute: float  # if it is served today, one stop by this minute...
    urgent_units: int  # ...leaves this many; 0 if it is not urgent
    must_go: bool  # urgent, and not to be left out
    weight: float  # of each unit that it lacks
    most_stops: int  # in a day, before they are awkward
    usual_truck: int
    expected_day: int
    moved_km: float  # for a first visit on another day
    haul_km: float  # a unit's share of the cheapest full trip there and back
    unfair_km: float  # for each squared unit between what it has had and its share
    # From here on, what the routes make of it.
    stops_in_time: int
    lack: float
    cost: float
    pooled: bool
    ruined: bool
    order: float


class Want:
    """A place on a day. The first five count all that it gets from today through that day."""

    first_day: int  # gives it one day of cover
    second_day: int
    owed: int
    share: float
    most: int
    most_that_day: int
    least_drop: int
    worth_km: float  # of each unit left that day
    # From here on, what the routes make of it.
    units: int
    stops: int
    shift: int  # the last to stop there


class Day:
    stock: int
    litres: float
    weight: float  # later days count for less, as they will be planned again
    unit_km: float  # the worth of giving out a unit of a short stock
    # From here on, what the routes make of it.
    units: int
    burnt: float
    in_play: int  # how many of its shifts this step may use
    given: int  # through that day, to the place being served
    room: int  # for more there


class Shift:
    """A truck on a day. Shift `day * trucks + truck` has that row of `Search.stops`."""

    day: int
    truck: int
    capacity: int
    ready: float
    due: float
    rate: float  # what a km counts for
    litres_per_km: float
    call_out_km: float
    # From here on, what its route makes of it.
    length: int
    km: float
    cost: float
    faults: int
    as_sent: bool
    edited: bool  # while a station's stops are being made
    touched: bool  # in this step
    strayed: bool  # since the best was kept
    in_play: bool


class Stop:
    """A route is a row of these, with the depot at each end and between trips."""

    place: int
    units: int
    start: float
    leaves: float
    latest: float  # arrival that keeps the rest of the route on time
    in_time: bool  # it answers its place's urgency
    load: int  # at the depot: of the trip that follows...
    ends: int  # ...and the position at which that ends


class Spot:
    """Where a place could get units: after that position or, if the stop is there already, at it."""

    day: int
    shift: int
    position: int
    spare: int
    km: float
    cost: float
    unit_km: float  # on top of the cost, for each unit
    own_trip: bool
    existing: bool
    late: bool  # for the place's urgency
    rivals: int  # other spots that are as good


class Label:
    """One way to serve a place up to some day."""

    units: int
    cost: float
    units_that_day: int
    stops_that_day: int
    drop: int  # its last


class Drop:
    spot: int
    units: int
    before: int  # the drop


class Slice:
    """What the next steps are like."""

    steps: int
    heat_km: float
    lack_km: float  # what a missing unit counts for, unless the best routes lack none
    first_day: int  # those before it stay as they are
    focus: float  # the share of steps that begin on that day; the rest begin on any


class Mood:
    """How stations are put back. It changes from step to step, so that they come back differently."""

    first_day: int
    last_day: int
    new_stops: bool
    tier: int  # 0 minds only the first day of cover, 1 the second too, and 2 all that is owed
    lack_km: float
    thrift: float  # the share of its haul that a unit pays for its room on a truck
    venture: float  # the share of a new trip that others are expected to pay
    spending: bool  # whether a short stock is given out beyond what is owed
    blink: float  # the chance of overlooking a spot


class Score:
    """Lower is better, field by field."""

    breaches: float
    lack: float
    cost: float


class Tally:
    seed: int
    faults: int
    urgent_missed: int
    small_drops: int
    lack: float
    cost: float
    touched: int  # how many are in that list of the search; and so on
    pool: int
    spots: int
    labels: int
    drops: int


class Search(NamedTuple):
    rules: Rules
    km: Table
    minutes: Table
    nearest: Table  # [place]: places, itself first
    barred: Table  # [place, truck]
    breaks: Table  # [place, number]: from, to
    places: Table
    wants: Table  # [place, day]
    days: Table
    shifts: Table
    stops: Table  # [shift, position]
    copies: Table  # [which, shift, position]: place, units; a place of NOBODY ends the route
    visits: Table  # [place, shift]: how many
    in_play: Table  # [day]: shifts
    touched: Table  # shifts
    pool: Table  # places to serve in this step
    spots: Table
    labels: Table  # [0] is current, and [1] as it was
    drops: Table
    scores: Table  # [SAVED] is that of the routes before this step
    slice: Slice
    mood: Mood
    tally: Tally


def table(columns: type, *shape: int) -> Table:
    """Filled with zeros."""
    return np.zeros(shape, np.dtype(list(columns.__annotations__.items()), align=True)).view(np.recarray)


def chance(tally: Tally) -> float:
    """Between 0 and 1, by Park and Miller's generator, which gives the same compiled or not."""
    tally.seed = tally.seed * 48271 % 2147483647
    return tally.seed / 2147483647


def pick(tally: Tally, count: int) -> int:
    return int(chance(tally) * count)
