"""The day's small timed jobs. Each asks the database whether it is due, so restarts change nothing."""

from collections.abc import Callable, Iterator
from datetime import date, datetime, timedelta
from functools import partial

from bot import mail
from bot.books import progress, stock
from bot.depot import names
from bot.depot.calendar import DAY
from bot.depot.state import Depot
from bot.language import _, lines
from bot.mail import Letter
from bot.news import remarks
from bot.planning import desk
from bot.review import period
from bot.service import report_task
from bot.wording import day_end, notices
from storage import briefings, days, inbox, messages, outbox, people, plans, questions, routes
from storage.outbox import Priority
from storage.people import DISPATCHER, Post
from storage.routes import IssuedStop

ROLL_CALL = timedelta(minutes=30)  # before the trucks leave
ASK_FOR_GAS = timedelta(hours=1)  # before they are due to leave
WEEKLY_REPORT = timedelta(hours=1)  # after Monday's departure, when the rush is over
KEEP_INBOX = timedelta(days=3)  # Telegram repeats an update for one day at most
KEEP_OUTBOX = timedelta(days=14)
KEEP_QUESTIONS = timedelta(days=3)

Chore = tuple[date, str, Callable[[], None]]


def due(depot: Depot) -> list[Chore]:
    """The chores whose time has come, and which have not been done."""
    return [chore for chore in _timely(depot) if not days.is_done(depot.db, chore[0], chore[1])]


def do_due(depot: Depot) -> None:
    """Does each in a transaction that also marks it done."""
    for day, name, work in due(depot):
        with depot.db.transaction():
            work()
            days.mark_done(depot.db, day, name)


def _timely(depot: Depot) -> Iterator[Chore]:
    now, today = depot.now, depot.today
    yield today, "prune", partial(_prune, depot)
    yield from _reminder(depot, now)
    yield from _weekly_report(depot, now, today)
    for bundle in remarks.bundles_due(depot):
        yield today, f"remarks {bundle[-1].id}", partial(remarks.pass_bundle, depot, bundle)
    for issue in plans.since(depot.db, today - 2 * DAY):
        if issue.issued_at + ROLL_CALL <= issue.leaves_at - ROLL_CALL <= now < issue.leaves_at:
            yield issue.day, "roll call", partial(_call_roll, depot, issue.day, issue.leaves_at)
        if issue.leaves_at - ASK_FOR_GAS <= now < issue.ends_at and desk.awaits_gas(depot, issue.day):
            yield issue.day, "ask for gas", partial(mail.alert, depot, notices.ask_for_gas(issue.day))
        if issue.leaves_at <= now < issue.ends_at and not routes.ids(depot.db, issue.day, issue.day):
            yield issue.day, "no routes", partial(_warn_of_no_routes, depot, issue.day)
        if issue.leaves_at <= now < issue.ends_at and (late := _newly_overdue(depot, issue.day)):
            yield issue.day, f"overdue {late[0].truck}", partial(_flag_overdue, depot, late)
        if issue.ends_at <= now:
            yield issue.day, "day end", partial(_close_day, depot, issue.day)


def _weekly_report(depot: Depot, now: datetime, today: date) -> Iterator[Chore]:
    """After an outage it still goes, until the next week's is due."""
    week = period.week_before(today)
    monday = week.last + DAY
    if depot.settings.weekly_report and depot.calendar.departure(monday) + WEEKLY_REPORT <= now:
        yield monday, "weekly report", partial(report_task.order_weekly, depot, week)


def _reminder(depot: Depot, now: datetime) -> Iterator[Chore]:
    """Only the latest whose time has come, and none after the cutoff: after an outage the rest are stale."""
    day = depot.calendar.coming(now)
    cutoff = depot.calendar.cutoff(day)
    times = sorted(cutoff - timedelta(minutes=minutes) for minutes in depot.settings.reminders)
    passed = [at for at in times if at <= now]
    if passed and now < cutoff and plans.in_force(depot.db, day) is None:
        stale_at = min(at for at in (*times, cutoff) if at > now)
        yield (
            day,
            f"reminder {passed[-1]:%H:%M}",
            partial(_remind, depot, day, stale_at, is_last=stale_at == cutoff),
        )


