"""The stand-in Telegram, served over HTTP on a free loopback port."""

import email.policy
import json
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import cast
from urllib.parse import parse_qsl, unquote

from bot.demo.telegram import TOKEN, ApiError, Dropped, Intercepted, Json, Telegram


@contextmanager
def serving(telegram: Telegram) -> Iterator[str]:
    """Yields the value for REPARTO_API_URL."""
    with _Server(telegram) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            telegram.hang_up()
            server.shutdown()


class _Server(ThreadingHTTPServer):
    request_queue_size = 128

    def __init__(self, telegram: Telegram) -> None:
        super().__init__(("127.0.0.1", 0), _Handler)
        self.telegram = telegram


class _Handler(BaseHTTPRequestHandler):
    server: _Server
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def handle(self) -> None:
        try:
            super().handle()
        except Intercepted as page:
            self._answer(page.status, page.body, timestamp=0)
        except (Dropped, ConnectionError):  # on purpose, or the bot was killed
            self.close_connection = True

    def do_GET(self) -> None:
        self.server.telegram.before("download", {})
        file_id = unquote(self.path).removeprefix(f"/file/bot{TOKEN}/documents/")
        content = self.server.telegram.files.get(file_id)
        if content is None:
            self._answer(404, b"")
        else:
            self._answer(200, content)

    def do_POST(self) -> None:
        token, _slash, method = unquote(self.path).removeprefix("/bot").partition("/")
        try:
            result = self.server.telegram.call(token, method, self._arguments())
        except ApiError as error:
            refusal: Json = {"ok": False, "error_code": error.status, "description": error.description}
            if error.retry_after:
                refusal["parameters"] = {"retry_after": error.retry_after}
            self._answer(error.status, json.dumps(refusal).encode())
        else:
            self._answer(200, json.dumps({"ok": True, "result": result}).encode())

    def _arguments(self) -> Json:
        size, kind = int(self.headers.get("Content-Length", 0)), self.headers.get("Content-Type", "")
        if len(body := self.rfile.read(size)) < size:
            raise Dropped
        if not kind.startswith("multipart/"):
            return dict(parse_qsl(body.decode()))
        form = email.message_from_bytes(
            f"Content-Type: {kind}\r\n\r\n".encode() + body, policy=email.policy.HTTP
        )
        arguments: Json = {}
        for part in form.iter_parts():
            content, filename = cast(bytes, part.get_payload(decode=True)), part.get_filename()
            name = str(part.get_param("name", header="content-disposition"))
            arguments[name] = (filename, content) if filename else content.decode()
        return arguments

    def _answer(self, status: int, body: bytes, timestamp: float | None = None) -> None:
        telegram = self.server.telegram
        self.send_response_only(status)
        if timestamp is not None:
            self.send_header("Date", self.date_time_string(timestamp))
            self.send_header("Connection", "close")
        elif telegram.gives_date:
            self.send_header("Date", self.date_time_string(telegram.clock().timestamp()))
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)
