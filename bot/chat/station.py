"""Station staff: counts, receipts and the station's place. Dispatchers report for them here too."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import Any, Self

from bot import mail
from bot.chat.incoming import Location, Message
from bot.chat.turn import Turn
from bot.depot import names, schedule
from bot.language import Refusal, Text, _, joined, lines
from bot.news import counts, deliveries
from bot.parsing import words
from bot.parsing.reading import Reading, read_count
from bot.wording.quantities import cylinders
from storage import network, people, questions, reports, routes
from storage.network import Station
from storage.people import DISPATCHER
from storage.questions import Question
from storage.reports import Report
from storage.routes import Stop

MOST_NAME_WORDS = 12
EARLY = timedelta(minutes=20)  # how far ahead of its time a truck is believed to have come

_PROBLEMS = {
    "no_number": _("How many full cylinders are there? Send the number in digits, like this: 120"),
    "fraction": _("I need a whole number of cylinders, like this: 120"),
    "negative": _("I need a number from 0 up. If there are none left, send 0."),
    "too_large": _("That number is too large to be a count. Check it and send it again."),
}


@dataclass(frozen=True)
class Claim:
    """A count on its way to being stored. It keeps its message's time through any questions."""

    stock: int
    stations: list[str]  # those that it may be for
    at: str
    chat: int
    message: int
    confirmed: bool = False

    @classmethod
    def of(cls, message: Message, stock: int, stations: Sequence[Station]) -> Self:
        return cls(
            stock, [s.id for s in stations], message.date.isoformat(), message.chat.id, message.message_id
        )


def stock(turn: Turn) -> None:
    """`/stock [STATION] COUNT`"""
    stations, sure, rest = _addressed(turn, turn.arguments)
    reading = read_count(rest, commanded=True)
    first, _space, after = rest.partition(" ")
    if (
        reading.verdict == "sure"
        and after[:1].isdigit()
        and first == stations[0].id
        and rest == turn.arguments
    ):
        reading = Reading("unsure", (*read_count(after, commanded=True).numbers, *reading.numbers))  # "1 120"
    _take(turn, reading if sure or len(stations) > 1 else _unsure(reading), stations)


def free_text(turn: Turn, text: str) -> bool:
    """Returns whether the text was about stock."""
    if (reading := read_count(text)).verdict in ("courtesy", "chatter"):
        return False
    stations, _sure, rest = _addressed(turn, text, loosely=True)
    _take(turn, reading if rest == text else _unsure(read_count(rest, commanded=True)), stations)
    return True


def _unsure(reading: Reading) -> Reading:
    return reading._replace(verdict="unsure") if reading.verdict == "sure" else reading


def _addressed(turn: Turn, text: str, loosely: bool = False) -> tuple[list[Station], bool, str]:
    """The stations that the text may be about, whether that is sure, and the rest of the text."""
    own = [network.station(turn.depot.db, station) for station in turn.subjects("station")]
    if len(own) == 1 and not turn.has("dispatcher"):
        return own, True, text
    among = network.stations(turn.depot.db) if turn.has("dispatcher") else own
    parts = re.sub(r"[:=]", " ", text).split()
    if re.search(r"[^\W\d]", text) and (found := names.exactly(among, text)):
        return found, True, ""
    for size in reversed(range(1, min(len(parts), MOST_NAME_WORDS))):
        if found := names.exactly(among, " ".join(parts[:size])):
            return found, True, " ".join(parts[size:])
    size = max((n for n, part in enumerate(parts) if re.search(r"\d", part)), default=max(len(parts) - 1, 0))
    found, sure = names.resembling(among, " ".join(parts[:size]))
    if found:
        return found, sure, " ".join(parts[size:])
    if own:
        return own, not turn.has("dispatcher") or read_count(text).verdict == "sure", text
    if size and not loosely:
        raise names.unknown_station(" ".join(parts[:size]))
    raise Refusal(_("To report for a station, give its id or name and the count: /stock 16 120"))


def _take(turn: Turn, reading: Reading, stations: list[Station]) -> None:
    message = turn.message
    if message is None or not reading.numbers:
        raise Refusal(_PROBLEMS[reading.verdict])
    earlier = reports.of_message(turn.depot.db, message.chat.id, message.message_id)
    stations = [s for s in stations if earlier and s.id == earlier.station] or stations
    claims = [Claim.of(message, number, stations) for number in reading.numbers]
    if reading.verdict == "sure" and not message.forward_origin:
        _file(turn, claims[0])
    else:
        _ask_number(turn, claims)


def _ask_number(turn: Turn, claims: list[Claim]) -> None:
    first = claims[0]
    where = names.label_of(turn.depot.db, first.stations[0]) if len(first.stations) == 1 else None
    if len(claims) > 1:
        text = lines(
            where, _("I have stored nothing yet. Which is the count? Tap it, or send that number alone.")
        )
        turn.reply(mail.choice(turn.depot, _question(turn, claims), text, [str(c.stock) for c in claims]))
    else:
        text = lines(
            where, _("I have stored nothing yet. Is the stock {cylinders}?", cylinders=cylinders(first.stock))
        )
        turn.reply(
            mail.yes_or_no(
                turn.depot, _question(turn, claims), text, _("Yes, store {stock}", stock=first.stock)
            )
        )


def _question(turn: Turn, claims: list[Claim]) -> Question:
    return turn.question("count", _topic(claims[0]), [vars(claim) for claim in claims])


def _topic(claim: Claim) -> str:
    return f"count {claim.chat} {claim.message}"


