"""A station's place, shared by its staff."""

from bot import mail
from bot.chat.incoming import Location
from bot.chat.turn import Turn
from bot.depot import names
from bot.language import Refusal, Text, _, joined, lines
from storage import people
from storage.people import DISPATCHER
from storage.questions import Question

MOST_ERROR_METRES = 100  # about a block: a phone with no GPS fix can be out by 1,500


def point_of(shared: Location) -> list[float]:
    """The latitude and longitude to store. A fix that could send a truck to another street is refused."""
    if shared.horizontal_accuracy > MOST_ERROR_METRES:
        raise Refusal(
            _(
                "📍 Your phone is only sure of that place to within {metres} m, so I did not take it. "
                "Turn on GPS, wait a minute outdoors and send it again, or put the pin on the map by hand.",
                metres=round(shared.horizontal_accuracy),
            )
        )
    return [round(shared.latitude, 6), round(shared.longitude, 6)]


def location(turn: Turn, shared: Location) -> None:
    """Offers the place to the dispatchers. It would reroute trucks, so one of them approves it first."""
    depot, own = turn.depot, turn.subjects("station")
    point = point_of(shared)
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
