"""The sample depot with its people enrolled, and their chats shown on the terminal."""

import textwrap
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from rich.console import Console
from rich.text import Text as Styled

from bot.demo.phone import Phone
from bot.demo.stage import Stage, staged
from bot.demo.telegram import Sent
from bot.depot import controls, members
from bot.depot.sample import load_sample
from bot.depot.state import wall_clock
from bot.language import Language, Text, _
from storage.people import DISPATCHER, Post

SPEED = 25  # Telegram's rates and the bot's pacing alike, so that a day takes seconds
SEARCH_SECONDS = "2"
PHONE_COLUMNS, INDENT = 60, " " * 4


@dataclass
class Cast:
    stage: Stage
    language: Language
    out: Path
    console: Console
    day: date  # the one to be planned

    def enrol(self, post: Post = DISPATCHER) -> Phone:
        """A phone that holds that post, and is named after it."""
        return self.stage.enrol(
            post, members.title(self.stage.depot, post).render(self.language), self.language
        )

    def narrate(self, text: Text) -> None:
        """Prints a line of the story, under the depot's time."""
        now = self.stage.depot.calendar.local(self.stage.now)
        self.console.print(Styled(f"\n{now:%H:%M}  {text.render(self.language)}", "bold"))

    def says(self, phone: Phone, text: Text | str, most_lines: int = 40) -> None:
        """Types a message on that phone, and prints it with the bot's answer."""
        typed = text if isinstance(text, str) else text.render(self.language)
        self.stage.settle()
        phone.unread()
        self.console.print(Styled(f"\n  {phone.name} › {typed}", "green"))
        phone.send(typed)
        self.stage.settle()
        self.shows(phone, most_lines)

    def shows(self, phone: Phone, most_lines: int = 1000) -> None:
        """Prints what has reached that phone since it was last shown."""
        for message in phone.unread():
            self.console.print(Styled(f"\n  Reparto → {phone.name}", "cyan"))
            for row in self._bubble(message, most_lines).splitlines():
                print(
                    textwrap.fill(
                        row,
                        PHONE_COLUMNS,
                        initial_indent=INDENT,
                        subsequent_indent=INDENT,
                        break_long_words=False,
                    )
                )

    def _bubble(self, message: Sent, most_lines: int) -> str:
        rows = message.text.splitlines()
        buttons = "  ".join(f"[{label}]" for label in message.buttons)
        shown = (
            [*rows[:most_lines], "…" * (len(rows) > most_lines)]
            if len(rows) > most_lines
            else [*rows, buttons]
        )
        return "\n".join([*shown, f"📎 {message.filename}" if message.filename else ""]).strip()

    def point_to(self, pdf: Path | None) -> None:
        text = _("The plan's PDF is at {path}", path=pdf).render(self.language)
        self.console.print(Styled(f"\n{text}", "bold"))

    def save_pdf(self, phone: Phone) -> Path | None:
        """The last that this person received."""
        for message in reversed(phone.messages):
            if message.document:
                self.out.mkdir(parents=True, exist_ok=True)
                (path := self.out / "plan.pdf").write_bytes(message.document)
                return path
        return None


@contextmanager
def sample_cast(out: Path, language: Language) -> Iterator[Cast]:
    """It begins three hours before the cutoff, in a folder that is thrown away afterwards."""
    with TemporaryDirectory(prefix="reparto-") as folder, staged(Path(folder), wall_clock(), SPEED) as stage:
        depot = stage.depot
        day = depot.today + timedelta(days=1)
        stage.now = depot.calendar.cutoff(day) - timedelta(hours=3)
        with depot.db.transaction():
            load_sample(depot)
            controls.change_setting(depot, "demo", "seconds", SEARCH_SECONDS)
            controls.change_setting(depot, "demo", "language", language)
        with stage.bot_running():
            yield Cast(stage, language, out, Console(highlight=False, soft_wrap=True), day)
