"""Keeping the board to whoever has its link, on this computer."""

import secrets
from dataclasses import dataclass, field

from flask import Flask, abort, redirect, request
from werkzeug.wrappers import Response

ADDRESS = "127.0.0.1"

_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)
_HEADERS = {
    "Content-Security-Policy": _POLICY,
    "Cache-Control": "no-store",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",  # with none at all, a browser would hide a form's Origin
    "X-Content-Type-Options": "nosniff",
}


@dataclass(frozen=True)
class Guard:
    port: int
    key: str = field(default_factory=secrets.token_urlsafe)  # in the link, and then in a cookie
    form_token: str = field(default_factory=secrets.token_urlsafe)  # only our own pages hold it

    @property
    def link(self) -> str:
        return f"http://{ADDRESS}:{self.port}/?key={self.key}"

    @property
    def _cookie(self) -> str:
        return f"reparto-{self.port}"  # browsers share cookies between ports

    def protect(self, app: Flask) -> None:
        """Puts these checks before every request, and the protective headers on every answer."""
        app.before_request(self._admit)
        app.after_request(_seal)
        app.jinja_env.globals["form_token"] = self.form_token

    def _admit(self) -> Response | None:
        name, _colon, port = request.headers.get("Host", "").partition(":")
        if name not in (ADDRESS, "localhost") or (port or "80") != str(self.port):
            abort(403)  # another site's name, made to point here
        if request.method == "GET" and _same(request.args.get("key"), self.key):
            welcome = redirect("/", 303)
            welcome.set_cookie(self._cookie, self.key, httponly=True, samesite="Strict")
            return welcome
        if not _same(request.cookies.get(self._cookie), self.key):
            abort(403)
        if request.method not in ("GET", "HEAD") and not self._is_from_our_page():
            abort(403)
        return None

    def _is_from_our_page(self) -> bool:
        own = f"http://{request.host}"
        return request.headers.get("Origin", own) == own and _same(request.form.get("token"), self.form_token)


def _same(given: str | None, secret: str) -> bool:
    return secrets.compare_digest((given or "").encode(errors="replace"), secret.encode())


def _seal(response: Response) -> Response:
    response.headers.update(_HEADERS)
    return response
