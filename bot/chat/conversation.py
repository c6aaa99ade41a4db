"""One person's conversation: what was last asked of them and by whom, what has lapsed, and their thread.

Every question is a `storage.questions.Question`, and typed words answer the last, or one that they quote.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Any

from pydantic import TypeAdapter

from bot.books import filing, placing, trips
from bot.books.submissions import Submission
from bot.chat.turn import Turn
from bot.mail import Tap
from bot.reading.facts import Fact, Kind
from storage import conversations, messages, questions
from storage.conversations import Utterance
from storage.ledger import journal
from storage.ledger.statements import Statement
from storage.questions import Question

CLOCK_SKEW = timedelta(minutes=2)  # allowed between Telegram's clock and ours
FRESH = timedelta(hours=1)  # so long, a bare figure is surely the answer
STALE = timedelta(hours=3)  # and after this, it is something else
OVERNIGHT = timedelta(hours=16)  # an evening's question can be answered in the morning
THREAD_LASTS = timedelta(minutes=10)
LONGEST_THREAD = 4

# How long typed words answer each kind of question. A kind that is not here lasts overnight.
_LIFETIMES = {
    "figure": STALE,  # "how many?"
    "declined": THREAD_LASTS,  # a queried figure was denied, and the right one may follow
    "command": FRESH,  # one that came without its arguments
    "dispatcher_remark": FRESH,
    "dispatcher_answered": THREAD_LASTS,  # the answer may go on in another message
}
_BY_A_DISPATCHER = ("dispatcher_question", "dispatcher_remark", "dispatcher_answered")
_ABOUT_THEIR_WORDS = ("claim", "figure", "declined", "command", *_BY_A_DISPATCHER)


@dataclass(frozen=True)
class Gap:
    """All that is known of a fact whose figure is awaited. With `units`, that figure was put to them."""

    kind: Kind
    units: int | None = None
    station: str | None = None
    truck: str | None = None
    number: int | None = None  # of the stop on its route
    day: date | None = None
    stop: int | None = None  # this or `extra` names the very delivery
    extra: int | None = None
    to: str | None = None
    note: str = ""
    along: tuple[Fact, ...] = ()  # told already, and stored with it

    def as_json(self) -> dict[str, Any]:
        """For a question's `figure`."""
        return dict(_GAP.dump_python(self, mode="json"))


_GAP = TypeAdapter(Gap)
_SUBMISSION = TypeAdapter(Submission)


def gap_in(said: Submission) -> Gap | None:
    """What is left of a submission whose figure is not believed. None if it has no single figure."""
    if said.units is None or (said.empties, said.km, said.litres) != (None, None, None):
        return None
    kind: Kind
    match said.kind:
        case "handed" | "missed":
            return None
        case "back":
            kind = "returned"
        case "sold":
            kind = "delivered"
        case _:
            kind = said.kind
    place = said.station, said.truck, said.number, said.day, said.stop, said.extra
    return Gap(kind, said.units, *place, to=said.to, note=said.note)


def queried_by(question: Question) -> Gap | None:
    """The figure that the books doubt, if a held claim only asks whether it is really meant."""
    held, *alternatives = question.options
    if alternatives or not held["said"]:
        return None
    queried = _SUBMISSION.validate_python(held["said"][0])
    return gap_in(queried) if queried.confirmed else None


def gap_of(question: Question) -> Gap | None:
    """The figure that a question awaits, if any."""
    if question.figure is None:
        return None
    return _GAP.validate_python(question.figure)


