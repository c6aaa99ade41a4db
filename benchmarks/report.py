"""Benchmarks print Markdown, ready for the docs."""

import platform

from planner.workers.pool import cores


def print_machine() -> None:
    print(f"{platform.system()} {platform.machine()}, {cores()} cores, Python {platform.python_version()}")


def print_header(title: str, *columns: str) -> None:
    print(f"\n## {title}\n")
    print_row(*columns)
    print("|---" * len(columns) + "|")


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)
