"""A message with no command. Each reader below is tried in turn, and what none can read is passed on."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from bot.books import filing, placing
from bot.books.submissions import Submission
from bot.chat import answers, claims, commands, driver, driver_phrases, hearing, marks, prompts, station
from bot.chat.addressing import own_stations, spoken_of
from bot.chat.claims import Claim
from bot.chat.commands import BY_NAME
from bot.chat.hearing import Heard
from bot.chat.turn import Turn
from bot.language import Refusal, _, lines
from bot.parsing import driver_talk, small_talk, station_talk
from bot.parsing.past_days import split_day
from bot.parsing.words import fold, whole_number
from bot.wording import station_status

# The slash is hard to find on a small keyboard. These cannot be chatter, nor do harm if they are.
_SLASH_FORGOTTEN = ("status", "estado", "route", "ruta", "undo", "deshacer")


def converse(turn: Turn, text: str, has_media: bool) -> None:
    """A photo or a voice note always goes on, whatever its caption has stored."""
    heard = (
        next(filter(None, (read(turn, text) for read in _READERS)), None) if text or not has_media else None
    )
    if heard is None:
        hearing.not_understood(turn)
    elif (heard is Heard.PARTLY or has_media or small_talk.is_urgent(text)) and not turn.has("dispatcher"):
        hearing.pass_on(turn)


def _as_an_answer(turn: Turn, text: str) -> Heard | None:
    is_answer = not turn.is_second_hand and (prompts.complete(turn, text) or answers.typed(turn, text))
    return Heard.WHOLLY if is_answer else None


def _as_a_command(turn: Turn, text: str) -> Heard | None:
    name = fold(text).strip(" .!¡")
    if turn.is_second_hand or name not in _SLASH_FORGOTTEN or not turn.has(*BY_NAME[name].about):
        return None
    BY_NAME[name].handler(turn)
    return Heard.WHOLLY


def _as_a_correction(turn: Turn, text: str) -> Heard | None:
    """An edited "204" means what it meant the first time, and "no, eran 3" puts the last figure right."""
    source = turn.source
    if turn.is_edit:
        units, earlier = whole_number(text), turn.earlier_facts
    elif (units := station_talk.correction(text)) is not None:
        earlier = filing.last_told(turn.depot, turn.person.id, turn.sent_at - placing.SECOND_THOUGHTS)
        source = replace(source, replaces=tuple(fact.id for fact in earlier))
    if units is None or len(earlier) != 1 or (old := earlier[0]).kind == "missed" or turn.is_forwarded:
        return None
    if old.kind in ("delivered", "skipped") and turn.is_edit:
        marks.done(replace(turn, arguments=text))
    else:
        claims.submit(turn, Claim([filing.restated(old, units)], source))
    return Heard.WHOLLY


def _as_a_drivers(turn: Turn, text: str) -> Heard | None:
    if not turn.has("driver") or turn.is_forwarded or (turn.has("station") and station_talk.read(text).sure):
        return None
    sort = small_talk.sort_of(text)
    if sort in ("yes", "ok") and any(route.confirmed_at is None for route in driver.routes_in_force(turn)):
        driver.confirm(turn)
        return Heard.WHOLLY
    if minutes := driver_talk.delay_minutes(text):
        return Heard.PARTLY if driver.delay(turn, minutes) else None
    if (number := whole_number(text)) is not None:
        return Heard.WHOLLY if driver_phrases.offer_stop(turn, number) else None
    is_small_talk = sort and not re.search("list[oa]", fold(text))  # "listo" may be a stop made
    return None if is_small_talk else driver_phrases.read(turn, text)


def _as_small_talk(turn: Turn, text: str) -> Heard | None:
    own = own_stations(turn)
    match small_talk.sort_of(text):
        case "help":
            commands.show_help(turn)
        case "not_come" if _note_no_truck(turn, text):
            pass
        case "when" | "not_come" if own:
            for place in own:
                turn.reply(station_status.next_truck(turn.depot, place))
        case "yes" | "no":
            raise answers.nothing_asked(turn)
        case "greeting":
            hint = _("Send how many full cylinders you have, whenever you are ready.") if own else None
            turn.reply(lines(_("👋 Hello, {name}.", name=turn.person.name), hint))
        case "ok" | "courtesy":
            turn.reply(lines(_("🙂 At your service."), hearing.still_stands(turn)))
        case _:
            return None
    return Heard.WHOLLY


def _note_no_truck(turn: Turn, text: str) -> bool:
    """Returns whether the text says so and one was due, so that this is word against it."""
    if (clause := small_talk.no_truck_clause(text)) is None:
        return False
    day, noted = split_day(clause, turn.today)[0], False
    for place in own_stations(turn):
        with suppress(Refusal):
            claims.submit(
                turn, Claim([Submission("missed", 0, place.id, day=day)], replace(turn.source, replaces=()))
            )
            noted = True
    return noted


def _as_a_stations(turn: Turn, text: str) -> Heard | None:
    if (addressed := spoken_of(turn, text)) is None:
        return None
    day, reading = station.read(turn, addressed)
    if not (turn.has("station") or reading.sure):
        return None
    if station.offer_as_receipt(turn, addressed.stations, whole_number(text)):
        return Heard.WHOLLY
    if station.is_an_awaited_load(turn, addressed, day, reading):
        day, reading = station.read(turn, addressed, "received")
    is_taken = station.take(turn, addressed, day, reading)
    if not is_taken and reading.guesses and not reading.has_more:
        turn.reply(
            _("I do not store sales; I work them out from your counts. How many full cylinders are left?")
        )
        return Heard.WHOLLY
    if (reading.has_more and _note_no_truck(turn, text)) or is_taken:
        return Heard.PARTLY if reading.has_more else Heard.WHOLLY
    return None


_READERS: tuple[Callable[[Turn, str], Heard | None], ...] = (
    _as_an_answer,
    _as_a_command,
    _as_a_correction,
    _as_a_drivers,
    _as_small_talk,
    _as_a_stations,
)
