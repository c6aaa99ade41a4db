"""Random days, told untidily, beside a plain model of where the cylinders really went."""

import random
from collections import Counter, defaultdict
from contextlib import closing, suppress
from dataclasses import replace
from itertools import count

import pytest

from bot.books import cargo, filing, ledger
from bot.books.movements import DEPOT, Whereabouts, net_into
from bot.books.submissions import NEW, Impossible, Submission, Unsettled
from storage import network
from storage.database import Database
from storage.network import StationRecord, TruckRecord
from tests.bot.bookkeeping import MINUTE, Books
from tests.bot.town import TUESDAY, populate

TRUCKS, STATIONS = "ABC", "1234"
FIGURES = ("loaded", "delivered", "lost", "returned", "handed_over", "aboard")
DAYS = 25


class Day:
    """What really happened, and the true things that people have to say about it.

    No two deliveries are of one size, since nobody could tell the second from a message sent twice.
    """

    def __init__(self, chance):
        self.chance, self.sizes = chance, chance.sample(range(20, 140), 120)
        self.trucks, self.stations, self.words = defaultdict(Counter), Counter(), []
        self.broken = "A" if chance.random() < 0.4 else None
        self.fleet = {truck: self._route(truck) for truck in TRUCKS}
        for truck in TRUCKS:
            self._drive(truck)
        if chance.random() < 0.5:
            (lender, borrower), units = chance.sample(STATIONS, 2), chance.randint(6, 12)
            self.stations.update({lender: -units, borrower: units})
            self.words += [
                Submission("lent", units, lender, to=borrower),
                Submission("received", units, borrower),
            ]

    def _route(self, truck):
        trips = 1 if truck == self.broken else self.chance.choice([1, 1, 2])
        stations = (self.chance.sample(STATIONS, self.chance.randint(1, 2)) for _ in range(trips))
        return [{station: self.sizes.pop() for station in trip} for trip in stations]

    def _drive(self, truck):
        trips, numbers, is_gate_kept = self.fleet[truck], count(1), self.chance.random() < 0.6
        off_route = [station for station in STATIONS if not any(station in trip for trip in trips)]
        for trip, stops in enumerate(trips, 1):
            gate = {"truck": truck, "trip": trip if len(trips) > 1 else None}
            aboard = sum(stops.values()) + is_gate_kept * self.chance.choice([0, 0, 15])
            self._tell("loaded", Submission("loaded", aboard, **gate), is_gate_kept)
            *first, last = stops.items()
            for station, planned in first:
                aboard -= self._stop(truck, next(numbers), station, planned)
            if truck == self.broken:
                self.trucks[truck]["aboard"] = aboard - self._rescue(*last)
                return
            aboard -= self._stop(truck, next(numbers), *last)
            aboard -= self._spend(truck, trip, aboard, off_route)
            self._tell("returned", Submission("back", aboard, **gate), is_gate_kept)

    def _stop(self, truck, number, station, planned):
        """As planned, short or skipped. The driver gives its number, or the name of its station."""
        luck = self.chance.random()
        if luck < 0.2:
            self.words.append(Submission("delivered", 0, truck=truck, number=number, note="cerrado"))
            return 0
        units = (luck < 0.4 and self._size_up_to(planned)) or planned
        is_only_visit = sum(station in trip for trip in self.fleet[truck]) == 1
        self._leave(truck, station, units, None if is_only_visit and self.chance.random() < 0.3 else number)
        return units

    def _rescue(self, station, units):
        """Truck B may take over the broken truck's last stop, and its gas."""
        if self.chance.random() < 0.3:
            return 0
        self._tell("handed_over", Submission("handed", units, truck=self.broken, to="B"))
        self.trucks["B"]["handed_over"] -= units
        self._leave("B", station, units)
        return units

    def _spend(self, truck, trip, spare, off_route):
        """What no stop wanted may leak, be sold, or be left at a station off the route."""
        spent = 0
        for kind, figure in (("lost", "lost"), ("sold", "delivered")):
            if spare - spent > 5 and self.chance.random() < 0.3:
                self._tell(figure, Submission(kind, 2 + trip, truck=truck))
                spent += 2 + trip
        if off_route and self.chance.random() < 0.7 and (units := self._size_up_to(spare - spent)):
            self._leave(truck, off_route.pop(), units)
            spent += units
        return spent

    def _size_up_to(self, most):
        size = next((size for size in self.sizes if size <= most), None)
        self.sizes = [other for other in self.sizes if other != size]
        return size

    def _leave(self, truck, station, units, number=None):
        self.stations[station] += units
        self._tell("delivered", Submission("delivered", units, None if number else station, truck, number))
        if self.chance.random() < 0.6:
            self.words.append(Submission("received", units, station))

    def _tell(self, figure, said, is_told=True):
        self.trucks[said.truck][figure] += said.units
        if is_told:
            self.words.append(said)


