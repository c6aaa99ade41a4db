"""The way to Telegram, and how its own answers are told from those of whatever lies on the way."""

import os
import re
import ssl
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from typing import Any
from urllib.parse import urlsplit
from urllib.request import getproxies, proxy_bypass

import certifi
import httpx
import truststore

from bot.language import Refusal, _

TELEGRAM = "https://api.telegram.org"


def api_url() -> str:
    url = (os.environ.get("REPARTO_API_URL") or TELEGRAM).strip().rstrip("/")
    if not url.startswith(("http://", "https://")):
        raise Refusal(_("REPARTO_API_URL must begin with http:// or https://."))
    return url


def client_options(url: str) -> dict[str, Any]:
    """For httpx. It trusts the system's certificates too, since an antivirus may put its own in between."""
    trusted = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    if url.startswith("https:"):
        trusted.load_verify_locations(certifi.where())  # a system that is never updated lacks the new ones
    return {"verify": trusted, "proxy": proxy_for(url), "trust_env": False}


def proxy_for(url: str) -> str | None:
    """The environment's or the system's. None for this machine's loopback, which no proxy can reach."""
    address = urlsplit(url)
    if address.hostname in ("localhost", "127.0.0.1", "::1") or proxy_bypass(address.netloc):
        return None
    proxies = getproxies()
    if not (proxy := proxies.get(address.scheme) or proxies.get("all")):
        return None
    # Windows stores no version for a SOCKS proxy. Python then guesses 4, which httpx does not speak.
    proxy = re.sub(r"^socks4?://", "socks5://", proxy if "://" in proxy else f"http://{proxy}")
    if not proxy.startswith(("http://", "https://", "socks5://", "socks5h://")):
        raise Refusal(_("The proxy's address must begin with http:// or socks5://. Check HTTPS_PROXY."))
    return proxy


def is_telegrams(response: httpx.Response) -> bool:
    """By the body. A proxy or a hotspot's login page can give any status."""
    try:
        body = response.json()
    except ValueError:
        return False
    match body:
        case {"ok": True, "result": _} | {"ok": False, "error_code": int(), "description": str()}:
            return True
    return False


def date_of(response: httpx.Response) -> datetime | None:
    try:
        date = parsedate_to_datetime(response.headers.get("Date", ""))
    except (ValueError, OverflowError):
        return None
    return date.astimezone(UTC) if date.tzinfo else date.replace(tzinfo=UTC)


def blames_the_clock(failure: Exception) -> bool:
    """To a clock that is months out, every certificate has expired or is not valid yet."""
    return bool(re.search("not yet valid|has expired|validity period", str(failure)))
