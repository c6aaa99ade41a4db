"""An issued plan, to and from the database."""

from dataclasses import replace

from pydantic import TypeAdapter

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
    """That revision as it was issued, with today's drivers."""
    return with_drivers(depot, _DAY_PLAN.validate_json(plans.document(depot.db, issue)))


def with_drivers(depot: Depot, day_plan: DayPlan) -> DayPlan:
    """Drivers and streets come and go without a new revision, so they are looked up each time."""
    crews = {
        route.truck: people.reachable(depot.db, Post("driver", route.truck)) for route in day_plan.plan.routes
    }
    drivers = {truck: ", ".join(person.name for person in crew) for truck, crew in crews.items() if crew}
    driverless = frozenset(crews.keys() - drivers.keys())
    return replace(day_plan, drivers=drivers, driverless=driverless, streets=kept.street_map(depot.db))
