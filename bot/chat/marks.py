"""Marking what became of stops, by the driver or by a dispatcher for a driver who phones in."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from bot.books import filing, matching
from bot.books.statements import Impossible, Statement, Unsettled
from bot.chat import claims, station
from bot.chat.addressing import leading_station, named_truck, own_trucks
from bot.chat.claims import Claim
from bot.chat.driver import tapped_route
from bot.chat.turn import Incomplete, Turn
from bot.depot import names
from bot.depot.calendar import DAY
from bot.language import Refusal, Text, _, joined
from bot.mail import Tap
from bot.parsing import driver_talk
from bot.parsing.driver_talk import Deed, Drop
from bot.parsing.figures import normalised
from bot.parsing.past_days import split_day
from bot.parsing.words import fold, whole_number
from bot.wording import changes as wording
from storage import facts, network, routes
from storage.routes import Route

_HOW_MANY = _("After the stop's number, give only how many you left: /done 1 80")


class _Marking:
    """The truck and the day that a message is about, and the rest of its text."""

    def __init__(self, turn: Turn, text: str, needs_truck: bool = True) -> None:
        self.turn = turn
        self.day, folded = split_day(fold(text), turn.today)
        named, self.text = named_truck(turn, folded if self.day else text)
        self.truck = named or (self._only_truck() if needs_truck or turn.has("driver") else None)

    def _only_truck(self) -> str:
        trucks = own_trucks(self.turn)
        driving = [truck for truck in trucks if self._route_of(truck)] if len(trucks) > 1 else trucks
        if len(driving) > 1:
            raise Refusal(_("Say which truck, like this: /done truck {truck} 1", truck=driving[0]))
        return (driving or trucks)[0]

    def _route_of(self, truck: str | None) -> Route | None:
        today, db = self.turn.today, self.turn.depot.db
        is_early = self.turn.sent_at < self.turn.depot.calendar.departure(today) - matching.LOADING
        near = [today - DAY, today] if is_early else [today, today - DAY, today + DAY]
        days: list[date] = [self.day] if self.day else near
        return next((route for day in days if (route := routes.of_truck(db, day, truck or ""))), None)

    @property
    def route(self) -> Route | None:
        return self._route_of(self.truck)

    @property
    def ahead(self) -> list[int]:
        return [n for n, stop in enumerate(self.route.stops if self.route else (), 1) if stop.is_due]

    def statements(self, drops: Sequence[Drop], skipped_for: str | None = None) -> list[Statement]:
        said = []
        for drop in drops:
            drop = self._settled(drop)
            base = Statement("delivered", drop.units, truck=self.truck, day=self.day)
            day = self.route.day if self.route and drop.everywhere else self.day
            places = [
                replace(base, number=n, day=day) for n in (self.ahead if drop.everywhere else drop.stops)
            ]
            places += [replace(base, station=drop.place)] if drop.place else []
            if not places or (len(places) > 1 and (drop.units is not None or drop.empties is not None)):
                return []
            said += places if skipped_for is None else [replace(p, units=0, note=skipped_for) for p in places]
            if drop.empties is not None:
                said.append(replace(places[0], kind="collected", units=drop.empties))
        return said

    def _settled(self, drop: Drop) -> Drop:
        """With its place as a station's id. A figure after a name is the quantity."""
        stations, stops = network.stations(self.turn.depot.db), self.route.stops if self.route else []
        if drop.is_bare and (named := names.exactly(stations, str(number := drop.stops[0]))):
            if number > len(stops):
                return drop._replace(stops=(), place=named[0].id)
            if stops[number - 1].station != named[0].id:
                raise Refusal(
                    _(
                        "Is {n} a stop or a station? For the stop: /done {n} {units}. "
                        "For the station: /delivered {n} {units}",
                        n=number,
                        units=drop.units,
                    )
                )
        if not drop.place:
            return drop
        on_route = [s for s in stations if any(stop.station == s.id for stop in stops)]
        if len(exact := names.exactly(stations, drop.place)) == 1:
            return drop._replace(place=exact[0].id)
        for among in (on_route, stations) if drop.units is not None or drop.place[-1].isalpha() else ():
            alike, is_sure = names.resembling(among, drop.place)
            if is_sure:
                return drop._replace(place=alike[0].id)
        found = leading_station(stations, drop.place) if drop.units is None else None
        units = whole_number(re.sub(r"^(con|with|,) ", "", found.rest)) if found else None
        if found and found.is_sure and len(found.stations) == 1 and units is not None:
            return drop._replace(place=found.stations[0].id, units=units)
        raise names.unknown_station(drop.place)

    def submit(self, said: list[Statement], footnote: Text | None = None) -> None:
        claims.submit(self.turn, Claim(said, self.turn.source), footnote)


