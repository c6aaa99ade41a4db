"""The period's report. It takes seconds for a year, so the bot makes it on a thread."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import datetime, time
from typing import TYPE_CHECKING

from bot.books import cargo, ledger
from bot.depot.calendar import DAY
from bot.depot.state import Depot
from bot.depot.zones import zone
from bot.review import balance, fleet, promises
from bot.review.account import Account, account_of
from bot.review.figures import Customers, Loss, Report, StationFigures, TruckFigures
from bot.review.mornings import Morning, mornings
from bot.review.period import Period
from bot.review.shelf import LEAD_IN, share_supplied
from storage import deliveries, network, review, settings
from storage.ledger import journal
from storage.ledger.statements import Lost
from storage.network import TruckRecord

if TYPE_CHECKING:
    from bot.review.tallies import Tallies


def has_records(depot: Depot, period: Period) -> bool:
    """Whether there is anything to report. It is quick, whatever the period's length."""
    days, local = (period.first, period.last + DAY), zone(depot.settings.timezone)
    since, until = (datetime.combine(day, time(), local) for day in days)
    return review.has_records(depot.db, period.first, period.last, since, min(until, depot.now))


def make_report(depot: Depot, period: Period) -> Report:
    """The period's figures, all as the books stood at one moment."""
    with review.snapshot(depot.db):
        clock = depot.clock()
        return _report(replace(depot, clock=lambda: clock), period)


def _report(depot: Depot, period: Period) -> Report:
    from bot.review import tallies  # pandas is slow to import

    db, now, first, last = depot.db, depot.now, period.first, period.last
    trucks = network.trucks(db, retired_too=True)
    accounts = [account_of(depot, station, period) for station in network.stations(db, retired_too=True)]
    with_lead_in = mornings(depot, Period(first - LEAD_IN, last))
    departed = [morning for morning in with_lead_in if morning.day in period]
    yard = ledger.depot_balance(depot, first, last)
    brought = deliveries.of_days(db, first, last)
    cargoes = cargo.among(depot, first, last, brought)

    sums = tallies.Tallies(
        departed,
        accounts,
        tallies.units_table(departed, yard.movements, brought, fleet.pending(cargoes, now)),
        fleet.outings(cargoes, trucks),
        depot.settings.unit_kg,
    )
    step = sums.step()
    stations = list(_stations(accounts, sums, departed))
    balances = balance.of_trucks(cargoes, trucks)
    late = promises.minutes_late(timing for account in accounts for timing in account.timings)
    drifts = [account.drift for account in accounts if account.drift]
    unseen = {stop for account in accounts for stop in account.unseen_stops}
    delivery_days = {account.station.id: account.delivery_days for account in accounts}
    is_over = last < depot.today or depot.calendar.end(last) <= now
    days_over = period if is_over else Period(first, last - DAY)
    return Report(
        period=period,
        made_at=depot.calendar.local(now),
        is_empty=not has_records(depot, period),
        total=sums.total(period),
        share_supplied=share_supplied([account.supply for account in accounts if account.supply]),
        customers=_customers(accounts, stations),
        days=sums.spans("day", period),
        step=step,
        steps=sums.spans(step, period),
        trucks=list(_trucks(trucks, sums, late)),
        balances=balances,
        fleet_balance=balance.of_fleet(cargoes),
        depot=balance.of_depot(yard),
        stations=stations,
        losses=[
            Loss(loss.day, loss.station, loss.truck, loss.units, loss.note, loss.author)
            for loss in journal.of_days(db, Lost, first, last)
        ],
        disputes=sorted((d for account in accounts for d in account.disputes), key=lambda d: d.day),
        unlikely_stops=list(fleet.unlikely_stops(cargoes, unseen)),
        drifts=sorted((d for d in drifts if d.unexplained), key=lambda d: -abs(d.unexplained)),
        punctuality=promises.punctuality([minutes for some in late.values() for minutes in some]),
        expected_days=promises.expected_days(with_lead_in, delivery_days, days_over),
        counts_empties=bool(drifts),
        invented_map=bool(settings.note(db, "invented_map")),
    )


def _customers(accounts: Sequence[Account], stations: Sequence[StationFigures]) -> Customers:
    selling = [account.supply for account in accounts if account.supply and account.supply.use]
    ran_out = [station for station in stations if station.ran_out]
    return Customers(
        stations=len(selling),
        selling_days=round(sum(supply.days for supply in selling), 2),
        days_empty=round(sum(supply.days_empty for supply in selling), 2),
        longest_wait=max((station.longest_wait or 0 for station in ran_out), default=0),
        ran_out=len(ran_out),
        still_empty=sum(station.ends_empty for station in ran_out),
        got_nothing=sum(not station.delivered for station in ran_out),
    )


def _trucks(
    trucks: Sequence[TruckRecord], sums: "Tallies", late: Mapping[str, list[float]]
) -> Iterator[TruckFigures]:
    units = sums.deliveries("truck")
    for truck in trucks:
        driving = sums.driving(truck.id)
        if truck.retired and truck.id not in units and not driving["trips"]:
            continue
        timed = promises.punctuality(late.get(truck.id, []))
        yield TruckFigures(
            **units[truck.id],
            **driving,
            truck=truck.id,
            name=truck.name,
            retired=truck.retired,
            timed_stops=timed.stops if timed else 0,
            median_minutes_late=timed.median_minutes_late if timed else None,
            norm_km_per_litre=round(100 / truck.litres_per_100km, 2) if truck.litres_per_100km else None,
        )


def _stations(
    accounts: Sequence[Account], sums: "Tallies", departed: Sequence[Morning]
) -> Iterator[StationFigures]:
    units = sums.deliveries("station")
    asked = Counter(station for morning in departed for station in morning.needs.keys() | morning.silent)
    silent = Counter(station for morning in departed for station in morning.silent)
    for account in accounts:
        station, supply = account.station, account.supply
        was_open = supply is not None and supply.days > 0
        if station.retired and not (was_open or station.id in units or asked[station.id]):
            continue
        yield StationFigures(
            **units[station.id],
            station=station.id,
            name=station.name,
            retired=station.retired,
            days_empty=round(supply.days_empty, 2) if supply else None,
            use=round(supply.use, 1) if supply else None,
            share_supplied=share_supplied([supply]) if supply else None,
            plans=asked[station.id],
            silent=silent[station.id],
            last_count=account.last_count,
            longest_wait=round(supply.longest_wait, 2) if supply else None,
            ends_empty=supply is not None and supply.ends_empty,
        )
