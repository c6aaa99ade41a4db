"""An order that is phoned in, from a station or from a customer such as a hospital."""

from datetime import date
from itertools import count

from flask import Blueprint, redirect, request, url_for
from werkzeug.wrappers import Response

from bot.board import choices, cover, maps, plan, visit
from bot.board.visit import Notice
from bot.depot import BOARD, controls, names, register
from bot.depot.state import Depot
from bot.language import Refusal, _
from bot.parsing import words
from bot.planning import desk
from bot.planning.choices import Give
from bot.wording import steering
from planner.edits import Breach
from storage import network
from storage.network import StationRecord

pages = Blueprint("orders", __name__, url_prefix="/order")


@pages.get("")
def show(notice: Notice | None = None) -> str:
    """The form, beside a map on which a new customer is placed."""
    depot = visit.depot()
    covers = cover.of_depot(depot)
    return visit.page(
        "order.html",
        notice,
        days=plan.open_days(depot),
        covers=covers,
        map=maps.draw(depot, covers, chosen=""),
    )


@pages.post("")
def take() -> str | Response:
    """Adds the order to the day's plan, and goes to that page, where it is seen and sent."""
    depot, form = visit.depot(), request.form
    try:
        day = form.get("day", type=date.fromisoformat)
        if day is None or day not in plan.open_days(depot):
            raise Refusal(_("That day can no longer be planned. Choose another."))
        if not (units := choices.cylinders(form["units"])):
            raise Refusal(_("I need a whole number of cylinders, like this: 120"))
        with depot.db.transaction():
            _add(depot, day, _customer(depot), units)
    except Breach as breach:
        return show(Notice("refused", steering.refused(depot, breach)))
    except Refusal as refusal:
        return show(Notice("refused", refusal.text))
    return redirect(url_for("plan.show", day=day), 303)


def _customer(depot: Depot) -> StationRecord:
    """A new one is kept as a station that sells nothing, and so gets only what it orders."""
    chosen, name = request.form["station"], names.clip(request.form["name"])
    if bool(chosen) == bool(name):
        raise Refusal(_("Choose a station or name a new customer, but not both."))
    if chosen:
        return visit.station()
    if known := names.exactly(network.stations(depot.db), name):
        raise Refusal(_("{station} is in the list already. Choose it there.", station=names.label(known[0])))
    if (point := words.point(request.form["point"])) is None:
        raise Refusal(_("Click the map, or type the latitude and longitude, like this: 20.03, -75.82"))
    taken = {station.id.upper() for station in network.stations(depot.db, retired_too=True)}
    new_id = next(f"C{number}" for number in count(1) if f"C{number}" not in taken)
    controls.set_place(depot, BOARD, register.add_station(depot, BOARD, new_id, 0, name), point)
    return network.station(depot.db, new_id)


def _add(depot: Depot, day: date, station: StationRecord, units: int) -> None:
    """The desk takes a station's quantity for the whole day, so the order goes on top of what it has."""
    seen = desk.view(depot, day)
    has = seen.choices.orders.get(station.id, 0)
    if seen.day_plan and not seen.day_plan.awaits_gas:
        has = seen.day_plan.plan.delivered()[station.id]
    choice = Give(station.id, has + units)
    if seen.state in ("none", "draft"):
        desk.choose(depot, BOARD, day, choice)
    else:
        desk.change(depot, BOARD, day, seen.version, choice)
