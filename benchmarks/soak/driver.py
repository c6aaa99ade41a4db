"""A driver, who follows the route on the phone more or less, and marks it now, later or never."""

import re
from dataclasses import dataclass, field
from datetime import date, datetime

from benchmarks.soak.clerk import Clerk
from benchmarks.soak.person import Meaning, Person, Talk
from benchmarks.soak.world import DAY, HOUR, MINUTE, OPENS, Drop, Entry, Life, World, at
from bot.demo.phone import Phone
from bot.demo.telegram import Sent
from bot.language import spell

CONFIRM = ("/confirmar|recibido|ok|confirmo", "/confirm|ok|got it")
DONE = (
    "/hecho {n}|listo la {n}|{n} hecha|ya entregué la {n}|/hecho → {n}",
    "/done {n}|stop {n} done|done {n}|/done → {n}",
)
DONE_COMMAND = ("/hecho {n}", "/done {n}")
DONE_WITH = ("/hecho {n} {u}|dejé {u} en la parada {n}", "/done {n} {u}|left {u} at stop {n}")
BY_STATION = ("/entregue {s} {u}|dejé {u} en el punto {s}", "/delivered {s} {u}|left {u} at station {s}")
SKIP = (
    "/saltar {n} cerrado|la {n} estaba cerrada|no pude entregar en la parada {n}",
    "/skip {n} closed|stop {n} was closed",
)
COLLECTED = ("/vacios {u}|recogí {u} vacíos", "/empties {u}|collected {u} empties")
LOSS = ("/merma {u} con salidero|/merma → {u}", "/lost {u} leaking|/lost → {u}")
LEFTOVER = ("me sobraron {u}|regreso con {u}", "{u} left over|coming back with {u}")
DELAY = ("voy con {u} minutos de atraso", "running {u} minutes late")
BROKEN = ("se me rompió el camión|se me ponchó una goma", "the truck broke down|I have a flat tyre")

_HEADING = re.compile(r"🚚 \w+ \w+ · (.+) · rev\. (\d+)")
_BLOCK = re.compile(
    r"^(?:TRIP|VIAJE) (?P<trip>\d+)|^(?P<number>\d+)\. \w+ (?P<station>\w+)\n"
    r"(?:(?:Leave|Deje) (?P<units>\d+), \D+(?P<h>\d\d):(?P<m>\d\d)"
    r"(?:\n(?:Collect|Recoja) (?P<collect>\d+))?)?",
    re.M,
)


@dataclass(frozen=True)
class Stop:
    number: int
    station: str
    units: int  # 0 once the route shows it as made or cancelled
    trip: int
    collect: int = field(compare=False)
    due: datetime | None = field(compare=False)
    button: str | None = field(compare=False)


