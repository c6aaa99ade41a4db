"""What `./run` and `run.cmd` do, once they have found Python.

run ARGS   `reparto ARGS`, installed in .venv the first time
run test   every check
run pack   fill wheels/, so that a copy of this folder installs with no internet
"""

import hashlib
import os
import shutil
import signal
import subprocess
import sys
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV, WHEELS = ROOT / ".venv", ROOT / "wheels"
SCRIPTS = VENV / ("Scripts" if sys.platform == "win32" else "bin")
PYTHON = SCRIPTS / ("python.exe" if sys.platform == "win32" else "python")
PIP_OPTIONS = ("--disable-pip-version-check", "--constraint", "constraints.txt")
CHECKS = (
    ("ruff", "check"),
    ("ruff", "format", "--check"),
    ("mypy",),
    ("mypy", "--platform", "win32", "--cache-dir", ".mypy_cache/win32"),
    ("lint-imports",),
)


def prepare(*command: str | Path) -> None:
    """Standard output is kept for Reparto's own."""
    subprocess.run(command, cwd=ROOT, stdout=sys.stderr, check=True)


def make_environment() -> None:
    """Afresh if it was cut short, or copied from another computer."""
    try:
        subprocess.run([PYTHON, "-m", "pip", "--version"], capture_output=True, check=True)
    except (OSError, subprocess.CalledProcessError):
        prepare(sys.executable, "-m", "venv", "--clear", VENV)


def install(name: str, target: str, *options: str) -> None:
    """The stamp is written last, so an install cut short is simply done again."""
    lists = b"".join((ROOT / file).read_bytes() for file in ("pyproject.toml", "constraints.txt"))
    stamp, wanted = VENV / f"installed-{name}", hashlib.sha256(bytes(ROOT) + lists).hexdigest()
    if stamp.exists() and stamp.read_text("utf-8") == wanted and PYTHON.exists():
        return
    print("Installing into .venv, once... / Instalando en .venv, una sola vez...", file=sys.stderr)
    make_environment()
    prepare(PYTHON, "-m", "pip", "install", "--quiet", *PIP_OPTIONS, *options, "--editable", target)
    stamp.write_text(wanted, "utf-8")


def pack() -> None:
    """wheels/ takes its name only when it is whole, because installing then looks nowhere else."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
    builders = [*project["build-system"]["requires"], "editables"]
    partial = ROOT / "wheels.partial"
    if WHEELS.exists():
        WHEELS.rename(partial)
    make_environment()
    options = (*PIP_OPTIONS, "--only-binary", ":all:", "--dest", partial)
    prepare(PYTHON, "-m", "pip", "download", *options, *project["project"]["dependencies"], *builders)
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


def main(arguments: list[str]) -> int:
    match arguments:
        case ["pack"]:
            pack()
            return 0
        case ["test", *options]:
            install("test", ".[test]", "--no-compile")  # most of what is installed is never imported
            os.chdir(ROOT)
            os.environ["PATH"] = f"{SCRIPTS}{os.pathsep}{os.environ.get('PATH', '')}"
            with subprocess.Popen([PYTHON, "-m", "planner.search.compiled"]):  # meanwhile, on another core
                for program, *check in CHECKS:
                    subprocess.run([SCRIPTS / program, *check], check=True)
            if not chromium():
                print("The board's browser tests are skipped: install chromium to run them.", flush=True)
            return become("pytest", "--quiet", "--numprocesses", "3", *options)
        case _:
            offline = ("--no-index", "--find-links", WHEELS.name) if WHEELS.is_dir() else ()
            install("product", ".", *offline)
            return become("reparto", *arguments)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except subprocess.CalledProcessError as failure:  # it has said why
        sys.exit(failure.returncode)
