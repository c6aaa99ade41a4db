"""The gas and fuel of each day: its own figure, or else the standing one and its share of a reserve."""

import math
from collections.abc import Sequence
from datetime import date

from bot.books import cargo, ledger
from bot.depot import controls
from bot.depot.calendar import DAY
from bot.depot.state import Depot
from bot.language import Refusal, _
from storage import choices as stored
from storage import network
from storage.choices import Choices, Reserve, Supply

LONGEST_RESERVE = 366 * DAY


def by_day(depot: Depot, supply: Supply, days: Sequence[date], choices: Choices) -> list[float | None]:
    """The gas or fuel that each day may use, where None is no limit. `choices` are those of the first day."""
    standing, reserve = getattr(depot.settings, supply), stored.reserve(depot.db, supply)
    share = daily_share(depot, reserve, days[0]) if reserve else None

    def of(day: date) -> float | None:
        chosen = choices if day == days[0] else stored.of_day(depot.db, day)
        own: float | None = getattr(chosen, supply)
        if own is not None:
            return own
        limits = [standing]
        if reserve and reserve.since <= day <= reserve.until:
            limits.append(share)
        return min((limit for limit in limits if limit is not None), default=None)

    return list(map(of, days))


def daily_share(depot: Depot, reserve: Reserve, day: date) -> float | None:
    """What is left on that day, evenly over the departures that remain. None once there are none."""
    first, calendar = max(day, reserve.since), depot.calendar
    departures = sum(calendar.is_working(first + n * DAY) for n in range((reserve.until - first).days + 1))
    if not departures:
        return None
    share = max(0, reserve.amount - _used(depot, reserve, first - DAY)) / departures
    return math.floor(share) if reserve.supply == "depot_stock" else math.floor(10 * share) / 10


def _used(depot: Depot, reserve: Reserve, last: date) -> float:
    """By the books: gas that is lost or unexplained is gone, and fuel is as reported wherever it was."""
    if reserve.supply == "depot_stock":
        return ledger.gone(depot, reserve.since, last)
    rates = consumptions(network.trucks(depot.db, retired_too=True))
    driven = cargo.of_days(depot, reserve.since, last, ledger.after_work(depot, last))
    return sum(load.fuel(rates.get(load.truck, 0)) for load in driven)


def consumptions(trucks: Sequence[network.TruckRecord]) -> dict[str, float]:
    """Litres per 100 km. So that a limit holds, a truck with no figure is taken to be the thirstiest."""
    most = max((truck.litres_per_100km or 0 for truck in trucks), default=0)
    return {truck.id: truck.litres_per_100km or most for truck in trucks} if most else {}


def set_reserve(depot: Depot, author: str, supply: Supply, amount: float, until: date) -> Reserve:
    """It counts from the next departure: trucks that are out have taken theirs."""
    since = depot.calendar.coming(depot.now)
    if not since <= until <= since + LONGEST_RESERVE:
        raise Refusal(_("Give a date from the next departure, {day}, up to a year ahead.", day=since))
    if supply == "fuel_litres":
        controls.require_consumptions(depot)
    stored.put_reserve(depot.db, reserve := Reserve(supply, amount, since, until))
    depot.log(author, f"{supply}_reserve", until, f"{amount:.10g}")
    return reserve


def end_reserve(depot: Depot, author: str, supply: Supply) -> None:
    if reserve := stored.reserve(depot.db, supply):
        stored.drop_reserve(depot.db, supply)
        depot.log(author, f"{supply}_reserve", reserve.until, "none")
