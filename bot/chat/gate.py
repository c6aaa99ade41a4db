"""The commands that say where a load came from and went, and those of the depot's yard."""

import re

from bot.books.submissions import Submission
from bot.chat import claims, offers
from bot.chat.claims import Claim
from bot.chat.marking import Marking, markings
from bot.chat.marks import submit_on_truck
from bot.chat.reply import Reply
from bot.chat.turn import Incomplete, Turn
from bot.depot import names
from bot.language import Refusal, Text, _, lines
from bot.parsing import arguments
from bot.parsing.past_days import split_day
from bot.parsing.words import fold


def loaded(turn: Turn) -> None:
    """`/loaded [truck ID] UNITS [DAY]`"""
    submit_on_truck(turn, _load)


def _load(marking: Marking) -> list[Submission]:
    how = _("How many full cylinders did you load? Send the number.")
    figures = _figures(marking.text, how, ("full",))
    return [Submission("loaded", int(figures["full"]), truck=marking.truck, day=marking.day)]


def back(turn: Turn) -> None:
    """`/back [truck ID] FULL [EMPTIES] [km N|OUT-BACK] [litres N] [DAY]`"""
    marking, *others = markings(turn)
    readings, _text = arguments.odometer(marking.text)
    if readings is None or readings[0] <= readings[1]:
        submit_on_truck(turn, _trips_close)
        return
    out, back = readings
    conflict = _("The odometer cannot run backwards, from {out} to {back}.", out=out, back=back)
    if others:
        raise Refusal(conflict)
    reply, swapped = Reply(turn), Claim(_trips_close(marking), turn.source)
    asking = _(
        "If they are the other way round, shall I store this: {what}?", what=offers.said_back(turn, swapped)
    )
    claims.ask(reply, [swapped], lines(conflict, asking), [_("Yes")])
    reply.send()


def _trips_close(marking: Marking) -> list[Submission]:
    how = _("Send the full ones that came back and, if you like, the rest: 12 300 km 45 litres 18")
    _readings, text = arguments.odometer(marking.text)
    figures = _figures(text, how, ("full", "empties"), measures=("km", "litres"))
    close = Submission(
        "back",
        int(figures["full"]),
        truck=marking.truck,
        day=marking.day,
        empties=_empties(figures),
        km=figures.get("km"),
        litres=figures.get("litres"),
    )
    return [close]


def sold(turn: Turn) -> None:
    """`/sold [truck ID] UNITS WHO [DAY]`: left with somebody who is no station."""
    submit_on_truck(turn, _sale)


def _sale(marking: Marking) -> list[Submission]:
    if (said := marking.sale()) is None:
        raise Incomplete(_("Say how many, and to whom, like this: 10 Martí school"))
    return [said]


def handed(turn: Turn) -> None:
    """`/handed [truck ID] OTHER [UNITS]`: moved to the other truck; by default, all that is aboard."""
    submit_on_truck(turn, _hand_over)


def _hand_over(marking: Marking) -> list[Submission]:
    text = re.sub(r"^(?:truck|camion) ", "", arguments.figure_last(fold(marking.text)))
    if not (found := re.fullmatch(r"(\S+)(?: (\d{1,6}))?", text)):
        raise Incomplete(_("Say to which truck and, unless it took all, how many, like this: 5 120"))
    taker = names.find_truck(marking.turn.depot.db, found[1]).id
    units = int(found[2]) if found[2] else None
    return [Submission("handed", units, truck=marking.truck, day=marking.day, to=taker)]


def filled(turn: Turn) -> None:
    """`/filled UNITS [DAY]`"""
    day, text = split_day(fold(turn.arguments), turn.today)
    how = _("How many cylinders did the plant fill? Send the number.")
    figures = _figures(arguments.thousands_joined(text), how, ("full",))
    claims.submit(turn, Claim([Submission("filled", int(figures["full"]), day=day)], turn.source))


def yard(turn: Turn) -> None:
    """`/yard FULL [EMPTIES]`"""
    typed, joined = turn.arguments, arguments.thousands_joined(turn.arguments)
    best = Claim([_yard_count(joined)], turn.source)
    if joined == typed or arguments.labelled(typed, ("full", "empties")) is None:
        claims.submit(turn, best)
        return
    reply = Reply(turn)  # "2 400" is 2400, or else 2 full and 400 empty
    offers.offer(reply, [best, Claim([_yard_count(typed)], turn.source)])
    reply.send()


def _yard_count(text: str) -> Submission:
    how = _("Send the full ones in the yard and, if you like, the empties: 2400 900")
    figures = _figures(text, how, ("full", "empties"))
    return Submission("yard", int(figures["full"]), empties=_empties(figures))


def _figures(
    text: str, how: Text, counts: tuple[str, ...], measures: tuple[str, ...] = ()
) -> dict[str, float]:
    """Those of the text, which must give the full ones. `how` tells the sender what is wanted."""
    if not text:
        raise Incomplete(how)
    figures = arguments.labelled(text, counts)
    if figures is None or "full" not in figures or not set(figures) <= {*counts, *measures}:
        raise Refusal(lines(_("I could not read that, and stored nothing."), how))
    if any(figures.get(count, 0) % 1 for count in counts):
        raise Refusal(_("I need a whole number of cylinders, like this: 120"))
    return figures


def _empties(figures: dict[str, float]) -> int | None:
    return int(figures["empties"]) if "empties" in figures else None
