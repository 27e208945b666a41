"""The commands that keep running until SIGTERM or Ctrl-C."""

import argparse
import gc
import os
import signal
import threading
import time
from contextlib import closing, suppress

from app.cli.environment import command_settings, warn_of_risks
from app.cli.loading import without_collecting
from app.cli.terminal import CommandError
from app.logs import configure_logging
from app.runs.service import RunService
from app.settings import Settings

# The longest call, with its grace.
_DRAIN_SECONDS = 155
# Longer than load balancers keep an idle connection, or one would now and then use it as it closes.
_KEEP_ALIVE_SECONDS = 620


def run(args: argparse.Namespace) -> int:
    settings = command_settings()
    if args.command == "worker" and not settings.run_workers:
        raise CommandError(
            "FLOWSHOP_RUN_WORKERS is 0, so this worker would solve nothing; set it to 1 or more."
        )
    configure_logging(settings.log_level)
    warn_of_risks(settings, None if args.port is None else args.host, os.environ)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt):
        if args.port is None:
            _work(settings)
        else:
            _listen(settings, args)
    # A thread of DBOS waits for a lost database for ever, and Python would wait for that thread.
    last_resort = threading.Timer(5, os._exit, [0])
    last_resort.daemon = True
    last_resort.start()
    return 0


def _listen(settings: Settings, args: argparse.Namespace) -> None:
    # Imported late, so that a worker without a port starts sooner and stays smaller.
    with without_collecting():
        import uvicorn

        from app.http.application import create_app, create_worker_app

        gc.freeze()  # or a full collection would now and then walk every module in the middle of a request

    uvicorn.run(
        create_app(settings) if args.command == "serve" else create_worker_app(settings),
        host=args.host,
        port=args.port,
        workers=1,  # or uvicorn would take it from WEB_CONCURRENCY
        log_config=None,
        access_log=False,
        timeout_keep_alive=_KEEP_ALIVE_SECONDS,
        timeout_graceful_shutdown=_DRAIN_SECONDS,
    )


def _work(settings: Settings) -> None:
    with closing(RunService(settings)):
        while True:
            time.sleep(3600)
