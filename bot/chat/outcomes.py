"""Carrying out what the reader decided: store, pass on, and then ask at most one thing."""

from collections.abc import Sequence
from dataclasses import replace

from bot.books import cargo, filing
from bot.books.submissions import Impossible, Submission, Unsettled
from bot.chat import claims, conversation, interpreting, learning, offers
from bot.chat.claims import Claim
from bot.chat.conversation import Gap
from bot.chat.interpreting import Heard
from bot.chat.reply import Reply
from bot.chat.turn import Turn
from bot.depot import names
from bot.language import Refusal, Text, _
from bot.mail import Letter
from bot.news.changes import announce
from bot.parsing.words import whole_number
from bot.reading.facts import Asked, Decision, Fact, Kind, Problem
from bot.wording import changes as wording
from bot.wording import station_status
from storage import deliveries, network
from storage.deliveries import IssuedStop
from storage.ledger import journal
from storage.ledger.statements import NotCome, Received

_HOW_MANY: dict[Kind, Text] = {
    "count": _("How many full cylinders are there? Send the number, like this: 120"),
    "empties": _("How many empties are there? Send the number."),
    "received": _("How many arrived? Send the number."),
    "lost": _("How many were lost? Send the number and why, like this: 2 leaking"),
    "delivered": _("How many did you leave? Send the number."),
    "collected": _("How many empties did you collect at your last stop? Send the number."),
    "loaded": _("How many full cylinders did you load? Send the number."),
    "returned": _("How many full cylinders came back? Send the number, or 0 if none did."),
    "yard": _("How many full cylinders are in the yard? Send the number."),
    "delay": _("About how many minutes behind are you? Send the number."),
}
_GOES_WITH: dict[Kind, Kind] = {
    "returned_empties": "returned",
    "km": "returned",
    "litres": "returned",
    "yard_empties": "yard",
}
_PROBLEMS: dict[Problem, Text] = {
    "fraction": _("I need a whole number of cylinders, like this: 120"),
    "negative": _("I need a number from 0 up. If there are none left, send 0."),
    "too_large": _("That number is too large to be a count. Check it and send it again."),
}


def carry_out(reply: Reply, heard: Heard, decision: Decision) -> None:
    """Add to the reply all that comes of the message's figures. It stays empty if nothing does."""
    decision, held = _with_full_ones(heard, _within_their_rights(heard, decision))
    if decision.problem:
        reply.say(_PROBLEMS[decision.problem])
        if heard.situation.is_command and heard.situation.asked and not heard.turn.is_edit:
            conversation.await_figure(heard.turn, _gap_for(heard, heard.situation.asked))
    if decision.store:
        _store(reply, heard, decision)
    has_more_to_ask = bool(decision.offers or decision.wanted)
    if decision.pass_on or heard.turn.brings_media or (reply.is_asking and has_more_to_ask):
        reply.pass_on()
    if reply.is_asking:
        return
    if decision.offers:
        _offer(reply, heard, decision)
    elif decision.wanted:
        _ask_how_many(reply, heard, decision.wanted, held)


def _within_their_rights(heard: Heard, decision: Decision) -> Decision:
    """What is told of somebody else's station or truck is only news for the dispatcher."""
    store = tuple(fact for fact in decision.store if interpreting.may_tell(heard, fact))
    readings = tuple(r for r in decision.offers if all(interpreting.may_tell(heard, fact) for fact in r))
    is_cut = store != decision.store or (bool(decision.offers) and not readings)
    return replace(decision, store=store, offers=readings, pass_on=decision.pass_on or is_cut)


def _with_full_ones(heard: Heard, decision: Decision) -> tuple[Decision, tuple[Fact, ...]]:
    """A trip's close or a count of the yard needs its full ones. Returns also what must wait for them."""
    store, told = decision.store, [fact for fact in heard.told if fact not in decision.replaces]
    if heard.gap and any(fact.kind == heard.gap.kind for fact in store):
        store = (*heard.gap.along, *store)
    for needed in _needed(store):
        store += tuple(fact for fact in told if fact.kind == needed)[-1:]
    readings = tuple(facts for facts in decision.offers if not _needed(facts))
    if not (missing := _needed(store)):
        return replace(decision, store=store, offers=readings), ()
    held = tuple(fact for fact in store if fact.kind in _GOES_WITH)
    rest = tuple(fact for fact in store if fact not in held)
    if missing == ["returned"] and _is_empty_by_the_books(heard):
        return replace(decision, store=rest, offers=((Fact("returned", 0), *held),)), ()
    return replace(decision, store=rest, offers=(), wanted=Asked(missing[0])), held


