"""Putting a plan in force, or taking it back, and telling only those whom that affects."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date, timedelta

from bot.day import archive, notices, progress
from bot.day.brief import basis
from bot.day.proposal import Proposal
from bot.day.route_letters import no_work_letter, route_letters
from bot.depot import mail, names
from bot.depot.mail import DISPATCHER, Letter
from bot.depot.state import Depot
from bot.language import Text, _, joined, lines
from bot.pdf.paperwork import Paperwork
from storage import days, network, people, plans, routes, tasks
from storage.outbox import Priority
from storage.people import Post
from storage.plans import Issue, Origin
from storage.routes import NewStop, Route, Stop

DRIVER_TOLERANCE = timedelta(minutes=10)  # a smaller shift in time is not worth a message
STATION_TOLERANCE = timedelta(minutes=30)


def is_current(depot: Depot, proposal: Proposal) -> bool:
    """False if the day has moved on while the plan was being searched or read."""
    if basis(depot, proposal.day) != proposal.basis:
        return False
    return all(
        stop.id in proposal.kept.get(truck, ())
        for truck, way in progress.of_fleet(depot, proposal.day).items()
        for stop in way.stops
    )


def issue(depot: Depot, proposal: Proposal, origin: Origin, author: str) -> Paperwork:
    """Call within one transaction: the plan and the messages that carry it stand or fall together."""
    db, day = depot.db, proposal.day
    is_first, before = plans.in_force(db, day) is None, routes.of_day(db, day)
    issued = Issue(
        day, plans.last_revision(db, day) + 1, origin, depot.now, proposal.leaves_at, proposal.ends_at
    )
    archive.store(depot, issued, proposal.paperwork)
    changed = _changed_trucks(before, proposal)
    for truck in changed:
        routes.rewrite(
            db, day, issued.revision, truck, proposal.kept.get(truck, {}), proposal.trips.get(truck, [])
        )
    days.strand(db, day, proposal.stranded_units)
    after = routes.of_day(db, day)
    everyone = [truck.id for truck in network.trucks(db)]
    _tell_drivers(depot, day, everyone if is_first else changed, before, after)
    _tell_stations(depot, proposal, None if is_first else _due(before), _due(after))
    paperwork = archive.with_drivers(depot, replace(proposal.paperwork, revision=issued.revision))
    _tell_dispatchers(depot, paperwork, None if is_first else changed)
    if origin == "cutoff":
        days.mark_done(db, day, "cutoff")
    else:
        depot.log(author, origin, day, issued.revision)
    return paperwork


def preview(depot: Depot, proposal: Proposal) -> Text | None:
    """What issuing would change, truck by truck."""
    before = routes.of_day(depot.db, proposal.day)

    def spelt(sign: str, drops: Counter[tuple[str, int]]) -> list[Text]:
        labelled = ((names.label_of(depot.db, station), units) for station, units in drops.elements())
        return [joined("", [sign, " ", label, ": ", units]) for label, units in labelled]

    def change(truck: str) -> Text:
        old, new = (
            Counter((stop.station, stop.units) for trip in trips for stop in trip)
            for trips in _open_trips(before.get(truck), proposal, truck)
        )
        rows = [*spelt("−", old - new), *spelt("+", new - old)] or [_("The same stops, at other times.")]
        return lines(_("🚚 Truck {truck}", truck=truck), *rows)

    changed = _changed_trucks(before, proposal)
    return joined("\n\n", map(change, changed)) if changed else None


def cancel(depot: Depot, day: date) -> None:
    """For a day off. What was delivered already stays on record."""
    before = routes.of_day(depot.db, day)
    for truck, route in before.items():
        done = {stop.id: stop.units for stop in route.stops if stop.confirmed_at}
        if len(done) < len(route.stops):
            routes.rewrite(depot.db, day, route.revision, truck, done, [])
            mail.tell(
                depot, Post("driver", truck), no_work_letter(depot, day, truck, Priority.WORK, changed=True)
            )
    for station in _due(before):
        news = _(
            "⚠️ {station}: the delivery of {day} is cancelled. The trucks will not go out.",
            station=names.label_of(depot.db, station),
            day=day,
        )
        mail.tell(depot, Post("station", station), Letter(news, priority=Priority.NOTICE))
    plans.cancel(depot.db, day)


def _open_trips(
    route: Route | None, proposal: Proposal, truck: str
) -> tuple[list[list[Stop]], list[tuple[NewStop, ...]]]:
    """What follows the kept stops: as it is, and as proposed."""
    kept, trips = proposal.kept.get(truck, {}), route.trips if route else ()
    old = [[stop for stop in trip.stops if stop.units != kept.get(stop.id, 0)] for trip in trips]
    return [trip for trip in old if trip], [trip.stops for trip in proposal.trips.get(truck, ())]


def _changed_trucks(before: dict[str, Route], proposal: Proposal) -> list[str]:
    def is_same(truck: str) -> bool:
        old, new = _open_trips(before.get(truck), proposal, truck)
        return len(old) == len(new) and all(
            _same(*pair, DRIVER_TOLERANCE) for pair in zip(old, new, strict=True)
        )

    return [truck for truck in before | proposal.trips if not is_same(truck)]


def _same(old: Sequence[Stop], new: Sequence[Stop | NewStop], tolerance: timedelta) -> bool:
    return len(old) == len(new) and all(
        (was.station, was.units) == (now.station, now.units) and abs(was.due_at - now.due_at) <= tolerance
        for was, now in zip(old, new, strict=True)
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
        for letter in letters:
            mail.tell(depot, Post("driver", truck), letter)


def _tell_stations(
    depot: Depot, proposal: Proposal, before: dict[str, list[Stop]] | None, after: dict[str, list[Stop]]
) -> None:
    wording = notices.StationNotices(depot, proposal.day, proposal.paperwork)
    for station in network.stations(depot.db):
        due = after.get(station.id, [])
        if station.closed if before is None else _same(before.get(station.id, []), due, STATION_TOLERANCE):
            continue
        letter = Letter(wording.of(station, due, changed=before is not None), priority=Priority.NOTICE)
        mail.tell(depot, Post("station", station.id), letter)


def _tell_dispatchers(depot: Depot, paperwork: Paperwork, changed: list[str] | None) -> None:
    told = None
    if changed is not None:
        told = (
            _("Routes that changed: {trucks}.", trucks=names.listing(changed))
            if changed
            else _("No route changed.")
        )
    mail.alert(depot, lines(notices.summary(paperwork), "" if told else None, told))
    for dispatcher in people.reachable(depot.db, DISPATCHER):
        # A task of its own, so that no fault in a PDF can keep the routes from going out.
        tasks.add(depot.db, "pdf", dispatcher.id, day=str(paperwork.day))
