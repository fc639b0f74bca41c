"""A failure in one line, for the console, the webhook and Prefect's states."""

from pmd.domain.errors import InputError, PmdError

_LONGEST_LINE = 500


def reason(error: BaseException) -> str:
    if isinstance(error, InputError):
        first, *others = [i for i in error.issues if i.severity == "error"] or error.issues
        return _one_line(str(first)) + (f" (and {len(others):,} more)" if others else "")
    if isinstance(error, PmdError):
        return _one_line(str(error))
    return _one_line(f"{type(error).__name__}: {error}")


def _one_line(text: str) -> str:
    line = " ".join(text.split())
    return line if len(line) <= _LONGEST_LINE else f"{line[:_LONGEST_LINE]}..."
