"""The bot's log, with the token struck out of every line and traceback."""

import logging
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path
from urllib.parse import quote

FILE_BYTES, OLD_FILES = 1_000_000, 4
FILE_ONLY = "bot.stop"  # the logger for what the terminal is told in other words


def redact(text: str, token: str) -> str:
    """The text with the token struck out, in each form that it may take."""
    if not token:
        return text
    text = text.replace(token, "<token>").replace(quote(token), "<token>")
    secret = token.partition(":")[2]
    if len(secret) >= 8:  # a shorter one could be part of any word
        text = text.replace(secret, "<token>")
    return text


class _Redacting(logging.Formatter):
    def __init__(self, token: str) -> None:
        super().__init__("%(asctime)s %(levelname)s %(message)s", "%Y-%m-%d %H:%M:%S")
        self._token = token

    def format(self, record: logging.LogRecord) -> str:
        return redact(super().format(record), self._token)


class _RotatingFile(RotatingFileHandler):
    """Windows will not rename a file that another program has open. The log then grows until it can be.

    The library's own would shift the older logs before it found out, and so drop one at every line.
    """

    def doRollover(self) -> None:  # noqa: N802
        if self.stream:
            self.stream.close()
            self.stream = None
        with suppress(OSError):
            _rotate(Path(self.baseFilename))


def _rotate(log: Path) -> None:
    old = [log.with_name(f"{log.name}.{number}") for number in range(OLD_FILES + 1)]
    log.replace(old[0])
    try:
        # Only as far as the first gap, which an earlier try that failed half way will have left.
        last = next((number for number, file in enumerate(old) if not file.exists()), OLD_FILES)
        for number in reversed(range(last)):
            old[number].replace(old[number + 1])
    except OSError:
        old[0].replace(log)


def start_logging(token: str, file: Path | None = None) -> None:
    """Logs to standard error, and to `file` as well, since a scheduled task has no console."""
    console = logging.StreamHandler()
    console.addFilter(lambda record: record.name != FILE_ONLY)
    handlers: list[logging.Handler] = [console]
    if file:
        handlers.append(
            _RotatingFile(file, maxBytes=FILE_BYTES, backupCount=OLD_FILES, encoding="utf-8", delay=True)
        )
    for handler in handlers:
        handler.setFormatter(_Redacting(token))
    logging.raiseExceptions = False  # on a full disk, the report of a failed line would show it unredacted
    logging.basicConfig(level=logging.WARNING, handlers=handlers, force=True)
    logging.getLogger("bot").setLevel(logging.INFO)
