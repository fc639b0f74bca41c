"""What is printed once a plan is stored."""

import json
from pathlib import Path

import pandas as pd

from pmd.cli.console import print_issues, print_line, print_note, print_table
from pmd.domain.errors import Issue
from pmd.planning.pipeline import Outcome
from pmd.report.summary import summarize
from pmd.store.run import Run


def print_outcome(outcome: Outcome, database: Path, *, as_json: bool) -> None:
    run, receipt = outcome
    if as_json:
        print(json.dumps(receipt.row))
    else:
        _print_summary(run)
        print_line()
        where = f"is in {database}" if receipt.published else "is kept"
        print_line(f"Run {receipt.run_id} {where}.")
    print_issues(_issues(run))
    if not receipt.published:
        print_note(
            f"The plan is kept, but not yet published in {database}: {receipt.reason}. "
            "pmd's commands see it already, and the first that can will publish it."
        )


def _print_summary(run: Run) -> None:
    summary = summarize(run.result)
    facts = summary.facts
    if run.previous_run_id:
        facts = facts | {"Follows": f"run {run.previous_run_id} (--fresh ignores it)"}
    print_line(summary.title, "bold")
    for label, fact in facts.items():
        print_line(f"  {label:<12} {fact}")
    for table in summary.tables:
        print_table(table.headers, table.rows, title=table.title, right=table.numeric)


def _issues(run: Run) -> list[Issue]:
    """The plant's own, which know their kind, and then those that the solve added."""
    added = run.result.input_issues.iloc[len(run.plant.issues) :]
    return [
        *run.plant.issues,
        *(
            Issue(severity, "" if pd.isna(file) else file, message)
            for severity, file, message in added[["severity", "file", "message"]].to_numpy()
        ),
    ]
