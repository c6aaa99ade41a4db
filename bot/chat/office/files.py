"""A spreadsheet sent by a dispatcher: it shows its changes and waits for a yes."""

from datetime import datetime
from typing import Any

from bot import mail
from bot.chat.command import Answer
from bot.chat.incoming import Document
from bot.chat.turn import Turn
from bot.depot import names
from bot.depot.state import Depot
from bot.language import Refusal, _, joined
from bot.mail import Letter
from bot.sheets import importing
from storage import tasks
from storage.people import Person
from storage.questions import Question
from storage.sheets import MOST_BYTES, Sheets


def document(turn: Turn, file: Document) -> None:
    if file.file_size > MOST_BYTES:
        raise Refusal(_("That file is over 20 MB. Send only the sheets with stations, trucks or distances."))
    tasks.add(
        turn.depot.db,
        "import",
        turn.person.id,
        file=file.file_id,
        name=file.file_name,
        at=turn.sent_at.isoformat(),
    )


def _import_offer(depot: Depot, person: Person, sent: dict[str, Any], found: importing.Changes) -> Letter:
    if not found:
        return Letter(importing.describe(found))
    heading = _("📄 {name} would bring:", name=names.clip(sent["name"]))
    text = joined("\n\n", [heading, importing.describe(found), _("Import it?")])
    question = Question(person.id, "import", f"import {sent['name']}", [sent], depot.now)
    return mail.yes_or_no(depot, question, text, _("Yes, import it"))


def answer_import(turn: Turn, _question: Question, sent: dict[str, Any]) -> None:
    tasks.add(turn.depot.db, "import", turn.person.id, confirmed=True, **sent)


def finish_import(depot: Depot, person: Person, sent: dict[str, Any], sheets: Sheets) -> None:
    """A file is read twice: to show what it would change, and again once that is confirmed."""
    found = importing.compare(depot, sheets)
    if sent.get("confirmed"):
        importing.apply(depot, found, person.signature, datetime.fromisoformat(sent["at"]))
        letter = Letter(_("✅ {name} is imported.", name=names.clip(sent["name"])))
    else:
        letter = _import_offer(depot, person, sent, found)
    mail.write_to(depot, person, letter)


ANSWERS: dict[str, Answer] = {"import": answer_import}
