"""What is remembered of each person's talk: the thread of their latest messages, and their habits."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from storage.database import Database, columns


@dataclass(frozen=True)
class Utterance:
    """One message of a thread."""

    chat: int
    message: int
    text: str
    at: datetime
    own_figures: int = 0  # how many facts it seemed to tell, if it is in a form of the writer's own


def thread(db: Database, person: int) -> list[Utterance]:
    """Oldest first."""
    return db.all(Utterance, f"SELECT {columns(Utterance)} FROM threads WHERE person = ? ORDER BY id", person)


def put_thread(db: Database, person: int, utterances: Sequence[Utterance]) -> None:
    """Replace the whole of their thread."""
    db.run("DELETE FROM threads WHERE person = ?", person)
    for utterance in utterances:
        db.insert("threads", person=person, **vars(utterance))


def habits(db: Database, person: int) -> dict[str, tuple[Any, ...]]:
    """What each figure tells, by the shape of the message."""
    rows = db.rows("SELECT shape, kinds FROM habits WHERE person = ?", person)
    return {shape: tuple(kinds) for shape, kinds in rows}


def learn(db: Database, person: int, shape: str, kinds: Sequence[str | None], message: int | None) -> None:
    """Keep a habit, with the message that showed what it means."""
    db.upsert("habits", "person, shape", person=person, shape=shape, kinds=list(kinds), message=message)


def unlearn(db: Database, person: int, shape: str, message: int) -> None:
    """Forget the habit of that shape, and any that the message taught."""
    db.run("DELETE FROM habits WHERE person = ? AND (shape = ? OR message = ?)", person, shape, message)
