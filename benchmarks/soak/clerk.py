"""A station's clerk: counts, losses, receipts, and asking after a truck that has not come."""

import re
from datetime import date, datetime

from benchmarks.soak.person import NO, YES, Meaning, Person, Talk
from benchmarks.soak.world import DAY, HOUR, MINUTE, SUNDAY, Drop, Entry, Life, World, at
from bot.demo.phone import Phone
from bot.demo.telegram import Sent
from bot.language import spell

BARE = ("{n}", "{n}")
COUNT = (
    "/existencia {n}|quedan {n}|tengo {n} balitas|Buenas tardes, hay {n} llenos|nos quedan {n} cilindros",
    "/stock {n}|we have {n}|{n} left|Good afternoon, {n} full cylinders",
)
TAPPED_COUNT = ("/existencia → {n}", "/stock → {n}")
SOLD_OUT = ("0|se acabó el gas|no queda nada|cero", "0|none left|zero")
WITH_EMPTIES = (
    "{n} llenos y {e} vacíos|tengo {n} llenas, {e} vacias|llenos {n} vacíos {e}",
    "{n} full and {e} empty|{n} full, {e} empties",
)
EMPTIES = ("/vacios {n}|/vacios → {n}|tengo {n} vacíos", "/empties {n}|/empties → {n}|{n} empties")
LOSS = (
    "/merma {n} con salidero|me robaron {n} balitas|{n} con salidero|/merma → {n}",
    "/lost {n} leaking|{n} were stolen|{n} leaking|/lost → {n}",
)
RECEIPT = (
    "/recibido {n}|/recibido → {n}|llegaron {n}|recibí {n} balitas|el camión dejó {n}",
    "/received {n}|/received → {n}|{n} arrived|we received {n}",
)
LOAN = (
    "/preste {s} {n}|le presté {n} al punto {s}|presté {n} balitas al punto {s}",
    "/lent {s} {n}|lent {n} to station {s}|we lent {n} cylinders to station {s}",
)
OTHER_FIGURE = ("no, {n}|no, llegaron {n}|fueron {n}|{n}", "no, {n}|only {n} arrived|{n}")
NOT_COME = (
    "no ha llegado el camión|el camión no ha venido",
    "the truck has not come|the truck hasn't arrived",
)

_ASKED = re.compile(r"(?:truck|camión) (\w+) (?:says it left|dice que dejó) (\d+)")
_ASKED_AGAIN = re.compile("did the other|llegaron también")
_LENT = re.compile(r"(?:says it lent you|dice que le prestó) (\d+)")
_CLOSED = re.compile("no longer open|ya no está abierta|no question waiting|ninguna pregunta pendiente")
_DUE = re.compile(r"^🚚 .*?(\d\d):(\d\d).* (\w+)\.$", re.M)
_MOVED = re.compile(r"^🕑 .*(?:truck|camión) (\w+) .*(\d\d):(\d\d)")
_SKIPPED = re.compile(r"(?:truck|camión) (\w+) (?:could not deliver|no pudo entregar)")


