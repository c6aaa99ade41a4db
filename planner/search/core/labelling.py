"""Serving one customer: on which days, by which insertions and with how many units.

Dynamic programming over the days and each day's insertions. A label is one way to have served the customer
so far, and is dominated once another has as many units for no more cost.
"""

from enum import IntEnum

from planner.search.core.insertions import awaits_urgent_stop, find_insertions
from planner.search.core.ranking import LEEWAY, SECOND_DAY_WEIGHT, missing_units
from planner.search.core.routes import begin_edit, end_edit, insert
from planner.search.core.tables import (
    DEPOT,
    MOST_LABELS,
    NOBODY,
    Counters,
    InsertionOption,
    Label,
    Requirement,
    Vector,
    Workspace,
)

TIE_KM = 1e-9  # at a tie, the room on the truck is left for others
PRESSING_WEIGHT = 1000  # so that a unit that counts on a level above the shortfall beats many that do not


class Aim(IntEnum):
    """How much a customer asks for. Asking for less leaves room for those who come after it."""

    PRESSING = 0  # what counts on the levels above the shortfall
    TWO_DAYS = 1
    ALL = 2


def serve(work: Workspace, customer: int) -> None:
    """Add to what the customer already gets, as is cheapest under this step's perturbation."""
    while _measure_room(work, customer):
        if _make_stops(work, customer, _cheapest_extension(work, customer)):
            return


def aimed_units(required: Requirement, aim: int) -> int:
    """What the customer asks to have had through that day."""
    if aim == Aim.ALL:
        return required.owed
    pressing = max(required.first_day, required.visit)
    if aim == Aim.TWO_DAYS:
        return max(pressing, required.second_day)
    return pressing


def _measure_room(work: Workspace, customer: int) -> bool:
    """Whether there is any. Units added on a day must fit on every later day too."""
    given = 0
    for day in range(len(work.days)):
        given += work.requirements[customer, day].units
        work.days[day].given = given
    any_room = False
    room = work.requirements[customer, len(work.days) - 1].most
    for day in range(len(work.days) - 1, -1, -1):
        room = min(room, work.requirements[customer, day].most - work.days[day].given)
        work.days[day].room = room
        if room > 0 and work.perturbation.first_day <= day <= work.perturbation.last_day:
            any_room = True
    return any_room


def _cheapest_extension(work: Workspace, customer: int) -> int:
    """The last extension of the cheapest label, or NOBODY if it is best to add nothing."""
    counters, labels, perturbation = work.counters, work.labels, work.perturbation
    counters.insertions = counters.extensions = 0
    counters.labels = 1
    root = labels[0]
    root.units = root.units_that_day = root.stops_that_day = 0
    root.cost, root.extension = 0.0, NOBODY
    for day in range(perturbation.first_day, len(work.days)):
        required, depot = work.requirements[customer, day], work.days[day]
        room = min(depot.room, required.most_that_day - required.units, depot.stock - depot.units)
        if day <= perturbation.last_day and room > 0 and (perturbation.new_stops or required.stops):
            first = counters.insertions
            find_insertions(work, customer, day, room)
            _try_insertions(work, customer, first, room)
        _end_day(work, customer, day)
    cheapest = 0
    for index in range(counters.labels):
        if labels[index].cost < labels[cheapest].cost:
            cheapest = index
    return labels[cheapest].extension


def _worth_km(work: Workspace, customer: int, day: int) -> float:
    """What a unit left that day earns."""
    perturbation = work.perturbation
    if day > perturbation.last_day:
        return 0.0
    worth_km = work.requirements[customer, day].worth_km
    if perturbation.spends_stock:
        worth_km += work.days[day].unit_km
    if perturbation.aim != Aim.ALL:
        worth_km = min(worth_km, 0.0)
    room_km = perturbation.room_price * work.customers[customer].haul_km * work.days[day].weight
    return worth_km - room_km - TIE_KM


def _try_insertions(work: Workspace, customer: int, first: int, room: int) -> None:
    """New trips take what the others leave. Late insertions can only follow one that is in time."""
    count = 0
    for late in (False, True):
        for new_trip in (False, True):
            for which in range(first, work.counters.insertions):
                insertion = work.insertions[which]
                if insertion.late != late or insertion.new_trip != new_trip:
                    continue
                if count == 0 or not work.constraints.one_stop:
                    count = _set_aside(work.labels, work.earlier_labels, work.counters)
                for index in range(count):
                    _extend(work, customer, work.earlier_labels[index], which, room)


def _set_aside(labels: Vector[Label], earlier_labels: Vector[Label], counters: Counters) -> int:
    for index in range(counters.labels):
        earlier_labels[index] = labels[index]
    return counters.labels


