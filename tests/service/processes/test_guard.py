import pytest
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from tests.prefect_server import api_client


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({}, 200),
        ({"host": "localhost:4200", "origin": "http://localhost:4200"}, 200),
        ({"host": "[::1]:4200"}, 200),
        ({"origin": "https://other.example"}, 403),
        ({"origin": "http://127.0.0.1:1"}, 403),
        ({"origin": "null"}, 403),
        ({"host": "rebound.example", "origin": "http://rebound.example"}, 403),
        ({"host": "127.0.0.1.rebound.example"}, 403),
    ],
)
def test_only_the_servers_own_pages_may_call_it(prefect_url, headers, status):
    with api_client(prefect_url, raise_on_all_errors=False) as api:
        response = api.post("/flows/filter", headers=headers)
    assert response.status_code == status
    assert "access-control-allow-origin" not in response.headers


def test_other_sites_get_no_websocket(prefect_url):
    url = f"{prefect_url.replace('http', 'ws')}/events/in"
    with connect(url, subprotocols=["prefect"], open_timeout=60):
        pass
    with pytest.raises(InvalidStatus, match="403"):
        connect(url, subprotocols=["prefect"], origin="https://other.example", open_timeout=60)
