"""What a day's problem is told of supplies and of later departures."""

from datetime import date
from statistics import mean
from typing import Any

from bot.depot.calendar import DAY
from bot.depot.state import Depot
from bot.planning import supply
from bot.planning.choices import available
from planner.problem import COMING_DEPARTURES, DayChoices, Truck
from storage import choices as stored
from storage import network, routes
from storage.choices import Choices

FURTHEST_DAYS = 366
NEAR_DAYS = 7
GUESS_DAYS = 14  # of past figures, for a guess at a day that is not known


def departure_dates(depot: Depot, day: date) -> list[date]:
    """That day, and under look-ahead the rest of its week's departures."""
    dates = [day]
    if depot.settings.policy == "look-ahead":
        for _later in range(COMING_DEPARTURES):
            dates.append(depot.calendar.next_working(dates[-1]))
    if (dates[-1] - day).days > FURTHEST_DAYS:
        return [day]
    return dates


def supplies(depot: Depot, dates: list[date], choices: Choices) -> dict[str, Any]:
    """The departures, and the gas and fuel for each, as fields of a problem.

    Gas that is not known yet counts as none on the first day, since nothing can be loaded or promised on
    it. On a later day it is a guess, and marked as one.
    """
    day, days_ahead = dates[0], [(later - dates[0]).days for later in dates]
    until_next = (depot.calendar.next_working(day) - day).days
    fields: dict[str, Any] = {"next_departure_days": min(until_next, FURTHEST_DAYS)}
    if len(dates) > 1:
        fields["departure_days"] = days_ahead[1:]

    gas = supply.by_day(depot, "depot_stock", dates, choices)
    if is_gas_unknown(depot, day, choices):
        gas[0] = 0
    is_day_by_day, unknown = _comes_day_by_day(depot, day, choices), []
    for index, later in enumerate(dates[1:], 1):
        lacks_its_figure = is_day_by_day and gas[index] is None
        if lacks_its_figure or is_gas_unknown(depot, later, stored.of_day(depot.db, later)):
            unknown.append(index)
    for index in unknown:
        gas[index] = _likely_gas(depot, day, choices)
    fields["unknown_supply_days"] = [days_ahead[index] for index in unknown]

    limits = {"depot_stock": gas}
    if supply.consumptions(network.trucks(depot.db)):
        limits["fuel_litres"] = supply.by_day(depot, "fuel_litres", dates, choices)
    for name, amounts in limits.items():
        if any(amount is not None for amount in amounts):
            fields[name] = amounts[0]
            fields[f"coming_{name}"] = amounts[1:] or None
    return fields


def is_gas_unknown(depot: Depot, day: date, choices: Choices) -> bool:
    """Whether the dispatcher has said so, or the depot learns its gas at dawn and the day has no figure."""
    if choices.gas_unknown:
        return True
    if not depot.settings.dawn_gas or choices.depot_stock is not None:
        return False
    reserve = stored.reserve(depot.db, "depot_stock")
    if reserve and reserve.since <= day <= reserve.until:
        return False
    return not routes.ids(depot.db, day, day)  # a plan that went out before the setting stands


def _comes_day_by_day(depot: Depot, day: date, choices: Choices) -> bool:
    """Whether the dispatcher has spoken of that day's gas, and of another's within a week.

    If so, a later day with no figure is one that has not been given yet, and not one without limit.
    """

    def is_spoken_of(chosen: Choices) -> bool:
        return chosen.depot_stock is not None or chosen.gas_unknown

    near = (day + ahead * DAY for ahead in range(-NEAR_DAYS, NEAR_DAYS + 1) if ahead)
    return is_spoken_of(choices) and any(is_spoken_of(stored.of_day(depot.db, other)) for other in near)


def _likely_gas(depot: Depot, day: date, choices: Choices) -> int | None:
    """The mean of the figures given lately, or else the standing one."""
    lately = [choices, *(stored.of_day(depot.db, day - ago * DAY) for ago in range(1, GUESS_DAYS))]
    figures = [chosen.depot_stock for chosen in lately if chosen.depot_stock is not None]
    if not figures:
        return depot.settings.depot_stock
    return round(mean(figures))


def later_choices(
    depot: Depot, dates: list[date], trucks: dict[str, Truck], todays_fleet: set[str]
) -> list[DayChoices]:
    """The trucks, moves and orders already chosen for the later departures."""
    chosen = []
    for later in dates[1:]:
        choices = stored.of_day(depot.db, later)
        fleet = available(depot, choices)
        moves = {station: truck for station, truck in choices.moves.items() if truck in fleet}
        own_fleet = None
        if fleet != todays_fleet:
            own_fleet = tuple(truck for truck in trucks.values() if truck.id in fleet)
        if own_fleet is not None or moves or choices.orders:
            days = (later - dates[0]).days
            chosen.append(DayChoices(days=days, trucks=own_fleet, moves=moves, orders=choices.orders))
    return chosen
