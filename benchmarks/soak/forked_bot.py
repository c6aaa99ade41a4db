"""The bot's process, forked from one that has imported its code, so that hundreds of restarts are cheap."""

import multiprocessing
import os
import sys
from pathlib import Path

from benchmarks import bot_process

_FORKS = multiprocessing.get_context("forkserver")
_FORKS.set_forkserver_preload([__name__, "bot.pdf.plan"])


class ForkedBot(bot_process.BotProcess):
    """Nothing but imported modules outlives a kill: each start opens the database and the link anew."""

    def _start(self) -> "Fork":
        fork = Fork(target=_serve, args=(self.log, self.stage.url, self.stage.pace.speed))
        fork.start()
        return fork


class Fork(_FORKS.Process):
    """With the two methods of `Popen` that go by other names here."""

    def poll(self) -> int | None:
        return self.exitcode

    def wait(self) -> None:
        self.join()


def _serve(log: Path, url: str, speed: float) -> None:
    with log.open("ab") as file:
        os.dup2(file.fileno(), sys.stderr.fileno())
    bot_process.main(str(log.parent), url, str(speed))
