"""The commands that keep running until SIGTERM or Ctrl-C."""

import argparse
import ipaddress
import logging
import os
import signal
import threading
import time
from collections.abc import Mapping
from contextlib import closing, suppress

import uvicorn

from app.cli.terminal import CommandError
from app.http.application import create_app
from app.logs import configure_logging
from app.runs.service import RunService
from app.settings import Settings, SettingsError, read_settings, unknown_variables

log = logging.getLogger(__name__)

# The longest call, with its grace.
_DRAIN_SECONDS = 155


def run(args: argparse.Namespace) -> int:
    try:
        settings = read_settings()
    except SettingsError as error:
        raise CommandError(str(error)) from None
    configure_logging(settings.log_level)
    warn_of_risks(settings, getattr(args, "host", None), os.environ)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt):
        if args.command == "serve":
            _serve(settings, args.host, args.port)
        else:
            _work(settings)
    # A thread of DBOS waits for a lost database for ever, and Python would wait for that thread.
    last_resort = threading.Timer(5, os._exit, [0])
    last_resort.daemon = True
    last_resort.start()
    return 0


def _serve(settings: Settings, host: str, port: int) -> None:
    uvicorn.run(
        create_app(settings),
        host=host,
        port=port,
        log_config=None,
        access_log=False,
        timeout_graceful_shutdown=_DRAIN_SECONDS,
    )


def _work(settings: Settings) -> None:
    if not settings.run_workers:
        raise CommandError(
            "FLOWSHOP_RUN_WORKERS is 0, so this worker would solve nothing; set it to 1 or more."
        )
    with closing(RunService(settings)):
        while True:
            time.sleep(3600)


def warn_of_risks(settings: Settings, host: str | None, environment: Mapping[str, str]) -> None:
    for name in unknown_variables(environment):
        log.warning("%s is not a setting of flowshop and has no effect", name)
    if host is not None and not settings.api_keys and not _is_loopback(host):
        log.warning("Listening beyond localhost without keys: anyone can call. Set FLOWSHOP_API_KEYS")


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"
