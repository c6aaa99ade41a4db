"""The demo with the reader in every part: station, dispatcher and driver in turn."""

from datetime import timedelta

from bot.demo.cast import Cast
from bot.demo.phone import Phone
from bot.depot.sample import sample_problem
from bot.language import Text, _
from storage import routes
from storage.people import Post

_HOW = _(
    "Type what you would send in Telegram. #1 taps the first button. An empty line moves on; Ctrl-C leaves."
)


def play(cast: Cast) -> None:
    """Lets whoever is at the keyboard type to the bot."""
    stage, calendar = cast.stage, cast.stage.depot.calendar
    emptiest = min(sample_problem().stations, key=lambda station: (station.stock, -station.daily_use)).id
    station, dispatcher = cast.enrol(Post("station", emptiest)), cast.enrol()
    cast.narrate(_HOW)
    stage.move_to(calendar.cutoff(cast.day) - timedelta(minutes=55))
    _act(
        cast,
        station,
        _("You work at a station. Report your stock, as carelessly as you like: 20, or “we have 2O left”."),
    )
    _act(cast, dispatcher, _("You are the dispatcher, before the cutoff. Try /status, or /plan for a draft."))
    stage.move_to(calendar.cutoff(cast.day))
    _act(cast, dispatcher, _("The cutoff has come, and the plan has gone out."))
    fleet = routes.of_day(stage.depot.db, cast.day).values()
    stops = [stop for route in fleet for stop in route.stops]
    if stop := next((stop for stop in stops if stop.station == emptiest), next(iter(stops), None)):
        driver = cast.enrol(Post("driver", stop.truck))
        stage.settle()
        stage.move_to(stop.due_at)
        _act(cast, driver, _("Next morning, you drive. Try /confirm, /done 1, /done 2 80 or /skip 3 closed."))
        _act(cast, station, _("You are at the station again. Say what arrived: /received and the number."))
        _act(
            cast,
            dispatcher,
            _("You are the dispatcher. Try /status, then /truck {truck} off and /replan.", truck=stop.truck),
        )
    stage.move_to(calendar.end(cast.day))
    cast.shows(dispatcher)


def _act(cast: Cast, phone: Phone, cue: Text) -> None:
    """The cue comes last, so that it is still on the screen at the prompt."""
    _show(cast, phone)
    cast.narrate(cue)
    while typed := _ask(phone):
        buttons = next((list(m.buttons.values()) for m in reversed(phone.messages) if m.buttons), [])
        if data := {f"#{number}": data for number, data in enumerate(buttons, 1)}.get(typed):
            phone.tap(data)
        else:
            phone.send(typed)
        _show(cast, phone)


def _ask(phone: Phone) -> str:
    try:
        return input(f"\n  {phone.name} › ").strip()
    except EOFError:
        return ""


def _show(cast: Cast, phone: Phone) -> None:
    cast.stage.settle()
    fresh = phone.messages[phone.seen :]
    cast.shows(phone)
    if any(message.document for message in fresh):
        cast.point_to(cast.save_pdf(phone))
