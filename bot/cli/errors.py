"""Any failure as an exit status and a message that names the cure."""

import errno
import os

from bot.depot.home import Failure
from bot.language import Refusal, Text, _, lines
from bot.link.logs import redact
from bot.wording.computer import library_cure, unfit_python
from storage.database import OLDEST_SQLITE, StorageError

BAD_INPUT, OTHER = 2, 1

# The system words these in English, whatever the user's language.
_CAUSES: dict[int | None, Text] = {
    errno.ENOENT: _("No such file or directory"),
    errno.EISDIR: _("Is a directory"),
    errno.ENOTDIR: _("Not a directory"),
    errno.EEXIST: _("File exists"),
    errno.EACCES: _("Permission denied. If another program has it open, close it there"),
    errno.ENOSPC: _("No space left on device"),
    errno.EROFS: _("Read-only file system"),
}


def explain(error: Exception) -> tuple[int, Text]:
    """The exit status and the message for an error, with the token struck out."""
    status, text = _sorted(error)
    return status, Text(lambda language: redact(text.render(language), os.environ.get("REPARTO_TOKEN", "")))


def _sorted(error: Exception) -> tuple[int, Text]:
    if isinstance(error, ImportError | RuntimeError):
        words = f"{type(error).__name__}: {error}"
        if cure := library_cure(words):
            return OTHER, lines(unfit_python() or cure, f"({words[:300]})")
    match error:
        case Refusal():
            return BAD_INPUT, error.text
        case StorageError(trouble="missing"):
            return BAD_INPUT, _storage_trouble(error)
        case StorageError():
            return OTHER, _storage_trouble(error)
        case Failure():
            return OTHER, lines(*error.args)
        case OSError():
            path = error.filename or "Reparto"
            cause = _CAUSES.get(error.errno, error.strerror or error)
            if error.errno in (errno.ENOENT, errno.EISDIR, errno.ENOTDIR, errno.EEXIST):
                return BAD_INPUT, _("{path}: {cause}. Check the path.", path=path, cause=cause)
            return OTHER, _("{path}: {cause}.", path=path, cause=cause)
        case _:
            return OTHER, _(
                "Unexpected {kind}: {error}. Set REPARTO_DEBUG=1 for details.",
                kind=type(error).__name__,
                error=error,
            )


def _storage_trouble(error: StorageError) -> Text:
    path = error.path
    return {
        "missing": _(
            "There is no database at {path}. Make one with `reparto init`, or set REPARTO_HOME.", path=path
        ),
        "newer": _(
            "{path} was written by a newer Reparto, and was left untouched. Upgrade Reparto to open it.",
            path=path,
        ),
        "foreign": _("{path} is not a Reparto database, and was left untouched.", path=path),
        "damaged": _(
            "{path} is damaged or is not a database. Bring back a backup with `reparto restore FILE`.",
            path=path,
        ),
        "locked": _(
            "{path} is locked by another program, so nothing was stored. Close that program and try again.",
            path=path,
        ),
        "full": _(
            "The disk that holds {path} is full, so nothing was stored. Free some space and try again.",
            path=path,
        ),
        "unwritable": _(
            "{path} cannot be read or written. Check its permissions and the disk's free space.", path=path
        ),
        "old_sqlite": _(
            "This Python's SQLite is older than {version}, which Reparto needs. Install a current Python "
            "from python.org or, on Linux, upgrade the system.",
            version="{}.{}".format(*OLDEST_SQLITE),
        ),
    }[error.trouble]
