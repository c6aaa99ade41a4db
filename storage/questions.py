"""Open questions. Typed words answer only the last that was asked of a person; a button names its own."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from storage import conversations
from storage.database import Database, columns


@dataclass(frozen=True)
class Question:
    """Something asked of one person, by the bot or by a dispatcher."""

    person: int
    kind: str
    topic: str  # answering one question closes all on its topic
    options: list[Any]  # what each button stands for, "no" aside
    asked_at: datetime
    words: list[list[str]] = field(default_factory=list)  # each option's typed twins
    figure: dict[str, Any] | None = None  # what a bare number completes
    prompted_at: datetime | None = None  # when its cause was sent, if it can be answered unseen
    passed_over: bool = False  # they have since told something else, so a bare number is no answer


_QUESTIONS = f"SELECT {columns(Question)} FROM questions"


def add(db: Database, question: Question) -> int:
    """Put it in place of that person's earlier one on the topic, and return its id.

    It becomes the one that is awaited, unless only a button can answer it.
    """
    db.run("DELETE FROM questions WHERE person = ? AND topic = ?", question.person, question.topic)
    is_typed = bool(question.words or question.prompted_at or not question.options)
    if is_typed:
        lapse(db, question.person)
    return db.insert("questions", awaited=is_typed, **vars(question))


def ask_again(db: Database, question: Question, now: datetime) -> int:
    """Await an open question once more. Its buttons go on working. Returns its id."""
    lapse(db, question.person)
    sql = "UPDATE questions SET awaited = 1, passed_over = 0, asked_at = ? WHERE person = ? AND topic = ?"
    db.run(sql, now, question.person, question.topic)
    return int(db.value("SELECT id FROM questions WHERE person = ? AND awaited", question.person))


def by_id(db: Database, person: int, question_id: int) -> Question | None:
    """The question that a button names, if it is open and theirs."""
    return db.one(Question, f"{_QUESTIONS} WHERE person = ? AND id = ?", person, question_id)


def awaited(db: Database, person: int) -> Question | None:
    """The question that their typed words answer."""
    return db.one(Question, f"{_QUESTIONS} WHERE person = ? AND awaited", person)


def of_kind(db: Database, person: int, kind: str) -> list[Question]:
    """Their open questions of one kind, awaited or not."""
    return db.all(Question, f"{_QUESTIONS} WHERE person = ? AND kind = ? ORDER BY id", person, kind)


def pass_over(db: Database, person: int) -> None:
    """Note that they have told something else, and left the awaited question unanswered."""
    db.run("UPDATE questions SET passed_over = 1 WHERE person = ? AND awaited", person)
    need_plain_yes(db, person)


def need_plain_yes(db: Database, person: int) -> None:
    """A later message stands under the awaited question, so an "ok" may only acknowledge that."""
    if question := awaited(db, person):
        words = [[twin for twin in twins if twin != "ok"] for twins in question.words]
        db.run("UPDATE questions SET words = ? WHERE person = ? AND awaited", words, person)


def lapse(db: Database, person: int) -> None:
    """The talk has moved on: what they type next answers no question and continues no thread."""
    db.run("DELETE FROM questions WHERE person = ? AND json_array_length(options) = 0", person)
    db.run("UPDATE questions SET awaited = 0 WHERE person = ?", person)
    conversations.put_thread(db, person, [])


def start_afresh(db: Database, person: int) -> None:
    """Lapse their questions, and withdraw even the buttons under the bot's readings of their words."""
    lapse(db, person)
    db.run("DELETE FROM questions WHERE person = ? AND kind = 'claim'", person)


def close(db: Database, topic: str) -> None:
    """Close every person's question on a topic."""
    db.run("DELETE FROM questions WHERE topic = ?", topic)


def prune(db: Database, before: datetime) -> None:
    """Forget the questions that nobody has answered since then."""
    db.run("DELETE FROM questions WHERE asked_at < ?", before)
