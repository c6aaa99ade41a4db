"""Slow tasks that take in a spreadsheet or print invitations."""

from functools import partial

from bot import mail
from bot.chat.office import files
from bot.depot import members
from bot.depot.state import Depot
from bot.importing import storing
from bot.importing.files import SheetRefusal, read_files
from bot.language import Language, Refusal, _
from bot.link.api import Api, Rejected
from bot.link.pace import Pace, off_loop, stored
from bot.service.ending import Ending
from storage.people import Person
from storage.tasks import Task


async def read_sheet(depot: Depot, api: Api, task: Task, person: Person) -> Ending:
    try:
        content = await api.download(task.details["file"])
    except Rejected:
        raise Refusal(
            _("Telegram would not hand over that file. It must be under 20 MB; please send it again.")
        ) from None
    sent = [(task.details["name"], content)]
    try:
        sheets = await off_loop(partial(read_files, sent, storing.known(depot), files.told_of(task.details)))
    except SheetRefusal as refusal:
        if not refusal.doubts or task.details.get("confirmed"):
            raise
        return partial(files.ask, depot, person, task.details, refusal.doubts[0])
    return partial(files.finish_import, depot, person, task.details, sheets)


async def print_cards(depot: Depot, pace: Pace, _task: Task, person: Person) -> Ending:
    cards = await stored(depot.db, pace, partial(members.invite_vacancies, depot, person.id))
    content = await off_loop(partial(_cards_pdf, cards, person.language))
    caption = _("Print these, cut them out and hand each to its station or driver. Each works once.")
    name = _("invitations.pdf").render(person.language)
    return partial(mail.send_file, depot, person, name, content, caption)


def _cards_pdf(cards: list[members.Invitation], language: Language) -> bytes:
    from bot.pdf.invitations import invitations_pdf  # slow to import, so off the loop

    return invitations_pdf(cards, language)