def answer_count(turn: Turn, _question: Question, option: dict[str, Any]) -> None:
    _file(turn, Claim(**option))


def _file(turn: Turn, claim: Claim) -> None:
    depot = turn.depot
    if len(claim.stations) > 1:
        text = _(
            "{cylinders} at which station? Tap it, or type /stock {id} {stock}",
            cylinders=cylinders(claim.stock),
            id=claim.stations[0],
            stock=claim.stock,
        )
        question = _question(turn, [replace(claim, stations=[station]) for station in claim.stations])
        turn.reply(mail.choice(depot, question, text, [names.label_of(depot.db, s) for s in claim.stations]))
        return
    at = datetime.fromisoformat(claim.at)
    report = Report(
        claim.stations[0], claim.stock, at, turn.author, turn.person.id, claim.chat, claim.message
    )
    past = counts.history_before(depot, report)
    if not claim.confirmed and (doubt := counts.doubt(depot, past, report)):
        asking = _(
            "{station}: really {cylinders}?",
            station=names.label(past.station),
            cylinders=cylinders(claim.stock),
        )
        text = lines(joined(" ", [asking, doubt]), _("I have stored nothing yet."))
        question = _question(turn, [replace(claim, confirmed=True)])
        turn.reply(mail.yes_or_no(depot, question, text, _("Yes, store {stock}", stock=claim.stock)))
        return
    questions.close(depot.db, _topic(claim))
    if len(turn.posts) == 1 and turn.has("station"):  # a clear count settles their earlier doubts
        questions.close_kind(depot.db, turn.person.id, "count")
    turn.reply(counts.record(depot, past, report))


def undo(turn: Turn) -> None:
    turn.reply(counts.undo(turn.depot, turn.person.id))


def received(turn: Turn) -> None:
    """`/received [STATION] [UNITS]`"""
    stations, _sure, rest = _addressed(turn, turn.arguments)
    issue = schedule.being_worked(turn.depot, turn.sent_at)
    since = issue.leaves_at - timedelta(days=1) if issue else turn.sent_at
    stops = [
        stop
        for s in stations
        for stop in routes.at_station(turn.depot.db, s.id, since)
        if issue and stop.day == issue.day
    ]
    if not stops:
        raise Refusal(
            _("I have no delivery on record to confirm. Send your present count with /stock instead.")
        )
    if len({stop.station for stop in stops}) > 1:
        raise Refusal(
            _("Say at which station: /received {id} {units}", id=stops[0].station, units=stops[0].units)
        )
    units = words.whole_number(
        rest.split()[0] if len(rest.split()) == 2 and rest.split()[1].isalpha() else rest
    )
    stops = [stop for stop in stops if stop.confirmed_at or stop.due_at - EARLY <= turn.sent_at] or stops[:1]
    stop = _likeliest(stops, units)
    if units is None:
        raise Refusal(
            _("How many arrived? Send it like this: /received {units}", units=stop.expected or stop.units)
        )
    loads = [(part, load) for part in stops if (load := _load(part))]
    if len(loads) > 1 and not _fits(stop, units) and units == sum(load for _part, load in loads):
        turn.reply(deliveries.receive_together(turn.depot, loads, turn.sent_at))
    else:
        turn.reply(deliveries.receive(turn.depot, stop, units, turn.sent_at))


def _load(stop: Stop) -> int:
    """What the stop left, by the station's own word if there is one."""
    if stop.received is not None:
        return stop.received
    return 0 if stop.is_lost else stop.on_record


def _fits(stop: Stop, units: int | None) -> bool:
    return units in (stop.received, stop.on_record)


def _likeliest(stops: list[Stop], units: int | None) -> Stop:
    """Of a split delivery's stops, the one that the figure fits or that awaits word."""

    def rank(stop: Stop) -> tuple[object, ...]:
        awaited = stop.received is None and bool(stop.delivered or stop.is_due)
        return (
            _fits(stop, units),
            awaited and bool(stop.delivered),
            stop.disputed,
            awaited,
            stop.received_at or stop.day_starts_at,
        )

    return max(stops, key=rank)


def answer_receipt(turn: Turn, _question: Question, option: dict[str, Any]) -> None:
    if (stop := routes.stop(turn.depot.db, option["stop"])) is None:
        raise Refusal(_("That question is no longer open."))
    turn.reply(deliveries.receive(turn.depot, stop, option["units"], turn.sent_at))


def location(turn: Turn, shared: Location) -> None:
    """A new place reroutes trucks, so a dispatcher approves it first."""
    depot, own = turn.depot, turn.subjects("station")
    point = [round(shared.latitude, 6), round(shared.longitude, 6)]
    labels: list[Text] = [names.label_of(depot.db, station) for station in own]
    text = lines(
        _(
            "📍 {name} says that this is the place of {stations}:",
            name=turn.person.name,
            stations=joined(" / ", labels),
        ),
        "https://maps.google.com/?q={},{}".format(*point),
        _("Approve it with a button, or type /station {id} {point}", id=own[0], point="{},{}".format(*point)),
    )
    topic, options = f"place {turn.person.id}", [{"station": station, "point": point} for station in own]
    for dispatcher in people.reachable(depot.db, DISPATCHER):
        question = Question(dispatcher.id, "place", topic, options, depot.now)
        approvals = [_("Approve for {station}", station=label) for label in labels]
        mail.write_to(depot, dispatcher, mail.choice(depot, question, text, approvals))
    turn.reply(_("📍 Thank you. The place will be used once the dispatcher approves it."))
