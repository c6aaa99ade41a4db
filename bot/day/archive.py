"""An issued plan's paperwork, to and from the database."""

from dataclasses import replace

from pydantic import TypeAdapter

from bot.depot.state import Depot
from bot.pdf.paperwork import Paperwork
from storage import people, plans
from storage.people import Post
from storage.plans import Issue

_PAPERWORK = TypeAdapter(Paperwork)


def store(depot: Depot, issue: Issue, paperwork: Paperwork) -> None:
    plans.add(depot.db, issue, _PAPERWORK.dump_json(replace(paperwork, revision=issue.revision)))


def paperwork(depot: Depot, issue: Issue) -> Paperwork:
    return with_drivers(depot, _PAPERWORK.validate_json(plans.document(depot.db, issue)))


def with_drivers(depot: Depot, paperwork: Paperwork) -> Paperwork:
    """Drivers come and go without a new revision, so they are looked up each time."""
    crews = {
        route.truck: people.reachable(depot.db, Post("driver", route.truck))
        for route in paperwork.plan.routes
    }
    drivers = {truck: ", ".join(person.name for person in crew) for truck, crew in crews.items() if crew}
    return replace(paperwork, drivers=drivers, driverless=frozenset(crews.keys() - drivers.keys()))
