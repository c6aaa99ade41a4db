"""A depot small enough to check by hand, with the real bot running against the loopback server."""

import json
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from functools import cached_property
from itertools import count

from bot import exports
from bot.depot import controls
from bot.depot.zones import zone
from storage import network, routes
from storage.network import StationRecord, TruckRecord
from storage.people import DISPATCHER, Post

MONDAY = date(2026, 6, 1)
TUESDAY, WEDNESDAY = MONDAY + timedelta(1), MONDAY + timedelta(2)

# North and south of the depot. With these stocks the cascade sends truck A to 1 and 3, and B to 2.
STATIONS = (
    StationRecord("1", 40, "La Ceiba", "Calle 3 #12", 20.05, -75.87, opening_stock=0),
    StationRecord("2", 30, "San Germán", None, 19.95, -75.87, opening_stock=10),
    StationRecord("3", 20, "Calle 23", None, 20.06, -75.87, capacity=100, opening_stock=30),
    StationRecord("4", 100, None, None, 19.94, -75.87, opening_stock=400),
)
TRUCKS = (TruckRecord("A", 200), TruckRecord("B", 100), TruckRecord("C", 20))


def at(day, clock):
    return datetime.combine(day, time.fromisoformat(clock), zone("America/Havana"))


def populate(depot):
    with depot.db.transaction():
        for truck in TRUCKS:
            network.put_truck(depot.db, truck)
        pins = {"1": "A", "2": "B", "3": "A"}
        for station in STATIONS:
            network.put_station(depot.db, replace(station, pinned_truck=pins.get(station.id)))
        for key, value in {"depot": "20,-75.87", "method": "cascade", "language": "en"}.items():
            controls.change_setting(depot, "test", key, value)


class Town:
    def __init__(self, stage):
        self.stage, self.depot, self.db, self.telegram = stage, stage.depot, stage.depot.db, stage.telegram
        self._phones = {}

    def continued_on(self, stage):
        """The same people with the same chats, on a copy of the depot."""
        town, telegram = Town(stage), stage.telegram
        telegram.sent += self.telegram.sent
        telegram.menus |= self.telegram.menus
        telegram.message_ids = count(self.telegram.sent[-1].id + 1)
        for post, old in self._phones.items():
            phone = town._phones[post] = stage.phone(old.name)
            phone.messages.extend(old.messages)
            phone.unread()
        return town

    @cached_property
    def boss(self):
        return self._enrol(DISPATCHER, "Dispatcher")

    def clerk(self, station="1"):
        return self._enrol(Post("station", station), f"Clerk {station}")

    def driver(self, truck="A"):
        return self._enrol(Post("driver", truck), f"Driver {truck}")

    def _enrol(self, post, name):
        if post not in self._phones:
            self._phones[post] = self.stage.enrol(post, name)
            self.heard(self._phones[post])
        return self._phones[post]

    def heard(self, phone):
        """All that has reached this phone since it was last looked at."""
        self.stage.settle()
        return "\n".join(message.text for message in phone.unread())

    def say(self, phone, text="", **fields):
        self.heard(phone)
        phone.send(text, **fields)
        return self.heard(phone)

    def tap(self, phone, label):
        """The latest button whose label holds that text."""
        self.heard(phone)
        phone.tap(self.button(phone, label))
        return self.heard(phone)

    def button(self, phone, label):
        return next(
            data for m in reversed(phone.messages) for text, data in m.buttons.items() if label in text
        )

    def go(self, day, clock):
        self.stage.settle()
        self.stage.move_to(at(day, clock))

    def hush(self):
        for phone in self._phones.values():
            self.heard(phone)

    def set(self, **settings):
        with self.db.transaction():
            for key, value in settings.items():
                controls.change_setting(self.depot, "test", key, str(value))

    def change(self, station, **fields):
        network.put_station(self.db, replace(network.station(self.db, station), **fields))

    def export(self, subject):
        return json.loads(exports.export(self.depot, subject, "json"))

    def counts(self):
        return [(report["station"], report["stock"]) for report in self.export("reports")]

    def deliveries(self):
        return [(row["station"], row["truck"], row["units"]) for row in self.export("deliveries")]

    def stock(self, station="1", field="stock"):
        return next(row[field] for row in self.export("stock") if row["station"] == station)

    def dated_deliveries(self):
        return [(row["station"], row["units"], int(row["date"][-2:])) for row in self.export("deliveries")]

    def planned_stock(self):
        return {station["id"]: station["stock"] for station in self.export("plan")["problem"]["stations"]}

    def stops(self, day=TUESDAY):
        fleet = routes.of_day(self.db, day)
        return {truck: [(stop.station, stop.units) for stop in route.stops] for truck, route in fleet.items()}
