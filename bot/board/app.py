"""The pages put together behind their guard, and the server that runs them."""

import logging
import mimetypes
import socket
from collections.abc import Callable
from datetime import date

from flask import Flask, Response, render_template, request
from jinja2 import StrictUndefined, Undefined, pass_context
from waitress import create_server
from werkzeug.exceptions import HTTPException
from werkzeug.routing import BaseConverter, ValidationError

from bot.board import book, calls, imports, labels, orders, plan, stations, today, truck, visit, week
from bot.board.guards import ADDRESS, Guard
from bot.board.visit import Board, Notice
from bot.depot.home import Failure
from bot.language import LANGUAGES, Refusal, _, spell
from bot.wording.findings import decimal
from bot.wording.report import percent
from storage.database import StorageError
from storage.sheets import MOST_BYTES

YEAR_SECONDS = 365 * 24 * 3600

_CLOSED = _("Open the board with the link that `reparto board` printed when it last started.")
_STATUSES = {
    404: _("There is no such page."),
    413: _("That file is over 20 MB. Send only the sheets with stations, trucks or distances."),
}
log = logging.getLogger(__name__)


def create_app(board: Board, guard: Guard) -> Flask:
    """Every page of the board, behind its guard."""
    for kind, ending in (("text/javascript", ".js"), ("text/css", ".css")):
        mimetypes.add_type(kind, ending)  # Windows' registry may call them plain text
    app = Flask(__name__)
    app.extensions["board"] = board
    app.config["MAX_CONTENT_LENGTH"] = MOST_BYTES + 2**16
    app.jinja_options = {
        "finalize": _worded,
        "undefined": StrictUndefined,
        "trim_blocks": True,
        "lstrip_blocks": True,
    }
    app.jinja_env.globals.update(t=labels.LABELS, language=visit.language)
    app.jinja_env.filters.update(decimal=decimal, percent=percent, without_signs=visit.without_signs)
    app.url_map.converters["day"] = _Day
    guard.protect(app)
    app.after_request(_remember_language)
    app.teardown_request(visit.close)
    app.register_error_handler(Exception, _failed)
    for view in (today, plan, truck, orders, calls, stations, book, imports, week):
        app.register_blueprint(view.pages)
    return app


def serve(board: Board, port: int, on_ready: Callable[[str], None]) -> None:
    """Serves the board until it is interrupted. With port 0 the system picks one."""
    with _listening(port) as listener:
        guard = Guard(listener.getsockname()[1])
        server = create_server(create_app(board, guard), sockets=[listener], ident="Reparto")
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # a short queue is no news
        on_ready(guard.link)
        server.run()


def _listening(port: int) -> socket.socket:
    try:
        return socket.create_server((ADDRESS, port))
    except OSError:
        raise Failure(
            _("Port {port} is taken or not allowed. Choose another with --port, or give none.", port=port)
        ) from None


class _Day(BaseConverter):
    regex = r"20\d\d-\d\d-\d\d"

    def to_python(self, value: str) -> date:
        try:
            return date.fromisoformat(value)
        except ValueError:
            raise ValidationError from None


@pass_context  # or Jinja would word constants once, in its first reader's language
def _worded(_context: object, value: object) -> object:
    """Sentences, dates and decimals, as the reader writes them. They are escaped afterwards."""
    if isinstance(value, str | int | Undefined):
        return value
    return "" if value is None else spell(value, visit.language())


def _remember_language(response: Response) -> Response:
    if (language := request.args.get("language", "")) in LANGUAGES and response.status_code == 200:
        response.set_cookie("language", language, YEAR_SECONDS, httponly=True, samesite="Strict")
    return response


def _failed(error: Exception) -> Response:
    if isinstance(error, HTTPException):
        status = error.code or 500
        if status == 403:
            return Response("\n".join(map(_CLOSED.render, LANGUAGES)), status, mimetype="text/plain")
        text = _STATUSES.get(status, _("The board did not understand that. Load the page again."))
    elif isinstance(error, Refusal):
        status, text = 400, error.text
    elif isinstance(error, StorageError):
        status, text = 503, visit.board().explain(error)
    else:
        status, text = 500, visit.board().explain(error)
        log.error("%s failed.", request.path, exc_info=error)
    return Response(render_template("layout.html", now=None, notice=Notice("refused", text)), status)
