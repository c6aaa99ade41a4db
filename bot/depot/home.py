"""The data folder: the database, the token, the backups, the log, and the lock that keeps it to one bot."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path
from typing import Self

from platformdirs import user_data_path

from bot.language import LANGUAGES, Language, Refusal, _
from storage import backups, outbox
from storage.database import Database

DAILY_BACKUPS = 14
TOKEN = re.compile(r"[A-Za-z0-9:_-]+")  # safe in an address; only Telegram can tell more


class Failure(Exception):
    """The program cannot go on, and the input is not to blame. Its `Text` names the cure."""


@dataclass(frozen=True)
class Home:
    path: Path

    @classmethod
    def find(cls) -> Self:
        """The folder that REPARTO_HOME names, or else the system's usual one for a user's data."""
        return cls(Path(os.environ.get("REPARTO_HOME") or user_data_path("reparto", False)).expanduser())

    @property
    def database(self) -> Path:
        return self.path / "reparto.db"

    @property
    def backups(self) -> Path:
        return self.path / "backups"

    @property
    def log(self) -> Path:
        return self.path / "reparto.log"

    def create(self) -> Database:
        """Opens the database, making it and the folder if need be."""
        self.path.mkdir(mode=0o700, parents=True, exist_ok=True)
        return Database(self.database, create=True)

    def token(self) -> str:
        """The bot's token, from REPARTO_TOKEN or else from its file. Refuses if there is none."""
        stored = self.path / "token"
        token = os.environ.get("REPARTO_TOKEN", "")
        if not token and stored.exists():
            token = stored.read_text("utf-8-sig")
        if not token.strip():
            raise Refusal(
                _(
                    "There is no bot token. Get one from @BotFather and give it to `reparto init`, "
                    "or set REPARTO_TOKEN."
                )
            )
        return checked_token(token)

    def store_token(self, token: str) -> None:
        """Keeps the token in a file that only its owner can read."""
        partial = self.path / "token.partial"
        partial.unlink(missing_ok=True)
        partial.touch(mode=0o600)  # private before the secret goes in
        partial.write_text(checked_token(token), "utf-8")
        partial.replace(self.path / "token")

    def language(self) -> Language | None:
        """The command line's language. It has its own file, so that a damaged database is explained in it."""
        return self._language_in("language")

    def depot_language(self) -> Language | None:
        """The depot's, as last set on the command line."""
        return self._language_in("depot-language")

    def store_depot_language(self, language: Language) -> None:
        """Keeps it where the command line can read it without opening the database."""
        (self.path / "depot-language").write_text(language, "ascii")

    def _language_in(self, file: str) -> Language | None:
        with suppress(OSError):
            chosen = (self.path / file).read_text("ascii", "ignore").strip()
            return next((language for language in LANGUAGES if language == chosen), None)
        return None

    def store_language(self, language: Language) -> None:
        (self.path / "language").write_text(language, "ascii")

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Keeps any other bot out of the folder for the length of the block.

        The system frees the lock when its holder dies, so a power cut leaves nothing to clean up.
        """
        from filelock import FileLock, Timeout  # slow to import, and `--help` comes through this module

        lock = FileLock(self.path / "run.lock", timeout=0)
        try:
            lock.acquire()
        except Timeout:
            raise Failure(_("Reparto is already running on {path}. Stop it first.", path=self.path)) from None
        try:
            yield
        finally:
            lock.release()

    def daily_backup(self, day: date) -> Path:
        return self.backups / f"daily-{day}.db"

    def back_up(self, target: Path) -> None:
        """Copies the database to `target`. Old dailies go first, so that it works on a nearly full disk."""
        self.backups.mkdir(mode=0o700, exist_ok=True)
        if target.match("daily-*.db") and target.parent == self.backups:
            # By distance, so that copies dated by a wrong clock go first and push out no others.
            dailies = sorted(self.backups.glob("daily-*.db"), key=lambda copy: abs(_day(copy) - _day(target)))
            for old in dailies[DAILY_BACKUPS - 1 :]:
                old.unlink()
        backups.back_up(self.database, target)

    def restore(self, backup: Path, now: datetime) -> Path | None:
        """Puts a backup in the database's place, and returns where the replaced one is kept."""
        self.backups.mkdir(mode=0o700, parents=True, exist_ok=True)
        kept = self.backups / f"replaced-{now:%Y-%m-%d-%H%M%S-%f}.db"
        with self.locked():
            backups.restore(backup, self.database, kept)
            db = Database(self.database)
            outbox.drop_all(db)  # they went out long ago, and old routes would mislead
            db.close()
        return kept if kept.exists() else None


def _day(daily_backup: Path) -> date:
    try:
        return date.fromisoformat(daily_backup.stem.removeprefix("daily-"))
    except ValueError:
        return date.min


def checked_token(token: str) -> str:
    """The token without the space around it. Refuses what cannot be one."""
    if not TOKEN.fullmatch(token.strip()):
        raise Refusal(
            _("That is not a bot token. Copy it whole from @BotFather: digits, a colon, then letters.")
        )
    return token.strip()