def _extend(work: Workspace, number: int, label: Label, which: int, room_that_day: int) -> None:
    """Add the labels that go on from this one by that insertion: with all that fits, or just enough."""
    customer, insertion, counters = work.customers[number], work.insertions[which], work.counters
    required, depot, days = work.requirements[number, insertion.day], work.days[insertion.day], len(work.days)
    room = min(depot.room - label.units, room_that_day - label.units_that_day)
    most = min(room, insertion.spare)
    least = 1 if insertion.existing else required.least_drop
    if awaits_urgent_stop(customer, insertion.day) and not label.units_that_day:
        if insertion.late:
            return
        already = work.nodes[insertion.shift, insertion.position].units if insertion.existing else 0
        least = max(least, customer.urgent_units - already)
    if most < least or counters.extensions + days + 2 > len(work.extensions):
        return
    cost, worth_km = label.cost + insertion.cost, _worth_km(work, number, insertion.day)
    if not insertion.existing and required.stops + label.stops_that_day >= customer.most_stops:
        cost += work.prices.awkward_km
    ordered = required.ordered - required.units - label.units_that_day
    owed = required.owed - depot.given - label.units
    new = work.labels[MOST_LABELS]
    new.stops_that_day = label.stops_that_day + (not insertion.existing)
    tried = 0
    # Where units earn nothing, try just enough to last through each of the days. Last, try all that fits.
    for day in range(insertion.day if worth_km < 0 else days, days + 1):
        enough = most
        if day < days:
            aimed = aimed_units(work.requirements[number, day], work.perturbation.aim)
            enough = max(ordered, aimed - work.days[day].given - label.units)
        units = _leaving_no_scrap(min(most, max(least, enough)), least, room, owed, required.least_drop)
        if enough <= 0 or units == tried:
            continue
        tried = units
        new.units, new.units_that_day = label.units + units, label.units_that_day + units
        new.cost = cost + (insertion.unit_km - worth_km) * units
        new.extension = counters.extensions
        if _admit(work.labels, counters, max(0.0, worth_km), required.ordered):
            extension = work.extensions[counters.extensions]
            extension.insertion, extension.units, extension.before = which, units, label.extension
            counters.extensions += 1


def _leaving_no_scrap(units: int, least: int, room: int, owed: int, least_drop: int) -> int:
    """Fewer units, if the rest of what is owed would otherwise be too small for a stop of its own."""
    if units < owed and 0 < room - units < least_drop <= room - least:
        return room - least_drop
    return units


def _admit(labels: Vector[Label], counters: Counters, worth_km: float, ordered: int) -> bool:
    """Take in the label past the list's end, unless it is dominated, and drop those that it dominates."""
    new = labels[MOST_LABELS]
    for index in range(counters.labels):
        if _label_dominates(labels[index], new, worth_km, ordered):
            return False
    kept = 0
    for index in range(counters.labels):
        if not _label_dominates(new, labels[index], worth_km, ordered):
            labels[kept] = labels[index]
            kept += 1
    kept = min(kept, MOST_LABELS - 1)
    labels[kept] = new
    counters.labels = kept + 1
    return True


def _label_dominates(one: Label, other: Label, worth_km: float, ordered: int) -> bool:
    """The units that the other lacks can still earn `worth_km` each. Only that day's count for an order."""
    if one.units < other.units or one.units_that_day < min(ordered, other.units_that_day):
        return False
    return one.cost + worth_km * one.units <= other.cost + worth_km * other.units


def _end_day(work: Workspace, number: int, day: int) -> None:
    """Each label pays the penalty for what the customer misses that day."""
    customer, required = work.customers[number], work.requirements[number, day]
    perturbation, prohibitive_km = work.perturbation, work.prices.prohibitive_km
    worth_km = max(0.0, _worth_km(work, number, day + 1))
    count = _set_aside(work.labels, work.earlier_labels, work.counters)
    work.counters.labels = 0
    for index in range(count):
        work.labels[MOST_LABELS] = work.earlier_labels[index]
        new = work.labels[MOST_LABELS]
        given = new.units + work.days[day].given
        missing = PRESSING_WEIGHT * max(0, aimed_units(required, Aim.PRESSING) - given)
        missing += PRESSING_WEIGHT * max(0, required.ordered - required.units - new.units_that_day)
        if perturbation.aim == Aim.ALL:
            missing += missing_units(required, given)
        elif perturbation.aim == Aim.TWO_DAYS:
            missing += SECOND_DAY_WEIGHT * max(0, required.second_day - given)
        new.cost += perturbation.shortfall_km * missing
        if customer.must_go and awaits_urgent_stop(customer, day) and not new.units_that_day:
            new.cost += prohibitive_km
        new.units_that_day = new.stops_that_day = 0
        _admit(work.labels, work.counters, worth_km, 0)


def _make_stops(work: Workspace, customer: int, last: int) -> bool:
    """False if the customer should be looked at again: a truck was to stop twice, or it filled one alone."""
    made = again = False
    while last != NOBODY:
        extension = work.extensions[last]
        last = extension.before
        insertion = work.insertions[extension.insertion]
        shift = work.shifts[insertion.shift]
        if shift.edited or not _make_stop(work, customer, insertion, extension.units):
            again = True
            continue
        made = shift.edited = True
        if extension.units == shift.capacity:
            again = True
    for index in range(work.counters.insertions):
        work.shifts[work.insertions[index].shift].edited = False
    return not (made and again)


def _make_stop(work: Workspace, customer: int, insertion: InsertionOption, units: int) -> bool:
    """False if the customer's other stops have used up the fuel for it."""
    shift, nodes, day = work.shifts[insertion.shift], work.nodes[insertion.shift], work.days[insertion.day]
    if insertion.km * shift.litres_per_km > day.litres - day.burnt + LEEWAY:
        return False
    begin_edit(work, insertion.shift)
    if insertion.existing:
        nodes[insertion.position].units += units
    else:
        if insertion.new_trip:
            insert(nodes, shift, insertion.position, DEPOT, 0)
        insert(nodes, shift, insertion.position, customer, units)
    end_edit(work, insertion.shift)
    return True
