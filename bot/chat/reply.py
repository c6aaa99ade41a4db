"""The one answer to a message: what was done, whether it was passed on, and at most one question."""

from dataclasses import replace
from datetime import datetime

from bot.books.submissions import Source
from bot.chat.turn import Turn
from bot.depot import names
from bot.language import Text, _, joined, lines
from bot.mail import Letter
from bot.news import remarks
from bot.news.route_letters import with_next_stop
from bot.wording.changes import what
from storage import messages
from storage.deliveries import Delivery
from storage.messages import Remark


class Reply:
    """Gathers what becomes of a message, so that it is said once and in order."""

    def __init__(self, turn: Turn) -> None:
        self.turn = turn
        self.has_stored = False
        self.is_passed_on = False
        self.last_mark: Delivery | None = None  # after which the driver is shown the next stop
        self._said: list[Text] = []
        self._question: Letter | None = None
        self._holds_back = False

    @property
    def is_empty(self) -> bool:
        """Whether nothing at all has come of the message so far."""
        return not self._said and self._question is None

    @property
    def is_asking(self) -> bool:
        return self._question is not None

    def say(self, text: Text | None) -> None:
        """Add a line, if there is one."""
        if text is not None:
            self._said.append(text)

    def ask(self, question: Letter, holds_back: bool = False) -> None:
        """End with a question. One that `holds_back` keeps what the message tells out of the books."""
        self._question, self._holds_back = question, holds_back

    def pass_on(self) -> None:
        """Hand the message to the dispatchers, unless it is from one."""
        turn, message = self.turn, self.turn.message
        if message is None or turn.has("dispatcher") or self.is_passed_on:
            return
        attachment = message.message_id if turn.brings_media else None
        self.is_passed_on = True
        if self._remark(message.words, turn.sent_at, attachment):
            self.say(_("📨 I have passed your message on to the dispatcher."))
        else:
            self.say(_("📵 I cannot reach any dispatcher. If it is urgent, phone the depot."))

    def pass_on_earlier(self, source: Source) -> None:
        """Hand them an earlier message that was never stored, unless they have it already."""
        turn, db = self.turn, self.turn.depot.db
        text = messages.last_text(db, source.chat or 0, source.message or 0)
        if not text or turn.has("dispatcher"):
            return
        if any((r.person, r.text) == (turn.person.id, text) for r in messages.remarks_since(db, source.at)):
            return
        if self._remark(text, source.at):
            earlier = names.clip(text)
            self.say(
                _("📨 You did not confirm “{text}”, so I have passed it to the dispatcher.", text=earlier)
            )

    def _remark(self, text: str, at: datetime, attachment: int | None = None) -> bool:
        person, posts = self.turn.person, [[post.role, post.subject] for post in self.turn.posts]
        return remarks.pass_on(self.turn.depot, Remark(person.id, person.name, posts, text, at, attachment))

    def send(self) -> None:
        """Queue it as one letter."""
        if self._holds_back and not self._said:
            self.say(_("I have stored nothing yet."))
        if self._question:
            self.turn.reply(replace(self._question, text=lines(*self._said, self._question.text)))
        elif self.last_mark:
            self.turn.reply(with_next_stop(self.turn.depot, lines(*self._said), self.last_mark))
        elif self._said:
            self.turn.reply(lines(*self._said))


def still_stands(turn: Turn) -> Text | None:
    """After an edit that changed nothing in the books: what the message had stored."""
    if not (earlier := turn.earlier_statements):
        return None
    stored = joined(", ", map(what, earlier))
    return _("What that message said still stands: {what}. /undo takes it back.", what=stored)
