"""Stored data as rows, for spreadsheets and other programs."""

import json
from collections.abc import Callable
from dataclasses import asdict
from datetime import date, datetime
from typing import Any, Literal, NamedTuple

from bot.books import cargo, empties, ledger
from bot.books.stock import History, history
from bot.depot.state import Depot
from bot.language import Refusal, _
from bot.planning import archive
from bot.planning.day_plan import DayPlan
from storage import deliveries, network, plans, settings
from storage.ledger import journal
from storage.ledger.statements import Counted, Lost
from storage.sheets import write_table

Row = dict[str, Any]


class Export(NamedTuple):
    rows: Callable[[Depot], list[Row]]
    columns: tuple[str, ...]


def export(depot: Depot, subject: str, form: Literal["csv", "xlsx", "json", "pdf"]) -> bytes:
    """One subject of the depot's data, as the content of a file of that form."""
    if form == "pdf":
        if subject != "plan":
            raise Refusal(_("Only the plan can be exported as a PDF. Choose csv, xlsx or json."))
        from bot.pdf.plan import plan_pdf

        return plan_pdf(_plan_in_force(depot), depot.settings.language)
    if (subject, form) == ("plan", "json"):
        return _json(_whole_plan(depot))
    read, columns = _EXPORTS[subject]
    rows = [{column: row[column] for column in columns} for row in read(depot)]
    return _json(rows) if form == "json" else write_table(rows, columns, form)


def _json(content: object) -> bytes:
    return (json.dumps(content, ensure_ascii=False, indent=1) + "\n").encode()


def _plan_in_force(depot: Depot) -> DayPlan:
    if (issue := plans.latest(depot.db, depot.now)) is None:
        raise Refusal(
            _("No plan has been issued yet. One is made at the cutoff, or now with `reparto send`.")
        )
    return archive.load(depot, issue)


def _whole_plan(depot: Depot) -> Row:
    day_plan = _plan_in_force(depot)
    problem = day_plan.problem.model_dump(mode="json")
    about = {
        "date": str(day_plan.day),
        "revision": day_plan.revision,
        "leaves_at": _stamp(depot, day_plan.leaves_at),
    }
    return day_plan.plan.model_dump(mode="json") | about | {"problem": problem}


def _stamp(depot: Depot, at: datetime | None) -> str | None:
    return depot.calendar.local(at).isoformat() if at else None


def _stations(depot: Depot) -> list[Row]:
    histories = (history(depot, station, depot.now) for station in network.stations(depot.db))
    return [
        asdict(past.station)
        | {
            "barred_trucks": tuple(past.station.barred_trucks),
            "use_in_force": past.use.daily,
            "use_source": past.use_source,
        }
        for past in histories
    ]


def _trucks(depot: Depot) -> list[Row]:
    return [asdict(truck) for truck in network.trucks(depot.db)]


def _stock(depot: Depot) -> list[Row]:
    def row(past: History) -> Row:
        counted, counted_at = None, None
        if past.last is not None:
            counted, counted_at = past.last.units, past.last.at
        return {
            "station": past.station.id,
            "name": past.station.name,
            "stock": past.stock_at(depot.now),
            "empties": empties.estimate(depot, past, depot.now),
            "daily_use": past.use.daily,
            "assumed": past.assumed_units(),
            "counted": counted,
            "counted_at": _stamp(depot, counted_at),
        }

    return [row(history(depot, station, depot.now)) for station in network.stations(depot.db)]


def _reports(depot: Depot) -> list[Row]:
    counts = journal.every(depot.db, Counted)
    return [vars(count) | {"stock": count.units, "at": _stamp(depot, count.at)} for count in counts]


def _deliveries(depot: Depot) -> list[Row]:
    made = (d for d in deliveries.of_days(depot.db, date.min, date.max) if d.arrived and not d.lender)
    return [
        {
            "station": delivery.station,
            "truck": delivery.truck,
            "units": delivery.arrived,
            "at": _stamp(depot, delivery.confirmed_at),
            "date": str(delivery.day),
            "planned": delivery.units,
            "delivered": delivery.delivered,
            "received": delivery.received,
            "note": delivery.note,
            "empties": empties.collected(delivery),
        }
        for delivery in sorted(made, key=lambda delivery: (delivery.confirmed_at, delivery.id))
    ]


def _movements(depot: Depot) -> list[Row]:
    return [
        vars(move)
        | {
            "from": str(move.giver),
            "to": str(move.taker),
            "at": _stamp(depot, move.at),
            "date": str(move.day),
        }
        for move in ledger.movements(depot, date.min, date.max)
    ]


def _balance(depot: Depot) -> list[Row]:
    """Each day on which a truck went out, or was to."""
    return [
        {"date": str(load.day), "truck": load.truck} | {name: getattr(load, name) for name in _BALANCE}
        for load in cargo.of_days(depot, date.min, date.max)
        if load.movements or load.day <= depot.today
    ]


def _losses(depot: Depot) -> list[Row]:
    losses = journal.every(depot.db, Lost)
    return [vars(loss) | {"at": _stamp(depot, loss.at), "date": str(loss.day)} for loss in losses]


def _plan(depot: Depot) -> list[Row]:
    day_plan = _plan_in_force(depot)
    labels = {station.id: station.label for station in day_plan.problem.stations}
    rows: list[Row] = []
    for route in day_plan.plan.routes:
        stops = ((count, stop) for count, trip in enumerate(route.trips, 1) for stop in trip)
        for number, (trip, stop) in enumerate(stops, 1):
            place = {"truck": route.truck, "trip": trip, "stop": number, "name": labels[stop.station]}
            rows.append(dict(stop) | place | {"date": str(day_plan.day), "revision": day_plan.revision})
    return rows


def _changes(depot: Depot) -> list[Row]:
    return [
        vars(change) | {"at": _stamp(depot, change.at)} for change in reversed(settings.changes(depot.db))
    ]


_PLACE = ("id", "name", "address", "lat", "lon")
_LIMITS = ("capacity", "opens_minute", "closes_minute", "pinned_truck", "barred_trucks")
_HABITS = ("breaks", "selling_weekdays", "priority")
_BALANCE = (
    "loaded",
    "delivered",
    "lost",
    "returned",
    "handed_over",
    "unexplained",
    "empties",
    "km",
    "litres",
    "aboard",
    "assumed",
)
_EXPORTS = {
    "stations": Export(
        _stations, (*_PLACE, "daily_use", *_LIMITS, "closed", "use_in_force", "use_source", *_HABITS, "phone")
    ),
    "trucks": Export(
        _trucks, ("id", "capacity", "in_service", "litres_per_100km", "name", "phone", "driver")
    ),
    "reports": Export(_reports, ("station", "stock", "at", "author", "unexplained_rise")),
    "deliveries": Export(
        _deliveries,
        ("station", "truck", "units", "at", "date", "planned", "delivered", "received", "note", "empties"),
    ),
    "stock": Export(
        _stock, ("station", "stock", "empties", "name", "daily_use", "assumed", "counted", "counted_at")
    ),
    "losses": Export(_losses, ("station", "truck", "units", "at", "date", "author", "note")),
    "movements": Export(_movements, ("from", "to", "units", "empty", "at", "date", "assumed", "reason")),
    "balance": Export(_balance, ("date", "truck", *_BALANCE)),
    "plan": Export(
        _plan, ("date", "revision", "truck", "trip", "stop", "station", "name", "units", "minute")
    ),
    "changes": Export(_changes, ("at", "author", "kind", "subject", "value")),
}
