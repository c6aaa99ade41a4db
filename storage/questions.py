"""Questions that the bot has asked and that are still open."""

from dataclasses import dataclass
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


_QUESTIONS = f"SELECT {columns(Question)} FROM questions"


def add(db: Database, question: Question, takes_yes: bool) -> int:
    """It replaces that person's earlier question on the topic."""
    db.run("DELETE FROM questions WHERE person = ? AND topic = ?", question.person, question.topic)
    if takes_yes:
        db.run("UPDATE questions SET takes_yes = 0 WHERE person = ?", question.person)
    return db.insert("questions", takes_yes=takes_yes, **vars(question))


def by_id(db: Database, person: int, question_id: int) -> Question | None:
    return db.one(Question, f"{_QUESTIONS} WHERE person = ? AND id = ?", person, question_id)


def taking_yes(db: Database, person: int) -> Question | None:
    return db.one(Question, f"{_QUESTIONS} WHERE person = ? AND takes_yes", person)


def close(db: Database, topic: str) -> None:
    db.run("DELETE FROM questions WHERE topic = ?", topic)


def close_kind(db: Database, person: int, kind: str) -> None:
    db.run("DELETE FROM questions WHERE person = ? AND kind = ?", person, kind)


def prune(db: Database, before: datetime) -> None:
    db.run("DELETE FROM questions WHERE asked_at < ?", before)
