"""An unknown command: most often a slip for a known one, or ordinary words after a stray slash."""

from difflib import SequenceMatcher

from bot.chat import commands, hearing
from bot.chat.command import Command
from bot.chat.reply import Reply
from bot.chat.turn import Turn
from bot.language import Refusal, _, lines

ALIKE, PLAINLY_MEANT, CLEAR_LEAD = 0.7, 0.75, 0.08  # likeness of names, from 0 to 1
_ONLY_SHOW = ("status", "route", "help", "history", "week")


def make_sense_of(turn: Turn, name: str) -> None:
    """Do what was plainly meant, if it only shows something or is said back with its figures."""
    likeness, spelling, lead = _nearest(turn, name)
    command = commands.BY_NAME.get(spelling)
    is_plain = likeness >= PLAINLY_MEANT and lead >= CLEAR_LEAD
    if command and is_plain and _is_safe(command):
        commands.run(turn, command)
        return
    if turn.arguments and hearing.tells_a_fact(turn, f"{name} {turn.arguments}"):
        hearing.hear(turn, f"{name} {turn.arguments}")
        return

    unknown = _("I do not know that command, and stored nothing.")
    if likeness >= ALIKE:
        raise Refusal(lines(unknown, _("Did you mean /{name}?", name=spelling)))
    if not turn.arguments or turn.has("dispatcher"):
        raise Refusal(lines(unknown, _("/help shows what you can send.")))
    reply = Reply(turn)
    reply.pass_on()
    reply.send()


def _is_safe(command: Command) -> bool:
    return command.tells_a_fact or command.english in (*_ONLY_SHOW, "confirm")


def _nearest(turn: Turn, name: str) -> tuple[float, str, float]:
    """The likeness and the spelling of their nearest command, and its lead over any other command."""
    scored = [
        (SequenceMatcher(None, name[:40], spelling).ratio(), spelling)
        for spelling, command in commands.BY_NAME.items()
        if turn.has(*command.about) and not command.acts_at_once
    ]
    if not scored:
        return 0.0, "", 0.0
    best, spelling = max(scored)
    rivals = [likeness for likeness, other in scored if commands.BY_NAME[other] != commands.BY_NAME[spelling]]
    return best, spelling, best - max(rivals, default=0.0)
