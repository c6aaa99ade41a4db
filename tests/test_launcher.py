"""`./run` on a Python that has no wheels."""

import ast
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import run


@pytest.mark.parametrize(
    ("python", "said"),
    [
        (((3, 8), "win-amd64", True, False), "Python 3.8 is too old"),
        (((3, 99), "linux-x86_64", True, False), "Python 3.99 es demasiado nuevo"),
        (((3, 12), "win32", False, False), "32-bit"),
        (((3, 12), "win-arm64", True, False), "ARM"),
        (((3, 13), "linux-x86_64", True, True), "free-threaded"),
    ],
)
def test_a_python_with_no_wheels_is_named(python, said):
    assert said in run.misfit(*python)


def test_it_is_refused_before_anything_is_installed(tmp_path):
    launcher = shutil.copy(run.__file__, tmp_path)
    as_32_bit = (
        f"import runpy, sys; sys.maxsize = 2**31 - 1; runpy.run_path({launcher!r}, run_name='__main__')"
    )

    ran = subprocess.run([sys.executable, "-c", as_32_bit, "demo"], capture_output=True, text=True)

    assert (ran.returncode, "64 bits" in ran.stderr) == (1, True)
    assert [file.name for file in tmp_path.iterdir()] == ["run.py"]


def test_the_last_python_for_windows_7_can_read_the_launcher():
    assert ast.parse(Path(run.__file__).read_text("utf-8"), feature_version=(3, 8)).body