def _is_answering(depot: Depot, person: int) -> bool:
    """Whether their words have just been said back to them. A reminder would withdraw that question."""
    question = questions.awaited(depot.db, person)
    if question is None or question.kind != "claim":
        return False
    return depot.now - question.asked_at <= timedelta(minutes=10)


def _remind(depot: Depot, day: date, stale_at: datetime, is_last: bool) -> None:
    silent = stock.silent_stations(depot, day)
    cutoff = depot.calendar.local(depot.calendar.cutoff(day))
    for station in silent:
        text = _(
            "⏰ {station}: how many full cylinders do you have? Send just the number before {time}, "
            "for the plan of {day}.",
            station=names.label(station),
            time=cutoff,
            day=day,
        )
        reminder = Letter(text, priority=Priority.NOTICE, expires_at=stale_at, asks=True)
        for person in people.reachable(depot.db, Post("station", station.id)):
            if not _is_answering(depot, person.id):
                mail.write_to(depot, person, reminder)
    if silent and is_last:
        text = lines(
            _("⏰ Still silent, with the cutoff at {time}:", time=cutoff),
            names.listing(map(names.short_label, silent)),
            _("If one phones in: /stock STATION NUMBER"),
        )
        mail.tell(depot, DISPATCHER, Letter(text, priority=Priority.WORK, expires_at=stale_at))


def _call_roll(depot: Depot, day: date, leaves_at: datetime) -> None:
    fleet = routes.of_day(depot.db, day).values()
    if trucks := [route.truck for route in fleet if route.confirmed_at is None]:
        text = _("⏰ These trucks have not confirmed today's route: {trucks}.", trucks=names.listing(trucks))
        mail.tell(depot, DISPATCHER, Letter(text, priority=Priority.WORK, expires_at=leaves_at + ROLL_CALL))


def _warn_of_no_routes(depot: Depot, day: date) -> None:
    """The day's gas was never given, or the routes made on it were never sent."""
    if not desk.is_out(depot, day):
        mail.alert(depot, _("⏰ The trucks are due out, and no route has been sent. To see them: /replan"))


def _newly_overdue(depot: Depot, day: date) -> list[IssuedStop]:
    """Each truck is flagged once a day."""
    behind = routes.trucks_due_before(depot.db, day, depot.now - progress.WELL_OVERDUE)
    unflagged = (truck for truck in behind if not days.is_done(depot.db, day, f"overdue {truck}"))
    fleet = (routes.of_truck(depot.db, day, truck) for truck in unflagged)
    return [stop for route in fleet if route and (stop := progress.overdue(depot, route))]


def _flag_overdue(depot: Depot, stops: list[IssuedStop]) -> None:
    rows = []
    for stop in stops:
        days.mark_done(depot.db, stop.day, f"overdue {stop.truck}")
        station, time = names.label_of(depot.db, stop.station), depot.calendar.local(stop.due_at)
        rows.append(
            _("Truck {truck} was due at {station} at {time}.", truck=stop.truck, station=station, time=time)
        )
    heading = _("⏰ Overdue, with nothing marked since:")
    mail.alert(
        depot,
        lines(
            heading,
            *rows,
            _("Call the driver. If the truck is stopped: /truck {truck} off", truck=stops[0].truck),
        ),
        stops[0].day,
    )


def _close_day(depot: Depot, day: date) -> None:
    mail.tell(depot, DISPATCHER, Letter(day_end.summary(depot, day), priority=Priority.NOTICE))
    stock.remember_use(depot)


def _prune(depot: Depot) -> None:
    inbox.prune(depot.db, depot.now - KEEP_INBOX)
    messages.prune_texts(depot.db, depot.now - KEEP_INBOX)
    outbox.prune(depot.db, depot.now - KEEP_OUTBOX)
    briefings.prune(depot.db, depot.now - KEEP_OUTBOX)
    questions.prune(depot.db, depot.now - KEEP_QUESTIONS)
