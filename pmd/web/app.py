"""The page's HTTP side: its files, its calls, and who may make them."""

import base64
import json
import secrets
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass
from datetime import date
from importlib.util import find_spec
from pathlib import Path

from pydantic import ValidationError
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import FileResponse, PlainTextResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from pmd.domain.errors import InputError, Issue, PmdError
from pmd.ingest.limits import MAX_FILE_BYTES
from pmd.service.processes.guard import SameOriginOnly
from pmd.web import inputs, releases
from pmd.web.desk import Desk, Stale
from pmd.web.edits import Form, Name
from pmd.web.folder import refusal
from pmd.web.routes import ACTIONS, READS

_MOST_FORM_BYTES = 1_000_000
_HEADERS = {
    "content-security-policy": "default-src 'self'; style-src 'self' 'unsafe-inline'; "
    "img-src 'self' data:; font-src data:; base-uri 'none'; frame-ancestors 'none'",
    "x-content-type-options": "nosniff",
    "cache-control": "no-cache",
}


class _Upload(Form):
    table: Name
    day: date
    name: Name


def page_app(desk: Desk, password: str | None = None) -> ASGIApp:
    """`password` is user:password, as a browser asks for it."""

    async def read(request: Request) -> Response:
        if (name := request.path_params["name"]) not in READS:
            raise HTTPException(404)
        return await _answer(lambda: READS[name](desk))

    async def act(request: Request) -> Response:
        if (name := request.path_params["name"]) not in ACTIONS:
            raise HTTPException(404)
        (form, action), body = ACTIONS[name], await _body(request, _MOST_FORM_BYTES)
        return await _answer(lambda: action(desk, form.model_validate_json(body)))

    async def upload(request: Request) -> Response:
        content = await _body(request, MAX_FILE_BYTES)

        def save() -> None:
            form = _Upload.model_validate(dict(request.query_params))
            desk.save(inputs.upload(desk.request.folder, form.table, form.day, form.name, content))

        return await _answer(save)

    def download(request: Request) -> Response:
        release, name = request.path_params["release"], request.path_params["name"]
        if not (path := releases.files_of(desk.request.folder, release).get(name)):
            raise HTTPException(404)
        return FileResponse(path, filename=f"{release}_{name}")

    shared, libraries = _folder_of("pmd.report") / "page", _folder_of("nicegui") / "elements"
    routes = [
        Route("/api/upload", upload, methods=["PUT"]),
        Route("/api/{name}", read),
        Route("/api/{name}", act, methods=["POST"]),
        Route("/outbox/{release}/{name}", download),
        Mount("/report", StaticFiles(directory=shared)),
        Mount("/aggrid", StaticFiles(directory=libraries / "aggrid/dist")),
        Mount("/echarts", StaticFiles(directory=libraries / "echart/dist")),
        Mount("/", StaticFiles(directory=Path(__file__).with_name("static"), html=True)),
    ]
    return SameOriginOnly(_Guarded(Starlette(routes=routes), password), bool(password))


@dataclass(frozen=True)
class _Guarded:
    """Asks for the password, and tells the browser to run only the page's own code."""

    app: ASGIApp
    password: str | None

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        app = self.app
        if self.password:
            given = Headers(scope=scope).get("authorization", "").encode()
            if not secrets.compare_digest(
                given, b"Basic " + base64.b64encode(self.password.encode())
            ):
                challenge = {"www-authenticate": 'Basic realm="pmd", charset="UTF-8"'}
                app = PlainTextResponse("This page needs its password.", 401, challenge)
        await app(scope, receive, send_with_headers)


async def _answer(work: Callable[[], object]) -> Response:
    try:
        return await run_in_threadpool(lambda: _json(work()))
    except ValidationError as error:
        return _refused(
            422,
            (
                Issue("error", "", f"{x['loc'][-1:] and x['loc'][-1]}: {x['msg']}")
                for x in error.errors()
            ),
        )
    except InputError as error:
        return _refused(422, error.issues)
    except (PmdError, OSError) as error:
        return _refused(409 if isinstance(error, Stale) else 500, refusal(str(error)).issues)


def _refused(status: int, issues: Iterable[Issue]) -> Response:
    return _json({"issues": list(map(asdict, issues))}, status)


def _json(content: object, status: int = 200) -> Response:
    text = json.dumps(content, default=str, separators=(",", ":"))
    return Response(text, status, media_type="application/json")


async def _body(request: Request, limit: int) -> bytes:
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > limit:
            raise HTTPException(413, f"This is larger than the limit of {limit:,} bytes.")
    return bytes(body)


def _folder_of(package: str) -> Path:
    """NiceGUI is there only for the AG Grid and ECharts that it ships, so it is not imported."""
    spec = find_spec(package)
    if spec is None or spec.origin is None:
        raise PmdError(f"The page needs the package {package}; install pmd again.")
    return Path(spec.origin).parent
