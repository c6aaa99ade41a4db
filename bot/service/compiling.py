"""Compiling the search as the bot starts, with its progress in the log."""

import logging

from bot.language import Refusal
from bot.wording.computer import search_cure
from planner.search import cache
from planner.workers.pool import SearchFailure, compile_ahead

log = logging.getLogger(__name__)


def compile_search() -> None:
    """Blocks until it is done. If it cannot be, raises a `Refusal` that names the cure."""
    if cache.build_folder() is None:
        log.warning("No folder can keep the compiled search, so each plan compiles it. Set NUMBA_CACHE_DIR.")
    if not cache.needs_building():
        return
    logged: set[int] = set()

    def note(fraction: float) -> None:
        quarters = int(4 * fraction)
        if quarters not in logged:
            logged.add(quarters)
            log.info("Compiling the route search, once: %d%%.", 25 * quarters)

    try:
        compile_ahead(note)
    except SearchFailure as failure:
        raise Refusal(search_cure(failure.code, failure.detail, failure.status)) from failure
    log.info("The route search is ready.")
