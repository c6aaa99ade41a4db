"""The demo's day stopped in mid-morning, for the board to be tried on."""

from datetime import timedelta
from itertools import cycle

from bot.demo.cast import Cast
from bot.depot.calendar import MINUTE
from bot.depot.sample import sample_problem
from bot.language import _
from storage import routes
from storage.people import Post

AFTER_DEPARTURE = timedelta(minutes=100)
LATE_MINUTES = (0, 6, 2, 14, 4)  # each truck's, in turn
INVENTED_DRIVERS = [
    "Osmany",
    "Yunier",
    "Lázaro",
    "Maikel",
    "Reinier",
    "Alexis",
    "Dayron",
    "Orlando",
    "Ernesto",
    "Yasmani",
    "Rolando",
    "Noel",
    "Raúl",
]


def set_scene(cast: Cast) -> None:
    """The plan is out and the drivers are marking their stops. One is skipped, and one truck breaks down."""
    stage, calendar, problem = cast.stage, cast.stage.depot.calendar, sample_problem()
    dispatcher = cast.enrol()
    drivers = {
        truck.id: stage.enrol(Post("driver", truck.id), name, cast.language)
        for truck, name in zip(problem.trucks, cycle(INVENTED_DRIVERS))
    }
    staff = {station.id: cast.enrol(Post("station", station.id)) for station in problem.stations}
    stage.settle()
    stage.now = calendar.cutoff(cast.day) - 55 * MINUTE
    for station in problem.stations:
        staff[station.id].send(f"/stock {station.stock}")
    stage.settle()
    stage.move_to(calendar.cutoff(cast.day))

    fleet = list(routes.of_day(stage.depot.db, cast.day).values())
    for route in fleet:
        drivers[route.truck].send("/confirm")
    stage.settle()
    now = calendar.departure(cast.day) + AFTER_DEPARTURE
    broken = min((route for route in fleet if len(route.stops) > 1), key=lambda route: len(route.stops))
    due = [
        (stop.due_at + LATE_MINUTES[turn % len(LATE_MINUTES)] * MINUTE, route.truck, number, stop.station)
        for turn, route in enumerate(fleet)
        for number, stop in enumerate(route.stops, 1)
        if route is not broken or number == 1
    ]
    *made, (_at, truck, number, closed) = sorted(mark for mark in due if mark[0] <= now)
    for stage.now, its_truck, its_number, _station in made:
        drivers[its_truck].send(f"/done {its_number}")
        if its_truck == broken.truck:
            dispatcher.send(f"/truck {broken.truck} off")
            stage.settle()
    stage.now = now
    drivers[truck].send(_("/skip {number} closed", number=number).render(cast.language))
    staff[closed].send(_("The power is out, we will open after lunch").render(cast.language))
    drivers[fleet[0].truck].send(_("The bridge is being mended, I am going round").render(cast.language))
    stage.settle()
