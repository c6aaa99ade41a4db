"""Any failure as an exit status and a message that names the cure."""

import os

from bot.depot.home import Failure
from bot.language import Refusal
from bot.link.logs import redact
from storage.database import StorageError, Trouble

BAD_INPUT, OTHER = 2, 1

TROUBLES: dict[Trouble, str] = {
    "missing": "There is no database at {path}. Make one with `reparto init`, or set REPARTO_HOME.",
    "newer": "{path} was written by a newer Reparto, and was left untouched. Upgrade Reparto to open it.",
    "foreign": "{path} is not a Reparto database, and was left untouched.",
    "damaged": "{path} is damaged or is not a database. Bring back a backup with `reparto restore FILE`.",
    "locked": "{path} is locked by another program, so nothing was stored. Close that program and try again.",
    "full": "The disk that holds {path} is full, so nothing was stored. Free some space and try again.",
    "unwritable": "{path} cannot be read or written. Check its permissions and the disk's free space.",
}


def explain(error: Exception) -> tuple[int, str]:
    match error:
        case Refusal():
            status, message = BAD_INPUT, str(error.text)
        case StorageError():
            status = BAD_INPUT if error.trouble == "missing" else OTHER
            message = TROUBLES[error.trouble].format(path=error.path)
        case Failure():
            status, message = OTHER, str(error)
        case FileNotFoundError() | IsADirectoryError() | NotADirectoryError() | FileExistsError():
            status, message = BAD_INPUT, f"{error.filename}: {error.strerror}. Check the path."
        case OSError():
            status, message = OTHER, f"{error.filename or 'Reparto'}: {error.strerror or error}."
        case _:
            status, message = (
                OTHER,
                f"Unexpected {type(error).__name__}: {error}. Set REPARTO_DEBUG=1 for details.",
            )
    return status, redact(message, os.environ.get("REPARTO_TOKEN", ""))
