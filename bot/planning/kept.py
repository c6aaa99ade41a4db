"""A draft, and its keeping: the one that the dispatcher has seen is the one that goes out."""

from dataclasses import dataclass
from datetime import date, datetime

from pydantic import TypeAdapter, ValidationError

from bot.books import progress
from bot.depot.state import Depot
from bot.planning.day_plan import DayPlan
from bot.planning.loads import PickUp
from storage import drafts, plans, settings
from storage.choices import Choices
from storage.routes import NewTrip

Basis = tuple[int, int]  # the day's last revision, and the last entry in the change log

# The kinds of entry in the change log that leave a draft as good as it was.
_NO_BEARING = ("joined", "removed", "say", "station_phone", "truck_phone", "truck_driver")


@dataclass(frozen=True)
class Draft:
    """A plan, or a revision of one, that has been made and not yet issued."""

    day: date
    leaves_at: datetime
    ends_at: datetime
    day_plan: DayPlan
    kept: dict[str, dict[int, int]]  # by truck, the units of each stop that stays, by id
    trips: dict[str, list[NewTrip]]  # what follows them
    pick_ups: list[PickUp]
    reloaded: list[str]  # the trucks whose pick-ups are not those in force
    stranded: dict[str, int]  # by truck, the loads of trips that left and do not stay
    needs: dict[str, int] | None  # that it set out to meet; None if it is not meant to follow new counts
    urgent: list[str]  # the stations under one day of cover
    were_short: dict[str, int]  # by station, what the plan in force leaves unserved
    consumptions: dict[str, float]  # by truck, also of those that it takes off the road
    choices: Choices  # over a plan in force, they are stored only when it is sent
    swaps: dict[str, str]  # by truck, the one that takes over from it
    made_at: datetime
    basis: Basis
    begun: frozenset[int]  # the stops of the trips that were under way


_DRAFT = TypeAdapter(Draft)


def basis(depot: Depot, day: date) -> Basis:
    """What a draft rests on. It differs once a revision is issued or the dispatcher changes something."""
    return plans.last_revision(depot.db, day), settings.last_change(depot.db, but=_NO_BEARING)


def is_current(depot: Depot, draft: Draft) -> bool:
    """False if the day has moved on since the draft was made."""
    if basis(depot, draft.day) != draft.basis:
        return False
    return draft.begun == {
        stop.id for way in progress.of_fleet(depot, draft.day).values() for stop in way.stops
    }


def load(depot: Depot, day: date) -> Draft | None:
    """The day's kept draft. One of changes to a plan in force lapses as soon as that plan's day moves on."""
    if (document := drafts.last(depot.db, day)) is None:
        return None
    try:
        draft = _DRAFT.validate_json(document)
    except ValidationError:  # left by another release, and quickly made again
        return None
    if plans.in_force(depot.db, day):
        still_holds = is_current(depot, draft)
    else:
        still_holds = draft.basis[0] == plans.last_revision(depot.db, day)
    return draft if still_holds else None


def add(depot: Depot, draft: Draft) -> None:
    """Makes it the day's kept draft. Those before it stay, to undo to."""
    drafts.prune(depot.db, depot.today)
    drafts.add(depot.db, draft.day, _DRAFT.dump_json(draft))
