"""The real bot as a process that can be killed, reading its clock from a file."""

import asyncio
import subprocess
import sys
from datetime import datetime
from pathlib import Path

from bot.demo.stage import Stage
from bot.demo.telegram import TOKEN
from bot.depot.home import Home
from bot.link.logs import start_logging
from bot.link.pace import Pace
from bot.service import serve


class BotProcess:
    def __init__(self, stage: Stage) -> None:
        self.stage, self.kills = stage, 0
        self.log = stage.home.path / "log"
        self.set_clock(stage.now)
        self.process = self._start()

    def _start(self) -> subprocess.Popen[bytes]:
        arguments = [str(self.stage.home.path), self.stage.url, str(self.stage.pace.speed)]
        with self.log.open("ab") as log:
            return subprocess.Popen([sys.executable, __file__, *arguments], stderr=log)

    def set_clock(self, now: datetime) -> None:
        self.stage.now = now
        draft = self.stage.home.path / "clock.new"
        draft.write_text(now.isoformat())
        draft.replace(draft.with_suffix(""))

    def kill(self) -> None:
        if self.process.poll() is not None:
            raise RuntimeError(f"the bot stopped by itself:\n{self.log.read_text()}")
        self.process.kill()
        self.process.wait()
        self.kills += 1

    def restart(self) -> None:
        self.process = self._start()

    def close(self) -> None:
        self.process.kill()
        self.process.wait()


def main(folder: str, url: str, speed: str) -> None:
    def clock() -> datetime:
        return datetime.fromisoformat(Path(folder, "clock").read_text())

    start_logging(TOKEN)
    asyncio.run(serve(Home(Path(folder)), TOKEN, url, clock, Pace(float(speed))))


if __name__ == "__main__":
    main(*sys.argv[1:])
