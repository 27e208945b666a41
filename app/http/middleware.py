"""What happens around every request."""

import asyncio
import logging
import re
import time
import uuid
from contextlib import suppress
from http import HTTPMethod

from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app import metrics
from app.contract.refusals import DEFECT, ProblemError
from app.http.error_handlers import problem_response
from app.logs import request_id

log = logging.getLogger(__name__)

_PLAIN_ID = re.compile(r"[\w.:-]{1,100}", re.ASCII)
_LINGER_SECONDS = 5
_PROBES = ("/health", "/ready", "/metrics")


class Lingering:
    """After an early refusal, throws away the rest of the body for a while before the connection may close.

    A client that sends everything before it reads would otherwise see a reset instead of the refusal.
    """

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        unread = scope.get("method") == "POST"

        async def tracked_receive() -> Message:
            nonlocal unread
            message = await receive()
            unread = unread and message.get("more_body", False)
            return message

        async def lingering_send(message: Message) -> None:
            if unread and message["type"] == "http.response.body" and not message.get("more_body"):
                await send({**message, "more_body": True})
                with suppress(TimeoutError):
                    async with asyncio.timeout(_LINGER_SECONDS):
                        while unread:
                            await tracked_receive()
                message = {"type": "http.response.body"}
            await send(message)

        await self.app(scope, tracked_receive, lingering_send)


class HeadAsGet:
    """FastAPI's routes do not take HEAD by themselves. The server leaves the body out."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope.get("method") != "HEAD":
            await self.app(scope, receive, send)
            return
        as_get = {**scope, "method": "GET"}
        await self.app(as_get, receive, send)
        scope["route"] = as_get.get("route")


class Observed:
    """Gives each request an id, a log line and a count, and turns a defect into a problem."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self.app(scope, receive, send)
            return
        offered = Headers(scope=scope).get("x-request-id", "")
        own_id = offered if _PLAIN_ID.fullmatch(offered) else uuid.uuid4().hex
        token, began, status = request_id.set(own_id), time.perf_counter(), 0

        async def send_with_id(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                headers = MutableHeaders(scope=message)
                headers["X-Request-ID"] = own_id
                headers["X-Content-Type-Options"] = "nosniff"
            await send(message)

        try:
            await self.app(scope, receive, send_with_id)
        except Exception:
            log.exception("A request failed")
            if not status:
                defect = ProblemError(500, DEFECT)
                await problem_response(defect)(scope, receive, send_with_id)
        finally:
            _record(scope, status, time.perf_counter() - began)
            request_id.reset(token)


def _record(scope: Scope, status: int, seconds: float) -> None:
    # The route's pattern, not the path: a caller's own text belongs neither in a log nor in a label.
    route = getattr(scope.get("route"), "path", "other")
    method = scope["method"] if scope["method"] in HTTPMethod.__members__ else "other"
    metrics.REQUESTS.labels(method, route, status).inc()
    metrics.REQUEST_SECONDS.labels(route).observe(seconds)
    facts = {"method": method, "route": route, "status": status, "seconds": round(seconds, 4)}
    facts |= {name: value for name in ("client", "run_id") if (value := scope.get("state", {}).get(name))}
    log.log(logging.DEBUG if route in _PROBES and status == 200 else logging.INFO, "Request", extra=facts)
