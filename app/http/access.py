"""Tells which client is calling, by its key."""

import hashlib
import hmac
from typing import Annotated

from fastapi import Depends, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from app.contract.refusals import ProblemError
from app.settings import Settings

# No configured client can have this name, so runs made without keys stay apart from theirs.
ANONYMOUS = ""

_bearer = HTTPBearer(
    scheme_name="apiKey", description="Needed only where FLOWSHOP_API_KEYS is set.", auto_error=False
)


async def calling_client(
    request: Request, credentials: Annotated[HTTPAuthorizationCredentials | None, Depends(_bearer)]
) -> str:
    settings: Settings = request.app.state.settings
    if not settings.api_keys:
        return ANONYMOUS
    if credentials is None:
        raise ProblemError(401, "This service needs a key; send it as 'Authorization: Bearer KEY'.")
    # Digests of equal length, and no early exit: the time tells nothing about any key.
    offered = _digest(credentials.credentials)
    matches = [client for client, key in settings.api_keys if hmac.compare_digest(offered, _digest(key))]
    if not matches:
        raise ProblemError(401, "The key is not known to this service.")
    request.state.client = matches[0]
    return matches[0]


def _digest(key: str) -> bytes:
    return hashlib.sha256(key.encode()).digest()


Client = Annotated[str, Depends(calling_client)]
