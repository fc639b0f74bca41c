"""`pmd serve` as its users run it, with what it says and the webhook that it posts to."""

import json
import os
import re
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any, Literal, TypeVar

import httpx
import psutil

from benchmarks.faults.plant import Plant

T = TypeVar("T")
NAME = "faults"
PATIENCE_SECONDS = 600

_COMMAND_OF = {"server": "server_process", "runner": "runner_process", "run": "spawn_main"}


class Broken(Exception):
    """The service has not kept a promise."""


class Rig:
    def __init__(self, scratch: Path) -> None:
        self.scratch, self.home = scratch, scratch / "prefect"
        self.said: list[str] = []
        self.posts: list[dict[str, Any]] = []
        self._webhook = ThreadingHTTPServer(("127.0.0.1", 0), _receiver(self.posts))
        threading.Thread(target=self._webhook.serve_forever, daemon=True).start()
        self.plant = Plant(scratch / "plant", f"http://127.0.0.1:{self._webhook.server_port}/")
        self.is_ready = False
        self.start()

    def start(self) -> None:
        environment = {
            **{
                name: text
                for name, text in os.environ.items()
                if not re.match("PREFECT_|PMD_", name)
            },
            "PREFECT_HOME": str(self.home),
            "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": "false",
            "PREFECT_SERVER_UI_ENABLED": "false",
        }
        options = [str(self.plant.folder), "--port", "0", "--name", NAME]
        self.is_ready = False
        self.service = subprocess.Popen(
            [sys.executable, "-m", "pmd", "serve", *options],
            env=environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        )
        threading.Thread(target=self._listen, args=[self.service], daemon=True).start()

    def close(self) -> None:
        for process in self.processes():
            with suppress(psutil.Error):
                process.kill()
        self.service.wait()
        self._webhook.shutdown()
        self._webhook.server_close()

    def note(self, text: str) -> None:
        with (self.scratch / "service.log").open("a", encoding="utf-8") as log:
            print(text, file=log)

    def processes(self) -> list[psutil.Process]:
        """The service and all that it started, parents first."""
        try:
            service = psutil.Process(self.service.pid)
            return [service, *service.children(recursive=True)]
        except psutil.NoSuchProcess:
            return []

    def process(self, role: Literal["server", "runner", "run"]) -> psutil.Process | None:
        for process in self.processes():
            with suppress(psutil.Error):
                if _COMMAND_OF[role] in " ".join(process.cmdline()):
                    return process
        return None

    def api(self, method: str, path: str, body: object = None) -> Any:
        url = (self.plant.folder / ".pmd" / "server-url").read_text("utf-8") + path
        for _ in range(20):
            response = httpx.request(method, url, json=body, timeout=60, trust_env=False)
            if response.status_code != httpx.codes.SERVICE_UNAVAILABLE:  # Its database is busy.
                break
            time.sleep(0.2)
        return response.json() if response.raise_for_status().content else None

    def until(self, condition: Callable[[], T | None], what: str, pause: float = 0.2) -> T:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not (value := condition()):
            if self.service.poll() is not None or time.monotonic() > deadline:
                raise Broken(
                    f"Waited in vain for {what}. It last said:\n{''.join(self.said[-20:])}"
                )
            time.sleep(pause)
        return value

    def _listen(self, service: "subprocess.Popen[str]") -> None:
        assert service.stdout
        with service.stdout:
            for line in service.stdout:
                self.note(line.rstrip())
                if "The service is down" in line:
                    self.is_ready = False
                elif "Watching the folder" in line:
                    self.is_ready = True
                self.said.append(line)


def _receiver(posts: list[dict[str, Any]]) -> type[BaseHTTPRequestHandler]:
    class Receiver(BaseHTTPRequestHandler):
        def do_POST(self) -> None:
            with suppress(ValueError, OSError):  # Its sender was killed.
                body = self.rfile.read(int(self.headers["content-length"]))
                posts.append({**json.loads(body), "heard_at": time.monotonic()})
                self.send_response(200)
                self.end_headers()

        def log_message(self, format: str, *arguments: object) -> None:
            pass

    return Receiver
