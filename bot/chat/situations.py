"""What the reader is told of the books and the conversation, to weigh a message against."""

from collections.abc import Iterator, Sequence
from datetime import date

from bot.books import placing
from bot.books.stock import recent
from bot.chat.marking import route_of
from bot.chat.turn import Turn
from bot.depot.calendar import DAY
from bot.parsing.past_days import split_day
from bot.parsing.words import fold
from bot.reading.facts import Fact
from bot.reading.situation import OwnStation, OwnStop, Situation
from bot.wording.changes import stop_number
from storage import conversations, deliveries, network
from storage.deliveries import Delivery, IssuedStop
from storage.ledger import statements
from storage.ledger.statements import Statement


def of_writer(turn: Turn, text: str, stations: Sequence[str], trucks: Sequence[str]) -> Situation:
    """Of somebody who speaks for those stations and trucks, with nothing asked and no thread.

    The loads and the stops are those of the earlier day that the text names, if it names one.
    """
    db = turn.depot.db
    day, _rest = split_day(fold(text), turn.today)
    return Situation(
        now=turn.depot.calendar.local(turn.sent_at),
        names=network.station_names(db),
        stations=tuple(_own_station(turn, station, day or turn.today) for station in stations),
        trucks=tuple(trucks),
        stops=tuple(_own_stops(turn, trucks, day)),
        is_dispatcher=turn.has("dispatcher"),
        fleet=tuple(truck.id for truck in network.trucks(db)) if turn.has("dispatcher") else (),
        is_forwarded=turn.is_forwarded,
        habits=conversations.habits(db, turn.person.id),
    )


def unconfirmed(turn: Turn, station: str, day: date) -> list[Delivery]:
    """The day's loads that the station has yet to confirm, or confirmed by the message being edited."""
    loads = deliveries.of_day(turn.depot.db, station, day)
    waiting = [load for load in loads if load.on_record and load.receipt in (None, *turn.earlier_statements)]
    return [load for load in waiting if not (isinstance(load, IssuedStop) and load.is_lost)]


def is_near(turn: Turn, load: Delivery) -> bool:
    """Whether its driver has marked it, or its time has about come."""
    if isinstance(load, IssuedStop) and load.delivered is None:
        return load.due_at - placing.EARLY <= turn.sent_at
    return True


def _own_station(turn: Turn, station_id: str, day: date) -> OwnStation:
    station = network.station(turn.depot.db, station_id)
    past = recent(turn.depot, station, turn.sent_at)
    loads = unconfirmed(turn, station_id, day)
    return OwnStation(
        id=station_id,
        daily_use=past.use.daily,
        stock=past.stock_at(turn.sent_at),
        due=tuple(load.on_record for load in loads),
        is_truck_near=any(is_near(turn, load) for load in loads),
    )


def _own_stops(turn: Turn, trucks: Sequence[str], day: date | None) -> Iterator[OwnStop]:
    for truck in trucks:
        route = route_of(turn, truck, day)
        stops = list(route.stops) if route else []
        is_before_departure = turn.sent_at < turn.depot.calendar.departure(turn.today)
        if day is None and is_before_departure and (yesterdays := route_of(turn, truck, turn.today - DAY)):
            stops += yesterdays.stops[len(stops) :]  # a number that today's route lacks can only be of that
        for number, stop in enumerate(stops, 1):
            yield OwnStop(truck, number, stop.station, stop.units, stop.delivered)


def facts_in(turn: Turn, statement: Statement) -> list[Fact]:
    """A stored statement in the reader's terms, so that a second thought can correct it."""
    match statement:
        case statements.Counted() | statements.EmptiesCounted():
            return [Fact(statement.kind, statement.units, statement.station)]
        case statements.Received() | statements.NotCome():
            return [Fact(statement.kind, statement.units, statement.station, day=statement.day)]
        case statements.Lent():
            return [Fact("lent", statement.units, statement.station, day=statement.day, to=statement.taker)]
        case statements.Lost():
            place = statement.station, statement.truck
            return [Fact("lost", statement.units, *place, day=statement.day, note=statement.note or "")]
        case statements.Delivered() | statements.Skipped() | statements.Collected():
            return [_at_a_stop(turn, statement)]
        case statements.Sold():
            buyer = statement.note or ""
            return [Fact("delivered", statement.units, truck=statement.truck, day=statement.day, note=buyer)]
        case statements.Loaded() | statements.LeftOver():
            return [Fact(statement.kind, statement.units, truck=statement.truck, day=statement.day)]
        case statements.Returned():
            return _trips_close(statement)
        case statements.Filled():
            return [Fact("filled", statement.units, day=statement.day)]
        case statements.YardCounted():
            empties = [] if statement.empties is None else [Fact("yard_empties", statement.empties)]
            return [Fact("yard", statement.units), *empties]
        case statements.HandedOver():
            return []


def _at_a_stop(turn: Turn, word: statements.Mark | statements.Collected) -> Fact:
    number = None
    for delivery in deliveries.of_day(turn.depot.db, word.station, word.day):
        if word in (delivery.drop, delivery.collection):
            number = stop_number(turn.depot, delivery)
    if isinstance(word, statements.Collected):
        return Fact("collected", word.units, word.station, word.truck, number, word.day)
    return Fact("delivered", word.units, word.station, word.truck, number, word.day, note=word.note or "")


def _trips_close(close: statements.Returned) -> list[Fact]:
    facts = [Fact("returned", close.units, truck=close.truck, day=close.day)]
    if close.empties is not None:
        facts.append(Fact("returned_empties", close.empties, truck=close.truck, day=close.day))
    if close.km is not None:
        facts.append(Fact("km", truck=close.truck, day=close.day, measure=close.km))
    if close.litres is not None:
        facts.append(Fact("litres", truck=close.truck, day=close.day, measure=close.litres))
    return facts
