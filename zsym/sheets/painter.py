"""A process that draws a sheet's figures while its later problems are being solved."""

from __future__ import annotations

import multiprocessing
import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from typing import Any

from zsym.sheets.outcome import Outcome
from zsym.sheets.workers import START_METHOD


def _paint(connection: Connection, parent_end: Connection | None, kind: str) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl-C
    if parent_end is not None:
        parent_end.close()
    # After a fault here the document draws its figures itself, and reports the fault.
    with suppress(Exception):
        from zsym.rendering.plots import image

        connection.send([image(plot, kind) for plot in iter(connection.recv, None)])


@contextmanager
def painting(kind: str) -> Iterator[Callable[[Outcome], None]]:
    """Yields a function that takes outcomes. Their `picture`s are there when the block ends."""
    context: Any = multiprocessing.get_context(START_METHOD)
    ours, theirs = context.Pipe()
    inherited = ours if START_METHOD == "fork" else None
    process = context.Process(target=_paint, args=(theirs, inherited, kind), daemon=True)
    process.start()
    theirs.close()
    waiting: list[Outcome] = []

    def hand_in(outcome: Outcome) -> None:
        if outcome.plot is not None:
            waiting.append(outcome)
            with suppress(OSError):
                ours.send(outcome.plot)

    try:
        yield hand_in
        if waiting:
            with suppress(EOFError, OSError):
                ours.send(None)
                for outcome, picture in zip(waiting, ours.recv(), strict=True):
                    outcome.picture = picture
    finally:
        process.kill()
        process.join()
        ours.close()
