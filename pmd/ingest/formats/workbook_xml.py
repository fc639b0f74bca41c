"""What calamine does not tell about a worksheet, taken from its XML.

calamine is fast, but gives a blank for an error and for a formula that was never calculated, 7 for
a cell that shows 007, and 0.25 for 25%. It also allocates the whole rectangle around the cells,
however empty. Searching the XML for these few cases keeps its speed.
"""

import re
from html import unescape
from pathlib import PurePosixPath
from xml.etree.ElementTree import Element, fromstring
from zipfile import ZipFile

from pmd.ingest.formats.cells import Broken, spreadsheet_error
from pmd.ingest.limits import MAX_COLUMNS, MAX_ROWS, MAX_WORKBOOK_CELLS, refuse_beyond

_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%"}
_NOT_CALCULATED = Broken("the formula has no value yet; open the file in a spreadsheet and save it")


class WorkbookXml:
    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        workbook = self._tree("xl/workbook.xml")
        targets = {
            link.get("Id"): str(PurePosixPath("/xl", link.attrib["Target"])).lstrip("/")
            for link in self._tree("xl/_rels/workbook.xml.rels")
        }
        self._members = {
            sheet.attrib["name"]: targets[value]
            for sheet in workbook.iterfind("{*}sheets/{*}sheet")
            for key, value in sheet.items()
            if key.endswith("}id")
        }
        # Programs that write formulas without calculating them store 0, and ask for this.
        self._is_uncalculated = any(
            calculation.get("fullCalcOnLoad") in ("1", "true")
            for calculation in workbook.iterfind("{*}calcPr")
        )
        self._formats = self._misleading_formats()

    def corrections(self, sheet: str) -> dict[tuple[int, int], str | Broken]:
        """By 0-based row and column, the cells that calamine would misread."""
        xml = self._archive.read(self._members[sheet]).decode()
        if prefix := re.search(r"<(\w+:)sheetData", xml):
            xml = xml.replace(f"<{prefix[1]}", "<").replace(f"</{prefix[1]}", "</")
        _refuse_if_too_large(xml)
        styles = "".join(f'|s="{style}"' for style in self._formats)
        corrections = {}
        for sign in re.finditer(rf'<f[ />]|t="[eb]"{styles}', xml):
            start = xml.rfind("<c ", 0, sign.start())
            tag, _, content = xml[start : xml.find("</c>", start)].partition(">")
            attributes = dict(re.findall(r'(\w+)="([^"]*)"', tag))
            place = re.fullmatch(r"([A-Z]+)([0-9]+)", attributes.get("r", ""))
            if place and not tag.endswith("/") and (cell := self._shown(attributes, content)):
                corrections[int(place[2]) - 1, _column_number(place[1]) - 1] = cell
        return corrections

    def _shown(self, attributes: dict[str, str], content: str) -> str | Broken | None:
        stored = re.search(r"<v(?: [^>]*)?>([^<]*)</v>", content)
        value, cell_type = unescape(stored[1]) if stored else "", attributes.get("t", "n")
        if cell_type == "e":
            return spreadsheet_error(value)
        if cell_type == "b":
            return "TRUE" if value == "1" else "FALSE"
        if cell_type != "n":
            return None
        if "<f" in content and (not value or (value == "0" and self._is_uncalculated)):
            return _NOT_CALCULATED
        number_format = self._formats.get(attributes.get("s", ""))
        if not number_format or not value:
            return None
        if number_format.endswith("%"):
            return f"{float(value) * 100:g}%"
        return value.zfill(len(number_format)) if value.isdigit() else None

    def _misleading_formats(self) -> dict[str, str]:
        """By style number, the formats that pad with zeros or show a percentage."""
        if "xl/styles.xml" not in self._archive.namelist():
            return {}
        styles = self._tree("xl/styles.xml")
        codes = _BUILT_IN_FORMATS | {
            entry.attrib["numFmtId"]: entry.attrib["formatCode"]
            for entry in styles.iterfind("{*}numFmts/{*}numFmt")
        }
        return {
            str(number): code
            for number, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
            if re.fullmatch(r"00+|[0#.,]+ ?%", code := codes.get(style.get("numFmtId", ""), ""))
        }

    def _tree(self, member: str) -> Element:
        return fromstring(self._archive.read(member))


def _refuse_if_too_large(xml: str) -> None:
    filled_cell = r"""<c (?:[^>]* )??r=["']{}["'][^>]*+(?<!/)>"""
    columns = set(re.findall(filled_cell.format("([A-Z]+)[0-9]+"), xml))
    width = max(map(_column_number, columns), default=0)
    refuse_beyond(MAX_COLUMNS, width, "columns")
    # Below 10,000 rows, no sheet within the limit on columns reaches the limit on cells.
    far_rows = set(re.findall(filled_cell.format("[A-Z]+([0-9]{5,})"), xml))
    height = max(map(int, far_rows), default=0)
    refuse_beyond(MAX_ROWS, height, "rows")
    refuse_beyond(MAX_WORKBOOK_CELLS, height * width, "cells in a sheet, blank ones included")


def _column_number(letters: str) -> int:
    return sum(26**place * (ord(letter) - 64) for place, letter in enumerate(letters[::-1]))
