"""Importing this makes a process ready to solve. Every solver process is forked from one that has."""

import gc
import importlib

from app.logs import configure_logging
from app.solving.compile_notice import noting_compilation
from app.solving.worker import leave_signals_to_parent

leave_signals_to_parent()
configure_logging("warning")
importlib.import_module("app.solving.byte_calls")
with noting_compilation():
    importlib.import_module("solver").warm_up()
gc.freeze()  # or a collection in a child would copy the pages that all of them share