def _is_empty_by_the_books(heard: Heard) -> bool:
    """Whether the driver has marked every stop, and that leaves nothing aboard."""
    turn, situation = heard.turn, heard.situation
    if len(situation.trucks) != 1 or not situation.stops:
        return False
    is_all_marked = all(stop.marked is not None for stop in situation.stops)
    return is_all_marked and not cargo.of_truck(turn.depot, turn.today, situation.trucks[0]).leftover


def _needed(facts: Sequence[Fact]) -> list[Kind]:
    kinds = {fact.kind for fact in facts}
    return sorted({_GOES_WITH[kind] for kind in kinds if kind in _GOES_WITH} - kinds)


def _store(reply: Reply, heard: Heard, decision: Decision) -> None:
    complaints = [fact for fact in decision.store if fact.kind == "missed"]
    figures = [fact for fact in decision.store if fact.kind != "missed"]
    if figures:
        try:
            with heard.turn.depot.db.transaction():
                _file(reply, heard, figures, decision.replaces)
        except Refusal as refusal:
            if heard.situation.is_command:
                raise
            reply.say(refusal.text)
            if isinstance(refusal, claims.Unbelievable) and not heard.turn.is_edit:
                conversation.await_figure(heard.turn, refusal.gap)
            else:
                reply.pass_on()  # it may be true all the same, and then only the dispatcher can book it
    for complaint in complaints:
        _complain(reply, heard, complaint)


def _file(reply: Reply, heard: Heard, facts: Sequence[Fact], replaced: Sequence[Fact]) -> None:
    options = _claims(heard, facts, replaced)
    if len(options) > 1:
        _ask_where(reply, heard, facts, options)
        return
    for claim in options.values():
        claims.file(reply, replace(claim, said=[interpreting.as_planned(heard, said) for said in claim.said]))
        _offer_as_a_count(reply, heard, claim)


def _offer_as_a_count(reply: Reply, heard: Heard, claim: Claim) -> None:
    """A bare figure that disputes the driver's stands, but may be a count that ignored the question."""
    asked, units = heard.situation.asked, whole_number(heard.text)
    if asked is None or asked.is_quoted or asked.units is None or units in (None, asked.units):
        return
    source = claim.source
    stored = journal.of_message(heard.turn.depot.db, source.chat or 0, source.message or 0)
    if len(stored) != 1 or not isinstance(receipt := stored[0], Received):
        return
    as_a_count = Claim([Submission("count", units, receipt.station)], replace(source, replaces=(receipt.id,)))
    asking = _("If that was your count of full cylinders, answer “count”.")
    labels = [_("It is what arrived"), _("It is my count")]
    typed = [["yes"], ["count", "stock", "conteo", "existencia"]]
    claims.ask(reply, [replace(claim, is_stored=True), as_a_count], asking, labels, typed)


def _claims(heard: Heard, facts: Sequence[Fact], replaced: Sequence[Fact]) -> dict[str, Claim]:
    """One for each station or truck that the facts may be about; under "" if they leave none open."""
    left_open = interpreting.open_post(heard, facts)
    if left_open is None:
        return {"": _claim(heard, facts, replaced)}
    post, candidates = left_open
    return {
        chosen: _claim(heard, interpreting.placed(heard, facts, post, chosen), replaced)
        for chosen in candidates
    }


def _claim(heard: Heard, facts: Sequence[Fact], replaced: Sequence[Fact]) -> Claim:
    source = heard.turn.source
    corrected = {heard.told[fact].id for fact in replaced if fact in heard.told}
    # One statement may hold several facts, and those that are not corrected must outlive it.
    spared = [fact for fact, old in heard.told.items() if old.id in corrected and fact not in replaced]
    said = interpreting.submissions(heard, [*spared, *facts])
    delay = next((fact.units for fact in facts if fact.kind == "delay"), 0)
    return Claim(said, replace(source, replaces=(*source.replaces, *sorted(corrected))), delay)