class Driver(Person):
    def __init__(self, world: World, phone: Phone, truck: str, clerks: dict[str, Clerk]) -> None:
        super().__init__(world, phone)
        self.truck, self.clerks = truck, clerks
        self.routes: dict[date, dict[int, dict[int, Stop]]] = {}  # by day, revision and number
        self._spare = 0  # aboard, with no stop waiting for them

    def read(self, message: Sent) -> None:
        if not (heading := _HEADING.search(message.text)):
            return
        near = (self.world.today + ahead * DAY for ahead in range(3))
        day = next(day for day in near if spell(day, self.phone.language) == heading[1])
        stops = self.routes.setdefault(day, {}).setdefault(int(heading[2]), {})
        trip = max((stop.trip for stop in stops.values()), default=1)
        for block in _BLOCK.finditer(message.text):
            if block["trip"]:
                trip = int(block["trip"])
                continue
            number, units, collect = (int(block[name] or 0) for name in ("number", "units", "collect"))
            due = at(day, int(block["h"]) + int(block["m"]) / 60) if units else None
            button = next((data for label, data in message.buttons.items() if f"✅ {number} " in label), None)
            stops[number] = Stop(number, block["station"], units, trip, collect, due, button)

    def route(self, day: date) -> dict[int, Stop]:
        revisions = self.routes.get(day, {0: {}})
        return revisions[max(revisions)]

    def live(self, day: date) -> Life:
        yield at(day, OPENS - 0.5)
        if self.route(day) and self.happens(0.025, "trucks absent"):
            self.world.stopped.add(self.truck)
            return
        if self.route(day) and self.chance.random() < 0.8:
            self.will(self.say(self.phrase(CONFIRM)))
        unmarked: list[Drop] = []
        habit = "never" if self.happens(0.07) else "late" if self.happens(0.16) else "prompt"
        yield from self._drive(day, None if habit == "prompt" else unmarked)
        if habit == "late":
            hour = self.chance.choice([16.5, 20, 24.5, 30.25, 30.5, 33])
            self.will(self._catch_up(unmarked), max(self.world.now, at(day, hour)))

    def _drive(self, day: date, unmarked: list[Drop] | None) -> Life:
        late, self._spare, visited = 0, 0, set()
        if self.route(day) and self.happens(0.15, "trucks late"):
            late = self.chance.choice([45, 90, 150, 240])
            if self.chance.random() < 0.5:
                self.will(self.say(self.phrase(DELAY, u=late)), at(day, OPENS))
        while True:
            ahead = [s for s in self.route(day).values() if s.units and (s.number, s.station) not in visited]
            if not ahead:
                self._bring_back(day)
                if self.world.now >= at(day, 15):
                    return
                yield self.world.now + HOUR / 2  # a replan may yet bring work
                continue
            yield max(ahead[0].due + (late + self.chance.randint(-15, 10)) * MINUTE, self.world.now + MINUTE)
            stop = (
                self.chance.choice([s for s in ahead if s.trip == ahead[0].trip])
                if self.happens(0.15)
                else ahead[0]
            )
            if stop != self.route(day).get(stop.number):
                continue
            if self.happens(0.008, "trucks broken down"):
                self.world.stopped.add(self.truck)
                self.will(self.say(self.phrase(BROKEN)))
                return
            self.world.mishaps["stops out of order"] += stop is not ahead[0]
            visited.add((stop.number, stop.station))
            self._visit(day, stop, unmarked, [s for s in ahead if s is not stop])

    def _visit(self, day: date, stop: Stop, unmarked: list[Drop] | None, others: list[Stop]) -> None:
        if self.happens(0.02, "stops skipped"):
            self._spare += stop.units
            self.will(self._skip(day, stop))
            return
        units = stop.units
        if units > 10 and self.happens(0.08, "deliveries short"):
            units -= (short := self.chance.randint(2, units // 2))
            if short <= 5:
                self.will(self._loss(short))
            else:
                self._spare += short
        drop = Drop(day, stop.station, self.truck, units, stop.units, stop.number)
        taken = self._leave(drop, stop.collect or units)
        if unmarked is not None:
            unmarked.append(drop)
        elif not self.happens(0.04):
            self.will(self._mark(drop, taken, others))
        if self._spare and self.chance.random() < 0.4:
            self._leave_spare(day, unmarked)

    def _leave(self, drop: Drop, empties_wanted: int) -> int:
        shelf = self.world.shelves[drop.station]
        taken = min(shelf.empties, empties_wanted)
        shelf.full, shelf.empties = shelf.full + drop.units, shelf.empties - taken
        shelf.drops.append(drop)
        self.clerks[drop.station].receive(drop)
        return taken

    def _leave_spare(self, day: date, unmarked: list[Drop] | None) -> None:
        """At any station off this route, which may well be on another's."""
        if elsewhere := sorted(self.clerks.keys() - {stop.station for stop in self.route(day).values()}):
            self.world.mishaps["deliveries outside the plan"] += 1
            drop, self._spare = Drop(day, self.chance.choice(elsewhere), self.truck, min(self._spare, 60)), 0
            self._leave(drop, drop.units)
            if unmarked is not None:
                unmarked.append(drop)
            elif self.chance.random() < 0.8:
                self.will(self._mark(drop, drop.units, []))

    def _bring_back(self, day: date) -> None:
        """Told once a day at most, since a second figure would replace the first."""
        spare, self._spare = self._spare, 0
        if spare and not any(
            e.kind == "leftover" and (e.day, e.truck) == (day, self.truck) for e in self.world.told
        ):
            self.world.told[Entry("leftover", day, None, spare, self.truck)] += 1
            self.will(self.say(self.phrase(LEFTOVER, u=spare)))

    def _stop_of(self, drop: Drop) -> Stop | None:
        """A revision may have taken it off the route."""
        stop = self.route(drop.day).get(drop.number)
        return stop if stop and stop.station == drop.station else None

    def _mark(self, drop: Drop, taken: int, others: list[Stop]) -> Talk:
        stop = self._stop_of(drop)
        meaning = Meaning({"delivered": drop.units}, drop.day, stations=[drop.station])
        is_careless = stop and stop.units and drop.units != drop.planned and self.chance.random() < 0.4
        drop.by_driver = drop.planned if is_careless else drop.units
        if stop and others and self.happens(0.02):
            wrong = self.phrase(DONE_COMMAND, n=others[0].number)
            if (yield from self.tell(wrong, Meaning({}, is_slip=True))):
                yield from self.undo()
        if stop and not is_careless and self.happens(0.03):
            way = self.phrase(DONE_WITH, n=stop.number, u="{}")
            first = yield from self.tell(way.format(drop.units - 1 or 2), Meaning({}, is_slip=True))
            right = way.format(drop.units)
            yield from self.edit(first, right, meaning) if first else self.tell(right, meaning)
        elif stop and stop.button and drop.by_driver == drop.planned and self.chance.random() < 0.4:
            self.phone.tap(stop.button)
            yield
        else:
            text = self.dated(self._words(drop), drop.day)
            for _time in range(1 + self.happens(0.02, "marks sent twice")):
                yield from self.tell(text, meaning)
        if taken != drop.units and self.chance.random() < 0.6 and drop.day == self.world.today:
            self.world.told[Entry("collected", drop.day, drop.station, taken, self.truck)] += 1
            yield from self.tell(self.phrase(COLLECTED, u=taken), meaning)

    def _words(self, drop: Drop) -> str:
        stop = self._stop_of(drop)
        if stop is None or self.chance.random() < 0.1:
            return self.phrase(BY_STATION, s=drop.station, u=drop.by_driver)
        is_as_shown = stop.units == drop.by_driver
        return self.phrase(DONE if is_as_shown else DONE_WITH, n=stop.number, u=drop.by_driver)

    def _catch_up(self, drops: list[Drop]) -> Talk:
        """Before the trucks leave, it does not occur to all of them to say "yesterday"."""
        plain = [d for d in drops if (stop := self._stop_of(d)) and stop.units == d.units]
        together = plain if len(plain) > 1 and self.chance.random() < 0.5 else []
        for some in filter(None, [together, *([drop] for drop in drops if drop not in together)]):
            for drop in some:
                drop.by_driver = drop.units
                self.world.mishaps["marks a day late"] += drop.day != self.world.today
            numbers = ", ".join(str(drop.number) for drop in some)
            text = self.phrase(DONE_COMMAND, n=numbers) if some is together else self._words(drop)
            if self.world.now >= at(self.world.today, OPENS) or self.chance.random() < 0.6:
                text = self.dated(text, drop.day)
            places = [drop.station for drop in some]
            yield from self.tell(text, Meaning({"delivered": drop.units}, drop.day, stations=places))

    def _skip(self, day: date, stop: Stop) -> Talk:
        if stop == self.route(day).get(stop.number):
            self.world.told[Entry("skipped", day, stop.station, 0, self.truck)] += 1
            text = self.dated(self.phrase(SKIP, n=stop.number), day)
            yield from self.tell(text, Meaning({}, day, stations=[stop.station]))

    def _loss(self, units: int) -> Talk:
        self.world.told[Entry("lost", self.world.today, None, units, self.truck)] += 1
        yield from self.tell(self.phrase(LOSS, u=units), Meaning({"lost": units}, self.world.today))
