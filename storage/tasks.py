"""Slow work that somebody asked for in the chat. It outlives a power cut."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from storage.database import Database, columns

Ending = Callable[[], object]  # what a task writes, in the transaction that also removes it


@dataclass(frozen=True)
class Task:
    id: int
    kind: str
    person: int
    details: dict[str, Any]
    attempts: int


def add(db: Database, kind: str, person: int, **details: object) -> None:
    """Asking again for what is still waiting to start adds nothing."""
    same = "SELECT 1 FROM tasks WHERE kind = ? AND person = ? AND details = ? AND attempts = 0"
    if not db.value(same, kind, person, details):
        db.insert("tasks", kind=kind, person=person, details=details)


def waiting(db: Database) -> list[Task]:
    """The tasks that have not ended, oldest first."""
    return db.all(Task, f"SELECT {columns(Task)} FROM tasks ORDER BY id")


def count_attempt(db: Database, task_id: int) -> None:
    """Notes one more start, so that a task that brings the bot down is given up in the end."""
    db.run("UPDATE tasks SET attempts = attempts + 1 WHERE id = ?", task_id)


def finish(db: Database, task_id: int) -> bool:
    """Removes a task. False if it was gone already."""
    return bool(db.run("DELETE FROM tasks WHERE id = ?", task_id))