def done(turn: Turn) -> None:
    """`/done [truck ID] STOP [UNITS] [DAY]`, where STOP may be a station's name or several numbers."""
    marking = _Marking(turn, turn.arguments)
    if not marking.text:
        raise Incomplete(
            _("Which stop? Send its number, like this: {number}", number=next(iter(marking.ahead), 1))
        )
    drops = driver_talk.drops(marking.text)
    if not (said := marking.statements(drops)):
        raise Refusal(_HOW_MANY)
    marking.submit(said, _two_stops_hint(marking, said[0]))


def _two_stops_hint(marking: _Marking, said: Statement) -> Text | None:
    if not (
        marking.route and said.number and said.units and said.number != said.units <= len(marking.route.stops)
    ):
        return None
    return _(
        "⚠️ I read {units} as the number of cylinders. If you meant stops {number} and {units}, "
        "send /undo and then: /done {number}, {units}",
        number=said.number,
        units=said.units,
    )


def delivered(turn: Turn) -> None:
    """`/delivered [truck ID] STATION UNITS [DAY]`"""
    marking = _Marking(turn, turn.arguments, needs_truck=False)
    text = normalised(marking.text)
    is_by_id = re.match(r"[^\s,:]*\d[^\s,:]*(?![^\s,:])(?! (?:\w+ )?(?:en|at|a|to) )", text)
    drops = driver_talk.drops(f"punto {text}" if is_by_id else text) if text else []
    drops = [
        drop._replace(stops=(), place=str(drop.stops[0]), is_bare=False) if drop.is_bare else drop
        for drop in drops
    ]
    if not (said := marking.statements(drops)):
        raise Incomplete(_("Say where, and how many you left, like this: 16 80, or La Ceiba 80"))
    marking.submit(said)


def skip(turn: Turn) -> None:
    """`/skip [truck ID] STOP [DAY] [REASON]`"""
    marking = _Marking(turn, turn.arguments)
    found = re.fullmatch(
        r"(?:(?:la|parada|stop) )*(\d{1,9}(?:(?:,| y| and) ?\d{1,9})*)\b[\s,:;.]*(.*)",
        marking.text,
        re.I | re.S,
    )
    stations = network.stations(turn.depot.db)
    if found:
        drop, reason = Drop(tuple(map(int, re.findall(r"\d+", found[1])))), found[2]
    elif marking.text and (named := leading_station(stations, marking.text)) and named.is_sure:
        drop, reason = Drop(place=named.stations[0].id), named.rest
    else:
        number = next(iter(marking.ahead), 1)
        raise Incomplete(_("Which stop, and why? Send its number, like this: {number} closed", number=number))
    marking.submit(marking.statements([drop], skipped_for=names.clip(reason, station.MOST_NOTE_CHARACTERS)))


def collected(turn: Turn) -> None:
    """`/empties [truck ID] [STOP] UNITS`: those taken at that stop, by default the last one marked."""
    marking = _Marking(turn, turn.arguments)
    numbers = [whole_number(word) for word in normalised(marking.text).split() if word[0].isdigit()]
    if not 1 <= len(numbers) <= 2 or None in numbers:
        raise Incomplete(_("How many empties did you collect at your last stop? Send the number."))
    number = numbers[0] if len(numbers) == 2 else None
    marking.submit([Statement("collected", numbers[-1], truck=marking.truck, number=number, day=marking.day)])


