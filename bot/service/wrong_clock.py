"""Telling the dispatchers of a wrong clock, and taking back what one has stored."""

from datetime import datetime, timedelta

from bot import mail
from bot.depot import clock
from bot.depot.state import Depot
from bot.language import _
from bot.planning import issue
from bot.wording.clock import wrong_by
from storage import people, plans, settings
from storage.ledger import journal
from storage.people import DISPATCHER


def warning_due(depot: Depot) -> bool:
    """Whether the dispatchers, if any has joined, have yet to be told that the clock is far out."""
    known = clock.last_known(depot.db)
    if known.told or abs(known.difference) <= clock.MUCH:
        return False
    return bool(people.reachable(depot.db, DISPATCHER))


def warn(depot: Depot) -> None:
    """Tells the dispatchers that the computer's clock is wrong, and notes that they have been told."""
    difference = clock.last_known(depot.db).difference
    clock.remember(depot.db, difference, told=True)
    text = _(
        "🕒 The computer's clock is {wrong}. I am working by Telegram's time, so plans are not affected. "
        "Please have its date, time and time zone checked.",
        wrong=wrong_by(difference),
    )
    mail.alert(depot, text)


def move_first_run(depot: Depot, by: timedelta) -> None:
    """Shifts the bot's first run with the clock, never into the future: it would hold back cutoffs."""
    if noted := settings.note(depot.db, "first_run"):
        first_run = datetime.fromisoformat(noted)
        if (moved := min(first_run + by, depot.now)) != first_run:
            settings.put_note(depot.db, "first_run", moved.isoformat())


def take_back_the_future(depot: Depot) -> None:
    """Undoes what was done while the clock ran ahead.

    Only with Telegram's word on the time. The next departure's plan stays: its drivers have it.
    """
    coming = depot.calendar.coming(depot.now)
    for plan in plans.since(depot.db, coming + timedelta(days=1)):
        if plan.issued_at > depot.now + clock.MUCH:
            issue.cancel(depot, plan.day)
            text = _(
                "🕒 I have withdrawn a plan for {day} of {year}, made while the computer's date was wrong. "
                "Tell any driver who got that route to ignore it.",
                day=plan.day,
                year=plan.day.year,
            )
            mail.alert(depot, text)
    journal.bring_back(depot.db, depot.now)
    plans.reopen_days_after(depot.db, coming)
