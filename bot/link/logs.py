"""The bot's log, with the token struck out of every line and traceback."""

import logging
from urllib.parse import quote


def redact(text: str, token: str) -> str:
    secret = token.partition(":")[2]
    for form in (token, quote(token), secret if len(secret) >= 8 else ""):
        text = text.replace(form, "<token>") if form else text
    return text


class _Redacting(logging.Formatter):
    def __init__(self, token: str) -> None:
        super().__init__("%(asctime)s %(levelname)s %(message)s", "%Y-%m-%d %H:%M:%S")
        self._token = token

    def format(self, record: logging.LogRecord) -> str:
        return redact(super().format(record), self._token)


def start_logging(token: str) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(_Redacting(token))
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    logging.getLogger("bot").setLevel(logging.INFO)
