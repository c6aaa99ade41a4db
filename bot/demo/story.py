"""A day at the paper's depot, played through the real bot."""

from datetime import datetime

from bot.demo.cast import Cast
from bot.demo.phone import Phone
from bot.depot.calendar import MINUTE
from bot.depot.sample import sample_problem
from bot.language import _
from storage import routes
from storage.people import Post
from storage.routes import IssuedRoute, IssuedStop


class Story:
    def __init__(self, cast: Cast) -> None:
        self.cast, self.stage, self.calendar = cast, cast.stage, cast.stage.depot.calendar
        problem = sample_problem()
        self.stock = {station.id: station.stock for station in problem.stations}
        self.dispatcher = cast.enrol()
        self.drivers = {truck.id: cast.enrol(Post("driver", truck.id)) for truck in problem.trucks}
        self.staff = {station: cast.enrol(Post("station", station)) for station in self.stock}

    def play(self) -> None:
        """Plays the day, from the evening's counts to the end of the deliveries."""
        self.cast.narrate(_("The paper's 13 trucks and 70 stations join by invitation. The map is invented."))
        self._reports()
        self._cutoff()
        path = self.cast.save_pdf(self.dispatcher)
        self._breakdown(self._first_delivery())
        self._evening()
        self.cast.point_to(path)

    def _reports(self) -> None:
        cast, cutoff = self.cast, self.calendar.cutoff(self.cast.day)
        tidy, chatty, phoning, silent, *others = self.stock
        sloppy = next(station for station in others if self.stock[station] and self.stock[station] % 10 == 0)
        self.stage.settle()
        self.stage.now = cutoff - 55 * MINUTE
        for station in others:
            if station != sloppy:
                self.staff[station].send(f"/stock {self.stock[station]}")
        cast.narrate(_("The stations close and send their counts, each in its own way."))
        cast.says(self.staff[tidy], _("/stock {n}", n=self.stock[tidy]))
        cast.says(self.staff[chatty], _("hello, we have {n} left, thanks", n=self.stock[chatty]))
        cast.says(self.staff[sloppy], _("/stock {n}", n=str(self.stock[sloppy]).replace("0", "O")))
        cast.narrate(_("A figure that is in doubt is said back, and never guessed."))
        cast.says(
            self.staff[tidy], _("we have {n} or {other}", n=self.stock[tidy], other=self.stock[tidy] + 2)
        )
        cast.says(self.staff[tidy], _("yes"))
        self._later(cutoff - 30 * MINUTE)
        cast.narrate(_("Two are still silent. One phones in; the other will be planned on an estimate."))
        cast.shows(self.staff[silent])
        cast.shows(self.dispatcher)
        figures = f"{phoning} {self.stock[phoning]}"
        cast.says(self.dispatcher, _("/stock {n}", n=figures))

    def _cutoff(self) -> None:
        self._later(self.calendar.cutoff(self.cast.day))
        self.cast.narrate(_("The cutoff. The scheduled job plans tomorrow and tells everyone."))
        self.cast.shows(self.dispatcher)
        route = self._longest_routes()[0]
        self.cast.shows(self.drivers[route.truck], most_lines=16)
        self.cast.shows(self.staff[route.stops[0].station])
        self.cast.says(self.dispatcher, "/plan")
        for other in self._longest_routes():
            self.drivers[other.truck].send("/confirm")

    def _first_delivery(self) -> IssuedRoute:
        route = self._longest_routes()[0]
        stop = route.stops[0]
        self._later(stop.due_at)
        self.cast.narrate(_("Next morning. A driver marks a stop, and the station counts one fewer."))
        self.cast.says(self.drivers[route.truck], _("/done 1"))
        self.cast.shows(self.staff[stop.station])
        self.cast.says(self.staff[stop.station], "no")
        self.cast.says(self.staff[stop.station], str(stop.units - 1))
        self.cast.shows(self.dispatcher)
        return route

    def _breakdown(self, route: IssuedRoute) -> None:
        self._later(self.stage.now + 10 * MINUTE)
        self.cast.narrate(_("That truck breaks down. The rest of its work goes to the others."))
        self.cast.says(self.drivers[route.truck], _("the engine has died"))
        self.cast.shows(self.dispatcher)
        self.cast.says(self.dispatcher, _("/truck {truck} off", truck=route.truck))
        self.cast.says(self.dispatcher, _("/replan"), most_lines=24)
        self.cast.says(self.dispatcher, _("/yes"), most_lines=2)
        self.cast.shows(self.staff[route.stops[1].station])

    def _evening(self) -> None:
        due: list[tuple[IssuedStop, Phone, int]] = [
            (stop, self.drivers[route.truck], number)
            for route in self._longest_routes()
            for number, stop in enumerate(route.stops, 1)
            if stop.is_due
        ]
        for stop, driver, number in sorted(due, key=lambda mark: mark[0].due_at):
            self.stage.now = max(self.stage.now, stop.due_at)
            driver.send(f"/done {number}")
        self._later(self.calendar.end(self.cast.day))
        self.cast.narrate(_("The drivers have marked their stops, and the day ends."))
        self.cast.shows(self.dispatcher)

    def _later(self, at: datetime) -> None:
        """Skip what has been said so far, and move the clock."""
        self.stage.settle()
        for phone in (self.dispatcher, *self.drivers.values(), *self.staff.values()):
            phone.unread()
        self.stage.move_to(at)

    def _longest_routes(self) -> list[IssuedRoute]:
        return sorted(
            routes.of_day(self.stage.depot.db, self.cast.day).values(), key=lambda route: -len(route.stops)
        )
