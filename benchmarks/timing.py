"""Timing a call in a fresh fork, so that no cache of an earlier call answers it."""

from __future__ import annotations

import gc
import multiprocessing
import time
from collections.abc import Callable
from multiprocessing.connection import Connection

PATIENCE = 60


def _measure(call: Callable[[], object], connection: Connection) -> None:
    start = time.perf_counter()
    call()
    connection.send(time.perf_counter() - start)


def seconds(call: Callable[[], object], repeats: int = 3) -> float:
    """The best of several forks. A call that fails or hangs stops the run."""
    gc.collect()
    gc.freeze()  # or a collection in the fork copies every page of the parent
    context, found = multiprocessing.get_context("fork"), []
    for _ in range(repeats):
        ours, theirs = context.Pipe()
        process = context.Process(target=_measure, args=(call, theirs), daemon=True)
        process.start()
        theirs.close()
        if not ours.poll(PATIENCE):
            raise TimeoutError(f"No answer within {PATIENCE} s.")
        found.append(ours.recv())
        process.join()
    return min(found)
