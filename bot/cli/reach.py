"""Which of Reparto's folders a Windows task cannot open.

The task logs on with no password (S4U), and so has no key to a network share or to encrypted files.
"""

import stat
import sys
from pathlib import Path

from bot.depot.home import Home
from bot.language import Text, _


def out_of_reach(home: Home) -> Text | None:
    """What is wrong with the first such folder, and its cure; None if a task can open them all."""
    program = Path(__file__).parents[2]
    for path in (home.path, home.database, home.backups, program, Path(sys.prefix), Path(sys.base_prefix)):
        if path.resolve().drive.startswith("\\\\"):  # a mapped drive resolves to its share
            return _(
                "{path} is on a network share, which a scheduled task cannot reach. "
                "Move it to this computer's disk.",
                path=path,
            )
        if path.exists() and getattr(path.stat(), "st_file_attributes", 0) & stat.FILE_ATTRIBUTE_ENCRYPTED:
            return _(
                "{path} is encrypted, so a scheduled task cannot read it. "
                "In its Properties, under Advanced, clear “Encrypt contents”.",
                path=path,
            )
    return None
