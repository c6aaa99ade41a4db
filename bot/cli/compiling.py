"""Compiling the search in plain sight, so that the first plan on a computer does not look stuck."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from bot.cli.common import progress_bar, say


@contextmanager
def compiling_bar() -> Iterator[Callable[[float], None]]:
    """A progress bar for loading the search, with a word of warning if it has yet to be compiled."""
    from bot.language import _
    from planner.search import cache

    if cache.needs_building():
        say(_("Preparing the route search. This is done once, and may take a few minutes."), err=True)
    with progress_bar(_("Preparing the search")) as progress:
        yield progress


def compile_search() -> None:
    """Does nothing if it is compiled already. A failure is left for the search itself to report."""
    from planner.workers.pool import SearchFailure, compile_ahead

    with compiling_bar() as progress, suppress(SearchFailure):
        compile_ahead(progress)
