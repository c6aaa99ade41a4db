"""Learning what a person's own form of report means, and unlearning it when they take it back."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from bot.chat.turn import Turn
from bot.reading import habits
from bot.reading.facts import Fact
from bot.reading.situation import Habit
from storage import conversations, messages
from storage.conversations import Utterance
from storage.ledger.statements import Statement

_IN_A_REPORT = {"count", "empties", "received", "lost"}


@dataclass(frozen=True)
class Lesson:
    """The habit that a reading shows, should its writer confirm it."""

    shape: str
    habit: Habit


def lesson_in(text: str, facts: Sequence[Fact]) -> Lesson | None:
    """None unless the facts are plainly the text's figures, and a report of one station."""
    kinds = [fact.kind for fact in facts]
    if not set(kinds) <= _IN_A_REPORT or len(set(kinds)) < len(kinds):
        return None
    if len({fact.station for fact in facts} - {None}) > 1:
        return None
    habit = habits.learned(text, facts)
    return Lesson(habits.shape(text), habit) if habit else None


def learn(turn: Turn, lesson: Lesson, message: int | None) -> None:
    """Keep a habit. Taking that message back unlearns it."""
    conversations.learn(turn.depot.db, turn.person.id, lesson.shape, lesson.habit, message)


def learn_from_plain_words(
    turn: Turn, thread: Sequence[Utterance], told_before: Sequence[Fact], told_now: Sequence[Fact]
) -> None:
    """Learn the form of an earlier message whose figures have been told again, in one message or several."""
    for earlier in thread:
        written = habits.figures(earlier.text)
        if not any(fact.units in written for fact in told_now):
            continue
        by_kind = {fact.kind: fact for fact in (*told_before, *told_now) if fact.units in written}
        repeated = list(by_kind.values())
        # With fewer, a figure would be dropped unasked on every later evening.
        if not earlier.own_figures or len(repeated) < earlier.own_figures:
            continue
        if (lesson := lesson_in(earlier.text, repeated)) and turn.message:
            learn(turn, lesson, turn.message.message_id)


def unlearn(turn: Turn, taken_back: Iterable[Statement]) -> None:
    """Forget the habits by which those statements were read, or which they taught."""
    for statement in taken_back:
        if statement.person == turn.person.id and statement.chat and statement.message:
            unlearn_message(turn, statement.chat, statement.message)


def unlearn_message(turn: Turn, chat: int, message: int) -> None:
    """Forget the habit of one of their messages. For an edit, call it before the new text is kept."""
    text = messages.last_text(turn.depot.db, chat, message) or ""
    conversations.unlearn(turn.depot.db, turn.person.id, habits.shape(text), message)
