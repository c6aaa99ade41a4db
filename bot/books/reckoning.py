"""A truck's day as movements. Pure. Where nobody has spoken, the plan stands in, and is marked as assumed.

| Not told | Assumed |
|---|---|
| The load | As planned, or as much as is known to have left the truck if that is more |
| A stop | As planned once its time has passed, as far as the load goes, unless there is word against it |
| The return | All that is left, once the truck is due home. A broken truck keeps it |

So a cylinder is unexplained only where people's figures do not add up.
"""

from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import assert_never

from bot.books import movements
from bot.books.legs import Leg, Order, TruckDay, has_left
from bot.books.movements import DEPOT, OUTSIDE, Movement, Whereabouts, net_into
from bot.parsing.skips import is_the_trucks_trouble
from storage.ledger.statements import HandedOver, Lost, Returned, Sold


@dataclass
class Reckoning:
    """One truck's day up to a moment."""

    movements: list[Movement] = field(default_factory=list)
    begun: list[Leg] = field(default_factory=list)
    shares: dict[int, int] = field(default_factory=dict)  # by unmarked stop, what the load has for it
    due: int = 0  # aboard for stops that are not yet taken as made
    missing: int = 0  # from the trips that were closed; negative if too many came back
    is_stranded: bool = False


def reckon(known: TruckDay, now: datetime) -> Reckoning:
    """Follow the load through each trip that has begun."""
    result, truck = Reckoning(), Whereabouts("truck", known.truck)
    last_told = max((leg.number for leg in known.legs if leg.told), default=0)
    is_home = True
    for leg in known.legs:
        if leg.told or (is_home and leg.plan is not None and has_left(leg.plan, now)):
            is_home = _follow(known, leg, now, result, is_overtaken=leg.number < last_told)
        else:
            for handed in leg.taken_over:
                result.movements += _of_statement(handed)
                result.due += handed.units
    _settle_disputes(truck, result)
    if result.missing:
        shown_at, _statement = max(order for leg in result.begun for order in leg.told)
        result.movements.append(movements.unexplained(truck, result.missing, shown_at, known.day))
    result.movements = [movement for movement in result.movements if movement.units]
    return result


def _settle_disputes(truck: Whereabouts, result: Reckoning) -> None:
    """Cylinders in dispute that came back to the depot are explained."""
    for index, move in enumerate(result.movements):
        if result.missing < 0 and move.reason == "unexplained" and move.giver == truck and not move.empty:
            found = min(move.units, -result.missing)
            result.movements[index] = replace(move, units=move.units - found)
            result.missing += found


def _follow(known: TruckDay, leg: Leg, now: datetime, result: Reckoning, is_overtaken: bool) -> bool:
    """Add one trip to the result. Returns whether the truck is back from it."""
    truck, day = Whereabouts("truck", known.truck), known.day
    told_back = leg.close.units if leg.close else 0
    # A loss told after its trip was closed may be put down to a later one, and must not cut that short.
    spare = max(0, result.missing)

    if leg.loading:
        load = leg.loading.units
    elif leg.plan:
        # What it brought in another truck's place came on top of its own load, if its own stops need that.
        stood_in = min(known.stood_in, sum(delivery.expected for delivery in leg.off_plan))
        needed = leg.unloaded + sum(stop.units for stop in leg.stops if stop.is_due)
        load = max(leg.planned_load, leg.unloaded - spare, min(needed, leg.planned_load + stood_in))
    else:
        load = max(0, leg.unloaded + told_back - spare)
    left_at, word = _departure(leg)
    moves = [Movement(DEPOT, truck, load, left_at, day, assumed=leg.loading is None, statement=word)]

    for delivery in leg.deliveries:
        if delivery.arrived is not None:
            moves += movements.of_delivery(delivery)
    for statement in (*leg.given_up, *leg.taken_over):
        moves += _of_statement(statement)

    unclaimed, due = load - leg.unloaded - told_back + spare, 0
    for stop in (stop for stop in leg.stops if stop.is_due):
        share = result.shares[stop.id] = max(0, min(stop.units, unclaimed))
        unclaimed -= share
        is_past = stop.due_at < now or isinstance(leg.close, Returned) or is_overtaken
        if is_past and not stop.doubted:
            moves += movements.of_delivery(stop, share)
        else:
            due += share

    left = net_into(truck, moves)
    if left < 0:
        result.missing += left
        left = 0
    result.begun.append(leg)
    home_at = _home_at(known, leg, now, is_overtaken, is_awaited=due > 0)
    if home_at is None:
        result.due += due
        result.is_stranded |= left > 0 and _is_cut_short(known, leg)
    else:
        if leg.close:
            result.missing += left - told_back
            back = Movement(truck, DEPOT, told_back, home_at, day, statement=leg.close.id)
        else:
            prompt = (move.at for move in moves if move.at <= known.ends_at)
            back = Movement(truck, DEPOT, left, max(home_at, left_at, *prompt), day, assumed=True)
        # Whatever is told once the truck is home happened before it came.
        moves = [replace(move, at=back.at) if move.at > back.at else move for move in moves]
        moves += [back, *_empties_back(truck, leg, moves, back)]
    result.movements += moves
    return home_at is not None


