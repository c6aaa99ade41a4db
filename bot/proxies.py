"""The way out of this computer, for every HTTP client: which proxy to use, and whom to trust."""

import re
import ssl
from typing import Any
from urllib.parse import urlsplit
from urllib.request import getproxies, proxy_bypass

import certifi
import httpx
import socksio
import truststore

from bot.language import Refusal, _

# httpx passes the second on as it is, when what listens at a SOCKS proxy's address is something else.
CONNECTION_ERRORS = (httpx.HTTPError, socksio.SOCKSError)


def client_options(url: str) -> dict[str, Any]:
    """How httpx reaches that address. It trusts the system's certificates too, for an antivirus's sake."""
    trusted = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    if url.startswith("https:"):
        trusted.load_verify_locations(certifi.where())  # a system that is never updated lacks the new ones
    return {"verify": trusted, "proxy": proxy_for(url), "trust_env": False}


def proxy_for(url: str) -> str | None:
    """The environment's or the system's. None for this machine's loopback, which no proxy can reach."""
    address = urlsplit(url)
    host_and_port = address.netloc.rpartition("@")[2]
    if address.hostname in ("localhost", "127.0.0.1", "::1") or proxy_bypass(host_and_port):
        return None
    proxies = getproxies()
    proxy = proxies.get(address.scheme) or proxies.get("all")
    if not proxy:
        return None
    if "://" not in proxy:
        proxy = f"http://{proxy}"
    # Windows stores no version for a SOCKS proxy. Python then guesses 4, which httpx does not speak.
    proxy = re.sub(r"^socks4?://", "socks5://", proxy)
    try:
        httpx.Proxy(proxy)
    except (ValueError, httpx.InvalidURL):
        raise Refusal(
            _(
                "The proxy's address must be like http://HOST:PORT or socks5://HOST:PORT. "
                "Check HTTPS_PROXY, HTTP_PROXY and ALL_PROXY."
            )
        ) from None
    return proxy
