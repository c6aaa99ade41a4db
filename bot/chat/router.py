"""From a stored update to its handler, gatekeepers first."""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any

from bot import mail
from bot.chat import commands, conversation, driver, hearing, learning, misspelt, places
from bot.chat.commands import BY_NAME, TAPS
from bot.chat.incoming import ANONYMOUS, CallbackQuery, Message, Typed, Update, User, command_in
from bot.chat.office import commands as office
from bot.chat.office import controls, files, say
from bot.chat.reply import still_stands
from bot.chat.turn import Turn
from bot.depot import members, names
from bot.depot.state import Depot
from bot.language import LANGUAGES, Refusal, Text, _, lines
from bot.mail import Letter, Tap
from storage import messages, outbox, people, settings
from storage.people import Person

EDITABLE = timedelta(hours=48)  # Telegram allows no later edit


def handle(depot: Depot, payload: Any, received_at: datetime) -> None:
    """Act on one update from Telegram, and queue its answers."""
    update = Update.model_validate(payload)
    if message := update.message or update.edited_message:
        _on_message(depot, message, edited=update.message is None)
    elif update.callback_query:
        _on_tap(depot, update.callback_query, received_at)
    elif (change := update.my_chat_member) and (person := people.person(depot.db, change.chat.id)):
        people.put(depot.db, replace(person, blocked=change.new_chat_member.status == "kicked"))


def apologise(depot: Depot, sender: int) -> None:
    """Tell a member that their message could not be handled."""
    if person := people.person(depot.db, sender):
        text = _(
            "Sorry, something went wrong and your last message was not stored. "
            "Please send it again, or tell the dispatcher."
        )
        mail.write_to(depot, person, Letter(text))


def _on_message(depot: Depot, message: Message, edited: bool) -> None:
    user, in_group = message.sender, message.chat.type != "private"
    typed = command_in(message.words)
    if not (message.words or message.holds):
        return  # a pin, a new member or the like
    if user is None or (in_group and not _is_for_this_bot(depot, typed)):
        return
    if user.is_bot or user.id in ANONYMOUS:
        _turn_away(
            depot,
            message,
            _("I cannot tell who sent that. Send it under your own name, or to me in private."),
        )
    elif typed and typed.name == "start" and typed.arguments and not (in_group or edited):
        _join(depot, message, user, typed.arguments)
    elif turn := _member_turn(depot, user, message.chat.id, message.date, message):
        if _is_new(depot, message, edited):
            turn = replace(turn, is_edit=edited)
            if edited:
                learning.unlearn_message(turn, message.chat.id, message.message_id)
                conversation.cut_thread(turn)
            messages.put_text(depot.db, message.chat.id, message.message_id, message.words, depot.now)
            _guarded(turn, lambda: _dispatch(turn, message, typed))
    elif not edited:
        _turn_away(
            depot,
            message,
            _("Hello. This bot is for the depot's own staff. To join, ask the dispatcher for an invitation."),
        )


def _is_new(depot: Depot, message: Message, edited: bool) -> bool:
    """A reaction comes as an edit too, of a message of any age, and a live location edits itself."""
    if not edited:
        return True
    last = messages.last_text(depot.db, message.chat.id, message.message_id)
    if last is None and depot.now - message.date > EDITABLE:
        return False
    return bool(message.words) and message.words != last


def _is_for_this_bot(depot: Depot, typed: Typed | None) -> bool:
    own_name = (settings.note(depot.db, "bot_name") or "").lower()
    return typed is not None and _unglued(typed).name in BY_NAME and typed.addressee in ("", own_name)


def _unglued(typed: Typed) -> Typed:
    """In `/stockl20` the l is a mistyped 1, not part of the name."""
    if typed.arguments[:1].isdigit() and typed.name.rstrip("oli") == "stock":
        return Typed("stock", typed.addressee, typed.name.removeprefix("stock") + typed.arguments)
    return typed


