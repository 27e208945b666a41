"""JSON logs, one object a line on standard error. They hold no key and no job data."""

import logging
import traceback
from contextvars import ContextVar
from typing import Any

from pythonjsonlogger.json import JsonFormatter

request_id: ContextVar[str | None] = ContextVar("request_id", default=None)


def describe_failure(error: BaseException) -> str:
    """The type and the stack. The message is left out, since it may quote a job."""
    return "".join([f"{type(error).__name__} at\n", *traceback.format_tb(error.__traceback__)])


class _Formatter(JsonFormatter):
    def formatException(self, ei: Any) -> str:  # noqa: N802
        return describe_failure(ei[1])

    def process_log_record(self, log_data: dict[str, Any]) -> dict[str, Any]:
        log_data.pop("color_message", None)  # uvicorn's copy of the message
        if current := request_id.get():
            log_data["request_id"] = current
        return log_data


def configure_logging(level: str) -> None:
    handler = logging.StreamHandler()
    names = {"levelname": "level", "name": "logger"}
    handler.setFormatter(_Formatter(["levelname", "name", "message"], rename_fields=names, timestamp="time"))
    logging.basicConfig(level=level.upper(), handlers=[handler], force=True)
    logging.captureWarnings(True)
