"""A driver's everyday words. What is plain is stored, and what is only likely is offered."""

from bot.books.submissions import Submission
from bot.chat import claims
from bot.chat.claims import Claim
from bot.chat.hearing import Heard
from bot.chat.marking import Marking
from bot.chat.turn import Turn
from bot.depot import names
from bot.language import Refusal, Text, _, joined
from bot.parsing import driver_talk
from bot.parsing.driver_talk import Deed, Drop
from bot.parsing.past_days import split_day
from bot.parsing.words import fold
from bot.wording.changes import what
from storage import network


def read(turn: Turn, text: str) -> Heard | None:
    marking, undated = Marking(turn, text), split_day(fold(text), turn.today)[1]
    if (deed := driver_talk.deed(undated)) and _act(marking, deed):
        return Heard.WHOLLY
    return Heard.PARTLY if _guess(marking, undated) else None


def _act(marking: Marking, deed: Deed) -> bool:
    first, truck, day = deed.drops[0], marking.truck, marking.day
    if deed.act == "leftover":
        marking.submit([Submission("leftover", first.units, truck=truck, day=day)])
    elif deed.act == "lost":
        said = Submission("lost", first.units, note=names.clip(deed.note), truck=truck, day=day)
        _offer(marking, [said], what(said))
    elif first.stops or first.place or first.everywhere:
        return _mark(marking, deed)
    elif deed.act == "collected":
        marking.submit([Submission("collected", first.empties, truck=truck, day=day)])
    else:  # "listo" or "dejé 50" is likely about the next stop
        return offer_stop(marking.turn, next(iter(marking.ahead), 0), first)
    return True


def _mark(marking: Marking, deed: Deed) -> bool:
    try:
        said = marking.statements(deed.drops, deed.note if deed.act == "skip" else None)
    except Refusal:
        if deed.drops[0].is_bare:
            raise
        return False  # the words after the verb were no station's name
    if said := [one for one in said if deed.act != "collected" or one.kind == "collected"]:
        marking.submit(said)
    return bool(said)


def _guess(marking: Marking, text: str) -> bool:
    """A longer sentence that names one station of the route."""
    stops = marking.route.stops if marking.route else []
    stations = [
        network.station(marking.turn.depot.db, station) for station in {stop.station for stop in stops}
    ]
    named = names.hinted_at(stations, text)
    if len(named) != 1 or (deed := driver_talk.gist(text, names.spellings(named[0]))) is None:
        return False
    drop, skipped_for = (
        deed.drops[0]._replace(place=named[0].id),
        names.clip(text, 200) if deed.act == "skip" else None,
    )
    if drop.units is None:
        drop = drop._replace(units=next(s.delivered or s.units for s in stops if s.station == named[0].id))
    said = marking.statements([drop], skipped_for)
    _offer(marking, said, joined(": ", [names.label(named[0]), joined(", ", map(what, said))]))
    return True


def offer_stop(turn: Turn, number: int, drop: Drop | None = None) -> bool:
    """Returns whether that is a stop still to be marked, on a route that has begun."""
    marking, drop = Marking(turn, ""), drop or Drop()
    if not (route := marking.route) or number not in marking.ahead or turn.sent_at < route.trips[0].leaves_at:
        return False
    stop, marking.day = route.stops[number - 1], route.day
    guess = _(
        "stop {number}, {station}: {units} delivered",
        number=number,
        station=names.label_of(turn.depot.db, stop.station),
        units=stop.units if drop.units is None else drop.units,
    )
    _offer(marking, marking.statements([drop._replace(stops=(number,))]), guess)
    return True


def _offer(marking: Marking, said: list[Submission], guess: Text) -> None:
    text = _("I have stored nothing yet. Do you mean {what}?", what=guess)
    claims.ask(marking.turn, [Claim(said, marking.turn.source)], text, [_("Yes")])
