"""The latest word of a day's plan to each driver and station, and whether it was given by telephone."""

from dataclasses import dataclass
from datetime import date, datetime

from storage.database import Database, columns
from storage.people import Post, Role


@dataclass(frozen=True)
class Briefing:
    id: int
    day: date
    role: Role
    subject: str
    written_at: datetime
    ends_at: datetime  # after this it is no news
    promised: int  # the cylinders of the post's stops that stood when it was written, made or not
    due: int  # those of them that were still to come
    is_change: bool  # an earlier one promised something
    phoned_at: datetime | None
    phoned_units: int | None  # what stood promised at that call

    @property
    def post(self) -> Post:
        return Post(self.role, self.subject)

    @property
    def topic(self) -> str:
        """Of its messages in the outbox."""
        return f"briefing {self.id}"


_BRIEFINGS = f"SELECT {columns(Briefing)} FROM briefings"


def of_post(db: Database, day: date, post: Post) -> Briefing | None:
    """The post's latest for that day."""
    sql = f"{_BRIEFINGS} WHERE day = ? AND role = ? AND subject = ?"
    return db.one(Briefing, sql, day, post.role, post.subject)


def by_topic(db: Database, topic: str) -> Briefing | None:
    """The one whose messages have that topic, unless it has been replaced."""
    kind, _space, number = topic.partition(" ")
    if kind != "briefing":
        return None
    return db.one(Briefing, f"{_BRIEFINGS} WHERE id = ?", number)


def standing(db: Database, now: datetime) -> list[Briefing]:
    """Those whose day is not over."""
    return db.all(Briefing, f"{_BRIEFINGS} WHERE ends_at > ? ORDER BY day, id", now)


def put(
    db: Database, day: date, post: Post, at: datetime, ends_at: datetime, promised: int, due: int
) -> Briefing:
    """Stores a post's briefing in place of its last for that day."""
    sql = "DELETE FROM briefings WHERE day = ? AND role = ? AND subject = ? RETURNING promised OR is_change"
    is_change = bool(db.value(sql, day, post.role, post.subject))
    values = (day, post.role, post.subject, at, ends_at, promised, due, is_change, None, None)
    marks = ", ".join("?" * len(values))
    number = db.value(f"INSERT INTO briefings VALUES (NULL, {marks}) RETURNING id", *values)
    return Briefing(number, *values)


def restate(db: Database, briefing: Briefing, promised: int, due: int) -> None:
    """Its messages have been written again, with these figures."""
    db.run("UPDATE briefings SET promised = ?, due = ? WHERE id = ?", promised, due, briefing.id)


def set_phoned(db: Database, briefing: Briefing, at: datetime | None, units: int | None) -> None:
    """Notes a call, or with None takes it back."""
    db.run("UPDATE briefings SET phoned_at = ?, phoned_units = ? WHERE id = ?", at, units, briefing.id)


def prune(db: Database, before: datetime) -> None:
    """Forgets those of days long over."""
    db.run("DELETE FROM briefings WHERE ends_at < ?", before)
