"""Why something has not gone into the books: the question that it draws, or what stands in its way."""

from bot.books.submissions import NEW, Impossible, Unlikely, Unsettled
from bot.depot.state import Depot
from bot.language import Text, _, joined, ngettext
from bot.wording.changes import described, place_of, what


def doubt(depot: Depot, unsettled: Unsettled) -> tuple[Text, list[Text]]:
    """The question, and a label for each of its options."""
    said, other, figure = unsettled.options[0], unsettled.options[-1], unsettled.figure
    place = place_of(depot, said)
    match unsettled.doubt:
        case "which_day":
            asking = _(
                "Is that for yesterday, {day}, or for today? Answer “yesterday” or “today”.", day=said.day
            )
            return asking, [_("Yesterday"), _("Today")]
        case "which_route":
            asking = _("Is that today's load, or the one for {day}? Answer “today” or “next”.", day=other.day)
            return asking, [_("Today"), joined("", [other.day])]
        case "which_trip":
            asking = _(
                "{place}: {what}. Is that for trip {one} or for trip {other}? Answer with its number.",
                place=place,
                what=what(said),
                one=said.trip,
                other=other.trip,
            )
            return asking, [_("trip {number}", number=option.trip) for option in unsettled.options]
        case "correction":
            asking = _(
                "{place} already has {earlier} on record for {day}. "
                "Does {units} correct that, or is it another delivery? "
                "Answer “correction” or “another”.",
                place=place,
                earlier=figure,
                day=said.day,
                units=said.units,
            )
            return asking, [_("It corrects {units}", units=figure), _("Another delivery")]
        case "renumbered":
            asking = _(
                "The route has changed, and stop {number} is now {place}. Is that the one?",
                number=said.number,
                place=place,
            )
            return asking, [_("Yes")]
        case "early_truck":
            asking = _(
                "Truck {truck} was not due at {place} until later. "
                "Did it bring those {units}? Answer “yes” or “another”.",
                truck=said.truck,
                place=place,
                units=said.units,
            )
            return asking, [_("Yes, truck {truck}", truck=said.truck), _("Another truck")]
        case "stale_count":
            asking = _(
                "{place}: a count of {units} does not fit the {arrived} just delivered. "
                "Was it taken before the delivery, or is it what you have now? Answer “before” or “now”.",
                place=place,
                units=said.units,
                arrived=figure,
            )
            return asking, [_("Before the delivery"), _("What I have now")]
        case "damaged_back":
            asking = ngettext(
                "{place}: does that include {n} that was written off? If so, I count only {left} as full. "
                "Answer “yes” or “others”.",
                "{place}: does that include {n} that were written off? If so, I count only {left} as full. "
                "Answer “yes” or “others”.",
                figure,
                place=place,
                left=said.units,
            )
            return asking, [_("Yes"), _("They are others")]
        case _:
            really = _("{place}: really {what}?", place=place, what=described(depot, said))
            asking = joined(" ", [really, _conflict(unsettled.doubt, figure)])
            if said.kind in ("back", "yard"):  # which have several figures
                return asking, [_("Yes, store it")]
            return asking, [_("Yes, store {stock}", stock=said.units)]


def _conflict(unlikely: Unlikely, figure: int) -> Text:
    if unlikely == "over_aboard" and not figure:
        return _("By the books, the truck had none left aboard.")
    return {
        "over_capacity": _("That is more than the {capacity} it can hold.", capacity=figure),
        "unusual": _("That is far more than usual, which is up to {usual}.", usual=figure),
        "over_stock": _("That is more than the {units} that it should have had.", units=figure),
        "same_again": _("Just the same is on record for that day already, and this would be a second time."),
        "over_plan": _("That is far more than the {units} expected.", units=figure),
        "over_aboard": _("By the books, the truck had only {units} left aboard.", units=figure),
        "over_truck": _("The truck carries {capacity} at most.", capacity=figure),
        "over_trip": _(
            "With its other stops, that trip would have left more than the {capacity} that fit aboard.",
            capacity=figure,
        ),
        "not_left": _("By the plan, the truck has not yet left on trip {number}.", number=figure),
        "over_loaded": _("That is more than the {units} that were loaded.", units=figure),
        "under_unloaded": _("That is less than the {units} that have come off the truck.", units=figure),
        "too_many_empties": _(
            "That is more empties than the {capacity} that the truck carries.", capacity=figure
        ),
        "too_far": _("The trip was of about {km} km. Give the km driven, and not the odometer.", km=figure),
        "too_thirsty": _("Such a trip takes about {litres} L.", litres=figure),
    }[unlikely]


def typed_answers(unsettled: Unsettled) -> list[list[str]] | None:
    """For each option, the words that choose it. None for a question of yes or no."""
    if unsettled.doubt == "which_trip":
        numbers = [option.trip for option in unsettled.options]
        return [[f"{n}", f"viaje {n}", f"trip {n}"] for n in numbers]
    return _TYPED_ANSWERS.get(unsettled.doubt)


_TYPED_ANSWERS = {
    "which_day": [["ayer", "yesterday"], ["hoy", "today"]],
    "which_route": [["hoy", "today"], ["proxima", "manana", "next", "tomorrow"]],
    "correction": [
        ["correccion", "corrige", "corregir", "correction", "correct it"],
        ["otra", "otro", "another"],
    ],
    "early_truck": [["yes"], ["otro", "otra", "another"]],
    "damaged_back": [["yes"], ["otros", "otras", "son otros", "others", "they are others"]],
    "stale_count": [
        ["antes", "ayer", "anoche", "antes de la entrega", "before", "yesterday", "before the delivery"],
        ["ahora", "hoy", "despues", "now", "today", "after"],
    ],
}


def obstacle(impossible: Impossible) -> Text:
    """Why it cannot be stored, and what to send instead."""
    said, figure = impossible.said, impossible.figure
    too_many = _("No truck carries more than {capacity}. Check the number and try again.", capacity=figure)
    if said.truck and said.extra != NEW:
        too_many = _(
            "Truck {truck} carries {capacity} at most. Check the number and try again.",
            truck=said.truck,
            capacity=figure,
        )
    no_delivery = _(
        "That is not a stop of the route. If you left some there, say where and how many: /delivered 16 80"
    )
    if said.kind in ("received", "missed"):
        no_delivery = _("No delivery there is waiting to be confirmed. /status shows what is planned.")
    return {
        "no_route": _("There is no route to mark stops on. /route shows what is planned."),
        "no_stop": _("The route of {day} has stops 1 to {last}. Check /route.", day=said.day, last=figure),
        "cancelled": _(
            "Stop {number} was cancelled. If you left some, say how many: /done {number} 80",
            number=said.number or 1,
        ),
        "over_truck": too_many,
        "no_delivery": no_delivery,
        "gone": _("That question is no longer open."),
        "to_itself": _("That is the one that gives them. Name the one that takes them."),
        "nothing_moved": _("With no cylinders there is nothing to store. To take a figure back: /undo"),
    }[impossible.obstacle]
