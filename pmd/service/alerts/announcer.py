"""Tells of what a run did, and what befell the service. No part of it can cost another."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from datetime import date

from pmd.domain.errors import InputError, Issue, MissingInputError
from pmd.ingest.tables.emptied import EMPTIED
from pmd.planning.pipeline import Outcome
from pmd.report.summary import summarize
from pmd.service.alerts import floor_page
from pmd.service.alerts.channels import News, channels_for
from pmd.service.config import Service
from pmd.service.watch.day_records import DayRecords
from pmd.service.wording import issue_lines, reason
from pmd.store import save_failure
from pmd.store.run import Trigger

_ISSUES_POSTED = 20


@dataclass(frozen=True)
class Announcer:
    service: Service
    say: Callable[[str], None]

    def planned(self, outcome: Outcome) -> None:
        run, receipt = outcome
        day, summary = run.result.plan_date, summarize(run.result)
        warnings = [issue for issue in run.plant.issues if issue.severity != "info"]
        text = f"{day} planned ({run.cause}): {summary.headline}."
        if warnings:
            text += f" Warning: {reason(InputError(warnings))}"
        if not receipt.published:
            text += f" The plan is kept, and will be published when it can be: {receipt.reason}"
        self._log(text, warnings)
        details = {
            "run": receipt.row,
            "summary": summary.figures,
            "published": receipt.published,
            "report": self._write_page(day, run.run_id),
        }
        self._send("plan", text, details)
        if grave := [issue for issue in warnings if issue.kind == EMPTIED]:
            text = f"{day} was planned from doubtful input: {reason(InputError(grave))}"
            self._send("warning", text, _about(day, run.trigger, grave))

    def plan_stands(self, day: date, run_id: str, issues: Sequence[Issue]) -> None:
        self._log(f"{day}: plan {run_id} was made from the same input, and stands.", issues)
        self._write_page(day, run_id)  # Its own run may have been manual, or cut off.

    def failed(
        self, error: BaseException, day: date | None, trigger: Trigger, cause: str | None = None
    ) -> None:
        issues = error.issues if isinstance(error, InputError) else ()
        is_refusal = isinstance(error, InputError) and not isinstance(error, MissingInputError)
        message = reason(error)
        text = f"{day or 'A run'} {'refused' if is_refusal else 'failed'}: {message}"
        self._log(text, issues)
        with self._attempt("record the failure"):
            save_failure(
                self.service.database,
                plan_date=day,
                trigger=trigger,
                status="refused" if is_refusal else "failed",
                message=message,
                issues=issues,
                cause=cause,
            )
        if issues:
            what = "was refused" if is_refusal else "is not complete"
            self._mark_page(day, [f"The input for {day} {what}.", *issue_lines(issues)])
        else:
            self._mark_page(day, ["The last run failed, and will be tried again.", message])
            self._plan_again(day)
        self._send("refused" if is_refusal else "failed", text, _about(day, trigger, issues))

    def stalled(self, day: date, text: str) -> None:
        self.alert("stalled", f"{day} is not planned: {text}", {"plan_date": day.isoformat()})
        record = DayRecords(self.service.folder).read(day)
        if not (record and record.status == "failed"):  # Else the page gives a better reason.
            self._mark_page(day, [text])
            self._plan_again(day)

    def alert(self, event: str, text: str, details: Mapping[str, object] = {}) -> None:
        self.say(text)
        self._send(event, text, details)

    def _log(self, text: str, issues: Sequence[Issue]) -> None:
        self.say(text)
        for line in issue_lines(issues):
            self.say(f"  {line}")

    def _send(self, event: str, text: str, details: Mapping[str, object]) -> None:
        for channel in channels_for(self.service.alerts, event):
            with self._attempt(f"send word to {channel.name}"):
                channel.send(News(event, self.service.name, text, details))

    def _write_page(self, day: date, run_id: str) -> str | None:
        with self._attempt("write the report"):
            return str(floor_page.write(self.service, day, run_id))
        return None

    def _mark_page(self, day: date | None, reasons: list[str]) -> None:
        with self._attempt("mark the report as out of date"):
            floor_page.mark_out_of_date(self.service, day or self._today, reasons)

    def _plan_again(self, day: date | None) -> None:
        """Even if the change is taken back, since only a run clears the page and `pmd status`."""
        with self._attempt("note that the day is to be planned again"):
            DayRecords(self.service.folder).mark_failed(day or self._today)

    @property
    def _today(self) -> date:
        return self.service.clock.today()

    @contextmanager
    def _attempt(self, action: str) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            self.say(f"Could not {action}: {reason(error)}")


def _about(day: date | None, trigger: Trigger, issues: Sequence[Issue]) -> dict[str, object]:
    return {
        "plan_date": day and day.isoformat(),
        "trigger": trigger,
        "issues": [asdict(issue) for issue in issues[:_ISSUES_POSTED]],
    }
