"""A plan, or its cancelling, told to those whom it affects."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from datetime import date, timedelta

from bot import mail
from bot.depot import names
from bot.depot.state import Depot
from bot.language import Text, _, joined, lines
from bot.mail import Letter
from bot.news.route_letters import no_work_letter, route_letters
from bot.planning.day_plan import DayPlan
from bot.planning.draft import Draft
from bot.planning.issue import Issued, changed_trucks, open_trips, same_stops
from bot.wording import notices
from storage import network, people, routes, tasks
from storage.outbox import Priority
from storage.people import DISPATCHER, Post
from storage.routes import Route, Stop

STATION_TOLERANCE = timedelta(minutes=30)


def announce(depot: Depot, issued: Issued) -> None:
    is_first, everyone = issued.changed is None, [truck.id for truck in network.trucks(depot.db)]
    trucks = everyone if issued.changed is None else issued.changed
    _tell_drivers(depot, issued.day, trucks, issued.before, issued.after)
    _tell_stations(depot, issued, None if is_first else _due(issued.before), _due(issued.after))
    _tell_dispatchers(depot, issued.day_plan, issued.changed)


def announce_cancelled(depot: Depot, day: date, cut_short: Sequence[Route]) -> None:
    for route in cut_short:
        letter = no_work_letter(depot, day, route.truck, Priority.WORK, changed=True)
        mail.tell(depot, Post("driver", route.truck), letter)
    for station in _due({route.truck: route for route in cut_short}):
        news = _(
            "⚠️ {station}: the delivery of {day} is cancelled. The trucks will not go out.",
            station=names.label_of(depot.db, station),
            day=day,
        )
        mail.tell(depot, Post("station", station), Letter(news, priority=Priority.NOTICE))


def preview(depot: Depot, draft: Draft) -> Text | None:
    """What issuing would change, truck by truck."""
    before = routes.of_day(depot.db, draft.day)

    def spelt(sign: str, drops: Counter[tuple[str, int]]) -> list[Text]:
        labelled = ((names.label_of(depot.db, station), units) for station, units in drops.elements())
        return [joined("", [sign, " ", label, ": ", units]) for label, units in labelled]

    def change(truck: str) -> Text:
        old, new = (
            Counter((stop.station, stop.units) for trip in trips for stop in trip)
            for trips in open_trips(before.get(truck), draft, truck)
        )
        rows = [*spelt("−", old - new), *spelt("+", new - old)] or [_("The same stops, at other times.")]
        return lines(_("🚚 Truck {truck}", truck=truck), *rows)

    changed = changed_trucks(before, draft)
    return joined("\n\n", map(change, changed)) if changed else None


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
        for letter in letters:
            mail.tell(depot, Post("driver", truck), letter)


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
        mail.tell(depot, Post("station", station.id), letter)


def _tell_dispatchers(depot: Depot, day_plan: DayPlan, changed: list[str] | None) -> None:
    told = None
    if changed is not None:
        told = (
            _("Routes that changed: {trucks}.", trucks=names.listing(changed))
            if changed
            else _("No route changed.")
        )
    mail.alert(depot, lines(notices.summary(day_plan), "" if told else None, told))
    for dispatcher in people.reachable(depot.db, DISPATCHER):
        # A task of its own, so that no fault in a PDF can keep the routes from going out.
        tasks.add(depot.db, "pdf", dispatcher.id, day=str(day_plan.day))
