"""What `./run` and `run.cmd` do, once they have found Python.

run ARGS     `reparto ARGS`, installed in .venv the first time
run test     every check
run pack     fill wheels/, so that a copy of this folder installs with no internet
run wine     the main job on Windows' Python, under Wine
run --fits   succeed if Reparto's libraries can be installed for this Python

The syntax is that of Python 3.8, the last for Windows 7, so that an old Python can say that it is too old.
"""

from __future__ import annotations

import hashlib
import os
import shutil
import signal
import subprocess
import sys
import sysconfig
from pathlib import Path

OLDEST_PYTHON, NEWEST_PYTHON = (3, 11), (3, 14)  # for which every pin has a wheel
ROOT = Path(__file__).resolve().parent
VENV, WHEELS = ROOT / ".venv", ROOT / "wheels"
SCRIPTS = VENV / ("Scripts" if sys.platform == "win32" else "bin")
PYTHON = SCRIPTS / ("python.exe" if sys.platform == "win32" else "python")
# Only wheels: a source package would be downloaded just to fail for want of a compiler.
PIP_OPTIONS = ("--disable-pip-version-check", "--only-binary", ":all:", "--constraint", "constraints.txt")
CHECKS = (
    ("ruff", "check"),
    ("ruff", "format", "--check"),
    ("mypy",),
    ("mypy", "--platform", "win32", "--cache-dir", ".mypy_cache/win32"),
    ("lint-imports",),
)


def misfit(version: tuple[int, int], platform: str, is_64_bit: bool, is_free_threaded: bool) -> str | None:
    """Why such a Python has no wheels, in English and in Spanish; None if it has them."""
    name = "Python {}.{}".format(*version)
    if version < OLDEST_PYTHON:
        english, spanish = f"{name} is too old", f"{name} es demasiado viejo"
    elif version > NEWEST_PYTHON:
        english, spanish = f"{name} is too new", f"{name} es demasiado nuevo"
    elif not is_64_bit:
        english, spanish = "This Python is 32-bit", "Este Python es de 32 bits"
    elif platform == "win-arm64":
        english, spanish = "This Python is for ARM, not x64", "Este Python es para ARM, no para x64"
    elif is_free_threaded:
        english, spanish = "This Python is free-threaded", "Este Python es de la variante free-threaded"
    else:
        return None
    span = (*OLDEST_PYTHON, *NEWEST_PYTHON)
    return "\n".join(
        [
            english + ". Install Python {}.{} to {}.{}, 64-bit, from python.org.".format(*span),
            spanish + ". Instale Python {}.{} a {}.{}, de 64 bits, desde python.org.".format(*span),
        ]
    )


def prepare(*command: str | Path) -> None:
    """Runs a step of the installation. Standard output is kept for Reparto's own."""
    subprocess.run(command, cwd=ROOT, stdout=sys.stderr, check=True)


def make_environment() -> None:
    """Makes .venv, afresh if it was cut short or copied from another computer."""
    try:
        subprocess.run([PYTHON, "-m", "pip", "--version"], capture_output=True, check=True)
    except (OSError, subprocess.CalledProcessError):
        prepare(sys.executable, "-m", "venv", "--clear", VENV)


def install(name: str, target: str, *options: str) -> None:
    """Installs unless that is done. The stamp is written last, so an install cut short is done again."""
    lists = b"".join((ROOT / file).read_bytes() for file in ("pyproject.toml", "constraints.txt"))
    stamp, wanted = VENV / f"installed-{name}", hashlib.sha256(bytes(ROOT) + lists).hexdigest()
    if stamp.exists() and stamp.read_text("utf-8") == wanted and PYTHON.exists():
        return
    print("Installing into .venv, once... / Instalando en .venv, una sola vez...", file=sys.stderr)
    make_environment()
    # Most of what is installed is never imported, so Python is left to compile the rest when it is.
    if not os.environ.get("PYTHONDONTWRITEBYTECODE"):
        options = (*options, "--no-compile")
    prepare(PYTHON, "-m", "pip", "install", *PIP_OPTIONS, *options, "--editable", target)
    # pip names this folder there in UTF-8, which Windows' Python 3.11 misreads if it has accents.
    for pointer in VENV.glob("Lib/site-packages/*reparto*.pth"):
        pointer.write_text(os.path.relpath(ROOT, pointer.parent), "ascii")
    stamp.write_text(wanted, "utf-8")


def requirements() -> list[str]:
    """All that an install with no internet asks for."""
    import tomllib  # which an old Python lacks

    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
    return [*project["project"]["dependencies"], *project["build-system"]["requires"], "editables"]


def pack() -> None:
    """Fills wheels/. It takes that name only when it is whole, because installing then looks nowhere else."""
    partial = ROOT / "wheels.partial"
    if WHEELS.exists():
        WHEELS.rename(partial)
    make_environment()
    prepare(PYTHON, "-m", "pip", "download", *PIP_OPTIONS, "--dest", partial, *requirements())
    partial.rename(WHEELS)


def chromium() -> str | None:
    """The system's, on which the board's browser tests run."""
    return shutil.which("chromium") or shutil.which("chromium-browser")


def become(program: str, *arguments: str) -> int:
    """Where it can, the program takes this process's place, and so gets its signals."""
    command = [str(SCRIPTS / program), *arguments]
    if sys.platform != "win32":
        os.execv(command[0], command)
    signal.signal(signal.SIGINT, lambda _number, _frame: None)  # Ctrl+C reaches the program too
    return subprocess.call(command)


def test(options: list[str]) -> int:
    """Runs every check, and then pytest with those options."""
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or each of many processes compiles the libraries
    install("test", ".[test]", "--quiet")
    os.chdir(ROOT)
    os.environ["PATH"] = f"{SCRIPTS}{os.pathsep}{os.environ.get('PATH', '')}"
    with subprocess.Popen([PYTHON, "-m", "planner.search.compiled"]):  # meanwhile, on another core
        for program, *check in CHECKS:
            subprocess.run([SCRIPTS / program, *check], check=True)
    if not chromium():
        print("The board's browser tests are skipped: install chromium to run them.", flush=True)
    return become("pytest", "--quiet", "--numprocesses", "3", *options)


def main(arguments: list[str]) -> int | str:
    """The exit status, or why this Python will not do."""
    is_free_threaded = bool(sysconfig.get_config_var("Py_GIL_DISABLED"))
    trouble = misfit(sys.version_info[:2], sysconfig.get_platform(), sys.maxsize > 2**32, is_free_threaded)
    if trouble:
        return trouble
    if arguments == ["--fits"]:
        return 0
    if arguments == ["pack"]:
        pack()
        return 0
    if arguments[:1] == ["wine"]:
        return subprocess.call([sys.executable, "-m", "tests.wine", *arguments[1:]], cwd=ROOT)
    if arguments[:1] == ["test"]:
        return test(arguments[1:])
    offline = ("--no-index", "--find-links", WHEELS.name) if WHEELS.is_dir() else ()
    install("product", ".", *offline)
    return become("reparto", *arguments)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except subprocess.CalledProcessError as failure:  # it has said why
        sys.exit(failure.returncode)
