"""Answers to the bot's questions, by button or typed."""

from datetime import timedelta

from bot.chat import station
from bot.chat.command import Answer
from bot.chat.office import commands as office
from bot.chat.turn import Turn
from bot.language import Refusal, Text, _
from bot.mail import NO, Tap
from storage import questions
from storage.questions import Question

CLOCK_SKEW = timedelta(minutes=2)  # allowed between Telegram's clock and ours
TYPED_WITHIN = timedelta(hours=12)

# A question is its own permission: it was asked of one person, and goes when that person is removed.
_HANDLERS: dict[str, Answer] = {
    "count": station.answer_count,
    "receipt": station.answer_receipt,
    **office.ANSWERS,
}
_DECLINED: dict[str, Text] = {
    "receipt": _("Send /received and how many really arrived, like this: /received 80")
}


def tap(turn: Turn, tapped: Tap) -> None:
    question = questions.by_id(turn.depot.db, turn.person.id, tapped.subject)
    if question is None or not NO <= tapped.choice < len(question.options):
        raise Refusal(_("That question is no longer open."))
    _answer(turn, question, tapped.choice)


def yes(turn: Turn) -> None:
    _answer(turn, _last_asked(turn), 0)


def no(turn: Turn) -> None:
    _answer(turn, _last_asked(turn), NO)


def _last_asked(turn: Turn) -> Question:
    """A "yes" is not for a question long forgotten, nor for one asked while it waited out an outage."""
    question = questions.taking_yes(turn.depot.db, turn.person.id)
    if question and -CLOCK_SKEW <= turn.sent_at - question.asked_at <= TYPED_WITHIN:
        return question
    raise Refusal(_("I have no question waiting for you. /help shows what you can send."))


def _answer(turn: Turn, question: Question, choice: int) -> None:
    questions.close(turn.depot.db, question.topic)
    if choice == NO:
        turn.reply(_DECLINED.get(question.kind, _("All right, I have changed nothing.")))
    else:
        _HANDLERS[question.kind](turn, question, question.options[choice])
