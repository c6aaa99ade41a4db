"""The test town's books with no bot running: routes laid out by hand, and words filed directly."""

import json
from dataclasses import replace
from datetime import timedelta
from itertools import count

from bot import exports
from bot.books import cargo, filing, stock
from bot.books.submissions import Source, Submission
from bot.depot import controls
from bot.depot.state import Depot
from storage import network, routes
from storage.routes import NewStop, NewTrip
from tests.bot.town import MONDAY, TUESDAY, at

MINUTE = timedelta(minutes=1)


class Books:
    def __init__(self, db):
        self.db, self.now, self.messages = db, at(MONDAY, "18:00"), count(1)
        self.depot = Depot(db, lambda: self.now, difference=timedelta(0))

    def plan(self, day=TUESDAY, **fleet):
        """Each truck's trips, as {station: units}. A trip takes 20 km and 2 hours, and a stop 20 minutes."""
        leaves_at, ends_at = self.depot.calendar.departure(day), self.depot.calendar.end(day)
        times = {"issued_at": self.now, "leaves_at": leaves_at, "ends_at": ends_at}
        self.db.insert("plans", day=day, revision=1, origin="cutoff", document=b"", **times)
        for truck, loads in fleet.items():
            trips = []
            for number, load in enumerate(loads):
                start = leaves_at + 150 * number * MINUTE
                stops = [NewStop(*stop, start + 20 * n * MINUTE) for n, stop in enumerate(load.items(), 1)]
                trips.append(NewTrip(start, start + 120 * MINUTE, 20, tuple(stops)))
            routes.rewrite(self.db, day, 1, truck, {}, trips)

    def go(self, clock, day=TUESDAY):
        self.now = at(day, clock)

    def source(self, **more):
        return replace(Source(self.now, "test", person=1, chat=1, message=next(self.messages)), **more)

    def tell(self, kind, units=None, station=None, **about):
        return filing.file(self.depot, Submission(kind, units, station, **about), self.source())

    def answer(self, unsettled, choice=0):
        return filing.file(self.depot, unsettled.options[choice], self.source())

    def break_down(self, truck):
        controls.set_in_service(self.depot, "test", network.truck(self.db, truck), False)

    def cargo(self, truck="A", day=TUESDAY):
        return cargo.of_truck(self.depot, day, truck)

    def balance(self, truck="A", day=TUESDAY):
        """Its figures that are not zero."""
        names = ("loaded", "delivered", "lost", "returned", "handed_over", "unexplained", "aboard")
        load = self.cargo(truck, day)
        return {name: getattr(load, name) for name in names if getattr(load, name)}

    def history(self, station):
        return stock.history(self.depot, network.station(self.db, station), self.now)

    def credited(self, station):
        """All that the estimate takes to have arrived there, less what it lent or lost."""
        return sum(entry.units for entry in self.history(station).entries if not entry.counted)

    def export(self, subject):
        return json.loads(exports.export(self.depot, subject, "json"))
