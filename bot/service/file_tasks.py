"""Slow tasks that take in a spreadsheet or print invitations."""

import asyncio
from functools import partial

from bot import mail
from bot.chat.office import files
from bot.depot import members
from bot.depot.state import Depot
from bot.importing import storing
from bot.importing.batches import Batch, read_batch
from bot.language import Language, Refusal, _
from bot.link.api import Api, Rejected
from bot.link.pace import Pace, off_loop, stored
from storage.people import Person
from storage.tasks import Ending, Task

ALBUM_TICKS = 1.5  # an album comes as several messages, a moment apart


async def read_sheets(depot: Depot, api: Api, pace: Pace, task: Task, person: Person) -> Ending:
    """Fetches and reads a dispatcher's files. If another comes meanwhile, its task replaces this one."""
    batch = Batch.stored_as(task.details)
    if not batch.confirmed:
        await asyncio.sleep(ALBUM_TICKS * pace.tick)
    try:
        contents = {sent.file: await api.download(sent.file) for sent in (*batch.earlier, *batch.files)}
    except Rejected:
        raise Refusal(
            _("Telegram would not hand over that file. It must be under 20 MB; please send it again.")
        ) from None
    reading = await off_loop(partial(read_batch, batch, contents, storing.known(depot)))
    return partial(files.finish_import, depot, person, reading)


async def print_cards(depot: Depot, pace: Pace, _task: Task, person: Person) -> Ending:
    """Invites somebody to every vacant post, and sends the cards to print."""
    cards = await stored(depot.db, pace, partial(members.invite_vacancies, depot, person.id))
    content = await off_loop(partial(_cards_pdf, cards, person.language))
    caption = _("Print these, cut them out and hand each to its station or driver. Each works once.")
    name = _("invitations.pdf").render(person.language)
    return partial(mail.send_file, depot, person, name, content, caption)


def _cards_pdf(cards: list[members.Invitation], language: Language) -> bytes:
    from bot.pdf.invitations import invitations_pdf  # slow to import, so off the loop

    return invitations_pdf(cards, language)
