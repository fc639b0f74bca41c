"""Where news goes. An address is a secret, so no message here repeats one."""

import logging
import re
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from html import escape

import httpx

from pmd.domain.errors import PmdError
from pmd.service.alerts.chat_formats import chat_body, refusal_in
from pmd.service.proxy import keep_system_exception
from pmd.settings.service import AlertSettings

_ANSWER_SECONDS = 5
_APPRISE_TYPES = {"plan": "info", "up": "success", "test": "info", "warning": "warning"}


@dataclass(frozen=True)
class News:
    event: str
    plant: str
    text: str
    details: Mapping[str, object]


@dataclass(frozen=True)
class Channel:
    name: str
    """Its setting."""
    address: str = field(repr=False)

    def send(self, news: News, pauses: Sequence[float] = (0, 1, 3)) -> None:
        """Try once after each pause, and raise PmdError if the news did not arrive."""
        deliver = _post if re.match("https?://", self.address) else _notify
        keep_system_exception(self.address)
        for pause in pauses:
            time.sleep(pause)
            try:
                return deliver(self.address, news)
            except _TryAgain as error:
                fault = str(error)
        raise PmdError(fault)


class _TryAgain(Exception):
    pass


def channels_for(alerts: AlertSettings, event: str) -> list[Channel]:
    """Only the webhook hears of every plan: nobody reads an inbox that is full of them."""
    addresses = {"alerts.webhook": alerts.webhook}
    if event != "plan":
        addresses |= {f"alerts.channels[{n}]": each for n, each in enumerate(alerts.channels, 1)}
    return [Channel(name, each.get_secret_value()) for name, each in addresses.items() if each]


def _post(address: str, news: News) -> None:
    logging.getLogger("httpx").setLevel(logging.WARNING)  # Below that it logs each address.
    text = f"{news.plant}: {news.text}"
    body = chat_body(address, text) or {
        "event": news.event,
        "plant": news.plant,
        # Chat systems show `text`, and would act on a product named <!channel>.
        "text": escape(text, quote=False),
        **news.details,
    }
    try:
        response = httpx.post(address, json=body, timeout=_ANSWER_SECONDS)
    except (httpx.HTTPError, httpx.InvalidURL) as error:
        raise _TryAgain(f"it could not be reached ({type(error).__name__})") from None
    fault = f"it did not take the message (status {response.status_code})"
    if response.is_server_error or response.status_code == httpx.codes.TOO_MANY_REQUESTS:
        raise _TryAgain(fault)
    if not response.is_success:
        raise PmdError(fault)
    if code := refusal_in(response.text):
        raise PmdError(f"it did not take the message (error code {code})")


def _notify(address: str, news: News) -> None:
    import apprise

    for name in ("apprise", "urllib3"):  # They log addresses.
        logging.getLogger(name).setLevel(logging.CRITICAL)
    notifier = apprise.Apprise()
    if not notifier.add(address):
        raise PmdError("Apprise cannot read its address")
    if not notifier.notify(
        body=news.text,
        title=f"pmd {news.plant}: {news.event}",
        notify_type=apprise.NotifyType(_APPRISE_TYPES.get(news.event, "failure")),
        body_format=apprise.NotifyFormat.TEXT,
    ):
        raise _TryAgain("it could not be reached, or did not take the message")
