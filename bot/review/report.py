"""The period's report. It takes seconds for a year, so the bot makes it on a thread."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import fields, replace
from datetime import datetime, time
from typing import TYPE_CHECKING

from bot.depot.calendar import DAY
from bot.depot.state import Depot
from bot.depot.zones import zone
from bot.parsing import skips
from bot.review import promises
from bot.review.drift import drift
from bot.review.figures import Deliveries, Dispute, Loss, Report, StationFigures, TruckFigures
from bot.review.mornings import Morning, mornings
from bot.review.period import Period
from bot.review.shelf import LEAD_IN, Shelf, Supply, shelf_of
from bot.review.station import Visit, visits_of
from storage import facts, network, review, routes, settings
from storage.network import Truck
from storage.routes import Stop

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
    shelves = {s.id: shelf_of(depot, s, period) for s in network.stations(db, retired_too=True)}
    supplies = {station: shelf.supply(period) for station, shelf in shelves.items()}
    with_lead_in = mornings(depot, Period(first - LEAD_IN, last))
    departed = [morning for morning in with_lead_in if morning.day in period]
    visits = _visits(depot, shelves, period)
    losses = [
        Loss(loss.day or first, loss.station, loss.truck, loss.units, loss.note, loss.author)
        for loss in facts.of_days(db, "lost", first, last)
    ]
    made = _trips_made(visits)
    driven = [trip for trip in review.outings(db, first, last) if trip.id in made]
    rates = {truck.id: truck.litres_per_100km for truck in trucks}
    tallies = Tallies(departed, visits, losses, driven, rates, depot.settings.unit_kg)
    late, step = promises.minutes_late(visit.delivery for visit in visits), tallies.step()
    drifts = [found for shelf in shelves.values() if (found := drift(depot, shelf, period))]
    is_over = last < depot.today or depot.calendar.end(last) <= now
    return Report(
        period=period,
        made_at=depot.calendar.local(now),
        is_empty=not has_records(depot, period),
        total=tallies.total(period),
        share_supplied=_share(*filter(None, supplies.values())),
        days=tallies.spans("day", period),
        step=step,
        steps=tallies.spans(step, period),
        trucks=list(_trucks(trucks, tallies, late)),
        stations=list(_stations(shelves, supplies, tallies, departed, period)),
        losses=losses,
        disputes=_disputes(visits),
        drifts=sorted((d for d in drifts if d.unexplained), key=lambda d: -abs(d.unexplained)),
        punctuality=promises.punctuality([minutes for some in late.values() for minutes in some]),
        expected_days=promises.expected_days(
            with_lead_in, shelves, period if is_over else Period(first, last - DAY)
        ),
        counts_empties=bool(drifts),
        invented_map=bool(settings.note(db, "invented_map")),
    )


def _visits(depot: Depot, shelves: Mapping[str, Shelf], period: Period) -> list[Visit]:
    """Those in the stations' books, and the stops still ahead of trucks that are out."""
    now, recent = depot.now, routes.of_days(depot.db, max(period.first, depot.today - DAY), period.last)
    visits = [Visit(s, "pending") for s in recent if s.is_due and s.day_starts_at <= now <= s.due_at]
    for shelf in shelves.values():
        visits += visits_of(shelf, [d for d in shelf.past.deliveries if d.day in period])
    return visits


def _trips_made(visits: Sequence[Visit]) -> set[int]:
    """Those that reached a station, if only to find it shut."""
    return {
        stop.trip
        for visit in visits
        if isinstance(stop := visit.delivery, Stop)
        and (
            visit.units
            or stop.delivered
            or (stop.delivered == 0 and not skips.is_the_trucks_trouble(stop.note))
        )
    }


def _disputes(visits: Sequence[Visit]) -> list[Dispute]:
    disputed = sorted((v.delivery for v in visits if v.delivery.disputed), key=lambda d: d.day)
    return [Dispute(d.day, d.station, d.truck, d.delivered or 0, d.received or 0) for d in disputed]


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
    shelves: Mapping[str, Shelf],
    supplies: Mapping[str, Supply | None],
    tallies: "Tallies",
    departed: Sequence[Morning],
    period: Period,
) -> Iterator[StationFigures]:
    units = tallies.deliveries("station")
    asked = Counter(station for morning in departed for station in morning.needs.keys() | morning.silent)
    silent = Counter(station for morning in departed for station in morning.silent)
    for id_, shelf in shelves.items():
        station, supply, date_of = shelf.past.station, supplies[id_], shelf.past.calendar.date_of
        if station.retired and not (id_ in units or asked[id_] or (supply and supply.days)):
            continue
        counted = (date_of(count.at) for count in reversed(shelf.past.counts))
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
            last_count=next((day for day in counted if day <= period.last), None),
        )


def _share(*supplies: Supply) -> float | None:
    use = sum(supply.use for supply in supplies)
    return round(1 - sum(supply.unmet for supply in supplies) / use, 3) if use else None
