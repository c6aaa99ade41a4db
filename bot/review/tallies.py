"""Adding a period up by day, truck and station. pandas is slow to import, so load this only when needed."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import fields
from datetime import date
from typing import Any, Literal

import pandas as pd

from bot.books.movements import Movement
from bot.review.account import Account
from bot.review.figures import Deliveries, Span, Step
from bot.review.fleet import Outing
from bot.review.mornings import Morning
from bot.review.period import Period
from storage.deliveries import Delivery, IssuedStop

MOST_DAYS, MOST_WEEKS = 31, 26  # rows that fit on a page, and bars in a chart
_UNITS = [field.name for field in fields(Deliveries)]
_UNDER = ["under_target_before", "under_target_after"]
_FREQUENCIES = {"day": "D", "week": "W", "month": "M"}

_Line = tuple[date, str | None, str | None, str, int]  # day, truck, station, a field of `Deliveries`, units


def units_table(
    mornings: Iterable[Morning],
    movements: Iterable[Movement],
    deliveries: Iterable[Delivery],
    pending: Iterable[IssuedStop],
) -> pd.DataFrame:
    """A row for each thing planned, delivered or lost, with a column for each field of `Deliveries`."""
    lines = list(_moved(movements))
    for morning in mornings:
        lines += ((morning.day, *visit, "planned", units) for visit, units in morning.planned.items())
    for delivery in deliveries:
        if delivery.arrived and not delivery.units and not delivery.lender:
            lines.append((delivery.day, delivery.truck, delivery.station, "unplanned", delivery.arrived))
    lines += ((stop.day, stop.truck, stop.station, "pending", stop.units) for stop in pending)

    table = pd.DataFrame(lines, columns=["day", "truck", "station", "kind", "units"])
    for kind in _UNITS:
        table[kind] = table.units.where(table.kind == kind, 0).astype("int64")
    table["delivered"] = table.confirmed + table.assumed
    return table


def _moved(movements: Iterable[Movement]) -> Iterator[_Line]:
    """The full cylinders that were delivered or lost. A loan between stations is neither."""
    for move in movements:
        if move.empty:
            continue
        giver, day, units = move.giver, move.day, move.units
        truck = giver.id if giver.kind == "truck" else None
        if move.reason == "lost":
            yield day, truck, giver.id if giver.kind == "station" else None, "lost", units
        elif move.reason == "sold":
            yield day, truck, None, "confirmed", units
            yield day, truck, None, "unplanned", units
        elif move.taker.kind == "station" and giver.kind != "station":
            yield day, truck, move.taker.id, "assumed" if move.assumed else "confirmed", units


class Tallies:
    """A period's tables of cylinders and of trips, and the sums that the report takes from them."""

    def __init__(
        self,
        mornings: Sequence[Morning],
        accounts: Iterable[Account],
        units: pd.DataFrame,
        outings: Sequence[Outing],
        unit_kg: float,
    ) -> None:
        self._units = units
        numbers = dict.fromkeys(("km", "litres", "leaves_at", "home_at"), float)
        self._outings = pd.DataFrame(outings, columns=Outing._fields).astype(numbers | {"is_measured": bool})
        self._days = self._by_day(mornings, accounts, unit_kg)

    def deliveries(self, by: Literal["truck", "station"]) -> dict[str, dict[str, int]]:
        """The fields of `Deliveries` for each truck or station. Any other has zeros."""
        sums = self._units.groupby(by)[_UNITS].sum().to_dict("index")
        return defaultdict(lambda: dict.fromkeys(_UNITS, 0), sums)

    def driving(self, truck: str) -> dict[str, Any]:
        """The fields of `TruckFigures` that come from its trips."""
        trips = self._outings[self._outings.truck == truck]
        days, measured = trips.groupby("day"), trips[trips.is_measured]
        seconds_out = days.home_at.max() - days.leaves_at.min()
        return {
            "days_out": len(seconds_out),
            "trips": len(trips),
            "km": round(float(trips.km.sum()), 1),
            "hours": round(float(seconds_out.sum()) / 3600, 1),
            "litres": _known(trips.litres.sum(skipna=False, min_count=1), 1),
            "measured_trips": len(measured),
            "km_per_litre": _known(measured.km.sum() / measured.litres.sum(), 2) if len(measured) else None,
        }

    def total(self, period: Period) -> Span:
        """The whole period as one span."""
        sums = self._summed([0] * len(self._days))
        if sums.empty:
            return _span(dict.fromkeys(sums.columns, 0) | dict.fromkeys(_UNDER), period)
        return _span(sums.to_dict("records")[0], period)

    def step(self) -> Step:
        """The finest division of the period that fits on a page."""
        if self._days.empty:
            return "day"
        days = Period(self._days.index.min(), self._days.index.max()).length
        if days <= MOST_DAYS:
            return "day"
        return "week" if days <= 7 * MOST_WEEKS else "month"

    def spans(self, step: Step, period: Period) -> list[Span]:
        """The days, weeks or months in which anything happened."""
        sums = self._summed(pd.DatetimeIndex(self._days.index).to_period(_FREQUENCIES[step]))
        return [
            _span(row, Period(max(period.first, at.start_time.date()), min(period.last, at.end_time.date())))
            for at, row in sums.to_dict("index").items()
        ]

    def _summed(self, keys: Any) -> pd.DataFrame:
        how = dict.fromkeys(self._days.columns, "sum") | dict.fromkeys(_UNDER, "mean")
        return self._days.set_axis(keys).groupby(level=0).agg(how)

    def _by_day(
        self, mornings: Sequence[Morning], accounts: Iterable[Account], unit_kg: float
    ) -> pd.DataFrame:
        days_empty: dict[date, float] = defaultdict(float)
        for account in accounts:
            for day, part in account.empty_by_day.items():
                days_empty[day] += part
        kg = {morning.day: morning.unit_kg for morning in mornings}
        trips = self._outings.assign(unmetered=self._outings.litres.isna())
        driving = trips.groupby("day")[["km", "litres", "unmetered"]].sum()

        days = self._units.groupby("day")[_UNITS].sum()
        days = days.reindex(sorted({*days.index, *driving.index, *kg, *days_empty}), fill_value=0)
        days["tonnes"] = days.delivered * [kg.get(day, unit_kg) / 1000 for day in days.index]
        days["days_empty"] = [days_empty[day] for day in days.index]
        return days.join(driving).fillna(0).join(self._under_target(mornings))

    def _under_target(self, mornings: Sequence[Morning]) -> pd.DataFrame:
        rows = [(m.day, station, need) for m in mornings for station, need in m.needs.items()]
        needs = pd.DataFrame(rows, columns=["day", "station", "need"]).set_index(["day", "station"]).need
        got = self._units.groupby(["day", "station"]).delivered.sum().reindex(needs.index, fill_value=0)
        under = pd.DataFrame({"under_target_before": needs > 0, "under_target_after": needs > got})
        return under.groupby(level="day").sum().astype(float)


def _span(row: Mapping[str, Any], period: Period) -> Span:
    knows_litres = row["litres"] > 0 and not row["unmetered"]
    return Span(
        **{name: int(row[name]) for name in _UNITS},
        first=period.first,
        last=period.last,
        under_target_before=_known(row["under_target_before"], 1),
        under_target_after=_known(row["under_target_after"], 1),
        tonnes=round(float(row["tonnes"]), 2),
        km=round(float(row["km"]), 1),
        tonnes_per_km=_known(row["tonnes"] / row["km"], 4) if row["km"] else None,
        litres=_known(row["litres"], 1) if knows_litres else None,
        days_empty=round(float(row["days_empty"]), 2),
    )


def _known(value: float, places: int) -> float | None:
    return None if pd.isna(value) else round(float(value), places)
