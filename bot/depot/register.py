"""Adding, describing and retiring stations and trucks. Each change is logged with who made it and when."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import time

from bot.depot import controls, members, names, settings
from bot.depot.state import Depot
from bot.language import Refusal, _
from bot.parsing.words import fold
from storage import network, people
from storage.network import StationRecord, TruckRecord
from storage.people import Person, Post

DAY_MINUTES = 24 * 60

Span = tuple[time, time]  # by the clock; one that ends at 00:00 runs to midnight


def add_station(
    depot: Depot, author: str, station_id: str, daily_use: float, name: str | None
) -> StationRecord:
    """Adds a station. One with no daily use gets only what is ordered, whatever it later reports."""
    _require_new(station_id, network.stations(depot.db, retired_too=True))
    station = StationRecord(station_id, daily_use, name, fixed_use=None if daily_use else 0)
    network.put_station(depot.db, station)
    depot.log(author, "station_added", station_id)
    return station


def add_truck(depot: Depot, author: str, truck_id: str, capacity: int) -> TruckRecord:
    """Adds a truck, in service."""
    _require_new(truck_id, network.trucks(depot.db, retired_too=True))
    network.put_truck(depot.db, truck := TruckRecord(truck_id, capacity))
    depot.log(author, "truck_added", truck_id, capacity)
    return truck


def _require_new(new_id: str, known: Sequence[StationRecord | TruckRecord]) -> None:
    if not re.fullmatch(r"\w[\w.-]{0,19}", new_id):
        raise Refusal(_("An id is up to 20 letters and digits, with no spaces."))
    for other in known:
        if fold(other.id).lstrip("0") == fold(new_id).lstrip("0"):
            raise Refusal(
                _("The id {id} belongs to a retired one. Restore that, or choose another id.", id=other.id)
                if other.retired
                else _("The id {id} is taken. Choose another.", id=other.id)
            )


def change_station(depot: Depot, author: str, station: StationRecord, field: str, value: object) -> None:
    """Sets its name, address, capacity or priority. None clears one."""
    network.put_station(depot.db, replace(station, **{field: value}))  # type: ignore[arg-type]
    depot.log(author, f"station_{field}", station.id, _logged(value))


def change_truck(depot: Depot, author: str, truck: TruckRecord, field: str, value: object) -> None:
    """Sets its name, capacity or litres per 100 km."""
    network.put_truck(depot.db, replace(truck, **{field: value}))  # type: ignore[arg-type]
    depot.log(author, f"truck_{field}", truck.id, _logged(value))


def _logged(value: object) -> str:
    if isinstance(value, bool):
        return "on" if value else "off"
    if isinstance(value, float):
        return f"{value:g}"
    return "none" if value is None else str(value)


def set_hours(depot: Depot, author: str, station: StationRecord, hours: Span | None) -> None:
    """Sets when it takes deliveries. With None, at any time."""
    opens, closes = _minutes(depot, hours) if hours else (None, None)
    network.put_station(depot.db, replace(station, opens_minute=opens, closes_minute=closes))
    depot.log(author, "station_hours", station.id, spelt([hours] if hours else []))


def set_breaks(depot: Depot, author: str, station: StationRecord, breaks: Sequence[Span]) -> None:
    """Sets the pauses in which no unloading starts."""
    network.put_station(depot.db, replace(station, breaks=[_minutes(depot, span) for span in breaks]))
    depot.log(author, "station_breaks", station.id, spelt(breaks))


def set_selling_days(
    depot: Depot, author: str, station: StationRecord, weekdays: Sequence[int] | None
) -> None:
    """Gives a station selling days of its own, or with None the depot's again."""
    if weekdays:
        own_days, logged = list(weekdays), settings.spelt_weekdays(weekdays, "en")
    else:
        own_days, logged = None, "none"
    network.put_station(depot.db, replace(station, selling_weekdays=own_days))
    depot.log(author, "station_days", station.id, logged)


def spelt(spans: Sequence[Span]) -> str:
    """Spans of the clock, as they can be typed."""
    return ", ".join(f"{begins:%H:%M}-{ends:%H:%M}" for begins, ends in spans) or "none"


def clock(depot: Depot, minute: float) -> time:
    """Of a minute that counts from the departure."""
    return time(*divmod(round(controls.minute_of(depot.settings.departure) + minute) % DAY_MINUTES, 60))


def _minutes(depot: Depot, span: Span) -> list[float]:
    departure = depot.settings.departure
    begins, ends = controls.minute_of(span[0]), controls.minute_of(span[1]) or DAY_MINUTES
    if ends <= max(begins, controls.minute_of(departure)):
        raise Refusal(_("It must end after it begins, and after the trucks leave at {time}.", time=departure))
    return [float(minute - controls.minute_of(departure)) for minute in (begins, ends)]


def retire_station(depot: Depot, author: str, station: StationRecord) -> list[Person]:
    """Closes it for good. Returns those who worked there, and now have no post at all."""
    if not station.closed:
        controls.set_closed(depot, author, station, closed=True)
    network.put_station(depot.db, replace(station, closed=True, retired=True))
    depot.log(author, "station_retired", station.id)
    return _vacate(depot, author, Post("station", station.id))


def retire_truck(depot: Depot, author: str, truck: TruckRecord) -> list[Person]:
    """Frees the stations pinned to it. Returns its drivers who have no other post."""
    if truck.in_service:
        controls.set_in_service(depot, author, truck, in_service=False)
    for station in network.stations(depot.db, retired_too=True):
        if station.pinned_truck == truck.id:
            controls.pin(depot, author, station, None)
    network.put_truck(depot.db, replace(truck, in_service=False, retired=True))
    depot.log(author, "truck_retired", truck.id)
    return _vacate(depot, author, Post("driver", truck.id))


def _vacate(depot: Depot, author: str, post: Post) -> list[Person]:
    holders = network.vacate_posts(depot.db, post.role, post.subject)
    idle = [p for p in people.everyone(depot.db) if p.id in holders and not people.posts(depot.db, p.id)]
    for person in idle:
        members.remove(depot, person, author)
    return idle


def restore_station(depot: Depot, author: str, typed: str) -> StationRecord:
    """Brings a retired station back, open."""
    retired = [station for station in network.stations(depot.db, retired_too=True) if station.retired]
    if len(found := names.exactly(retired, typed)) != 1:
        raise _not_retired(typed, list(map(names.short_label, retired)))
    network.put_station(depot.db, station := replace(found[0], retired=False))
    controls.set_closed(depot, author, station, closed=False)
    return station


def restore_truck(depot: Depot, author: str, typed: str) -> TruckRecord:
    """Brings a retired truck back, in service."""
    retired = {fold(truck.id): truck for truck in network.trucks(depot.db, retired_too=True) if truck.retired}
    if (truck := retired.get(fold(typed))) is None:
        raise _not_retired(typed, [truck.id for truck in retired.values()])
    controls.set_in_service(depot, author, replace(truck, retired=False), in_service=True)
    return truck


def _not_retired(typed: str, retired: Sequence[str]) -> Refusal:
    known = names.listing(retired) if retired else _("none")
    return Refusal(_("“{typed}” is not among the retired: {known}.", typed=names.clip(typed), known=known))
