"""Who belongs to the depot, in which posts, and the invitations that are still open."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from storage.database import Database, columns

Role = Literal["dispatcher", "station", "driver"]


@dataclass(frozen=True)
class Person:
    id: int
    name: str
    language: Literal["es", "en"]
    language_chosen: bool = False
    blocked: bool = False

    @property
    def signature(self) -> str:
        return f"{self.name} ({self.id})"


@dataclass(frozen=True)
class Post:
    role: Role
    subject: str = ""  # the station or the truck


DISPATCHER = Post("dispatcher")


def person(db: Database, person_id: int) -> Person | None:
    return db.one(Person, f"SELECT {columns(Person)} FROM people WHERE id = ?", person_id)


def everyone(db: Database) -> list[Person]:
    return db.all(Person, f"SELECT {columns(Person)} FROM people ORDER BY name, id")


def put(db: Database, person: Person) -> None:
    db.upsert("people", "id", **vars(person))


def remove(db: Database, person_id: int) -> None:
    """Their posts, questions, tasks and unused invitations go with them."""
    db.run("DELETE FROM people WHERE id = ?", person_id)


def posts(db: Database, person_id: int) -> list[Post]:
    """The posts that a person holds, in the order in which they took them."""
    return db.all(Post, "SELECT role, subject FROM posts WHERE person = ? ORDER BY rowid", person_id)


def appoint(db: Database, person_id: int, post: Post) -> None:
    """Gives a person a post, beside any others that they hold."""
    db.run("INSERT OR IGNORE INTO posts VALUES (?, ?, ?)", person_id, post.role, post.subject)


def release(db: Database, person_id: int, post: Post) -> None:
    """Ends one of a person's posts."""
    db.run(
        "DELETE FROM posts WHERE person = ? AND role = ? AND subject = ?", person_id, post.role, post.subject
    )


def reachable(db: Database, post: Post) -> list[Person]:
    """The holders of a post who have not blocked the bot."""
    holders = "SELECT person FROM posts WHERE role = ? AND subject = ?"
    sql = f"SELECT {columns(Person)} FROM people WHERE id IN ({holders}) AND NOT blocked"
    return db.all(Person, sql, post.role, post.subject)


def add_invitation(db: Database, digest: str, post: Post, expires_at: datetime, inviter: int | None) -> None:
    db.insert("invitations", digest=digest, expires_at=expires_at, inviter=inviter, **vars(post))


def take_invitation(db: Database, digest: str, at: datetime) -> Post | None:
    """Uses up an invitation, and returns its post. None if it is unknown or has expired."""
    sql = "DELETE FROM invitations WHERE digest = ? AND expires_at >= ? RETURNING role, subject"
    return db.one(Post, sql, digest, at)
