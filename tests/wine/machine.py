"""A stand-in for the depot's PC: a Wine prefix with Windows' Python, and a copy of Reparto with its wheels.

What has to be downloaded is kept between runs. The PC itself is new each time.
"""

import os
import shutil
import subprocess
import sys
import threading
from contextlib import contextmanager
from pathlib import Path

import run

KEPT = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "reparto" / "wine"
PYTHON_VERSION = "3.11"  # from 3.12, `shutil` calls a function that Wine 8 lacks
TOOLS = {
    "wine": "on Debian, `apt-get install wine wine64`",
    "ld": "on Debian, `apt-get install binutils`",
    "micromamba": "it fetches Windows' Python from conda-forge",
}
PATIENCE_SECONDS = 1200  # for one command, so that a hang ends the run


def windows_python():
    """The folder of a 64-bit Python for Windows, with Microsoft's C and C++ runtimes."""
    folder = KEPT / f"python-{PYTHON_VERSION}"
    if not (folder / "conda-meta" / "fetched").exists():
        shutil.rmtree(folder, ignore_errors=True)
        source = ["--platform=win-64", "--override-channels", "--channel=conda-forge"]
        create = ["micromamba", "create", "--yes", "--quiet", f"--prefix={folder}"]
        subprocess.run([*create, *source, f"python={PYTHON_VERSION}"], check=True)
        (folder / "conda-meta" / "fetched").touch()
    return folder


def windows_wheels():
    """The folder that `run pack` would fill on Windows."""
    folder = KEPT / "wheels"
    target = ["--platform=win_amd64", f"--python-version={PYTHON_VERSION}", f"--dest={folder}"]
    wanted = [*run.requirements(), "colorama"]  # pip reads the markers for Linux, and would miss this one
    download = [sys.executable, "-m", "pip", "download", "-qq", *run.PIP_OPTIONS]
    subprocess.run([*download, *target, *wanted], cwd=run.ROOT, check=True)
    return folder


class Machine:
    """Its user is José, and every folder that Reparto touches has spaces and accents in its path."""

    def __init__(self):
        self.prefix = KEPT / "pc"
        self.desk = self.prefix / "drive_c" / "José Peña" / "Depósito de gas"
        self.program = self.desk / "Reparto (Área 1)"
        self.variables = {
            "PATH": os.environ["PATH"],
            "HOME": str(Path.home()),
            "LC_CTYPE": "C.UTF-8",  # for Wine's file names
            "WINEPREFIX": str(self.prefix),
            "WINEDEBUG": "-all",
            # Microsoft's own C runtime, whose locks are what a hang comes from; and no dialogues.
            "WINEDLLOVERRIDES": "ucrtbase=n,b;mscoree,mshtml,winedbg.exe,winemenubuilder.exe=",
            "WINEPATH": r"C:\Python;C:\Python\Library\bin",
            "REPARTO_HOME": self.path(self.desk / "datos del año"),
            "NUMBA_CACHE_DIR": self.path(self.desk / "búsqueda compilada"),
            "REPARTO_API_URL": "http://127.0.0.1:9",  # a closed port, so that no step can reach Telegram
        }

    def set_up(self):
        for tool, hint in TOOLS.items():
            if not shutil.which(tool):
                sys.exit(f"This needs {tool}: {hint}.")
        python, wheels = windows_python(), windows_wheels()
        self.switch_off()
        shutil.rmtree(self.prefix, ignore_errors=True)
        self.desk.mkdir(parents=True)
        self.run("wineboot", "--init")
        (self.prefix / "drive_c" / "Python").symlink_to(python)
        self._supply_random_numbers()
        self._copy_checkout()
        (self.program / "wheels").symlink_to(wheels)

    def _supply_random_numbers(self):
        """Wheels written in Rust import ProcessPrng, which Wine has only from version 8.15."""
        library = self.prefix / "drive_c" / "windows" / "system32" / "bcryptprimitives.dll"
        if not library.exists():
            exports = self.prefix / "forward.def"
            exports.write_text(f"LIBRARY {library.name}\nEXPORTS ProcessPrng=advapi32.SystemFunction036\n")
            subprocess.run(["ld", "-mi386pep", "--dll", "--entry=0", exports, "-o", library], check=True)

    def _copy_checkout(self):
        listing = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
        for name in subprocess.check_output(listing, cwd=run.ROOT, text=True).split("\0"):
            if (run.ROOT / name).is_file():
                (self.program / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copy(run.ROOT / name, self.program / name)

    def path(self, file):
        """As Windows names it."""
        return "C:\\" + "\\".join(file.relative_to(self.prefix / "drive_c").parts)

    @contextmanager
    def started(self, *command, **variables):
        """The running process. Its streams are pipes, since Python under Wine 8 cannot start on a file."""
        with subprocess.Popen(
            ["wine", *command],
            cwd=self.program if self.program.exists() else self.desk,
            env=self.variables | variables,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
        ) as process:
            timer = threading.Timer(PATIENCE_SECONDS, self.switch_off)
            timer.start()
            try:
                yield process
            finally:
                timer.cancel()
                if process.poll() is None:
                    self.switch_off()

    def run(self, *command, status=0, **variables):
        """What it printed on standard output. Any other exit status ends the run, and shows all it said."""
        with self.started(*command, **variables) as process:
            out, err = process.communicate()
        if process.returncode != status:
            sys.exit(f"{' '.join(command)} ended with status {process.returncode}:\n{out}\n{err}")
        return out

    def reparto(self, *arguments, **options):
        """As the depot's staff type it."""
        return self.run("cmd", "/c", "run.cmd", *arguments, **options)

    def python(self, code, *arguments):
        """On the Python that the launcher has set up."""
        return self.run(r".venv\Scripts\python.exe", "-c", code, *arguments)

    def switch_off(self):
        """Ends every process of this prefix, and of no other."""
        if self.prefix.exists():
            subprocess.run(["wineserver", "--kill"], env=self.variables, capture_output=True, check=False)
            subprocess.run(["wineserver", "--wait"], env=self.variables, check=False)
