"""Timing a call in a fresh fork, so that no cache of an earlier call answers it."""

from __future__ import annotations

import ctypes
import gc
import multiprocessing
import time
from collections.abc import Callable
from multiprocessing.connection import Connection
from pathlib import Path

PATIENCE = 60
_MADV_POPULATE_WRITE = 23  # Linux 5.14 and later


def _copy_pages() -> None:
    """Copy the parent's memory now, and not page by page while the clock runs."""
    madvise = ctypes.CDLL(None, use_errno=True).madvise
    for line in Path("/proc/self/maps").read_text().splitlines():
        span, mode, _, _, _, *name = line.split()
        start, end = (int(address, 16) for address in span.split("-"))
        if mode == "rw-p" and name in ([], ["[heap]"]) and end - start <= 2**28:
            length = ctypes.c_size_t(end - start)
            if madvise(ctypes.c_void_p(start), length, _MADV_POPULATE_WRITE):
                raise OSError(ctypes.get_errno(), "The fork's pages could not be copied.")


def _measure(call: Callable[[], object], connection: Connection, copied: bool) -> None:
    if copied:
        _copy_pages()
    start = time.perf_counter()
    call()
    connection.send(time.perf_counter() - start)


def seconds(call: Callable[[], object], repeats: int = 3, copied: bool = False) -> float:
    """The best of several forks. A call that fails or hangs stops the run.

    Unless the pages are `copied` first, the time includes the fork's own page faults.
    """
    gc.collect()
    gc.freeze()  # or a collection in the fork copies every page of the parent
    context, found = multiprocessing.get_context("fork"), []
    for _ in range(repeats):
        ours, theirs = context.Pipe()
        process = context.Process(target=_measure, args=(call, theirs, copied), daemon=True)
        process.start()
        theirs.close()
        if not ours.poll(PATIENCE):
            raise TimeoutError(f"No answer within {PATIENCE} s.")
        found.append(ours.recv())
        process.join()
    return min(found)
