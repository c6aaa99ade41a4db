"""A plan, or its cancelling, told to those whom it affects."""

from collections import defaultdict
from dataclasses import replace
from datetime import date

from bot import mail
from bot.depot import names, schedule
from bot.depot.state import Depot
from bot.language import Text, _, joined, lines, ngettext
from bot.mail import Letter
from bot.news.briefings import brief
from bot.news.route_letters import no_route_yet_letter, no_work_letter, route_letters
from bot.planning.day_plan import DayPlan
from bot.planning.effects import STATION_TOLERANCE, same_stops
from bot.planning.issue import Cancelled, Issued
from bot.wording import notices, revisions
from storage import drafts, network, people, promises, tasks
from storage.outbox import Priority
from storage.people import DISPATCHER, Person, Post
from storage.questions import Question
from storage.routes import IssuedRoute, IssuedStop


def announce(depot: Depot, issued: Issued, remark: Text | None = None) -> None:
    """Tells everyone of a day's first plan, or of a revision those whose part has changed.

    The remark heads what the dispatchers are told of a first plan.
    """
    _tell_drivers(depot, issued)
    _tell_stations(depot, issued)
    _tell_dispatchers(depot, issued, remark)


def announce_cancelled(depot: Depot, day: date, cancelled: Cancelled) -> None:
    """Tells the drivers and stations that a day off lets down."""
    for route in cancelled.routes:
        letter = no_work_letter(depot, day, route.truck, Priority.WORK, changed=True)
        brief(depot, Post("driver", route.truck), day, [letter])
    later = {promise.station: promise.day for promise in reversed(promises.standing(depot.db, day))}
    for station in cancelled.stations:
        news = _(
            "⚠️ {station}: the delivery of {day} is cancelled. The trucks will not go out.",
            station=names.label_of(depot.db, station),
            day=day,
        )
        what_next = _("No day is known yet for your next delivery.")
        if station in later:
            what_next = _("Expect the next one on {day}.", day=later[station])
        letter = Letter(lines(news, what_next), priority=Priority.NOTICE)
        brief(depot, Post("station", station), day, [letter])


def announce_held(depot: Depot, day: date, day_plan: DayPlan) -> None:
    """Shows the dispatchers alone a plan that waits for their approval."""
    for dispatcher in people.reachable(depot.db, DISPATCHER):
        letter = Letter(summary(depot, day_plan), priority=Priority.WORK)
        mail.write_to(depot, dispatcher, replace(letter, expires_at=schedule.goes_out_at(depot, day)))
        ask_approval(depot, dispatcher, day)
        tasks.add(depot.db, "pdf", dispatcher.id, day=str(day))


def ask_approval(depot: Depot, dispatcher: Person, day: date) -> None:
    """Asks for a yes, which is for the draft that is kept now, and for no later one."""
    text = _(
        "The plan for {day} waits for your approval. Shall I send it to the drivers and stations?\n"
        "You can change it first, with /move or /give. "
        "If nobody approves it, it goes out at {time} on that day.",
        day=day,
        time=depot.calendar.local(schedule.goes_out_at(depot, day)),
    )
    option = {"day": str(day), "draft": drafts.last_id(depot.db, day)}
    question = Question(dispatcher.id, "approval", f"approval {dispatcher.id}", [option], depot.now)
    letter = mail.yes_or_no(depot, question, text, _("Yes, send it"))
    mail.write_to(
        depot, dispatcher, replace(letter, priority=Priority.WORK, expires_at=mail.midnight_after(depot, day))
    )


def summary(depot: Depot, day_plan: DayPlan) -> Text:
    """What the dispatchers are told of a draft, or of a day's first plan."""
    parts = [notices.brief(day_plan)]
    if depot.settings.fuel_litres is not None and not day_plan.problem.knows_litres:
        parts.append(_("⚠️ The limit on fuel is not applied, because the trucks have no litres per 100 km."))
    if day_plan.day and day_plan.is_draft and not schedule.is_held(depot, day_plan.day):
        parts.append(
            _("It is the one that will go out, unless something changes. To issue it now, type / send")
        )
    return joined("\n\n", parts)


def _due(day: dict[str, IssuedRoute]) -> dict[str, list[IssuedStop]]:
    """By station, the stops that it has been told to expect."""
    due = defaultdict(list)
    for stop in sorted(
        (stop for route in day.values() for stop in route.stops), key=lambda stop: stop.due_at
    ):
        if stop.units and stop.arrived is None:
            due[stop.station].append(stop)
    return dict(due)


def _tell_drivers(depot: Depot, issued: Issued) -> None:
    trucks = [truck.id for truck in network.trucks(depot.db)]
    if issued.effects:
        trucks = list(issued.effects.trucks)
    for truck in trucks:
        changed = truck in issued.before
        if truck in issued.after:
            letters = route_letters(depot, issued.after[truck], Priority.WORK, issued.before.get(truck))
        elif issued.day_plan.awaits_gas and not changed:
            letters = [no_route_yet_letter(depot, issued.day, truck)]
        else:
            letters = [no_work_letter(depot, issued.day, truck, Priority.WORK, changed)]
        brief(depot, Post("driver", truck), issued.day, letters)


def _tell_stations(depot: Depot, issued: Issued) -> None:
    wording = notices.StationNotices(depot, issued.day, issued.day_plan, issued.cause_of_cuts)
    before, after, is_revision = _due(issued.before), _due(issued.after), issued.effects is not None
    for station in network.stations(depot.db):
        was_due, due = before.get(station.id, []), after.get(station.id, [])
        if is_revision and same_stops(was_due, due, STATION_TOLERANCE):
            continue
        if not is_revision and not due and (station.closed or station.takes_only_orders):
            continue
        notice = wording.of(station, due, is_revision, had=sum(stop.units for stop in was_due))
        brief(depot, Post("station", station.id), issued.day, [Letter(notice, priority=Priority.NOTICE)])


def _tell_dispatchers(depot: Depot, issued: Issued, remark: Text | None) -> None:
    day_plan, changes = issued.day_plan, issued.effects
    if changes is None:
        parts = [remark, summary(depot, day_plan)]
    else:
        changed = _("No route changed.")
        if changes.trucks:
            changed = ngettext(
                "The route of truck {trucks} changed.",
                "The routes of trucks {trucks} changed.",
                len(changes.trucks),
                trucks=names.listing(changes.trucks),
            )
        parts = [
            lines(notices.title(day_plan), notices.totals(day_plan), changed),
            revisions.warnings(depot, changes),
            notices.shortfall(day_plan, changes.shorter),
        ]
    brief(depot, DISPATCHER, issued.day, [Letter(joined("\n\n", parts), priority=Priority.WORK)])
    if day_plan.awaits_gas:
        return
    for dispatcher in people.reachable(depot.db, DISPATCHER):
        # A task of its own, so that no fault in a PDF can keep the routes from going out.
        tasks.add(depot.db, "pdf", dispatcher.id, day=str(issued.day))
