"""A spreadsheet chosen on the board: what is unclear is asked, and its changes wait for a yes."""

import secrets
from hashlib import sha256

from flask import Blueprint, abort, request
from pydantic import TypeAdapter, ValidationError

from bot.board import visit
from bot.board.visit import Notice
from bot.depot import BOARD, names
from bot.importing import storing, wording
from bot.importing.changes import compare
from bot.importing.files import SheetRefusal, read_files
from bot.importing.preview import describe
from bot.language import Refusal, _
from storage.sheets import Doubt, Told

_TOLD = TypeAdapter(Told)

pages = Blueprint("imports", __name__)


@pages.get("/import")
def start(notice: Notice | None = None) -> str:
    """The form that takes the files."""
    return visit.page("import.html", notice, step=None)


@pages.post("/import")
def proceed() -> str:
    """Takes the next step. Each reads the files again, so the last stores what the depot needs then."""
    try:
        return _next_step(_ticket(), _TOLD.validate_json(request.form.get("told", "{}")))
    except ValidationError:
        abort(400)
    except Refusal as refusal:
        return start(Notice("refused", refusal.text))


def _ticket() -> str:
    board, ticket = visit.board(), request.form.get("ticket", "")
    if files := [(file.filename, file.read()) for file in request.files.getlist("files") if file.filename]:
        board.upload = {(ticket := secrets.token_hex()): files}
    if ticket not in board.upload:
        raise Refusal(_("Choose the file again."))
    return ticket


def _next_step(ticket: str, told: Told) -> str:
    depot, files = visit.depot(), visit.board().upload[ticket]
    try:
        sheets = read_files(files, storing.known(depot), told)
    except SheetRefusal as refusal:
        if not refusal.doubts:
            raise
        return _ask(ticket, told, refusal.doubts[0])
    if sheets.doubts:
        return _ask(ticket, told, sheets.doubts[0])
    with depot.db.transaction():
        changes = compare(depot, sheets, depot.now)
        preview = describe(changes)
        digest = sha256(str(preview).encode()).hexdigest()
        is_confirmed = request.form.get("seen") == digest
        if is_confirmed:
            storing.apply(depot, changes, BOARD)
            storing.remember(depot, told)
    name = names.listing(names.clip(name) for name, _content in files)
    if is_confirmed:
        visit.board().upload = {}
        return start(Notice("done", _("✅ {name} is imported.", name=name)))
    moved_on = Notice("asking", _("The depot has changed meanwhile, so nothing was stored. Look again."))
    return visit.page(
        "import.html",
        moved_on if "seen" in request.form else None,
        step={"ticket": ticket, "heading": _("📄 {name} would bring:", name=name), "text": preview},
        options=[(_spelt(told), _("Yes, import it"))] if changes else [],
        seen=digest,
    )


def _ask(ticket: str, told: Told, doubt: Doubt) -> str:
    text, labels = wording.question(doubt)
    answers = (_spelt(told.answering(doubt, option)) for option in (*doubt.options, None))
    return visit.page(
        "import.html",
        step={"ticket": ticket, "heading": text, "text": None},
        options=list(zip(answers, [*labels, wording.NEITHER], strict=True)),
        seen=None,
    )


def _spelt(told: Told) -> str:
    return _TOLD.dump_json(told).decode()
