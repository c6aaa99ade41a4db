"""The dispatcher's choices in words: what each means, what it costs, and why one cannot be."""

from datetime import date

from bot.books.stock import history
from bot.depot import names, schedule
from bot.depot.state import Depot
from bot.language import Text, _, joined, lines
from bot.planning.choices import Choice, Fuel, Gas, Give, Move, Swap, Trucks, available
from bot.planning.day_plan import DayPlan
from bot.wording.clock import as_typed
from bot.wording.quantities import cylinders
from planner.edits import Breach
from storage import network
from storage.choices import Choices

MANY_TARGETS = 3  # a larger order may be a slip of the finger

_OF_A_TRUCK = {
    "shift": lambda truck: _("truck {truck} would not be back before the shift ends", truck=truck),
    "load": lambda truck: _("that trip of truck {truck} has no room for it", truck=truck),
    "unknown_truck": lambda truck: _("truck {truck} is not among that day's trucks", truck=truck),
    "on_the_road": lambda truck: _("truck {truck} has already left on that trip", truck=truck),
    "nothing_left": lambda truck: _("truck {truck} has no stops left to give", truck=truck),
    "served": lambda truck: _("truck {truck} has already delivered there", truck=truck),
}
_OF_A_STATION = {
    "hours": lambda station: _("the truck would reach {station} after it closes", station=station),
    "wrong_truck": lambda station: _("that truck is barred from {station}", station=station),
    "not_planned": lambda station: _("{station} has no place or no road on the map", station=station),
}
_OF_THE_DAY = {
    "depot_stock": _("the depot does not have enough stock"),
    "fuel": _("there is not enough fuel"),
    "no_truck": _("no truck is available to go there"),
}


def chosen(depot: Depot, day: date, choice: Choice) -> Text:
    """What a choice means, said back."""
    match choice:
        case Move(station, truck):
            label = names.label_of(depot.db, station)
            if truck is None:
                return _("On {day}, {station} is no longer tied to a truck.", day=day, station=label)
            return _("On {day}, truck {truck} serves {station}.", day=day, truck=truck, station=label)
        case Give():
            return _given(day, names.label_of(depot.db, choice.station), choice.units)
        case Trucks(None):
            return _("On {day}, every truck in service can go out.", day=day)
        case Trucks():
            return _(
                "On {day}, only these trucks can go out: {trucks}.",
                day=day,
                trucks=names.listing(choice.ids or ()),
            )
        case Gas(is_unknown=True):
            return _(
                "The gas for {day} is not known yet, so none is promised. When you know: /depot 2000 {date}",
                day=day,
                date=as_typed(day),
            )
        case Gas(None):
            return _("The depot's stock for {day} is back to the usual setting.", day=day)
        case Gas():
            return _(
                "On {day} the depot can give {cylinders} in all.",
                day=day,
                cylinders=cylinders(choice.depot_stock or 0),
            )
        case Fuel(None):
            return _("The fuel for {day} is back to the usual setting.", day=day)
        case Fuel():
            return _("On {day} the trucks can burn {litres} litres in all.", day=day, litres=choice.litres)
        case Swap(truck, taker):
            return _(
                "On {day}, truck {taker} takes over from truck {truck}.", day=day, truck=truck, taker=taker
            )


def _given(day: date, station: Text, units: int | None) -> Text:
    if units is None:
        return _("On {day}, {station} gets what the plan works out.", day=day, station=station)
    if not units:
        return _("On {day}, {station} is left out.", day=day, station=station)
    return _("On {day}, {station} gets {cylinders}.", day=day, station=station, cylinders=cylinders(units))


def made_choices(depot: Depot, choices: Choices) -> list[Choice]:
    """A day's choices, one by one. A move whose truck cannot go is left out."""
    made: list[Choice] = []
    if choices.trucks is not None:
        made.append(Trucks(choices.trucks))
    if choices.depot_stock is not None or choices.gas_unknown:
        made.append(Gas(choices.depot_stock, choices.gas_unknown))
    if choices.fuel_litres is not None:
        made.append(Fuel(choices.fuel_litres))
    working = available(depot, choices)
    made += [Move(station, truck) for station, truck in choices.moves.items() if truck in working]
    made += [Give(station, units) for station, units in choices.orders.items()]
    return made


def all_chosen(depot: Depot, day: date, choices: Choices) -> Text | None:
    """All that the dispatcher has decided for that day, if anything."""
    made = made_choices(depot, choices)
    return lines(*(chosen(depot, day, choice) for choice in made)) if made else None


def caveat(depot: Depot, choice: Choice, day_plan: DayPlan | None = None) -> Text | None:
    """What the dispatcher may have overlooked. Their word stands all the same."""
    if isinstance(choice, Move) and choice.truck:
        if day_plan and not day_plan.plan.delivered()[choice.station]:
            return _("As things stand it gets nothing that day, so no truck goes there.")
        if (pinned := network.station(depot.db, choice.station).pinned_truck) not in (None, choice.truck):
            return _("On other days it stays pinned to truck {truck}.", truck=pinned)
    if isinstance(choice, Give) and choice.units:
        past = history(depot, network.station(depot.db, choice.station), depot.now)
        stock, capacity, use = past.stock_at(depot.now), past.station.capacity, past.use.daily
        if capacity and stock + choice.units > capacity:
            return _("⚠️ It holds {units}, and has about {stock} now.", units=capacity, stock=stock)
        if use and choice.units > MANY_TARGETS * depot.settings.target(use):
            return _("⚠️ That is about {days} days of its use.", days=round(choice.units / use))
    if isinstance(choice, Swap) and schedule.under_way(depot, depot.now):
        return _(
            "Its unmarked stops count as not made. If one was: /done truck {truck} 1", truck=choice.truck
        )
    return None


def cost(km: float, litres: float | None) -> Text:
    """The km, and the fuel if it is known, that a change adds."""
    burnt = None if litres is None else _("{litres} L of fuel (estimate)", litres=_signed(litres))
    return _("Cost: {cost}", cost=joined(", ", [_("{km} km", km=_signed(km)), burnt]))


def _signed(amount: float) -> Text:
    return joined("", ["−" if round(amount, 1) < 0 else "+", abs(float(amount))])


def refused(depot: Depot, breach: Breach) -> Text:
    """The limit, and the nearest thing that would work."""
    rule, subject = breach.fault
    if rule in _OF_A_STATION:
        limit = _OF_A_STATION[rule](names.label_of(depot.db, subject))
    elif rule in _OF_A_TRUCK:
        limit = _OF_A_TRUCK[rule](subject)
    else:
        limit = _OF_THE_DAY.get(rule, _("it breaks a limit"))
    return lines(_("⛔ That cannot be: {limit}. Nothing has changed.", limit=limit), _nearest(breach))


def _nearest(breach: Breach) -> Text | None:
    if breach.other_truck:
        return _("Truck {truck} could take it.", truck=breach.other_truck)
    if position := breach.other_position:
        return _("It could be stop {stop} of trip {trip}.", stop=position.stop + 1, trip=position.trip + 1)
    if breach.most_units:
        return _("The nearest that would work is {cylinders}.", cylinders=cylinders(breach.most_units))
    return None
