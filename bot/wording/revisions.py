"""What a revision changes, in words: a few lines for a phone, and the whole of it for whoever asks."""

from collections.abc import Sequence

from bot.depot import names
from bot.depot.state import Depot
from bot.language import Text, _, joined, lines, ngettext
from bot.planning.effects import Difference, Effects
from bot.wording import steering
from bot.wording.quantities import cylinders
from storage import network, people
from storage.people import Post

FEW_ROWS = 6  # of trucks and stations: more changes than that are summed up
FEW_NAMES = 3


def brief(depot: Depot, effects: Effects) -> Text:
    """What changes and what it costs, in a few lines however much it is."""
    changes = differences(depot, effects) if _are_few(effects) else _summed_up(depot, effects)
    return joined("\n\n", [changes, steering.cost(effects.km, effects.litres)])


def has_more(effects: Effects) -> bool:
    """Whether the brief forms leave anything out."""
    kinds = (effects.skipped, effects.left_out, effects.delayed)
    return not _are_few(effects) or any(len(kind) > 1 for kind in kinds)


def _are_few(effects: Effects) -> bool:
    return sum(1 + max(1, len(found)) for found in effects.trucks.values()) <= FEW_ROWS


def differences(depot: Depot, effects: Effects) -> Text:
    """Every change, truck by truck."""
    blocks = []
    for truck, found in effects.trucks.items():
        rows = [_row(depot, difference) for difference in found]
        rows += _pick_ups(effects, truck)
        if not rows:
            rows = [_("The same stops, at other times.")]
        blocks.append(lines(_("🚚 Truck {truck}", truck=truck), *rows))
    return joined("\n\n", blocks)


def _row(depot: Depot, difference: Difference) -> Text:
    station = names.label_of(depot.db, difference.station)
    if not difference.was:
        return joined("", ["+ ", station, ": ", difference.now])
    if not difference.now:
        return joined("", ["− ", station, ": ", difference.was])
    return joined("", [station, ": ", difference.was, " → ", difference.now])


def _pick_ups(effects: Effects, taker: str) -> list[Text]:
    if taker not in effects.reloaded:
        return []
    own = [pick_up for pick_up in effects.pick_ups if pick_up.taker == taker]
    return [
        _(
            "📦 Truck {taker} takes {cylinders} off truck {giver}.",
            taker=taker,
            giver=giver,
            cylinders=cylinders(sum(pick_up.units for pick_up in own if pick_up.giver == giver)),
        )
        for giver in dict.fromkeys(pick_up.giver for pick_up in own)
    ]


def _summed_up(depot: Depot, effects: Effects) -> Text:
    rows = [
        _("🚚 Truck {taker} takes all the stops of truck {truck}.", truck=giver, taker=taker)
        for giver, taker in effects.whole_routes.items()
    ]
    said = {*effects.whole_routes, *effects.whole_routes.values()}
    if others := [truck for truck in effects.trucks if truck not in said]:
        listed = names.listing(others, 15)
        rows.append(
            ngettext(
                "🚚 {n} route changes: truck {trucks}",
                "🚚 {n} routes change: trucks {trucks}",
                len(others),
                trucks=listed,
            )
        )
    for taker in effects.trucks:
        rows += _pick_ups(effects, taker)

    by_size = sorted(effects.stations, key=lambda found: -abs(found.now - found.was))
    if gainers := [found for found in by_size if found.now > found.was]:
        rows.append(
            ngettext(
                "➕ {n} station gets {units} more: {names}",
                "➕ {n} stations get {units} more: {names}",
                len(gainers),
                units=sum(found.now - found.was for found in gainers),
                names=_some(depot, [found.station for found in gainers]),
            )
        )
    if losers := [found for found in by_size if found.now < found.was]:
        rows.append(
            ngettext(
                "➖ {n} station gets {units} fewer: {names}",
                "➖ {n} stations get {units} fewer: {names}",
                len(losers),
                units=sum(found.was - found.now for found in losers),
                names=_some(depot, [found.station for found in losers]),
            )
        )
    else:
        rows.append(_("Nobody gets less."))
    return lines(*rows)


def warnings(depot: Depot, effects: Effects, in_full: bool = False) -> Text | None:
    """Whom the revision fails: a line for each kind of failing, or `in_full` for each station."""
    left_out = [station for station in effects.left_out if station not in effects.skipped]
    delayed = [delay.station for delay in effects.delayed]

    def label(station: str) -> Text:
        return names.label_of(depot.db, station)

    rows = []
    if in_full or len(effects.skipped) < 2:
        for station in effects.skipped:
            rows.append(_("⚠️ {station} was not delivered, and gets no other truck.", station=label(station)))
    else:
        rows.append(
            _("⚠️ Not delivered, and with no other truck: {names}", names=_some(depot, effects.skipped))
        )

    if in_full or len(left_out) < 2:
        for station in left_out:
            rows.append(_("🔴 {station} is running out, and gets no truck.", station=label(station)))
    else:
        rows.append(_("🔴 Running out, and with no truck: {names}", names=_some(depot, left_out)))

    if in_full or len(delayed) < 2:
        for station, was, now in effects.delayed:
            rows.append(
                _(
                    "🔴 {station} is running out, and its truck comes at {now} in place of {was}.",
                    station=label(station),
                    was=depot.calendar.local(was),
                    now=depot.calendar.local(now),
                )
            )
    else:
        rows.append(_("🔴 Running out, and served later than told: {names}", names=_some(depot, delayed)))

    rows += _driverless(depot, effects)
    return lines(*rows) if rows else None


def _driverless(depot: Depot, effects: Effects) -> list[Text]:
    """The trucks that gain work and have nobody to tell, in a depot whose drivers do use the chat."""
    fleet = [truck.id for truck in network.trucks(depot.db)]
    staffed = {truck for truck in fleet if people.reachable(depot.db, Post("driver", truck))}
    gaining = [truck for truck, found in effects.trucks.items() if any(one.now > one.was for one in found)]
    vacant = [truck for truck in gaining if truck not in staffed]
    if not staffed or not vacant:
        return []
    return [
        ngettext(
            "⚠️ Truck {trucks} has no driver: /truck {first} driver NAME",
            "⚠️ Trucks {trucks} have no driver: /truck {first} driver NAME",
            len(vacant),
            trucks=names.listing(vacant, 10),
            first=vacant[0],
        )
    ]


def _some(depot: Depot, stations: Sequence[str]) -> Text:
    return names.listing([names.label_of(depot.db, station) for station in stations], FEW_NAMES)
