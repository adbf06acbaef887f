"""A quick pass over a worksheet's XML, for what openpyxl tells late or, when it streams, not at all."""

import logging
import posixpath
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO
from xml.etree import ElementTree

from barrier.tables import limits
from barrier.tables.header import ROWS_SEARCHED

log = logging.getLogger(__name__)

_BLOCK_BYTES = 2**22
_ENDS_OF_FILLED_ROWS = (b"</v></c></row>", b"</is></c></row>")
_UNCOMPUTED = re.compile(rb"</f>(?:<v ?/>|<v></v>)?</c>")
_ROW = re.compile(rb"<(?:\w+:)?row\b([^<>]*)")
_ROW_NUMBER = re.compile(rb"\sr=[\"'](\d+)")
_COLUMNS = re.compile(rb"<(?:\w+:)?col\b([^<>]*)")
_COLUMN_ENDS = re.compile(rb"\sm(?:in|ax)=[\"'](\d+)")
_HIDDEN = re.compile(rb"\shidden=[\"'](?:1|true)|\sht=[\"']0(?:\.0*)?[\"']")
_MERGED = re.compile(rb"mergeCell ref=\"([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})\"")


@dataclass(frozen=True)
class Survey:
    merged: list[str]  # ranges of cells, such as "B2:B5"
    hidden_rows: list[int]
    hidden_columns: list[range]  # counted from 1


def sheet_part(archive: zipfile.ZipFile, title: str) -> str:
    """The name of the file within a workbook that holds the sheet of this title."""

    def targets(folder: str, name: str) -> Iterator[tuple[ElementTree.Element, str]]:
        for link in ElementTree.fromstring(archive.read(posixpath.join(folder, "_rels", f"{name}.rels"))):
            yield link, posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/")

    book = next(part for link, part in targets("", "") if link.attrib["Type"].endswith("/officeDocument"))
    sheets = ElementTree.fromstring(archive.read(book)).iterfind(".//{*}sheet")
    sheet = next(sheet for sheet in sheets if sheet.get("name") == title)
    key = next(value for name, value in sheet.attrib.items() if name.endswith("}id"))
    return next(part for link, part in targets(*posixpath.split(book)) if link.get("Id") == key)


def survey_sheet(path: Path, xml: IO[bytes]) -> Survey:
    """Refuse a sheet with far too many rows, and find its merged cells and what it hides."""
    rows, uncomputed, merged, hidden, number, rest = 0, 0, [], [], 0, b""
    columns: list[range] = []
    while block := xml.read(_BLOCK_BYTES):
        whole, end, rest = (rest + block).rpartition(b">")
        rows += sum(map((whole + end).count, _ENDS_OF_FILLED_ROWS))
        # The header and a title above it are no rows of the table.
        limits.check_shape(path, rows - ROWS_SEARCHED, 1)
        merged += [found.decode() for found in _MERGED.findall(whole)]
        for attributes in _ROW.findall(whole):
            number = int(stated[1]) if (stated := _ROW_NUMBER.search(attributes)) else number + 1
            hidden += [number] if _HIDDEN.search(attributes) else []
        for attributes in filter(_HIDDEN.search, _COLUMNS.findall(whole)):
            ends = list(map(int, _COLUMN_ENDS.findall(attributes)))
            columns.append(range(min(ends), max(ends) + 1))
        uncomputed += sum(b't="str"' not in _cell_before(whole, at.start()) for at in _UNCOMPUTED.finditer(whole))
    if uncomputed:
        log.warning(
            "%s has formulas without a saved result (%d in all), which are read as empty. "
            "Open and save it in a spreadsheet to compute them.",
            *(path, uncomputed),
        )
    return Survey(merged, hidden, columns)


def _cell_before(xml: bytes, position: int) -> bytes:
    """The start of the cell, which has the type "str" if the formula's result is an empty text."""
    return xml[xml.rfind(b"<c ", 0, position) : position]
