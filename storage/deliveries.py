"""Deliveries: the stops that were planned and the words that were said, matched as they are read."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime

from storage.database import Database
from storage.ledger import journal
from storage.ledger.matching import Intention, Match, match_day
from storage.ledger.statements import Collected, Delivered, Lent, Mark, NotCome, OnDelivery, Received, Word


@dataclass(slots=True, unsafe_hash=True)  # never changed, but frozen ones are slow to make by the thousand
class Delivery:
    """The giver's word and the station's, side by side. As it is, one outside the plan: see `IssuedStop`."""

    id: int
    day: date
    truck: str | None
    station: str
    units: int  # as planned
    drop: Mark | Lent | None
    receipt: Received | None
    collection: Collected | None

    @property
    def link(self) -> tuple[int | None, int | None]:
        """The `stop` and `extra` by which a word names it."""
        return None, self.id

    @property
    def lender(self) -> str | None:
        """The station that it came from, if no truck brought it."""
        return self.drop.station if isinstance(self.drop, Lent) else None

    @property
    def delivered(self) -> int | None:
        """The giver's figure. A skip is 0."""
        return self.drop.units if self.drop else None

    @property
    def delivered_at(self) -> datetime | None:
        return self.drop.at if self.drop else None

    @property
    def note(self) -> str | None:
        """The driver's, such as the reason for a skip."""
        return self.drop.note if isinstance(self.drop, Mark) else None

    @property
    def received(self) -> int | None:
        """The station's figure."""
        return self.receipt.units if self.receipt else None

    @property
    def received_at(self) -> datetime | None:
        return self.receipt.at if self.receipt else None

    @property
    def collected(self) -> int | None:
        """The empties taken away, if the driver has said."""
        return self.collection.units if self.collection else None

    @property
    def arrived(self) -> int | None:
        """The confirmed units. In a dispute the lower figure stands: too much gas beats none."""
        if self.drop and self.receipt:
            return min(self.drop.units, self.receipt.units)
        word = self.drop or self.receipt
        return word.units if word else None

    @property
    def expected(self) -> int:
        """The confirmed units, or else the planned."""
        arrived = self.arrived
        return self.units if arrived is None else arrived

    @property
    def on_record(self) -> int:
        """What the station's word is held against: the driver's, or else the plan."""
        return self.drop.units if self.drop else self.units

    @property
    def first_word(self) -> Mark | Lent | Received | None:
        """Of the two sides', the earlier."""
        if self.drop and self.receipt and self.receipt.at < self.drop.at:
            return self.receipt
        return self.drop or self.receipt

    @property
    def confirmed_at(self) -> datetime | None:
        word = self.first_word
        return word.at if word else None

    @property
    def disputed(self) -> bool:
        return self.drop is not None and self.receipt is not None and self.drop.units != self.receipt.units


@dataclass(slots=True, unsafe_hash=True)
class IssuedStop(Delivery):
    """A planned delivery, and what has become of it."""

    truck: str
    trip: int
    leaves_at: datetime  # its trip
    due_at: datetime  # as now expected
    planned_at: datetime
    collect: int | None  # the empties asked for
    lapsed_at: datetime | None  # its truck broke down, its station closed, or another truck came in its place
    day_starts_at: datetime
    day_ends_at: datetime
    complaint: NotCome | None  # while nobody has confirmed it
    stand_in: Delivered | None  # what another truck brought in its place
    doubted: bool = False  # unmarked, and a station has said that its truck has not come

    @property
    def link(self) -> tuple[int | None, int | None]:
        return self.id, None

    @property
    def covered_by(self) -> str | None:
        """The other truck that brought its gas."""
        return self.stand_in.truck if self.stand_in else None

    @property
    def is_due(self) -> bool:
        """It is unmarked, and still expected."""
        return self.drop is None and self.receipt is None and self.lapsed_at is None and self.units > 0

    @property
    def is_lost(self) -> bool:
        """It has not been made, and as things stand it will not be."""
        return self.drop is None and self.receipt is None and not self.is_due


_WORK = "stops s JOIN trips t ON t.id = s.trip JOIN routes r ON r.id = t.route"
_INTENTIONS = f"""
    SELECT s.id, r.day, r.truck, s.station, s.units, s.trip, t.leaves_at, s.due_at, s.planned_at,
        s.collect, s.lapsed_at, p.leaves_at, p.ends_at, s.planned_after
    FROM {_WORK} JOIN plans p ON (p.day, p.revision) = (r.day, r.revision)"""


def of_days(db: Database, first: date, last: date) -> list[Delivery]:
    """Every station's, loans too."""
    stops = db.all(Intention, f"{_INTENTIONS} WHERE r.day BETWEEN ? AND ?", first, last)
    found = _matched(stops, journal.on_deliveries(db, first, last, None))
    complained = {(d.day, d.truck) for d in found if isinstance(d, IssuedStop) and d.complaint}
    doubted: set[int] = set()
    for day, truck in complained:
        doubted.update(_doubted(_route_among(found, day, truck)))
    return _with_doubts(found, doubted)


def at_station(db: Database, station: str, first: date, last: date = date.max) -> list[Delivery]:
    """One station's, day by day."""
    found = _at_stations(db, [station], first, last)
    awaited = {(d.day, d.truck) for d in found if isinstance(d, IssuedStop) and d.is_due}
    doubted: set[int] = set()
    for day, truck in awaited:
        if journal.has_complaint(db, day, truck):
            doubted.update(d.id for d in of_truck(db, day, truck) if isinstance(d, IssuedStop) and d.doubted)
    return _with_doubts(found, doubted)


