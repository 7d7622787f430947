"""What every request passes through: the limit on its body, safety headers and the count of requests."""

import asyncio

from starlette.datastructures import Headers
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from bsnlp.faq.server.metrics import Metrics
from bsnlp.faq.server.schema import MAX_BODY_BYTES

_BODY_SECONDS = 10
_HEADERS = [
    (b"x-content-type-options", b"nosniff"),
    (b"cache-control", b"no-cache"),
    (b"content-security-policy", b"default-src 'self'; img-src data:; base-uri 'none'; form-action 'self'"),
]


class Guard:
    def __init__(self, app: ASGIApp, metrics: Metrics) -> None:
        self._app, self._metrics = app, metrics

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)

        async def send_counted(message: Message) -> None:
            if message["type"] == "http.response.start":
                message["headers"] = [*message.get("headers", ()), *_HEADERS]
                self._metrics.request(scope["path"], message["status"])
            await send(message)

        respond = self._app
        unread: list[Message] = []
        try:
            async with asyncio.timeout(_BODY_SECONDS):
                body = await _read_body(scope, receive)
        except TimeoutError:
            respond = _refusal(408, f"The body did not arrive within {_BODY_SECONDS} seconds.")
        else:
            if body is None:
                respond = _refusal(413, f"The body is over the limit of {MAX_BODY_BYTES} bytes.")
            unread.append({"type": "http.request", "body": body})

        async def replay() -> Message:
            return unread.pop() if unread else await receive()

        await respond(scope, replay, send_counted)


async def _read_body(scope: Scope, receive: Receive) -> bytes | None:
    """The body, or None as soon as it is known to be too large."""
    declared = Headers(scope=scope).get("content-length", "")
    if declared.isdecimal() and float(declared) > MAX_BODY_BYTES:
        return None
    body = b""
    while len(body) <= MAX_BODY_BYTES:
        message = await receive()
        body += message.get("body", b"")
        if not message.get("more_body") and len(body) <= MAX_BODY_BYTES:
            return body
    return None


def _refusal(status: int, reason: str) -> ASGIApp:
    return JSONResponse({"detail": reason}, status, headers={"connection": "close"})
