"""Telegram's address, and how its own answers are told from those of whatever lies on the way."""

import os
import re
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime

import httpx

from bot.language import Refusal, _

TELEGRAM = "https://api.telegram.org"


def api_url() -> str:
    """The root of the Bot API: Telegram's own, or a relay's."""
    url = (os.environ.get("REPARTO_API_URL") or TELEGRAM).strip().rstrip("/")
    if not url.startswith(("http://", "https://")):
        raise Refusal(_("REPARTO_API_URL must begin with http:// or https://."))
    return url


def is_telegrams(response: httpx.Response) -> bool:
    """Whether the body is the Bot API's. A proxy or a hotspot's login page can give any status."""
    try:
        body = response.json()
    except ValueError:
        return False
    match body:
        case {"ok": True, "result": _} | {"ok": False, "error_code": int(), "description": str()}:
            return True
    return False


def date_of(response: httpx.Response) -> datetime | None:
    """The time by the server's clock, if its answer gives one."""
    try:
        date = parsedate_to_datetime(response.headers.get("Date", ""))
    except (ValueError, OverflowError):
        return None
    return date.astimezone(UTC) if date.tzinfo else date.replace(tzinfo=UTC)


def blames_the_clock(failure: Exception) -> bool:
    """Whether a certificate was refused for its dates, as all are by a clock that is months out."""
    return bool(re.search("not yet valid|has expired|validity period", str(failure)))
