"""A plan in force with the books' figures, so that every page gives one total for its day."""

from dataclasses import replace

from bot.depot.state import Depot
from bot.planning.day_plan import DayPlan
from bot.planning.desk import View
from planner.plan import Route
from storage import routes
from storage.routes import IssuedStop


def plan_of(depot: Depot, seen: View) -> DayPlan | None:
    """The desk's plan. Once it is in force, each stop that has been marked has what arrived there."""
    if seen.day_plan is None or seen.state != "in_force":
        return seen.day_plan
    plan = seen.day_plan.plan
    stops = {truck: route.stops for truck, route in routes.of_day(depot.db, seen.day).items()}
    fleet = tuple(_as_booked(route, stops.get(route.truck, [])) for route in plan.routes)
    units = sum(stop.units for route in fleet for trip in route.trips for stop in trip)
    return replace(seen.day_plan, plan=plan.model_copy(update={"routes": fleet, "units": units}))


def _as_booked(route: Route, stops: list[IssuedStop]) -> Route:
    if [stop.station for trip in route.trips for stop in trip] != [stop.station for stop in stops]:
        return route  # another process has revised it meanwhile
    units = (stop.expected for stop in stops)
    trips = tuple(
        tuple(stop.model_copy(update={"units": next(units)}) for stop in trip) for trip in route.trips
    )
    return route.model_copy(update={"trips": trips})
