"""Planning a range of days from their files."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta
from functools import partial
from typing import NamedTuple

from pmd.analysis.jobs.cluster import ClusterError
from pmd.analysis.jobs.job import Runner
from pmd.analysis.jobs.loaded_plant import load_request
from pmd.domain.errors import InputError, Issue, PmdError
from pmd.ingest import order_days
from pmd.planning.pipeline import Outcome, PlanRequest
from pmd.settings import load_settings
from pmd.store import save_failure

MOST_DAYS = 3660


class BadDay(NamedTuple):
    day: date
    error: Exception

    @property
    def is_refused(self) -> bool:
        return isinstance(self.error, InputError)

    @property
    def message(self) -> str:
        error = self.error
        return str(error) if isinstance(error, PmdError) else f"{type(error).__name__}: {error}"

    @property
    def issues(self) -> tuple[Issue, ...]:
        return self.error.issues if isinstance(self.error, InputError) else ()


def days_to_replay(
    request: PlanRequest, first: date, last: date, *, skip_missing: bool
) -> list[date]:
    """Raises InputError for a fault that every day would have."""
    if first > last:
        raise _refusal(f"--from {first} is after --to {last}")
    if (count := (last - first).days + 1) > MOST_DAYS:
        raise _refusal(f"{count:,} days are more than the {MOST_DAYS:,} that one replay takes")
    load_settings(request.folder, request.overrides)
    known = order_days(request.folder)
    with_orders = [day for day in known if first <= day <= last]
    if not with_orders:
        span = f"; its days run from {min(known)} to {max(known)}" if known else ""
        raise _refusal(f"{request.folder} has no orders file from {first} to {last}{span}")
    return with_orders if skip_missing else [first + timedelta(days) for days in range(count)]


def replay_days(
    request: PlanRequest, days: Sequence[date], runner: Runner
) -> Iterator[Outcome | BadDay]:
    """Stores and yields the days in order. Only enough are read ahead to keep the runner busy.

    A horizon keeps the promises of the day before, so it waits for that day's plan.
    """
    follows_on = load_settings(request.folder, request.overrides).horizon.days > 1
    ahead = 0 if runner.slots == 1 or (follows_on and not request.fresh) else 2 * runner.slots
    started: deque[tuple[date, Callable[[], Outcome] | Exception]] = deque()
    for day in days:
        try:
            started.append((day, _start(replace(request, day=day), runner)))
        except Exception as error:
            _raise_if_fatal(error)
            started.append((day, error))
        if len(started) > ahead:
            yield _finish(request, *started.popleft())
    while started:
        yield _finish(request, *started.popleft())


def _start(request: PlanRequest, runner: Runner) -> Callable[[], Outcome]:
    loaded = load_request(request)
    solution = partial(loaded.wait, runner.submit(loaded.job(str(request.day), loaded.settings)))
    return lambda: loaded.store(solution(), loaded.settings)


def _finish(
    request: PlanRequest, day: date, started: Callable[[], Outcome] | Exception
) -> Outcome | BadDay:
    if isinstance(started, Exception):
        return _record(request, BadDay(day, started))
    try:
        return started()
    except Exception as error:
        _raise_if_fatal(error)
        return _record(request, BadDay(day, error))


def _raise_if_fatal(error: Exception) -> None:
    """Whatever else is wrong with one day, the next may be sound."""
    if isinstance(error, ClusterError):
        raise error
    if str(error) == "Query interrupted":  # How DuckDB passes on Ctrl-C.
        raise KeyboardInterrupt from None


def _record(request: PlanRequest, bad: BadDay) -> BadDay:
    save_failure(
        request.database_path,
        plan_date=bad.day,
        trigger=request.trigger,
        status="refused" if bad.is_refused else "failed",
        message=bad.message,
        issues=bad.issues,
    )
    return bad


def _refusal(message: str) -> InputError:
    return InputError([Issue("error", "", message)])
