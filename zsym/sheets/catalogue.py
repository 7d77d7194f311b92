"""The tasks by name."""

from __future__ import annotations

import importlib
from collections.abc import Callable
from typing import Any

from zsym.errors import ZsymError, suggestion

_PACKAGE = importlib.import_module("zsym")
TASKS = sorted(name for name in _PACKAGE.__all__ if name.islower() and name != "check_answer")


def find_task(name: str) -> Callable[..., Any]:
    """The task of this name, in any letter case, with hyphens or underscores."""
    plain = name.strip().lower().replace("-", "_").replace(" ", "_")
    if plain not in TASKS:
        raise ZsymError(f"There is no task '{name}'. {suggestion(plain, TASKS)}")
    task: Callable[..., Any] = getattr(_PACKAGE, plain)
    return task
