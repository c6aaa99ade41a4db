"""One call to Telegram from outside the running bot, to try a token and read the time."""

from datetime import timedelta
from typing import Literal, NamedTuple

import httpx

from bot.depot.clock import Clock, difference_from
from bot.link.http import api_url, blames_the_clock, date_of, is_telegrams
from bot.proxies import CONNECTION_ERRORS, client_options

WAIT_SECONDS = 15


class Greeting(NamedTuple):
    outcome: Literal["accepted", "wrong token", "wrong date", "no answer"]
    detail: str = ""  # the bot's name, or what came in place of an answer
    difference: timedelta | None = None  # Telegram's time less the computer's


def greet(token: str, computer: Clock) -> Greeting:
    """Asks Telegram who the bot is, and says how that went."""
    url = api_url()
    try:
        response = httpx.post(f"{url}/bot{token}/getMe", timeout=WAIT_SECONDS, **client_options(url))
    except CONNECTION_ERRORS as error:
        if blames_the_clock(error):
            return Greeting("wrong date", type(error).__name__)
        return Greeting("no answer", type(error).__name__)
    if not is_telegrams(response):
        return Greeting("no answer", f"HTTP {response.status_code}")
    date = date_of(response)
    difference = difference_from(date, computer()) if date else None
    match response.json():
        case {"result": {"username": str(name)}}:
            return Greeting("accepted", name, difference)
        case {"error_code": 401 | 404}:
            return Greeting("wrong token", "", difference)
    return Greeting("no answer", f"HTTP {response.status_code}")
