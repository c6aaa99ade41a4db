"""Adding a period up by day, truck and station. pandas is slow to import, so load this only when needed."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields
from typing import Any

import pandas as pd

from bot.review.account import Line
from bot.review.figures import Deliveries, Span, Step
from bot.review.mornings import Morning
from bot.review.period import Period
from storage.review import Outing

MOST_DAYS, MOST_WEEKS = 31, 26  # rows that fit on a page, and bars in a chart
_UNITS = [field.name for field in fields(Deliveries)]
_DRIVING = ["days_out", "trips", "km", "hours"]
_UNDER = ["under_target_before", "under_target_after"]


class Tallies:
    def __init__(
        self,
        mornings: Sequence[Morning],
        lines: Iterable[Line],
        driven: Iterable[Outing],
        litres_per_100km: Mapping[str, float | None],
        unit_kg: float,
    ) -> None:
        self._units, self._driving = _units(mornings, lines), _driving(driven, litres_per_100km)
        self._days = self._by_day(mornings, unit_kg)

    def deliveries(self, by: str) -> dict[str, dict[str, int]]:
        """By "truck" or "station", the fields of `Deliveries`."""
        return dict(self._units.groupby(by)[_UNITS].sum().to_dict("index"))

    def driving(self) -> dict[str, dict[str, Any]]:
        sums = self._driving.groupby("truck")[_DRIVING].sum()
        return dict(sums.round({"km": 1, "hours": 1}).to_dict("index"))

    def litres(self, truck: str) -> float | None:
        return _known(self._driving.litres[self._driving.truck == truck].sum(min_count=1), 1)

    def total(self, period: Period) -> Span:
        sums = self._summed([0] * len(self._days))
        nothing = dict.fromkeys(sums.columns, 0) | dict.fromkeys(_UNDER)
        return _span(nothing if sums.empty else sums.to_dict("records")[0], period)

    def step(self) -> Step:
        days = (self._days.index.max() - self._days.index.min()).days + 1 if len(self._days) else 0
        return "day" if days <= MOST_DAYS else "week" if days <= 7 * MOST_WEEKS else "month"

    def spans(self, step: Step, period: Period) -> list[Span]:
        sums = self._summed(pd.DatetimeIndex(self._days.index).to_period(step[0].upper()))
        return [
            _span(row, Period(max(period.first, at.start_time.date()), min(period.last, at.end_time.date())))
            for at, row in sums.to_dict("index").items()
        ]

    def _summed(self, keys: Any) -> Any:
        how = dict.fromkeys(self._days.columns, "sum") | dict.fromkeys(_UNDER, "mean")
        return self._days.set_axis(keys).groupby(level=0).agg(how)

    def _by_day(self, mornings: Sequence[Morning], unit_kg: float) -> Any:
        days = self._units.groupby("day")[_UNITS].sum()
        days = days.reindex(sorted({*days.index, *(morning.day for morning in mornings)}), fill_value=0)
        kg = pd.Series({morning.day: morning.unit_kg for morning in mornings}, dtype=float)
        days["tonnes"] = days.delivered * kg.reindex(days.index).fillna(unit_kg) / 1000
        driving = self._driving.assign(unmetered=self._driving.litres.isna())
        days = days.join(driving.groupby("day")[["km", "litres", "unmetered"]].sum()).fillna(0)
        return days.join(self._under_target(mornings))

    def _under_target(self, mornings: Sequence[Morning]) -> Any:
        rows = [(m.day, station, need) for m in mornings for station, need in m.needs.items()]
        needs = pd.DataFrame(rows, columns=["day", "station", "need"]).set_index(["day", "station"]).need
        got = self._units.groupby(["day", "station"]).delivered.sum().reindex(needs.index, fill_value=0)
        under = pd.DataFrame(dict(zip(_UNDER, (needs > 0, needs > got), strict=True)))
        return under.groupby(level="day").sum().astype(float)


def _units(mornings: Iterable[Morning], lines: Iterable[Line]) -> Any:
    """A row for each thing planned, delivered or lost."""
    planned = ((m.day, *place, "planned", units) for m in mornings for place, units in m.planned.items())
    rows = [*planned, *lines]
    table = pd.DataFrame(rows, columns=["day", "truck", "station", "kind", "units"])
    for kind in _UNITS:
        table[kind] = table.units.where(table.kind == kind, 0).astype("int64")
    table["confirmed"] += table.unplanned
    table["delivered"] = table.confirmed + table.assumed
    return table


def _driving(driven: Iterable[Outing], litres_per_100km: Mapping[str, float | None]) -> Any:
    """A row for each truck's day."""
    rows = [(t.day, t.truck, t.km, t.leaves_at.timestamp(), t.home_at.timestamp()) for t in driven]
    trips = pd.DataFrame(rows, columns=["day", "truck", "km", "leaves", "home"])
    trips = trips.astype(dict.fromkeys(("km", "leaves", "home"), float))
    days = trips.groupby(["day", "truck"], as_index=False).agg(
        trips=("km", "size"), km=("km", "sum"), leaves=("leaves", "min"), home=("home", "max")
    )
    rates = days.truck.map(litres_per_100km).astype(float)
    return days.assign(days_out=1, hours=(days.home - days.leaves) / 3600, litres=days.km * rates / 100)


def _span(row: Mapping[str, Any], period: Period) -> Span:
    return Span(
        **{name: int(row[name]) for name in _UNITS},
        first=period.first,
        last=period.last,
        under_target_before=_known(row["under_target_before"], 1),
        under_target_after=_known(row["under_target_after"], 1),
        tonnes=round(float(row["tonnes"]), 2),
        km=round(float(row["km"]), 1),
        tonnes_per_km=_known(row["tonnes"] / row["km"], 4) if row["km"] else None,
        litres=None if row["unmetered"] or not row["km"] else _known(row["litres"], 1),
    )


def _known(value: float, places: int) -> float | None:
    return None if pd.isna(value) else round(float(value), places)
