"""The real bot as a process that can be killed, with a clock that is set from outside."""

import asyncio
import mmap
import subprocess
import sys
from datetime import UTC, datetime, timedelta
from pathlib import Path

from bot.demo.stage import Stage
from bot.demo.telegram import TOKEN
from bot.depot.home import Home
from bot.link.logs import start_logging
from bot.link.pace import Pace
from bot.service.running import serve


def _shared_clock(folder: Path) -> memoryview:
    """One number in shared memory, which costs the bot no more to read than the real clock."""
    with (folder / "clock").open("r+b") as file:
        return memoryview(mmap.mmap(file.fileno(), 0)).cast("d")


class BotProcess:
    def __init__(self, stage: Stage) -> None:
        self.stage, self.kills = stage, 0
        self.log = stage.home.path / "log"
        (stage.home.path / "clock").write_bytes(bytes(8))
        self._clock = _shared_clock(stage.home.path)
        self.set_clock(stage.now)
        self.process = self._start()

    def _start(self) -> subprocess.Popen[bytes]:
        arguments = [str(self.stage.home.path), self.stage.url, str(self.stage.pace.speed)]
        with self.log.open("ab") as log:
            return subprocess.Popen([sys.executable, __file__, *arguments], stderr=log)

    def set_clock(self, now: datetime) -> None:
        """Time itself moves: Telegram's clock and the computer's together."""
        self._clock[0] = (now + self.stage.pc_error).timestamp()
        self.stage.now = now

    def set_pc_error(self, fast_by: timedelta) -> None:
        """Only the computer's clock moves. Zero sets it right again."""
        self.stage.pc_error = fast_by
        self.set_clock(self.stage.now)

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
    seconds = _shared_clock(Path(folder))

    def clock() -> datetime:
        return datetime.fromtimestamp(seconds[0], UTC)

    start_logging(TOKEN)
    asyncio.run(serve(Home(Path(folder)), TOKEN, url, clock, Pace(float(speed))))


if __name__ == "__main__":
    main(*sys.argv[1:])
