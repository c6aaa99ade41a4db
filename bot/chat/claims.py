"""What somebody tells, on its way into the books through whatever questions the books raise."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from pydantic import TypeAdapter

from bot import mail
from bot.books import filing, trips
from bot.books.submissions import Change, Impossible, Source, Submission, Unsettled
from bot.chat import conversation, driver, learning
from bot.chat.conversation import Gap
from bot.chat.learning import Lesson
from bot.chat.reply import Reply
from bot.chat.turn import Turn
from bot.depot import names
from bot.language import Refusal, Text, _, joined, lines
from bot.mail import NO, Button, Letter, Tap
from bot.news.changes import announce
from bot.wording import changes as wording
from bot.wording.doubts import doubt, obstacle, typed_answers
from storage import questions
from storage.ledger import journal
from storage.ledger.statements import Mark, Received, Statement
from storage.questions import Question

# These doubts only ask "did you mean that?", which a yes to the reading has answered already.
_SETTLED_BY_AGREEING = ("unusual", "over_plan", "not_left", "too_far", "too_thirsty", "renumbered")


@dataclass(frozen=True)
class Claim:
    """One reading of a message, ready to be filed. It is stored as JSON while a question holds it."""

    said: list[Submission]
    source: Source
    delay_minutes: int = 0  # a driver's, which moves the route and not the books
    is_agreed: bool = False  # it was said back, and its author said yes
    is_stored: bool = False  # already, and the question about it is only an afterthought
    lesson: Lesson | None = None


_CLAIM = TypeAdapter(Claim)


class Unbelievable(Refusal):
    """A figure that cannot be. The person's next figure is read as the right one."""

    def __init__(self, text: Text, gap: Gap) -> None:
        super().__init__(text)
        self.gap = gap


def submit(turn: Turn, claim: Claim) -> None:
    """File a claim and answer, when there is nothing else to say."""
    reply = Reply(turn)
    file(reply, claim)
    reply.send()


def file(reply: Reply, claim: Claim) -> None:
    """Store what is settled and ask about the first thing that is not. Raises Refusal if any cannot be."""
    turn, depot = reply.turn, reply.turn.depot
    questions.close(depot.db, _topic(claim))
    corrected = [old for number in claim.source.replaces if (old := journal.standing(depot.db, number))]
    changes, doubt, waiting = _file_what_is_settled(turn, claim)
    if doubt is None:
        changes += filing.finish_edit(depot, claim.source)
    if changes:
        learning.unlearn(turn, corrected)
        _report(reply, claim, changes)
    if claim.delay_minutes:
        reply.say(driver.delay(turn, claim.delay_minutes))
    if doubt is not None:
        _ask_doubt(reply, doubt, replace(claim, said=waiting, delay_minutes=0))
        return
    if claim.lesson:
        learning.learn(turn, claim.lesson, claim.source.message)
    if len(changes) == 1 and not _names_its_delivery(claim):
        _offer_another(reply, changes[0], claim.source)
    if not reply.is_asking and any(isinstance(change.new, Received) for change in changes):
        _ask_next_receipt(reply)


def _file_what_is_settled(
    turn: Turn, claim: Claim
) -> tuple[list[Change], Unsettled | None, list[Submission]]:
    """Returns the changes, the first doubt, and the submissions that wait behind it."""
    changes: list[Change] = []
    doubts: list[Unsettled] = []
    waiting: list[Submission] = []
    for said in claim.said:
        if any(_depends_on(said, doubt.options[0]) for doubt in doubts):
            waiting.append(said)
            continue
        try:
            changes += _file_one(turn, claim, said)
        except Impossible as impossible:
            gap = conversation.gap_in(said)
            if gap and impossible.obstacle == "over_truck" and len(claim.said) == 1:
                raise Unbelievable(obstacle(impossible), gap) from None
            nothing = _("I have stored nothing of that message.") if len(claim.said) > 1 else None
            raise Refusal(lines(obstacle(impossible), nothing)) from None
        except Unsettled as unsettled:
            if doubts:
                waiting.append(said)
            doubts.append(unsettled)
    return changes, doubts[0] if doubts else None, waiting


