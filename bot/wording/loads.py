"""Trucks' loads and the depot's yard, in words."""

from datetime import date

from bot.books import cargo, ledger
from bot.books.cargo import Cargo
from bot.depot.state import Depot
from bot.language import Text, _, joined, lines, ngettext
from bot.wording.quantities import cylinders, empties
from storage.ledger import journal
from storage.ledger.statements import Filled, LeftOver, Loaded, Returned, YardCounted


def loaded(depot: Depot, said: Loaded) -> Text:
    """The figure said back, beside the plan's if that was another."""
    load = cargo.of_truck(depot, said.day, said.truck)
    planned = load.legs[said.trip - 1].planned_load
    taken_on = ngettext("{n} cylinder loaded", "{n} cylinders loaded", said.units)
    return lines(
        _("✅ {place}: {what}.", place=_trip(depot, load, said.trip), what=taken_on),
        _("The plan was for {units}.", units=planned) if planned not in (0, said.units) else None,
        unexplained(load),
    )


def returned(depot: Depot, said: Returned) -> Text:
    """The figures said back, and whether the truck's day adds up."""
    load = cargo.of_truck(depot, said.day, said.truck)
    figures = brought_back(said.units, said.empties, said.km, said.litres)
    return lines(
        _("✅ {place}: {what}.", place=_trip(depot, load, said.trip), what=figures),
        balance(load),
        stops_cut_short(load, said),
        unexplained(load),
    )


def stops_cut_short(load: Cargo, close: Returned) -> Text | None:
    """That more came back than the unmarked stops leave room for, and how to say which got less."""
    route, shares = [stop for leg in load.legs for stop in leg.stops], load.reckoning.shares
    short = [stop for stop in load.legs[close.trip - 1].stops if shares.get(stop.id, stop.units) < stop.units]
    if not short:
        return None
    return _(
        "The stops that are not marked are taken to have had {units} less than planned. "
        "Say what each got: /done {number} {share}",
        units=sum(stop.units - shares[stop.id] for stop in short),
        number=route.index(short[0]) + 1,
        share=shares[short[0].id],
    )


def left_over(depot: Depot, said: LeftOver) -> Text:
    """Held against the marks, since a stop that took another number is the usual cause of a difference."""
    load = cargo.of_truck(depot, said.day, said.truck)
    noted = _(
        "📝 Truck {truck}: {cylinders} left over. The dispatcher has been told.",
        truck=said.truck,
        cylinders=cylinders(said.units),
    )
    differs = _(
        "By the stops marked it would be {units}. If one took another number, send the stop and the "
        "number: /done 1 80",
        units=max(0, said.units + load.reckoning.missing),
    )
    return lines(noted, differs if load.reckoning.missing else None)


def brought_back(full: int, empty: int | None, km: float | None, litres: float | None) -> Text:
    """A trip's close, with whichever figures were given."""
    return joined(
        ", ",
        [
            ngettext("back with {n} full one", "back with {n} full ones", full),
            None if empty is None else empties(empty),
            None if km is None else _("{km} km", km=float(km)),
            None if litres is None else _("{litres} L of fuel", litres=float(litres)),
        ],
    )


def balance(load: Cargo) -> Text:
    """A truck's day in one line. What nobody has told is marked as assumed."""

    def figure(units: int, is_assumed: bool) -> Text | int:
        return _("{units} (assumed)", units=units) if units and is_assumed else units

    delivered: Text | int = load.delivered
    if load.assumed:
        delivered = _("{units} ({assumed} assumed)", units=load.delivered, assumed=load.assumed)
    parts = [
        _("Load: {units}", units=figure(load.loaded, load.is_load_assumed)),
        _("from other trucks: {units}", units=-load.handed_over) if load.handed_over < 0 else None,
        _("delivered: {units}", units=delivered),
        _("lost: {units}", units=load.lost) if load.lost else None,
        _("to other trucks: {units}", units=load.handed_over) if load.handed_over > 0 else None,
        _("returned: {units}", units=figure(load.returned, load.is_return_assumed)),
        _("aboard: {units}", units=load.aboard) if load.aboard else None,
        _("unexplained: {units}", units=load.unexplained) if load.unexplained else None,
    ]
    return joined(" · ", parts)


def unexplained(load: Cargo) -> Text | None:
    """What the truck's own figures leave over, disputes with stations aside, and how to settle it."""
    missing = load.reckoning.missing
    if missing > 0:
        return ngettext(
            "⚠️ {n} cylinder is unexplained. Correct the wrong figure, or write it off with /lost.",
            "⚠️ {n} cylinders are unexplained. Correct the wrong figure, or write them off with /lost.",
            missing,
        )
    if missing < 0:
        return _(
            "⚠️ That is {units} more than was loaded. "
            "Correct the wrong figure, or give the load with /loaded.",
            units=-missing,
        )
    return None


def yard(depot: Depot, count: YardCounted) -> Text:
    """The count said back, and how it compares with the last one and what has moved since."""
    full, empty = ledger.missing_at(depot, count)
    rows = [
        _("✅ {place}: {what}.", place=_depot(depot, count.day), what=in_the_yard(count.units, count.empties))
    ]
    if full == 0 and not empty:
        rows.append(_("That agrees with the books."))
    if full:
        expected = count.units + full
        rows.append(
            _("⚠️ Full ones by the books: {expected}. {off}", expected=expected, off=_difference(full))
        )
    if empty:
        expected = (count.empties or 0) + empty
        rows.append(_("⚠️ Empties by the books: {expected}. {off}", expected=expected, off=_difference(empty)))
    if full and full < 0:
        rows.append(_("If the plant has filled some, say how many with /filled."))
    return lines(*rows)


def _difference(missing: int) -> Text:
    if missing > 0:
        return ngettext("{n} is missing.", "{n} are missing.", missing)
    return ngettext("There is {n} too many.", "There are {n} too many.", -missing)


def filled(depot: Depot, said: Filled) -> Text:
    """The figure said back, and the day's total if there were others."""
    total = sum(filling.units for filling in journal.of_days(depot.db, Filled, said.day, said.day))
    figure = ngettext("{n} cylinder filled", "{n} cylinders filled", said.units)
    return lines(
        _("✅ {place}: {what}.", place=_depot(depot, said.day), what=figure),
        _("In all that day: {units}.", units=total) if total != said.units else None,
    )


def _depot(depot: Depot, day: date) -> Text:
    return joined(", ", [_("Depot"), day if day != depot.today else None])


def in_the_yard(full: int, empty: int | None) -> Text:
    """A count of the yard."""
    counted = ngettext("{n} full one in the yard", "{n} full ones in the yard", full)
    return joined(", ", [counted, None if empty is None else empties(empty)])


def _trip(depot: Depot, load: Cargo, number: int) -> Text:
    return joined(
        ", ",
        [
            _("Truck {truck}", truck=load.truck),
            _("trip {number}", number=number) if len(load.legs) > 1 else None,
            load.day if load.day != depot.today else None,
        ],
    )
