"""A spreadsheet sent by a dispatcher: the bot asks what is unclear, shows the changes and waits for a yes."""

from dataclasses import asdict
from datetime import datetime
from typing import Any

from bot import mail
from bot.chat.command import Answer
from bot.chat.incoming import Document
from bot.chat.turn import Turn
from bot.depot import names
from bot.depot.state import Depot
from bot.importing import files, storing, wording
from bot.importing.changes import Changes, compare
from bot.importing.preview import describe
from bot.language import Refusal, _, joined, lines, spell
from bot.mail import Letter
from storage import tasks
from storage.people import Person
from storage.questions import Question
from storage.sheets import MOST_BYTES, Doubt, Sheets, Told
from storage.sheets.grid import key

Sent = dict[str, Any]  # the file, and all that has been answered about it


def template(turn: Turn) -> None:
    language = turn.person.language
    caption = _("Put your own stations and trucks in place of the examples, and send it back to me.")
    name = _("reparto-template.xlsx").render(language)
    mail.send_file(turn.depot, turn.person, name, files.template(language), caption)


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


def told_of(sent: Sent) -> Told:
    return Told(**sent.get("told", {}))


def _question(depot: Depot, person: Person, options: list[Sent]) -> Question:
    return Question(person.id, "import", f"import {options[0]['name']}", options, depot.now)


def ask(depot: Depot, person: Person, sent: Sent, doubt: Doubt) -> None:
    text, labels = wording.question(doubt)
    labels.append(wording.NEITHER)
    options = [
        sent | {"told": asdict(told_of(sent).answering(doubt, option))} for option in (*doubt.options, None)
    ]
    spelt = [key(spell(label, person.language)) for label in labels]
    typed = [[str(n), *([] if words.isdigit() else [words])] for n, words in enumerate(spelt, 1)]
    numbered = [joined(". ", pair) for pair in enumerate(labels, 1)]
    text = lines(joined(" ", ["📄", text]), *numbered, _("Tap one, or send its number."))
    mail.write_to(depot, person, mail.choice(depot, _question(depot, person, options), text, numbered, typed))


def answer_import(turn: Turn, _question: Question, sent: Sent) -> None:
    """A question that an earlier release left open was always the last one, whether to import."""
    tasks.add(turn.depot.db, "import", turn.person.id, **{"confirmed": "told" not in sent} | sent)


def finish_import(depot: Depot, person: Person, sent: Sent, sheets: Sheets) -> None:
    """A file is read again after each answer, the last of which confirms its changes."""
    if sheets.doubts and not sent.get("confirmed"):
        ask(depot, person, sent, sheets.doubts[0])
        return
    found = compare(depot, sheets, datetime.fromisoformat(sent["at"]))
    if sent.get("confirmed") or not found:
        storing.apply(depot, found, person.signature)
        storing.remember(depot, told_of(sent))
    if sent.get("confirmed"):
        letter = Letter(_("✅ {name} is imported.", name=names.clip(sent["name"])))
    else:
        letter = _offer(depot, person, sent, found) if found else Letter(describe(found))
    mail.write_to(depot, person, letter)


def _offer(depot: Depot, person: Person, sent: Sent, found: Changes) -> Letter:
    heading = _("📄 {name} would bring:", name=names.clip(sent["name"]))
    text = joined("\n\n", [heading, describe(found), _("Import it?")])
    confirmed, yes = sent | {"confirmed": True}, _("Yes, import it")
    if all(note.code != "told" for note in found.notes):
        return mail.yes_or_no(depot, _question(depot, person, [confirmed]), text, yes)
    question = _question(depot, person, [confirmed, sent | {"told": {"afresh": True}}])
    text = lines(text, _("Answer /yes or /no, or “columns” to choose them again."))
    typed = [["yes", "ok"], ["columns", "columnas"]]
    return mail.choice(depot, question, text, [yes, _("Choose the columns again")], typed)


ANSWERS: dict[str, Answer] = {"import": answer_import}
