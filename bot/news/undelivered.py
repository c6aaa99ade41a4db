"""Who hears of it when Telegram refuses a message that matters."""

from bot import mail
from bot.depot.state import Depot
from bot.language import _
from bot.mail import Letter
from storage import people
from storage.outbox import ApiCall
from storage.people import Person


def undelivered(depot: Depot, call: ApiCall) -> None:
    """Reports a lost copy, route or tagged message. The loss of such a report raises no other."""
    addressee = people.person(depot.db, call.chat)
    if addressee is None:
        return
    if call.method == "copyMessage":
        _copy_refused(depot, call, addressee)
    elif call.truck:
        text = _(
            "📵 The route of truck {truck} could not be delivered to {name}. Hand it over on paper.",
            truck=call.truck,
            name=addressee.name,
        )
        mail.alert(depot, text)
    elif call.tag:
        text = _("📵 A message could not be delivered to {name}. Try the phone.", name=addressee.name)
        mail.alert(depot, text)


def _copy_refused(depot: Depot, call: ApiCall, addressee: Person) -> None:
    """Some kinds of message cannot be copied, nor one that was deleted. Both ends expect it."""
    sender = people.person(depot.db, call.arguments["from_chat_id"])
    if sender is None:
        return
    text = _(
        "📵 Telegram would not let me pass your attachment on to {name}. "
        "Write what it says in a plain message, or phone.",
        name=addressee.name,
    )
    mail.write_to(depot, sender, Letter(text))
    if not addressee.blocked:
        text = _(
            "📎 Telegram would not let me pass on the attachment from {name}, who has been told.",
            name=sender.name,
        )
        mail.write_to(depot, addressee, Letter(text))
