"""The parts of an .xlsx file: where each sheet is, and its number formats."""

import io
from pathlib import PurePosixPath
from xml.etree.ElementTree import Element, fromstring
from zipfile import ZipFile

from pmd.ingest.formats.number_formats import BUILT_IN, NumberFormat
from pmd.ingest.formats.worksheet_xml import WorksheetXml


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
        self._formats = self._telling_formats()

    def sheet(self, name: str) -> WorksheetXml:
        xml = self._archive.read(self._members[name]).decode()
        return WorksheetXml(xml, self._formats, self._is_uncalculated)

    def with_sheet(self, name: str, xml: str) -> io.BytesIO:
        """A copy of the workbook in which one sheet has other XML."""
        with ZipFile(copy := io.BytesIO(), "w") as archive:
            for member in dict.fromkeys(self._archive.namelist()):
                is_replaced = member == self._members[name]
                archive.writestr(member, xml if is_replaced else self._archive.read(member))
        copy.seek(0)
        return copy

    def _telling_formats(self) -> dict[str, NumberFormat]:
        """By style number, the formats under which a number is more than a number."""
        if "xl/styles.xml" not in self._archive.namelist():
            return {}
        styles = self._tree("xl/styles.xml")
        codes = BUILT_IN | {
            entry.attrib["numFmtId"]: entry.attrib["formatCode"]
            for entry in styles.iterfind("{*}numFmts/{*}numFmt")
        }
        formats = {
            str(number): NumberFormat.of(codes.get(style.get("numFmtId", ""), ""))
            for number, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
        }
        return {style: found for style, found in formats.items() if found != NumberFormat()}

    def _tree(self, member: str) -> Element:
        return fromstring(self._archive.read(member))
