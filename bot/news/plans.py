"""A plan, or its cancelling, told to those whom it affects."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date

from bot import mail
from bot.depot import names, schedule
from bot.depot.state import Depot
from bot.language import Text, _, joined
from bot.mail import Letter
from bot.news.briefings import brief
from bot.news.route_letters import no_work_letter, route_letters
from bot.planning.day_plan import DayPlan
from bot.planning.effects import STATION_TOLERANCE, same_stops
from bot.planning.issue import Issued
from bot.wording import notices, steering
from storage import drafts, network, people, tasks
from storage.outbox import Priority
from storage.people import DISPATCHER, Person, Post
from storage.questions import Question
from storage.routes import Route, Stop


def announce(depot: Depot, issued: Issued, remark: Text | None = None) -> None:
    """The remark heads what the dispatchers are told of a day's first plan."""
    changes = issued.effects
    trucks = list(changes.trucks) if changes else [truck.id for truck in network.trucks(depot.db)]
    _tell_drivers(depot, issued.day, trucks, issued.before, issued.after)
    _tell_stations(depot, issued, _due(issued.before) if changes else None, _due(issued.after))
    _tell_dispatchers(depot, issued, remark)


def announce_cancelled(depot: Depot, day: date, cut_short: Sequence[Route]) -> None:
    for route in cut_short:
        letter = no_work_letter(depot, day, route.truck, Priority.WORK, changed=True)
        brief(depot, Post("driver", route.truck), day, [letter])
    for station in _due({route.truck: route for route in cut_short}):
        news = _(
            "⚠️ {station}: the delivery of {day} is cancelled. The trucks will not go out.",
            station=names.label_of(depot.db, station),
            day=day,
        )
        brief(depot, Post("station", station), day, [Letter(news, priority=Priority.NOTICE)])


def announce_held(depot: Depot, day: date, day_plan: DayPlan) -> None:
    """To the dispatchers alone."""
    for dispatcher in people.reachable(depot.db, DISPATCHER):
        letter = Letter(summary(depot, day_plan), priority=Priority.WORK)
        mail.write_to(depot, dispatcher, replace(letter, expires_at=schedule.goes_out_at(depot, day)))
        ask_approval(depot, dispatcher, day)
        tasks.add(depot.db, "pdf", dispatcher.id, day=str(day))


def ask_approval(depot: Depot, dispatcher: Person, day: date) -> None:
    """The yes is for the draft that is kept now, and for no later one."""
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
    """Of a draft, or of a day's first plan."""
    is_unreckoned = depot.settings.fuel_litres is not None and not day_plan.problem.knows_litres
    unreckoned = _("⚠️ The limit on fuel is not applied, because the trucks have no litres per 100 km.")
    is_plain_draft = day_plan.day and day_plan.is_draft and not schedule.is_held(depot, day_plan.day)
    how = _("It is the one that will go out, unless something changes. To issue it now, type / send")
    return joined(
        "\n\n",
        [notices.summary(day_plan), unreckoned if is_unreckoned else None, how if is_plain_draft else None],
    )


def _due(day: dict[str, Route]) -> dict[str, list[Stop]]:
    """By station, the stops that it has been told to expect."""
    due = defaultdict(list)
    for stop in sorted(
        (stop for route in day.values() for stop in route.stops), key=lambda stop: stop.due_at
    ):
        if stop.units and stop.arrived is None:
            due[stop.station].append(stop)
    return dict(due)


def _tell_drivers(
    depot: Depot, day: date, trucks: Iterable[str], before: dict[str, Route], after: dict[str, Route]
) -> None:
    for truck in trucks:
        if truck in after:
            letters = route_letters(depot, after[truck], Priority.WORK, changed=truck in before)
        else:
            letters = [no_work_letter(depot, day, truck, Priority.WORK, changed=truck in before)]
        brief(depot, Post("driver", truck), day, letters)


def _tell_stations(
    depot: Depot, issued: Issued, before: dict[str, list[Stop]] | None, after: dict[str, list[Stop]]
) -> None:
    wording = notices.StationNotices(depot, issued.day, issued.day_plan)
    for station in network.stations(depot.db):
        due = after.get(station.id, [])
        if (
            station.closed
            if before is None
            else same_stops(before.get(station.id, []), due, STATION_TOLERANCE)
        ):
            continue
        letter = Letter(wording.of(station, due, changed=before is not None), priority=Priority.NOTICE)
        brief(depot, Post("station", station.id), issued.day, [letter])


def _tell_dispatchers(depot: Depot, issued: Issued, remark: Text | None) -> None:
    if (changes := issued.effects) is None:
        parts = [remark, summary(depot, issued.day_plan)]
    else:
        changed = _("Routes that changed: {trucks}.", trucks=names.listing(changes.trucks))
        parts = [
            notices.revision_summary(issued.day_plan, issued.urgent),
            steering.warnings(depot, changes),
            changed if changes.trucks else _("No route changed."),
        ]
    brief(depot, DISPATCHER, issued.day, [Letter(joined("\n\n", parts), priority=Priority.WORK)])
    for dispatcher in people.reachable(depot.db, DISPATCHER):
        # A task of its own, so that no fault in a PDF can keep the routes from going out.
        tasks.add(depot.db, "pdf", dispatcher.id, day=str(issued.day))
