"""How long a file past a limit takes to be refused, and in how much memory: `python -m benchmarks.refusals`.

Each generated file is given to `reparto plan` in a process of its own, whose start is included. POSIX only.
"""

import io
import os
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path

from openpyxl import Workbook

SHEET = "xl/worksheets/sheet1.xml"
EXCEL = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
OPEN_DOCUMENT = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
)


def write_part(path: Path, part: str, pieces: Iterable[str]) -> None:
    """Piece by piece, since a child's peak memory starts from its parent's."""
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive, archive.open(part, "w") as stream:
        for piece in pieces:
            stream.write(piece.encode())


def write_xlsx(path: Path, headers: list[str], rows: int, columns: int) -> None:
    Workbook().save(empty := io.BytesIO())
    with zipfile.ZipFile(empty) as old, zipfile.ZipFile(path, "w") as new:
        for part in set(old.namelist()) - {SHEET}:
            new.writestr(part, old.read(part))
    headers += [f"other {n}" for n in range(columns - len(headers))]
    top = "".join(f'<c t="inlineStr"><is><t>{header}</t></is></c>' for header in headers)
    body = [f"<row>{'<c><v>3</v></c>' * columns}</row>"] * rows
    write_part(
        path, SHEET, [f"<worksheet {EXCEL}><sheetData><row>{top}</row>", *body, "</sheetData></worksheet>"]
    )


def write_ods(path: Path, rows: int, columns: int) -> None:
    def row(texts: Iterable[str]) -> str:
        cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
        return f"<table:table-row>{''.join(map(cell.format, texts))}</table:table-row>"

    begins = f'<office:document-content {OPEN_DOCUMENT}><table:table table:name="a">'
    body = [row(["id", "daily_use"]), *[row("3" * columns)] * rows]
    write_part(path, "content.xml", [begins, *body, "</table:table></office:document-content>"])


def write_text(path: Path, begins: str, piece: str, thousands: int, ends: str = "") -> None:
    with path.open("w") as file:
        file.writelines([begins, *[piece * 1000] * thousands, ends])


def files(folder: Path) -> Iterator[tuple[str, Path]]:
    write_xlsx(path := folder / "tall.xlsx", ["id", "daily_use"], 49_000, 100)
    yield "xlsx, 49,000 rows by 100 columns", path
    write_xlsx(path := folder / "wide.xlsx", ["id", "name"], 9000, 500)
    yield "xlsx, 9,000 by 500", path
    write_ods(path := folder / "tall.ods", 45_000, 20)
    yield "ods, 45,000 by 20", path
    write_text(path := folder / "pairs.csv", "from,to,km\n", "1,2,3\n", 1000)
    yield "CSV, a million pairs", path
    write_part(path := folder / "folders.kmz", "doc.kml", ["<kml>", *["<Folder/>" * 1000] * 4000, "</kml>"])
    yield "KMZ, 4 million folders", path
    write_text(path := folder / "many.json", '{"stations": [', '{"id": "1", "daily_use": 2},', 1500, "{}]}")
    yield "JSON, 1.5 million stations", path


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for title, path in files(Path(folder)):
            command = [sys.executable, "-m", "bot", "plan", str(path)]
            child = subprocess.Popen(command, stdin=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
            said = child.stderr.read() if child.stderr else ""
            _pid, _status, used = os.wait4(child.pid, 0)
            if "limit" not in said:
                raise SystemExit(f"{title} was not refused for a limit: {said}")
            print(f"| {title} | {used.ru_utime + used.ru_stime:.1f} | {used.ru_maxrss // 1024} |", flush=True)


if __name__ == "__main__":
    main()
