"""Book: every entry of a day, from the chat or the board, each of which can be taken back."""

from datetime import date, datetime
from typing import NamedTuple

from flask import Blueprint, request

from bot import mail
from bot.board import entries, visit
from bot.board.entries import Receipt
from bot.depot import BOARD
from bot.depot.calendar import DAY
from bot.depot.state import Depot
from bot.language import Text, _, joined
from bot.wording import changes as wording
from storage import people
from storage.ledger import journal
from storage.ledger.statements import Lost, Mark, Statement

pages = Blueprint("book", __name__)


class BookLine(NamedTuple):
    id: int
    at: datetime  # local
    place: Text
    what: Text
    author: Text | str


@pages.get("/book")
def show(receipt: Receipt | None = None) -> str:
    """Today's entries or yesterday's, the latest first."""
    depot = visit.depot()
    days = [depot.today - DAY, depot.today]
    day = days[0] if request.values.get("of") == days[0].isoformat() else depot.today
    return visit.page("book.html", days=days, day=day, lines=_lines(depot, day), receipt=receipt)


@pages.post("/book")
def enter() -> str:
    """Takes an entry back, or stores one of the depot's own figures."""
    return show(entries.act_on(visit.depot(), request.form))


def _lines(depot: Depot, day: date) -> list[BookLine]:
    told = journal.told_between(
        depot.db, mail.midnight_after(depot, day - DAY), mail.midnight_after(depot, day)
    )
    names = {person.id: person.name for person in people.everyone(depot.db)}

    def line(statement: Statement) -> BookLine:
        author: Text | str = names.get(statement.person or 0, statement.author)
        if statement.author == BOARD:
            author = _("This board")
        note = statement.note if isinstance(statement, Lost | Mark) else ""
        what = joined(" ", [wording.described(depot, statement), f"“{note}”" if note else None])
        at = depot.calendar.local(statement.told_at)
        return BookLine(statement.id, at, wording.place_of(depot, statement), what, author)

    return [line(statement) for statement in reversed(told)]