def _as_person(depot: Depot, user: User | None) -> Person:
    """As stored, brought up to date with what Telegram says of them."""
    user = user or User(id=0)
    known = people.person(depot.db, user.id) or Person(user.id, "", depot.settings.language)
    spoken = next((language for language in LANGUAGES if user.language_code[:2].lower() == language), None)
    language = known.language if known.language_chosen or spoken is None else spoken
    name = names.clip(f"{user.first_name} {user.last_name}")
    return replace(known, name=name or known.name, language=language)


def _member_turn(
    depot: Depot, user: User, chat: int, at: datetime, message: Message | None = None
) -> Turn | None:
    if (known := people.person(depot.db, user.id)) is None:
        return None
    person = replace(_as_person(depot, user), blocked=known.blocked and chat != user.id)
    turn = Turn(depot, person, people.posts(depot.db, user.id), chat, at, message)
    if person != known:
        people.put(depot.db, person)
    if person.language != known.language:
        commands.set_menu(turn)
    return turn


def _turn_away(depot: Depot, message: Message, text: Text) -> None:
    """One answer at a time, so that no stranger can fill the outbox."""
    if not outbox.is_waiting_for(depot.db, message.chat.id):
        language = _as_person(depot, message.sender).language
        mail.send(depot, message.chat.id, language, Letter(text, priority=outbox.Priority.LAST))


def _join(depot: Depot, message: Message, user: User, code: str) -> None:
    post = members.join(depot, _as_person(depot, user), code, message.date)
    turn = _member_turn(depot, user, user.id, message.date, message)
    refusal = _("That invitation is used up, expired or mistyped. Ask the dispatcher for a new one.")
    if turn is None:
        _turn_away(depot, message, refusal)
    elif post is None:
        turn.reply(lines(refusal, _("You are already a member. /help shows what you can send.")))
    else:
        commands.set_menu(turn)
        welcome = _(
            "Welcome, {name}! You are in as: {title}.", name=user.first_name, title=members.title(depot, post)
        )
        commands.show_help(turn, welcome)
        if post.role == "driver":
            driver.send_route(turn, post.subject)


def _guarded(turn: Turn, handler: Callable[[], None]) -> None:
    """A refusal undoes whatever the handler had begun, and is the answer."""
    try:
        with turn.depot.db.transaction():
            handler()
    except Refusal as refusal:
        turn.reply(lines(refusal.text, still_stands(turn)))


def _dispatch(turn: Turn, message: Message, typed: Typed | None) -> None:
    if not typed and (person := say.replied_to(turn, message)):
        say.reply(turn, message, person)
    elif message.document and turn.has("dispatcher") and not turn.is_edit and turn.chat == turn.person.id:
        files.document(turn, message.document)
    elif message.location and turn.has("station", "dispatcher"):
        (places.location if turn.has("station") else controls.location)(turn, message.location)
    elif typed:
        typed = _unglued(typed)
        turn = replace(turn, arguments=typed.arguments)
        if typed.name == "start":
            commands.show_help(turn)
        elif typed.name in ("yes", "si", "no") and typed.arguments[:1].isdigit():
            hearing.hear(turn, f"{typed.name}, {typed.arguments}")  # as in "/no 93"
        elif typed.name in BY_NAME:
            commands.run(turn, BY_NAME[typed.name])
        else:
            misspelt.make_sense_of(turn, typed.name)
    else:
        hearing.hear(turn, message.words)


def _on_tap(depot: Depot, query: CallbackQuery, received_at: datetime) -> None:
    mail.call_quietly(depot, query.sender.id, "answerCallbackQuery", callback_query_id=query.id)
    if (turn := _member_turn(depot, query.sender, query.sender.id, received_at)) is None:
        return
    if (tap := Tap.decode(query.data)) and tap.action in TAPS:
        _guarded(turn, lambda: TAPS[tap.action](turn, tap))
    elif tap and tap.action in office.TAPS and turn.has("dispatcher"):
        _guarded(turn, lambda: office.TAPS[tap.action](turn, tap))
    else:
        turn.reply(_("That button is no longer valid. /status shows what stands."))