def _departure(leg: Leg) -> Order:
    """By the timetable, or by the first word on the trip if that was earlier."""
    if leg.plan is None:
        return min(leg.told)
    return min([*leg.told, (leg.plan.leaves_at, 0)])


def _of_statement(statement: Lost | Sold | HandedOver) -> list[Movement]:
    units, at, day = statement.units, statement.at, statement.day
    match statement:
        case Lost():
            return [movements.of_loss(statement)]
        case Sold():
            truck = Whereabouts("truck", statement.truck)
            return [
                Movement(truck, OUTSIDE, units, at, day, reason="sold"),
                Movement(OUTSIDE, truck, units, at, day, empty=True, assumed=True, reason="sold"),
            ]
        case HandedOver():
            giver, taker = Whereabouts("truck", statement.truck), Whereabouts("truck", statement.taker)
            return [Movement(giver, taker, units, at, day)]
        case _:
            assert_never(statement)


def _home_at(
    known: TruckDay, leg: Leg, now: datetime, is_overtaken: bool, is_awaited: bool
) -> datetime | None:
    """None while the truck is out. `is_awaited` is whether it has gas aboard for a stop."""
    if isinstance(leg.close, Returned):
        return leg.close.at
    if _is_cut_short(known, leg) and not is_overtaken:
        again = known.went_out_again_at
        return again if again and again <= now else None
    if leg.close and not is_awaited:
        return leg.close.at
    home_at = leg.plan.home_at if leg.plan else known.ends_at
    if is_overtaken:
        return min(home_at, now)
    if is_awaited:
        home_at = max(home_at, known.ends_at)
    return home_at if home_at <= now else None


def _is_cut_short(known: TruckDay, leg: Leg) -> bool:
    """The truck went out of service on this trip, and not after it."""
    breakdown, plan = known.breakdown, leg.plan
    if breakdown is None:
        return False
    if plan is None or breakdown.at < plan.home_at:
        return True
    if not plan.stops:
        return breakdown.at <= plan.leaves_at  # which for such a trip is when it lost them
    if breakdown.repaired_at and plan.leaves_at <= breakdown.repaired_at:
        return False  # an earlier breakdown stopped it, and it has been home since
    if sum(stop.units for stop in plan.stops) < plan.load:
        return True  # a revision has taken stops from it
    return any(
        stop.is_lost or (stop.delivered == 0 and is_the_trucks_trouble(stop.note)) for stop in leg.stops
    )


def _empties_back(truck: Whereabouts, leg: Leg, moves: list[Movement], full_back: Movement) -> list[Movement]:
    aboard, at, day = net_into(truck, moves, empty=True), full_back.at, full_back.day
    told = leg.close.empties if isinstance(leg.close, Returned) else None
    if told is None:
        return [replace(full_back, units=aboard, empty=True, assumed=True)]
    is_guessed = any(move.empty and move.assumed and move.units for move in moves)
    return [
        replace(full_back, units=told, empty=True),
        movements.unexplained(truck, aboard - told, at, day, empty=True, assumed=is_guessed),
    ]