def of_day(db: Database, station: str, day: date) -> list[Delivery]:
    """One station's on one day: its stops, and then what came outside the plan."""
    return at_station(db, station, day, day)


def of_truck(db: Database, day: date, truck: str) -> list[Delivery]:
    """One truck's on one day, on its route or off it."""
    on_route = db.rows(f"SELECT s.station FROM {_WORK} WHERE r.day = ? AND r.truck = ?", day, truck)
    stations = {station for (station,) in on_route} | set(journal.stations_visited(db, day, truck))
    found = [delivery for delivery in _at_stations(db, stations, day, day) if delivery.truck == truck]
    return _with_doubts(found, set(_doubted(_route_among(found, day, truck))))


def extras(db: Database, first: date, last: date, station: str | None = None) -> list[Delivery]:
    """What trucks left outside the plan."""
    found = of_days(db, first, last) if station is None else _at_stations(db, [station], first, last)
    return sorted((d for d in found if not isinstance(d, IssuedStop) and not d.lender), key=lambda d: d.id)


def stop(db: Database, stop_id: int) -> IssuedStop | None:
    """None if a revision has removed it."""
    planned = db.one(Intention, f"{_INTENTIONS} WHERE s.id = ?", stop_id)
    if planned is None:
        return None
    found = of_day(db, planned.station, planned.day)
    return next(d for d in found if isinstance(d, IssuedStop) and d.id == stop_id)


def outings(db: Database, first: date, last: date) -> list[tuple[date, str]]:
    """Each day and truck with a stop that was made, or still may be. Most often its first settles that."""
    planned: dict[tuple[date, str], list[int]] = defaultdict(list)
    sql = f"SELECT r.day, r.truck, s.id FROM {_WORK} WHERE r.day BETWEEN ? AND ?"
    for day, truck, stop_id in db.rows(sql, first, last):
        planned[day, truck].append(stop_id)

    def stands(stop_id: int) -> bool:
        found = stop(db, stop_id)
        return found is not None and not found.is_lost

    return [outing for outing, stop_ids in planned.items() if any(map(stands, stop_ids))]


def _at_stations(db: Database, stations: Collection[str], first: date, last: date) -> list[Delivery]:
    # Stops are indexed by their time, which in any time zone is after the start of the day before.
    sql = f"""{_INTENTIONS} WHERE s.station IN (SELECT value FROM json_each(?3))
        AND s.due_at >= coalesce(date(?1, '-1 day'), '') AND +r.day BETWEEN ?1 AND ?2"""
    stops = db.all(Intention, sql, first, last, list(stations))
    return _matched(stops, journal.on_deliveries(db, first, last, stations))


def _matched(stops: list[Intention], words: list[OnDelivery]) -> list[Delivery]:
    days: dict[tuple[date, str], tuple[list[Intention], list[OnDelivery]]] = defaultdict(lambda: ([], []))
    for planned in sorted(stops, key=lambda planned: (planned.due_at, planned.id)):
        days[planned.day, planned.station][0].append(planned)
    for word in words:
        days[word.day, word.taker if isinstance(word, Lent) else word.station][1].append(word)
    return [
        _delivery(day, station, match)
        for day, station in sorted(days)
        for match in match_day(*days[day, station])
    ]


def _delivery(day: date, station: str, match: Match) -> Delivery:
    planned, words = match.stop, (match.drop, match.receipt, match.collection)
    if planned is None:
        word = match.drop or match.receipt
        truck = word.truck if isinstance(word, Word) else None
        return Delivery(match.id, day, truck, station, 0, *words)
    stand_in = None if match.receipt else match.stand_in
    lapsed_at = planned.lapsed_at
    if stand_in and lapsed_at is None:
        lapsed_at = stand_in.at
    complaint = None if match.drop or match.receipt else match.complaint
    return IssuedStop(
        match.id,
        day,
        planned.truck,
        station,
        planned.units,
        *words,
        planned.trip,
        planned.leaves_at,
        planned.due_at,
        planned.planned_at,
        planned.collect,
        lapsed_at,
        planned.day_starts_at,
        planned.day_ends_at,
        complaint,
        stand_in,
    )


def _route_among(found: Sequence[Delivery], day: date, truck: str) -> list[IssuedStop]:
    stops = (d for d in found if isinstance(d, IssuedStop) and d.truck == truck and d.day == day)
    return sorted(stops, key=lambda each: (each.trip, each.id))


def _doubted(route: Sequence[IssuedStop]) -> Iterator[int]:
    """A truck that has not reached one station has not been seen to reach any since its last mark."""
    made = [number for number, each in enumerate(route, 1) if each.arrived]
    unheard = route[max(made, default=0) :]
    if any(each.complaint for each in unheard):
        yield from (each.id for each in unheard if each.arrived is None)
    yield from (each.id for each in route if each.complaint)


def _with_doubts(found: list[Delivery], doubted: set[int]) -> list[Delivery]:
    if not doubted:
        return found
    return [replace(d, doubted=True) if isinstance(d, IssuedStop) and d.id in doubted else d for d in found]
