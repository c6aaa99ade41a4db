"""The dispatcher, who gives a stopped truck's work to others, and passes on what is phoned in."""

import re
from datetime import date

from benchmarks.soak.person import Meaning, Person, Talk
from benchmarks.soak.world import MINUTE, Entry, Life, World, at
from bot.demo.phone import Phone
from bot.demo.telegram import Sent


class Dispatcher(Person):
    def __init__(self, world: World, phone: Phone) -> None:
        super().__init__(world, phone)
        self._off: set[str] = set()

    def live(self, day: date) -> Life:
        yield at(day, 17)
        self.will(self._phoned_in(self.chance.choice(sorted(self.world.shelves))))
        for truck in sorted(self._off):
            self.will(self.say(f"/truck {truck} on"))
        self._off.clear()

    def read(self, message: Sent) -> None:
        """A call to the driver shows whether a truck that an alert names is really stopped."""
        if message.text.startswith(("⏰", "💬", "🚨")) and self.world.now < at(self.world.today, 14):
            named = set(re.findall(r"[Tt]ruck (\w+)", message.text))
            for truck in sorted(named & self.world.stopped - self._off):
                self._off.add(truck)
                self.will(self._replan(truck), self.world.now + 15 * MINUTE)

    def _replan(self, truck: str) -> Talk:
        """Half the time they name the truck that takes over, and replan if that is refused."""
        others = [other for other in self.world.trucks if other not in self.world.stopped]
        if others and self.chance.random() < 0.5:
            yield from self.say(f"/swap {truck} {self.chance.choice(others)}")
            if any(map(self.is_a_doubt, self.fresh)):
                self.world.mishaps["take-overs"] += 1
                yield from self._agree()
        yield from self.say(f"/truck {truck} off")
        yield from self.say("/replan")
        yield from self._agree()
        self.world.mishaps["replans"] += 1

    def _agree(self) -> Talk:
        while offer := next(filter(self.is_a_doubt, self.fresh), None):
            yield from self.answer(offer, next(iter(offer.buttons)), "yes")

    def _phoned_in(self, station: str) -> Talk:
        units = self.world.shelves[station].full
        self.world.told[Entry("count", self.world.today, station, units)] += 1
        yield from self.tell(f"/stock {station} {units}", Meaning({"count": units}))
