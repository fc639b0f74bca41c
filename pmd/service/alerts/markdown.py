"""A plan's summary and a failure's causes as Markdown, in which users' text stays text."""

import re
from collections.abc import Iterable, Sequence

from pmd.domain.errors import InputError, Issue
from pmd.planning.pipeline import Outcome
from pmd.report.summary import summarize
from pmd.service.wording import reason

_ISSUES_SHOWN = 200
_MARKUP = re.compile(r"[\\`*_\[\]<>|&~!#$]")
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]+")
# Renderers link whatever looks like an address, escaped or not. A word joiner prevents it.
_ADDRESS_MARK = re.compile(r"(:(?=//)|@|www(?=\.))", re.IGNORECASE)


def summary(outcome: Outcome) -> str:
    run, receipt = outcome
    plan = summarize(run.result)
    facts = {
        **plan.facts,
        "Run": run.run_id,
        "Set off by": run.cause,
        "Not yet published": receipt.reason,
    }
    return _paragraphs(
        f"# {plan.title}",
        "\n".join(f"- **{label}:** {literal(text)}" for label, text in facts.items() if text),
        *(_table(table.title, table.headers, table.rows) for table in plan.tables),
        _issues("Warnings", [issue for issue in run.plant.issues if issue.severity != "info"]),
    )


def causes(error: BaseException) -> str:
    kept = "The last good plan is still the latest."
    if isinstance(error, InputError):
        return _paragraphs("# Input refused", kept, _issues("Causes", error.issues))
    return _paragraphs("# Run failed", kept, literal(f"Cause: {reason(error)}"))


def literal(value: object) -> str:
    text = _MARKUP.sub(r"\\\g<0>", _CONTROLS.sub(" ", str(value)))
    return _ADDRESS_MARK.sub("\\1\u2060", text)


def _issues(title: str, issues: Sequence[Issue]) -> str:
    if len(issues) > _ISSUES_SHOWN:
        title += f": the first {_ISSUES_SHOWN} of {len(issues):,}"
    rows = [
        (issue.file, issue.row or "", issue.column_name or "", issue.message)
        for issue in issues[:_ISSUES_SHOWN]
    ]
    return _table(title, ["File", "Row", "Column", "Message"], rows) if rows else ""


def _table(title: str, headers: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [headers, ["---"] * len(headers), *rows]
    cells = "\n".join(f"| {' | '.join(map(literal, line))} |" for line in lines)
    return _paragraphs(f"## {title}", cells)


def _paragraphs(*texts: str) -> str:
    return "\n\n".join(filter(None, texts))
