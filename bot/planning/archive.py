"""An issued plan, to and from the database."""

from dataclasses import replace

from pydantic import TypeAdapter

from bot.depot.calendar import DAY
from bot.depot.state import Depot
from bot.planning.day_plan import DayPlan
from storage import people, plans
from storage.people import Post
from storage.plans import IssuedPlan
from storage.streets import kept

_DAY_PLAN = TypeAdapter(DayPlan)


def store(depot: Depot, issue: IssuedPlan, day_plan: DayPlan) -> None:
    """Puts it in force, in place of the day's last revision."""
    plans.add(depot.db, issue, _DAY_PLAN.dump_json(replace(day_plan, revision=issue.revision)))


def load(depot: Depot, issue: IssuedPlan) -> DayPlan:
    """That revision as it was issued, but for what `as_of_now` looks up."""
    return as_of_now(depot, _DAY_PLAN.validate_json(plans.document(depot.db, issue)))


def as_of_now(depot: Depot, day_plan: DayPlan) -> DayPlan:
    """Drivers, streets and days off come and go without a new revision, so they are looked up each time."""
    crews = {
        route.truck: people.reachable(depot.db, Post("driver", route.truck)) for route in day_plan.plan.routes
    }
    drivers = {truck: ", ".join(person.name for person in crew) for truck, crew in crews.items() if crew}
    driverless = frozenset(crews.keys() - drivers.keys())
    day_plan = _without_days_off(depot, day_plan)
    return replace(day_plan, drivers=drivers, driverless=driverless, streets=kept.street_map(depot.db))


def _without_days_off(depot: Depot, day_plan: DayPlan) -> DayPlan:
    """Nothing is promised or forecast for a coming day on which the trucks will not go out after all."""
    day, plan = day_plan.day, day_plan.plan
    if day is None:
        return day_plan
    later = {*plan.promised_days().values(), *(departure.days for departure in plan.coming or ())}
    coming = {ahead: day + ahead * DAY for ahead in later if day + ahead * DAY >= depot.today}
    off = {ahead for ahead, date in coming.items() if not depot.calendar.is_working(date)}
    if not off:
        return day_plan

    def still_told(told: dict[str, int]) -> dict[str, int]:
        return {station: ahead for station, ahead in told.items() if ahead not in off}

    week: dict[str, object] = {}
    if plan.next_visit_days:
        week["next_visit_days"] = still_told(plan.next_visit_days)
    if plan.return_days:
        week["return_days"] = still_told(plan.return_days) or None
    if plan.coming:
        week["coming"] = tuple(departure for departure in plan.coming if departure.days not in off)
    if plan.short_day in off:
        week["short_day"] = None
    return replace(day_plan, plan=plan.model_copy(update=week), waived_days=still_told(day_plan.waived_days))
