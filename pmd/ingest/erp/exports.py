"""exports.toml: what pmd knows about other systems' files."""

import re
import tomllib
import unicodedata
from functools import cache
from importlib.resources import files

from pydantic import BaseModel, ConfigDict

from pmd.settings.input import LineState


def fold(text: object) -> str:
    """A header or status without case, spaces and punctuation. `Margin %` is not `Margin`."""
    return re.sub(r"[^\w%]|_", "", unicodedata.normalize("NFKC", str(text)).casefold())


class _Entry(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class Filter(_Entry):
    demand: list[str]
    other: list[str]


class Export(_Entry):
    """The defaults describe a plain file."""

    name: str = ""
    recognised_by: list[list[str]] = []
    ruled_out_by: list[str] = []
    headers: dict[str, list[str]] = {}
    ignored: list[str] = []
    statuses: dict[LineState, list[str]] = {}
    carries_down: bool = False
    line_marker: str = ""
    note_lines: bool = False
    filters: dict[str, Filter] = {}

    def fits(self, folded_headers: set[str]) -> bool:
        if folded_headers & set(map(fold, self.ruled_out_by)):
            return False
        return any(set(map(fold, headers)) <= folded_headers for headers in self.recognised_by)


class Knowledge(_Entry):
    headers: dict[str, dict[str, list[str]]]
    statuses: dict[LineState, list[str]]
    exports: list[Export]


@cache
def knowledge() -> Knowledge:
    text = files("pmd.ingest.erp").joinpath("exports.toml").read_text("utf-8")
    return Knowledge.model_validate(tomllib.loads(text))
