"""What the dispatchers hear when a message that matters cannot be delivered."""

from bot import mail
from bot.depot.state import Depot
from bot.language import _
from storage import people
from storage.outbox import Call


def undelivered(depot: Depot, call: Call) -> None:
    """For a call with a route or a tag. The alert has neither, so its own failure raises no other."""
    if (person := people.person(depot.db, call.chat)) is None:
        return
    if call.truck:
        text = _(
            "📵 The route of truck {truck} could not be delivered to {name}. Hand it over on paper.",
            truck=call.truck,
            name=person.name,
        )
    else:
        text = _("📵 A message could not be delivered to {name}. Try the phone.", name=person.name)
    mail.alert(depot, text)
