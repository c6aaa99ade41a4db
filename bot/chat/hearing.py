"""A message with no command: it answers the last question, or the reader decides what becomes of it."""

import re
from dataclasses import replace

from bot.chat import (
    answers,
    claims,
    commands,
    driver,
    interpreting,
    learning,
    marks,
    outcomes,
    prompts,
    situations,
)
from bot.chat.conversation import FRESH, STALE, Conversation, Gap, drop_prompt
from bot.chat.interpreting import Heard
from bot.chat.reply import Reply, still_stands
from bot.chat.spoken_commands import command_said
from bot.chat.turn import Turn
from bot.language import Refusal, Text, _
from bot.parsing.words import fold, whole_number
from bot.reading import habits
from bot.reading.deciding import decide, talk_of
from bot.reading.facts import Asked, Decision, Fact, Talk
from bot.wording import station_status
from storage import network, questions
from storage.ledger.statements import Delivered

_OPENS_WITH_NO = re.compile(r"no[,.;]")
_OPENS_WITH_YES = re.compile(r"(?:si|yes|correcto)(?:[,.;]| y | and )")


def hear(turn: Turn, text: str) -> None:
    """Act on a message and answer it. A photo or a voice note always goes on, whatever its caption says."""
    conversation = Conversation(turn)
    if conversation.is_quoting and conversation.question is None and whole_number(text) is not None:
        raise Refusal(_("That question is no longer open."))
    if answers.typed(turn, conversation, text) or _is_taken_as_a_command(turn, conversation, text):
        if turn.brings_media:
            reply = Reply(turn)
            reply.pass_on()
            reply.send()
        return

    heard = _in_context(turn, conversation, text)
    decision = decide(text, heard.situation)
    if decision.talk == "help":
        commands.show_help(turn)
        return
    reply = Reply(turn)
    if decision.store and conversation.offered and _OPENS_WITH_YES.match(fold(text)):
        claims.accept_with(reply, conversation.offered, interpreting.submissions(heard, decision.store))
    if conversation.question and conversation.awaits("claim") and _OPENS_WITH_NO.match(fold(text)):
        questions.close(turn.depot.db, conversation.question.topic)  # whatever comes of the rest
    outcomes.carry_out(reply, heard, decision)
    if decision.talk and not (conversation.dispatcher_asked and reply.is_passed_on):
        _answer_talk(reply, conversation, decision.talk)
    if reply.is_empty:
        _not_understood(reply)
    if not (reply.has_stored or reply.is_asking):
        reply.say(still_stands(turn))
        if conversation.dispatcher_asked and decision.talk is None:
            reply.say(_how_to_count(turn, text))
        if conversation.dispatcher_asked and reply.is_passed_on and decision.talk != "wait":
            conversation.note_answer_to_dispatcher()
    reply.send()

    if reply.is_passed_on and not reply.is_asking and heard.gap and heard.gap.units is None:
        drop_prompt(turn)  # they have changed the subject, and may only have tapped a command by mistake
    if reply.has_stored:
        told = [fact for fact in heard.told if fact not in decision.replaces]
        learning.learn_from_plain_words(turn, conversation.thread, told, decision.store)
    conversation.continue_with(text, _own_figures(heard, decision))


def tells_a_fact(turn: Turn, text: str) -> bool:
    """Whether the reader would store or offer anything of it."""
    decision = decide(text, _in_context(turn, Conversation(turn), text).situation)
    return bool(decision.store or decision.offers)


def _is_taken_as_a_command(turn: Turn, conversation: Conversation, text: str) -> bool:
    """The rest of a command, a command without its slash, or an edit of the "3" that completed a /done."""
    if turn.is_edit:
        earlier = turn.earlier_statements
        is_stop_number = len(earlier) == 1 and isinstance(earlier[0], Delivered) and whole_number(text)
        if is_stop_number:
            marks.done(replace(turn, arguments=text))
        return bool(is_stop_number)
    if not turn.is_forwarded and (said := command_said(text)):
        name, arguments = said
        if turn.has(*commands.BY_NAME[name].about):
            commands.run(replace(turn, arguments=arguments), commands.BY_NAME[name])
            return True
    return prompts.complete(turn, conversation, text)


