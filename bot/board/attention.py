"""What the dispatcher has to decide now, the most pressing first, each with the way to act on it."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Literal, NamedTuple

from flask import url_for

from bot.board.cover import Cover
from bot.books import cargo
from bot.books.cargo import Cargo
from bot.depot import names, schedule
from bot.depot.state import Depot
from bot.language import Text, _, joined, ngettext
from bot.news import briefings
from bot.planning import desk
from bot.roads.streets import join_warnings
from bot.wording import truck_status
from bot.wording.status import waiting_longest
from bot.wording.truck_status import TruckStatus
from storage import outbox, plans
from storage.ledger import journal
from storage.ledger.statements import Counted
from storage.network import StationRecord

MOST_NAMED = 3  # stations; the rest are one click away
MOST_APART = 2  # trucks with the same trouble, before they share one line


class Link(NamedTuple):
    label: Text | str
    address: str


class Matter(NamedTuple):
    weight: Literal["alarm", "warning"]
    text: Text
    detail: Text | None = None
    links: Sequence[Link] = ()


def of_day(
    depot: Depot, covers: Sequence[Cover], fleet: Sequence[TruckStatus], stations: Mapping[str, StationRecord]
) -> list[Matter]:
    """Alarms before warnings; within each the office, then the trucks, then the stations."""
    found = [
        *_of_the_plan(depot),
        *_of_stopped_trucks(fleet),
        *_of_old_loads(depot, fleet),
        *_of_calls(depot),
        *_of_quiet_trucks(depot, fleet),
        *_of_stops(fleet, stations),
        *_of_stations(depot, covers, fleet),
    ]
    return sorted(found, key=lambda matter: matter.weight != "alarm")


def _truck_link(load: Cargo, label: Text | str | None = None) -> Link:
    address = url_for("truck.show", truck=load.truck, on=load.day.isoformat())
    return Link(label or _("Truck {truck}", truck=load.truck), address)


def _of_the_plan(depot: Depot) -> Iterator[Matter]:
    for issue in plans.unfinished(depot.db, depot.now):
        seen, address = desk.view(depot, issue.day), url_for("plan.show", day=issue.day)
        if seen.state == "revision":
            text = _("The changes to the plan for {day} have not been sent.", day=issue.day)
            yield Matter("alarm", text, links=[Link(_("Open the plan"), address)])
        elif seen.day_plan and seen.day_plan.awaits_gas:
            text = _("No truck can leave on {day} until you give the gas.", day=issue.day)
            yield Matter("alarm", text, links=[Link(_("Give the gas"), address)])

    day = schedule.to_send(depot, depot.now)
    links = [Link(_("Open the plan"), url_for("plan.show", day=day))]
    is_past_cutoff = depot.calendar.cutoff(day) + briefings.HELD_UP < depot.now
    if schedule.is_held(depot, day):
        yield Matter("alarm", _("The plan for {day} waits for your approval.", day=day), links=links)
    elif is_past_cutoff and schedule.open_day(depot) == day:
        yield Matter("alarm", _("There is no plan for {day} yet.", day=day), links=links)


def _of_calls(depot: Depot) -> Iterator[Matter]:
    waiting_since = outbox.waiting_since(depot.db, depot.now)
    is_cut_off = waiting_since is not None and waiting_since + briefings.HELD_UP < depot.now
    states = ("unsent", "no_chat", "outdated") if is_cut_off else ("no_chat", "outdated")
    to_call = sum(call.is_pressing and call.state in states for call in briefings.call_list(depot))
    cause = _("Messages are waiting: the bot is stopped or has no internet.") if is_cut_off else None
    if to_call:
        text = ngettext("{n} person must be told by phone.", "{n} people must be told by phone.", to_call)
        links = [Link(_("Open the call list"), url_for("calls.show"))]
        yield Matter("alarm" if is_cut_off else "warning", text, cause, links)
    elif cause:
        yield Matter("warning", cause)


def _of_stopped_trucks(fleet: Sequence[TruckStatus]) -> Iterator[Matter]:
    for status in fleet:
        unserved = None
        if status.unserved:
            unserved = ngettext("{n} stop has no truck.", "{n} stops have no truck.", len(status.unserved))
        if status.condition == "broken" and status.cargo.aboard:
            text = _(
                "Truck {truck} is broken down, with {units} aboard.",
                truck=status.truck,
                units=status.cargo.aboard,
            )
            yield Matter("alarm", text, unserved, [_truck_link(status.cargo, _("Decide who takes over"))])
        elif status.condition == "broken" and unserved:
            text = _("Truck {truck} is out of service.", truck=status.truck)
            yield Matter("alarm", text, unserved, [_truck_link(status.cargo, _("Decide who takes over"))])
        elif status.unserved:
            text = _("Truck {truck} will not make all its stops.", truck=status.truck)
            links = [Link(_("Open the plan"), url_for("plan.show", day=status.unserved[0].day))]
            yield Matter("warning", text, unserved, links)


def _of_old_loads(depot: Depot, fleet: Sequence[TruckStatus]) -> Iterator[Matter]:
    """Gas stays on a broken truck, day after day, until somebody says where it went."""
    shown = {(status.cargo.day, status.truck) for status in fleet}
    for load in cargo.stranded(depot):
        if (load.day, load.truck) not in shown:
            text = _(
                "Truck {truck} still has {units} aboard from {day}.",
                truck=load.truck,
                units=load.aboard,
                day=load.day,
            )
            yield Matter("warning", text, links=[_truck_link(load, _("Say where they went"))])


def _of_quiet_trucks(depot: Depot, fleet: Sequence[TruckStatus]) -> Iterator[Matter]:
    """In a blackout every truck is quiet, so many with one trouble share a line."""
    troubles: list[tuple[str, Literal["alarm", "warning"], Text]] = [
        ("overdue", "alarm", _("These trucks are overdue. Call their drivers.")),
        ("silent", "warning", _("No word from these trucks. Their deliveries are only assumed.")),
        ("late", "warning", _("These trucks are running late.")),
        ("unconfirmed", "warning", _("These trucks have not confirmed their route.")),
    ]
    for condition, weight, shared in troubles:
        troubled = [status for status in fleet if status.condition == condition]
        if len(troubled) > MOST_APART:
            links = [_truck_link(status.cargo, status.truck) for status in troubled]
            yield Matter(weight, shared, links=links)
            continue
        for status in troubled:
            text = _("Truck {truck}: {state}.", truck=status.truck, state=truck_status.state(depot, status))
            yield Matter(weight, text, links=[_truck_link(status.cargo)])


def _of_stops(fleet: Sequence[TruckStatus], stations: Mapping[str, StationRecord]) -> Iterator[Matter]:
    for status in fleet:
        if status.cargo.is_closed and status.cargo.unexplained:
            text = _(
                "The load of truck {truck} does not add up, by {units}.",
                truck=status.truck,
                units=abs(status.cargo.unexplained),
            )
            yield Matter("warning", text, links=[_truck_link(status.cargo)])
        for stop in status.stops:
            station, links = names.label(stations[stop.station]), [_truck_link(status.cargo)]
            if stop.disputed:
                text = _(
                    "{station} received {received}, but truck {truck} says {delivered}.",
                    station=station,
                    truck=stop.truck,
                    received=stop.received,
                    delivered=stop.delivered,
                )
                yield Matter("warning", text, links=links)
            elif stop.delivered == 0:
                text = _("Truck {truck} skipped {station}.", truck=stop.truck, station=station)
                yield Matter("warning", text, joined("", [f"“{stop.note}”"]) if stop.note else None, links)


def _of_stations(depot: Depot, covers: Sequence[Cover], fleet: Sequence[TruckStatus]) -> Iterator[Matter]:
    def named(some: Sequence[Cover]) -> Text:
        return names.listing((cover.label for cover in some), MOST_NAMED)

    def has_risen(cover: Cover) -> bool:
        last = journal.latest(depot.db, Counted, cover.station.id)
        return last is not None and bool(last.unexplained_rise)

    awaiting = {stop.station for status in fleet for stop in status.stops if stop.is_due}
    selling = sorted((cover for cover in covers if cover.level != "closed"), key=lambda cover: cover.urgency)
    unserved = [cover for cover in selling if cover.station.id not in awaiting]
    links = [Link(_("See the stations"), url_for("stations.index", sort="cover"))]

    if empty := [cover for cover in unserved if cover.is_empty]:
        text = ngettext(
            "{n} station is empty, with no truck due.",
            "{n} stations are empty, with no truck due.",
            len(empty),
        )
        yield Matter("alarm", text, waiting_longest(named(empty), len(empty)), links)
    if low := [cover for cover in unserved if cover.level == "low"]:
        text = ngettext(
            "{n} station has under a day left, with no truck due.",
            "{n} stations have under a day left, with no truck due.",
            len(low),
        )
        yield Matter("warning", text, named(low), [] if empty else links)
    if risen := [cover for cover in selling if has_risen(cover)]:
        yield Matter("warning", _("Stations whose count rose with no delivery"), named(risen))
    if unplaced := [cover for cover in selling if not cover.station.point]:
        first = Link(_("Place it"), url_for("stations.show", station=unplaced[0].station.id))
        yield Matter("warning", _("Stations with no place on the map"), named(unplaced), [first])
    by_id = {cover.station.id: cover for cover in selling}
    if astray := [by_id[place] for place in join_warnings(depot) if place in by_id]:
        first = Link(_("Place it"), url_for("stations.show", station=astray[0].station.id))
        yield Matter("warning", _("Stations that the streets do not reach well"), named(astray), [first])
