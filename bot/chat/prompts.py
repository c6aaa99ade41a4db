"""A command that came without its arguments, and the message that brings them.

Telegram sends a command that is shown in a message or the menu at one tap, bare.
"""

import re
from dataclasses import replace
from datetime import datetime

from bot.books.submissions import Submission
from bot.chat import answers, station
from bot.chat.addressing import own_stations
from bot.chat.command import Command
from bot.chat.commands import BY_NAME
from bot.chat.turn import Incomplete, Turn
from bot.language import Refusal
from bot.parsing import small_talk, station_talk
from bot.parsing.past_days import split_day
from bot.parsing.station_talk import Told
from bot.parsing.words import fold, whole_number
from storage import questions
from storage.questions import Question

_ASKS_FOR: dict[str, Told] = {"stock": "count", "received": "received", "empties": "empties", "lost": "lost"}
_TAKE_NOTHING = ("yes", "no", "undo", "confirm")


def forget(turn: Turn) -> None:
    questions.close(turn.depot.db, _topic(turn))


def await_the_rest(turn: Turn, command: Command, refusal: Refusal) -> None:
    if turn.arguments:
        lacks_something = isinstance(refusal, Incomplete) and command.tells_a_fact
    else:
        lacks_something = not (command.acts_at_once or command.english in _TAKE_NOTHING)
    if lacks_something and not turn.is_edit:
        begun = [
            {"command": command.english, "arguments": turn.arguments, "shown": turn.depot.now.isoformat()}
        ]
        questions.add(turn.depot.db, Question(turn.person.id, "command", _topic(turn), begun, turn.sent_at))


def complete(turn: Turn, text: str) -> bool:
    """Returns whether the text was the rest of the last command."""
    prompt = questions.last(turn.depot.db, turn.person.id)
    if prompt is None or prompt.kind != "command" or small_talk.sort_of(text):
        return False
    command = BY_NAME[prompt.options[0]["command"]]
    shown_at = datetime.fromisoformat(prompt.options[0]["shown"])  # after an outage, long after the tap
    age = turn.sent_at - (shown_at if shown_at <= turn.sent_at else prompt.asked_at)
    asked = _ASKS_FOR.get(command.english) if turn.has("station") else None
    if age > answers.FRESH:
        forget(turn)
        return age <= answers.STALE and _offers_both(turn, text, asked)
    if _is_something_else(split_day(fold(text), turn.today)[1], asked) or not turn.has(*command.about):
        forget(turn)
        return False
    try:
        with turn.depot.db.transaction():
            forget(turn)
            command.handler(replace(turn, arguments=f"{prompt.options[0]['arguments']} {text}".strip()))
    except Refusal:
        if turn.has("dispatcher") or not re.search(r"[^\W\d]", text):
            raise  # the prompt stands, for another try
        forget(turn)
        return False
    return True


def _offers_both(turn: Turn, text: str, asked: Told | None) -> bool:
    """After so long, a bare figure may be the answer or the day's count."""
    if asked is None or asked == "count" or (units := whole_number(text)) is None:
        return False
    station.offer_figure(turn, own_stations(turn), Submission(asked, units))
    return True


def _is_something_else(text: str, asked: Told | None) -> bool:
    if asked in (None, "count"):
        return asked is not None
    if station_talk.is_about_stock(re.findall(r"\w+", fold(text)), asked):
        return True
    return asked != "lost" and station_talk.read(text, asked).has_more


def _topic(turn: Turn) -> str:
    return f"command {turn.person.id}"
