"""What the dispatcher's commands share: ways of reading their arguments, and a few stock answers."""

from collections.abc import Callable, Container, Sequence
from datetime import date
from typing import NamedTuple

from bot import mail
from bot.chat.turn import Turn
from bot.depot import names
from bot.depot.state import Depot
from bot.language import Refusal, Text, _
from bot.parsing import words
from storage import plans
from storage.people import Person
from storage.sheets.values.phones import is_phone

OFF = frozenset(
    {"off", "out", "broken", "baja", "fuera", "roto", "averiado", "parado"}
    | {"close", "closed", "cerrar", "cerrado"}
)
ON = frozenset({"on", "back", "ok", "alta", "listo", "open", "reopen", "abrir", "abierto"})
RETIRE = frozenset({"retire", "retirar"})
RESTORE = frozenset({"restore", "restaurar", "reincorporar"})
AUTO = frozenset({"auto", *words.NOTHING})
_ADD = frozenset({"add", "new", "nuevo", "agregar", "anadir"})


class Setting(NamedTuple):
    subject: str
    field: str
    value: str


def subject_and_value(turn: Turn) -> tuple[str, str]:
    """The last word is the value, so that a name may have spaces."""
    subject, _space, value = turn.arguments.rpartition(" ")
    return subject.strip(), value


def field_and_value(turn: Turn, fields: Container[str], is_known: Callable[[str], bool]) -> Setting | None:
    """A name may itself hold a field's word, so a split that leaves a known name comes first."""
    splits = [
        Setting(" ".join(turn.words[:at]), words.fold(word), " ".join(turn.words[at + 1 :]))
        for at, word in enumerate(turn.words)
        if at and words.fold(word) in fields
    ]
    return min(splits, key=lambda split: not is_known(split.subject), default=None)


def is_addition(turn: Turn, is_known: Callable[[str], bool]) -> bool:
    """Unless the word is the start of a name, as in "Nuevo Vista Alegre"."""
    starts = (" ".join(turn.words[:length]) for length in range(1, len(turn.words)))
    return bool(turn.words) and words.fold(turn.words[0]) in _ADD and not any(map(is_known, starts))


def is_nothing(typed: str) -> bool:
    """Whether it is a word that clears a value."""
    return words.fold(typed) in words.NOTHING


def text_or_none(typed: str, how: Text) -> str | None:
    """The text, or None if it clears the value. With no text at all, it refuses with `how`."""
    if not typed:
        raise Refusal(how)
    return None if is_nothing(typed) else typed


def phone_or_none(typed: str) -> str | None:
    """A telephone number as typed, or None to clear one."""
    if is_nothing(typed):
        return None
    if not is_phone(typed):
        raise Refusal(_("That is not a phone number. Write all its digits, such as 555-0101, or none."))
    return typed


def typed_day(turn: Turn, typed: str) -> date | None:
    """The day that was typed, if any was. Refuses one that cannot be read."""
    if not typed:
        return None
    if day := words.calendar_day(typed, turn.depot.calendar.date_of(turn.sent_at)):
        return day
    raise Refusal(_("I cannot read that day. Write today, tomorrow, a weekday, or day/month like 25/12."))


def replan_hint(depot: Depot) -> Text | None:
    """A reminder that a change does not reach a plan that is out, if one is."""
    if not plans.unfinished(depot.db, depot.now):
        return None
    return _("The plan that is out has not changed. To apply this to it: /replan")


def dismissed(depot: Depot, removed: Sequence[Person]) -> Text | None:
    """Clears their menus, and names them."""
    for person in removed:
        mail.call_quietly(depot, person.id, "deleteMyCommands", scope={"type": "chat", "chat_id": person.id})
    named = names.listing(person.name for person in removed)
    return _("With no other post, and so removed: {names}.", names=named) if removed else None
