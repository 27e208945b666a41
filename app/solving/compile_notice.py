"""Says in the log why the first start takes so long."""

import logging
from contextlib import AbstractContextManager
from typing import Any

from numba.core import event

log = logging.getLogger(__name__)


class _Notice(event.Listener):
    is_given = False

    def on_start(self, _: Any) -> None:
        if not self.is_given:
            log.warning(
                "Compiling the search. This is done once and takes about a minute; solves wait for it."
            )
        self.is_given = True

    def on_end(self, _: Any) -> None:
        pass


def noting_compilation() -> AbstractContextManager[object]:
    """Logs one line if the block compiles anything, and none if it only loads compiled code."""
    watch: AbstractContextManager[object] = event.install_listener("numba:compile", _Notice())
    return watch
