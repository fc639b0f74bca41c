"""Yes and no, as people and systems write them."""

from pmd.ingest.formats.cells import Broken, Cell
from pmd.ingest.messages import quoted
from pmd.ingest.vocabulary.words import fold, value_lists

_ANSWERS = {"yes": True, "ticks": True, "no": False}
_STATES = {"in_use": True, "not_in_use": False}


def flag(cell: Cell, column: str) -> bool | Broken:
    """A column that says whether a row is active may do so in words, such as Obsolete."""
    if isinstance(cell, Broken):
        return cell
    if (answer := _look_up(cell, _ANSWERS)) is not None:
        return answer
    if column in ("active", "inactive") and (in_use := _look_up(cell, _STATES)) is not None:
        return in_use == (column == "active")
    return Broken(f"{quoted(cell)} is neither yes nor no; write one of the two")


def is_tick(cell: Cell) -> bool:
    """Beside ticks, a blank means no."""
    return bool(_look_up(cell, {"ticks": True}))


def _look_up(cell: Cell, lists: dict[str, bool]) -> bool | None:
    text = str(cell).removesuffix(".0")
    word = text if text[:1] == "-" else fold(text) or text
    if "." in text.strip(".") or "," in text:  # 0.1 is not 01.
        return None
    return next((answer for name, answer in lists.items() if word in value_lists()[name]), None)
