"""The failures that a user is meant to read."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Issue:
    """One remark on the input. `row` is the row number as a spreadsheet shows it."""

    severity: Literal["error", "warning", "info"]
    file: str
    message: str
    row: int | None = None
    column_name: str | None = None
    kind: str = ""  # Issues of one kind are summarised together.

    def __str__(self) -> str:
        row = f"row {self.row}" if self.row else None
        column = f"column {self.column_name}" if self.column_name else None
        place = ", ".join(filter(None, (self.file, row, column)))
        return f"{place}: {self.message}" if place else self.message


class PmdError(Exception):
    """A failure with a message for the user. Commands exit with status 1."""


class InputError(PmdError):
    """The input is refused. Commands exit with status 2."""

    def __init__(self, issues: Iterable[Issue]) -> None:
        self.issues = tuple(issues)
        super().__init__(self.issues)

    def __str__(self) -> str:
        return "\n".join(map(str, self.issues))


class MissingInputError(InputError):
    """The day's orders or capacity file is not there, so waiting may help."""
