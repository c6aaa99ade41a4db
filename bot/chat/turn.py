"""One message or tap from a member, and the way to answer it."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from bot import mail
from bot.chat.incoming import Message
from bot.depot.state import Depot
from bot.language import Text
from bot.mail import Letter
from storage.people import Person, Post, Role
from storage.questions import Question


@dataclass(frozen=True)
class Turn:
    depot: Depot
    person: Person
    posts: Sequence[Post]
    chat: int  # where the answer goes
    sent_at: datetime
    message: Message | None = None  # None for a tap
    arguments: str = ""

    @property
    def author(self) -> str:
        return self.person.signature

    @property
    def words(self) -> list[str]:
        return self.arguments.split()

    def has(self, *roles: Role) -> bool:
        return any(post.role in roles for post in self.posts)

    def subjects(self, role: Role) -> list[str]:
        """The person's stations, or trucks."""
        return [post.subject for post in self.posts if post.role == role]

    def reply(self, answer: Text | Letter) -> None:
        letter = answer if isinstance(answer, Letter) else Letter(answer)
        quoted = self.message.message_id if self.message and self.chat != self.person.id else None
        mail.send(self.depot, self.chat, self.person.language, letter, quoted)

    def question(self, kind: str, topic: str, options: list[Any]) -> Question:
        return Question(self.person.id, kind, topic, options, self.depot.now)
