"""A day's plan is its fixed trips and then those still open. This takes the two apart, and joins them."""

from dataclasses import replace
from datetime import datetime

from bot.books.empties import to_collect
from bot.books.progress import Progress
from bot.depot.calendar import MINUTE
from bot.planning import loads
from bot.planning.inputs import Inputs
from bot.planning.kept import Draft
from bot.planning.loads import PickUp
from bot.planning.remainder import litres_begun
from planner import Plan
from planner.edits import stops_of
from planner.plan import Route, Stop, Trip
from planner.timing import trip_times
from planner.workbench import later_visits
from storage.routes import NewStop, NewTrip


def not_begun(inputs: Inputs, plan: Plan) -> Plan:
    """The part of a whole day's plan that answers `inputs.problem`.

    The stops that a truck gave up in the middle of a trip are a trip of their own, for another to take.
    """
    if not inputs.rest:
        return plan
    open_routes = []
    for route in plan.routes:
        fixed = inputs.underway.get(route.truck, Progress()).kept
        trips = list(route.trips[len(fixed) :])
        if 0 < len(fixed) <= len(route.trips):
            given_up = route.trips[len(fixed) - 1][len(fixed[-1].stops) :]
            if given_up := tuple(stop for stop in given_up if stop.units):
                trips.insert(0, given_up)
        if trips:
            open_routes.append(Route(truck=route.truck, trips=tuple(trips)))
    return plan.model_copy(update={"routes": tuple(open_routes), "policy": "top-up"})


def assemble(inputs: Inputs, plan: Plan) -> Draft:
    """The draft of the whole day, from a plan that answers `inputs.problem`."""
    underway, trips = inputs.underway, _new_trips(inputs, plan)
    homecomings = [tour[-1].home_at for tour in trips.values()]
    homecomings += [way.kept[-1].home_at for way in underway.values() if way.kept]
    pick_ups = _pick_ups(inputs, plan)
    fleet = list(inputs.day_plan.problem.trucks)
    were_short = {}
    if inputs.previous:
        fleet = [*inputs.previous.problem.trucks, *fleet]
        were_short = {gap.station: gap.units for gap in inputs.previous.plan.unserved}

    day_plan = replace(
        inputs.day_plan,
        plan=_with_days_told(inputs, _after_fixed_trips(inputs, plan) if inputs.rest else plan),
        collect=None if inputs.day_plan.empties is None else _collections(underway, trips),
        loaded={truck: [trip.load for trip in way.kept] for truck, way in underway.items()},
        fetched=_fetched(underway, pick_ups),
    )
    return Draft(
        day=inputs.day,
        leaves_at=inputs.leaves_at,
        ends_at=max([inputs.ends_at, *homecomings]),
        day_plan=day_plan,
        kept={truck: {stop.id: stop.units for stop in way.stops} for truck, way in underway.items()},
        trips=trips,
        pick_ups=pick_ups,
        reloaded=sorted({pick_up.taker for pick_up in set(pick_ups) ^ set(inputs.gas.booked)}),
        stranded={truck: way.stranded_units for truck, way in underway.items() if way.stranded_units},
        needs=inputs.needs if inputs.follows_counts else None,
        urgent=inputs.urgent,
        were_short=were_short,
        consumptions={truck.id: truck.litres_per_100km for truck in fleet if truck.litres_per_100km},
        choices=inputs.choices,
        swaps=inputs.swaps,
        made_at=inputs.read_at,
        basis=inputs.basis,
        begun=inputs.begun,
    )


def _pick_ups(inputs: Inputs, plan: Plan) -> list[PickUp]:
    at_depot = inputs.problem.depot_stock
    if at_depot is not None:
        at_depot -= inputs.gas.spare_units
    in_force = stops_of(not_begun(inputs, inputs.previous.plan)) if inputs.previous else {}
    undisturbed = {truck for truck, stops in stops_of(plan).items() if stops == in_force.get(truck)}
    return loads.to_pick_up(plan, inputs.gas, at_depot, undisturbed)


