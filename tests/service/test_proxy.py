"""Windows and macOS, simulated: the system's proxy counts only while no variable names one."""

import os
import urllib.request

import pytest

from pmd.service.alerts.channels import Channel, News
from pmd.service.proxy import bypass_proxy
from tests.service_support import Webhook, listening


@pytest.fixture
def system_proxy(monkeypatch):
    clean = {name: text for name, text in os.environ.items() if "proxy" not in name.lower()}
    monkeypatch.setattr(os, "environ", clean)
    with listening(Webhook()) as proxy:
        system = {"http": f"http://127.0.0.1:{proxy.server_port}"}

        def getproxies():
            return urllib.request.getproxies_environment() or dict(system)

        monkeypatch.setattr("urllib.request.getproxies", getproxies)
        monkeypatch.setattr("httpx._utils.getproxies", getproxies)
        yield proxy


def send(webhook, host):
    Channel("", webhook.url.replace("127.0.0.1", host)).send(News("test", "", "", {}), [0])


def test_only_the_named_hosts_go_past_the_systems_proxy(webhook, system_proxy):
    bypass_proxy("127.0.0.1")
    send(webhook, "127.0.0.1")
    assert (len(webhook.posts), len(system_proxy.posts)) == (1, 0)
    send(webhook, "localhost")
    assert (len(webhook.posts), len(system_proxy.posts)) == (1, 1)


def test_the_systems_exceptions_still_hold(webhook, system_proxy, monkeypatch):
    monkeypatch.setattr("urllib.request.proxy_bypass_registry", "localhost".__eq__, raising=False)
    bypass_proxy("::1")
    send(webhook, "localhost")
    assert (len(webhook.posts), len(system_proxy.posts)) == (1, 0)


def test_a_proxy_in_the_environment_wins(system_proxy):
    os.environ.update(https_proxy="http://127.0.0.1:1", no_proxy="intranet")
    bypass_proxy("localhost")
    assert urllib.request.getproxies() == {
        "https": "http://127.0.0.1:1",
        "no": "intranet,localhost",
    }
