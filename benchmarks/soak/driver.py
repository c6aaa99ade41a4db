"""A driver, who follows the route on the phone more or less, and marks it now, later or never."""

from dataclasses import dataclass
from datetime import date

from benchmarks.soak.clerk import Clerk
from benchmarks.soak.person import Meaning, Person, Talk
from benchmarks.soak.route import HEADING, ShownRoute, ShownStop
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
LOADED = ("/cargue {u}|cargué {u}|salgo con {u} balitas", "/loaded {u}|loaded {u}")
LEFTOVER = ("me sobraron {u}|regreso con {u}", "{u} left over|coming back with {u}")
BACK = ("/regrese {u}|regresé con {u}|/regrese → {u}", "/back {u}|came back with {u}|/back → {u}")
BACK_IN_FULL = (
    "/regrese {u} {e} km {km} litros {litres}|regresé con {u} llenos y {e} vacíos, {km} km, {litres} litros",
    "/back {u} {e} km {km} litres {litres}|back with {u} full and {e} empty, {km} km, {litres} litres",
)
DELAY = ("voy con {u} minutos de atraso", "running {u} minutes late")
BROKEN = ("se me rompió el camión|se me ponchó una goma", "the truck broke down|I have a flat tyre")


@dataclass
class Outing:
    """A trip that the truck is on."""

    number: int
    full: int
    empties: int = 0


