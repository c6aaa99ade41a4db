"""The commands of station staff: counts, empties, receipts, losses and loans.

A dispatcher sends them for a station that phones in, with its id or name first.
"""

from collections.abc import Sequence
from dataclasses import replace

from bot.books.submissions import Submission
from bot.chat import claims, offers, outcomes, situations
from bot.chat.addressing import Addressed, leading_station, own_stations, station_and_rest
from bot.chat.claims import Claim
from bot.chat.interpreting import Heard
from bot.chat.reply import Reply, still_stands
from bot.chat.turn import Incomplete, Turn
from bot.language import Refusal, _
from bot.parsing import arguments
from bot.parsing.past_days import split_day
from bot.parsing.words import fold, whole_number
from bot.reading.deciding import decide
from bot.reading.facts import Asked, Decision, Fact, Kind
from storage import network


def stock(turn: Turn) -> None:
    """`/stock [STATION] COUNT`"""
    _tell(turn, "count")


def empties(turn: Turn) -> None:
    """`/empties [STATION] UNITS`"""
    _tell(turn, "empties")


def received(turn: Turn) -> None:
    """`/received [STATION] UNITS [DAY]`"""
    _tell(turn, "received")


def lost(turn: Turn) -> None:
    """`/lost [STATION] UNITS [WHY]`"""
    _tell(turn, "lost")


def _tell(turn: Turn, kind: Kind) -> None:
    addressed = station_and_rest(turn, turn.arguments)
    heard = commanded(turn, kind, addressed.rest, stations=[station.id for station in addressed.stations])
    decision = _after_own_id(turn, addressed, kind) or decide(heard.text, heard.situation)
    if decision.store and not addressed.is_sure:  # the name was only like a station's
        decision = replace(decision, store=(), offers=(decision.store,))
    obey(heard, decision)


def _after_own_id(turn: Turn, addressed: Addressed, kind: Kind) -> Decision | None:
    """From the clerk of station 1, `/stock 1 120` is likelier 120 than 1120."""
    first, _space, after = addressed.rest.partition(" ")
    is_own_id = addressed.rest == turn.arguments and first == addressed.stations[0].id
    if not is_own_id or (units := whole_number(after)) is None:
        return None
    if (thousands := whole_number(addressed.rest)) is None:
        return Decision(store=(Fact(kind, units),))
    return Decision(offers=((Fact(kind, units),), (Fact(kind, thousands),)))


def commanded(
    turn: Turn, kind: Kind, text: str, stations: Sequence[str] = (), trucks: Sequence[str] = ()
) -> Heard:
    """The words after a command, which says what their figure is."""
    situation = situations.of_writer(turn, text, stations, trucks)
    return Heard(turn, text, replace(situation, asked=Asked(kind), is_command=True))


def obey(heard: Heard, decision: Decision) -> None:
    """Carry out a command's reading, and ask for its figure if it gave none."""
    reply, asked = Reply(heard.turn), heard.situation.asked
    kinds = {fact.kind for facts in (decision.store, *decision.offers[:1]) for fact in facts}
    is_of_a_loss = asked is not None and asked.kind == "lost"
    if is_of_a_loss and "lost" not in kinds and kinds & {"empties", "collected"}:
        raise Refusal(
            _("Only full cylinders are written off. For empties, say how many there are now: /empties 85")
        )
    # The dispatcher hears of every loss anyway, with its reason.
    decision = replace(decision, pass_on=decision.is_urgent and not is_of_a_loss)
    if not (decision.store or decision.offers or decision.problem):
        decision = replace(decision, wanted=decision.wanted or asked)
    if not (decision.store or decision.offers):
        reply.say(still_stands(heard.turn))
    outcomes.carry_out(reply, heard, decision)
    if reply.is_empty:
        reply.say(_("I did not understand that, and stored nothing."))
    reply.send()


def lent(turn: Turn) -> None:
    """`/lent [STATION] OTHER UNITS [DAY]`: full cylinders handed to the other station."""
    how = Incomplete(_("Say to which station, and how many, like this: 16 20, or La Ceiba 20"))
    day, text = split_day(fold(turn.arguments), turn.today)
    text, everywhere = arguments.figure_last(text), network.stations(turn.depot.db)
    lenders = own_stations(turn)
    if not text:
        raise how
    if turn.has("dispatcher") or len(lenders) > 1:
        first = leading_station(everywhere if turn.has("dispatcher") else lenders, text)
        if first and first.is_sure and whole_number(first.rest) is None:
            lenders, text = first.stations, arguments.figure_last(first.rest)
    if not lenders:
        raise Incomplete(_("Say which station lent, to which, and how many, like this: /lent 12 16 20"))
    taker = leading_station(everywhere, text)
    if taker is None or (units := whole_number(taker.rest)) is None:
        raise how

    def loan(lender: str, to: str) -> Claim:
        return Claim([Submission("lent", units, lender, day=day, to=to)], turn.source)

    reply, to = Reply(turn), taker.stations[0].id
    others = [lender.id for lender in lenders if lender.id != to] or [to]
    if not taker.is_sure or len(taker.stations) > 1:
        offers.offer(reply, [loan(lender, alike.id) for alike in taker.stations for lender in others])
    elif len(others) > 1:
        offers.ask_station(reply, {lender: loan(lender, to) for lender in others})
    else:
        claims.file(reply, loan(others[0], to))
    reply.send()
