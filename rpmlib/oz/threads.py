"""Keep BLAS on one thread during a solve.

The matrices here have a few hundred rows. NumPy and SciPy each bring a pool of spinning
threads, and at this size the pools only fight each other and any parallel workers.
"""

from __future__ import annotations

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

import scipy.linalg  # noqa: F401 - loads both BLAS libraries, so that the controller finds them
from threadpoolctl import ThreadpoolController

_controller = ThreadpoolController()
_lock = threading.Lock()
_limit = ExitStack()
_users = 0


@contextmanager
def single_threaded() -> Iterator[None]:
    """The limit is global to the process, so the last solve to finish is the one that lifts it."""
    global _users
    with _lock:
        if not _users:
            _limit.enter_context(_controller.limit(limits=1, user_api="blas"))
        _users += 1
    try:
        yield
    finally:
        with _lock:
            _users -= 1
            if not _users:
                _limit.close()
