"""Which truck, day and stops a driver's words are about."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from datetime import date

from bot.books import placing
from bot.books.submissions import Submission
from bot.chat.addressing import leading_station, named_truck, own_trucks
from bot.chat.turn import Turn
from bot.depot import names
from bot.depot.calendar import DAY
from bot.language import Refusal, _
from bot.parsing import arguments
from bot.parsing.arguments import TypedDrop
from bot.parsing.past_days import split_day
from bot.parsing.words import fold, whole_number
from storage import network, routes
from storage.deliveries import IssuedStop
from storage.network import StationRecord
from storage.routes import IssuedRoute

MOST_NOTE_CHARACTERS = 200


def route_of(turn: Turn, truck: str, day: date | None = None) -> IssuedRoute | None:
    """The route of that day, or else the one being driven: until loading time, that is yesterday's."""
    today = turn.today
    if day:
        days = [day]
    elif turn.sent_at < turn.depot.calendar.departure(today) - placing.LOADING:
        days = [today - DAY, today]
    else:
        days = [today, today - DAY, today + DAY]
    for candidate in days:
        if route := routes.of_truck(turn.depot.db, candidate, truck):
            return route
    return None


def likely_trucks(
    turn: Turn,
    trucks: Sequence[str],
    day: date | None,
    numbers: Collection[int] = (),
    stations: Collection[str] = (),
) -> list[str]:
    """Of a driver's trucks, those that fit best: by having a route, that day's, and those stops on it."""
    if len(trucks) < 2:
        return list(trucks)

    def fit(truck: str) -> tuple[bool, ...]:
        if (route := route_of(turn, truck, day)) is None:
            return (False,)
        has_numbers = all(1 <= number <= len(route.stops) for number in numbers)
        has_stations = set(stations) <= {stop.station for stop in route.stops}
        is_running = not all(stop.is_lost for stop in route.stops)
        return True, route.day == (day or turn.today), has_numbers, has_stations, is_running

    fits = {truck: fit(truck) for truck in trucks}
    return [truck for truck in trucks if fits[truck] == max(fits.values())]


def skip_reason(note: str, station: StationRecord) -> str:
    """The reason without the station's name, lest "Calle 23 cerrado" be taken for a closed street."""
    name = re.findall(r"\w+", fold(station.name or ""))
    words = list(re.finditer(r"\w+", note))
    folded = [fold(word[0]) for word in words]
    for size in range(len(name), min(len(name), 2) - 1, -1):
        runs = [name[start : start + size] for start in range(len(name) - size + 1)]
        for start in range(len(words) - size + 1):
            if size and folded[start : start + size] in runs:
                before, after = note[: words[start].start()], note[words[start + size - 1].end() :]
                before = re.sub(r"(?i)\s*\b(?:en|a|de|at|to|in)?\s*$", "", before)
                return f"{before}{after}".strip(" ,:;.")
    return note


@dataclass(frozen=True)
class Marking:
    """A command's words as they would be read on one truck."""

    turn: Turn
    truck: str | None
    day: date | None
    text: str  # without the truck and the day

    @property
    def route(self) -> IssuedRoute | None:
        return route_of(self.turn, self.truck, self.day) if self.truck else None

    @property
    def stops(self) -> list[IssuedStop]:
        route = self.route
        return route.stops if route else []

    @property
    def ahead(self) -> list[int]:
        """The numbers of the stops still to make."""
        return [number for number, stop in enumerate(self.stops, 1) if stop.is_due]

    def submissions(self, drops: Sequence[TypedDrop]) -> list[Submission]:
        """None at all if a drop names no stop, or gives one figure for several."""
        said: list[Submission] = []
        for drop in map(self._settled, drops):
            mark = Submission("delivered", drop.units, truck=self.truck, day=self.day)
            if drop.everywhere and (route := self.route):
                marks = [replace(mark, number=number, day=route.day) for number in self.ahead]
            elif drop.place:
                marks = [replace(mark, station=drop.place)]
            else:
                marks = [replace(mark, number=number) for number in drop.stops]
            has_figure = drop.units is not None or drop.empties is not None
            if not marks or (len(marks) > 1 and has_figure):
                return []
            said += marks
            if drop.empties is not None:
                said.append(replace(marks[0], kind="collected", units=drop.empties))
        return said

    def sale(self) -> Submission | None:
        """The words as a delivery to somebody who is no station, if they give a figure and a name."""
        found = arguments.figure_and_words(self.text)
        if found is None or self.truck is None or not re.search(r"[^\W\d]", found[1]):
            return None
        buyer = names.clip(found[1], MOST_NOTE_CHARACTERS)
        return Submission("sold", found[0], truck=self.truck, day=self.day, note=buyer)

    def _settled(self, drop: TypedDrop) -> TypedDrop:
        """With its place as a station's id."""
        stations, stops = network.stations(self.turn.depot.db), self.stops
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
        return self._by_name(drop, stations) if drop.place else drop

    def _by_name(self, drop: TypedDrop, stations: list[StationRecord]) -> TypedDrop:
        """The route's stations are tried first. A figure after a name is the quantity."""
        if len(exact := names.exactly(stations, drop.place)) == 1:
            return drop._replace(place=exact[0].id)
        if drop.units is not None or drop.place[-1].isalpha():
            visited = {stop.station for stop in self.stops}
            for among in ([station for station in stations if station.id in visited], stations):
                alike, is_sure = names.resembling(among, drop.place.removeprefix("el "))
                if is_sure:
                    return drop._replace(place=alike[0].id)
        if drop.units is None and (found := leading_station(stations, drop.place)):
            units = whole_number(re.sub(r"^(con|with|,) ", "", found.rest))
            if found.is_sure and len(found.stations) == 1 and units is not None:
                return drop._replace(place=found.stations[0].id, units=units)
        raise names.unknown_station(drop.place)


def markings(turn: Turn, needs_truck: bool = True) -> list[Marking]:
    """The command's arguments on the truck that they name, or else on each of the sender's that is out."""
    day, undated = split_day(fold(turn.arguments), turn.today)
    named, text = named_truck(turn, undated if day else turn.arguments)
    if named or not (needs_truck or turn.has("driver")):
        return [Marking(turn, named, day, text)]
    return [Marking(turn, truck, day, text) for truck in likely_trucks(turn, own_trucks(turn), day)]
