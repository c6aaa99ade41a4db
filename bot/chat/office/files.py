"""A spreadsheet sent by a dispatcher: the bot asks what is unclear, shows the changes and waits for a yes."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Any

from bot import mail
from bot.chat.command import Answer
from bot.chat.incoming import Document
from bot.chat.turn import Turn
from bot.depot import names
from bot.depot.state import Depot
from bot.importing import files, storing, wording
from bot.importing.batches import Batch, BatchReading, SentFile
from bot.importing.changes import Changes, compare
from bot.importing.preview import describe
from bot.language import Refusal, Text, _, joined, lines, ngettext, spell
from bot.mail import Letter
from storage import questions, tasks
from storage.people import Person
from storage.questions import Question
from storage.sheets import MOST_BYTES, Doubt, Told
from storage.sheets.grid import key

TOGETHER_WITHIN = timedelta(minutes=10)  # of an unanswered preview, a file joins those in it
MOST_FILES = 10  # as many as an album holds


def template(turn: Turn) -> None:
    """`/template`: sends a workbook to fill in."""
    language = turn.person.language
    caption = _("Put your own stations and trucks in place of the examples, and send it back to me.")
    name = _("reparto-template.xlsx").render(language)
    mail.send_file(turn.depot, turn.person, name, files.template(language), caption)


def document(turn: Turn, document: Document) -> None:
    """Queues a file to be read, along with any others that came just before it."""
    if document.file_size > MOST_BYTES:
        raise Refusal(_("That file is over 20 MB. Send only the sheets with stations, trucks or distances."))
    db, person = turn.depot.db, turn.person.id
    file = SentFile(file=document.file_id, name=document.file_name, at=turn.sent_at)

    for task in tasks.waiting(db):
        if task.kind != "import" or task.person != person:
            continue
        unread = Batch.stored_as(task.details)
        if not unread.confirmed and len(unread.files) < MOST_FILES:
            tasks.add(db, "import", person, **unread.but(files=[*unread.files, file]).details)
            tasks.finish(db, task.id)  # only now, or the new task could be given its id
            return
    tasks.add(db, "import", person, **_begun_with(turn, file).details)


def _begun_with(turn: Turn, file: SentFile) -> Batch:
    """A batch that carries on from an unanswered one. A file of the same name is a correction of the old."""
    open_questions = questions.of_kind(turn.depot.db, turn.person.id, "import")
    if not open_questions or turn.sent_at - open_questions[-1].asked_at > TOGETHER_WITHIN:
        return Batch(topic=f"import {turn.person.id} {file.file}", files=[file])
    asked = Batch.stored_as(open_questions[-1].options[0])
    earlier = [old for old in asked.files if old.name != file.name][-MOST_FILES:]
    is_settled = asked.confirmed and earlier == asked.files  # a question's options hold answers not yet given
    return Batch(topic=asked.topic, files=[file], earlier=earlier, told=asked.told if is_settled else Told())


def answer_import(turn: Turn, _question: Question, option: dict[str, Any]) -> None:
    """Has the files read again with one more answer, the last of which is the yes."""
    batch = Batch.stored_as(option)
    if "told" not in option:  # format 1 asked nothing but whether to import
        batch = batch.but(confirmed=True)
    tasks.add(turn.depot.db, "import", turn.person.id, **batch.details)


def finish_import(depot: Depot, person: Person, reading: BatchReading) -> None:
    """Takes the next step with files that have been read: asks, shows their changes, or stores them."""
    batch, outcome = reading.batch, reading.outcome
    if reading.set_aside:
        said = _("I have set aside {names}, since the newer file differs.", names=_names(reading.set_aside))
        mail.write_to(depot, person, Letter(said))
    if isinstance(outcome, Doubt):
        mail.write_to(depot, person, _ask(depot, person, batch, outcome))
        return
    changes = compare(depot, outcome, batch.sent_at)
    if changes and not batch.confirmed:
        mail.write_to(depot, person, _offer(depot, person, batch, changes))
        return

    storing.apply(depot, changes, person.signature)
    storing.remember(depot, batch.told)
    questions.close(depot.db, batch.topic)
    if batch.confirmed:
        count, named = len(batch.files), _names(batch.files)
        said = ngettext("✅ {names} is imported.", "✅ {names} are imported.", count, names=named)
    else:
        said = describe(changes)
    mail.write_to(depot, person, Letter(said))


def _names(sent: Sequence[SentFile]) -> Text:
    return joined(", ", [names.clip(file.name) for file in sent])


def _question(depot: Depot, person: Person, options: Sequence[Batch]) -> Question:
    return Question(person.id, "import", options[0].topic, [batch.details for batch in options], depot.now)


def _ask(depot: Depot, person: Person, batch: Batch, doubt: Doubt) -> Letter:
    text, labels = wording.question(doubt)
    labels.append(wording.NEITHER)
    options = [batch.but(told=batch.told.answering(doubt, option)) for option in (*doubt.options, None)]
    typed = []
    for number, label in enumerate(labels, 1):
        words = key(spell(label, person.language))
        typed.append([str(number)] if words.isdigit() else [str(number), words])
    numbered = [joined(". ", pair) for pair in enumerate(labels, 1)]
    text = lines(joined(" ", ["📄", text]), *numbered, _("Tap one, or send its number."))
    return mail.choice(depot, _question(depot, person, options), text, numbered, typed)


def _offer(depot: Depot, person: Person, batch: Batch, changes: Changes) -> Letter:
    count, named = len(batch.files), _names(batch.files)
    heading = ngettext("📄 {names} would bring:", "📄 {names} would bring:", count, names=named)
    text = joined("\n\n", [heading, describe(changes), _("Import it?")])
    confirmed, yes = batch.but(confirmed=True), _("Yes, import it")
    if all(note.code != "told" for note in changes.notes):
        return mail.yes_or_no(depot, _question(depot, person, [confirmed]), text, yes)
    question = _question(depot, person, [confirmed, batch.but(told=Told(afresh=True))])
    text = lines(text, _("Answer /yes or /no, or “columns” to choose them again."))
    typed = [["yes", "ok"], ["columns", "columnas"]]
    return mail.choice(depot, question, text, [yes, _("Choose the columns again")], typed)


ANSWERS: dict[str, Answer] = {"import": answer_import}
