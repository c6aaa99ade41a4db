"""One message or tap from a member, and the way to answer it."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from bot import mail
from bot.books.submissions import Source
from bot.chat.incoming import Message
from bot.depot.state import Depot
from bot.language import Refusal, Text
from bot.mail import Letter
from storage.ledger import journal
from storage.ledger.statements import Statement
from storage.people import Person, Post, Role
from storage.questions import Question


class Incomplete(Refusal):
    """A command that lacks something. The person's next message is first read as the rest of it."""


@dataclass(frozen=True)
class Turn:
    """Who wrote or tapped, when, and where the answer goes."""

    depot: Depot
    person: Person
    posts: Sequence[Post]
    chat: int  # where the answer goes
    sent_at: datetime
    message: Message | None = None  # None for a tap
    arguments: str = ""
    is_edit: bool = False

    @property
    def author(self) -> str:
        return self.person.signature

    @property
    def words(self) -> list[str]:
        return self.arguments.split()

    @property
    def today(self) -> date:
        """When it was sent."""
        return self.depot.calendar.date_of(self.sent_at)

    @property
    def is_forwarded(self) -> bool:
        return bool(self.message and self.message.forward_origin)

    @property
    def is_second_hand(self) -> bool:
        return self.is_edit or self.is_forwarded

    @property
    def brings_media(self) -> bool:
        """Whether it is a new message with a photo, a voice note or the like."""
        return self.message is not None and self.message.holds == "media" and not self.is_edit

    @property
    def earlier_statements(self) -> list[Statement]:
        """What the message stored before it was edited."""
        if not (self.message and self.is_edit):
            return []
        return journal.of_message(self.depot.db, self.message.chat.id, self.message.message_id)

    @property
    def earlier_stations(self) -> set[str | None]:
        """The stations that those were about. An edit keeps the station that was chosen for its message."""
        return {getattr(statement, "station", None) for statement in self.earlier_statements}

    @property
    def source(self) -> Source:
        chat, message = (self.message.chat.id, self.message.message_id) if self.message else (None, None)
        replaces = tuple(statement.id for statement in self.earlier_statements)
        return Source(self.sent_at, self.author, self.person.id, chat, message, replaces)

    def has(self, *roles: Role) -> bool:
        """Whether the person holds any of those roles."""
        return any(post.role in roles for post in self.posts)

    def subjects(self, role: Role) -> list[str]:
        """The person's stations, or trucks."""
        return [post.subject for post in self.posts if post.role == role]

    def reply(self, answer: Text | Letter) -> None:
        """Queue an answer. In a group it quotes the message."""
        letter = answer if isinstance(answer, Letter) else Letter(answer)
        quoted = self.message.message_id if self.message and self.chat != self.person.id else None
        mail.send(self.depot, self.chat, self.person.language, letter, quoted)

    def question(self, kind: str, topic: str, options: list[Any]) -> Question:
        """A question for this person, to be asked with `mail.choice` or `mail.yes_or_no`."""
        return Question(self.person.id, kind, topic, options, self.depot.now)