def lost(turn: Turn) -> None:
    """`/lost [truck ID] UNITS [WHY]`: aboard the truck."""
    marking = _Marking(turn, turn.arguments)
    said = station.loss(turn, marking.text)
    marking.submit([replace(said, truck=marking.truck, day=marking.day)])


def undo(turn: Turn) -> None:
    """`/undo [truck ID] STOP [DAY]`"""
    marking = _Marking(turn, turn.arguments)
    if (number := whole_number(marking.text)) is None:
        raise Refusal(_("To unmark a stop, give its number: /undo 3"))
    said = Statement("delivered", truck=marking.truck, number=number, day=marking.day)
    try:
        stop = matching.numbered_stop(turn.depot, said, turn.sent_at)
    except Impossible as impossible:
        raise Refusal(wording.obstacle(impossible)) from None
    except Unsettled:
        raise Refusal(
            _("Say which day: /undo {number} yesterday, or /undo {number} today", number=number)
        ) from None
    words = (facts.word(turn.depot.db, kind, *stop.link) for kind in ("delivered", "collected"))
    if not (changes := filing.strike(turn.depot, words)):
        raise Refusal(_("Stop {number} has no mark of the driver's to take back.", number=number))
    claims.report_taken_back(turn, changes)


def tap(turn: Turn, tapped: Tap) -> None:
    """A second tap on "done" never overwrites a quantity that was typed."""
    route = tapped_route(turn, tapped)
    units = 0 if tapped.action == "skip" else None
    said = Statement("delivered", units, truck=route.truck, number=tapped.choice, day=route.day)
    claims.submit(turn, Claim([said], turn.source))


def free_text(turn: Turn, text: str) -> bool:
    """Returns whether it was one of a driver's ordinary phrases."""
    if (deed := driver_talk.deed(split_day(fold(text), turn.today)[1])) is None:
        return False
    marking = _Marking(turn, text)
    first = deed.drops[0]
    if deed.act in ("leftover", "lost"):
        kind = deed.act
        said = Statement(
            kind,
            first.units,
            truck=marking.truck,
            day=marking.day,
            note=names.clip(text) if kind == "lost" else "",
        )
        marking.submit([said]) if kind == "leftover" else _offer(marking, [said], wording.what(said))
        return True
    if not (first.stops or first.place or first.everywhere):
        return _without_a_place(marking, deed)
    try:
        statements = marking.statements(deed.drops, deed.note if deed.act == "skip" else None)
    except Refusal:
        if first.is_bare:
            raise
        return False  # the words after the verb were no station's name
    statements = [one for one in statements if deed.act != "collected" or one.kind == "collected"]
    if statements:
        marking.submit(statements)
    return bool(statements)


def _without_a_place(marking: _Marking, deed: Deed) -> bool:
    """ "Listo" or "dejé 50" is likely about the next stop, but not surely."""
    drop = deed.drops[0]
    if deed.act == "collected":
        marking.submit([Statement("collected", drop.empties, truck=marking.truck, day=marking.day)])
        return True
    return offer_stop(marking.turn, next(iter(marking.ahead), 0), drop)


def offer_stop(turn: Turn, number: int, drop: Drop | None = None) -> bool:
    """Returns whether that is a stop still to be marked, on a route that has begun."""
    marking, drop = _Marking(turn, ""), drop or Drop()
    if not (route := marking.route) or number not in marking.ahead or turn.sent_at < route.trips[0].leaves_at:
        return False
    stop, marking.day = route.stops[number - 1], route.day
    guess = _(
        "stop {number}, {station}: {units} delivered",
        number=number,
        station=names.label_of(turn.depot.db, stop.station),
        units=stop.units if drop.units is None else drop.units,
    )
    _offer(marking, marking.statements([drop._replace(stops=(number,))]), guess)
    return True


def _offer(marking: _Marking, said: list[Statement], guess: Text) -> None:
    text = _("I have stored nothing yet. Do you mean {what}?", what=guess)
    claims.ask(marking.turn, [Claim(said, marking.turn.source)], text, [joined("", [_("Yes")])])
