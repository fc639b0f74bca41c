import pytest

from pmd.service.client.connection import ServerError
from pmd.service.processes.server_monitor import ServerMonitor
from tests.service_support import Clock


def watch(clock, away_from, away_until, seconds_to_fail):
    def check():
        if away_from <= clock.now < away_until:
            clock.now += seconds_to_fail
            raise ServerError("No server.")

    monitor = ServerMonitor(check, clock)
    while clock.now < 300:
        answers = monitor.answers()
        clock.now += 0.5
    return answers


@pytest.mark.parametrize("seconds_to_fail", [0, 10], ids=["gone", "hanging"])
def test_a_dead_server_is_reported_within_a_minute(seconds_to_fail):
    clock = Clock()
    with pytest.raises(ServerError):
        watch(clock, 1, 300, seconds_to_fail)
    assert clock.now < 45


def test_a_short_absence_passes():
    assert watch(Clock(), 5, 25, seconds_to_fail=0)
