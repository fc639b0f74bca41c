"""The chat systems whose webhooks do not take pmd's own payload.

They are not left to Apprise, which takes a refusal by DingTalk or WeCom for a delivery, and
reaches these systems only at their public hosts.
"""

import json
import re
from collections.abc import Callable
from typing import Any, TypeAlias
from urllib.parse import urlsplit

import httpx

Body: TypeAlias = dict[str, Any]

_LONGEST_BYTES = 2000  # WeCom's limit, the lowest.


def _adaptive_card(text: str) -> Body:
    # A TextBlock would read the text as Markdown.
    block = {"type": "RichTextBlock", "inlines": [{"type": "TextRun", "text": text}]}
    card = {"type": "AdaptiveCard", "version": "1.4", "body": [block]}
    attachment = {"contentType": "application/vnd.microsoft.card.adaptive", "content": card}
    return {"type": "message", "attachments": [attachment]}


def _robot_text(text: str) -> Body:
    return {"msgtype": "text", "text": {"content": text}}


def _feishu_text(text: str) -> Body:
    return {"msg_type": "text", "content": {"text": text}}


# By the address's path, since the host differs by country, cloud and relay.
_SYSTEMS: dict[str, tuple[str, Callable[[str], Body]]] = {
    "Teams Workflows": (r"/workflows/[^/]+/triggers/manual/paths/invoke", _adaptive_card),
    "DingTalk": (r"/robot/send", _robot_text),
    "WeCom": (r"/cgi-bin/webhook/send", _robot_text),
    "Feishu and Lark": (r"/open-apis/bot/v2/hook/[^/]+", _feishu_text),
    "Google Chat": (r"/v1/spaces/[^/]+/messages", lambda text: {"text": text}),
    "Discord": (
        r"/api(?:/v\d+)?/webhooks/\d+/[^/]+",
        lambda text: {"content": text, "allowed_mentions": {"parse": []}},
    ),
}


def chat_body(address: str, text: str) -> Body | None:
    """None for any other address."""
    path = urlsplit(address).path.rstrip("/")
    for pattern, body in _SYSTEMS.values():
        if re.search(f"{pattern}$", path):
            # They would act on a product named <users/all> or <at user_id="all">.
            return body(text.replace("<", "‹").encode()[:_LONGEST_BYTES].decode(errors="ignore"))
    return None


def refusal_in(answer: str) -> int | None:
    """The error code with which DingTalk, WeCom and Feishu refuse, under status 200."""
    try:
        fields = json.loads(answer)
    except ValueError:
        return None
    if not isinstance(fields, dict):
        return None
    code = fields.get("errcode") or ("msg" in fields and fields.get("code"))
    if type(code) is not int or code == 0 or httpx.codes.is_success(code):
        return None
    return code
