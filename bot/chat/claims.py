"""Statements on their way from the chat into the books, through whatever questions that takes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from pydantic import TypeAdapter

from bot import mail
from bot.books import filing, placing
from bot.books.submissions import Change, Impossible, Source, Submission, Unsettled
from bot.chat.turn import Turn
from bot.depot import names
from bot.language import Refusal, Text, _, joined, lines
from bot.mail import Letter
from bot.news.changes import announce
from bot.news.route_letters import with_next_stop
from bot.parsing.words import fold
from bot.wording import changes as wording
from storage import network, questions


@dataclass(frozen=True)
class Claim:
    said: list[Submission]
    source: Source
    stations: Sequence[str] = ()  # those that it may be for, until one is chosen


_CLAIM = TypeAdapter(Claim)


def submit(turn: Turn, claim: Claim, footnote: Text | None = None) -> None:
    """Stores what is settled, and asks about the first thing that is not."""
    if len(claim.stations) > 1:
        _ask_station(turn, claim)
        return
    said = [replace(one, station=claim.stations[0]) for one in claim.said] if claim.stations else claim.said
    questions.close(turn.depot.db, _topic(claim))
    changes: list[Change] = []
    is_open = not (said[0].stop or said[0].extra is not None)  # as to which delivery it is about
    for done, statement in enumerate(said):
        try:
            changes += filing.file(turn.depot, statement, claim.source)
        except Impossible as impossible:
            raise Refusal(wording.obstacle(impossible)) from None
        except Unsettled as unsettled:
            _report(turn, changes, footnote)
            _ask_doubt(turn, unsettled, said[done + 1 :], claim.source)
            return
    _report(
        turn,
        [*changes, *filing.finish_edit(turn.depot, claim.source)],
        footnote,
        claim.source if is_open else None,
    )


def _report(turn: Turn, changes: list[Change], footnote: Text | None, source: Source | None = None) -> None:
    if not changes:
        return
    depot = turn.depot
    announce(depot, changes)
    questions.close_kind(depot.db, turn.person.id, "command")  # whatever was tapped before is done with
    if len(turn.posts) == 1 and turn.has("station") and any(c.subject.kind == "count" for c in changes):
        questions.close_kind(depot.db, turn.person.id, "count")  # a clear count settles their earlier doubts
        questions.expect_no_figure(depot.db, turn.person.id)
    text = lines(wording.stored(depot, changes), footnote)
    marked = [c.after for c in changes if c.new and c.new.kind in ("delivered", "skipped") and c.after]
    if not (source and len(changes) == 1 and _offer_another(turn, changes[0], text, source)):
        turn.reply(with_next_stop(depot, text, marked[-1]) if marked else text)


def _offer_another(turn: Turn, change: Change, stored: Text, source: Source) -> bool:
    """A figure taken as a dispute, a correction or a repeat stands, but may have been a second delivery."""
    other, delivery = filing.as_another(change), change.after
    if other is None or delivery is None:
        return False
    options = [
        Claim([placing.about(other, delivery)], source),
        Claim([other], replace(source, replaces=() if change.is_repeat else (change.subject.id,))),
    ]
    asking = (
        _("If they came on another truck, and not on truck {truck}, answer “another”.", truck=delivery.truck)
        if delivery.truck
        else _("If this was a second delivery, answer “another”.")
    )
    ask(
        turn,
        options,
        lines(stored, asking),
        [_("The same delivery"), _("Another delivery")],
        [["yes"], ["otro", "otra", "another"]],
    )
    return True


def _ask_station(turn: Turn, claim: Claim) -> None:
    stations = [network.station(turn.depot.db, station) for station in claim.stations]
    text = _(
        "{what}: at which station? Tap it, or type its name.",
        what=joined(", ", map(wording.what, claim.said)),
    )
    typed = [[fold(station.id), *names.spellings(station)] for station in stations]
    options = [replace(claim, stations=[station.id]) for station in stations]
    ask(turn, options, text, [names.label(station) for station in stations], typed)


def _ask_doubt(turn: Turn, unsettled: Unsettled, rest: list[Submission], source: Source) -> None:
    asking, labels = wording.doubt(turn.depot, unsettled)
    options = [Claim([option, *rest], source) for option in unsettled.options]
    ask(
        turn,
        options,
        lines(asking, _("I have stored nothing yet.")),
        labels,
        wording.typed_answers(unsettled),
    )


def ask(
    turn: Turn,
    options: Sequence[Claim],
    text: Text,
    labels: Sequence[Text | str],
    typed: Sequence[Sequence[str]] | None = None,
) -> None:
    """With no typed twins, it is a question of yes or no."""
    kind = "count" if options[0].said[0].kind == "count" else "claim"
    question = turn.question(kind, _topic(options[0]), [_CLAIM.dump_python(o, mode="json") for o in options])
    letter: Letter = (
        mail.yes_or_no(turn.depot, question, text, joined("", labels[:1]))
        if typed is None
        else mail.choice(turn.depot, question, text, labels, typed)
    )
    turn.reply(letter)


def _topic(claim: Claim) -> str:
    return f"count {claim.source.chat or claim.source.person} {claim.source.message}"


def answer(turn: Turn, _question: questions.Question, option: dict[str, Any]) -> None:
    submit(turn, _CLAIM.validate_python(option))


def undo(turn: Turn) -> None:
    """If their last message has only drawn a question, it is that which they take back."""
    db, question = turn.depot.db, questions.last(turn.depot.db, turn.person.id)
    if question and question.kind in ("count", "claim"):
        source = _CLAIM.validate_python(question.options[0]).source
        if not filing.last_told(turn.depot, turn.person.id, source.at):
            questions.close(db, question.topic)
            turn.reply(_("All right, I have changed nothing."))
            return
    if not (changes := filing.undo_last(turn.depot, turn.person.id)):
        orders = _("To undo an order: /give 16 auto, /move 16 none, /trucks all or /fuel none")
        nothing = _("You have no count or mark from the last 24 hours to take back.")
        raise Refusal(lines(nothing, orders if turn.has("dispatcher") else None))
    report_taken_back(turn, changes)


def report_taken_back(turn: Turn, changes: list[Change]) -> None:
    announce(turn.depot, changes)
    turn.reply(lines(*(wording.taken_back(turn.depot, change) for change in changes)))
