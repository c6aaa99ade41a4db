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
from bot.wording import loads
from bot.wording.changes import described, place_of
from bot.wording.status import headed
from storage import deliveries, network, plans, routes
from storage.deliveries import Delivery, IssuedStop
from storage.ledger import journal
from storage.ledger.statements import Lent, Lost, Sold


def summary(depot: Depot, day: date) -> Text:
    """What was delivered, what was not and what does not add up, for the dispatcher at the day's end."""
    db, fleet = depot.db, cargo.of_fleet(depot, day)
    stops, extras = routes.of_days(db, day, day), deliveries.extras(db, day, day)
    made: list[Delivery] = [*stops, *extras]
    out = [fleet[truck.id] for truck in network.trucks(db, retired_too=True) if truck.id in fleet]
    trucks = [_truck(load, [delivery for delivery in made if delivery.truck == load.truck]) for load in out]
    differing = [s for s in stops if s.disputed or s.expected != s.units or (s.is_lost and s.units)]
    unconfirmed = [stop for stop in stops if stop.is_due]
    assumed = [stop for stop in unconfirmed if _is_assumed(depot, stop)]
    off_plan = [_difference(depot, extra) for extra in extras]
    off_plan += (_noted(depot, sale) for sale in journal.of_days(db, Sold, day, day))
    loans = [
        joined(": ", [place_of(depot, loan), described(depot, loan)])
        for loan in journal.of_days(db, Lent, day, day)
    ]
    heading = _("🏁 End of {day}: {delivered} confirmed of {planned} planned.", day=day, **_tally(made))
    parts = [
        lines(heading, _morning(depot, day, sum(stop.units for stop in stops))),
        lines(*trucks) if trucks else None,
        headed(_("⚖️ Do not add up:"), [_balance(load) for load in out if load.unexplained], "\n"),
        headed(_("Not as planned:"), [_difference(depot, stop) for stop in differing], "\n"),
        headed(_("Delivered outside the plan:"), off_plan, "\n"),
        headed(
            _("Not confirmed, and counted as delivered:"), [names.label_of(db, s.station) for s in assumed]
        ),
        headed(
            _("Not confirmed, and not counted, since there is word against it:"),
            [names.label_of(db, stop.station) for stop in unconfirmed if stop not in assumed],
        ),
        headed(_("Losses:"), [_noted(depot, loss) for loss in journal.of_days(db, Lost, day, day)], "\n"),
        headed(_("Loans:"), loans, "\n"),
    ]
    return joined("\n\n", parts)


def _is_assumed(depot: Depot, stop: IssuedStop) -> bool:
    past = history(depot, network.station(depot.db, stop.station), max(depot.now, stop.day_ends_at))
    return stop in past.made


def _morning(depot: Depot, day: date, planned: int) -> Text | None:
    issued = plans.at_departure(depot.db, day)
    units = archive.load(depot, issued).plan.units if issued else planned
    return _("The morning's plan was for {units}.", units=units) if units != planned else None


def _tally(some: Sequence[Delivery]) -> dict[str, int]:
    return {"delivered": sum(d.arrived or 0 for d in some), "planned": sum(d.units for d in some)}


def _truck(load: Cargo, made: Sequence[Delivery]) -> Text:
    row = [_("Truck {truck}: {delivered} of {planned}", truck=load.truck, **_tally(made))]
    if load.is_closed:
        row.append(loads.brought_back(load.returned, None, load.km, load.litres))
    elif load.leftover:
        row.append(_("{units} should come back", units=load.leftover))
    if load.is_stranded:
        row.append(
            _(
                "they stay on the broken truck until you say: /back truck {truck} {units}",
                truck=load.truck,
                units=load.aboard,
            )
        )
    return joined("; ", row)


def _balance(load: Cargo) -> Text:
    return joined(". ", [_("Truck {truck}", truck=load.truck), loads.balance(load)])


def _noted(depot: Depot, said: Lost | Sold) -> Text:
    return joined(" ", [joined(": ", [place_of(depot, said), said.units]), _quoted(said.note)])


def _quoted(note: str | None) -> str | None:
    return f"“{note}”" if note else None


def _difference(depot: Depot, delivery: Delivery) -> Text:
    station = names.label_of(depot.db, delivery.station)
    outcome = joined(": ", [station, delivery.arrived])
    if isinstance(delivery, IssuedStop):
        outcome = _("{station}: {delivered} of {planned}", station=station, **_tally([delivery]))
        if delivery.covered_by:
            outcome = joined(" ", [outcome, _("(truck {truck} went instead)", truck=delivery.covered_by)])
    dispute = _(
        "(driver {delivered}, station {received})", delivered=delivery.delivered, received=delivery.received
    )
    return joined(" ", [outcome, dispute if delivery.disputed else None, _quoted(delivery.note)])
