"""What the tests of the service share: a plant for today, a clock, a webhook, and patience."""

import json
import threading
import time
from contextlib import contextmanager
from datetime import UTC, datetime
from http.server import BaseHTTPRequestHandler, HTTPServer
from zoneinfo import ZoneInfo

import pytest

from pmd.service.config import Service
from pmd.store import NoPlans, open_reader
from pmd.store.engine import fetch_dicts
from tests.plants import BY_HAND, write_plant

# It is about noon there, so no test meets midnight or the nightly run by chance.
ZONE = ZoneInfo(f"Etc/GMT{datetime.now(UTC).hour - 12:+d}")
TODAY = datetime.now(ZONE).date()
RUSH = "order_id,product,quantity\nRUSH,A,2\n"
"""With it, the best plan of `BY_HAND` is 12 A and 3 B: 138."""
UNKNOWN_PRODUCT = "order_id,product,quantity\nRUSH,Z,2\n"
SECRET = "s3cr3t-t0ken"


def settings_text(*, schedule="", settle_seconds=0.05, webhook=None):
    alerts = f'[alerts]\nwebhook = "{webhook.url}"\n' if webhook else ""
    return (
        f'[schedule]\ntimezone = "{ZONE.key}"\n{schedule}\n'
        f"[replan]\nsettle_seconds = {settle_seconds}\n"
        f'[solver]\nname = "exact"\n{alerts}'
    )


def write_service(folder, day=TODAY, **settings):
    write_plant(folder, day, settings=settings_text(**settings))
    (folder / ".pmd").mkdir(exist_ok=True)
    return Service.load(folder, folder / "plans.duckdb")


def write_day(folder, day):
    for table in ("capacity", "orders"):
        (folder / table / f"{day}.csv").write_text(BY_HAND[table])


def rows(folder, table="runs"):
    """Oldest first."""
    try:
        with open_reader(folder / "plans.duckdb") as connection:
            return fetch_dicts(connection, f"FROM {table} ORDER BY created_at")
    except NoPlans:
        return []


def wait_for(condition, explain=str, seconds=300):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"Waited in vain. {explain()}"
        time.sleep(0.1)
    return value


class Clock:
    def __init__(self):
        self.now = 0.0

    def __call__(self):
        return self.now


class Webhook(HTTPServer):
    """Keeps what is posted to it. Answers with each of `statuses` in turn, and then with 200."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Receiver)
        self.url = f"http://127.0.0.1:{self.server_port}/{SECRET}"
        self.posts, self.statuses, self.answer = [], [], ""

    def events(self):
        return [post["event"] for post in self.posts]


class _Receiver(BaseHTTPRequestHandler):
    def do_POST(self):
        self.server.posts.append(json.loads(self.rfile.read(int(self.headers["content-length"]))))
        self.send_response(self.server.statuses.pop(0) if self.server.statuses else 200)
        self.end_headers()
        self.wfile.write(self.server.answer.encode())

    def log_message(self, *_):
        pass


@contextmanager
def listening(server):
    with server:
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def webhook(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with listening(Webhook()) as server:
        yield server
