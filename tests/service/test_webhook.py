import logging

import pytest

from pmd.domain.errors import PmdError
from pmd.service.webhook import post
from tests.service_support import SECRET, write_service

AT_ONCE = (0, 0, 0)


@pytest.fixture
def service(tmp_path, webhook):
    return write_service(tmp_path, webhook=webhook)


def test_a_busy_receiver_is_tried_again_and_its_address_is_not_logged(service, webhook, caplog):
    caplog.set_level(logging.INFO)
    webhook.statuses += [503, 429]
    post(service, "plan", "<!channel> & co", {"more": 1}, AT_ONCE)
    text = f"{service.name}: &lt;!channel&gt; &amp; co"
    assert webhook.posts == 3 * [{"event": "plan", "plant": service.name, "text": text, "more": 1}]
    assert SECRET not in caplog.text


@pytest.mark.parametrize(("statuses", "tries"), [([404], 1), ([302], 1), ([500] * 3, 3)])
def test_a_refusal_is_reported_without_the_address(service, webhook, statuses, tries):
    webhook.statuses += statuses
    with pytest.raises(PmdError, match=f"status {statuses[0]}") as failure:
        post(service, "plan", "text", {}, AT_ONCE)
    assert len(webhook.posts) == tries
    assert SECRET not in str(failure.value)
