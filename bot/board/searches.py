"""Making a draft takes seconds, so it runs beside the pages, one at a time."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date

from bot.language import Refusal, _

Progress = Callable[[float], None]


@dataclass
class Search:
    day: date
    fraction: float = 0
    is_over: bool = False
    failure: Exception | None = None


class Searches:
    def __init__(self) -> None:
        self._last: Search | None = None
        self._lock = threading.Lock()

    def start(self, day: date, work: Callable[[Progress], None]) -> None:
        """Runs a day's search on a thread of its own. Refuses while another is under way."""
        with self._lock:
            if running := self.running():
                raise Refusal(_("The routes for {day} are being worked out. Wait for them.", day=running.day))
            self._last = search = Search(day)
        threading.Thread(target=_run, args=(search, work), daemon=True).start()

    def running(self) -> Search | None:
        """The search that is under way, if any."""
        search = self._last
        if search is None or search.is_over:
            return None
        return search

    def collect(self, day: date) -> Search | None:
        """That day's. Once it is over it is handed out one last time, so that its outcome is told once."""
        with self._lock:
            if (search := self._last) is None or search.day != day:
                return None
            if (seen := Search(**vars(search))).is_over:
                self._last = None
            return seen


def _run(search: Search, work: Callable[[Progress], None]) -> None:
    def advance(fraction: float) -> None:
        search.fraction = fraction

    try:
        work(advance)
    except Exception as failure:
        search.failure = failure
    search.is_over = True
