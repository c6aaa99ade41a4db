"""A message with no command: an answer, a report in everyday words, small talk, or news to pass on."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from bot.books.statements import Statement
from bot.chat import answers, claims, commands, driver, marks, station
from bot.chat.addressing import Addressed, leading_station, own_stations, station_and_rest
from bot.chat.claims import Claim
from bot.chat.commands import BY_NAME
from bot.chat.turn import Turn
from bot.depot import names
from bot.language import Refusal, Text, _, lines
from bot.news import remarks
from bot.parsing import driver_talk, small_talk, station_talk
from bot.parsing.small_talk import Sort
from bot.parsing.station_talk import Told
from bot.parsing.words import fold, whole_number
from bot.wording import station_status
from bot.wording.changes import what
from storage import network, questions
from storage.messages import Remark
from storage.questions import Question

# The slash is hard to find on a small keyboard. These cannot be chatter, nor do harm if they are.
_SLASH_FORGOTTEN = ("status", "estado", "route", "ruta", "undo", "deshacer")
_ASKS_FOR: dict[str, Told] = {"stock": "count", "received": "received", "empties": "empties", "lost": "lost"}


def converse(turn: Turn, text: str) -> None:
    is_own = not (turn.is_edit or (turn.message and turn.message.forward_origin))
    sort, gist = small_talk.sort_of(text), fold(text).strip(" .!¡")
    if is_own and (answers.typed(turn, text) or (sort is None and _completes_a_command(turn, text))):
        return
    if is_own and gist in _SLASH_FORGOTTEN and turn.has(*BY_NAME[gist].about):
        BY_NAME[gist].handler(turn)
    elif not (
        (turn.is_edit and _corrects_a_bare_answer(turn, text))
        or (
            turn.has("driver")
            and not (turn.message and turn.message.forward_origin)
            and _from_a_driver(turn, text, sort)
        )
        or (sort and _small_talk(turn, sort))
        or (turn.has("station", "dispatcher") and _from_a_station(turn, text))
    ):
        not_understood(turn)


def with_attachment(turn: Turn, caption: str) -> None:
    """A photo or a voice note always goes on, and a plain report in its caption is stored too."""
    reading = station_talk.read(caption) if caption else None
    if reading and not reading.has_more and not small_talk.is_urgent(caption) and turn.has("station"):
        _succeeds(turn, lambda: _from_a_station(turn, caption))
    elif caption and turn.has("driver"):
        _succeeds(turn, lambda: marks.free_text(turn, caption))
    elif (
        reading
        and reading.sure
        and turn.has("station")
        and _succeeds(turn, lambda: _from_a_station(turn, caption))
    ):
        return  # it has gone on with the rest of its words
    pass_on(turn)


def await_the_rest(turn: Turn, command: str) -> None:
    """A command shown in a message is sent at one tap, without its arguments."""
    figure = {"command": command, "arguments": turn.arguments}
    questions.add(
        turn.depot.db,
        Question(turn.person.id, "command", f"command {turn.person.id}", [], turn.sent_at, figure=figure),
    )


def _completes_a_command(turn: Turn, text: str) -> bool:
    question = answers.awaited(turn)
    if not (question and question.kind == "command" and question.figure):
        return False
    questions.close(turn.depot.db, question.topic)
    command, asked = BY_NAME[question.figure["command"]], _ASKS_FOR.get(question.figure["command"])
    if asked and asked != "count" and station_talk.is_about_stock(re.findall(r"\w+", fold(text)), asked):
        return False
    if turn.sent_at - question.asked_at > answers.FRESH:
        units, own = whole_number(text), own_stations(turn)
        if is_unclear := bool(asked and asked != "count" and own and units is not None):
            station.offer_figure(turn, own, asked or "count", units or 0)
        return is_unclear
    if not turn.has(*command.about) or (
        asked and not turn.has("dispatcher") and station_talk.read(text).has_more and asked != "lost"
    ):
        return False
    completed = replace(turn, arguments=f"{question.figure['arguments']} {text}".strip())
    if turn.has("dispatcher"):
        command.handler(completed)
        return True
    return _succeeds(turn, lambda: command.handler(completed))


def _succeeds(turn: Turn, attempt: Callable[[], object]) -> bool:
    """A refusal of a bare figure is shown. Other words may just have been about something else."""
    try:
        with turn.depot.db.transaction():
            attempt()
    except Refusal:
        if turn.message and not re.search(r"[^\W\d]", turn.message.words):
            raise
        return False
    return True


def _corrects_a_bare_answer(turn: Turn, text: str) -> bool:
    """An edited "204" means what it meant the first time."""
    if (
        (units := whole_number(text)) is None
        or len(earlier := turn.earlier_facts) != 1
        or earlier[0].kind == "count"
    ):
        return False
    old = earlier[0]
    if old.kind == "delivered":
        marks.done(replace(turn, arguments=text))
    else:
        truck = None if old.kind == "received" else old.truck
        said = Statement(old.kind, units, old.station, truck, day=old.day, note=old.note or "")
        claims.submit(turn, Claim([said], turn.source))
    return True


def _from_a_driver(turn: Turn, text: str, sort: Sort | None) -> bool:
    if sort in ("yes", "ok") and any(route.confirmed_at is None for route in driver.routes_in_force(turn)):
        driver.confirm(turn)
        return True
    if minutes := driver_talk.delay_minutes(text):
        pass_on(turn, driver.delay(turn, minutes))
        return True
    if (number := whole_number(text)) is not None:
        return not turn.has("station") and marks.offer_stop(turn, number)
    if sort and not re.search("list[oa]", fold(text)):
        return False
    if turn.has("station") and station_talk.read(text).sure:
        return False
    is_understood = marks.free_text(turn, text)
    if is_understood and small_talk.is_urgent(text):
        pass_on(turn)
    return is_understood


def _small_talk(turn: Turn, sort: Sort) -> bool:
    own = own_stations(turn)
    if sort == "help":
        commands.show_help(turn)
    elif sort in ("when", "not_come"):
        if not own:
            return False
        if sort == "when" or not _note_no_truck(turn):
            for place in own:
                turn.reply(station_status.next_truck(turn.depot, place))
    elif sort in ("yes", "no"):
        raise answers.nothing_asked(turn)
    elif sort == "greeting":
        hint = _("Send how many full cylinders you have, whenever you are ready.") if own else None
        turn.reply(lines(_("👋 Hello, {name}.", name=turn.person.name), hint))
    else:
        turn.reply(lines(_("🙂 At your service."), still_stands(turn)))
    return True


def _note_no_truck(turn: Turn) -> bool:
    """Returns whether one was due, so that this is word against it."""
    noted = False
    for place in own_stations(turn):
        with suppress(Refusal):
            claims.submit(turn, Claim([Statement("missed", 0, place.id)], replace(turn.source, replaces=())))
            noted = True
    return noted


def _from_a_station(turn: Turn, text: str) -> bool:
    if (addressed := _addressed(turn, text)) is None:
        return False
    day, reading = station.read(turn, addressed)
    is_bare = whole_number(text) is not None and len(addressed.stations) == 1 and not turn.is_edit
    if (
        is_bare
        and reading.sure
        and station.may_be_a_receipt(turn, addressed.stations[0], reading.sure[0].units)
    ):
        station.offer_figure(turn, addressed.stations, "received", reading.sure[0].units)
        return True
    if not turn.has("station") and not reading.sure:
        return False
    is_taken = station.take(turn, addressed, day, reading)
    if not is_taken and not reading.has_more and reading.guesses:
        turn.reply(
            _("I do not store sales; I work them out from your counts. How many full cylinders are left?")
        )
        return True
    is_noted = small_talk.mentions_no_truck(text) and _note_no_truck(turn)
    if is_taken and turn.has("station") and (reading.has_more or small_talk.is_urgent(text)):
        pass_on(turn)
    return is_taken or (is_noted and not reading.has_more)


def _addressed(turn: Turn, text: str) -> Addressed | None:
    """With no command, only a whole name or id points to a station, and even that is asked about."""
    own, has_words = own_stations(turn), re.search(r"[^\W\d]", text)
    if (
        turn.has("dispatcher")
        and (found := leading_station(network.stations(turn.depot.db), text))
        and found.is_sure
    ):
        return found._replace(is_sure=False)
    if not own:
        return None
    if has_words and station_talk.read(text).has_more:
        others = [other for other in network.stations(turn.depot.db) if other not in own]
        if names.mentioned(others, text) and not names.mentioned(own, text):
            return None
    if len(named := names.mentioned(own, text)) == 1:
        return Addressed(named, True, text)
    return Addressed(own, True, text) if not turn.is_edit else station_and_rest(turn, text)


def not_understood(turn: Turn) -> None:
    if turn.has("dispatcher"):
        turn.reply(
            lines(
                _("I did not understand that, and stored nothing."),
                _("/help shows what you can send."),
                still_stands(turn),
            )
        )
    else:
        pass_on(turn, still_stands(turn))


def pass_on(turn: Turn, preamble: Text | None = None) -> None:
    if (message := turn.message) is None or turn.has("dispatcher"):
        return
    posts = [[post.role, post.subject] for post in turn.posts]
    attachment = message.message_id if message.holds else None
    remark = Remark(turn.person.id, turn.person.name, posts, message.words, turn.sent_at, attachment)
    passed = (
        _("📨 I have passed your message on to the dispatcher.")
        if remarks.pass_on(turn.depot, remark)
        else _("📵 I cannot reach any dispatcher. If it is urgent, phone the depot.")
    )
    turn.reply(lines(preamble, passed))


def still_stands(turn: Turn) -> Text | None:
    """After an edit that could not be read."""
    if not (earlier := turn.earlier_facts):
        return None
    return _("What that message said still stands: {what}. /undo takes it back.", what=what(earlier[0]))
