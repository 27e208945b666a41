"""Keeps other web pages from using the service through the planner's browser."""

import ipaddress
import re
import socket

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Receive, Scope, Send

from app.contract.refusals import ProblemError
from app.http.error_handlers import problem_response
from app.settings import Settings

# Over plain HTTP a page's GET to its own name has neither `Origin` nor `Sec-Fetch-Site`.
_BROWSER_ENGINE = re.compile(r"AppleWebKit/|Gecko/")
_OTHER_ORIGIN = "A web page of another origin may not call this service."
_OTHER_NAME = "This is not the service's own host name; add it to FLOWSHOP_ALLOWED_HOSTS, or set keys."


class OwnPageOnly:
    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self.app = app
        self._has_keys = bool(settings.api_keys)
        self._configured = set(settings.allowed_hosts)
        machine = socket.gethostname().lower()
        self._own = {"localhost", machine, machine.partition(".")[0], *self._configured}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        cause = scope["type"] == "http" and self._objection(scope["method"], Headers(scope=scope))
        answer = problem_response(ProblemError(403, cause)) if cause else self.app
        await answer(scope, receive, send)

    def _objection(self, method: str, headers: Headers) -> str | None:
        site, origin, host = headers.get("sec-fetch-site"), headers.get("origin"), headers.get("host", "")
        if site is None and origin is None and not _BROWSER_ENGINE.search(headers.get("user-agent", "")):
            return None
        follows_link = method == "GET" and headers.get("sec-fetch-dest") == "document"
        if site not in (None, "same-origin", "none") and not follows_link:
            return _OTHER_ORIGIN
        if self._has_keys:
            return None  # no other page has a key, and a proxy may have changed `Host`
        page = host if origin is None else origin.partition("://")[2]
        if site is None and page.lower() != host.lower() and _name(page) not in self._configured:
            return _OTHER_ORIGIN
        return None if self._is_own(_name(page)) else _OTHER_NAME

    def _is_own(self, name: str) -> bool:
        """Whoever owns a name can point it at this machine; nobody can do that with an address."""
        try:
            ipaddress.ip_address(name.strip("[]"))
        except ValueError:
            return name in self._own or name.endswith(".localhost")
        return True


def _name(authority: str) -> str:
    return re.sub(r"\.?(:\d{1,5})?$", "", authority.lower(), count=1)
