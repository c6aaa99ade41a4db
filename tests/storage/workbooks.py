"""The same small sheet as an xlsx or an ods file, with merged and hidden cells."""

import io
import zipfile

from openpyxl import Workbook
from openpyxl.utils import get_column_letter, range_boundaries

ODS_NAMES = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
    for name in ("office", "table", "text", "style")
)


def zipped(parts):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return content.getvalue()


def with_parts(content, parts):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return zipped({name: archive.read(name) for name in archive.namelist()} | parts)


def xlsx(text, merged=(), hidden_rows=(), hidden_columns=()):
    book = Workbook()
    for row in text.split(" / "):
        book.active.append([int(cell) if cell.isdigit() else cell or None for cell in row.split(";")])
    for cells in merged:
        book.active.merge_cells(cells)
    for row in hidden_rows:
        book.active.row_dimensions[row].hidden = True
    for column in hidden_columns:
        book.active.column_dimensions[get_column_letter(column)].hidden = True
    book.save(content := io.BytesIO())
    return content.getvalue()


def ods_of(tables, styles=""):
    body = f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
    return zipped(
        {"content.xml": f"<office:document-content {ODS_NAMES}>{styles}{body}</office:document-content>"}
    )


def ods_table(text, merged=(), hidden_rows=(), hidden_columns=(), attributes='table:name="Hoja"'):
    spans = {
        (top, left): f'table:number-rows-spanned="{bottom - top + 1}" '
        f'table:number-columns-spanned="{right - left + 1}"'
        for left, top, right, bottom in map(range_boundaries, merged)
    }
    hide = {True: 'table:visibility="collapse"', False: ""}
    xml = [f"<table:table-column {hide[column in hidden_columns]}/>" for column in range(1, 9)]
    for number, row in enumerate(text.split(" / "), 1):
        xml.append(f"<table:table-row {hide[number in hidden_rows]}>")
        for column, cell in enumerate(row.split(";"), 1):
            span = spans.get((number, column), "")
            xml.append(f'<table:table-cell office:value-type="string" {span}>')
            xml.append(f"<text:p>{cell}</text:p></table:table-cell>")
        xml.append("</table:table-row>")
    return f"<table:table {attributes}>{''.join(xml)}</table:table>"


def ods(text, **markup):
    return ods_of(ods_table(text, **markup))