def _file_one(turn: Turn, claim: Claim, said: Submission) -> list[Change]:
    try:
        return filing.file(turn.depot, said, claim.source)
    except Unsettled as unsettled:
        if claim.is_agreed and unsettled.doubt in _SETTLED_BY_AGREEING:
            return filing.file(turn.depot, unsettled.options[0], claim.source)
        raise


def _depends_on(said: Submission, doubtful: Submission) -> bool:
    """Empties are collected at a stop that is marked, and a count is judged by what has arrived."""
    if said.kind == "collected":
        return doubtful.kind == "delivered"
    return said.kind == "count" and doubtful.kind == "received" and said.station == doubtful.station


def _report(reply: Reply, claim: Claim, changes: list[Change]) -> None:
    turn = reply.turn
    _withdraw_offers(turn, claim)
    reply.has_stored = True
    reply.say(wording.stored(turn.depot, changes))
    _pass_on_unanswered(reply, claim)
    conversation.move_on(turn)
    announce(turn.depot, changes)
    for change in changes:
        if isinstance(change.new, Mark) and change.after and not trips.is_brought_back(change.new):
            reply.last_mark = change.after


def _withdraw_offers(turn: Turn, claim: Claim) -> None:
    """An earlier reading of the same thing or of the same figure must not be tapped over this one."""
    for question in questions.of_kind(turn.depot.db, turn.person.id, "claim"):
        offered = _CLAIM.validate_python(question.options[0]).said
        if any(_overlap(earlier, said) for earlier in offered for said in claim.said):
            questions.close(turn.depot.db, question.topic)


def _pass_on_unanswered(reply: Reply, newer: Claim) -> None:
    """A reading that is about to lapse with no answer may be true, and then the dispatcher must book it."""
    turn = reply.turn
    offered = conversation.Conversation(turn).offered
    if offered is None:
        return
    unanswered = _CLAIM.validate_python(offered)
    is_restated = any(_overlap(one, other) for one in unanswered.said for other in newer.said)
    if not is_restated and _topic(unanswered) != _topic(newer):
        reply.pass_on_earlier(unanswered.source)


def _ask_next_receipt(reply: Reply) -> None:
    """Of two loads that were marked, the question about the first was buried by the second."""
    turn = reply.turn
    for question in questions.of_kind(turn.depot.db, turn.person.id, "receipt"):
        gap = conversation.gap_of(question)
        if gap and gap.station and gap.day == turn.today:
            number = questions.ask_again(turn.depot.db, question, turn.depot.now)
            station = names.label_of(turn.depot.db, gap.station)
            asking = _("{station}: did the other {units} arrive too?", station=station, units=gap.units)
            yes = Button(_("✅ Yes, {units}", units=gap.units), Tap("answer", number))
            no = Button(_("No"), Tap("answer", number, NO))
            reply.ask(Letter(lines(asking, _("Answer /yes or /no.")), [[yes, no]]))
            return


def _overlap(one: Submission, other: Submission) -> bool:
    if one.station and other.station and one.station != other.station:
        return False
    if one.number and other.number and one.number != other.number:
        return False
    return one.kind == other.kind or one.units == other.units


def _names_its_delivery(claim: Claim) -> bool:
    return any(said.stop is not None or said.extra is not None for said in claim.said)


def _offer_another(reply: Reply, change: Change, source: Source) -> None:
    """A receipt taken as a dispute, a correction or a repeat stands, but may have been a second delivery."""
    other = filing.as_another(change, source.at)
    if other is None or change.after is None:
        return
    stop, extra = change.after.link
    same = replace(other, truck=change.after.truck, stop=stop, extra=extra)
    in_its_place = () if change.is_repeat else (change.subject.id,)
    options = [Claim([same], source, is_stored=True), Claim([other], replace(source, replaces=in_its_place))]
    if truck := change.after.truck:
        asking = _("If they came on another truck, and not on truck {truck}, answer “another”.", truck=truck)
    else:
        asking = _("If this was a second delivery, answer “another”.")
    labels = [_("The same delivery"), _("Another delivery")]
    ask(reply, options, asking, labels, [["yes"], ["otro", "otra", "another"]])


