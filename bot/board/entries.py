"""Figures that were phoned in, typed into the list of stations. The books check them as for the chat."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from flask import Blueprint, abort, request

from bot.board import cover, stations, visit
from bot.board.visit import Notice
from bot.books import filing
from bot.books.submissions import Change, Impossible, Kind, Source, Submission, Unsettled
from bot.depot import BOARD, names
from bot.depot.state import Depot
from bot.language import Refusal, Text, _, lines
from bot.news.changes import announce
from bot.parsing.words import whole_number
from bot.wording import changes as wording
from storage.ledger import journal

NOBODY = 0  # no Telegram id. With no person at all, a count would pass for an imported one

_KINDS: tuple[Kind, ...] = ("count", "empties", "delivered")

pages = Blueprint("entries", __name__)


@dataclass(frozen=True)
class Answer:
    notice: Notice
    options: list[tuple[str, Text]] = field(default_factory=list)  # of a question: its value and label
    undoes: int | None = None  # the fact that can be taken back


@pages.post("/stations/enter")
def enter() -> str:
    depot, station = visit.depot(), stations.named()
    kind = next((kind for kind in _KINDS if kind == request.form["kind"]), None) or abort(400)
    try:
        said = Submission(kind, _units(request.form["figure"]), station.id)
        with depot.db.transaction():
            announce(depot, changes := _file(depot, said, request.form.getlist("answer")))
        answer = Answer(Notice("done", wording.stored(depot, changes)), undoes=_new_fact(changes))
    except Unsettled as unsettled:
        asking, labels = wording.doubt(depot, unsettled)
        options = list(zip(_answers(unsettled), labels, strict=True))
        answer = Answer(Notice("asking", lines(asking, _("I have stored nothing yet."))), options)
    except Impossible as impossible:
        answer = Answer(Notice("refused", wording.obstacle(impossible)))
    except Refusal as refusal:
        answer = Answer(Notice("refused", refusal.text))
    return _row(answer)


@pages.post("/stations/undo")
def undo() -> str:
    depot, station = visit.depot(), stations.named()
    with depot.db.transaction():
        fact = journal.standing(depot.db, request.form.get("fact", 0, int) % 2**63)
        if not (fact and fact.person == NOBODY and filing.restated(fact, 0).station == station.id):
            return _row(Answer(Notice("refused", _("There is nothing to undo."))))
        announce(depot, changes := filing.strike(depot, [fact]))
    return _row(Answer(Notice("done", wording.stored(depot, changes))))


def _row(answer: Answer) -> str:
    return stations.listing([cover.of_station(visit.depot(), stations.named(), visit.depot().now)], answer)


def _units(typed: str) -> int:
    if (units := whole_number(typed)) is not None:
        return units
    raise Refusal(_("“{typed}” was not stored. Type a whole number, like this: 120", typed=names.clip(typed)))


def _file(depot: Depot, said: Submission, answers: Sequence[str]) -> list[Change]:
    """The books ask again each time, so an answer only counts while its question still stands."""
    source, left = Source(depot.now, BOARD, NOBODY), list(answers)
    while True:
        try:
            return filing.file(depot, said, source)
        except Unsettled as unsettled:
            options = dict(zip(_answers(unsettled), unsettled.options, strict=True))
            if (given := next((answer for answer in left if answer in options), None)) is None:
                raise
            left.remove(given)
            said = options[given]


def _answers(unsettled: Unsettled) -> list[str]:
    return [f"{unsettled.doubt} {o.day} {o.stop} {o.extra} {o.at}" for o in unsettled.options]


def _new_fact(changes: Sequence[Change]) -> int | None:
    """To strike a correction would leave no word at all, so that is put right by typing again."""
    return next((change.new.id for change in changes if change.new and not change.old), None)
