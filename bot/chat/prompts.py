"""A command that came without its arguments, and the message that brings them.

Telegram sends a command that is shown in a message or the menu at one tap, bare.
"""

import re
from dataclasses import replace

from bot.chat import situations
from bot.chat.commands import BY_NAME
from bot.chat.conversation import Conversation, drop_prompt
from bot.chat.turn import Turn
from bot.language import Refusal
from bot.reading.deciding import decide, talk_of


def complete(turn: Turn, conversation: Conversation, text: str) -> bool:
    """Run the awaited command with the text as the rest of it. Returns whether that is what it was."""
    if conversation.question is None or not conversation.awaits("command") or not text or talk_of(text):
        return False
    (begun,) = conversation.question.options
    command = BY_NAME[begun["command"]]
    may_be_chatter = bool(re.search(r"[^\W\d]", text)) and not turn.has("dispatcher")
    takes_any_words = command.english == "skip" and may_be_chatter
    if not turn.has(*command.about) or (takes_any_words and _is_a_report_by_itself(turn, text)):
        drop_prompt(turn)
        return False
    try:
        with turn.depot.db.transaction():
            drop_prompt(turn)
            command.handler(replace(turn, arguments=f"{begun['arguments']} {text}".strip()))
    except Refusal:
        if not may_be_chatter:
            raise  # the prompt stands, for another try
        drop_prompt(turn)
        return False
    return True


def _is_a_report_by_itself(turn: Turn, text: str) -> bool:
    """So that "2 lista" after a tap on /skip is not taken for a stop and a reason."""
    situation = situations.of_writer(turn, text, turn.subjects("station"), turn.subjects("driver"))
    return bool(decide(text, situation).store)
