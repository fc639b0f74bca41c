"""What follows a run of the service. No part of it can cost the plan, or another part."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from datetime import date

from pmd.domain.errors import InputError, MissingInputError
from pmd.planning.pipeline import Outcome
from pmd.report import write_report
from pmd.report.summary import summarize
from pmd.service.config import Service
from pmd.service.webhook import post
from pmd.service.wording import reason
from pmd.store import save_failure
from pmd.store.run import Trigger

_ISSUES_POSTED = 20
_HEADLINE = (
    "throughput {throughput:,.2f}, gap {gap:.2%}, {full_lines:,} of {order_lines:,} lines filled."
)


@dataclass(frozen=True)
class Aftermath:
    service: Service
    say: Callable[[str], None]

    def planned(self, outcome: Outcome) -> None:
        run, receipt = outcome
        day = run.result.plan_date
        figures = summarize(run.result).figures
        text = f"{day} planned ({run.cause}): {_HEADLINE.format_map(figures)}"
        if figures["warnings"]:
            text += f" Warnings about the input: {figures['warnings']:,}."
        if not receipt.published:
            text += f" The plan is kept, and will be published when it can be: {receipt.reason}"
        self.say(text)
        report = self._write_report(day, run.run_id)
        with self._attempt("send word of the plan"):
            details = {
                "run": receipt.row,
                "summary": figures,
                "published": receipt.published,
                "report": report,
            }
            post(self.service, "plan", text, details)

    def plan_stands(self, day: date, run_id: str) -> None:
        self.say(f"{day}: plan {run_id} was made from the same input, and stands.")
        self._write_report(day, run_id)  # Its own run may have been manual, or cut off.

    def failed(
        self, error: BaseException, day: date | None, trigger: Trigger, cause: str | None = None
    ) -> None:
        issues = error.issues if isinstance(error, InputError) else ()
        is_refusal = isinstance(error, InputError) and not isinstance(error, MissingInputError)
        message = reason(error)
        text = f"{day or 'A run'} {'refused' if is_refusal else 'failed'}: {message}"
        self.say(text)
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
        with self._attempt("send word of the failure"):
            details = {
                "plan_date": day and day.isoformat(),
                "trigger": trigger,
                "issues": [asdict(issue) for issue in issues[:_ISSUES_POSTED]],
            }
            post(self.service, "refused" if is_refusal else "failed", text, details)

    def service_changed(self, event: str, text: str) -> None:
        self.say(text)
        with self._attempt("send word of that"):
            post(self.service, event, text, {})

    def _write_report(self, day: date, run_id: str) -> str | None:
        report = self.service.folder / "reports" / f"{day}.html"
        with self._attempt("write the report"):
            write_report(self.service.database, report, run_id)
            return str(report)
        return None

    @contextmanager
    def _attempt(self, action: str) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            self.say(f"Could not {action}: {reason(error)}")
