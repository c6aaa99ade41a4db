"""What is wrong with this computer when a library or the search will not run, and how to cure it.

This module imports nothing heavy, since it must load where NumPy does not.
"""

import re
import signal
import sys

from bot.language import Text, _, joined

NEWEST_PYTHON = (3, 14)  # for which every library has a wheel
_ILLEGAL_INSTRUCTION = (-signal.SIGILL, 0xC000001D)  # exit statuses: on Linux, and on Windows


def unfit_python() -> Text | None:
    """Why the libraries cannot be expected to work on this Python, if they cannot."""
    newest = "{}.{}".format(*NEWEST_PYTHON)
    if sys.maxsize < 2**32:
        return _("This Python is 32-bit. Install the 64-bit Python {version}.", version=newest)
    if sys.version_info[:2] > NEWEST_PYTHON:
        return _("This Python is too new for Reparto's libraries. Install Python {version}.", version=newest)
    return None


def library_cure(error: str, status: int | None = None) -> Text | None:
    """The cure for a library that failed to load with those words, or killed its process with that status."""
    if status in _ILLEGAL_INSTRUCTION or "baseline optimizations" in error:
        return _(
            "This processor is too old for the NumPy that is installed. Start Reparto with its own `run`, "
            "which installs one that suits it, or type: pip install numpy==2.3.5"
        )
    if re.search(r"(?i)DLL load failed|llvmlite\.dll|msvcp140", error):
        return _(
            "Microsoft's Visual C++ runtime seems to be missing. "
            "Install it from https://aka.ms/vs/17/release/vc_redist.x64.exe"
        )
    if re.match("ModuleNotFoundError|ImportError", error):
        return _("The installation is incomplete. Delete the folder .venv, and Reparto installs anew.")
    return None


def search_cure(code: str, detail: str, status: int | None) -> Text:
    """Why the search failed and what to do, from the parts of a `SearchFailure`."""
    if cure := unfit_python() or library_cure(detail, status):
        return cure
    if code == "hung":
        cure = _(
            "It got stuck. Close other programs or restart the computer. "
            "If it happens again, have the antivirus leave Reparto's folder alone."
        )
    else:
        cure = _(
            "Close other programs, in case memory ran out. "
            "If it happens again, delete the folder .venv, and Reparto installs anew."
        )
    return joined(" ", [cure, f"({detail[:300]})"])


def fallback_notice(code: str) -> Text:
    """What a plan says of itself when it is the cascade's because the search failed with that code."""
    if code == "hung":
        return _(
            "The route search got stuck, so this plan simply goes by urgency. It can be used as it is. "
            "Restart the computer and run `reparto doctor` on it."
        )
    return _(
        "The route search failed, so this plan simply goes by urgency. It can be used as it is. "
        "Run `reparto doctor` on the computer to learn the cure."
    )
