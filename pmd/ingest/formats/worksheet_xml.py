"""What calamine does not tell about a worksheet, taken from its XML.

calamine is fast, but gives a blank for an error and for a formula that was never calculated, 7 for
a cell that shows 007, 0.25 for 25%, and 22:00 for -2:00. It fails on extreme dates, and allocates
the whole rectangle around the cells, however empty. Searching the XML for these few cases keeps
its speed.
"""

import re
from collections.abc import Mapping
from html import unescape

from pmd.ingest.formats.cells import Broken, spreadsheet_error
from pmd.ingest.formats.number_formats import NumberFormat
from pmd.ingest.limits import MAX_COLUMNS, MAX_ROWS, MAX_WORKBOOK_CELLS, refuse_beyond
from pmd.ingest.messages import quoted

_NOT_CALCULATED = Broken("the formula has no value yet; open the file in a spreadsheet and save it")
_BAD_CELL = "bad cell"
_LAST_COLUMN = 16_384
_LAST_DAY = 2_958_465  # 9999-12-31
_ATTRIBUTE = re.compile(r"""([\w:]+)\s*=\s*["']([^"']*)["']""")
_UNUSUAL_TAG = re.compile(r"""<(?:c|row)(?:(?! r=")[\s/>]| [^>']*+')""")
_SUSPECT = r'<f[\s/>]|t="[eb]"'
_FAR_NUMBER = r"<v(?: [^>]*)?>\s*(?:[^0-9<]|[0-9]{7}|[0-9.]+[eE])"


class WorksheetXml:
    def __init__(self, xml: str, formats: Mapping[str, NumberFormat], is_uncalculated: bool):
        """`formats` is by style number."""
        self._formats, self._is_uncalculated = formats, is_uncalculated
        if prefix := re.search(r"<(\w+:)sheetData", xml):
            xml = xml.replace(f"<{prefix[1]}", "<").replace(f"</{prefix[1]}", "</")
        if "0" in formats or _UNUSUAL_TAG.search(xml):
            xml = _with_usual_tags(xml)
        _refuse_if_too_large(xml)
        self._xml = xml
        self.corrections: dict[tuple[int, int], str | Broken] = {}
        """By 0-based row and column, the cells that calamine would misread."""
        self._fatal: dict[int, int] = {}
        self._find_corrections()

    def hidden_rows(self) -> list[int]:
        if "hidden=" not in self._xml:
            return []
        rows = re.findall(r'<row r="([0-9]+)"[^>]*\shidden="(?:1|true)"', self._xml)
        return list(map(int, rows))

    def without_fatal_cells(self) -> str | None:
        """The XML less the values that calamine cannot take, or None if there are none."""
        if not self._fatal:
            return None
        starts, ends = [0, *self._fatal.values()], [*self._fatal, len(self._xml)]
        return "".join(self._xml[start:end] for start, end in zip(starts, ends, strict=True))

    def _find_corrections(self) -> None:
        xml, formats = self._xml, self._formats
        signs = [_SUSPECT, *(f's="{style}"' for style, f in formats.items() if f.changes_text)]
        if any(number_format.is_time for number_format in formats.values()):
            signs.append(_FAR_NUMBER)
        end = 0
        for sign in re.finditer("|".join(signs), xml):
            start = xml.rfind("<c ", end, sign.start())
            if start < 0:
                continue
            opened = xml.index(">", start) + 1
            end = opened if xml[opened - 2] == "/" else xml.index("</c", opened)
            attributes = dict(_ATTRIBUTE.findall(xml, start, opened))
            cell = self._shown(attributes, xml[opened:end])
            place = re.fullmatch(r"([A-Z]+)([0-9]+)", attributes["r"])
            if place and cell:
                self.corrections[int(place[2]) - 1, _column_number(place[1]) - 1] = cell
                if isinstance(cell, Broken) and cell.kind == _BAD_CELL:
                    self._fatal[opened] = end

    def _shown(self, attributes: dict[str, str], content: str) -> str | Broken | None:
        stored = re.search(r"<v(?:\s[^>]*)?(?:/>|>([^<]*)</v>)", content)
        value = unescape(stored[1] or "").strip() if stored else ""
        cell_type = attributes.get("t", "n")
        if cell_type == "e" and value:
            return Broken(spreadsheet_error(value).message, _BAD_CELL)
        if "<f" in content and "<is" not in content:
            # A formula may rightly give empty text.
            is_missing = not stored or (not value and cell_type != "str")
            is_placeholder = value in ("", "0") and self._is_uncalculated and cell_type != "s"
            if is_missing or is_placeholder:
                return _NOT_CALCULATED
        if not value:
            return None
        if cell_type == "b":
            return "TRUE" if value in ("1", "true") else "FALSE"
        number_format = self._formats.get(attributes.get("s", "0"))
        if cell_type != "n" or not number_format:
            return None
        if number_format.is_time and not 0 <= float(value) <= _LAST_DAY:
            what = "a negative date or time" if float(value) < 0 else "too large for a date or time"
            return Broken(f"{quoted(value)} is {what}; correct the cell or its format", _BAD_CELL)
        return number_format.shown(value)


def _with_usual_tags(xml: str) -> str:
    """Rows and cells as Excel writes them. The standard lets them leave out their address."""
    row = column = 0

    def usual(tag: re.Match[str]) -> str:
        nonlocal row, column
        attributes = dict(_ATTRIBUTE.findall(tag[2]))
        address = attributes.pop("r", "")
        if tag[1] == "row":
            row, column = int(address or row + 1), 0
            address = str(row)
        else:
            column = _column_number(address.rstrip("0123456789")) or column + 1
            refuse_beyond(_LAST_COLUMN, column, "columns")
            address = address or f"{_column_letters(column)}{row}"
            attributes.setdefault("s", "0")
        others = "".join(f' {name}="{value}"' for name, value in attributes.items())
        return f'<{tag[1]} r="{address}"{others}{tag[3]}>'

    return re.sub(r"<(c|row)((?:\s[^>]*?)?)(/?)>", usual, xml)


def _refuse_if_too_large(xml: str) -> None:
    filled_cell = r'<c r="{}"[^>]*+(?<!/)>'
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


def _column_letters(number: int) -> str:
    rest, last = divmod(number - 1, 26)
    return (_column_letters(rest) if rest else "") + chr(65 + last)
