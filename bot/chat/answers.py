"""Answers to the bot's questions: a tap, or the words that are a button's typed twin."""

import re
from typing import Any

from pydantic import TypeAdapter

from bot import mail
from bot.books.submissions import Submission
from bot.chat import claims
from bot.chat.claims import Claim
from bot.chat.command import Answer
from bot.chat.conversation import Conversation, await_figure, await_second_try, gap_of, queried_by
from bot.chat.office import commands as office
from bot.chat.turn import Turn
from bot.depot import names
from bot.language import Refusal, Text, _
from bot.mail import NO, Tap
from bot.parsing.words import fold
from bot.reading.deciding import talk_of
from storage import deliveries, questions
from storage.questions import Question

_SUBMISSION = TypeAdapter(Submission)
_YES_OR_NO = re.compile(r"^(?:no|si|yes) ")
_FILLER = re.compile(
    r"^(?:(?:es|fue|era|la|el|en|de|del|para|una|un|it|is|was|for|at|in|a|the|letra|letter) )+"
    r"| (?:entrega|camion|delivery|truck)$"
)


def _confirm_receipt(turn: Turn, _question: Question, option: dict[str, Any]) -> None:
    claims.submit(turn, Claim([_SUBMISSION.validate_python(option)], turn.source))


def _deny_receipt(turn: Turn, question: Question) -> None:
    """The dispatcher hears at once, since the figure may never follow."""
    gap = gap_of(question)
    assert gap is not None
    db = turn.depot.db
    about = {"station": names.label_of(db, gap.station or ""), "units": gap.units}
    loads = deliveries.of_day(db, gap.station or "", gap.day or turn.today)
    if lender := next((load.lender for load in loads if load.link == (gap.stop, gap.extra)), None):
        text = _(
            "⚖️ {station} says that the {units} lent by {lender} are not right, and has given no figure yet.",
            lender=names.label_of(db, lender),
            **about,
        )
    else:
        text = _(
            "⚖️ {station} says that the {units} marked by the driver are not right, "
            "and has given no figure yet.",
            **about,
        )
    mail.alert(turn.depot, text)
    await_figure(turn, gap)
    turn.reply(_("How many really arrived? Send the number, or 0 if none did."))


def _decline_claim(turn: Turn, question: Question) -> None:
    gap = queried_by(question)
    if gap and gap.kind != "count":
        await_second_try(turn, gap)
    turn.reply(_("All right, I have changed nothing."))


# A question is its own permission: it was asked of one person, and goes when that person is removed.
_ANSWERS: dict[str, Answer] = {"claim": claims.answer, "receipt": _confirm_receipt, **office.ANSWERS}
_DECLINES = {"claim": _decline_claim, "receipt": _deny_receipt, **office.DECLINES}


def tap(turn: Turn, tapped: Tap) -> None:
    """A button answers its own question, whatever has been asked since."""
    question = questions.by_id(turn.depot.db, turn.person.id, tapped.subject)
    if question is None or question.kind not in _ANSWERS or not NO <= tapped.choice < len(question.options):
        raise Refusal(_("That question is no longer open."))
    _answer(turn, question, tapped.choice)


def typed(turn: Turn, conversation: Conversation, text: str) -> bool:
    """Answer the last question if the text is one of its typed twins, or a no. Returns whether it was."""
    question = conversation.question
    if question is None or not question.words:
        return False
    talk, gist = talk_of(text), " ".join(re.findall(r"\w+", fold(text)))
    said = {talk, gist, _FILLER.sub("", _YES_OR_NO.sub("", gist))}
    for choice, twins in enumerate(question.words):
        if said.intersection(twins):
            _answer(turn, question, choice)
            return True
    if talk == "no":
        _answer(turn, question, NO)
    return talk == "no"


def _answer(turn: Turn, question: Question, choice: int) -> None:
    questions.close(turn.depot.db, question.topic)
    if choice != NO:
        _ANSWERS[question.kind](turn, question, question.options[choice])
    elif question.kind in _DECLINES:
        _DECLINES[question.kind](turn, question)
    else:
        turn.reply(_("All right, I have changed nothing."))


def nothing_asked(conversation: Conversation) -> Text:
    """What to say to a yes or a no that answers nothing."""
    if conversation.awaits("figure"):
        return _("That question needs a number.")
    if conversation.awaits(*_ANSWERS):
        return _("That question needs more than a yes. Tap one of its buttons, or type what it says.")
    return _("I have no question waiting for you. /help shows what you can send.")
