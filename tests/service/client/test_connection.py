import pytest
from prefect.settings import PREFECT_CLIENT_CSRF_SUPPORT_ENABLED, temporary_settings

from pmd.service.client.connection import ServerError, check_server, using_server


@pytest.fixture
def server(webhook):
    """A stand-in, since a real server cannot be made busy on demand."""
    webhook.answer = "[]"
    with (
        temporary_settings({PREFECT_CLIENT_CSRF_SUPPORT_ENABLED: False}),
        using_server(webhook.url),
    ):
        yield webhook


def test_a_server_that_is_busy_for_a_moment_is_asked_again(server):
    server.statuses += [503, 429, 502]
    check_server()
    assert len(server.posts) == 4


def test_a_server_that_stays_busy_is_reported(server):
    server.statuses += [503] * 100
    with pytest.raises(ServerError, match="answers 503"):
        check_server()


@pytest.mark.parametrize("status", [401, 500])
def test_any_other_refusal_is_reported_at_once(server, status):
    server.statuses += [status]
    with pytest.raises(ServerError, match=f"answers {status}"):
        check_server()
