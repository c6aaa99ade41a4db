"""Questions that the bot has asked and that are still open."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from storage.database import Database, columns


@dataclass(frozen=True)
class Question:
    person: int
    kind: str
    topic: str  # answering one question closes all on its topic
    options: list[Any]  # what each button stands for, "no" aside
    asked_at: datetime
    attachment: bytes | None = None
    words: list[list[str]] = field(default_factory=list)  # each option's typed twins
    figure: dict[str, Any] | None = None  # the option that a bare number completes


_QUESTIONS = f"SELECT {columns(Question)} FROM questions"


def add(db: Database, question: Question) -> int:
    """It replaces that person's earlier question on the topic. Typed text answers the last that takes any."""
    db.run("DELETE FROM questions WHERE person = ? AND topic = ?", question.person, question.topic)
    if is_awaited := bool(question.words or question.figure):
        db.run("UPDATE questions SET awaited = 0 WHERE person = ?", question.person)
    return db.insert("questions", awaited=is_awaited, **vars(question))


def by_id(db: Database, person: int, question_id: int) -> Question | None:
    return db.one(Question, f"{_QUESTIONS} WHERE person = ? AND id = ?", person, question_id)


def awaited(db: Database, person: int) -> Question | None:
    return db.one(Question, f"{_QUESTIONS} WHERE person = ? AND awaited", person)


def last(db: Database, person: int) -> Question | None:
    return db.one(Question, f"{_QUESTIONS} WHERE person = ? ORDER BY id DESC LIMIT 1", person)


def start_afresh(db: Database, person: int) -> None:
    """Something newer has been asked, so what they type answers none of their questions."""
    db.run("UPDATE questions SET awaited = 0 WHERE person = ?", person)
    db.run("DELETE FROM questions WHERE person = ? AND kind IN ('count', 'claim', 'command')", person)


def expect_no_figure(db: Database, person: int) -> None:
    """The talk has moved on, so their next bare number is a count again."""
    db.run("UPDATE questions SET figure = NULL WHERE person = ? AND figure IS NOT NULL", person)
    close_kind(db, person, "command")


def close(db: Database, topic: str) -> None:
    db.run("DELETE FROM questions WHERE topic = ?", topic)


def close_kind(db: Database, person: int, kind: str) -> None:
    db.run("DELETE FROM questions WHERE person = ? AND kind = ?", person, kind)


def prune(db: Database, before: datetime) -> None:
    db.run("DELETE FROM questions WHERE asked_at < ?", before)