class Conversation:
    """The state of a person's talk with the bot, as it stands when their message comes."""

    def __init__(self, turn: Turn) -> None:
        self._turn, self._db = turn, turn.depot.db
        self.question: Question | None = None
        self.thread: list[Utterance] = []
        self.is_quoting = False  # the message is a reply to a question, open or closed
        if turn.is_second_hand:  # an edit or a forwarded message may be of any age
            return
        if (quoted := _quoted_question(turn)) is None:
            self.question = self._standing_question()
            self.thread = self._standing_thread()
            return
        self.is_quoting = True
        if question := questions.by_id(self._db, turn.person.id, quoted):
            self.question = replace(question, asked_at=turn.sent_at, passed_over=False)  # as if just asked

    def _standing_question(self) -> Question | None:
        """Not one long forgotten, nor one that was asked while this message waited out an outage."""
        question = questions.awaited(self._db, self._turn.person.id)
        if question is None:
            return None
        lifetime = _LIFETIMES.get(question.kind, OVERNIGHT)
        return question if -CLOCK_SKEW <= self._age(question) <= lifetime else None

    def _age(self, question: Question) -> timedelta:
        sent_at = self._turn.sent_at
        if question.prompted_at and sent_at < question.asked_at:
            return sent_at - question.prompted_at
        return sent_at - question.asked_at

    def _standing_thread(self) -> list[Utterance]:
        """A thread outlives its ten minutes while the bot's reading of it is fresh and unanswered."""
        thread = conversations.thread(self._db, self._turn.person.id)
        if self.offered and self.question_age <= FRESH:
            return thread
        return [earlier for earlier in thread if abs(self._turn.sent_at - earlier.at) <= THREAD_LASTS]

    def awaits(self, *kinds: str) -> bool:
        """Whether the last thing asked still stands, and is of one of those kinds."""
        return self.question is not None and self.question.kind in kinds

    @property
    def dispatcher_asked(self) -> bool:
        """Whether the last to ask was a dispatcher, and not the bot."""
        if self._turn.is_edit:
            return self._was_an_answer()
        return self.awaits(*_BY_A_DISPATCHER)

    def _was_an_answer(self) -> bool:
        """A bare figure that went to the dispatcher does not become a count by being edited."""
        turn = self._turn
        return any(
            (remark.person, remark.at) == (turn.person.id, turn.sent_at) and remark.text.isdecimal()
            for remark in messages.remarks_since(self._db, turn.sent_at)
        )

    @property
    def offered(self) -> dict[str, Any] | None:
        """The reading that a yes would take, as its question holds it."""
        if self.question is None or not self.awaits("claim"):
            return None
        best: dict[str, Any] = self.question.options[0]
        return best if best.get("is_agreed") and self.takes_a_yes else None

    @property
    def takes_a_yes(self) -> bool:
        """Whether the last question stands, and a yes would answer it."""
        return self.question is not None and any("yes" in twins for twins in self.question.words)

    @property
    def gap(self) -> Gap | None:
        """The figure that is awaited, or the one that would put right a figure just queried."""
        if self.question is None:
            return None
        if not self.awaits("claim"):
            return gap_of(self.question)
        return queried_by(self.question) if self.question_age <= THREAD_LASTS else None

    @property
    def question_age(self) -> timedelta:
        """How long the question has stood. Once they have told something else, it is as if overnight."""
        if self.question is None or self.question.passed_over:
            return OVERNIGHT
        return self._age(self.question)

    def told(self) -> list[Statement]:
        """What stands of the thread and of their last report: all that a second thought may correct."""
        turn = self._turn
        if turn.is_second_hand or self.dispatcher_asked:
            return []
        if self.question and self.awaits("receipt") and not self.question.passed_over:
            return []  # it was asked since, so "no, 93" is its answer
        found = filing.last_told(turn.depot, turn.person.id, turn.sent_at - placing.SECOND_THOUGHTS)
        if found and self._has_tried_another_figure(found[-1]):
            return []
        for earlier in self.thread:
            found += journal.of_message(self._db, earlier.chat, earlier.message)
        by_id = {statement.id: statement for statement in found if not trips.is_brought_back(statement)}
        return [by_id[number] for number in sorted(by_id)]

    def _has_tried_another_figure(self, last: Statement) -> bool:
        """If a later message's figure was not stored, a second thought is about that one."""
        message = self._turn.message
        if message is None or last.message is None or last.chat != message.chat.id:
            return False
        later = messages.texts_between(self._db, last.chat, last.message, message.message_id)
        # A lone digit or two answered "which station?" or "which trip?".
        return any(re.search(r"\d", text) and len(text) > 2 for text in later)

    def note_answer_to_dispatcher(self) -> None:
        """What the dispatcher asked is answered, and in a few minutes a bare figure is a count again."""
        if self.question and self.awaits("dispatcher_question", "dispatcher_remark"):
            answered = replace(self.question, kind="dispatcher_answered", asked_at=self._turn.sent_at)
            questions.add(self._db, answered)

    def continue_with(self, text: str, own_figures: int) -> None:
        """Add this message to the thread. Call it last, since any question that is asked cuts the thread."""
        turn = self._turn
        if turn.message is None or turn.is_second_hand:
            return
        said = Utterance(turn.message.chat.id, turn.message.message_id, text, turn.sent_at, own_figures)
        conversations.put_thread(self._db, turn.person.id, [*self.thread, said][-LONGEST_THREAD:])


def _quoted_question(turn: Turn) -> int | None:
    """The id of the question that the message is a reply to, which the buttons under it give."""
    quoted = turn.message.reply_to_message if turn.message else None
    if quoted is None:
        return None
    taps = (Tap.decode(key.callback_data) for row in quoted.reply_markup.inline_keyboard for key in row)
    return next((tap.subject for tap in taps if tap and tap.action == "answer"), None)


def await_figure(turn: Turn, gap: Gap) -> None:
    """Read their next figure as the answer to a "how many?"."""
    _prompt(turn, "figure", [], gap.as_json())


def await_second_try(turn: Turn, gap: Gap) -> None:
    """They have denied a queried figure. The next may be the right one, or something else."""
    _prompt(turn, "declined", [], gap.as_json())


def await_arguments(turn: Turn, command: str) -> None:
    """Read their next message as the rest of this command."""
    _prompt(turn, "command", [{"command": command, "arguments": turn.arguments}], None)


def _prompt(turn: Turn, kind: str, options: Sequence[object], figure: dict[str, Any] | None) -> None:
    person = turn.person.id
    question = Question(
        person,
        kind,
        _prompt_topic(turn),
        list(options),
        turn.depot.now,
        figure=figure,
        prompted_at=turn.sent_at,
    )
    questions.add(turn.depot.db, question)


def _prompt_topic(turn: Turn) -> str:
    return f"prompt {turn.person.id}"


def drop_prompt(turn: Turn) -> None:
    """Stop waiting for a figure, or for the rest of a command."""
    questions.close(turn.depot.db, _prompt_topic(turn))


def cut_thread(turn: Turn) -> None:
    """Read their next message by itself."""
    conversations.put_thread(turn.depot.db, turn.person.id, [])


def move_on(turn: Turn) -> None:
    """They have told something new, so a later "yes" or figure answers nothing about their earlier words."""
    db, person = turn.depot.db, turn.person.id
    question = questions.awaited(db, person)
    if question is None or turn.is_edit:
        return
    if question.kind in _ABOUT_THEIR_WORDS:
        questions.lapse(db, person)
    else:
        questions.pass_over(db, person)
