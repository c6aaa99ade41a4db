"""Queueing messages. They are plain text with no markup, so nothing that a user typed can become any."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, time, timedelta
from typing import Any, NamedTuple

from bot.depot.state import Depot
from bot.language import Language, Text, _, lines, spell
from storage import outbox, people, questions
from storage.outbox import ApiCall, Priority
from storage.people import DISPATCHER, Person, Post

MOST_CHARACTERS = 4000  # Telegram takes 4,096 UTF-16 units
MOST_LINES = 90  # and 100 links or commands
MOST_OPTIONS = 99  # with "No", all the buttons that a message can have
LEAST_LIFE = timedelta(hours=1)  # of a notice written late at night
NO = -1  # the option that declines a question


class Tap(NamedTuple):
    """What a button stands for. It comes back from the phone, so handlers trust none of it."""

    action: str
    subject: int = 0
    choice: int = 0

    def encode(self) -> str:
        return ":".join(map(str, self))

    @classmethod
    def decode(cls, data: str) -> "Tap | None":
        found = re.fullmatch(r"([a-z]+):(\d{1,15}):(-?\d{1,9})", data)
        return cls(found[1], int(found[2]), int(found[3])) if found else None


class Button(NamedTuple):
    label: Text | str
    tap: Tap


@dataclass(frozen=True)
class Letter:
    text: Text
    buttons: Sequence[Sequence[Button]] = ()
    priority: Priority = Priority.REPLY
    expires_at: datetime | None = None  # pointless after this. A notice with none lapses at midnight
    truck: str | None = None  # whose route it carries
    tag: str | None = None  # what it is about, for when it is replied to or cannot be delivered
    topic: str | None = None  # under which a newer letter may replace it before it has gone
    asks: bool = False  # it awaits an answer, as a route does, so the bot's earlier questions lapse


def midnight_after(depot: Depot, day: date) -> datetime:
    """When news of that day stops being worth sending."""
    zone = depot.calendar.local(depot.now).tzinfo
    return datetime.combine(day + timedelta(days=1), time(), zone).astimezone(UTC)


def send(depot: Depot, chat: int, language: Language, letter: Letter, reply_to: int | None = None) -> None:
    """Queues a letter, in as many messages as Telegram needs. Its buttons go under the last."""
    if letter.asks:
        questions.start_afresh(depot.db, chat)
    elif letter.priority != Priority.REPLY and not letter.buttons:
        questions.need_plain_yes(depot.db, chat)
    expires_at = letter.expires_at
    if expires_at is None and letter.priority == Priority.NOTICE:
        expires_at = max(midnight_after(depot, depot.today), depot.now + LEAST_LIFE)
    parts = list(_split(letter.text.render(language)))
    for number, part in enumerate(parts, 1):
        arguments: dict[str, Any] = {"text": part, "link_preview_options": {"is_disabled": True}}
        if reply_to:
            arguments["reply_parameters"] = {"message_id": reply_to, "allow_sending_without_reply": True}
        if letter.buttons and number == len(parts):
            arguments["reply_markup"] = _keyboard(letter.buttons, language)
        call = ApiCall(
            chat,
            str(chat),
            "sendMessage",
            arguments,
            letter.priority,
            depot.now,
            expires_at,
            letter.truck,
            tag=letter.tag,
            topic=letter.topic,
        )
        outbox.add(depot.db, call)


def write_to(depot: Depot, person: Person, letter: Letter) -> None:
    """Queues a letter for one person, in their language."""
    send(depot, person.id, person.language, letter)


def tell(depot: Depot, post: Post, letter: Letter) -> None:
    """Queues a letter for everyone who holds a post."""
    for person in people.reachable(depot.db, post):
        write_to(depot, person, letter)


def alert(depot: Depot, text: Text, day: date | None = None) -> None:
    """Tells the dispatchers at once. An alert about a `day` is dropped if it cannot go before that ends."""
    expires_at = max(midnight_after(depot, day), depot.now + LEAST_LIFE) if day else None
    tell(depot, DISPATCHER, Letter(text, priority=Priority.WORK, expires_at=expires_at))


def send_file(
    depot: Depot, person: Person, name: str, content: bytes, caption: Text, day: date | None = None
) -> None:
    """Queues a document. That of a `day`'s plan lapses with the day, or when a newer one is queued."""
    arguments = {"filename": name, "caption": caption.render(person.language)}
    call = ApiCall(
        person.id, str(person.id), "sendDocument", arguments, Priority.WORK, depot.now, document=content
    )
    if day:
        topic = f"plan {day} for {person.id}"
        outbox.drop_topic(depot.db, topic)
        call = replace(call, topic=topic, expires_at=midnight_after(depot, day))
    outbox.add(depot.db, call)


def send_copy(depot: Depot, person: Person, chat: int, message: int, tag: str | None = None) -> None:
    """Queues a copy of a photo, a voice note or the like. It keeps its place behind an alert."""
    arguments = {"from_chat_id": chat, "message_id": message}
    outbox.add(
        depot.db,
        ApiCall(person.id, str(person.id), "copyMessage", arguments, Priority.WORK, depot.now, tag=tag),
    )


def call_quietly(depot: Depot, chat: int, method: str, **arguments: object) -> None:
    """A call that shows no message, in a lane of its own so that it holds none up."""
    outbox.add(depot.db, ApiCall(chat, f"{method}:{chat}", method, arguments, Priority.REPLY, depot.now))


def choice(
    depot: Depot,
    question: questions.Question,
    text: Text,
    labels: Sequence[Text | str],
    typed: Sequence[Sequence[str]] = (),
) -> Letter:
    """Store a question and word it with its buttons. The text must say how to answer by typing.

    `typed` gives each option's typed twins: whole answers in lower case with no accents, such as "2" or
    "consumo diario". "yes" stands for any way of saying yes.
    """
    number = questions.add(depot.db, replace(question, words=[list(words) for words in typed]))
    rows = [[Button(label, Tap("answer", number, n))] for n, label in enumerate(labels[:MOST_OPTIONS])]
    return Letter(text, [*rows, [Button(_("No"), Tap("answer", number, NO))]])


def yes_or_no(depot: Depot, question: questions.Question, text: Text, label: Text) -> Letter:
    """Telegram drops a tap that finds the bot offline, so the answer can be typed too."""
    number = questions.add(depot.db, replace(question, words=[["yes", "ok"]]))
    buttons = [Button(label, Tap("answer", number)), Button(_("No"), Tap("answer", number, NO))]
    return Letter(lines(text, _("Answer /yes or /no.")), [buttons])


def _keyboard(rows: Sequence[Sequence[Button]], language: Language) -> dict[str, Any]:
    def key(button: Button) -> dict[str, str]:
        return {"text": spell(button.label, language)[:60], "callback_data": button.tap.encode()}

    return {"inline_keyboard": [[key(button) for button in row] for row in rows]}


def _split(text: str) -> Iterator[str]:
    """A text in parts that each fit a message, cut between lines where possible."""
    part: list[str] = []
    size = 0
    for line in text.split("\n"):
        for start in range(0, len(line) or 1, MOST_CHARACTERS // 2):
            piece = line[start : start + MOST_CHARACTERS // 2]
            width = len(piece.encode("utf-16-le", "replace")) // 2 + 1
            if part and piece and (size + width > MOST_CHARACTERS or len(part) >= MOST_LINES):
                yield "\n".join(part).strip()
                part, size = [], 0
            part.append(piece)
            size += width
    yield "\n".join(part).strip()
