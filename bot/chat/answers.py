"""Answers to the bot's questions, by button or typed. A message is first read as one of these."""

import re
from dataclasses import replace
from datetime import timedelta
from typing import Any

from pydantic import TypeAdapter

from bot import mail
from bot.books import placing
from bot.books.submissions import Submission
from bot.chat import claims, station
from bot.chat.claims import Claim
from bot.chat.command import Answer
from bot.chat.office import commands as office
from bot.chat.turn import Turn
from bot.depot import names
from bot.language import Refusal, _
from bot.mail import NO, Tap
from bot.parsing import small_talk, station_talk
from bot.parsing.figures import normalised
from bot.parsing.vocabulary import FULL
from storage import network, questions
from storage.questions import Question

CLOCK_SKEW = timedelta(minutes=2)  # allowed between Telegram's clock and ours
TYPED_WITHIN = timedelta(hours=16)  # an evening's question can be answered in the morning
FRESH = timedelta(hours=1)  # so long, a bare figure is surely the answer
STALE = timedelta(hours=3)  # after this, only if it is the very figure that was asked about
MORE_THAN_ASKED = 1.25  # a larger figure may be the stock with the delivery in it

_STATEMENT = TypeAdapter(Submission)
_FILLER = re.compile(
    r"^(?:(?:es|fue|era|la|el|de|del|para|una|un|it|is|was|for|a|the) )+| (?:entrega|camion|delivery|truck)$"
)


def _answer_receipt(turn: Turn, _question: Question, option: dict[str, Any]) -> None:
    claims.submit(turn, Claim([_STATEMENT.validate_python(option)], turn.source))


# A question is its own permission: it was asked of one person, and goes when that person is removed.
_HANDLERS: dict[str, Answer] = {
    "count": claims.answer,
    "claim": claims.answer,
    "receipt": _answer_receipt,
    **office.ANSWERS,
}


def tap(turn: Turn, tapped: Tap) -> None:
    question = questions.by_id(turn.depot.db, turn.person.id, tapped.subject)
    if question is None or not NO <= tapped.choice < len(question.options):
        raise Refusal(_("That question is no longer open."))
    _answer(turn, question, tapped.choice)


def yes(turn: Turn) -> None:
    _commanded(turn, "yes")


def no(turn: Turn) -> None:
    _commanded(turn, "no")


def _commanded(turn: Turn, word: str) -> None:
    if not typed(turn, f"{word}, {turn.arguments}" if turn.arguments else word) and not typed(turn, word):
        raise nothing_asked(turn)


def nothing_asked(turn: Turn) -> Refusal:
    if (question := awaited(turn)) and question.words:
        return Refusal(
            _("That question needs more than a yes. Tap one of its buttons, or type what it says.")
        )
    return Refusal(_("I have no question waiting for you. /help shows what you can send."))


def awaited(turn: Turn) -> Question | None:
    """Not one long forgotten, nor one asked while this message waited out an outage."""
    question = questions.awaited(turn.depot.db, turn.person.id)
    return question if question and -CLOCK_SKEW <= turn.sent_at - question.asked_at <= TYPED_WITHIN else None


def typed(turn: Turn, text: str) -> bool:
    """Returns whether the text answered the last question."""
    if (question := awaited(turn)) is None:
        return False
    sort, gist = small_talk.sort_of(text), " ".join(re.findall(r"\w+", normalised(text)))
    rest = " ".join(re.findall(r"\w+", normalised(small_talk.after_yes_or_no(text)[1])))
    keys = {gist, _FILLER.sub("", rest), sort, station_talk.meaning_named(rest)}
    if question.kind == "receipt" and "received" in keys and sort is None:
        keys.add("yes")
    choice = next((n for n, words in enumerate(question.words) if keys.intersection(words)), None)
    if choice is None and sort == "no" and question.words:
        choice = NO
    if choice is not None:
        _answer(turn, question, choice)
        return True
    return question.kind == "receipt" and _receipt_figure(turn, question, text)


def _answer(turn: Turn, question: Question, choice: int) -> None:
    questions.close(turn.depot.db, question.topic)
    if choice != NO:
        _HANDLERS[question.kind](turn, question, question.options[choice])
    elif question.kind == "receipt":
        _denied(turn, question)
    elif question.kind in office.DECLINES:
        office.DECLINES[question.kind](turn, question)
    else:
        turn.reply(_("All right, I have changed nothing."))


def _denied(turn: Turn, question: Question) -> None:
    """The dispatcher hears at once, since the figure may never follow."""
    said = question.options[0]
    text = _(
        "⚖️ {station} says that the {units} marked by the driver are not right, and has given no figure yet.",
        station=names.label_of(turn.depot.db, said["station"]),
        units=said["units"],
    )
    mail.alert(turn.depot, text)
    questions.add(turn.depot.db, replace(question, options=[], words=[], figure=said, asked_at=turn.sent_at))
    turn.reply(_("How many really arrived? Send the number, or 0 if none did."))


def _receipt_figure(turn: Turn, question: Question, text: str) -> bool:
    """A figure after "did 26 arrive?". The later it comes, the likelier it is to be something else."""
    is_pointed, rest = small_talk.after_yes_or_no(text)
    reading, asked = (
        station_talk.read(rest, "received"),
        question.figure or next(iter(question.options), None),
    )
    if asked is None or [figure.meaning for figure in reading.sure] != ["received"] or reading.guesses:
        return False
    units, place = reading.sure[0].units, network.station(turn.depot.db, asked["station"])
    is_worded = any(guess.meaning == "received" for guess in station_talk.read(rest).guesses)
    if not (is_worded or is_pointed) and FULL.among(normalised(rest).split()):
        return False  # "69 llenos" is how a count is told
    is_its_own = units == asked["units"] or not question.words  # the very figure, or one that was asked for
    is_likely = is_its_own or units <= MORE_THAN_ASKED * asked["units"]
    age = turn.sent_at - question.asked_at if question.figure else TYPED_WITHIN  # the talk has moved on
    is_prompt = age <= (STALE if is_its_own else FRESH) and is_likely
    is_anothers = not is_its_own and placing.awaits(turn.depot, place.id, turn.today, units)
    if is_pointed or (is_its_own and is_worded) or (is_prompt and not is_worded and not is_anothers):
        _answer_receipt(turn, question, asked | {"units": units})
    elif is_worded or is_prompt:
        claims.submit(turn, Claim([Submission("received", units, place.id)], turn.source))
    elif age <= STALE or is_its_own:
        said = _STATEMENT.validate_python(asked | {"units": units})
        station.offer_figure(turn, [place], said if is_likely else Submission("count", units))
    else:
        return False
    return True
