"""Somebody with a phone, who knows only what it shows and answers the bot's questions truthfully."""

import re
from collections import deque
from collections.abc import Collection, Generator, Iterator
from dataclasses import dataclass
from datetime import date, datetime

from benchmarks.soak.world import DAY, HAVANA, Life, World
from bot.demo.phone import Phone
from bot.demo.telegram import Json, Sent

Talk = Generator[None, None, object]  # yields to wait for the bot's answer

YES = ("sí|si|Sí, correcto|/si|así es", "yes|Yes.|/yes|yep")
NO = ("no|No|/no", "no|No|/no")
UNDO = ("/deshacer|deshacer", "/undo|undo")
_SAID_BACK = {
    "count": r"(\d+) (?:\w+ )?(?:en existencia|in stock)",
    "received": r"(\d+) (?:\w+ )?(?:recibid|received)|entrada de (\d+)",
    "empties": r"(\d+) (?:vacío|empt)",
    "lost": r"(\d+) (?:\w+ )?(?:de merma|lost)|merma de (\d+)",
    "delivered": r"(\d+) (?:\w+ )?(?:entregad|delivered)|entrega de (\d+)",
    "lent": r"(\d+) \w+ (?:prestad|lent)",
    "loaded": r"(\d+) \w+ (?:cargad|loaded)",
    "back": r"(?:back with|regres\w+ con|sobrante de) (\d+)|(\d+) \w+ left over",
}


@dataclass(frozen=True)
class Meaning:
    """What the writer has in mind."""

    figures: dict[str, int]  # units by kind
    day: date | None = None
    truck: str | None = None
    stations: Collection[str] = ()
    trip: int | None = None
    is_slip: bool = False