class Clerk(Person):
    def __init__(self, world: World, phone: Phone, station: str) -> None:
        super().__init__(world, phone)
        self.station, self.shelf = station, world.shelves[station]
        self.counts_empties = self.chance.random() < 0.35
        self.due: dict[date, dict[str, datetime]] = {}  # by truck, as the notices have it
        self._counts_after_truck: date | None = None
        self._asked: dict[Drop, Sent] = {}

    def live(self, day: date) -> Life:
        if self.chance.random() < (0.15 if day.weekday() == SUNDAY else 0.92):
            self.will(self._count(), at(day, self.chance.uniform(15.5, 18.1)))
        if day.weekday() == SUNDAY:
            return
        if self.happens(0.08):
            self.will(self._count(), at(day, self.chance.uniform(7, 14)))
        if self.happens(0.03):
            self.will(self._loss(), at(day, self.chance.uniform(7, 17)))
        if self.happens(0.03):
            self.will(self._loan(), at(day, self.chance.uniform(8, 17)))
        if self.happens(0.15):  # some count as soon as the truck has gone
            self._counts_after_truck = day
        for hour in range(9, 17, 2):
            yield at(day, hour)
            if self._is_kept_waiting() and self.chance.random() < 0.6:
                self.will(self._complain())
                return

    def read(self, message: Sent) -> None:
        today, text = self.world.today, message.text
        if asked := _ASKED.search(text):
            day = today - DAY if re.search("That was on|Eso fue el", text) else today
            self._consider(message, asked[1], int(asked[2]), day)
        elif _ASKED_AGAIN.search(text):
            for drop, question in self._asked.items():
                if list(question.buttons.values()) == list(message.buttons.values()):
                    self.will(self._confirm(drop))
        elif lent := _LENT.search(text):
            if self.chance.random() < 0.8:
                self.will(self._confirm_loan(message, int(lent[1])), self.world.now + 20 * MINUTE)
        elif moved := _MOVED.search(text):
            self.due.setdefault(today, {})[moved[1]] = at(today, int(moved[2]) + int(moved[3]) / 60)
        elif skipped := _SKIPPED.search(text):
            self.due.get(today, {}).pop(skipped[1], None)
        for day in (today, today + DAY, today + 2 * DAY):
            if f" · {spell(day, self.phone.language)}\n" in text:
                arrivals = reversed(_DUE.findall(text))
                self.due[day] = {truck: at(day, int(h) + int(m) / 60) for h, m, truck in arrivals}

    def is_a_doubt(self, message: Sent) -> bool:
        return super().is_a_doubt(message) and not any(
            about_others.search(message.text) for about_others in (_ASKED, _ASKED_AGAIN, _LENT)
        )

    def receive(self, drop: Drop) -> None:
        """Most wait to be asked."""
        if self._counts_after_truck == drop.day:
            self.will(self._count(), self.world.now + self.chance.choice([15, 30, 60]) * MINUTE)
        if self.chance.random() < (0.25 if drop.planned else 0.6):
            self.will(self._receipt(drop), self.world.now + self.chance.choice([0, 0, 15, 45, 120]) * MINUTE)
        elif self.happens(0.05):
            self.will(self._receipt(drop), at(drop.day + DAY, self.chance.uniform(6, 9)))

    def _count(self) -> Talk:
        units, day, empties = self.shelf.full, self.world.today, self.shelf.empties
        is_bare = self.chance.random() < 0.6
        if is_bare and self.phone.messages and _ASKED.search(self.phone.messages[-1].text):
            self.world.mishaps["bare counts right under another question"] += 1
        ways, meaning = BARE if is_bare else COUNT, Meaning({"count": units}, day)
        with_empties = self.counts_empties and self.chance.random() < 0.7
        self.world.told[Entry("count", day, self.station, units)] += 1
        if with_empties and self.chance.random() < 0.6:
            self.world.told[Entry("empties", day, self.station, empties)] += 1
            both = Meaning({"count": units, "empties": empties}, day)
            yield from self.tell(self.phrase(WITH_EMPTIES, n=units, e=empties), both)
            return
        if self.happens(0.05):
            yield from self._slip(ways, meaning)
        else:
            ways = TAPPED_COUNT if self.happens(0.04) else SOLD_OUT if is_bare and not units else ways
            yield from self.tell(self.phrase(ways, n=units), meaning)
        if with_empties:
            empties, day = self.shelf.empties, self.world.today
            self.world.told[Entry("empties", day, self.station, empties)] += 1
            yield from self.tell(self.phrase(EMPTIES, n=empties), Meaning({"empties": empties}, day))

    def _slip(self, ways: tuple[str, str], meaning: Meaning) -> Talk:
        """A wrong figure, and then the right one."""
        (units,), way = meaning.figures.values(), self.phrase(ways, n="{}")
        wrong = self.chance.choice([10 * units or 100, units + 10, units + 1])
        first = yield from self.tell(way.format(wrong), Meaning({}, is_slip=True))
        if first and self.chance.random() < 0.6:
            yield from self.edit(first, way.format(units).split(" → ")[-1], meaning)
            return
        if first:
            yield from self.undo()
        yield from self.tell(way.format(units), meaning)

    def _loss(self) -> Talk:
        if not (units := min(self.shelf.full, self.chance.choice([1, 2, 2, 3, 5, 12, 30]))):
            return
        self.shelf.full -= units
        self.world.mishaps["losses at a station"] += 1
        if self.chance.random() < 0.85:
            self.world.told[Entry("lost", self.world.today, self.station, units)] += 1
            yield from self.tell(self.phrase(LOSS, n=units), Meaning({"lost": units}, self.world.today))

    def _loan(self) -> Talk:
        if not (units := min(self.shelf.full // 2, self.chance.choice([5, 10, 20, 35]))):
            return
        taker = self.chance.choice(sorted(self.world.shelves.keys() - {self.station}))
        self.shelf.full -= units
        self.world.shelves[taker].full += units
        self.world.mishaps["loans between stations"] += 1
        self.world.told[Entry("lent", self.world.today, self.station, units, taker=taker)] += 1
        yield from self.tell(self.phrase(LOAN, s=taker, n=units), Meaning({"lent": units}, self.world.today))

    def _confirm_loan(self, question: Sent, units: int) -> Talk:
        self.world.told[Entry("borrowed", self.world.today, self.station, units)] += 1
        yield from self.answer(question, next(iter(question.buttons)), self.phrase(YES))

    def _receipt(self, drop: Drop) -> Talk:
        if drop.by_clerk is None:
            yield from self._tell_receipt(drop)

    def _tell_receipt(self, drop: Drop) -> Talk:
        drop.by_clerk, meaning = drop.units, Meaning({"received": drop.units}, drop.day, drop.truck)
        self.world.mishaps["receipts a day late"] += drop.day != self.world.today
        ways = tuple("|".join(self.dated(way, drop.day) for way in some.split("|")) for some in RECEIPT)
        if self.happens(0.05):
            yield from self._slip(ways, meaning)
        else:
            yield from self.tell(self.phrase(ways, n=drop.units), meaning)

    def _consider(self, question: Sent, truck: str, units: int, day: date) -> None:
        drops = [d for d in self.shelf.drops if (d.truck, d.day) == (truck, day) and d.by_clerk is None]
        if drops and self.chance.random() < 0.8:
            drop = min(reversed(drops), key=lambda d: (d in self._asked, abs(d.units - units)))
            self._asked[drop] = question
            awake = max(self.world.now, at(self.world.today, 6))
            self.will(self._confirm(drop), awake + self.chance.choice([1, 1, 20, 50, 150]) * MINUTE)
        elif len(drops) == 1 and drops[0] in self._asked:
            self._asked[drops[0]] = question  # the driver has changed the figure

    def _confirm(self, drop: Drop) -> Talk:
        if drop.by_clerk is not None:
            return
        question, meaning = self._asked[drop], Meaning({"received": drop.units}, drop.day, drop.truck)
        drop.by_clerk, is_right = drop.units, int(_ASKED.search(question.text)[2]) == drop.units
        if self.chance.random() < (0.2 if is_right else 0.5):
            text = self.phrase(BARE if is_right else OTHER_FIGURE, n=drop.units)
            self.world.mishaps["answers typed bare"] += text.isdigit()
            self.type_under(question, text)
            yield
            yield from self.clear_up(meaning)
        elif is_right:
            yield from self.answer(question, next(iter(question.buttons)), self.phrase(YES))
        else:
            yield from self.answer(question, "No", self.phrase(NO))
            if not self._is_too_late():
                self.world.mishaps["answers typed bare"] += 1
                yield from self.tell(str(drop.units), meaning)
        if self._is_too_late():
            self.world.mishaps["answers to a question since closed"] += 1
            yield from self._tell_receipt(drop)

    def _is_too_late(self) -> bool:
        return any(_CLOSED.search(message.text) for message in self.fresh)

    def _is_overdue(self) -> bool:
        return any(due + HOUR <= self.world.now for due in self.due.get(self.world.today, {}).values())

    def _is_kept_waiting(self) -> bool:
        return self._is_overdue() and not any(drop.day == self.world.today for drop in self.shelf.drops)

    def _complain(self) -> Talk:
        """It is no news if it crosses with the bot's own word that the truck is not coming."""
        if self._is_kept_waiting():
            complaint = Entry("missed", self.world.today, self.station, 0)
            yield from self.say(self.phrase(NOT_COME))
            if self._is_overdue() or any(message.text.startswith("📝") for message in self.fresh):
                self.world.told[complaint] += 1
