"""What a report holds. Quantities are cylinders, and None is a figure that is not known."""

from dataclasses import dataclass
from datetime import date, datetime
from typing import Literal

from bot.review.period import Period

Step = Literal["day", "week", "month"]

# Worked out from plans and between counts, where the rest were told by somebody.
ESTIMATES = (
    *("assumed", "km", "hours", "litres", "tonnes_per_km", "under_target_before", "under_target_after"),
    *("days_empty", "use", "share_supplied"),
)


@dataclass(frozen=True)
class Deliveries:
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
    litres: float | None  # only if every truck that drove has a consumption


@dataclass(frozen=True)
class TruckFigures(Deliveries):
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


@dataclass(frozen=True)
class StationFigures(Deliveries):
    station: str
    name: str | None
    retired: bool
    days_empty: float | None  # selling days
    use: float | None
    share_supplied: float | None  # of its use, from 0 to 1
    plans: int  # that it should have sent a count for
    silent: int  # of those, the ones that it sent none for
    last_count: date | None


@dataclass(frozen=True)
class Loss:
    day: date
    station: str | None
    truck: str | None
    units: int
    note: str | None
    author: str


@dataclass(frozen=True)
class Dispute:
    day: date
    station: str
    truck: str | None
    delivered: int  # the driver's word
    received: int  # the station's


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
        return self.kept + self.earlier + self.later


@dataclass(frozen=True)
class Report:
    period: Period
    made_at: datetime  # local
    is_empty: bool
    total: Span
    share_supplied: float | None
    days: list[Span]  # those with a plan, a delivery or a loss
    step: Step
    steps: list[Span]  # the same, by week or month if the days are too many for a page
    trucks: list[TruckFigures]
    stations: list[StationFigures]
    losses: list[Loss]
    disputes: list[Dispute]
    drifts: list[Drift]  # largest first
    punctuality: Punctuality | None
    expected_days: ExpectedDays | None
    counts_empties: bool  # whether any station's drift could be looked for
    invented_map: bool