class Person:
    def __init__(self, world: World, phone: Phone) -> None:
        self.world, self.phone, self.chance = world, phone, world.chance(phone.name)
        self.fresh: list[Sent] = []
        self.chat: list[str] = []  # both sides, as the phone shows it
        self.sent = self.unanswered = self.questions = 0
        self.is_waiting = False
        self._talks: deque[Talk] = deque()

    def happens(self, share: float, mishap: str = "") -> bool:
        if (does := self.chance.random() < share * self.world.untidiness) and mishap:
            self.world.mishaps[mishap] += 1
        return does

    def phrase(self, ways: tuple[str, str], **values: object) -> str:
        """One of the Spanish ways, or of the English."""
        return self.chance.choice(ways[self.phone.language == "en"].split("|")).format(**values)

    def dated(self, text: str, day: date) -> str:
        return text if day == self.world.today else f"{text} {self.phrase(('ayer', 'yesterday'))}"

    def will(self, talk: Talk, at: datetime | None = None) -> None:
        def wait() -> Life:
            yield at
            self._talks.append(talk)

        self.world.start(wait()) if at else self._talks.append(talk)

    @property
    def has_more(self) -> bool:
        return bool(self._talks)

    def speak(self) -> None:
        """One message at most."""
        while self._talks and not self.is_waiting:
            try:
                next(self._talks[0])
            except StopIteration:
                self._talks.popleft()
            else:
                self.is_waiting = True
                self.sent += 1

    def look(self) -> None:
        """Once the bot has done all that it is going to. A message that came twice is read once."""
        self.fresh = list(
            {(sent.text, *sent.buttons.values()): sent for sent in self.phone.unread()}.values()
        )
        self.unanswered += self.is_waiting and not self.fresh
        self.is_waiting = False
        for message in self.fresh:
            self._note(f"bot: {message.text}")
            self.read(message)

    def _note(self, line: str) -> None:
        self.chat.append(f"{self.world.now.astimezone(HAVANA):%m-%d %H:%M} {line}")

    def send(self, text: str) -> Json:
        self._note(f"> {text}")
        return self.phone.send(text)

    def tap(self, data: str) -> None:
        self._note(f"> taps {data}")
        self.phone.tap(data)

    def read(self, message: Sent) -> None:
        raise NotImplementedError

    def say(self, text: str) -> Talk:
        self.send(text)
        yield

    def tell(self, text: str, meaning: Meaning) -> Generator[None, None, Json | None]:
        """Returns the message, if the bot says that it took it. "A → B" is two messages."""
        command, is_tapped, rest = text.partition(" → ")
        message = self.send(command)
        yield
        if is_tapped:
            self.world.mishaps["answers typed bare"] += 1
            message = self.send(rest)
            yield
        if not (meaning.is_slip and self.is_acknowledged):
            yield from self.clear_up(meaning)
        return message if self.is_acknowledged else None

    @property
    def is_acknowledged(self) -> bool:
        return any(sent.text.startswith("✅") for sent in self.fresh)

    def edit(self, message: Json, text: str, meaning: Meaning) -> Talk:
        self.world.mishaps["messages edited"] += 1
        self._note(f"> edits {message['text']!r} to {text}")
        self.phone.edit(message, text)
        yield
        yield from self.clear_up(meaning)

    def undo(self) -> Talk:
        self.world.mishaps["messages undone"] += 1
        yield from self.say(self.phrase(UNDO))

    def clear_up(self, meaning: Meaning) -> Talk:
        while question := next((sent for sent in self.fresh if self.is_a_doubt(sent)), None):
            self.questions += 1
            label, typed = self._truth(question, meaning)
            yield from self.answer(question, label, typed)

    def is_a_doubt(self, message: Sent) -> bool:
        return "No" in message.buttons

    def answer(self, question: Sent, label: str, typed: str) -> Talk:
        """They tap, or type. With a later question on the screen, they quote the one that they answer."""
        if self.chance.random() < 0.4:
            self.tap(question.buttons[label])
        else:
            self.type_under(question, typed)
        yield

    def type_under(self, question: Sent, text: str) -> None:
        if self.is_last(question):
            self.send(text)
        else:
            self.world.mishaps["answers that quote an earlier question"] += 1
            self._note(f"> quoting {question.text!r}: {text}")
            self.phone.reply(question, text)

    def is_last(self, question: Sent) -> bool:
        last = next(
            sent for sent in reversed(self.phone.messages) if "?" in sent.text or "No" in sent.buttons
        )
        return list(last.buttons.values()) == list(question.buttons.values())

    def _truth(self, question: Sent, meaning: Meaning) -> tuple[str, str]:
        """The button, and the same answer typed."""
        text, labels = question.text, list(question.buttons)
        yes, no = (labels[0], self.phrase(YES)), ("No", self.phrase(NO))
        if meaning.is_slip:
            return no
        if re.search("“yesterday”|«ayer»", text):
            return (label := labels[meaning.day != self.world.today - DAY]), label.lower()
        if other := re.search("[“«](another|otr[oa])[”»]", text):  # they correct only by editing or undoing
            truck = re.search(r"(?:[Tt]ruck|camión) (\d+)", text)
            return yes if truck and truck[1] == meaning.truck else (labels[1], other[1])
        if place := re.search(r"(?:is now Station|es ahora Punto) (\w+)", text):
            return yes if place[1] in meaning.stations else no
        if re.search("“before”|«antes»", text):  # they send a count when they take it
            return labels[1], self.phrase(("ahora", "now"))
        if count := re.search("[“«](count|existencia)[”»]", text):
            return (labels[1], count[1]) if "count" in meaning.figures else yes
        if re.search("for trip|del viaje", text):
            meant = (label for label in labels if label.endswith(f" {meaning.trip}"))
            return next(((label, str(meaning.trip)) for label in meant), no)
        if re.search("“others”|«otros»", text):  # they count only the sound ones as full
            return labels[1], self.phrase(("otros", "others"))
        best, *others = re.split(r"\n(?=[B-D]\) )", text)
        if _is_meant(best, meaning):
            return yes
        for label, reading in zip(labels[1:], others, strict=False):
            if _is_meant(reading, meaning):
                return label, label[0].lower()
        return no


def _is_meant(reading: str, meaning: Meaning) -> bool:
    """What the reply says is stored already is no part of the question."""
    asked = reading[max(reading.rfind("¿"), reading.rfind("Shall I"), 0) :]
    station = re.search(r"(?:Station|Punto) (\w+)", asked)
    if station and meaning.stations and station[1] not in meaning.stations:
        return False
    figures = dict(_figures(asked))
    return bool(figures) and figures.items() <= meaning.figures.items()


def _figures(text: str) -> Iterator[tuple[str, int]]:
    for kind, pattern in _SAID_BACK.items():
        if found := re.search(pattern, text):
            yield kind, int(found[found.lastindex])