def _in_context(turn: Turn, conversation: Conversation, text: str) -> Heard:
    gap = _gap_of_edit(turn, text) if turn.is_edit else _awaited_gap(conversation, text)
    stations, trucks = turn.subjects("station"), turn.subjects("driver")
    if turn.is_edit:
        stations = [station for station in stations if station in turn.earlier_stations] or stations
    if gap and turn.has("dispatcher"):  # who was asked about a place that need not be their own
        stations = [gap.station] if gap.station else stations
        trucks = [gap.truck] if gap.truck else trucks
    asked = None
    if gap:
        is_fresh = turn.is_edit or (
            conversation.question_age <= FRESH and not conversation.awaits("declined")
        )
        put_to_them = gap.units if conversation.awaits("receipt") else None
        asked = Asked(gap.kind, put_to_them, gap.station, gap.number, is_fresh, conversation.is_quoting)
    told = {fact: old for old in conversation.told() for fact in situations.facts_in(turn, old)}
    queried = []  # never stored, but a "no, eran 20" is about it
    if gap and gap.units is not None and conversation.awaits("claim", "declined"):
        queried = [
            Fact(gap.kind, gap.units, gap.station, gap.truck, gap.number, gap.day, to=gap.to, note=gap.note)
        ]
    situation = replace(
        situations.of_writer(turn, text, stations, trucks),
        asked=asked,
        dispatcher_asked=conversation.dispatcher_asked,
        thread=tuple(earlier.text for earlier in conversation.thread),
        told=(*told, *queried),
    )
    return Heard(turn, text, situation, gap, told)


def _awaited_gap(conversation: Conversation, text: str) -> Gap | None:
    """Hours later a bare figure is no answer, unless it is the very figure that was asked about."""
    gap = conversation.gap
    if conversation.awaits("receipt") and talk_of(text) == "ok":
        return None  # had it been meant for the question, it would be among its typed twins
    if gap and conversation.question_age > STALE and whole_number(text) not in (None, gap.units):
        return None
    return gap


def _gap_of_edit(turn: Turn, text: str) -> Gap | None:
    """A message edited to a bare figure tells what it told the first time."""
    facts = [fact for old in turn.earlier_statements for fact in situations.facts_in(turn, old)]
    if len(facts) != 1 or facts[0].kind == "missed" or whole_number(text) is None:
        return None
    (old,) = facts
    return Gap(old.kind, station=old.station, truck=old.truck, number=old.stop, day=old.day)


def _own_figures(heard: Heard, decision: Decision) -> int:
    """How many facts the message seemed to tell, if it is in a form of the writer's own."""
    best_offer = decision.offers[0] if decision.offers else ()
    if decision.is_own_form or habits.shape(heard.text) in heard.situation.habits:
        return max(len(decision.store) + len(best_offer), 1)
    is_unread = not (decision.store or heard.situation.dispatcher_asked)
    # One figure told again may be chance, as in "hay 45 personas" and then "45 llenos". Two are not.
    return 2 if is_unread and len(habits.figures(heard.text)) > 1 else 0


def _answer_talk(reply: Reply, conversation: Conversation, talk: Talk) -> None:
    """Courtesies are answered only when nothing else is."""
    turn = reply.turn
    if talk == "when":
        for station in turn.subjects("station"):
            reply.say(station_status.next_truck(turn.depot, network.station(turn.depot.db, station)))
    elif not reply.is_empty:
        return
    elif talk in ("yes", "ok") and not turn.is_second_hand and driver.has_route_to_confirm(turn):
        reply.say(driver.confirm_routes(turn))
    elif talk in ("yes", "no"):
        reply.say(answers.nothing_asked(conversation))
    elif talk == "ok" and conversation.takes_a_yes:
        reply.say(_("My last question is still open. Answer /yes or /no."))
    elif talk in ("ok", "courtesy") and conversation.awaits("claim") and not conversation.takes_a_yes:
        reply.say(_("My last question is still open. Tap one of its buttons, or type what it says."))
    elif talk == "sales":
        reply.say(
            _("I do not store sales; I work them out from your counts. Send how many full ones are left.")
        )
    elif talk == "greeting":
        reply.say(_("👋 Hello, {name}.", name=turn.person.name))
        if turn.has("station"):
            reply.say(_("Send how many full cylinders you have, whenever you are ready."))
    elif talk == "wait":
        reply.say(_("🙂 Take your time."))
    else:
        reply.say(_("🙂 At your service."))


def _how_to_count(turn: Turn, text: str) -> Text | None:
    """For a clerk whose bare figure went to the dispatcher as an answer."""
    if not turn.has("station") or (units := whole_number(text)) is None:
        return None
    return _("If that is your count of full cylinders, send: /stock {units}", units=units)


def _not_understood(reply: Reply) -> None:
    if reply.turn.has("dispatcher"):
        reply.say(_("I did not understand that, and stored nothing."))
        reply.say(_("/help shows what you can send."))
    else:
        reply.pass_on()
