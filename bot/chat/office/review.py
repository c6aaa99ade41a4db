"""`/report` and `/history`: looking back."""

from bot.chat.turn import Incomplete, Turn
from bot.depot import names
from bot.language import Refusal, _
from bot.parsing.words import fold
from bot.review import period
from bot.review.report import has_records
from bot.review.station import station_history
from bot.wording import history as history_wording
from bot.wording.report import dates, nothing_recorded
from storage import network, tasks
from storage.network import StationRecord

USUAL_DAYS, MOST_DAYS = 14, 62  # of a station's history
_FORMS = {"pdf": "pdf", "xlsx": "xlsx", "excel": "xlsx"}


def report(turn: Turn) -> None:
    """`/report [PERIOD] [xlsx]`"""
    forms = [_FORMS[fold(word)] for word in turn.words if fold(word) in _FORMS]
    asked = period.read(" ".join(word for word in turn.words if fold(word) not in _FORMS), turn.today)
    if not has_records(turn.depot, asked):
        raise Refusal(nothing_recorded(asked))
    first, last, form = str(asked.first), str(asked.last), forms[-1] if forms else "pdf"
    tasks.add(turn.depot.db, "report", turn.person.id, first=first, last=last, form=form)
    turn.reply(_("Making the report for {dates}…", dates=dates(asked)))


def history(turn: Turn) -> None:
    """`/history STATION [PERIOD]`"""
    if not turn.arguments:
        raise Incomplete(_("Which station? Give its id or name, like this: /history 16"))
    station, typed = _station_and_rest(turn)
    asked = period.read(typed, turn.today) if typed else period.ending(turn.today, USUAL_DAYS)
    if asked.length > MOST_DAYS:
        raise Refusal(
            _("A history shows up to {days} days. Ask for a month, or use /report.", days=MOST_DAYS)
        )
    turn.reply(history_wording.of_station(station_history(turn.depot, station, asked)))


def _station_and_rest(turn: Turn) -> tuple[StationRecord, str]:
    """The longest opening that names a station, in service or retired."""
    db, parts = turn.depot.db, turn.words
    for stations in (network.stations(db), network.stations(db, retired_too=True)):
        if len(found := names.exactly(stations, turn.arguments)) == 1:
            return found[0], ""
    openings = [
        (" ".join(parts[:size]), " ".join(parts[size:])) for size in range(min(len(parts), 12), 0, -1)
    ]
    for name, rest in openings:
        if len(found := names.exactly(stations, name)) == 1:
            return found[0], rest
    for name, rest in openings:
        found, is_sure = names.resembling(stations, name)
        if is_sure and not rest.isdecimal():  # Calle 24 is not 24 days of Calle 23
            return found[0], rest
    return names.find_station(db, turn.arguments), ""
