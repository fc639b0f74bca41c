"""The pipeline's steps as tasks, and what a run leaves in the Prefect UI."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, ParamSpec, TypeVar

from prefect import get_run_logger, task
from prefect.artifacts import create_markdown_artifact
from prefect.cache_policies import NO_CACHE
from prefect.utilities.annotations import quote

from pmd.domain.errors import InputError, PmdError
from pmd.planning import pipeline
from pmd.planning.pipeline import Outcome, PlanRequest, Validated
from pmd.planning.solving import Notify, Progress
from pmd.service.alerts import markdown
from pmd.service.wording import reason

_Arguments = ParamSpec("_Arguments")
_Value = TypeVar("_Value")


class RunFailed(PmdError):
    """Stands for its cause in Prefect, whose states cannot hold a hundred thousand faults."""


def read_plant(request: PlanRequest) -> Validated:
    return as_task(pipeline.validate)(as_task(pipeline.ingest)(request))


def make_plan(
    request: PlanRequest,
    validated: Validated,
    progress: Progress | None = None,
    notify: Notify | None = None,
) -> Outcome:
    solved = as_task(pipeline.solve)(request, validated, progress, notify)
    outcome = as_task(pipeline.store)(request, as_task(pipeline.verify)(request, solved))
    _attach("pmd-summary", lambda: markdown.summary(outcome))
    return outcome


def attach_causes(error: BaseException) -> None:
    _attach("pmd-failure", lambda: markdown.causes(error))


def as_task(
    step: Callable[_Arguments, _Value], retries: int = 0, retry_seconds: float = 0.0
) -> Callable[_Arguments, _Value]:
    """The arguments are quoted, because Prefect would walk through every cell of them."""
    name = step.__name__.replace("_", "-")

    @task(
        name=name,
        task_run_name=name,
        cache_policy=NO_CACHE,
        persist_result=False,
        retries=retries,
        retry_delay_seconds=retry_seconds,
    )
    def step_task(arguments: Any, keywords: Any) -> _Value:
        try:
            return step(*arguments, **keywords)
        except Exception as error:
            raise RunFailed(reason(error)) from error

    def run(*arguments: _Arguments.args, **keywords: _Arguments.kwargs) -> _Value:
        with unwrapped():
            return step_task(quote(arguments), quote(keywords))

    return run


@contextmanager
def unwrapped() -> Iterator[None]:
    """Raise the error that a RunFailed stands for."""
    try:
        yield
    except RunFailed as failure:
        cause = failure.__cause__ or failure
    else:
        return
    raise cause


def _attach(key: str, text: Callable[[], str]) -> None:
    try:
        create_markdown_artifact(text(), key=key)
    except Exception:
        get_run_logger().warning("Could not attach %s.", key, exc_info=True)


def _without_needless_traceback(record: logging.LogRecord) -> bool:
    """A traceback helps with a bug, and only hides the message about a bad file."""
    error = record.exc_info[1] if record.exc_info else None
    if isinstance(error, RunFailed) and isinstance(error.__cause__, InputError | PmdError):
        record.exc_info = None
    return True


for _name in ("prefect.flow_runs", "prefect.task_runs"):
    logging.getLogger(_name).addFilter(_without_needless_traceback)
