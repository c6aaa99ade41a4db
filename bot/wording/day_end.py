"""The day's close: planned against delivered, and whatever is still unclear."""

from collections.abc import Sequence
from datetime import date

from bot.books import cargo
from bot.books.cargo import Cargo
from bot.books.stock import history
from bot.depot import names
from bot.depot.state import Depot
from bot.language import Text, _, joined, lines
from bot.planning import archive
from bot.wording.status import headed
from storage import deliveries, facts, network, plans, routes
from storage.deliveries import Delivery
from storage.routes import Stop


def summary(depot: Depot, day: date) -> Text:
    db, loads = depot.db, cargo.of_fleet(depot, day)
    stops, extras = routes.of_days(db, day, day), deliveries.extras(db, day, day)
    trucks = [
        t.id
        for t in network.trucks(db, retired_too=True)
        if t.id in loads or any(s.truck == t.id for s in stops)
    ]
    differing = [s for s in stops if s.disputed or s.expected != s.units or (s.is_lost and s.units)]
    unconfirmed = [stop for stop in stops if stop.is_due]
    assumed = [stop for stop in unconfirmed if _is_assumed(depot, stop)]
    losses = [
        joined(" ", [joined(": ", [_place(depot, loss.station, loss.truck), loss.units]), _quoted(loss.note)])
        for loss in facts.of_days(db, "lost", day, day)
    ]
    parts = [
        lines(
            _(
                "🏁 End of {day}: {delivered} confirmed of {planned} planned.",
                day=day,
                **_tally([*stops, *extras]),
            ),
            _morning(depot, day, sum(stop.units for stop in stops)),
        ),
        lines(*(_truck(t, [d for d in (*stops, *extras) if d.truck == t], loads[t]) for t in trucks))
        if trucks
        else None,
        headed(_("Not as planned:"), [_difference(depot, stop) for stop in differing], "\n"),
        headed(_("Delivered outside the plan:"), [_difference(depot, extra) for extra in extras], "\n"),
        headed(_("Not confirmed, and counted as delivered:"), [_place(depot, s.station) for s in assumed]),
        headed(
            _("Not confirmed, and not counted, since there is word against it:"),
            [_place(depot, stop.station) for stop in unconfirmed if stop not in assumed],
        ),
        headed(_("Losses:"), losses, "\n"),
    ]
    return joined("\n\n", parts)


def _is_assumed(depot: Depot, stop: Stop) -> bool:
    return (
        stop in history(depot, network.station(depot.db, stop.station), max(depot.now, stop.day_ends_at)).made
    )


def _morning(depot: Depot, day: date, planned: int) -> Text | None:
    issued = plans.at_departure(depot.db, day)
    units = archive.load(depot, issued).plan.units if issued else planned
    return _("The morning's plan was for {units}.", units=units) if units != planned else None


def _tally(some: Sequence[Delivery]) -> dict[str, int]:
    return {"delivered": sum(d.arrived or 0 for d in some), "planned": sum(d.units for d in some)}


def _truck(truck: str, made: Sequence[Delivery], load: Cargo) -> Text:
    told = load.told_leftover
    remarks = [
        _("{units} should come back", units=load.leftover) if load.leftover else None,
        _("the driver says that {units} are left", units=told) if told not in (None, load.leftover) else None,
    ]
    return joined("; ", [_("Truck {truck}: {delivered} of {planned}", truck=truck, **_tally(made)), *remarks])


def _place(depot: Depot, station: str | None, truck: str | None = None) -> Text:
    return names.label_of(depot.db, station) if station else _("Truck {truck}", truck=truck)


def _quoted(note: str | None) -> str | None:
    return f"“{note}”" if note else None


def _difference(depot: Depot, delivery: Delivery) -> Text:
    station = _place(depot, delivery.station)
    outcome = (
        _("{station}: {delivered} of {planned}", station=station, **_tally([delivery]))
        if isinstance(delivery, Stop)
        else joined(": ", [station, delivery.arrived])
    )
    dispute = _(
        "(driver {delivered}, station {received})", delivered=delivery.delivered, received=delivery.received
    )
    return joined(" ", [outcome, dispute if delivery.disputed else None, _quoted(delivery.note)])