def say(books, said, source, is_news=True):
    """File it, and answer every question as one who knows whether it has been said before."""
    try:
        changes = filing.file(books.depot, said, source)
    except Unsettled as question:
        if question.doubt == "same_again" and not is_news:
            return []
        wants_another = question.doubt == "correction" and is_news
        return say(books, question.options[wants_another], source, is_news)
    for change in changes:
        if change.old and change.old.units and is_news and not source.replaces and said.kind == "delivered":
            # The reply says "Corrected", so the driver takes it back and says that it was another.
            filing.take_back(books.depot, [change.new])
            return say(books, replace(said, day=TUESDAY, extra=NEW), source)
        other = filing.as_another(change, source.at)
        if other and is_news and not source.replaces and said.extra != NEW:
            source = replace(source, replaces=(change.subject.id,))
            changes = say(books, other, source)
            filing.finish_edit(books.depot, source)
    return changes


def play(books, day, chance):
    """The words come in any order, up to an hour apart; some twice, some mistyped, some taken back."""
    books.plan(**day.fleet)
    books.go("07:10")
    if day.broken:
        books.break_down(day.broken)
    books.go("12:00")
    for said in chance.sample(day.words, len(day.words)):
        books.now += chance.choice([0, 1, 5, 40]) * MINUTE
        mishap, source = chance.random(), books.source()
        is_named = said.number or said.kind not in ("delivered", "received")
        if mishap < 0.1 and is_named and said.units:
            slip = say(books, replace(said, units=said.units + 7), source)
            source = replace(source, replaces=tuple(change.subject.id for change in slip))
        elif mishap < 0.2:
            with suppress(Impossible):
                say(books, replace(said, units=150 + said.units), books.source(person=2), is_news=False)
            filing.undo_last(books.depot, 2)
        say(books, said, source)
        filing.finish_edit(books.depot, source)
        if chance.random() < 0.15:
            say(books, said, books.source(), is_news=False)
        assert_conserved(books)
    books.go("23:59")


def assert_conserved(books):
    """At every step, however little has been told: the trucks' books and the ledger's agree, and add up."""
    moves = ledger.movements(books.depot, TUESDAY, TUESDAY)
    for load in cargo.of_fleet(books.depot, TUESDAY).values():
        assert 0 <= load.aboard == net_into(Whereabouts("truck", load.truck), moves)
        gone = load.delivered + load.lost + load.returned + load.handed_over + load.unexplained
        assert load.loaded == gone + load.aboard


class RolledBack(Exception):
    pass


@pytest.fixture(scope="module")
def db(tmp_path_factory):
    with closing(Database(tmp_path_factory.mktemp("books") / "reparto.db", create=True)) as opened:
        populate(Books(opened).depot)
        for truck in TRUCKS:
            network.put_truck(opened, TruckRecord(truck, 500))
        for station in STATIONS:
            network.put_station(opened, StationRecord(station, 40, opening_stock=100))
        yield opened


@pytest.mark.parametrize("seed", range(DAYS))
def test_the_books_come_to_what_really_happened_in_whatever_order_it_is_told(db, seed):
    day = Day(random.Random(seed))
    for order in range(2):
        with suppress(RolledBack), db.transaction():
            play(books := Books(db), day, random.Random(f"{seed} {order}"))
            moves = ledger.movements(books.depot, TUESDAY, TUESDAY)
            for truck in TRUCKS:
                assert books.balance(truck) == {
                    f: day.trucks[truck][f] for f in FIGURES if day.trucks[truck][f]
                }
            for station in STATIONS:
                assert net_into(Whereabouts("station", station), moves) == day.stations[station]
                assert books.credited(station) == day.stations[station]
            assert net_into(DEPOT, moves) == sum(t["returned"] - t["loaded"] for t in day.trucks.values())
            raise RolledBack
