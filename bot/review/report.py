"""The period's report. It takes seconds for a year, so the bot makes it on a thread."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import fields, replace
from datetime import datetime, time
from typing import TYPE_CHECKING

from bot.depot.calendar import DAY
from bot.depot.state import Depot
from bot.depot.zones import zone
from bot.review import promises
from bot.review.account import Account, Line, account_of
from bot.review.figures import Deliveries, Loss, Report, StationFigures, TruckFigures
from bot.review.mornings import Morning, mornings
from bot.review.period import Period
from bot.review.shelf import LEAD_IN, Supply
from storage import network, review, routes, settings
from storage.ledger import journal
from storage.ledger.statements import Lost
from storage.network import Truck

if TYPE_CHECKING:
    from bot.review.tallies import Tallies

_NO_DELIVERIES = {field.name: 0 for field in fields(Deliveries)}
_NO_DRIVING = {"days_out": 0, "trips": 0, "km": 0.0, "hours": 0.0}


def has_records(depot: Depot, period: Period) -> bool:
    """Quick, whatever the period's length."""
    days, local = (period.first, period.last + DAY), zone(depot.settings.timezone)
    since, until = (datetime.combine(day, time(), local) for day in days)
    return review.has_records(depot.db, period.first, period.last, since, min(until, depot.now))


def make_report(depot: Depot, period: Period) -> Report:
    with review.snapshot(depot.db):
        clock = depot.clock()
        return _report(replace(depot, clock=lambda: clock), period)


def _report(depot: Depot, period: Period) -> Report:
    from bot.review.tallies import Tallies

    db, now, first, last = depot.db, depot.now, period.first, period.last
    trucks = network.trucks(db, retired_too=True)
    accounts = [account_of(depot, station, period) for station in network.stations(db, retired_too=True)]
    with_lead_in = mornings(depot, Period(first - LEAD_IN, last))
    departed = [morning for morning in with_lead_in if morning.day in period]
    losses = [
        Loss(loss.day, loss.station, loss.truck, loss.units, loss.note, loss.author)
        for loss in journal.of_days(db, Lost, first, last)
    ]
    made = {trip for account in accounts for trip in account.trips}
    driven = [trip for trip in review.outings(db, first, last) if trip.id in made]
    rates = {truck.id: truck.litres_per_100km for truck in trucks}
    tallies = Tallies(
        departed, _lines(depot, period, accounts, losses), driven, rates, depot.settings.unit_kg
    )
    late, step = promises.minutes_late(mark for a in accounts for mark in a.marks), tallies.step()
    drifts = [account.drift for account in accounts if account.drift]
    delivery_days = {account.station.id: account.delivery_days for account in accounts}
    is_over = last < depot.today or depot.calendar.end(last) <= now
    return Report(
        period=period,
        made_at=depot.calendar.local(now),
        is_empty=not has_records(depot, period),
        total=tallies.total(period),
        share_supplied=_share(*(account.supply for account in accounts if account.supply)),
        days=tallies.spans("day", period),
        step=step,
        steps=tallies.spans(step, period),
        trucks=list(_trucks(trucks, tallies, late)),
        stations=list(_stations(accounts, tallies, departed)),
        losses=losses,
        disputes=sorted((d for account in accounts for d in account.disputes), key=lambda d: d.day),
        drifts=sorted((d for d in drifts if d.unexplained), key=lambda d: -abs(d.unexplained)),
        punctuality=promises.punctuality([minutes for some in late.values() for minutes in some]),
        expected_days=promises.expected_days(
            with_lead_in, delivery_days, period if is_over else Period(first, last - DAY)
        ),
        counts_empties=bool(drifts),
        invented_map=bool(settings.note(db, "invented_map")),
    )


def _lines(
    depot: Depot, period: Period, accounts: Sequence[Account], losses: Sequence[Loss]
) -> Iterator[Line]:
    for account in accounts:
        yield from account.lines
    for loss in losses:
        yield loss.day, loss.truck, loss.station, "lost", loss.units
    now = depot.now
    for stop in routes.of_days(depot.db, max(period.first, depot.today - DAY), period.last):
        if stop.is_due and stop.day_starts_at <= now <= stop.due_at:
            yield stop.day, stop.truck, stop.station, "pending", stop.units


def _trucks(
    trucks: Sequence[Truck], tallies: "Tallies", late: Mapping[str, list[float]]
) -> Iterator[TruckFigures]:
    units, driving = tallies.deliveries("truck"), tallies.driving()
    for truck in (truck for truck in trucks if truck.id in units or not truck.retired):
        timed = promises.punctuality(late.get(truck.id, []))
        yield TruckFigures(
            **units.get(truck.id, _NO_DELIVERIES),
            **driving.get(truck.id, _NO_DRIVING),
            truck=truck.id,
            name=truck.name,
            retired=truck.retired,
            litres=tallies.litres(truck.id),
            timed_stops=timed.stops if timed else 0,
            median_minutes_late=timed.median_minutes_late if timed else None,
        )


def _stations(
    accounts: Sequence[Account], tallies: "Tallies", departed: Sequence[Morning]
) -> Iterator[StationFigures]:
    units = tallies.deliveries("station")
    asked = Counter(station for morning in departed for station in morning.needs.keys() | morning.silent)
    silent = Counter(station for morning in departed for station in morning.silent)
    for account in accounts:
        station, id_, supply = account.station, account.station.id, account.supply
        if station.retired and not (id_ in units or asked[id_] or (supply and supply.days)):
            continue
        yield StationFigures(
            **units.get(id_, _NO_DELIVERIES),
            station=id_,
            name=station.name,
            retired=station.retired,
            days_empty=round(supply.days_empty, 2) if supply else None,
            use=round(supply.use, 1) if supply else None,
            share_supplied=_share(supply) if supply else None,
            plans=asked[id_],
            silent=silent[id_],
            last_count=account.last_count,
        )


def _share(*supplies: Supply) -> float | None:
    use = sum(supply.use for supply in supplies)
    return round(1 - sum(supply.unmet for supply in supplies) / use, 3) if use else None
