"""The dispatcher's changes to the depot. Each is logged with who made it and when."""

import json
from dataclasses import replace
from datetime import date, time

from bot.depot import names, settings
from bot.depot.state import Depot
from bot.language import Refusal, _
from storage import days, network, plans, routes
from storage import settings as stored
from storage.network import StationRecord, TruckRecord


def set_up_new_depot(depot: Depot) -> None:
    """A new depot looks ahead, for as long as nobody chooses otherwise. One made before keeps top-up."""
    stored.put(depot.db, "policy", json.dumps("look-ahead"))
    stored.put_note(depot.db, "policy_is_default", "yes")


def change_setting(depot: Depot, author: str, typed_key: str, typed: str) -> None:
    """Stores one setting as it was typed. Raises `Refusal` if it does not fit."""
    key, old = settings.key_named(typed_key), depot.settings
    is_cascade = key == "method" and settings.KEYS[key].read(typed.strip()) == "cascade"
    if is_cascade and stored.note(depot.db, "policy_is_default"):  # the cascade cannot look ahead
        change_setting(depot, author, "policy", "top-up")
        old = depot.settings
    new = settings.changed(old, key, typed)
    if key == "fuel_litres" and new.fuel_litres is not None:
        require_consumptions(depot)
    stored.put(depot.db, key, json.dumps(new.model_dump(mode="json")[key]))
    if key == "policy":
        stored.put_note(depot.db, "policy_is_default", "")
    if key == "departure":  # opening hours count from it, and must stay where they are on the clock
        network.shift_opening_hours(depot.db, minute_of(old.departure) - minute_of(new.departure))
    depot.log(author, "setting", key, settings.shown(new, key))


def require_consumptions(depot: Depot) -> None:
    """Refuses a limit on fuel unless each working truck's litres are known."""
    if unknown := [t.id for t in network.trucks(depot.db) if t.in_service and not t.litres_per_100km]:
        raise Refusal(
            _(
                "To limit the fuel I need every truck's litres per 100 km: /truck {first} litres 18\n"
                "They are missing for: {trucks}.",
                first=unknown[0],
                trucks=names.listing(unknown),
            )
        )


def minute_of(clock: time) -> int:
    """Minutes since midnight."""
    return 60 * clock.hour + clock.minute


def set_in_service(depot: Depot, author: str, truck: TruckRecord, in_service: bool) -> None:
    """Takes a truck off the road, which lapses its stops, or brings it back."""
    network.put_truck(depot.db, replace(truck, in_service=in_service))
    _refresh_stops(depot)
    depot.log(author, "truck_on" if in_service else "truck_off", truck.id)


def set_closed(depot: Depot, author: str, station: StationRecord, closed: bool) -> None:
    """Closes a station, which lapses its stops, or reopens it."""
    network.set_closed(depot.db, station.id, closed, depot.now)
    _refresh_stops(depot)
    depot.log(author, "station_closed" if closed else "station_open", station.id)


def _refresh_stops(depot: Depot) -> None:
    if unfinished := plans.unfinished(depot.db, depot.now):
        routes.refresh_lapsed(depot.db, unfinished[0].day, depot.now)


def pin(depot: Depot, author: str, station: StationRecord, truck: TruckRecord | None) -> None:
    """Pinning lifts a bar on that truck, since the two together would leave the station with none."""
    pinned = truck.id if truck else None
    barred = [other for other in station.barred_trucks if other != pinned]
    network.put_station(depot.db, replace(station, pinned_truck=pinned, barred_trucks=barred))
    depot.log(author, "pin", station.id, pinned or "none")


def fix_use(depot: Depot, author: str, station: StationRecord, daily_use: float | None) -> None:
    """Fixes a station's daily use. With None it is learned again."""
    network.put_station(depot.db, replace(station, fixed_use=daily_use))
    depot.log(author, "use", station.id, "auto" if daily_use is None else f"{daily_use:g}")


def set_place(depot: Depot, author: str, station: StationRecord, point: tuple[float, float]) -> None:
    """Stores a station's latitude and longitude."""
    network.put_station(depot.db, replace(station, lat=point[0], lon=point[1]))
    depot.log(author, "place", station.id, f"{point[0]},{point[1]}")


def set_day_off(depot: Depot, author: str, day: date, off: bool) -> None:
    """Marks a day off, or takes that back. It cancels no plan by itself."""
    days.set_off(depot.db, day, off)
    depot.log(author, "day_off" if off else "day_on", day)
