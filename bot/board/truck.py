"""One truck's day: its stops and its load as the driver phones them in, its breakdown and its relief."""

from datetime import date
from typing import NamedTuple

from flask import Blueprint, redirect, request, url_for
from werkzeug.wrappers import Response

from bot.board import cover, crews, entries, maps, timeline, visit
from bot.board.entries import Receipt
from bot.board.timeline import StopState
from bot.board.visit import Notice
from bot.books import cargo
from bot.depot import BOARD, controls, names
from bot.depot.state import Depot
from bot.language import Refusal, Text, _, lines
from bot.planning import archive, desk
from bot.planning.choices import Swap
from bot.wording import steering, truck_status
from bot.wording.truck_status import TruckStatus
from planner.edits import Breach
from storage import deliveries, plans
from storage.routes import IssuedStop, Trip

pages = Blueprint("truck", __name__, url_prefix="/truck")


class StopLine(NamedTuple):
    number: int  # as on the driver's route
    stop: IssuedStop
    station: Text
    state: StopState
    outcome: Text | None
    undoes: int | None  # the driver's word on it


@pages.get("")
def show(notice: Notice | None = None, receipt: Receipt | None = None) -> str:
    """Today's work, even when it is over, so that its trips can be closed; or the next day's."""
    depot, truck = visit.depot(), visit.truck()
    issues = {each.day: each for each in plans.unfinished(depot.db, depot.now)}
    if todays := plans.in_force(depot.db, depot.today):
        issues[todays.day] = todays
    asked = request.args.get("on", depot.today, date.fromisoformat)
    issue = issues.get(asked, next(iter(issues.values()), None))
    fleet = {status.truck: status for status in truck_status.of_fleet(depot, issue.day)} if issue else {}
    status, all_crews, covers = fleet.get(truck.id), crews.of_fleet(depot), cover.of_depot(depot)
    takers = [crew for crew in all_crews.values() if crew.truck.in_service and crew.truck != truck]
    takers.sort(key=lambda crew: (crew.truck.id in fleet, -crew.truck.capacity))
    return visit.page(
        "truck.html",
        notice,
        receipt=receipt,
        crew=all_crews[truck.id],
        crews=all_crews,
        issue=issue,
        days=sorted(issues),
        status=status,
        stranded=[load for load in cargo.stranded(depot) if load.truck == truck.id],
        trips=_trips(depot, status) if status else [],
        takers=takers,
        working=set(fleet),
        version=desk.version_of(depot, issue.day) if issue else None,
        covers=covers,
        map=maps.draw(depot, covers, archive.load(depot, issue) if issue else None),
        local=depot.calendar.local,
    )


def _trips(depot: Depot, status: TruckStatus) -> list[tuple[Trip, list[StopLine]]]:
    if status.route is None:
        return []
    rows = [
        StopLine(
            number,
            stop,
            names.label_of(depot.db, stop.station),
            timeline.state_of(status, stop, depot.now),
            timeline.outcome(depot, stop),
            stop.drop.id if stop.drop else None,
        )
        for number, stop in enumerate(status.route.stops, 1)
    ]
    return [(trip, [row for row in rows if row.stop.trip == trip.id]) for trip in status.route.trips]


@pages.post("/enter")
def enter() -> str:
    """Stores what the driver has phoned in, or takes it back."""
    depot = visit.depot()
    if "stop" in request.form and deliveries.stop(depot.db, request.form.get("stop", 0, int) % 2**63) is None:
        return show(Notice("refused", _("The route has changed, so nothing was stored. Look again.")))
    return show(receipt=entries.act_on(depot, request.form))


@pages.post("/service")
def set_service() -> str:
    """Takes the truck out of service, or puts it back."""
    depot, truck, works = visit.depot(), visit.truck(), request.form["works"] == "yes"
    with depot.db.transaction():
        controls.set_in_service(depot, BOARD, truck, works)
    if works:
        return show(Notice("done", _("Truck {truck} is back in service.", truck=truck.id)))
    return show(Notice("done", _("Truck {truck} is out of service.", truck=truck.id)))


@pages.post("/<day:day>/swap")
def swap(day: date) -> str | Response:
    """Drafts a take-over, and goes to the plan's page, where it is seen and sent."""
    depot = visit.depot()
    try:
        if not request.form["taker"]:
            raise Refusal(_("Choose the truck that takes over."))
        choice = Swap(visit.truck().id, names.find_truck(depot.db, request.form["taker"]).id)
        desk.change(depot, BOARD, day, request.form["version"], choice)
    except Breach as breach:
        other_way = _("To share its stops among several trucks, press “Plan the rest again”.")
        return show(Notice("refused", lines(steering.refused(depot, breach), other_way)))
    except Refusal as refusal:
        return show(Notice("refused", refusal.text))
    return redirect(url_for("plan.show", day=day), 303)
