"""Keeping the stored promises in step with the plans that go out."""

from collections.abc import Mapping
from datetime import date

from bot.depot.calendar import DAY
from bot.depot.state import Depot
from bot.planning.day_plan import DayPlan
from storage import plans, promises
from storage.promises import Promise
from storage.routes import IssuedRoute


def later_days(day_plan: DayPlan) -> dict[str, date]:
    """By station, the day of its next visit after that plan's, where the plan means to honour one."""
    if day_plan.day is None:
        return {}
    return {station: day_plan.day + ahead * DAY for station, ahead in day_plan.plan.promised_days().items()}


def raised_from(previous: DayPlan, revised: DayPlan) -> list[dict[str, int]]:
    """The increases that still stand after a revision, with its own last."""
    had, has = previous.plan.delivered(), revised.plan.delivered()
    standing = []
    for floors in (*previous.raised_from, {station: had[station] for station in has}):
        if raised := {station: floor for station, floor in floors.items() if has[station] > floor}:
            standing.append(raised)
    return standing


def waived_days(previous: DayPlan, revised: DayPlan) -> dict[str, int]:
    """By station, the later day that it was told and, served early, no longer needs."""
    ever_told = previous.waived_days | previous.plan.promised_days()
    served, still_told = revised.plan.delivered(), revised.plan.promised_days()
    return {
        station: days for station, days in ever_told.items() if served[station] and station not in still_told
    }


def record(depot: Depot, day: date, day_plan: DayPlan, fleet: Mapping[str, IssuedRoute]) -> None:
    """Stores what a plan tells its stations, and withdraws what it no longer does."""
    standing = promises.standing(depot.db, day)
    told = {(stop.station, day) for route in fleet.values() for stop in route.stops if stop.units}
    if day_plan.awaits_gas:  # they keep their place until the figure comes
        told |= {(promise.station, day) for promise in standing if promise.day == day}
    if plans.since(depot.db, day + DAY):  # a later plan has had the last word on later days
        standing = [promise for promise in standing if promise.day == day]
    else:
        told |= later_days(day_plan).items()

    for promise in standing:
        if (promise.station, promise.day) not in told:
            promises.withdraw(depot.db, promise)
    for station, promised_day in told:
        promises.make(depot.db, Promise(station, promised_day, depot.now))


def withdraw_day(depot: Depot, day: date) -> list[str]:
    """For a day off. Returns the stations that had been told of it."""
    withdrawn = [promise for promise in promises.standing(depot.db, day) if promise.day == day]
    for promise in withdrawn:
        promises.withdraw(depot.db, promise)
    return [promise.station for promise in withdrawn]