def _with_days_told(inputs: Inputs, plan: Plan) -> Plan:
    """A revision keeps the later days that were told, and gives one back if the visit that ended it goes."""
    previous = inputs.previous
    if previous is None or previous.plan.next_visit_days is None or not inputs.is_revision:
        return plan
    if plan.coming != previous.plan.coming:  # a new search has planned the week again
        return plan
    ever_told = previous.waived_days | previous.plan.next_visit_days
    told = previous.plan.model_copy(update={"next_visit_days": ever_told})
    return plan.model_copy(update=later_visits(inputs.day_plan.problem, told, plan.delivered()))


def _fetched(underway: dict[str, Progress], pick_ups: list[PickUp]) -> dict[str, dict[int, dict[str, int]]]:
    """The pick-ups, by each trip's place in its truck's whole day."""
    fetched: dict[str, dict[int, dict[str, int]]] = {}
    for taker, trip, giver, units in pick_ups:
        begun = len(underway.get(taker, Progress()).kept)
        fetched.setdefault(taker, {}).setdefault(begun + trip, {})[giver] = units
    return fetched


def _new_trips(inputs: Inputs, plan: Plan) -> dict[str, list[NewTrip]]:
    """By truck, with the times on the clock and the empties to collect."""

    def at(minute: float) -> datetime:
        return (inputs.leaves_at + minute * MINUTE).replace(microsecond=0)

    times, held = trip_times(inputs.problem, plan), dict(inputs.day_plan.empties or {})
    capacities = {truck.id: truck.capacity for truck in inputs.problem.trucks}
    fleet: dict[str, list[NewTrip]] = {route.truck: [] for route in plan.routes}
    for route in plan.routes:
        for trip, (leaves, home, km) in zip(route.trips, times[route.truck], strict=True):
            stops = [NewStop(stop.station, stop.units, at(stop.minute)) for stop in trip]
            if inputs.day_plan.empties is not None:
                asked = to_collect(trip, capacities[route.truck], held)
                stops = [replace(stop, collect=empties) for stop, empties in zip(stops, asked, strict=True)]
            fleet[route.truck].append(NewTrip(at(leaves), at(home), km, tuple(stops)))
    return fleet


def _collections(underway: dict[str, Progress], trips: dict[str, list[NewTrip]]) -> dict[str, list[int]]:
    """By truck, the empties to collect at each stop of its day."""
    empties = {
        truck: [stop.collect or stop.expected for stop in way.stops] for truck, way in underway.items()
    }
    for truck, tour in trips.items():
        empties.setdefault(truck, []).extend(stop.collect or 0 for trip in tour for stop in trip.stops)
    return empties


def _after_fixed_trips(inputs: Inputs, plan: Plan) -> Plan:
    """The whole day's plan. A skipped stop stays, with no units, so the others keep their numbers."""
    problem = inputs.day_plan.problem
    trips: dict[str, list[Trip]] = {truck.id: [] for truck in problem.trucks}
    km = plan.km
    for truck, way in inputs.underway.items():
        for trip in way.kept:
            stops = []
            for stop in trip.stops:
                minute = round((stop.due_at - inputs.leaves_at) / MINUTE, 2)
                stops.append(Stop(station=stop.station, units=stop.expected, minute=minute))
            trips[truck].append(tuple(stops))
            km += trip.km
    for route in plan.routes:
        trips[route.truck] += route.trips

    routes = tuple(Route(truck=truck, trips=tuple(tour)) for truck, tour in trips.items() if tour)
    whole = plan.model_copy(update={"routes": routes, "km": round(km, 2), "cascade_km": None, "litres": None})
    totals: dict[str, object] = {"units": whole.delivered().total()}
    if problem.knows_litres:
        totals["litres"] = round((plan.litres or 0) + litres_begun(problem, inputs.underway), 2)
    if inputs.previous:  # a mid-day revision looks at the day alone, so the morning's week stands
        morning = inputs.previous.plan
        totals |= {"policy": morning.policy, "coming": morning.coming, "short_day": morning.short_day}
    return whole.model_copy(update=totals)