def _ask_doubt(reply: Reply, unsettled: Unsettled, rest: Claim) -> None:
    asking, labels = doubt(reply.turn.depot, unsettled)
    options = []
    for option in unsettled.options:
        waiting = rest.said
        if unsettled.doubt == "which_day":  # one answer dates all the stops of a message
            waiting = [replace(said, day=said.day or option.day) if said.number else said for said in waiting]
        options.append(replace(rest, said=[option, *waiting]))
    if rest.said:
        also = joined(", ", map(_still_unstored, rest.said))
        asking = lines(_("Not stored until you answer: {what}.", what=also), asking)
    ask(reply, options, asking, labels, typed_answers(unsettled))


def _still_unstored(said: Submission) -> Text:
    if said.kind == "delivered" and said.units is None and said.number:  # as planned, which is no skip
        return _("stop {number}", number=said.number)
    return wording.what(said)


def ask(
    reply: Reply,
    options: Sequence[Claim],
    text: Text,
    labels: Sequence[Text | str],
    typed: Sequence[Sequence[str]] | None = None,
) -> None:
    """Hold the claims until one is chosen. With no typed twins, it is a question of yes or no."""
    turn = reply.turn
    _pass_on_unanswered(reply, options[0])
    held = [_CLAIM.dump_python(option, mode="json") for option in options]
    question = turn.question("claim", _topic(options[0]), held)
    if typed is None:
        letter = mail.yes_or_no(turn.depot, question, text, joined("", labels[:1]))
    else:
        letter = mail.choice(turn.depot, question, text, labels, typed)
    reply.ask(letter, holds_back=True)


def _topic(claim: Claim) -> str:
    """One question to a message, so that its edit withdraws the question too."""
    return f"count {claim.source.chat or claim.source.person} {claim.source.message}"


def answer(turn: Turn, _question: Question, option: dict[str, Any]) -> None:
    """File the claim that was chosen."""
    submit(turn, _CLAIM.validate_python(option))


def accept_with(reply: Reply, offered: dict[str, Any], more: Sequence[Submission]) -> None:
    """File an offer that was answered "yes, and ...", unless what follows the yes puts it otherwise."""
    claim = _CLAIM.validate_python(offered)
    for one in claim.said:
        for other in more:
            if _overlap(one, other) and (one.kind, one.units) != (other.kind, other.units):
                return
    unsaid = [one for one in claim.said if not any(_overlap(one, other) for other in more)]
    if unsaid:
        file(reply, replace(claim, said=unsaid))


def undo(turn: Turn) -> None:
    """`/undo`. If their last message has only drawn a question, it is that which they take back."""
    depot, person = turn.depot, turn.person.id
    for question in questions.of_kind(depot.db, person, "claim")[-1:]:
        held = _CLAIM.validate_python(question.options[0])
        told_since = [
            statement
            for statement in filing.last_told(depot, person, held.source.at)
            if not _came_before(statement, held.source)
        ]
        if all(statement.message == held.source.message for statement in told_since):
            questions.close(depot.db, question.topic)
        if not (told_since or held.is_stored):
            turn.reply(_("All right, I have changed nothing."))
            return
    if not (changes := filing.undo_last(depot, person)):
        orders = _("To undo an order: /give 16 auto, /move 16 none, /trucks all or /fuel none")
        nothing = _("You have no count or mark from the last 24 hours to take back.")
        raise Refusal(lines(nothing, orders if turn.has("dispatcher") else None))
    report_taken_back(turn, changes)


def _came_before(statement: Statement, source: Source) -> bool:
    """Two messages may be of the same second, as is usual from a phone that was offline."""
    if statement.message is None or source.message is None:
        return False
    return statement.told_at == source.at and statement.message < source.message


def report_taken_back(turn: Turn, changes: list[Change]) -> None:
    """Tell everybody concerned, and forget any habit by which it was misread."""
    learning.unlearn(turn, [change.old for change in changes if change.old])
    turn.reply(lines(*(wording.taken_back(turn.depot, change) for change in changes)))
    announce(turn.depot, changes)
