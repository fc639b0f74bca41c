"""Writing to the terminal. Users' text stays text: no markup, and no control sequences."""

import io
import re
import sys
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence

from rich import box
from rich.console import Console
from rich.segment import Segments
from rich.table import Table
from rich.text import Text

from pmd.domain.errors import Issue

stdout = Console(markup=False, emoji=False, highlight=False)
stderr = Console(markup=False, emoji=False, highlight=False, stderr=True)

# Control characters, line separators, and the marks that reverse the direction of text.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")
_SEVERITY_STYLES = {"error": "bold red", "warning": "yellow", "info": "dim"}
_ISSUES_SHOWN_IN_FULL = 30
_EXAMPLES_OF_A_KIND = 5
_UNLIMITED_WIDTH = 100_000


def tolerate_any_text() -> None:
    """Escape the names that the output's encoding lacks, in place of failing on them."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")


def plain(value: object, style: str = "") -> Text:
    """A value as one line of literal text. None is blank."""
    text = "" if value is None else str(value)
    return Text(_UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], text), style=style)


def print_line(text: str = "", style: str = "") -> None:
    """A line of a command's result, on standard output."""
    stdout.print(plain(text, style), soft_wrap=True)


def print_note(text: str) -> None:
    """A remark on how things are going, on standard error."""
    stderr.print(plain(text), soft_wrap=True)


def print_error(message: str) -> None:
    first, *rest = message.split("\n")
    _print_labelled("error", first)
    for line in rest:
        print_note(line)


def print_table(
    headers: Sequence[str],
    rows: Iterable[Sequence[object]],
    *,
    title: str | None = None,
    right: Collection[str] = (),
) -> None:
    """A table on standard output. `right` names the columns to align right, as for numbers."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for header in headers:
        table.add_column(
            plain(header), justify="right" if header in right else "left", overflow="fold"
        )
    for row in rows:
        table.add_row(*map(plain, row))
    if title:
        print_line()
        print_line(title, "bold")
    # A file or a pipe has no width, so nothing is folded there.
    options = (
        stdout.options if stdout.is_terminal else stdout.options.update_width(_UNLIMITED_WIDTH)
    )
    stdout.print(Segments(stdout.render(table, options)), crop=False)


def print_issues(issues: Iterable[Issue]) -> None:
    """Issues on standard error, errors first. A long list is summarised by kind."""
    ordered = sorted(issues, key=lambda issue: list(_SEVERITY_STYLES).index(issue.severity))
    if len(ordered) <= _ISSUES_SHOWN_IN_FULL:
        for issue in ordered:
            _print_labelled(issue.severity, str(issue))
        return
    kinds = defaultdict(list)
    for issue in ordered:
        kinds[issue.severity, issue.file, issue.column_name, issue.kind].append(issue)
    for alike in kinds.values():
        for issue in alike[:_EXAMPLES_OF_A_KIND]:
            _print_labelled(issue.severity, str(issue))
        if rest := alike[_EXAMPLES_OF_A_KIND:]:
            print_note(f"  ... and {len(rest):,} more of this kind{_rows_of(rest)}")


def _rows_of(issues: Sequence[Issue], most: int = 10) -> str:
    rows = [str(issue.row) for issue in issues[:most] if issue.row]
    if not rows:
        return ""
    return f", in row{'s' * (len(rows) > 1)} {', '.join(rows)}{', ...' * (len(issues) > most)}"


def _print_labelled(severity: str, message: str) -> None:
    label = (f"{severity}: ", _SEVERITY_STYLES[severity])
    stderr.print(Text.assemble(label, plain(message)), soft_wrap=True)
