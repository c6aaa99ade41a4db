"""Answers to the bot's questions, by button or typed."""

from collections.abc import Callable
from typing import Any

from bot.chat import controls, dispatcher, files, staff, station
from bot.chat.turn import CLOCK_SKEW, Turn
from bot.depot.mail import NO, Tap
from bot.language import Refusal, _
from storage import questions
from storage.questions import Kind, Question

# A question is its own permission: it was asked of one person, and goes when that person is removed.
_HANDLERS: dict[Kind, Callable[[Turn, Question, dict[str, Any]], None]] = {
    "count": station.answer_count,
    "replan": dispatcher.answer_replan,
    "day_off": dispatcher.answer_day_off,
    "import": files.answer_import,
    "place": controls.answer_place,
    "remove": staff.answer_remove,
}


def tap(turn: Turn, tapped: Tap) -> None:
    question = questions.by_id(turn.depot.db, turn.person.id, tapped.subject)
    if question is None or not NO <= tapped.choice < len(question.options):
        raise Refusal(_("That question is no longer open."))
    _answer(turn, question, tapped.choice)


def yes(turn: Turn) -> None:
    question = _latest(turn)
    if len(question.options) > 1:
        raise Refusal(_("That question has several answers. Tap one, or type it as the question says."))
    _answer(turn, question, 0)


def no(turn: Turn) -> None:
    _answer(turn, _latest(turn), NO)


def _latest(turn: Turn) -> Question:
    """A "yes" that waited out an outage cannot answer what was asked after it was sent."""
    if question := questions.latest(turn.depot.db, turn.person.id, turn.sent_at + CLOCK_SKEW):
        return question
    raise Refusal(_("I have no question waiting for you. /help shows what you can send."))


def _answer(turn: Turn, question: Question, choice: int) -> None:
    questions.close(turn.depot.db, question.topic)
    if choice == NO:
        turn.reply(_("All right, I have changed nothing."))
    else:
        _HANDLERS[question.kind](turn, question, question.options[choice])
