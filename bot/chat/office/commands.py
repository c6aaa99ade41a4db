"""The commands and questions that are the dispatcher's alone."""

from collections.abc import Callable
from functools import partial

from bot.chat.command import Answer, Command
from bot.chat.office import (
    change_log,
    controls,
    files,
    planning,
    revisions,
    staff,
    stations,
    status,
    steering,
    trucks,
)
from bot.chat.turn import Turn
from bot.language import Text, _
from bot.mail import Tap
from storage.questions import Question


def _boss(
    english: str, spanish: str, handler: Callable[[Turn], None], about: Text, **manner: bool
) -> Command:
    return Command(english, spanish, handler, {"dispatcher": about}, **manner)


_private = partial(_boss, private=True)
_rare = partial(_boss, in_menu=False)

DAILY = (
    _private("plan", "plan", planning.plan, _("the plan or a draft, as a PDF; /plan short for two pages")),
    _private("replan", "replanificar", planning.replan, _("plan the rest of the day again")),
    _private("move", "mover", steering.move, _("another truck for a station, one day: /move 16 3")),
    _private("give", "dar", steering.give, _("a station's quantity, one day: /give 16 200")),
    _private("trucks", "camiones", steering.trucks, _("the day's trucks: /trucks 1 4 7")),
    _private("fuel", "combustible", steering.fuel, _("the day's litres: /fuel 150")),
    _boss("depot", "deposito", steering.depot_stock, _("what the depot can give: /depot 2000")),
    _boss("truck", "camion", trucks.truck, _("out of service or back: /truck 3 off")),
)
OTHERS = (
    _rare("send", "enviar", planning.send, _("issue the next plan now"), private=True, acts_at_once=True),
    _rare("swap", "cambiar", steering.swap, _("another truck takes over a route: /swap 3 7"), private=True),
    _rare("bulletin", "nota", planning.public_note, _("the day's points, to forward to the public")),
    _rare("details", "detalles", planning.details, _("all about the last plan or revision"), private=True),
    _rare("week", "semana", planning.week, _("the coming departures, as now expected"), private=True),
    _rare("station", "punto", stations.station, _("see, change, close or add one: /station 16")),
    _rare("pin", "fijar", controls.pin, _("tie a station to a truck: /pin 16 3")),
    _rare("dayoff", "descanso", planning.day_off, _("a day with no deliveries: /dayoff 25/12")),
    _rare("use", "consumo", controls.use, _("see or fix daily use: /use 16 90")),
    _rare("set", "ajustes", controls.setting, _("the cutoff and other settings")),
    _rare("invite", "invitar", staff.invite, _("let someone in: /invite station 16"), private=True),
    _rare("people", "personas", staff.listing, _("who is in"), private=True),
    _rare("remove", "quitar", staff.remove, _("take someone out"), private=True),
    _rare("changes", "cambios", change_log.show, _("who changed what, and when"), private=True),
)
ANSWERS: dict[str, Answer] = {
    "replan": revisions.answer,
    "approval": planning.answer_approval,
    "day_off": planning.answer_day_off,
    **files.ANSWERS,
    "place": controls.answer_place,
    "retire_station": stations.answer_retire,
    "retire_truck": trucks.answer_retire,
    "remove": staff.answer_remove,
}
DECLINES: dict[str, Callable[[Turn, Question], None]] = {"replan": revisions.decline}  # a "no" that acts
TAPS: dict[str, Callable[[Turn, Tap], None]] = {"status": status.show_all}  # these answer no question
