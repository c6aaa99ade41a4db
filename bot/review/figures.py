"""What a report holds. Quantities are cylinders, and None is a figure that is not known."""

from dataclasses import dataclass
from datetime import date, datetime
from typing import Literal

from bot.review.period import Period

Step = Literal["day", "week", "month"]

NOTICEABLE_DAYS = 0.05  # empty for less, it would read as 0
WELL_SUPPLIED = 0.95  # of its demand

# Worked out from plans and between counts, where the rest were told by somebody.
ESTIMATES = (
    *("assumed", "km", "hours", "litres", "tonnes_per_km", "under_target_before", "under_target_after"),
    *("days_empty", "use", "share_supplied", "longest_wait", "ends_empty"),
    *("selling_days", "ran_out", "still_empty", "got_nothing"),
)


@dataclass(frozen=True)
class Deliveries:
    """The cylinders planned, delivered and lost, of a day, a truck or a station."""

    planned: int  # by the plan that the trucks left with
    delivered: int  # confirmed and assumed, planned or not
    confirmed: int
    assumed: int
    unplanned: int  # of those confirmed
    pending: int  # not yet due
    lost: int


@dataclass(frozen=True)
class Span(Deliveries):
    """A day, a week, a month or the whole period, with the paper's indicators."""

    first: date
    last: date
    under_target_before: float | None  # stations; over several days, the mean of those with a plan
    under_target_after: float | None  # with what was really delivered
    tonnes: float
    km: float
    tonnes_per_km: float | None
    litres: float | None  # only if every trip has litres reported, or its truck a norm
    days_empty: float  # selling days, added up over the stations


@dataclass(frozen=True)
class TruckFigures(Deliveries):
    """One truck's work, and the fuel that it took."""

    truck: str
    name: str | None
    retired: bool
    days_out: int
    trips: int
    km: float
    hours: float  # from each day's first departure to its last return
    litres: float | None
    timed_stops: int
    median_minutes_late: float | None  # negative is early
    measured_trips: int  # with both km and litres reported
    km_per_litre: float | None  # on those trips
    norm_km_per_litre: float | None

    @property
    def over_norm(self) -> float | None:
        """The fuel burnt beyond the norm, as a share of it. Negative is a saving."""
        if not self.km_per_litre or not self.norm_km_per_litre:
            return None
        return self.norm_km_per_litre / self.km_per_litre - 1


@dataclass(frozen=True)
class TruckBalance:
    """Where a truck's cylinders went.

    loaded = delivered + lost + returned + handed_over + unexplained + aboard
    empties_collected = empties_returned + empties_unexplained + empties_aboard
    """

    truck: str
    loaded: int
    loaded_assumed: int  # the part of `loaded` that nobody told; likewise below
    delivered: int
    delivered_assumed: int
    lost: int
    returned: int
    returned_assumed: int
    handed_over: int  # to other trucks, less what it took from them
    unexplained: int  # negative if too many turned up
    aboard: int
    empties_collected: int
    empties_collected_assumed: int
    empties_returned: int
    empties_returned_assumed: int
    empties_unexplained: int
    empties_aboard: int


@dataclass(frozen=True)
class YardFigures:
    """The depot's full cylinders, or its empty ones. Without a count and the fillings, only the gate's.

    closing = opening + filled - out + back - unexplained
    """

    opening: int | None
    filled: int | None  # negative for the empty ones
    out: int
    out_assumed: int
    back: int
    back_assumed: int
    unexplained: int | None
    closing: int | None


@dataclass(frozen=True)
class DepotFigures:
    """The depot's balance, and what it rests on."""

    full: YardFigures
    empty: YardFigures
    has_fillings: bool  # whether anybody said what the plant filled in the period
    last_count: date | None  # of the yard, by the period's end
    on_no_truck: int  # of the full ones out, those that stations got from no known truck


@dataclass(frozen=True)
class Customers:
    """What the stations' customers got, over the stations whose stock is known."""

    stations: int
    selling_days: float  # added up over the stations, as are the days empty
    days_empty: float
    longest_wait: float
    ran_out: int  # stations
    still_empty: int  # of those, at the period's end
    got_nothing: int  # of those, the ones that had no delivery


@dataclass(frozen=True)
class StationFigures(Deliveries):
    """What one station got, how long it stood empty, and whether it reported."""

    station: str
    name: str | None
    retired: bool
    days_empty: float | None  # selling days
    use: float | None
    share_supplied: float | None  # of its demand, from 0 to 1
    plans: int  # that it should have sent a count for
    silent: int  # of those, the ones that it sent none for
    last_count: date | None
    longest_wait: float | None  # selling days empty at a stretch, even if that began before the period
    ends_empty: bool

    @property
    def ran_out(self) -> bool:
        """Whether it stood empty for long enough to be noticed, or for much of a day just begun."""
        went_short = self.share_supplied is not None and self.share_supplied < WELL_SUPPLIED
        return went_short or (self.days_empty or 0) >= NOTICEABLE_DAYS


@dataclass(frozen=True)
class Loss:
    """Cylinders written off, at a station or on a truck."""

    day: date
    station: str | None
    truck: str | None
    units: int
    note: str | None
    author: str


@dataclass(frozen=True)
class Dispute:
    """A delivery on which the driver and the station still differ."""

    day: date
    station: str
    truck: str | None
    delivered: int  # the driver's word
    received: int  # the station's


@dataclass(frozen=True)
class UnlikelyStop:
    """An unmarked stop that the ledger assumes, although the station's next count shows no sign of it."""

    day: date
    station: str
    truck: str
    units: int


@dataclass(frozen=True)
class Drift:
    """A station's full plus empty cylinders, on two days on which it counted both."""

    station: str
    first: date
    last: date
    before: int
    after: int
    unexplained: int  # by deliveries, collections and losses; negative is cylinders gone


@dataclass(frozen=True)
class Punctuality:
    """Stops marked as they were made, against their planned times."""

    stops: int
    median_minutes_late: float  # negative is early
    early: int
    on_time: int
    late: int


@dataclass(frozen=True)
class ExpectedDays:
    """The days on which look-ahead expected a station's next truck, by when it came."""

    kept: int
    earlier: int
    later: int  # or not at all

    @property
    def total(self) -> int:
        """How many days were given."""
        return self.kept + self.earlier + self.later


@dataclass(frozen=True)
class Report:
    """Everything that is said of a period, in whatever form."""

    period: Period
    made_at: datetime  # local
    is_empty: bool
    total: Span
    share_supplied: float | None
    customers: Customers
    days: list[Span]  # those with a plan, a delivery, a loss or an empty station
    step: Step
    steps: list[Span]  # the same, by week or month if the days are too many for a page
    trucks: list[TruckFigures]
    balances: list[TruckBalance]
    fleet_balance: TruckBalance  # their sum
    depot: DepotFigures
    stations: list[StationFigures]
    losses: list[Loss]
    disputes: list[Dispute]
    unlikely_stops: list[UnlikelyStop]
    drifts: list[Drift]  # largest first
    punctuality: Punctuality | None
    expected_days: ExpectedDays | None
    counts_empties: bool  # whether any station's drift could be looked for
    invented_map: bool