class Driver(Person):
    def __init__(self, world: World, phone: Phone, truck: str, clerks: dict[str, Clerk]) -> None:
        super().__init__(world, phone)
        self.truck, self.clerks = truck, clerks
        self._routes: dict[date, dict[int, ShownRoute]] = {}  # by day and revision
        self._outing: Outing | None = None
        self._keeps_the_gate_sheet = self.chance.random() < 0.6

    def read(self, message: Sent) -> None:
        if not (heading := HEADING.search(message.text)):
            return
        near = (self.world.today + ahead * DAY for ahead in range(3))
        day = next(day for day in near if spell(day, self.phone.language) == heading["day"])
        revisions = self._routes.setdefault(day, {})
        route = revisions.setdefault(int(heading["revision"]), ShownRoute())
        route.read(message, day)
        for trip in route.trips.values():
            for giver, units in trip.off_trucks.items():  # the dispatcher's word, which each revision repeats
                self.world.told[Entry("handed", day, None, units, giver, self.truck)] = 1

    def _latest(self, day: date) -> ShownRoute:
        revisions = self._routes.get(day, {0: ShownRoute()})
        return revisions[max(revisions)]

    def route(self, day: date) -> dict[int, ShownStop]:
        """By number."""
        return self._latest(day).stops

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
        """With `unmarked`, the drops are put there and nothing is marked on the road."""
        late, self._outing, visited = 0, None, set()
        if self.route(day) and self.happens(0.15, "trucks late"):
            late = self.chance.choice([45, 90, 150, 240])
            if self.chance.random() < 0.5:
                self.will(self.say(self.phrase(DELAY, u=late)), at(day, OPENS))
        while True:
            ahead = [s for s in self.route(day).values() if s.units and (s.number, s.station) not in visited]
            this_trip = [stop for stop in ahead if stop.trip == ahead[0].trip]
            if self._outing and not any(stop.trip == self._outing.number for stop in this_trip):
                yield self.world.now + 15 * MINUTE
                self._come_back(day, self._outing)
                continue
            if not ahead:
                if self.world.now >= at(day, 15):
                    return
                yield self.world.now + HOUR / 2  # a replan may yet bring work
                continue
            if self._outing is None:
                yield ahead[0].due + (late - 15) * MINUTE
                if ahead[0] == self.route(day).get(ahead[0].number):
                    self._set_out(day, ahead[0].trip)
                continue
            yield max(ahead[0].due + (late + self.chance.randint(-15, 10)) * MINUTE, self.world.now + MINUTE)
            stop = self.chance.choice(this_trip) if self.happens(0.15) else ahead[0]
            if stop != self.route(day).get(stop.number):
                continue
            if self.happens(0.015, "trucks broken down"):
                self.world.stopped.add(self.truck)
                self.will(self.say(self.phrase(BROKEN)))
                return
            self.world.mishaps["stops out of order"] += stop is not ahead[0]
            visited.add((stop.number, stop.station))
            yield from self._visit(day, stop, unmarked, [s for s in ahead if s is not stop])

    def _set_out(self, day: date, number: int) -> None:
        trip = self._latest(day).trips[number]
        self._outing = Outing(number, trip.at_depot + sum(trip.off_trucks.values()))
        self.world.mishaps["loads fetched from a broken truck"] += bool(trip.off_trucks)
        if trip.at_depot and self._keeps_the_gate_sheet and self.chance.random() < 0.6:
            self.world.told[Entry("loaded", day, None, trip.at_depot, self.truck)] += 1
            meaning = Meaning({"loaded": trip.at_depot}, day, trip=number)
            self.will(self.tell(self.phrase(LOADED, u=trip.at_depot), meaning))

    def _come_back(self, day: date, outing: Outing) -> None:
        """Some close each trip. The others speak up only if they have full ones left."""
        self._outing = None
        figures = {"back": outing.full}
        if self._keeps_the_gate_sheet and self.chance.random() < 0.4:
            km, litres = self.chance.randint(12, 60), self.chance.randint(4, 20)
            figures |= {"empties": outing.empties, "km": km, "litres": litres}
            text = self.phrase(BACK_IN_FULL, u=outing.full, e=outing.empties, km=km, litres=litres)
        elif self._keeps_the_gate_sheet and self.chance.random() < 0.8:
            text = self.phrase(BACK, u=outing.full)
        elif outing.full:
            text = self.phrase(LEFTOVER, u=outing.full)
        else:
            return
        for kind, figure in figures.items():
            self.world.told[Entry(f"close: {kind}", day, None, figure, self.truck)] += 1
        self.will(self.tell(text, Meaning(figures, day, trip=outing.number)))

    def _visit(self, day: date, stop: ShownStop, unmarked: list[Drop] | None, ahead: list[ShownStop]) -> Life:
        outing = self._outing
        if self.happens(0.02, "stops skipped") or not outing.full:
            self.will(self._skip(day, stop))
            return
        spoken_for = sum(other.units for other in ahead if other.trip == stop.trip)
        units = min(stop.units, outing.full)
        if units > 10 and self.happens(0.08, "deliveries short"):
            short = self.chance.randint(1, units // 2)
            units -= short
            if short <= 5:
                outing.full -= short
                self.will(self._loss(short))
        elif outing.full - spoken_for > units and self.chance.random() < 0.25:
            self.world.mishaps["deliveries over the plan"] += 1
            units = outing.full - spoken_for
        drop = Drop(day, stop.station, self.truck, units, stop.units, stop.number)
        taken = self._leave(drop, stop.collect or units)
        if unmarked is not None:
            unmarked.append(drop)
        elif not self.happens(0.04):
            self.will(self._mark(drop, taken, ahead))
        if outing.full > spoken_for and self.chance.random() < 0.4:
            yield self.world.now + 15 * MINUTE
            on_the_way = {stop.station, *(other.station for other in ahead)}
            self._leave_spare(day, min(outing.full - spoken_for, 60), on_the_way, unmarked)

    def _leave(self, drop: Drop, empties_wanted: int) -> int:
        """Returns the empties taken."""
        shelf = self.world.shelves[drop.station]
        taken = min(shelf.empties, empties_wanted)
        shelf.full, shelf.empties = shelf.full + drop.units, shelf.empties - taken
        shelf.drops.append(drop)
        self._outing.full -= drop.units
        self._outing.empties += taken
        self.clerks[drop.station].receive(drop)
        return taken

    def _leave_spare(self, day: date, units: int, on_the_way: set[str], unmarked: list[Drop] | None) -> None:
        """At a station that it would not have come to: one on another route, or one that it has served."""
        if elsewhere := sorted(self.clerks.keys() - on_the_way):
            self.world.mishaps["deliveries outside the plan"] += 1
            drop = Drop(day, self.chance.choice(elsewhere), self.truck, units)
            self._leave(drop, drop.units)
            if unmarked is not None:
                unmarked.append(drop)
            elif self.chance.random() < 0.8:
                self.will(self._mark(drop, drop.units, []))

    def _stop_of(self, drop: Drop) -> ShownStop | None:
        """A revision may have taken it off the route."""
        stop = self.route(drop.day).get(drop.number)
        return stop if stop and stop.station == drop.station else None

    def _mark(self, drop: Drop, taken: int, others: list[ShownStop]) -> Talk:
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
            self.tap(stop.button)
            yield
            yield from self.clear_up(meaning)
            is_taken = self.is_acknowledged
        else:
            text = self.dated(self._words(drop), drop.day)
            for _time in range(1 + self.happens(0.02, "marks sent twice")):
                is_taken = yield from self.tell(text, meaning)
        if drop.by_driver != drop.units and not is_taken:  # the bot has caught the careless mark
            drop.by_driver = drop.units
            yield from self.tell(self.dated(self._words(drop), drop.day), meaning)
        if taken != drop.units and self.chance.random() < 0.6:
            self.world.told[Entry("collected", drop.day, drop.station, taken, self.truck)] += 1
            text = self.dated(self.phrase(COLLECTED, u=taken), drop.day)
            yield from self.tell(text, Meaning({"empties": taken}, drop.day, stations=[drop.station]))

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

    def _skip(self, day: date, stop: ShownStop) -> Talk:
        if stop == self.route(day).get(stop.number):
            self.world.told[Entry("skipped", day, stop.station, 0, self.truck)] += 1
            text = self.dated(self.phrase(SKIP, n=stop.number), day)
            yield from self.tell(text, Meaning({}, day, stations=[stop.station]))

    def _loss(self, units: int) -> Talk:
        self.world.told[Entry("lost", self.world.today, None, units, self.truck)] += 1
        yield from self.tell(self.phrase(LOSS, u=units), Meaning({"lost": units}, self.world.today))
