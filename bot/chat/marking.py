"""Which truck, day and stops a driver's message is about."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from bot.books import placing
from bot.books.submissions import Submission
from bot.chat import claims
from bot.chat.addressing import leading_station, named_truck, own_trucks
from bot.chat.claims import Claim
from bot.chat.turn import Turn
from bot.depot import names
from bot.depot.calendar import DAY
from bot.language import Refusal, Text, _
from bot.parsing.driver_talk import Drop
from bot.parsing.past_days import split_day
from bot.parsing.words import fold, whole_number
from storage import network, routes
from storage.routes import Route


class Marking:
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
        is_early = self.turn.sent_at < self.turn.depot.calendar.departure(today) - placing.LOADING
        near = [today - DAY, today] if is_early else [today, today - DAY, today + DAY]
        days: list[date] = [self.day] if self.day else near
        return next((route for day in days if (route := routes.of_truck(db, day, truck or ""))), None)

    @property
    def route(self) -> Route | None:
        return self._route_of(self.truck)

    @property
    def ahead(self) -> list[int]:
        return [n for n, stop in enumerate(self.route.stops if self.route else (), 1) if stop.is_due]

    def statements(self, drops: Sequence[Drop], skipped_for: str | None = None) -> list[Submission]:
        said = []
        for drop in drops:
            drop = self._settled(drop)
            base = Submission("delivered", drop.units, truck=self.truck, day=self.day)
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
            alike, is_sure = names.resembling(among, re.sub(r"^el ", "", drop.place))
            if is_sure:
                return drop._replace(place=alike[0].id)
        found = leading_station(stations, drop.place) if drop.units is None else None
        units = whole_number(re.sub(r"^(con|with|,) ", "", found.rest)) if found else None
        if found and found.is_sure and len(found.stations) == 1 and units is not None:
            return drop._replace(place=found.stations[0].id, units=units)
        raise names.unknown_station(drop.place)

    def submit(self, said: list[Submission], footnote: Text | None = None) -> None:
        claims.submit(self.turn, Claim(said, self.turn.source), footnote)
