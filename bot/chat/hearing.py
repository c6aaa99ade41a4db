"""What becomes of a message that the bot cannot act on, or not wholly."""

from enum import Enum, auto

from bot.chat.turn import Turn
from bot.language import Text, _, lines
from bot.news import remarks
from bot.wording.changes import what
from storage.messages import Remark


class Heard(Enum):
    WHOLLY = auto()
    PARTLY = auto()  # it was acted on, and says more that a person should read


def pass_on(turn: Turn, preamble: Text | None = None) -> None:
    if (message := turn.message) is None:
        return
    posts = [[post.role, post.subject] for post in turn.posts]
    attachment = message.message_id if message.holds == "media" and not turn.is_edit else None
    remark = Remark(turn.person.id, turn.person.name, posts, message.words, turn.sent_at, attachment)
    passed = (
        _("📨 I have passed your message on to the dispatcher.")
        if remarks.pass_on(turn.depot, remark)
        else _("📵 I cannot reach any dispatcher. If it is urgent, phone the depot.")
    )
    turn.reply(lines(preamble, passed))


def not_understood(turn: Turn) -> None:
    if turn.has("dispatcher"):
        said = _("I did not understand that, and stored nothing.")
        turn.reply(lines(said, _("/help shows what you can send."), still_stands(turn)))
    else:
        pass_on(turn, still_stands(turn))


def still_stands(turn: Turn) -> Text | None:
    """After an edit that could not be read."""
    if not (earlier := turn.earlier_facts):
        return None
    return _("What that message said still stands: {what}. /undo takes it back.", what=what(earlier[0]))
