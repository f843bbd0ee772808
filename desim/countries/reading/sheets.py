"""From a file's bytes to sheets of text cells, whether it is CSV, a workbook or a zip."""

import csv
import io
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from pathlib import PurePosixPath
from typing import Any, NamedTuple

from desim.errors import InputError
from desim.text import decode, excerpt

MOST_MEGABYTES = 200
_MOST_MEMBERS = 1000
_DELIMITERS = "\t;,|"
_TABLE_ENDINGS = (".csv", ".tsv", ".txt", ".xls", ".xlsx")
_OLD_WORKBOOK, _ZIP = b"\xd0\xcf\x11\xe0", b"PK"
Row = list[str]


class Sheet(NamedTuple):
    name: str
    """Of the sheet or of the file in the zip; empty for a plain file."""
    rows: Iterator[Row]
    is_text: bool = False
    """Whether a stray delimiter could have moved a row's cells along."""


def sheets_of(content: bytes, file: str) -> Iterator[Sheet]:
    room = [MOST_MEGABYTES * 1_000_000]
    for sheet in _guarded(_open(content, file, "", room), file):
        yield sheet._replace(rows=_guarded(sheet.rows, file))


def _guarded(items: Iterator[Any], file: str) -> Iterator[Any]:
    """The workbook and zip libraries fail in many ways on a damaged file, and all mean the same."""
    try:
        yield from items
    except (InputError, MemoryError):
        raise
    except Exception as error:
        raise InputError(
            f"{file} is damaged or locked ({excerpt(error, 60)}). Download or save it again."
        ) from None


def _open(content: bytes, file: str, name: str, room: list[int]) -> Iterator[Sheet]:
    if content.startswith(_OLD_WORKBOOK):
        yield from _xls(content)
    elif content.startswith(_ZIP) and content[2:4] in (b"\x03\x04", b"\x05\x06"):
        archive = zipfile.ZipFile(io.BytesIO(content))
        room[0] -= sum(member.file_size for member in archive.infolist())
        if room[0] < 0 or len(archive.infolist()) > _MOST_MEMBERS:
            raise InputError(
                f"{file} is over the limit of {MOST_MEGABYTES} MB, or {_MOST_MEMBERS} files, once "
                "unzipped. Download fewer series."
            )
        if "xl/workbook.xml" in archive.namelist():
            yield from _xlsx(content)
        elif not name:  # a zip within a zip is not opened
            for member in filter(_may_hold_a_table, archive.namelist()):
                yield from _open(archive.read(member), file, PurePosixPath(member).name, room)
    else:
        yield Sheet(name, _delimited(decode(content), file), is_text=True)


def _may_hold_a_table(member: str) -> bool:
    name = member.lower()
    return name.endswith(_TABLE_ENDINGS) and "metadata" not in name and "__macosx" not in name


def _delimited(text: str, file: str) -> Iterator[Row]:
    if re.match(r"\s*(<[!?a-z]|\{|%PDF)", text[:200], re.IGNORECASE) or "\x00" in text[:1000]:
        raise InputError(f"{file} is not a table. Give a CSV, TSV, xls, xlsx or zip file.")
    if stated := re.match(r'\s*"?sep=(.)"?[^\S\n]*[,;]*\n', text, re.IGNORECASE):
        text, delimiter = text[stated.end() :], stated[1]
    else:
        delimiter = max(_DELIMITERS, key=lambda each: _evenly_split_rows(text[:100_000], each))
    for row in csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True):
        if any(cell.count("\n") > 20 for cell in row):
            raise InputError(f"{file} has a quotation mark that is never closed. Close it.")
        yield [cell.strip() for cell in row]


def _evenly_split_rows(text: str, delimiter: str) -> int:
    rows = islice(csv.reader(io.StringIO(text), delimiter=delimiter), 200)
    widths = Counter(len(row) for row in rows if len(row) > 1)
    return max(widths.values(), default=0)


def _xlsx(content: bytes) -> Iterator[Sheet]:
    import openpyxl

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which are not read
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    for sheet in book.worksheets:
        sheet.reset_dimensions()
        rows = (
            [_as_typed(c.value, c.number_format or "") for c in row] for row in sheet.iter_rows()
        )
        yield Sheet(sheet.title, rows)


def _xls(content: bytes) -> Iterator[Sheet]:
    import xlrd

    book = xlrd.open_workbook(file_contents=content, formatting_info=True, logfile=io.StringIO())
    styles = [getattr(book.format_map.get(xf.format_key), "format_str", "") for xf in book.xf_list]

    def text(cell: Any) -> str:
        return (
            "" if cell.ctype == xlrd.XL_CELL_ERROR else _as_typed(cell.value, styles[cell.xf_index])
        )

    for sheet in book.sheets():
        yield Sheet(sheet.name, ([text(cell) for cell in row] for row in sheet.get_rows()))


def _as_typed(value: object, style: str) -> str:
    """A workbook's cell as text. A number is written so that no reader could mistake its point."""
    if not isinstance(value, int | float):
        return "" if value is None else str(value).strip()
    if "%" in re.sub(r'"[^"]*"|\\.', "", style):
        return f"{100 * value:.14e}%"
    return f"{value:.0f}" if value % 1 == 0 else f"{value:.14e}"
