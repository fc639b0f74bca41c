"""Failures and faults in one line each, for the log, alerts and Prefect's states."""

from collections.abc import Sequence

from pmd.domain.errors import InputError, Issue, PmdError

_LONGEST_LINE = 500
_MOST_LINES = 200


def reason(error: BaseException) -> str:
    if isinstance(error, InputError):
        first, *others = [i for i in error.issues if i.severity == "error"] or error.issues
        return _one_line(str(first)) + (f" (and {len(others):,} more)" if others else "")
    if isinstance(error, PmdError):
        return _one_line(str(error))
    return _one_line(f"{type(error).__name__}: {error}")


def issue_lines(issues: Sequence[Issue]) -> list[str]:
    """Faults, and then warnings."""
    shown = [i for severity in ("error", "warning") for i in issues if i.severity == severity]
    lines = [_one_line(f"{issue.severity}: {issue}") for issue in shown[:_MOST_LINES]]
    rest = len(shown) - len(lines)
    return [*lines, f"... and {rest:,} more; `pmd check` gives them by kind."] if rest else lines


def _one_line(text: str) -> str:
    line = " ".join(text.split())
    return line if len(line) <= _LONGEST_LINE else f"{line[:_LONGEST_LINE]}..."
