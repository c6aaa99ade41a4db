"""Benchmarks print Markdown, ready for the docs."""

import platform
import sys

from planner.workers.pool import cores


def print_machine() -> None:
    print(f"{platform.system()} {platform.machine()}, {cores()} cores, Python {platform.python_version()}")


def peak_mb() -> str:
    """Of the largest process so far, parent or child."""
    if sys.platform != "linux":
        return "not measured"
    import resource

    peaks = (resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return str(max(peaks) // 1024)


def print_header(title: str, *columns: str) -> None:
    print(f"\n## {title}\n")
    print_row(*columns)
    print("|---" * len(columns) + "|")


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)
