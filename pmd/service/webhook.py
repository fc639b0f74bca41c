"""Posts news to the webhook. Its address is a secret, so no message here repeats it."""

import logging
import time
from collections.abc import Mapping, Sequence
from html import escape

import httpx

from pmd.domain.errors import PmdError
from pmd.service.config import Service

_ANSWER_SECONDS = 5


def post(
    service: Service,
    event: str,
    text: str,
    details: Mapping[str, object],
    pauses: Sequence[float] = (0, 1, 3),
) -> None:
    """Try once after each pause, and raise PmdError if the news did not arrive."""
    if service.alerts.webhook is None:
        return
    logging.getLogger("httpx").setLevel(logging.WARNING)  # Below that it logs each address.
    # Chat systems show `text`, and would act on a product named <!channel>.
    shown = escape(f"{service.name}: {text}", quote=False)
    body = {"event": event, "plant": service.name, "text": shown, **details}
    for pause in pauses:
        time.sleep(pause)
        try:
            url = service.alerts.webhook.get_secret_value()
            response = httpx.post(url, json=body, timeout=_ANSWER_SECONDS)
        except (httpx.HTTPError, httpx.InvalidURL) as error:
            fault = type(error).__name__
            continue
        if response.is_success:
            return
        fault = f"status {response.status_code}"
        if not (response.is_server_error or response.status_code == httpx.codes.TOO_MANY_REQUESTS):
            break
    raise PmdError(f"the webhook did not take it ({fault})")
