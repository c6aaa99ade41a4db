"""Figures that were phoned in and typed on the board. The books check and store them as for the chat."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import get_args

from werkzeug.datastructures import MultiDict
from werkzeug.exceptions import BadRequest

from bot.board.visit import Notice
from bot.books import filing
from bot.books.submissions import Change, Impossible, Kind, Source, Submission, Unsettled
from bot.depot import BOARD, names
from bot.depot.state import Depot
from bot.language import Refusal, Text, _, lines
from bot.news.changes import announce
from bot.parsing import words
from bot.wording import changes as wording
from bot.wording import doubts
from storage import deliveries
from storage.ledger import journal

NOBODY = 0  # no Telegram id. With no person at all, a count would pass for an imported one
MOST_NOTE_CHARACTERS = 200

Form = MultiDict[str, str]


@dataclass(frozen=True)
class Receipt:
    """What is shown under the form that was sent."""

    notice: Notice
    options: Sequence[tuple[str, Text]] = ()  # of a question: each answer's value and label
    undoes: Sequence[int] = ()  # the statements that it stored


def act_on(depot: Depot, form: Form) -> Receipt:
    """Stores what a form says, or takes back the statements that it names."""
    try:
        with depot.db.transaction():
            if "undo" in form:
                changes = _take_back(depot, form.getlist("undo", int))
                stored = []
            else:
                changes = _file(depot, _submission(depot, form), form.getlist("answer"))
                stored = [change.new.id for change in changes if change.new and not change.is_repeat]
            announce(depot, changes)
    except Unsettled as unsettled:
        question, labels = doubts.doubt(depot, unsettled)
        options = list(zip(_answers(unsettled), labels, strict=True))
        return Receipt(Notice("asking", lines(question, _("I have stored nothing yet."))), options)
    except Impossible as impossible:
        return Receipt(Notice("refused", doubts.obstacle(impossible)))
    except Refusal as refusal:
        return Receipt(Notice("refused", refusal.text))
    return Receipt(Notice("done", wording.stored(depot, changes)), undoes=stored)


def _take_back(depot: Depot, ids: Sequence[int]) -> list[Change]:
    standing = [statement for each in ids if (statement := journal.standing(depot.db, each % 2**63))]
    if not standing:
        raise Refusal(_("There is nothing to undo."))
    return filing.take_back(depot, standing)


def _submission(depot: Depot, form: Form) -> Submission:
    note = names.clip(form.get("note", ""), MOST_NOTE_CHARACTERS)
    kind, figure = _kind(form["kind"]), form.get("figure", "").strip()
    if "stop" in form and not figure:
        _require_skip(depot, form.get("stop", 0, int), note)
        units = 0
    else:
        units = _whole(figure)
    if kind == "sold" and not note:
        raise Refusal(_("Say who got them."))
    if form.get("station") == "":
        raise Refusal(_("Choose the station."))

    empties, km, litres = (form.get(name, "").strip() for name in ("empties", "km", "litres"))
    return Submission(
        kind,
        units,
        station=names.find_station(depot.db, form["station"]).id if "station" in form else None,
        truck=names.find_truck(depot.db, form["truck"]).id if "truck" in form else None,
        day=form.get("day", type=date.fromisoformat),
        stop=form.get("stop", type=int),
        note=note,
        empties=_whole(empties) if empties else None,
        km=_decimal(km) if km else None,
        litres=_decimal(litres) if litres else None,
    )


def _require_skip(depot: Depot, stop_id: int, reason: str) -> None:
    """A reason with no figure is a skip, unless it is likelier a figure in the wrong box, or a remark."""
    if not reason:
        raise Refusal(_("Type how many were delivered, or why the stop was not made."))
    if not any(map(str.isalpha, reason)):
        raise Refusal(_("“{typed}” is no reason. A figure goes in the box beside it.", typed=reason))
    stop = deliveries.stop(depot.db, stop_id % 2**63)
    if stop and stop.delivered:
        raise Refusal(
            _(
                "That stop has {units} on record. Type its figure beside the reason: 0 if it was not made.",
                units=stop.delivered,
            )
        )


def _kind(name: str) -> Kind:
    kinds: tuple[Kind, ...] = get_args(Kind)
    for kind in kinds:
        if kind == name:
            return kind
    raise BadRequest


def _whole(typed: str) -> int:
    """One plain figure and nothing else. With a space in it, it could be two."""
    typed = typed.strip()
    units = words.whole_number(typed)
    if units is None or " " in typed or not typed[0].isdecimal():
        raise Refusal(
            _("“{typed}” was not stored. Type a whole number, like this: 120", typed=names.clip(typed))
        )
    return units


def _decimal(typed: str) -> float:
    if (amount := words.decimal(typed)) is None:
        raise Refusal(_("“{typed}” was not stored. Type a number, like this: 42.5", typed=names.clip(typed)))
    return amount


def _file(depot: Depot, said: Submission, answers: Sequence[str]) -> list[Change]:
    """The books ask again each time, so an answer only counts while its question still stands."""
    source, left = Source(depot.now, BOARD, NOBODY), list(answers)
    while True:
        try:
            return filing.file(depot, said, source)
        except Unsettled as unsettled:
            options = dict(zip(_answers(unsettled), unsettled.options, strict=True))
            given = next((answer for answer in left if answer in options), None)
            if given is None:
                raise
            left.remove(given)
            said = options[given]


def _answers(unsettled: Unsettled) -> list[str]:
    return [
        f"{unsettled.doubt} {number} {option.day} {option.stop} {option.extra}"
        for number, option in enumerate(unsettled.options)
    ]
