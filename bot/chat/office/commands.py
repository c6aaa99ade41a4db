"""The commands and questions that are the dispatcher's alone."""

from collections.abc import Callable

from bot.chat.command import Answer, Command
from bot.chat.office import change_log, controls, files, planning, staff, stations, trucks
from bot.chat.turn import Turn
from bot.language import Text, _


def _boss(
    english: str, spanish: str, handler: Callable[[Turn], None], about: Text, private: bool = False
) -> Command:
    return Command(english, spanish, handler, {"dispatcher": about}, private)


DAILY = (
    _boss("plan", "plan", planning.plan, _("the plan in force, or a draft, as a PDF"), private=True),
    _boss("send", "enviar", planning.send, _("issue the next plan now"), private=True),
    _boss("replan", "replanificar", planning.replan, _("plan the rest of the day again"), private=True),
)
OTHERS = (
    _boss("truck", "camion", trucks.truck, _("out of service or back: /truck 3 off")),
    _boss("station", "punto", stations.station, _("see, change, close or add one: /station 16")),
    _boss("depot", "deposito", planning.depot_stock, _("what the depot can give: /depot 2000")),
    _boss("pin", "fijar", controls.pin, _("tie a station to a truck: /pin 16 3")),
    _boss("dayoff", "descanso", planning.day_off, _("a day with no deliveries: /dayoff 25/12")),
    _boss("use", "consumo", controls.use, _("see or fix daily use: /use 16 90")),
    _boss("set", "ajustes", controls.setting, _("the cutoff and other settings")),
    _boss("invite", "invitar", staff.invite, _("let someone in: /invite station 16"), private=True),
    _boss("people", "personas", staff.listing, _("who is in"), private=True),
    _boss("remove", "quitar", staff.remove, _("take someone out"), private=True),
    _boss("changes", "cambios", change_log.show, _("who changed what, and when"), private=True),
)
ANSWERS: dict[str, Answer] = {
    "replan": planning.answer_replan,
    "day_off": planning.answer_day_off,
    **files.ANSWERS,
    "place": controls.answer_place,
    "retire_station": stations.answer_retire,
    "retire_truck": trucks.answer_retire,
    "remove": staff.answer_remove,
}