def _ask_where(reply: Reply, heard: Heard, facts: Sequence[Fact], options: dict[str, Claim]) -> None:
    left_open = interpreting.open_post(heard, facts)
    if left_open and left_open[0] == "station":
        offers.ask_station(reply, options)
    else:
        offers.ask_truck(reply, options)


def _complain(reply: Reply, heard: Heard, fact: Fact) -> None:
    """Word that a truck has not come counts only where one was due. Elsewhere it asks when one will."""
    turn = heard.turn
    for claim in _claims(heard, [fact], ()).values():
        station = claim.said[0].station or ""
        try:
            with turn.depot.db.transaction():
                # Filing it must neither close the question about this message nor finish its edit.
                changes = filing.file(turn.depot, claim.said[0], replace(claim.source, replaces=()))
        except (Impossible, Unsettled):
            if not reply.has_stored:
                reply.say(station_status.next_truck(turn.depot, network.station(turn.depot.db, station)))
        else:
            announce(turn.depot, changes)
            reply.say(wording.stored(turn.depot, changes))


def _offer(reply: Reply, heard: Heard, decision: Decision) -> None:
    """Where the place is open too, the best reading is offered at each, so that one answer settles both."""
    replaced = () if decision.store else decision.replaces
    readings: list[Claim] = []
    for facts in decision.offers:
        if readings:  # a lesser reading that tells something else corrects nothing
            corrected = () if decision.store else decision.replaces
            replaced = tuple(old for old in corrected if any(_restates(fact, old) for fact in facts))
        lesson = learning.lesson_in(heard.text, facts) if decision.is_own_form else None
        options = {
            chosen: replace(claim, lesson=lesson, is_agreed=True)
            for chosen, claim in _claims(heard, facts, replaced).items()
        }
        if len(options) > 1 and not readings:
            _ask_where(reply, heard, facts, options)
            return
        readings += options.values()
    if readings:
        offers.offer(reply, readings)


def _restates(fact: Fact, old: Fact) -> bool:
    return fact.kind == old.kind or fact.units == old.units


def _ask_how_many(reply: Reply, heard: Heard, wanted: Asked, held: tuple[Fact, ...]) -> None:
    """Ask for a missing figure. That gas has come withdraws a complaint at once, whatever the figure."""
    turn, situation = heard.turn, heard.situation
    if wanted.kind == "received" and not situation.is_command:
        stations = [wanted.station] if wanted.station else [own.id for own in situation.stations]
        complained = [station for station in stations if _complaints(turn, station)]
        if len(complained) == 1:
            wanted = replace(wanted, station=complained[0])
            _withdraw_complaints(reply, complained[0])
    gap = _gap_for(heard, wanted)
    gap = replace(gap, along=(*gap.along, *held))
    if not turn.is_edit:
        conversation.await_figure(turn, gap)
    reply.ask(Letter(_HOW_MANY.get(wanted.kind, _("How many? Send the number."))), holds_back=bool(held))


def _gap_for(heard: Heard, wanted: Asked) -> Gap:
    """All that is known of the fact, with whatever an earlier question about it knew."""
    stations, trucks = heard.situation.stations, heard.situation.trucks
    station = wanted.station
    if station is None and len(stations) == 1:
        station = stations[0].id
    if heard.gap and (heard.gap.kind, heard.gap.station) == (wanted.kind, station):
        return replace(heard.gap, number=wanted.stop or heard.gap.number)
    return Gap(
        wanted.kind, station=station, truck=trucks[0] if len(trucks) == 1 else None, number=wanted.stop
    )


def _complaints(turn: Turn, station: str) -> list[NotCome]:
    todays = deliveries.of_day(turn.depot.db, station, turn.today)
    return [stop.complaint for stop in todays if isinstance(stop, IssuedStop) and stop.complaint]


def _withdraw_complaints(reply: Reply, station: str) -> None:
    depot = reply.turn.depot
    announce(depot, filing.take_back(depot, _complaints(reply.turn, station)))
    reply.say(_("↩️ {station}: noted that the truck has come.", station=names.label_of(depot.db, station)))
