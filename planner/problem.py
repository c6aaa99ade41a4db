"""One day's problem. Quantities are whole units, distances km, times minutes after the trucks leave."""

import difflib
import math
from collections import Counter
from itertools import pairwise
from typing import Annotated, Any, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    PlainValidator,
    model_validator,
)

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

MOST_UNITS = 10**9  # keeps every sum of units far inside 64 bits
ROUNDING = 1e-9  # 0.1 * 30 must not round up to 4
COMING_DEPARTURES = 6  # with today's, the week that look-ahead plans
RECENT_DAYS = 28
EMPTY_DAYS = 0.1  # of cover
BREAK_GRACE_MINUTES = 0.5  # a truck that comes just as a break begins is still unloaded


def or_endless(limit: float | None) -> float:
    """A limit that is not set, as a number to compare with."""
    return math.inf if limit is None else limit


def optional(default: Any = None) -> Any:
    """A field that is left out of the JSON while it has its default."""
    return Field(default=default, exclude_if=lambda value: value == default)


def _not_boolean(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("should be a number, not true or false")
    return value


def _square_table(rows: Any) -> Floats:
    try:
        table = np.asarray(rows, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        raise ValueError("should be rows of numbers, all of the same length") from None
    if table.ndim != 2 or table.shape[0] != table.shape[1]:
        raise ValueError("should be a square table, with as many rows as columns")
    if not (sound := np.isfinite(table) & (table >= 0)).all():
        row, column = np.argwhere(~sound)[0]
        raise ValueError(f"entry [{row}][{column}] should be a finite number from 0 up")
    return table


Id = Annotated[str, Field(min_length=1)]
Units = Annotated[int, Field(ge=0, le=MOST_UNITS), BeforeValidator(_not_boolean)]
Capacity = Annotated[int, Field(gt=0, le=MOST_UNITS), BeforeValidator(_not_boolean)]
Amount = Annotated[float, Field(ge=0, le=MOST_UNITS), BeforeValidator(_not_boolean)]
Positive = Annotated[float, Field(gt=0, le=10**6), BeforeValidator(_not_boolean)]
Days = Annotated[int, Field(ge=1, le=366), BeforeValidator(_not_boolean)]
Latitude = Annotated[float, Field(ge=-90, le=90)]
Longitude = Annotated[float, Field(ge=-180, le=180)]
Table = Annotated[Floats, PlainValidator(_square_table), PlainSerializer(lambda table: table.tolist())]


class Model(BaseModel):
    """What every part of a problem shares: it cannot be changed, and its field names are checked."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True)

    @model_validator(mode="before")
    @classmethod
    def _refuse_misspelt_fields(cls, given: Any) -> Any:
        """Foreign fields are ignored, but a misspelt limit must not silently stop limiting."""
        if isinstance(given, dict):
            known = cls.model_fields
            for name in sorted(given.keys() - known.keys()):
                if meant := difflib.get_close_matches(name.lower(), known.keys() - given.keys(), 1, 0.85):
                    raise ValueError(f"unknown field {name}: did you mean {meant[0]}?")
        return given


class Place(Model):
    """Somewhere on the map. With a table of km it needs no coordinates."""

    lat: Latitude | None = None
    lon: Longitude | None = None

    @property
    def point(self) -> tuple[float, float] | None:
        """Latitude and longitude, if it has both."""
        return None if self.lat is None or self.lon is None else (self.lat, self.lon)


class Truck(Model):
    """A truck that can be given work."""

    id: Id
    capacity: Capacity
    ready_minute: Amount = 0  # when it can first leave the depot, loaded
    litres_per_100km: Positive | None = optional()
    has_driver: bool = optional(True)  # one without goes out only if it is needed
    days_out: Units = optional(0)  # of the last seven; the more, the likelier it is to stay home


class Station(Place):
    """A point of sale, as it stands when the trucks leave."""

    id: Id
    stock: Units
    daily_use: Amount
    name: str | None = None
    address: str | None = None
    capacity: Capacity | None = None
    opens_minute: Amount | None = None
    closes_minute: Amount | None = None
    pinned_truck: Id | None = None
    barred_trucks: tuple[Id, ...] = ()
    use_variation: Amount = 0.25  # standard deviation of a day's use, over its mean
    count_age_days: Amount = 0  # selling days since `stock` was last counted
    usual_truck: Id | None = optional()  # may name a truck that is off today
    breaks: tuple[tuple[Amount, Amount], ...] = optional(())
    priority: bool = optional(False)
    ordered_units: Units | None = optional()
    recent_units: Annotated[tuple[Units, ...], Field(max_length=RECENT_DAYS)] | None = optional()
    selling_days: Annotated[tuple[bool, ...], Field(min_length=1)] | None = optional()  # from today on
    expected_day: Annotated[int, Field(ge=0, le=366)] | None = optional()  # as it was told; 0 is today
    told_days_ago: Amount = optional(0)  # when `expected_day` was first promised
    dry_days: Amount = optional(0)  # how long it has stood empty
    recent_dry_days: Amount | None = optional()  # and for how long in all, over the days of `recent_units`
    owed_units: Units | None = optional()  # in mid-day, what it has still to get; replaces its need

    @model_validator(mode="after")
    def _opens_before_it_closes(self) -> Self:
        if self.closes_minute is not None and self.closes_minute < (self.opens_minute or 0):
            raise ValueError("closes_minute should not be before opens_minute")
        if any(ends < begins for begins, ends in self.breaks):
            raise ValueError("breaks: each should be [from, to], and should not end before it begins")
        return self

    @property
    def goes_first(self) -> bool:
        """Whether it is served in full before others get a share of a shortage."""
        return self.priority or self.ordered_units is not None

    @property
    def fixed_units(self) -> int | None:
        """What it is to get today, if that is given and not worked out from its stock."""
        if self.ordered_units is not None:
            return self.ordered_units
        return self.owed_units

    @property
    def is_empty(self) -> bool:
        """Whether it has nothing to sell, or only a few cylinders that will go as soon as it opens."""
        if self.dry_days:
            return self.stock < self.daily_use
        return self.stock < EMPTY_DAYS * self.daily_use

    def sells_on(self, day: int) -> bool:
        """Whether it sells so many days from now."""
        return self.selling_days is None or self.selling_days[day % len(self.selling_days)]

    def unloading_minute(self, arrival: float) -> float:
        """When a truck that comes at that minute may start."""
        minute = max(arrival, self.opens_minute or 0)
        for begins, ends in sorted(self.breaks):
            if begins + BREAK_GRACE_MINUTES < minute < ends:
                minute = ends
        return minute

    @property
    def label(self) -> str:
        """What people call it."""
        return self.name or self.id

    def admits(self, truck: str) -> bool:
        """Whether that truck may serve it."""
        return self.pinned_truck in (None, truck) and truck not in self.barred_trucks

    def days_of_cover(self, delivered: int = 0) -> float:
        """How long its stock lasts, with so many units more."""
        return (self.stock + delivered) / self.daily_use if self.daily_use else math.inf


class DayChoices(Model):
    """What the dispatcher has already chosen for a later departure. Unknown stations are ignored."""

    days: Days  # from this departure
    trucks: tuple[Truck, ...] | None = optional()  # that day's whole fleet, if it is not today's
    moves: dict[Id, Id] = optional({})  # by station, the only truck that may serve it
    orders: dict[Id, Units] = optional({})  # by station


_NO_CHOICES = DayChoices(days=1)


class Terms(Model):
    """What holds for the whole depot; the bot keeps these as settings."""

    cover_days: Annotated[Positive, Field(le=1000)] = 3
    detour: Positive = 1.3
    speed_kmh: Positive = 30
    stop_minutes: Amount = 15
    reload_minutes: Amount = 30
    shift_minutes: Positive | None = None
    depot_stock: Units | None = None
    selling_hours: Annotated[Positive, Field(le=24)] = 10
    urgent_slack_minutes: Amount | None = 30
    unit_kg: Positive = 20

    def target(self, daily_use: float) -> int:
        """The stock that top-up brings a station to."""
        return math.ceil(daily_use * self.cover_days - ROUNDING)

    def need(self, station: Station) -> int:
        """What top-up owes the station today."""
        if station.fixed_units is not None:
            return station.fixed_units
        target = self.target(station.daily_use)
        return max(0, min(target, station.capacity or target) - station.stock)

    def room(self, station: Station) -> int:
        """The most that look-ahead may leave there."""
        if station.capacity and station.fixed_units is None:
            return max(0, station.capacity - station.stock)
        return self.need(station)


class Problem(Terms):
    """All that the planner is told of a departure and of the week that follows."""

    depot: Place = Place()
    trucks: tuple[Truck, ...]
    stations: tuple[Station, ...]
    km: Table | None = None
    minutes: Table | None = None
    next_departure_days: Annotated[int, Field(ge=1, le=366)] = 1  # more than 1 before days off
    unit_minutes: Amount = optional(0)
    least_drop: Capacity = optional(1)
    stop_km: Amount = optional(0)
    even_work: bool = optional(False)
    fuel_litres: Amount | None = optional()
    longest_wait_days: Days = optional(7)
    departure_days: Annotated[tuple[Days, ...], Field(max_length=COMING_DEPARTURES)] | None = optional()
    coming_depot_stock: Annotated[tuple[Units | None, ...], Field(max_length=COMING_DEPARTURES)] | None = (
        optional()
    )
    coming_fuel_litres: Annotated[tuple[Amount | None, ...], Field(max_length=COMING_DEPARTURES)] | None = (
        optional()
    )
    unknown_supply_days: tuple[Days, ...] = optional(())  # later departures whose gas is only a guess
    coming_choices: tuple[DayChoices, ...] = optional(())

    @property
    def weeks_trucks(self) -> tuple[Truck, ...]:
        """Today's trucks, and then those that go out only on a later day."""
        trucks = {truck.id: truck for truck in self.trucks}
        for choices in self.coming_choices:
            for truck in choices.trucks or ():
                trucks.setdefault(truck.id, truck)
        return tuple(trucks.values())

    @property
    def knows_litres(self) -> bool:
        """Whether every truck has a consumption."""
        return bool(self.trucks) and all(truck.litres_per_100km for truck in self.trucks)

    def minutes_to_unload(self, units: Any) -> Any:
        """How long a stop takes; for a number of units, or an array of them."""
        return self.stop_minutes + self.unit_minutes * units

    def choices_on(self, day: int) -> DayChoices:
        """What is chosen for the departure so many days from now. Today's choices are in the stations."""
        return next((choices for choices in self.coming_choices if choices.days == day), _NO_CHOICES)

    def trucks_on(self, day: int) -> tuple[Truck, ...]:
        """The fleet of the departure so many days from now."""
        chosen = self.choices_on(day).trucks
        return self.trucks if chosen is None else chosen

    def will_last(self, station: Station) -> bool:
        """Whether its stock covers its usual sales until the next departure."""
        selling_days = sum(map(station.sells_on, range(self.departures()[1])))
        return station.stock >= station.daily_use * selling_days

    def worthwhile_units(self, station: Station) -> int:
        """The least that is worth a queue: a day's use, and no less than the least drop."""
        return max(math.ceil(station.daily_use - ROUNDING), self.least_drop)

    def departures(self) -> list[int]:
        """Days from now to each of the week's departures, today's first. Past those given, one a day."""
        days = [0, *(self.departure_days or [self.next_departure_days])]
        return days + [days[-1] + later for later in range(1, COMING_DEPARTURES + 2 - len(days))]

    @model_validator(mode="after")
    def _departures_are_in_order(self) -> Self:
        if any(later <= day for day, later in pairwise(self.departure_days or ())):
            raise ValueError("departure_days: each should be later than the one before")
        return self

    @model_validator(mode="after")
    def _limited_fuel_can_be_reckoned(self) -> Self:
        if any(litres is not None for litres in (self.fuel_litres, *(self.coming_fuel_litres or ()))):
            for number, truck in enumerate(self.trucks):
                if truck.litres_per_100km is None:
                    raise ValueError(f"trucks[{number}]: give litres_per_100km, or set no limit on fuel")
            for truck in self.weeks_trucks:
                if truck.litres_per_100km is None:
                    raise ValueError(f"coming_choices: give truck {truck.id!r} its litres_per_100km")
        return self

    @model_validator(mode="after")
    def _ids_are_unique(self) -> Self:
        for field, items in (("trucks", self.trucks), ("stations", self.stations)):
            for repeated, times in Counter(item.id for item in items).most_common(1):
                if times > 1:
                    raise ValueError(f"{field}: duplicate id {repeated!r}; give each its own id")
        return self

    @model_validator(mode="after")
    def _named_trucks_exist(self) -> Self:
        known = {None, *(truck.id for truck in self.weeks_trucks)}
        for number, station in enumerate(self.stations if self.trucks else ()):
            named = {"pinned_truck": (station.pinned_truck,), "barred_trucks": station.barred_trucks}
            for field, trucks in named.items():
                if unknown := [truck for truck in trucks if truck not in known]:
                    raise ValueError(f"stations[{number}].{field}: there is no truck {unknown[0]!r}")
        return self

    @model_validator(mode="after")
    def _distances_are_known(self) -> Self:
        size = len(self.stations) + 1
        for field, table in (("km", self.km), ("minutes", self.minutes)):
            if table is not None and len(table) != size:
                raise ValueError(f"{field}: should have {size} rows, the depot and then each station")
        if self.km is None:
            for number, place in enumerate((self.depot, *self.stations)):
                if place.point is None:
                    field = f"stations[{number - 1}]" if number else "depot"
                    raise ValueError(f"{field}: give lat and lon, or give the problem a km table")
        return self
