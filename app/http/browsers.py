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
_PERHAPS_A_PROXY = (
    f"{_OTHER_ORIGIN} If it is the service's own page behind a proxy that changes Host, "
    "add its name and port to FLOWSHOP_ALLOWED_HOSTS, or set keys."
)
_OTHER_NAME = "'{:.255}' is not the service's own host name; add it to FLOWSHOP_ALLOWED_HOSTS, or set keys."
_PORT = re.compile(r":(\d{1,5})$")


class OwnPageOnly:
    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self.app = app
        self._has_keys = bool(settings.api_keys)
        self._configured = set(settings.allowed_hosts)
        machine = socket.gethostname().lower()
        self._own = {"localhost", machine, machine.partition(".")[0], *map(_name, self._configured)}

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
        if site is None and origin is not None and not self._is_own_origin(origin, host):
            return _PERHAPS_A_PROXY
        name = _name(host if origin is None else origin.partition("://")[2])
        return None if self._is_own(name) else _OTHER_NAME.format(name)

    def _is_own_origin(self, origin: str, host: str) -> bool:
        """Another port of the same name is another program's."""
        scheme, _, page = origin.partition("://")
        usual = 443 if scheme == "https" else 80
        name, port = _name(page), _port(page) or usual
        if f"{name}:{port}" in self._configured:
            return True
        if name == _name(host):
            return port == (_port(host) or usual)
        return name in self._configured and port == usual  # a proxy has changed `Host`

    def _is_own(self, name: str) -> bool:
        """Whoever owns a name can point it at this machine; nobody can do that with an address."""
        try:
            ipaddress.ip_address(name.strip("[]"))
        except ValueError:
            return name in self._own or name.endswith(".localhost")
        return True


def _name(authority: str) -> str:
    return re.sub(r"\.?(:\d{1,5})?$", "", authority.lower(), count=1)


def _port(authority: str) -> int | None:
    return int(found[1]) if (found := _PORT.search(authority)) else None
