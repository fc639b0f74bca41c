import json
import logging

import pytest

from pmd.domain.errors import PmdError
from pmd.service.alerts.channels import Channel, News, channels_for
from pmd.settings.service import AlertSettings
from tests.service_support import SECRET, write_service

AT_ONCE = (0, 0, 0)
NEWS = News("failed", "north", "<!channel> & co", {"more": 1})
SHOWN = "north: ‹!channel> & co"


def send(address, news=NEWS):
    Channel("alerts.webhook", address).send(news, AT_ONCE)


def test_a_busy_receiver_is_tried_again_and_its_address_is_not_logged(webhook, caplog):
    caplog.set_level(logging.INFO)
    webhook.statuses += [503, 429]
    send(webhook.url)
    text = "north: &lt;!channel&gt; &amp; co"
    assert webhook.posts == 3 * [{"event": "failed", "plant": "north", "text": text, "more": 1}]
    assert SECRET not in caplog.text


@pytest.mark.parametrize(("statuses", "tries"), [([404], 1), ([302], 1), ([500] * 3, 3)])
def test_a_refusal_is_reported_without_the_address(webhook, statuses, tries):
    webhook.statuses += statuses
    with pytest.raises(PmdError, match=f"status {statuses[0]}") as failure:
        send(webhook.url)
    assert len(webhook.posts) == tries
    assert SECRET not in str(failure.value)


@pytest.mark.parametrize(
    ("path", "body"),
    [
        ("/robot/send?access_token=a", {"msgtype": "text", "text": {"content": SHOWN}}),
        ("/cgi-bin/webhook/send?key=a", {"msgtype": "text", "text": {"content": SHOWN}}),
        ("/open-apis/bot/v2/hook/a/", {"msg_type": "text", "content": {"text": SHOWN}}),
        ("/v1/spaces/a/messages?key=b&token=c", {"text": SHOWN}),
        ("/api/webhooks/1/a", {"content": SHOWN, "allowed_mentions": {"parse": []}}),
        ("/api/v10/webhooks/1/a", {"content": SHOWN, "allowed_mentions": {"parse": []}}),
    ],
)
def test_a_chat_system_gets_its_own_format_and_no_other_field(webhook, path, body):
    send(webhook.url + path)
    assert webhook.posts == [body]


def test_teams_gets_a_card(webhook):
    send(f"{webhook.url}/workflows/a1/triggers/manual/paths/invoke?sig=b")
    [card] = webhook.posts[0]["attachments"]
    assert card["contentType"] == "application/vnd.microsoft.card.adaptive"
    assert card["content"]["body"][0]["inlines"] == [{"type": "TextRun", "text": SHOWN}]


def test_a_long_message_is_cut_between_characters(webhook):
    send(f"{webhook.url}/cgi-bin/webhook/send", News("failed", "a", "线" * 1000, {}))
    assert webhook.posts[0]["text"]["content"] == "a: " + "线" * 665


@pytest.mark.parametrize(
    "answer", [{"errcode": 9499, "errmsg": SECRET}, {"code": 9499, "msg": "Bad Request"}]
)
def test_a_refusal_under_status_200_is_noticed_at_any_address(webhook, answer):
    webhook.answer = json.dumps(answer)
    with pytest.raises(PmdError, match=r"\(error code 9499\)$"):
        send(webhook.url)


@pytest.mark.parametrize(
    "answer", ["ok", "1", '{"errcode": 0}', '{"code": 0, "msg": ""}', '{"code": 200, "msg": "ok"}']
)
def test_other_answers_are_no_refusal(webhook, answer):
    webhook.answer = answer
    send(webhook.url)
    assert len(webhook.posts) == 1


def test_other_addresses_go_through_apprise(webhook, caplog):
    caplog.set_level(logging.DEBUG)
    address = webhook.url.replace("http", "json")
    send(address)
    [post] = webhook.posts
    assert (post["title"], post["type"]) == ("pmd north: failed", "failure")
    assert post["message"] == NEWS.text
    webhook.statuses += [404] * 3
    with pytest.raises(PmdError, match="did not take"):
        send(address)
    assert SECRET not in caplog.text


def test_only_the_webhook_hears_of_each_plan():
    alerts = AlertSettings(webhook="http://127.0.0.1/a", channels=["json://127.0.0.1/b"])
    assert [each.name for each in channels_for(alerts, "plan")] == ["alerts.webhook"]
    assert [each.name for each in channels_for(alerts, "down")][1:] == ["alerts.channels[1]"]


def test_the_test_alert_tells_of_each_channel(pmd, tmp_path, webhook, monkeypatch):
    write_service(tmp_path)
    assert "Alerts go nowhere" in pmd("test-alert", tmp_path).stderr
    write_service(tmp_path, webhook=webhook)
    assert pmd("test-alert", tmp_path).status == 0
    monkeypatch.setenv("PMD_CHANNELS", f"nosuch://{SECRET} {webhook.url}")
    status, stdout, stderr = pmd("test-alert", tmp_path)
    assert (status, webhook.events()) == (1, 3 * ["test"])
    assert "alerts.channels[2]: sent" in stdout
    assert stderr == "error: alerts.channels[1]: Apprise cannot read its address.\n"
