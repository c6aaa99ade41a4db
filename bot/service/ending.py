"""How a slow task ends."""

from collections.abc import Callable

Ending = Callable[[], object]  # what a task writes, in the transaction that also removes it
