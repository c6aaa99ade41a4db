"""`/help` and Telegram's menu: the few commands of an ordinary day, and the rest by subject."""

from collections.abc import Sequence
from typing import NamedTuple

from bot import mail
from bot.chat.command import Command
from bot.chat.turn import Turn
from bot.language import LANGUAGES, Text, _, joined, lines
from bot.mail import Button, Letter, Tap
from bot.parsing.words import fold
from storage.people import Role


class HelpSubject(NamedTuple):
    """Commands that go together, by their English names."""

    word: Text  # that follows /help
    about: Text
    commands: str


_ORDINARY_DAY: dict[Role, str] = {
    "dispatcher": "status plan stock truck replan say",
    "station": "status stock received undo",
    "driver": "route confirm done skip back undo",
}
_SUBJECTS = (
    HelpSubject(
        _("planning"),
        _("change a plan, or see the week"),
        "plan replan send details move give swap trucks fuel depot week bulletin dayoff",
    ),
    HelpSubject(
        _("cylinders"),
        _("counts, deliveries, empties, losses and loans"),
        "stock received empties lost lent delivered filled yard undo",
    ),
    HelpSubject(
        _("trips"),
        _("a route, from loading to coming back"),
        "route confirm loaded done skip sold handed back",
    ),
    HelpSubject(
        _("register"), _("stations, trucks and people"), "station truck pin use template invite people remove"
    ),
    HelpSubject(_("reports"), _("how things stand, and how they went"), "status report history changes"),
    HelpSubject(_("other"), _("settings, language and the rest"), ""),  # all that no other subject names
)
_ALL = ("all", "todo", "todos")
FEW = 8  # so many further commands are listed at once, with no subjects


def show(turn: Turn, commands: Sequence[Command], opening: Text | None = None) -> None:
    """The first page. `commands` are those that the person may use."""
    everyday = {name for role, names in _ORDINARY_DAY.items() if turn.has(role) for name in names.split()}
    daily = [command for command in commands if command.english in everyday]
    rest = [command for command in commands if command.english not in {*everyday, "help"}]
    parts = [opening]
    if turn.has("station"):
        parts.append(_("Each day, send how many full cylinders you have. The number alone is enough: 120"))
    if turn.has("driver"):
        parts.append(_("After each stop, say what you left, in your own words: left 80 at stop 2"))
    parts.append(_listing(turn, daily))

    buttons = []
    if len(rest) <= FEW:
        parts.append(lines(_("Now and then:"), _listing(turn, rest)))
    else:
        subjects = [(n, subject) for n, subject in enumerate(_SUBJECTS) if _under(subject, rest)]
        rows = [joined(" – ", [_("/help {subject}", subject=s.word), s.about]) for _n, s in subjects]
        parts.append(lines(_("More, by subject:"), *rows))
        taps = [Button(subject.word, Tap("help", number)) for number, subject in subjects]
        buttons = [taps[start : start + 3] for start in range(0, len(taps), 3)]

    if turn.has("dispatcher"):
        parts.append(_("To load stations, trucks or distances, send the spreadsheet here."))
    else:
        parts.append(_("Anything else that you send, photos and voice notes too, goes to the dispatcher."))
        if turn.has("station"):
            parts.append(_("To set your station's place, share its location here (📎)."))
    turn.reply(Letter(joined("\n\n", parts), buttons))


def show_named(turn: Turn, commands: Sequence[Command]) -> None:
    """`/help [SUBJECT|COMMAND|all]`"""
    typed = fold(turn.arguments).lstrip("/")
    for number, subject in enumerate(_SUBJECTS):
        if any(typed == fold(subject.word.render(language)) for language in LANGUAGES):
            show_subject(turn, commands, number)
            return
    named = [command for command in commands if typed in (*_ALL, command.english, command.spanish)]
    if named:
        turn.reply(_listing(turn, named))
    else:
        show(turn, commands)


def show_subject(turn: Turn, commands: Sequence[Command], number: int) -> None:
    """One subject's commands, or the first page if it has none for this person."""
    subject = _SUBJECTS[number % len(_SUBJECTS)]
    if found := _under(subject, commands):
        turn.reply(_listing(turn, found))
    else:
        show(turn, commands)


def _under(subject: HelpSubject, commands: Sequence[Command]) -> list[Command]:
    if subject.commands:
        return [command for command in commands if command.english in subject.commands.split()]
    named = {name for other in _SUBJECTS for name in other.commands.split()}
    return [command for command in commands if command.english not in named]


def _listing(turn: Turn, commands: Sequence[Command]) -> Text:
    rows = []
    for command in commands:
        # With a space after its slash, a command is still read but cannot be sent by a slip of the finger.
        slash = "/ " if command.acts_at_once else "/"
        rows.append(joined(" – ", [slash + command.name(turn.person.language), command.help_for(turn)]))
    return lines(*rows)


def set_menu(turn: Turn, commands: Sequence[Command]) -> None:
    """Give Telegram this person's menu, in their language."""
    language, chat = turn.person.language, turn.person.id
    entries = [
        {"command": command.name(language), "description": about.render(language)}
        for command in commands
        if command.in_menu and not command.acts_at_once and (about := command.help_for(turn))
    ]
    scope = {"type": "chat", "chat_id": chat}
    mail.call_quietly(turn.depot, chat, "setMyCommands", commands=entries, scope=scope)
