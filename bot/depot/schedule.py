"""Which day's plan is due, open for reports, or meant by a message."""

from datetime import date, datetime, timedelta
from typing import Literal

from bot.depot.state import Depot
from bot.language import Refusal, _
from storage import days, people, plans, settings
from storage.people import DISPATCHER

APPROVAL_ENDS = timedelta(minutes=30)  # before the departure: an absent dispatcher leaves no truck idle

CutoffStep = Literal["issue", "hold", "review"]


def note_first_run(depot: Depot) -> None:
    """Remembers when the bot first ran, so that no earlier cutoff counts as missed."""
    if settings.note(depot.db, "first_run") is None:
        settings.put_note(depot.db, "first_run", depot.now.isoformat())


def cutoff_due(depot: Depot) -> date | None:
    """A day whose cutoff has passed with work left. One from before the bot's first run was never missed."""
    calendar, now = depot.calendar, depot.now
    first_run = datetime.fromisoformat(settings.note(depot.db, "first_run") or now.isoformat())
    for day in filter(None, (calendar.running(now), calendar.coming(now))):
        if first_run < calendar.cutoff(day) <= now and cutoff_step(depot, day):
            return day
    return None


def cutoff_step(depot: Depot, day: date) -> CutoffStep | None:
    """What the cutoff has left to do: issue the plan, hold it for approval, or review one sent early."""
    if days.is_done(depot.db, day, "cutoff"):
        return None
    if issued := plans.in_force(depot.db, day):
        was_sent_early = issued.issued_at < depot.calendar.cutoff(day) <= depot.now < issued.leaves_at
        return "review" if was_sent_early else None
    can_wait = depot.settings.approval and depot.now < goes_out_at(depot, day)
    if can_wait and people.reachable(depot.db, DISPATCHER):
        return None if days.is_done(depot.db, day, "held") else "hold"
    return "issue"


def goes_out_at(depot: Depot, day: date) -> datetime:
    """When a plan that nobody has approved is issued all the same."""
    return depot.calendar.departure(day) - APPROVAL_ENDS


def is_held(depot: Depot, day: date) -> bool:
    """Whether its plan is made and waits for a dispatcher's yes."""
    is_settled = plans.in_force(depot.db, day) or days.is_done(depot.db, day, "cutoff")
    return days.is_done(depot.db, day, "held") and not is_settled


def open_day(depot: Depot) -> date:
    """The day of the plan that a report stored now will count for."""
    calendar = depot.calendar
    day = cutoff_due(depot) or calendar.coming(depot.now)
    while day == depot.planning or plans.in_force(depot.db, day) or is_held(depot, day):
        day = calendar.next_working(day)
    return day


def under_way(depot: Depot, at: datetime) -> date | None:
    """The day whose trucks are out at that moment."""
    return next((issue.day for issue in plans.unfinished(depot.db, at) if issue.leaves_at <= at), None)


def to_send(depot: Depot, at: datetime) -> date:
    """The day that an order to issue the plan, given at that moment, is about."""
    return cutoff_due(depot) or depot.calendar.coming(at)


def require_plannable(depot: Depot, day: date) -> None:
    """Refuses any day but today and the next: a later plan would rest on counts not yet taken."""
    now, calendar = depot.now, depot.calendar
    in_force = [issue.day for issue in plans.unfinished(depot.db, now)]
    if day not in (calendar.running(now), calendar.coming(now), *in_force):
        raise Refusal(
            _(
                "I cannot plan {day} now. The next departure is on {coming}.",
                day=day,
                coming=calendar.coming(now),
            )
        )
