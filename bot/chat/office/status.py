"""The dispatcher's `/status`: about ten lines, with the rest one tap away."""

from bot.chat.turn import Turn
from bot.language import _, lines
from bot.mail import Button, Letter, Tap
from bot.parsing.words import fold
from bot.wording import status


def show(turn: Turn) -> None:
    """`/status [all]`"""
    whole, summary = status.of_depot(turn.depot)
    if summary is None or fold(turn.arguments) in ("all", "todo", "todos"):
        turn.reply(whole)
        return
    text = lines(summary, _("For every station and truck: /status all"))
    turn.reply(Letter(text, [[Button(_("Show all"), Tap("status"))]]))


def show_all(turn: Turn, _tap: Tap) -> None:
    """The button under the summary."""
    turn.reply(status.of_depot(turn.depot).whole)
