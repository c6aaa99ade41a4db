"""A station's place, shared by its staff."""

from bot import mail
from bot.chat.incoming import Location
from bot.chat.turn import Turn
from bot.depot import names
from bot.language import Text, _, joined, lines
from storage import people
from storage.people import DISPATCHER
from storage.questions import Question


def location(turn: Turn, shared: Location) -> None:
    """A new place reroutes trucks, so a dispatcher approves it first."""
    depot, own = turn.depot, turn.subjects("station")
    point = [round(shared.latitude, 6), round(shared.longitude, 6)]
    labels: list[Text] = [names.label_of(depot.db, station) for station in own]
    text = lines(
        _(
            "📍 {name} says that this is the place of {stations}:",
            name=turn.person.name,
            stations=joined(" / ", labels),
        ),
        "https://maps.google.com/?q={},{}".format(*point),
        _("Approve it with a button, or type /station {id} {point}", id=own[0], point="{},{}".format(*point)),
    )
    topic, options = f"place {turn.person.id}", [{"station": station, "point": point} for station in own]
    for dispatcher in people.reachable(depot.db, DISPATCHER):
        question = Question(dispatcher.id, "place", topic, options, depot.now)
        approvals = [_("Approve for {station}", station=label) for label in labels]
        mail.write_to(depot, dispatcher, mail.choice(depot, question, text, approvals))
    turn.reply(_("📍 Thank you. The place will be used once the dispatcher approves it."))
