"""Which encoding a text file has.

General detectors guess, and guess badly from the two or three accented letters of a typical
export. Here an encoding is taken only if its reading is plausible and its rival's is not.
"""

import codecs
import re
import unicodedata
from collections.abc import Callable, Collection
from itertools import islice
from typing import TypeAlias, TypeVar

from pmd.ingest.formats.korean import is_korean, may_be_korean
from pmd.ingest.messages import Unreadable, quoted, setting

T = TypeVar("T")
Word: TypeAlias = tuple[bytes, bytes, bytes]
"""A run of bytes that are not ASCII, with the byte on either side."""

_MARKS = {
    codecs.BOM_UTF32_LE: "UTF-32",
    codecs.BOM_UTF32_BE: "UTF-32",
    codecs.BOM_UTF16_LE: "UTF-16",
    codecs.BOM_UTF16_BE: "UTF-16",
    codecs.BOM_UTF8: "UTF-8",
}
_CHINESE, _KOREAN, _WESTERN = "GB18030", "CP949", "Windows-1252"
_SAMPLE = 20_000  # Words that are not ASCII, to judge by.
_ADVICE = "save the file as UTF-8, or set " + setting('encoding = "gbk", "windows-1252" or another')
_NON_ASCII = re.compile(rb"[\x80-\xff]+")


def detect_encoding(data: bytes, configured: str | None) -> str:
    encoding = _unicode_form(data) or configured or _code_page(data)
    try:
        text = data.decode(encoding)
    except UnicodeError as error:
        before = data[: getattr(error, "start", 0)].decode(encoding, errors="ignore")
        raise Unreadable(
            f"is not valid {encoding} from here on; save it again as UTF-8", _row_after(before)
        ) from None
    if (position := text.find("\0")) >= 0:
        raise Unreadable(
            "holds a NUL byte, so it is damaged, half written or not text; export it again",
            _row_after(text[:position]),
        )
    return encoding


def doubt_about(data: bytes, encoding: str) -> str | None:
    """Japanese and Cyrillic text can be valid GB18030 too, but then gives rare characters."""
    if encoding != _CHINESE:
        return None
    runs = [run for _, run, _ in _words(data)]
    if _decodes(data, _KOREAN) and may_be_korean(data.decode(_KOREAN)):
        chinese, korean = (min(runs).decode(page, "ignore") for page in (_CHINESE, _KOREAN))
        return (
            f"read as {_CHINESE}, but {quoted(chinese)} may be the Korean {quoted(korean)}; save "
            "the file as UTF-8, or set " + setting('encoding = "gbk" or "cp949"')
        )
    if _share(runs, _is_common_chinese) >= 0.25:
        return None
    return f"read as {_CHINESE}, which gives rare characters; if names look wrong, {_ADVICE}"


def _row_after(text: str) -> int:
    return 1 + max(text.count("\n"), text.count("\r"))


def _unicode_form(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by the zero half of each ASCII character.
    even, odd = data[0:2000:2], data[1:2000:2]
    if odd.count(0) > len(odd) / 4 > 4 * even.count(0):
        return "UTF-16-LE"
    if even.count(0) > len(even) / 4 > 4 * odd.count(0):
        return "UTF-16-BE"
    return "UTF-8" if data.isascii() or _decodes(data, "UTF-8") else None


def _words(data: bytes) -> set[Word]:
    return {
        (data[max(run.start() - 1, 0) : run.start()], run[0], data[run.end() : run.end() + 1])
        for run in islice(_NON_ASCII.finditer(data), _SAMPLE)
    }


def _code_page(data: bytes) -> str:
    words = _words(data)
    runs = [run for _, run, _ in words]
    if sum(len(run) for run in runs if _decodes(run, "UTF-8")) > sum(map(len, runs)) / 2:
        return "UTF-8"  # With stray bytes, which decoding will point out.
    if _decodes(data, _KOREAN) and is_korean(data.decode(_KOREAN)):
        return _KOREAN
    is_western = _decodes(data, _WESTERN) and _share(words, _looks_western) >= 0.8
    is_chinese = _decodes(data, _CHINESE) and (
        not is_western or _share(runs, _is_common_chinese) >= 0.8
    )
    if is_western != is_chinese:
        return _WESTERN if is_western else _CHINESE
    first = next(_NON_ASCII.finditer(data))
    start = max(first.start() - 10, 0)
    sample = data[start : first.end() + 10].decode(_WESTERN, errors="replace")
    raise Unreadable(
        f"the encoding of {quoted(' '.join(sample.split()))} is not clear; {_ADVICE}",
        _row_after(data[: first.start()].decode("ascii")),
    )


def _looks_western(word: Word) -> bool:
    """One sign on its own, signs such as `€` and its space, or accented letters in a word."""
    before, run, after = word
    text = run.decode(_WESTERN).replace("\xa0", "")
    if set(text) & set("ƒ‡ˆ‰˜") and after >= b"@":  # How Japanese letters start.
        return False
    if len(text) <= 1 or all(unicodedata.category(sign) in ("Pd", "Pi", "Pf") for sign in text):
        return True
    letters = text.strip("‘’“”„«»…®™")
    if len(letters) > 3 or not letters.isalpha() or set(letters) & set("ÐÞÝÏªµº"):
        return False
    if before.isalpha():
        return letters.islower() or letters.isupper()
    return after.isalpha() and (letters[1:].islower() or letters.isupper())


def _is_common_chinese(run: bytes) -> bool:
    """Whether it is all signs and everyday characters: GB2312's first level."""
    return _decodes(run, "gb2312") and max(run[::2]) <= 0xD7


def _share(items: Collection[T], test: Callable[[T], bool]) -> float:
    return sum(map(test, items)) / len(items)


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True
